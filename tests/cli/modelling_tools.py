"""Has one modelling tool write and solve random models: modelling_tools.py TOOL COUNT.

Prints the answers by file, as lines of JSON. It is a program because HiGHS and OR-Tools cannot
share a process.
"""

import json
import random
import sys
from dataclasses import dataclass
from math import inf
from pathlib import Path

NAMES = """end End gen bin semi max min st s.t. free inf infinity e1 E2 e bounds Bounds int sos SOS
general Generals Binaries binary subject to such that lazy user cuts RHS BOUND MARKER NAME ENDATA
OBJSENSE S1 x y 2y 1st 7 3e ship[east-1] x(1,2) t-shirt on_08:00 a: a=b c<=d $cost *y a*b x^2 #1
.5x größe nan a_name_that_is_long_enough_to_make_a_writer_break_its_lines_in_odd_places""".split()


@dataclass
class Column:
    name: str
    lower: float
    upper: float
    integer: bool
    cost: float


@dataclass
class Row:
    name: str
    terms: dict
    lower: float
    upper: float


def random_program(seed):
    """Feasible and bounded. Its last column may be in no row and cost nothing."""
    draw = random.Random(seed)
    maximise = draw.random() < 0.5
    boxes = [(0, inf), (0, inf), (0, 1), (-inf, inf), (-inf, 4), (-inf, -1), (-3, 5), (2, 10**10)]
    columns = [
        Column(name, *draw.choice(boxes), draw.random() < 0.6, draw.choice([-3, -1, 1, 1, 2.5]))
        for name in draw.sample(NAMES, draw.randint(2, 6))
    ]
    point = [min(max(draw.randint(-4, 6), column.lower), column.upper) for column in columns]
    used = range(len(columns) - draw.randint(0, 1))
    names = iter(draw.sample(NAMES, 12))
    rows = []
    for index, column in enumerate(columns):
        if index not in used:
            column.cost = 0
        elif (column.cost > 0) == maximise and column.upper > 100:
            rows.append(Row(next(names), {index: 2}, -inf, 2 * point[index] + 5))
        elif (column.cost > 0) != maximise and column.lower == -inf:
            rows.append(Row(next(names), {index: 2}, 2 * point[index] - 5, inf))
    for _ in range(draw.randint(1, 4)):
        chosen = draw.sample(used, draw.randint(0, len(used)))
        terms = {index: draw.choice([-2, -1, 1, 1, 0.5, 3]) for index in chosen}
        value = sum(factor * point[index] for index, factor in terms.items())
        below, above = draw.choice([(inf, 1.5), (2.5, inf), (0, 0), (1, 2.5)])
        rows.append(Row(next(names), terms, value - below, value + above))
    return columns, rows, maximise, draw.choice([0, 7, -2.5])


def with_pulp(seed):
    import pulp

    columns, rows, maximise, constant = random_program(seed)
    problem = pulp.LpProblem("random", pulp.LpMaximize if maximise else pulp.LpMinimize)
    variables = [
        problem.add_variable(
            column.name,
            None if column.lower == -inf else column.lower,
            None if column.upper == inf else column.upper,
            pulp.LpInteger if column.integer else pulp.LpContinuous,
        )
        for column in columns
    ]
    problem += pulp.lpSum(c.cost * v for c, v in zip(columns, variables, strict=True)) + constant
    for row in rows:
        total = pulp.lpSum(factor * variables[index] for index, factor in row.terms.items())
        if row.lower == row.upper:
            problem += total == row.lower, row.name
        if -inf < row.lower < row.upper:
            problem += total >= row.lower
        if row.lower < row.upper < inf:
            problem += total <= row.upper, row.name
    assert problem.solve(pulp.HiGHS(msg=False, gapRel=0)) == pulp.LpStatusOptimal
    optimum = problem.objective.value() - constant  # PuLP leaves the constant out of its files.
    problem.addVariable(variables[-1])
    problem.writeLP(f"{seed}.lp")
    problem.writeMPS(f"{seed}.mps", with_objsense=seed % 3 == 0)
    return {f"{seed}.lp": optimum, f"{seed}.mps": optimum}


