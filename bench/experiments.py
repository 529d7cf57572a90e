"""The machinery of experiments: parallel work, storage and resuming."""

import json
from statistics import median
from tempfile import mkdtemp

from bench.harness import MYRMEX, Bench, execute, on_loopback, print_table, sweep
from bench.sweeps import CROSSING

TRIVIAL = {**CROSSING, "n": 1}


def scaling(bench: Bench) -> None:
    """Two threads and two ranks, beside one."""
    configuration = {"instances": {**CROSSING, "count": 10_000 if bench.quick else 120_000}}
    file = bench.scratch / "scaling.json"
    file.write_text(json.dumps(configuration))

    def on_ranks(count: int) -> float:
        program = [MYRMEX.with_name("myrmex-mpi"), file, "--output", mkdtemp(dir=bench.scratch)]
        job = execute(
            [*on_loopback(count), *program, "--threads", 1, "--backend", bench.backend], cores=2
        )
        if job.status != 0:
            raise RuntimeError("myrmex-mpi failed")
        return job.seconds

    def on_threads(count: int) -> float:
        return sweep(bench, configuration, count).process.seconds

    rows = []
    for name, time in {"Threads": on_threads, "Ranks": on_ranks}.items():
        # In turns, so that a change in the machine's load falls on both.
        rounds = [(time(1), time(2)) for _ in range(bench.seeds)]
        one, two = map(median, zip(*rounds, strict=True))
        rows.append([name, one, two, one / two])
    print_table("A sweep at the crossing", ["", "One, s", "Two, s", "Speed-up"], rows)


def storage(bench: Bench) -> None:
    """The cost of storing runs, and of resuming many."""
    grid = {"p2": {"from": 0.12, "to": 0.18, "step": 0.005}, "count": 1000}
    whole, idle = (
        sweep(bench, {"instances": {**family, **grid}}).process.seconds
        for family in (CROSSING, TRIVIAL)
    )
    print(f"\nWith nothing to solve, the quickstart sweep takes {idle / whole:.1%} of its time")
    count = 10**5 if bench.quick else 10**7
    folder = sweep(bench, {"instances": {**TRIVIAL, "count": count}}, cores=2).folder
    again = execute([MYRMEX, "run", folder / "config.json", "--output", folder])
    if again.status != 0:
        raise RuntimeError("resuming failed")
    print(f"Resuming and reporting {count:,} runs: {again.seconds:.1f} s, {again.megabytes:.0f} MB")
