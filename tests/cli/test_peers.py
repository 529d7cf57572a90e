import random
import subprocess

import pytest
from program import generate, solve, write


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
        assert solve(file)["status"] == ("optimal" if expected else "unsatisfiable"), seed
        soluble += expected
    assert 30 < soluble < 170