def with_highspy(seed):
    import highspy

    columns, rows, maximise, constant = random_program(seed)
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0)
    highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # It takes the most time.
    kinds = highspy.HighsVarType
    for index, column in enumerate(columns):
        highs.addVariable(column.lower, column.upper, column.cost, name=column.name)
        if column.lower == 2 and seed % 2 == 0:
            highs.changeColBounds(index, 2, 9)
            kind = kinds.kSemiInteger if column.integer else kinds.kSemiContinuous
        else:
            kind = kinds.kInteger if column.integer else kinds.kContinuous
        highs.changeColIntegrality(index, kind)
    for index, row in enumerate(rows):
        highs.addRow(row.lower, row.upper, len(row.terms), [*row.terms], [*row.terms.values()])
        highs.passRowName(index, row.name)
    highs.changeObjectiveOffset(constant)
    if maximise:
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    optimum = highs.getObjectiveValue()
    highs.writeModel(f"{seed}.mps")
    highs.writeModel(f"{seed}.lp")
    return {f"{seed}.lp": optimum, f"{seed}.mps": optimum}


def with_ortools(seed):
    from ortools.linear_solver import pywraplp

    columns, rows, maximise, constant = random_program(seed)
    solver = pywraplp.Solver.CreateSolver("SCIP")
    variables = [solver.Var(c.lower, c.upper, c.integer, c.name) for c in columns]
    for row in rows:
        constraint = solver.Constraint(row.lower, row.upper, row.name)
        for index, factor in row.terms.items():
            constraint.SetCoefficient(variables[index], factor)
    objective = solver.Objective()
    for column, variable in zip(columns, variables, strict=True):
        objective.SetCoefficient(variable, column.cost)
    objective.SetOffset(constant)
    objective.SetOptimizationDirection(maximise)
    Path(f"{seed}.lp").write_text(solver.ExportModelAsLpFormat(False), "utf-8")
    Path(f"{seed}.mps").write_text(solver.ExportModelAsMpsFormat(False, False), "utf-8")
    assert solver.Solve() == solver.OPTIMAL
    return {f"{seed}.lp": objective.Value(), f"{seed}.mps": objective.Value()}


def with_pysat(seed):
    from pysat.examples.rc2 import RC2
    from pysat.formula import CNF, WCNF
    from pysat.solvers import Solver

    draw = random.Random(seed)

    def clauses(count, fewest):
        scopes = [draw.sample(range(1, 9), draw.randint(fewest, 3)) for _ in range(count)]
        return [[draw.choice([-1, 1]) * variable for variable in scope] for scope in scopes]

    plain = CNF(from_clauses=clauses(draw.randint(10, 35), 2))
    plain.to_file(f"{seed}.cnf", comments=["c A comment."])
    with Solver(bootstrap_with=plain) as solver:
        verdict = "satisfiable" if solver.solve() else "unsatisfiable"
    weighted = WCNF()
    weighted.extend(clauses(draw.randint(1, 12), 2))
    weights = draw.choice([[1], [1, 2, 7], [3.0, 1.0], [0.5, 2.25, 4], [10**15, 3]])
    for clause in clauses(14, 1):
        weighted.append(clause, weight=draw.choice(weights))
    weighted.to_file(f"{seed}.wcnf")
    with RC2(weighted) as solver:
        optimum = "unsatisfiable" if solver.compute() is None else solver.cost
    return {f"{seed}.cnf": verdict, f"{seed}.wcnf": optimum}


if __name__ == "__main__":
    tools = {
        "pulp": with_pulp,
        "highspy": with_highspy,
        "ortools": with_ortools,
        "pysat": with_pysat,
    }
    for number in range(int(sys.argv[2])):
        print(json.dumps(tools[sys.argv[1]](number)))
