import random
import re
import subprocess

import pytest
from program import generate, myrmex, solve, write


def toulbar2_finds_a_solution(file):
    output = subprocess.run(["toulbar2", file], capture_output=True, text=True, timeout=60).stdout
    assert ("Optimum: 0" in output) != ("No solution" in output), output
    return "Optimum: 0" in output


def near_threshold(draw, sizes, constraints):
    """A tightness at which about one solution is expected."""
    space = 1.0
    for size in sizes:
        space *= size
    return min(0.98, max(0.0, 1 - space ** (-1 / max(constraints, 1))) * draw.uniform(0.75, 1.1))


def mixed_domains(seed):
    draw = random.Random(seed)
    sizes = [draw.choice([1, 2, 3, 5, 31, 32, 33, 70]) for _ in range(draw.randint(1, 6))]
    scopes = [draw.sample(range(len(sizes)), 2) for _ in range(draw.randint(0, 3 * len(sizes) - 3))]
    tightness = near_threshold(draw, sizes, len(scopes))
    lines = [f"p {len(sizes)} {max(sizes)} {len(scopes)} 1", " ".join(map(str, sizes))]
    for x, y in scopes:
        default = draw.randint(0, 1)
        pairs = [(a, b) for a in range(sizes[x]) for b in range(sizes[y])]
        listed = [pair for pair in pairs if (draw.random() < tightness) != default]
        lines.append(f"2 {x} {y} {default} {len(listed)}")
        lines += [f"{a} {b} {1 - default}" for a, b in listed]
    return write("instance.wcsp", "\n".join(lines) + "\n")


def generated(seed):
    draw = random.Random(seed)
    n, d, p1 = draw.choice([(12, 9, 0.8), (30, 4, 0.3), (60, 3, 0.1), (8, 20, 1), (300, 2, 0.008)])
    p2 = near_threshold(draw, [d] * n, p1 * n * (n - 1) / 2) * (0.3 if d == 2 else 0.95)
    recipe = draw.choice(
        [f"model-{m} n={n} d={d} p1={p1} p2={p2}" for m in "ab"] + ["model-rb n=14"]
    )
    return generate(recipe, "instance.wcsp", seed)


@pytest.mark.parametrize("family", [mixed_domains, generated])
def test_verdicts_equal_those_of_toulbar2(family):
    soluble = 0
    for seed in range(200):
        file = family(seed)
        expected = toulbar2_finds_a_solution(file)
        for solver in ("auto", "mac"):
            status = solve(file, "--solver", solver)["status"]
            assert status == ("optimal" if expected else "unsatisfiable"), seed
        soluble += expected
    assert 30 < soluble < 170


def mixed_program(seed):
    draw = random.Random(seed)
    flags = [f"b{i}" for i in range(draw.randint(1, 6))]
    reals = [f"r{i}" for i in range(draw.randint(1, 4))]
    names = [*flags, "g", *reals]

    def form(chosen):
        return " ".join(f"{draw.choice([-1, 1]) * draw.randint(1, 18) / 2:+} {n}" for n in chosen)

    lines = ["Minimize", f" cost: {form(names)}", "Subject To"]
    for row in range(draw.randint(2, 6)):
        relation = draw.choice(["<=", ">=", "<=", ">=", "="])
        lines.append(f" c{row}: {form(draw.sample(names, 3))} {relation} {draw.randint(-6, 6)}")
    lines += ["Bounds", " -2 <= g <= 4", *(f" -1 <= {real} <= 5" for real in reals)]
    return write("mixed.lp", "\n".join([*lines, "General", " g", "Binary", *flags, "End\n"]))


def cbc_optimum(file):
    command = ["cbc", file, "preprocess", "off", "solve"]
    output = subprocess.run(command, capture_output=True, text=True, timeout=60).stdout
    if "Result - Optimal solution found" in output:
        return float(re.search(r"Objective value: +(\S+)", output)[1])
    assert "infeasible" in output, output
    return None


def test_optima_of_mixed_programs_equal_those_of_cbc():
    feasible = 0
    for seed in range(200):
        expected = cbc_optimum(mixed_program(seed))
        feasible += expected is not None
        for solver in ("minimal-conflict", "branch", "auto"):
            result = solve("mixed.lp", "--solver", solver, "--steps", 1_000_000, "--threads", 1)
            assert result["status"] == ("unsatisfiable" if expected is None else "optimal"), seed
            assert result["objective"] == pytest.approx(expected, abs=1e-4), seed
    assert 50 < feasible < 190


def test_peers_read_what_convert_writes():
    for seed in range(10):
        generate("warehouse stores=8 warehouses=4", "model.json", seed)
        myrmex("convert", "model.json", "model.mps")
        assert cbc_optimum("model.mps") == solve("model.json")["objective"]
        cadical = subprocess.run(
            ["cadical", generate("model-rb n=12", "model.cnf", seed)], capture_output=True
        )
        expected = solve(generate("model-rb n=12", seed=seed))["status"]
        assert cadical.returncode == {"satisfiable": 10, "unsatisfiable": 20}[expected]
