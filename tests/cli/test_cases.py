"""Small files that are easy to misread or to prove wrongly, with their right answers."""

import csv
import json
import re
import subprocess

import pytest
from program import MYRMEX, ROOT

CASES = ROOT / "tests/data/cases"
with open(CASES / "expected.tsv") as table:
    ROWS = list(csv.DictReader(table, delimiter="\t"))


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["file"])
def test_case(row):
    """A row's `must` is `answer`, `refuse` or `honest`, which allows both. With `finish` any
    objective will do, and with `open` a result without a proof."""
    limit = "--steps=5000" if row["must"] == "open" else "--time-limit=20"
    command = [MYRMEX, "solve", CASES / row["file"], "--json", "--threads=1", limit]
    run = subprocess.run(command + row["arguments"].split(), capture_output=True, text=True)
    if row["must"] == "refuse" or (row["must"] == "honest" and run.returncode == 2):
        assert run.returncode == 2
        assert re.search(rf"{row['file']}:\d+: \w", run.stderr)
        return
    assert run.returncode == 0, run.stderr
    result = json.loads(run.stdout)
    status = "unbounded" if result.get("unbounded") else result["status"]
    if row["must"] == "open" and status in ("unknown", "satisfiable"):
        return
    assert status == row["status"]
    if row["objective"] and row["must"] != "finish":
        share = 0 if row["file"].startswith(("integer-gap", "beyond")) else 1e-6
        wanted = json.loads(row["objective"])
        assert abs(result["objective"] - wanted) <= share * abs(wanted)
