"""How good the solutions are after 1 s and after 10 s, on one core."""

import sys
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from statistics import mean

from bench.harness import Bench, median_over_seeds, on_each_core, print_table
from bench.peers import colouring, deciders, linear
from bench.peers.instance import Instance, Solver, myrmex
from bench.peers.model import WrongAnswerError

PEERS: dict[str, dict[str, Solver]] = {
    "wcsp": {"toulbar2": deciders.toulbar2(), "toulbar2 -vns": deciders.toulbar2("-vns")},
    "wcnf": {
        "toulbar2": deciders.toulbar2(),
        "clasp": deciders.clasp,
        "cp-sat": linear.PEERS["cp-sat"],
    },
    "opb": {"clasp": deciders.clasp, **linear.PEERS},
    "col": colouring.PEERS,
    **dict.fromkeys(("sscflp", "cap", "clsp", "mmkp", "mps"), linear.PEERS),
}

# Values that differ by less than this part are the same but for rounding.
SAME = 2e-7


def primal_gap(value: float, best: float) -> float:
    """Berthold's, in percent: 100 without a solution, or with one of the wrong sign."""
    if abs(value - best) <= SAME * max(abs(best), 1):
        return 0
    if value * best < 0 or abs(value) == float("inf"):
        return 100
    return 100 * abs(value - best) / max(abs(value), abs(best))


@dataclass
class Contest:
    """All solvers on one file. Costs are objectives, negated where those are maximised."""

    known: dict[str, str]
    medians: dict[tuple[str, int], float] = field(default_factory=dict)
    best: float = field(init=False)

    def __post_init__(self) -> None:
        self.sign = -1 if self.known["sense"] == "max" else 1
        self.best = self.sign * float(self.known["value"])
        self.is_optimal = self.known["status"] == "optimal"

    def gap(self, solver: str, seconds: int) -> float:
        return primal_gap(self.medians[solver, seconds], self.best)

    def cost(self, name: str, solver: Solver, instance: Instance, seconds: int, seed: int) -> float:
        """Of a checked solution. A peer whose answer is wrong has none."""
        answer = solver(instance, seconds, seed)
        try:
            objective = instance.model.objective_of(answer.values)
            cost = float("inf") if objective is None else self.sign * objective
            if primal_gap(cost, self.best) > 0 and (
                self.is_optimal if cost < self.best else answer.proved
            ):
                claim = f"{objective} contradicts the known {self.sign * self.best}"
                if name == "myrmex" or cost < self.best:
                    raise WrongAnswerError(claim)
                print(f"{name} on {self.known['file']}: its optimum {claim}", file=sys.stderr)
        except WrongAnswerError as error:
            if name == "myrmex":
                raise
            print(f"{name} on {self.known['file']}: {error}", file=sys.stderr)
            return float("inf")
        self.best = self.best if self.is_optimal else min(self.best, cost)
        return cost

    def enter(self, bench: Bench, name: str, solver: Solver, instance: Instance) -> None:
        for seconds in limits_of(bench):
            if seconds > 1 and self.is_optimal and self.gap(name, 1) == 0:
                self.medians[name, seconds] = self.best  # More time could add nothing.
                continue
            self.medians[name, seconds] = median_over_seeds(
                partial(self.cost, name, solver, instance, seconds), bench.seeds
            )


def limits_of(bench: Bench) -> tuple[int, ...]:
    return (1,) if bench.quick else (1, 10)


def hold_contest(bench: Bench, known: dict[str, str]) -> Contest:
    contest = Contest(known)
    instance = Instance(Path(known["path"]), bench.scratch)
    target = float(known["value"]) + contest.sign * SAME / 2 * abs(contest.best)
    ours = myrmex(bench.backend, target=target if contest.is_optimal else None)
    for name, solver in {"myrmex": ours, **PEERS[known["format"]]}.items():
        contest.enter(bench, name, solver, instance)
    gaps = (
        f"{name} {seconds} s {contest.gap(name, seconds):.3g}%" for name, seconds in contest.medians
    )
    print(f"{known['file']}: {', '.join(gaps)}", file=sys.stderr)
    return contest


def quality(bench: Bench) -> None:
    """Mean primal gaps on the public instances, beside the peers."""
    files = [row for row in bench.manifest(f"({'|'.join(PEERS)})/") if row["value"]]
    contests = on_each_core(partial(hold_contest, bench), files)
    rows = []
    for kind, peers in PEERS.items():
        own = [contest for contest in contests if contest.known["format"] == kind]
        for name in ["myrmex", *peers] if own else []:
            gaps = [
                mean(float(each.gap(name, limit)) for each in own) for limit in limits_of(bench)
            ]
            rows.append([kind, len(own), name, *gaps])
    columns = [f"Gap at {limit} s, %" for limit in limits_of(bench)]
    print_table("Mean primal gap, one core", ["Format", "Files", "Solver", *columns], rows)
