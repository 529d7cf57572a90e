"""The peers that take a mixed-integer program: Cbc, HiGHS and CP-SAT."""

import json
import sys

from bench.harness import ROOT, execute
from bench.peers.instance import Answer, Instance, Solver, run_limited
from bench.peers.model import Values

# For Python to start and the file to be read, neither of which counts against the limit.
LOADING_SECONDS = 30


def cbc(instance: Instance, seconds: int, seed: int) -> Answer:
    solution = instance.folder / "cbc.txt"
    solution.unlink(missing_ok=True)
    sense = "maximize" if instance.model.maximises else "minimize"  # It ignores OBJSENSE.
    file = instance.converted(".mps")
    if "OBJSENSE " in file.read_text(
        errors="replace"
    ):  # It cannot read the sense on the same line.
        file = instance.converted(".rewritten.mps")
    words = ["cbc", file, sense, "timeMode", "elapsed", "seconds", seconds, "randomCbcSeed", seed]
    process = run_limited(
        [*words, "solve", "printingOptions", "all", "solution", solution], seconds
    )
    status, *lines = solution.read_text().splitlines() if solution.exists() else [""]
    if not status.startswith(("Optimal", "Stopped")) or "no integer solution" in status:
        return Answer(None, "nfeasible" in status, process.seconds)
    columns = {words[-3]: float(words[-2]) for words in map(str.split, lines)}
    return Answer(instance.from_columns(columns), status.startswith("Optimal"), process.seconds)


def call_library(name: str, file: object, seconds: int, seed: int) -> Answer:
    """Each in a process of its own: OR-Tools brings a HiGHS that clashes with highspy's."""
    script = ROOT / "bench" / "peers" / "libraries.py"
    process = execute(
        [sys.executable, script, name, file, seconds, seed], patience=seconds + LOADING_SECONDS
    )
    if process.status > 0:
        raise RuntimeError(f"{name} failed on {file}")
    reply = json.loads(process.output.splitlines()[-1]) if process.status == 0 else {}
    values: Values | None = reply.get("values")
    return Answer(values, reply.get("proved", False), process.seconds)


def library(name: str, suffix: str) -> Solver:
    def solve(instance: Instance, seconds: int, seed: int) -> Answer:
        answer = call_library(name, instance.converted(suffix), seconds, seed)
        values = instance.from_columns(answer.values) if answer.values else None
        return Answer(values, answer.proved, answer.seconds)

    return solve


PEERS: dict[str, Solver] = {
    "cbc": cbc,
    "highs": library("highs", ".mps"),
    "cp-sat": library("cp-sat", ".rewritten.mps"),  # Its reader refuses some dialects.
}
