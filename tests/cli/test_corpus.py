import pytest
from program import CORPUS, manifest_rows, myrmex, needs_corpus, refusal, solve

pytestmark = needs_corpus

FORMATS = "wcsp xcsp3 cnf wcnf col opb mps lp cap sscflp mmkp clsp".split()
INCONSISTENT = "mps/warnings.mps"
PROVED = [
    "cap/cap124.txt",
    "col/homer.col",
    "lp/hole.lp",
    "mmkp/I02",
    "mps/p0033.mps",
    "opb/p0033.opb",
    "sscflp/p13",
    "wcnf/driverlog01bc.wcsp.dir.wcnf",
    "wcsp/warehouse.wcsp",
    "xcsp3/Knapsack-30-100-00.xml",
]
# Refuting these takes far longer than a test may.
OUT_OF_REACH = {"cnf/uuf250-01.cnf", "xcsp3/rand-2-23-23-253-131-0.xml.xz"}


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
def test_each_file_gets_an_answer_that_agrees_with_the_manifest(row):
    file = [CORPUS / row["file"], *(["--capacity", 8000] if "capa" in row["file"] else [])]
    myrmex("convert", file[0], "loaded.json", *file[1:])
    result = solve(*file, "--time-limit", 0.4, "--output", "s.json")
    if result["status"] == "unknown" and row["file"] in OUT_OF_REACH:
        pytest.skip("it is not refuted in the time")
    if result["status"] == "unknown":  # A budget of steps does not depend on the machine.
        anything = {"min": 1e300, "max": -1e300}.get(row["sense"], 0)
        result = solve(*file, "--steps", 10**6, "--target", anything, "--output", "s.json")
    assert result["status"] != "unknown"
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


@pytest.mark.parametrize("file", PROVED)
def test_known_optima_are_proved_within_a_budget(file):
    (row,) = (row for row in manifest_rows(*FORMATS) if row["file"] == file)
    result = solve(CORPUS / file, "--steps", 20_000)
    assert result["status"] == row["status"] == "optimal"
    assert result["objective"] == pytest.approx(float(row["value"]), rel=1e-6)


def test_the_inconsistent_file_is_refused_with_its_place():
    assert "warnings.mps:" in refusal("solve", CORPUS / INCONSISTENT)
