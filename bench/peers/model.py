"""A model in Myrmex's JSON format, with a checker that judges Myrmex and its peers alike."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

Values = dict[str, float]

# Of a row's largest term. Some peers print only eight digits.
TOLERANCE = 1e-6


class WrongAnswerError(Exception):
    pass


def cost_of(written: int | str) -> float:
    return math.inf if written == "forbidden" else float(written)


@dataclass(frozen=True)
class Table:
    scope: list[str]
    costs: dict[tuple[float, ...], float]
    default: float

    def cost(self, values: Values) -> float:
        return self.costs.get(tuple(values[name] for name in self.scope), self.default)


def tables_of(constraint: dict[str, Any]) -> Iterator[Table]:
    listed = constraint["costs"] if "costs" in constraint else itertools.repeat(constraint["cost"])
    costs = dict(zip(map(tuple, constraint["tuples"]), map(cost_of, listed), strict=False))
    for scope in constraint.get("scopes") or [constraint["scope"]]:
        yield Table(scope, costs, cost_of(constraint["default"]))


def row_of(constraint: dict[str, Any]) -> dict[str, Any]:
    """A counting constraint limits the sum of its true pairs."""
    if constraint["type"] == "linear":
        return constraint
    pairs, count = constraint["pairs"], constraint["count"]
    side = "lower" if constraint["type"] in ("ALT", "AMF") else "upper"
    limit = count if constraint["type"].endswith("T") else len(pairs) - count
    return {"terms": [[1, *pair] for pair in pairs], side: limit}


def amounts(terms: list[list[Any]], values: Values) -> list[float]:
    return [
        factor * (values[name] == value[0] if value else values[name])
        for factor, name, *value in terms
    ]


def is_within(parts: list[float], lower: float, upper: float, exact: bool) -> bool:
    slack = 1e-9 if exact else TOLERANCE * (1 + max(map(abs, parts), default=0))
    return lower - slack <= math.fsum(parts) <= upper + slack


class Model:
    def __init__(self, document: dict[str, Any]) -> None:
        self.domains: dict[str, Sequence[int]] = {}
        self.reals: dict[str, tuple[float, float]] = {}
        self.helpers = [v["name"] for v in document["variables"] if v.get("type") == "helper"]
        for each in document["variables"]:
            if each.get("type") == "continuous":
                self.reals[each["name"]] = each.get("from", -math.inf), each.get("to", math.inf)
            else:
                self.domains[each["name"]] = each.get("values") or range(
                    each["from"], each["to"] + 1
                )
        constraints = document["constraints"]
        self.tables = [
            t for each in constraints if each["type"] == "table" for t in tables_of(each)
        ]
        self.rows = [row_of(each) for each in constraints if each["type"] != "table"]
        self.clauses = [
            each["pairs"] for each in constraints if each["type"] == "ALT" and each["count"] == 1
        ]
        self.objective: dict[str, Any] = document.get("objective", {})

    @property
    def maximises(self) -> bool:
        return self.objective.get("sense") == "maximise"

    def costly_tuples(self, table: Table) -> Iterator[tuple[tuple[float, ...], float]]:
        every = itertools.product(*(self.domains[name] for name in table.scope))
        for values in every if table.default else table.costs:
            if cost := table.costs.get(values, table.default):
                yield values, cost

    def objective_of(self, given: Values | None) -> float | None:
        """None for no solution. Raises WrongAnswerError if the values violate the model."""
        if given is None:
            return None
        values = {name: given.get(name, 0) for name in self.reals}
        for name, domain in self.domains.items():
            value = self.helper_value(name, values) if name in self.helpers else given.get(name, 0)
            values[name] = round(value)
            if values[name] not in domain or abs(values[name] - value) > 1e-4:
                raise WrongAnswerError(f"{name} cannot be {value}")
        for name, (lower, upper) in self.reals.items():
            if not is_within([values[name]], lower, upper, exact=False):
                raise WrongAnswerError(f"{name} cannot be {values[name]}")
        for number, row in enumerate(self.rows):
            if not self.holds(row, values):
                raise WrongAnswerError(f"row {row.get('name', number)} is violated")
        cost = sum(table.cost(values) for table in self.tables)
        if cost >= self.objective.get("top", math.inf):
            raise WrongAnswerError("a table is violated")
        if self.objective.get("of") == "colours":
            return len(set(values.values()))
        linear = amounts(self.objective.get("terms", []), values)
        return math.fsum([cost, self.objective.get("constant", 0), *linear])

    def helper_value(self, helper: str, values: Values) -> int:
        """The value that the constraints on it and on the variables before it leave."""
        tables = [t for t in self.tables if set(t.scope) - values.keys() == {helper}]
        rows = [
            r for r in self.rows if {term[1] for term in r["terms"]} - values.keys() == {helper}
        ]

        def violations(value: int) -> float:
            tried = {**values, helper: value}
            return sum(t.cost(tried) for t in tables) + sum(not self.holds(r, tried) for r in rows)

        return min(self.domains[helper], key=violations)

    def holds(self, row: dict[str, Any], values: Values) -> bool:
        limits = row.get("lower", -math.inf), row.get("upper", math.inf)
        return is_within(amounts(row["terms"], values), *limits, exact=not self.reals)
