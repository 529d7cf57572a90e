"""The peers that search: CaDiCaL, clasp and toulbar2."""

import re
from pathlib import Path

from bench.peers.instance import Answer, Instance, Solver, run_limited


def cadical(instance: Instance, seconds: int, seed: int) -> Answer:
    # It draws no random numbers unless it shuffles, so the first seed is its default search.
    shuffling = [] if seed == 1 else ["--shuffle=1", "--shufflerandom=1", f"--seed={seed}"]
    process = run_limited(
        ["cadical", "-q", "-t", seconds, *shuffling, instance.clauses.file], seconds
    )
    return Answer(instance.clauses.decode(process.output), process.status == 20, process.seconds)


def plain_opb(instance: Instance) -> Path:
    """Without the header fields of later competitions, which clasp cannot read."""
    file = instance.folder / "plain.opb"
    file.write_text(re.sub(r" (#equal|intsize)= \d+", "", instance.file.read_text()))
    return file


def clasp(instance: Instance, seconds: int, seed: int) -> Answer:
    is_opb = instance.file.suffix == ".opb"
    file = plain_opb(instance) if is_opb else instance.clauses.file
    words = ["clasp", file, "--quiet=1", f"--time-limit={seconds}", f"--seed={seed}"]
    process = run_limited(words, seconds)
    values = instance.clauses.decode(process.output) if not is_opb else None
    if is_opb and "\nv " in process.output:
        lines = " ".join(re.findall("^v (.*)", process.output, re.MULTILINE))
        values = {word.lstrip("-"): float(word[0] != "-") for word in lines.split()}
    proved = re.search("^s (OPTIMUM|UNSAT)", process.output, re.MULTILINE) is not None
    return Answer(values, proved, process.seconds)


def toulbar2(*options: str) -> Solver:
    def solve(instance: Instance, seconds: int, seed: int) -> Answer:
        file = instance.converted(".wcsp")
        words = ["toulbar2", file, "-s", f"-timer={seconds}", f"-seed={seed}", *options]
        process = run_limited(words, seconds)
        found = re.findall(r"^New solution.*\n([ \d]+)$", process.output, re.MULTILINE)
        values = None
        if found:
            pairs = zip(instance.model.domains.items(), found[-1].split(), strict=True)
            values = {name: float(domain[int(position)]) for (name, domain), position in pairs}
        proved = "Optimum:" in process.output or "No solution in" in process.output
        return Answer(values, proved, process.seconds)

    return solve


PEERS: dict[str, Solver] = {"cadical": cadical, "clasp": clasp, "toulbar2": toulbar2()}
