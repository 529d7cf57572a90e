import pytest
from program import CORPUS, manifest_rows, myrmex, needs_corpus, refusal, solve

pytestmark = needs_corpus

FORMATS = "wcsp xcsp3 cnf wcnf col opb mps lp cap sscflp mmkp clsp".split()
INCONSISTENT = "mps/warnings.mps"


@pytest.mark.parametrize(
    "file", [r["file"] for r in manifest_rows("csp") if r["file"] < "frb/frb5"]
)
def test_frb_files_up_to_45_variables_are_solved(file):
    result = solve(
        CORPUS / file, "--steps", 100_000_000, "--solver", "focused", "--output", "s.json"
    )
    assert result["status"] == "satisfiable"
    myrmex("check", CORPUS / file, "s.json")


@pytest.mark.parametrize(
    "row",
    [r for r in manifest_rows(*FORMATS) if r["file"] != INCONSISTENT],
    ids=lambda r: r["file"] if CORPUS else None,
)
def test_no_answer_contradicts_the_manifest(row):
    file = [CORPUS / row["file"], *(["--capacity", 8000] if "capa" in row["file"] else [])]
    myrmex("convert", file[0], "loaded.json", *file[1:])
    result = solve(*file, "--time-limit", 0.4, "--output", "s.json")
    if result["solution"] is not None:
        assert row["status"] != "unsat"
        myrmex("check", file[0], "s.json", *file[1:])
    if row["status"] not in ("unsat", ""):
        assert result["status"] != "unsatisfiable"
    if not row["value"]:
        return
    sign = 1 if row["sense"] == "min" else -1
    known = sign * float(row["value"])
    rounding = 1e-6 * abs(known) + 1e-6
    if result["bound"] is not None:
        assert sign * result["bound"] <= known + rounding
    if result["objective"] is not None and row["status"] == "optimal":
        assert sign * result["objective"] >= known - rounding
    if result["status"] == "optimal":
        assert sign * result["objective"] <= known + rounding


def test_the_inconsistent_file_is_refused_with_its_place():
    assert "warnings.mps:" in refusal("solve", CORPUS / INCONSISTENT)
