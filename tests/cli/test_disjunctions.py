"""Indicators, semi-continuous variables and ordered sets, against trying every case."""

import itertools
import json
import random
import re
import subprocess
from pathlib import Path

import pytest
from program import MYRMEX, ROOT, myrmex, refusal, solve, write


class Program:
    """To be minimised. Its last variable is the binary of the indicators."""

    def __init__(self, seed, continuous):
        draw = random.Random(seed)
        self.names = ["a", "b", "c", "d", "y"]
        boxes = [(0, 3), (0, 2), (-2, 2), (2, 4), (-3, -2), (-2, 0)]
        self.boxes = [*(draw.choice(boxes) for _ in range(4)), (0, 1)]
        self.reals = {index for index in range(4) if continuous and draw.random() < 0.6}
        self.semis = {
            index
            for index, (lower, upper) in enumerate(self.boxes)
            if draw.random() < (0.9 if lower * upper > 0 else 0.1) and index < 4
        }
        self.costs = [draw.randint(-5, 5) for _ in self.names]

        def row():
            terms = {index: draw.choice([-2, -1, 0.5, 1, 3]) for index in draw.sample(range(5), 3)}
            return terms, draw.choice(["<=", ">=", "<=", ">=", "="]), draw.randint(-4, 4) / 2

        self.rows = [row() for _ in range(draw.randint(0, 2))]
        self.indicators = [(draw.randint(0, 1), row()) for _ in range(draw.randint(0, 3))]
        self.sets = [
            (draw.randint(1, 2), draw.sample(range(4), draw.randint(2, 4)))
            for _ in range(draw.randint(0, 2))
        ]

    def sum_text(self, terms):
        return " ".join(f"{factor:+} {self.names[index]}" for index, factor in terms.items())

    def row_text(self, row):
        return f"{self.sum_text(row[0])} {row[1]} {row[2]}"

    def lp(self, rows, boxes, tail):
        integers = [name for index, name in enumerate(self.names) if index not in self.reals]
        lines = ["Minimize", f" cost: {self.sum_text(dict(enumerate(self.costs)))}", "Subject To"]
        lines += [f" r{number}: {row}" for number, row in enumerate(rows)]
        lines += [
            "Bounds",
            *(f" {a} <= {n} <= {b}" for n, (a, b) in zip(self.names, boxes, strict=True)),
        ]
        return "\n".join([*lines, "Generals", " " + " ".join(integers), *tail, "End\n"])

    def as_lp(self):
        rows = [*map(self.row_text, self.rows)]
        rows += [f"y = {value} -> {self.row_text(row)}" for value, row in self.indicators]
        tail = ["Semi-Continuous", *(f" {self.names[index]}" for index in self.semis), "SOS"]
        for number, (width, members) in enumerate(self.sets):
            weighted = sorted(f"{self.names[m]}:{weight}" for weight, m in enumerate(members))
            tail.append(f" s{number}: S{width}:: {' '.join(weighted)}")
        return write("model.lp", self.lp(rows, self.boxes, tail))

    def as_mps(self):
        rows = [*self.rows, *(row for _, row in self.indicators)]
        kinds = {"<=": "L", ">=": "G", "=": "E"}
        lines = ["NAME", "ROWS", " N cost", *(f" {kinds[r[1]]} r{n}" for n, r in enumerate(rows))]
        lines.append("COLUMNS")
        for index, name in enumerate(self.names):
            lines.append(f" M 'MARKER' '{'INTEND' if index in self.reals else 'INTORG'}'")
            lines.append(f" {name} cost {self.costs[index]}")
            lines += [f" {name} r{n} {r[0][index]}" for n, r in enumerate(rows) if index in r[0]]
        lines += ["RHS", *(f" R r{n} {row[2]}" for n, row in enumerate(rows)), "BOUNDS"]
        for index, (name, (lower, upper)) in enumerate(zip(self.names, self.boxes, strict=True)):
            kind = "SC" if index in self.semis else "UP"
            lines += [f" LO B {name} {lower}", f" {kind} B {name} {upper}"]
        lines.append("SOS")
        for number, (width, members) in enumerate(self.sets):
            lines.append(f" S{width} SOS s{number} 1")
            lines += sorted(f" s{number} {self.names[m]} {w}" for w, m in enumerate(members))
        lines.append("INDICATORS")
        for number, (value, _) in enumerate(self.indicators, len(self.rows)):
            lines.append(f" IF r{number} y {value}")
        return write("model.mps", "\n".join([*lines, "ENDATA\n"]))

    def cases(self):
        """The plain programs, as rows and boxes, whose solutions together are this one's."""
        runs = [
            [set(members) - set(members[at : at + width]) for at in range(len(members) - width + 1)]
            for width, members in self.sets
        ]
        switched = [[set(), {index}] for index in self.semis]
        for zeros in {frozenset().union(*each) for each in itertools.product(*runs, *switched)}:
            may_be_zero = self.semis | {i for i, (a, b) in enumerate(self.boxes) if a <= 0 <= b}
            for value in (0, 1) if zeros <= may_be_zero else ():
                boxes = [(0, 0) if i in zeros else box for i, box in enumerate(self.boxes[:4])]
                rows = [*self.rows, *(row for when, row in self.indicators if when == value)]
                yield rows, [*boxes, (value, value)]

    def whole_solutions(self):
        def holds(row, point):
            excess = sum(factor * point[index] for index, factor in row[0].items()) - row[2]
            return {"<=": excess <= 0, ">=": excess >= 0, "=": excess == 0}[row[1]]

        return {
            point
            for rows, boxes in self.cases()
            for point in itertools.product(*(range(a, b + 1) for a, b in boxes))
            if all(holds(row, point) for row in rows)
        }


