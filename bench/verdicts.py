"""The device's verdicts on many shapes, beside those of the host's mac and of a peer."""

import math
from collections import Counter
from functools import partial
from typing import Any

from bench.harness import MYRMEX, Bench, execute, on_each_core, print_table, sweep
from bench.peers import deciders
from bench.peers.instance import Instance


def near_crossing(n: int, d: int, degree: float) -> dict[str, Any]:
    """At fractions of the tightness at which one solution is expected."""
    tightness = 1 - math.exp(-2 * math.log(d) / degree)
    p2 = [round(share * tightness, 4) for share in (0.6, 0.8, 1.0)]
    return {"n": n, "d": d, "p1": min(degree / (n - 1), 1), "p2": p2}


def families() -> list[dict[str, Any]]:
    """On both sides of each size at which the kernel changes its layout."""
    shapes = [(2, 2, 1), (8, 3, 4), (30, 2, 3), (20, 4, 8), (64, 4, 6), (65, 3, 5), (129, 3, 3)]
    shapes += [(257, 2, 2), (15, 5, 6), (14, 8, 5), (12, 9, 5), (10, 16, 4), (9, 17, 4), (7, 32, 3)]
    shapes += [(6, 33, 3), (5, 64, 3), (70, 9, 2), (700, 2, 1)]
    found: list[dict[str, Any]] = [
        {"generator": generator, **near_crossing(*shape)}
        for shape in shapes
        for generator in ("model-a", "model-b")
    ]
    found.append({"generator": "model-rb", "n": [6, 10, 14], "planted": [False, True]})
    for n, colours, degree in [(30, 2, 1), (40, 3, 4.3), (150, 3, 4.5), (24, 4, 7.5), (14, 6, 10)]:
        found.append({"generator": "colouring", "n": n, "colours": colours, "degree": degree})
    return found


def peer_status(bench: Bench, family: dict[str, Any], run: dict[str, Any]) -> str:
    words = [f"{key}={str(run[key]).lower()}" for key in family if key != "generator"]
    file = bench.scratch / f"verdict-{run['run']}.wcsp"
    seed = run["instance_seed"]
    execute([MYRMEX, "generate", family["generator"], *words, "--seed", seed, "--output", file])
    instance = Instance(file, bench.scratch)
    answer = deciders.cadical(instance, bench.cut_off, 1)
    if instance.model.objective_of(answer.values) is not None:
        return "satisfiable"
    return "unsatisfiable" if answer.proved else "unknown"


def verdicts(bench: Bench) -> None:
    """The verdicts of lookahead beside those of mac on a million instances, and of CaDiCaL."""
    count, sampled = (20, 2) if bench.quick else (8500, 80)
    tally: Counter[str] = Counter()
    for family in families():
        solvers = [{"name": "lookahead"}, {"name": "mac"}]
        runs = sweep(bench, {"instances": {**family, "count": count}, "solvers": solvers}, 2).runs()
        by_mac = {run["instance_seed"]: run["status"] for run in runs if run["solver"] == "mac"}
        ours = [run for run in runs if run["solver"] == "lookahead"]
        sample = ours[:: len(ours) // sampled]
        by_peer = on_each_core(partial(peer_status, bench, family), sample)
        others = [(run, by_mac[run["instance_seed"]], "mac") for run in ours]
        others += [(run, status, "CaDiCaL") for run, status in zip(sample, by_peer, strict=True)]
        for run, status, name in others:
            if status not in (run["status"], "unknown"):
                raise RuntimeError(f"{name} disagrees on {run}")
            tally[f"{name} {status}"] += 1
    statuses = ("satisfiable", "unsatisfiable", "unknown")
    rows = [[name, *(tally[f"{name} {each}"] for each in statuses)] for name in ("mac", "CaDiCaL")]
    print_table("Verdicts on which lookahead is not contradicted", ["By", *statuses], rows)
