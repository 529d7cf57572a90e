"""Random binary CSPs in bulk."""

import itertools
import re
from pathlib import Path
from typing import Any

from bench.harness import MYRMEX, Bench, execute, print_table, sweep

CROSSING = {"generator": "model-a", "n": 100, "d": 4, "p1": 0.14, "p2": 0.1475}


def write_direct_encoding(csp: Path, variables: int, size: int, cnf: Path) -> None:
    """A Boolean per value. At-most-one clauses are left out: they only slow the solver here."""
    clauses = [[x * size + value + 1 for value in range(size)] for x in range(variables)]
    for line in csp.read_text().splitlines():
        x, y, *values = map(int, re.findall(r"\d+", line))
        pairs = zip(values[::2], values[1::2], strict=True) if x != y else ()
        clauses += [[-(x * size + a + 1), -(y * size + b + 1)] for a, b in pairs]
    body = "".join(" ".join(map(str, clause)) + " 0\n" for clause in clauses)
    cnf.write_text(f"p cnf {variables * size} {len(clauses)}\n{body}")


def peer_seconds(bench: Bench, family: dict[str, Any], run: dict[str, Any]) -> dict[str, float]:
    """Has each peer decide the run's instance. Writing its input is not timed."""
    csp, wcsp, cnf = (bench.scratch / f"instance.{suffix}" for suffix in ("csp", "wcsp", "cnf"))
    words = [f"{key}={value}" for key, value in family.items() if key != "generator"]
    for path in (csp, wcsp):
        seed = run["instance_seed"]
        execute([MYRMEX, "generate", family["generator"], *words, "--seed", seed, "--output", path])
    write_direct_encoding(csp, family["n"], family["d"], cnf)
    cadical = execute(["cadical", "-q", cnf])
    toulbar2 = execute(["toulbar2", wcsp])
    satisfiable = run["status"] == "satisfiable"
    if cadical.status != (10 if satisfiable else 20):
        raise RuntimeError(f"cadical disagrees on {run}")
    if ("Optimum: 0" in toulbar2.output) != satisfiable:
        raise RuntimeError(f"toulbar2 disagrees on {run}")
    return {"cadical": cadical.seconds, "toulbar2": toulbar2.seconds}


def deciding(bench: Bench) -> None:
    """Instances decided on one core, beside peers that are called once for each."""
    count = 2000 if bench.quick else 20000
    ours = sweep(bench, {"instances": {**CROSSING, "count": count}})
    our_time = ours.process.seconds / count
    sample = [
        peer_seconds(bench, CROSSING, run) for run in itertools.islice(ours.runs(), count // 50)
    ]
    rows: list[list[object]] = [["myrmex", 1e3 * our_time, ""]]
    for peer in sample[0]:
        mean = sum(times[peer] for times in sample) / len(sample)
        rows.append([peer, 1e3 * mean, mean / our_time])
    print_table(
        "Deciding <100, 4, 0.14, 0.1475>", ["Solver", "ms each", "Myrmex is faster by"], rows
    )


def memory(bench: Bench) -> None:
    """Peak memory of a sweep as its count grows."""
    rows = []
    for count in (1000, 50_000 if bench.quick else 1_000_000):
        process = sweep(bench, {"instances": {**CROSSING, "count": count}}, cores=2).process
        rows.append([count, process.megabytes, process.seconds])
    print_table("Memory of a sweep, two cores", ["Instances", "Peak MB", "Seconds"], rows)