def cbc_optimum(file):
    command = ["cbc", file, "preprocess", "off", "solve"]
    output = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    if "Result - Optimal solution found" in output:
        return float(re.search(r"Objective value: +(\S+)", output)[1])
    assert "infeasible" in output, output
    return None


def assert_optimum(file, optimum, *arguments):
    result = solve(file, "--threads", 1, "--steps", 1_000_000, *arguments)
    assert result["status"] == ("unsatisfiable" if optimum is None else "optimal")
    assert result["objective"] == pytest.approx(optimum, abs=1e-5), Path(file).read_text()
    return result


def test_every_solver_keeps_to_the_solutions_of_integer_programs():
    solvers = set(re.findall(r"^([a-z-]+)$", myrmex("solvers").stdout, re.MULTILINE))
    found = set()
    for seed in range(40):
        program = Program(seed, continuous=False)
        costs = {
            point: sum(cost * value for cost, value in zip(program.costs, point, strict=True))
            for point in program.whole_solutions()
        }
        optimum = min(costs.values(), default=None)
        assert_optimum(program.as_mps(), optimum)
        for solver in ("mac", "branch", "minimal-conflict"):
            assert_optimum(program.as_lp(), optimum, "--solver", solver)
        for suffix in ("json", "mps", "opb"):
            myrmex("convert", "model.lp", f"converted.{suffix}")
        assert_optimum("converted.json", optimum)
        assert_optimum("converted.mps", optimum)
        assert (solve("converted.opb")["solution"] is None) == (optimum is None)
        for solver in sorted(solvers) if seed < 12 else ():
            command = [MYRMEX, "solve", "model.lp", "--json", "--solver", solver, "--threads", "1"]
            done = subprocess.run([*command, "--steps", "200"], capture_output=True, text=True)
            assert done.returncode in (0, 2), done.stderr
            result = json.loads(done.stdout) if done.returncode == 0 else {"status": "refused"}
            if result["status"] in ("optimal", "unsatisfiable"):
                assert result["objective"] == optimum, (seed, solver)
            if result.get("solution"):
                assert costs[tuple(result["solution"].values())] == result["objective"]
                found.add(solver)
    assert len(found) >= 8, found


