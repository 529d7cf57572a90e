"""Refusals of formats that are not read."""

import pytest
from program import refusal, solve, write

FILES = [
    ("cfn", '{"problem": {"name": "a", "mustbe": "<9"}, "variables": {"x": 2}}', "CFN"),
    ("cfn", "# a\n{ problem { name a mustbe <9 } variables { x 2 } }", "CFN"),
    ("uai", "MARKOV\n1\n2\n1\n1 0\n2\n0.5 0.5\n", "UAI"),
    ("lp", "/* Objective function */\nmax: +3 x +2 y;\n\nc1: +x +y <= 4;\n", "lp_solve"),
    ("lp", "max: 3x + 2y;\nx + y <= 4;\nint x;\n", "lp_solve"),
    ("fzn", "var 1..3: x :: output_var;\nsolve satisfy;\n", "FlatZinc"),
    ("nl", "g3 1 1 0\t# problem a\n 2 1 1 0 0\n", "nl format"),
    ("smt2", "; a\n(set-logic QF_LIA)\n(check-sat)\n", "SMT-LIB"),
    ("qdimacs", "p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "QDIMACS"),
    ("cnf", "p cnf 2 1\nx1 2 0\n", "XOR"),
    ("xml", '<instance><presentation format="XCSP 2.1"/></instance>', "XCSP 2"),
]


@pytest.mark.parametrize("suffix, text, name", FILES)
def test_a_foreign_file_is_named_with_or_without_its_suffix(suffix, text, name):
    for file in (f"a.{suffix}", "unnamed"):
        assert name in refusal("solve", write(file, text))


def test_a_suffix_or_a_flag_is_enough():
    assert "GAMS" in refusal("solve", write("a.GMS", "Variables x;\n"))
    assert "CFN" in refusal("solve", write("a.txt", "a"), "--format", "cfn")


def test_our_own_files_are_not_taken_for_foreign_ones():
    assert solve(write("a.nl", "p cnf 1 1\n1 0\n"))["status"] == "satisfiable"
    assert solve(write("a.lp", "max\n o: x \\ a;\nst\n x <= 1\nend\n"))["objective"] == 1
    assert "lp_solve" not in refusal("solve", write("a.opb", "min: +1 x1 ;\n+1 x1 > 0 ;\n"))
