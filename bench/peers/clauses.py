"""Tables as clauses, for the SAT and MaxSAT solvers."""

import math
from collections.abc import Iterable
from pathlib import Path

from bench.peers.model import Model, Values


def dimacs_lines(clauses: Iterable[Iterable[int]]) -> str:
    return "".join(" ".join(map(str, [*clause, 0])) + "\n" for clause in clauses)


def true_literals(output: str) -> list[int]:
    """Of the last model that a solver has printed on `v` lines."""
    words = [w for line in output.splitlines() if line.startswith("v ") for w in line.split()[1:]]
    return [int(word) for word in words if word != "0"]


class DirectEncoding:
    """A Boolean for each value, and a clause for each costly tuple. At-most-one clauses are left
    out: any of a variable's true values will do, and they only slow the solvers on random CSPs."""

    def __init__(self, model: Model, folder: Path) -> None:
        self.literals: dict[tuple[str, float], int] = {}
        weighted: list[tuple[float, list[int]]] = []
        count = 0
        for name, domain in model.domains.items():
            own = (
                [-count - 1, count + 1]
                if len(domain) == 2
                else [*range(count + 1, count + len(domain) + 1)]
            )
            self.literals |= {(name, value): lit for value, lit in zip(domain, own, strict=True)}
            weighted += [] if len(domain) == 2 else [(math.inf, own)]
            count = own[-1]
        weighted += [(math.inf, [self.literals[x, a] for x, a in pairs]) for pairs in model.clauses]
        for table in model.tables:
            for values, cost in model.costly_tuples(table):
                pairs = zip(table.scope, values, strict=True)
                weighted.append((cost, [-self.literals[pair] for pair in pairs]))
        top = 1 + sum(int(cost) for cost, _ in weighted if cost < math.inf)
        if top == 1:
            self.file = folder / "direct.cnf"
            header = f"p cnf {count} {len(weighted)}\n"
            clauses = [clause for _, clause in weighted]
        else:
            self.file = folder / "direct.wcnf"
            header = f"p wcnf {count} {len(weighted)} {top}\n"
            clauses = [[int(min(cost, top)), *clause] for cost, clause in weighted]
        self.file.write_text(header + dimacs_lines(clauses))

    def decode(self, output: str) -> Values | None:
        true = set(true_literals(output))
        return dict(pair for pair, literal in self.literals.items() if literal in true) or None
