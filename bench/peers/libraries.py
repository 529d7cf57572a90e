"""Runs a peer that is a Python library: libraries.py NAME FILE SECONDS SEED. Prints JSON."""

import json
import sys
from typing import Any

Reply = tuple[dict[str, float] | None, bool]


def sat_parameters(seconds: int, seed: int) -> str:
    # On one core this beats both interleaved search and eight workers.
    return f"max_time_in_seconds:{seconds} random_seed:{seed} num_workers:1"


def highs(file: str, seconds: int, seed: int) -> Reply:
    import highspy

    solver = highspy.Highs()
    options: dict[str, Any] = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0}
    for name, value in {**options, "time_limit": float(seconds), "random_seed": seed}.items():
        solver.setOptionValue(name, value)
    solver.readModel(file)
    solver.run()
    status = solver.getModelStatus()
    proved = status in (highspy.HighsModelStatus.kOptimal, highspy.HighsModelStatus.kInfeasible)
    if solver.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
        return None, proved
    return dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True)), proved


def cp_sat(file: str, seconds: int, seed: int) -> Reply:
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    if not model.import_from_mps_file(file):
        raise ValueError(f"cannot read {file}")
    solver = model_builder.Solver("sat")
    solver.set_solver_specific_parameters(sat_parameters(seconds, seed))
    status = solver.solve(model)
    variables = model.get_variables()
    # It puts continuous variables on a grid, and so proves nothing about them.
    exact = all(variable.is_integral for variable in variables)
    proved = exact and status.name in ("OPTIMAL", "INFEASIBLE")
    if status.name not in ("OPTIMAL", "FEASIBLE"):
        return None, proved
    return {variable.name: solver.value(variable) for variable in variables}, proved


def cp_sat_colouring(file: str, seconds: int, seed: int) -> Reply:
    from ortools.sat.python import cp_model

    with open(file) as text:
        graph = json.load(text)
    colours = range(max(graph["greedy"]) + 1)
    model = cp_model.CpModel()
    used = [model.new_bool_var("") for _ in colours]
    has = [[model.new_bool_var("") for _ in colours] for _ in graph["greedy"]]
    for own, start in zip(has, graph["greedy"], strict=True):
        model.add_exactly_one(own)
        for colour in colours:
            model.add_implication(own[colour], used[colour])
            model.add_hint(own[colour], colour == start)
    for colour in colours:
        model.add_hint(used[colour], True)
        model.add_implication(used[colour], used[max(colour - 1, 0)])
        for first, second in graph["edges"]:
            model.add_at_most_one(has[first][colour], has[second][colour])
    for vertex in graph["clique"]:
        model.add(has[vertex][graph["greedy"][vertex]] == 1)
    model.minimize(sum(used))
    solver = cp_model.CpSolver()
    solver.parameters.parse_text_format(sat_parameters(seconds, seed))
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return None, False
    chosen = (next(c for c in colours if solver.value(own[c])) for own in has)
    return {str(vertex): colour for vertex, colour in enumerate(chosen)}, status == cp_model.OPTIMAL


if __name__ == "__main__":
    peer = {"highs": highs, "cp-sat": cp_sat, "cp-sat-colouring": cp_sat_colouring}[sys.argv[1]]
    values, proved = peer(sys.argv[2], int(sys.argv[3]), int(sys.argv[4]))
    print("\n" + json.dumps({"values": values, "proved": proved}))
