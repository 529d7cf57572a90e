#!/usr/bin/env bash
# One experiment as a Slurm job array: sbatch slurm-array.sh sweep.json results/sweep
# Submit it again after a pre-emption, and only the missing runs are made.
#SBATCH --job-name=myrmex
#SBATCH --array=0-15
#SBATCH --cpus-per-task=8
#SBATCH --time=04:00:00
#SBATCH --requeue
set -euo pipefail

exec myrmex run "$1" --output "$2" --shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT"
