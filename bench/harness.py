"""Runs programs, and measures them from outside."""

import csv
import json
import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
MYRMEX = ROOT / "build" / "myrmex"
CORES = len(os.sched_getaffinity(0))


@dataclass(frozen=True)
class Bench:
    """What every suite is given."""

    quick: bool
    backend: str
    scratch: Path
    corpus: Path | None


@dataclass(frozen=True)
class Finished:
    status: int
    output: str
    seconds: float
    megabytes: float


def execute(command: Sequence[object], cores: int = 1) -> Finished:
    """Runs a command on that many cores. The time is that of the whole process."""
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(before)[:cores])
    start = time.perf_counter()
    with subprocess.Popen(
        [str(word) for word in command],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
    os.sched_setaffinity(0, before)
    return Finished(process.returncode, output, seconds, usage.ru_maxrss / 1024)


@dataclass(frozen=True)
class Sweep:
    folder: Path
    process: Finished

    def runs(self) -> list[dict[str, Any]]:
        with (self.folder / "runs.jsonl").open() as lines:
            return [json.loads(line) for line in lines]

    def summary(self) -> list[dict[str, str]]:
        with (self.folder / "summary.csv").open() as rows:
            return list(csv.DictReader(rows))


def sweep(bench: Bench, configuration: dict[str, Any], cores: int = 1) -> Sweep:
    folder = Path(mkdtemp(dir=bench.scratch))
    (folder / "config.json").write_text(json.dumps(configuration))
    process = execute(
        [MYRMEX, "run", folder / "config.json", "--output", folder, "--backend", bench.backend],
        cores,
    )
    if process.status != 0:
        raise RuntimeError(f"myrmex run failed on {configuration}")
    return Sweep(folder, process)


def print_table(title: str, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """As Markdown, ready for docs/performance.md."""
    print(f"\n### {title}\n")
    for row in [columns, ["---"] * len(columns), *rows]:
        cells = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)
