"""The weights of WCNF files, and the costs of wcsp files, up to the edge of 64 bits."""

import itertools
import random
from fractions import Fraction

import pytest
from program import myrmex, refusal, solve, write


def optimum(file, solver="auto"):
    result = solve(file, "--solver", solver, "--threads", 1, "--steps", 1_000_000)
    assert result["status"] == "optimal"
    return result["objective"]


def maxsat(weights, rng, variables=6):
    """A file with these weights and one hard clause, and its optimum by enumeration."""

    def clause(size):
        return [v * rng.choice((-1, 1)) for v in rng.sample(range(1, variables + 1), size)]

    def holds(literals, values):
        return any(values[abs(literal) - 1] == (literal > 0) for literal in literals)

    hard = clause(2)
    soft = [(weight, clause(rng.choice((0, 1, 1, 1, 2, 2, 3)))) for weight in weights]
    best = min(
        sum(Fraction(weight) for weight, literals in soft if not holds(literals, values))
        for values in itertools.product((False, True), repeat=variables)
        if holds(hard, values)
    )
    lines = [
        " ".join(map(str, [weight, *literals, 0])) for weight, literals in [("h", hard), *soft]
    ]
    return write("a.wcnf", "\n".join(lines)), best


@pytest.mark.parametrize("solver", ["auto", "mac"])
@pytest.mark.parametrize("total", [2**62, 2**63 - 2, 2**63 - 1])
def test_weights_that_total_less_than_2_63_are_solved_exactly(solver, total):
    for seed in range(12):
        rng = random.Random(seed)
        count = rng.choice((2, 8, 24))
        # Weights that differ only in their last bits are all one to a double.
        weights = [total // count - rng.randrange(9) for _ in range(count - 1)]
        file, best = maxsat([*weights, total - sum(weights)], rng)
        assert optimum(file, solver) == best, seed


@pytest.mark.parametrize(
    "text, expected",
    [
        (f"h 1 0\n{2**63 - 1} -1 0\n", 2**63 - 1),
        (f"h 1 0\nh 2 0\n{2**62} -1 -2 0\n{2**62 - 1} -2 -1 0\n", 2**63 - 1),
        (f"{2**63 - 1} 0\n", 2**63 - 1),
        (f"p wcnf 1 2 {2**63}\n{2**63} 1 0\n{2**63 - 1} -1 0\n", 2**63 - 1),
        (f"p wcnf 1 2 {10**30}\n{10**30} 1 0\n5 -1 0\n", 5),
        ("p wcnf 1 2 8.5\n8.5 1 0\n8.25 -1 0\n", 8.25),
        ("h 1 0\n1e3 -1 0\n2.5E+1 -1 0\n0.0 -1 0\n", 1025),
        (f"h 1 0\n{2**53 + 1}.0 -1 0\n", 2**53 + 1),
    ],
)
def test_weights_and_tops_however_they_are_written(text, expected):
    found = optimum(write("a.wcnf", text))
    assert (found, type(found)) == (expected, type(expected))
    assert optimum(write("unnamed", text)) == expected


@pytest.mark.parametrize("decimals", [1, 5, 12])
def test_fractional_weights_keep_the_files_units(decimals):
    for seed in range(8):
        rng = random.Random(seed)
        file, best = maxsat([f"{rng.uniform(0, 9):.{decimals}f}" for _ in range(20)], rng)
        assert optimum(file) == pytest.approx(float(best), abs=1e-9), seed
        assert len(solve(file, "--threads", 1)["solution"]) <= 6


@pytest.mark.parametrize(
    "text, message",
    [
        (f"{2**62} 1 0\n{2**62} -1 0\n", "a.wcnf:2: the soft weights total 2^63 or more"),
        (f"p wcnf 1 1 {2**64 - 1}\n{2**64 - 2} 1 0\n", "a.wcnf:2: the soft weights total 2^63"),
        (f"p wcnf 1 1 {2**70 + 1}\n{2**70} 1 0\n", "too large to be told from top"),
        ("1e17 1 0\n0.5 -1 0\n", "fractions would be lost"),
        ("-3 1 0\n", "expected a weight (a number from 0) or h, found '-3'"),
        ("nan 1 0\n", "found 'nan'"),
    ],
)
def test_weights_that_do_not_fit_are_refused(text, message):
    assert message in refusal("solve", write("a.wcnf", text))


def test_nj_declines_costs_that_it_cannot_subtract():
    file = write("a.wcnf", f"{2**62} 1 0\n{2**62 - 1} 2 0\n")
    assert "2^62" in refusal("solve", file, "--solver", "nj")


def test_a_sparse_table_may_cost_nearly_2_63():
    dear = 2**63 - 10
    text = f"a 3 9 1 {2**63 - 1}\n9 9 9\n3 0 1 2 {dear} 2\n4 4 4 {dear - 1}\n4 4 5 {dear - 2}\n"
    assert optimum(write("a.wcsp", text), "mac") == dear - 2


@pytest.mark.parametrize("written", ["wcsp", "json", "xml", "opb"])
def test_a_shared_table_keeps_its_own_default_cost(written):
    # The second variable cannot take the one value that the table lists.
    file = write("a.wcsp", "a 2 2 3 99\n2 2\n-1 0 7 1\n0 0\n1 1 1 -1\n1 1 0 1\n0 99\n")
    myrmex("convert", file, f"b.{written}")
    assert optimum(file) == optimum(f"b.{written}") == 7