def test_optima_of_mixed_programs_equal_the_best_that_cbc_finds_in_any_case():
    for seed in range(100, 140):
        program = Program(seed, continuous=True)
        optima = [
            cbc_optimum(write("case.lp", program.lp(["y >= 0", *map(program.row_text, r)], b, [])))
            for r, b in program.cases()
        ]
        optimum = min((value for value in optima if value is not None), default=None)
        assert_optimum(program.as_mps(), optimum)
        for solver in ("branch", "minimal-conflict"):
            assert_optimum(program.as_lp(), optimum, "--solver", solver)
        myrmex("convert", "model.lp", "converted.json")
        myrmex("convert", "converted.json", "converted.mps")
        assert cbc_optimum("converted.mps") == pytest.approx(optimum, abs=1e-5)


@pytest.mark.parametrize(
    "rest, wrong, message",
    [
        (
            " i: y = 1 -> x <= 3\nbin\n y",
            (4, 1),
            "the indicator row 'i' needs an upper bound on 'x'",
        ),
        (" y = 0 -> x >= 3\nbounds\n x free\nbin\n y", (1, 0), "row 1 needs a lower bound on 'x'"),
        (
            "bounds\n x >= 2\nsemi\n x",
            (1, 0),
            "a semi-continuous variable needs an upper bound on 'x'",
        ),
        ("sos\n s: S1:: y:1 x:2", (1, 1), "the SOS1 set 's' needs an upper bound on 'x'"),
    ],
)
def test_a_missing_bound_is_named_and_check_needs_none(rest, wrong, message):
    file = write("a.lp", f"min\n x + y\nst\n y <= 1\n{rest}\nend\n")
    assert message in refusal("solve", file)
    myrmex("check", file, write("s.json", {"solution": {"x": 3, "y": 0}}))
    myrmex(
        "check", file, write("s.json", {"solution": dict(zip("xy", wrong, strict=True))}), status=1
    )
    bounded = write("b.lp", f"min\n x + y\nst\n y <= 1\n -9 <= x + y <= 9\n{rest}\nend\n")
    assert solve(bounded)["status"] == "optimal"


def test_a_conditional_row_bounds_no_integer():
    text = "max\n n\nst\n y = 1 -> n <= 3\n n - y <= 8\ngen\n n\nbin\n y\nend\n"
    assert solve(write("a.lp", text))["objective"] == 8


def test_a_model_of_format_version_2_still_opens():
    sample = ROOT / "tests/data/version-2/model.json"
    assert_optimum(sample, 31.5)
    myrmex("convert", sample, "again.json")
    expected = json.loads(sample.read_text())
    del expected["description"]
    assert json.loads(Path("again.json").read_text()) == expected
    myrmex("convert", ROOT / "instances/bakery.lp", "plain.json")
    assert json.loads(Path("plain.json").read_text())["format_version"] == 1


@pytest.mark.parametrize(
    "constraint, message",
    [
        ({"type": "linear", "if": "y"}, "if: expected [variable, value]"),
        ({"type": "linear", "if": ["y", 2]}, "if[1]: expected a value of y"),
        (
            {"type": "linear", "if": ["n", 1]},
            "if[0]: expected an integer variable that is not wide",
        ),
        ({"type": "linear", "if": ["h", 1]}, "the helper 'h'"),
        ({"type": "sos1", "variables": ["n", "z"]}, "variables[1]: there is no variable 'z'"),
        ({"type": "sos2", "variables": "n"}, "variables: expected a list"),
        ({"type": "semicontinuous", "lower": 2}, "'variable' is missing"),
        ({"type": "semicontinuous", "variable": "n", "lower": 2, "upper": 1}, "not below 'lower'"),
    ],
)
def test_json_says_what_is_wrong_with_a_disjunction(constraint, message):
    variables = [
        {"name": "y", "from": 0, "to": 1},
        {"name": "n", "type": "wide"},
        {"name": "h", "type": "helper", "from": 0, "to": 1},
    ]
    file = write("a.json", {"variables": variables, "constraints": [constraint]})
    assert message in refusal("solve", file)
