"""Xu's forced-satisfiable instances of Model RB. Times are those of whole processes."""

from functools import partial
from pathlib import Path
from statistics import geometric_mean

from bench.harness import Bench, median_over_seeds, on_each_core, print_table
from bench.peers import deciders
from bench.peers.instance import Instance, Solver, myrmex

# Local search times scatter widely, and these runs are short.
OUR_SEEDS = 15


def seconds_to_solve(solver: Solver, instance: Instance, limit: int, seed: int) -> float:
    answer = solver(instance, limit, seed)
    solved = instance.model.objective_of(answer.values) is not None
    if answer.proved and not solved:
        raise RuntimeError(f"a solver says that {instance.file.name} has no solution")
    return min(answer.seconds, limit) if solved else limit


def frb(bench: Bench) -> None:
    """frb35-17 to frb45-21 on one core, beside peers that are cut off."""
    files = [Path(row["path"]) for row in bench.manifest("frb/frb(35|40|45)")]
    instances = [Instance(file, bench.scratch) for file in files]

    def time(solver: Solver, seeds: int, instance: Instance) -> float:
        return median_over_seeds(partial(seconds_to_solve, solver, instance, bench.cut_off), seeds)

    times = {"myrmex": on_each_core(partial(time, myrmex(bench.backend), OUR_SEEDS), instances)}
    for name, peer in deciders.PEERS.items():
        times[name] = on_each_core(partial(time, peer, bench.seeds), instances)
    rows = [
        [each.file.stem, *own, min(own[1:]) / own[0]]
        for each, *own in zip(instances, *times.values(), strict=True)
    ]
    if rows:
        means = [geometric_mean(column) for column in times.values()]
        ratios = [min(theirs) / ours for ours, *theirs in zip(*times.values(), strict=True)]
        rows.append(["Geometric mean", *means, geometric_mean(ratios)])
    print_table(
        f"Median seconds, cut off at {bench.cut_off}",
        ["File", *times, "Over the file's fastest peer"],
        rows,
    )


def large(bench: Bench) -> None:
    """frb50-23 to frb59-26 on two cores, with one seed."""
    limit = 5 if bench.quick else 120
    rows: list[list[object]] = []
    for row in bench.manifest("frb/frb5"):
        instance = Instance(Path(row["path"]), bench.scratch)
        seconds = seconds_to_solve(myrmex(bench.backend, cores=2), instance, limit, 1)
        rows.append([instance.file.stem, seconds if seconds < limit else "unsolved"])
    print_table(f"Two cores, {limit} s each", ["File", "Seconds"], rows)
