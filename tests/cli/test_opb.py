"""The dialects of OPB."""

import pytest
from program import refusal, solve, write


@pytest.mark.parametrize(
    "text, optimum",
    [
        ("min: -4 +3 x1 +1 +2 x2 ;\n+1 x1 +1 x2 >= 1 ;\n", -1),
        ("max: 5 ;\n+1 x1 >= 1 ;\n", 5),
        ("min: +3 x1 +2 x2 ;\n+1 x1 -1 +1 x2 >= 1 ;\n", 5),
        ("min: 3*x1+2*x2;\n1*x1-1*~x2>=+1;\n", 5),
        ("min: 3 * x1 * x2 + -1 * x2 ;\n1 * x1 >= 1 ;\n", 0),
        ("min: -3 x1*x2 +1 x1 ;\n+1 x1 >= 0 ;\n", -2),
        ("min: +1 x1+2 x2 ; * why\n  * and\n+1 x1\n* more\n+1 x2 >= 2 ;\n", 3),
    ],
)
def test_constants_stars_and_comments(text, optimum):
    for name in ("a.opb", "unnamed"):
        result = solve(write(name, text))
        assert (result["status"], result["objective"]) == ("optimal", optimum)


@pytest.mark.parametrize(
    "text, message",
    [
        ("+1 x1 >= 1\n+1 x2 >= 1\n", "a.opb:1: expected a semicolon (';') to end the constraint"),
        ("min: +1 x1\n+1 x1 >= 1 ;\n", "to end the objective"),
        ("min: +1 x1", "to end the objective, found the end of the file"),
        ("+1 x1 * note\n+1 x2 >= 1 ;\n", "a product or a comment"),
        ("+1 x1 >= 1 * 2\n;\n", "found '*'"),
        ("+1 x 1 >= 1 ;\n", "expected a variable, found '>'"),
        ("+1 x1^2 >= 1 ;\n", "found 'x1^2'"),
        ("+1 a-1 >= 0 ;\n", "a minus or part of the name"),
    ],
)
def test_what_could_mean_something_else_is_refused(text, message):
    assert message in refusal("solve", write("a.opb", text))
