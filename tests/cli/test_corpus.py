import pytest
from program import CORPUS, manifest_rows, myrmex, needs_corpus, solve

pytestmark = needs_corpus


@pytest.mark.parametrize(
    "file", [r["file"] for r in manifest_rows("csp") if r["file"] < "frb/frb5"]
)
def test_frb_files_up_to_45_variables_are_solved(file):
    result = solve(
        CORPUS / file, "--steps", 100_000_000, "--solver", "focused", "--output", "s.json"
    )
    assert result["status"] == "satisfiable"
    myrmex("check", CORPUS / file, "s.json")
