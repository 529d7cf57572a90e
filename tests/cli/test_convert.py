"""Converting keeps the problem, says what else changes, or refuses."""

from pathlib import Path

import pytest
from program import myrmex, refusal, solve, write

DIFFER = {"type": "table", "scope": ["a", "b"], "tuples": [[1, 1]]}


def model(objective=None, constraints=(DIFFER,), values=(0, 1)):
    variables = [{"name": name, "values": values} for name in "ab"]
    content = {"format_version": 1, "variables": variables, "constraints": constraints}
    return write("a.json", content | ({"objective": objective} if objective else {}))


def outcome(file):
    result = solve(file, "--threads", 1)
    return result["status"], result["objective"]


@pytest.mark.parametrize("suffix", ["cnf", "csp"])
def test_a_format_without_objectives_drops_none_silently(suffix):
    file = model({"sense": "maximise", "constant": -3})
    assert "its constant, -3, would be lost" in refusal("convert", file, f"b.{suffix}")
    assert not Path(f"b.{suffix}").exists()
    assert "always 0" in myrmex("convert", model({"sense": "minimise"}), f"b.{suffix}").stderr


@pytest.mark.parametrize("suffix", ["csp", "wcsp", "xml", "cnf", "opb"])
@pytest.mark.parametrize(
    "objective, cost",
    [
        ({"sense": "minimise", "top": 0}, None),
        ({"sense": "minimise", "top": 4, "constant": 9}, 4),
        ({"sense": "minimise", "top": 5, "constant": -9}, 4),
        ({"sense": "minimise", "constant": 2**62}, 2**62 - 1),
        ({"sense": "maximise", "terms": [[2, "a"], [-3, "b"]], "constant": 7}, None),
        ({"sense": "maximise", "terms": [[2.9999999999999996, "a"], [900, "b", 0]]}, None),
        ({"sense": "maximise", "of": "minimum", "variables": ["a", "b"]}, None),
    ],
)
def test_constants_tops_and_senses_are_kept_or_refused(suffix, objective, cost):
    priced = {"type": "table", "scope": ["a"], "tuples": [[0], [1]], "cost": cost}
    file = model(objective, [DIFFER, priced] if cost else [DIFFER])
    try:
        myrmex("convert", file, f"b.{suffix}")
    except AssertionError:
        assert " format " in refusal("convert", file, f"b.{suffix}")
    else:
        assert outcome(f"b.{suffix}") == outcome(file)


@pytest.mark.parametrize("suffix", ["xml", "opb"])
def test_a_large_bound_is_written_as_it_is(suffix):
    row = {"type": "linear", "terms": [[2**61, "a"], [2**60, "b"]], "lower": 2**61 + 1}
    myrmex("convert", model(constraints=[row]), f"b.{suffix}")
    assert str(2**61 + 1) in Path(f"b.{suffix}").read_text()


def test_colours_with_gaps_are_not_counted_by_their_values():
    differ = {**DIFFER, "tuples": [[1, 1], [5, 5]]}
    file = model({"sense": "minimise", "of": "colours"}, [differ], (1, 5))
    assert "gaps" in refusal("convert", file, "b.xml")


def test_a_table_without_variables_stays_out_of_a_minimum():
    empty = {"type": "table", "scope": [], "tuples": []}
    file = model({"sense": "maximise", "of": "minimum", "variables": ["a", "b"]}, [empty])
    myrmex("convert", file, "b.xml")
    assert outcome("b.xml") == ("optimal", 1)


def test_changes_of_notation_are_told():
    file = model(values=(1, 2, 3))
    notes = myrmex("convert", file, "b.wcsp").stderr
    assert "names such as 'a'" in notes and "numbered from 0" in notes and "optimal at 0" in notes
    assert "encoded in 0-1 variables" in myrmex("convert", file, "b.cnf").stderr
    assert myrmex("convert", file, "b.json").stderr == ""
    assert myrmex("convert", "b.cnf", "c.opb").stderr == ""
    assert "helper" in myrmex("convert", write("a.opb", "+1 x1 x2 >= 1;"), "b.opb").stderr
