"""Thresholds, configurations and the report."""

import csv
import json
import re
import shutil
import subprocess
from pathlib import Path

import jsonschema
import pytest
from program import ROOT, myrmex, runs_in, summary_in, untimed_runs, write
from test_files import SAVED

CONFIGURATIONS = sorted(p for p in (ROOT / "configs").rglob("*.json") if p.name != "schema.json")
FAMILY = {"generator": "model-a", "n": 20, "d": 3, "p1": 0.4, "p2": [0.1, 0.2, 0.3], "count": 30}


def thresholds_of(configuration):
    myrmex("run", configuration, "--output", "out")
    with open("out/thresholds.csv", newline="") as rows:
        return list(csv.DictReader(rows))


def page_of(configuration):
    """The report as a browser has it once its scripts have run, without those scripts."""
    if shutil.which("chromium") is None:
        pytest.skip("chromium is not installed")
    myrmex("run", write("config.json", configuration), "--output", "out")
    command = "chromium --headless --no-sandbox --disable-gpu --disable-background-networking"
    offline = "--host-resolver-rules=MAP * ~NOTFOUND"
    arguments = [
        f"--user-data-dir={Path('profile').resolve()}",
        "--virtual-time-budget=9000",
        "--dump-dom",
    ]
    page = subprocess.run(
        [*command.split(), offline, *arguments, Path("out/report.html").resolve().as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    ).stdout
    page = re.sub(r"<script.*?</script>", "", page, flags=re.DOTALL)
    assert 'data-ready="true"' in page
    return page


def test_the_adaptive_sweep_finds_the_published_threshold():
    (row,) = thresholds_of(ROOT / "configs/adaptive-threshold.json")
    assert float(row["threshold"]) == pytest.approx(0.1475, abs=0.0005)
    assert float(row["high"]) - float(row["low"]) <= 2 * 0.0002 + 1e-6
    near = [abs(run["p2"] - 0.1475) < 0.005 for run in runs_in("out")]
    assert sum(near) > 0.8 * len(near)


def test_random_3_sat_crosses_near_its_known_ratio():
    family = {"generator": "k-sat", "n": 80, "ratio": [3.9, 4.1, 4.3, 4.5, 4.7], "count": 150}
    (row,) = thresholds_of(
        write("config.json", {"instances": family, "solvers": [{"name": "mac"}]})
    )
    assert float(row["threshold"]) == pytest.approx(4.3, abs=0.1)


@pytest.mark.parametrize("path", CONFIGURATIONS, ids=lambda path: path.name)
def test_the_shipped_configurations_are_valid(path):
    schema = json.loads((ROOT / "configs/schema.json").read_text())
    jsonschema.validate(json.loads(path.read_text()), schema)
    assert " runs" in myrmex("run", path, "--dry-run").stdout


def test_the_schema_is_current_and_strict():
    schema = json.loads(myrmex("schema").stdout)
    assert schema == json.loads((ROOT / "configs/schema.json").read_text())
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"instances": {**FAMILY, "p3": 1}}, schema)


def test_configurations_may_be_saved_in_any_way():
    text = "// A comment.\n" + json.dumps({"instances": {**FAMILY, "count": 2}}, indent=1) + "\n"
    myrmex("run", "-", "--output", "plain", input=text)
    for way, save in SAVED.items():
        myrmex("run", write("réglage 1.JSON", save(text)), "--output", way)
        assert untimed_runs(way) == untimed_runs("plain"), way


def test_a_run_that_fails_is_recorded_and_the_others_go_on():
    # The second grid point is too large for nj.
    family = {"generator": "colouring", "n": 4, "colours": [3, 2500], "degree": 1, "count": 2}
    configuration = write(
        "config.json", {"seed": 1, "instances": family, "solvers": [{"name": "nj"}]}
    )
    assert "runs failed" in myrmex("run", configuration, "--output", "out", status=1).stdout
    failed = [run for run in runs_in("out") if "error" in run]
    assert len(failed) == 2 and len(runs_in("out")) == 4


def test_the_report_of_a_sweep_draws_its_figures_and_keeps_labels_as_text():
    label = '=HYPERLINK("x"),</script><b id="planted">'
    solvers = [{"name": "mac", "label": label}, {"name": "mchc", "steps": 100}]
    page = page_of({"name": "<i>sweep</i>", "instances": FAMILY, "solvers": solvers})
    assert page.count("<figure") == page.count("<svg") == page.count("Save as SVG") >= 4
    assert "P(satisfiable)" in page and "step budget" in page
    assert "&lt;i&gt;sweep" in page and "<i>sweep" not in page
    assert not re.search(r'>[^<"]*<b id="planted">', page)
    assert summary_in("out")[0]["solver"] == "'" + label


def test_the_report_of_an_optimisation_draws_the_objective_against_time():
    family = {"generator": "warehouse", "stores": 12, "warehouses": 5, "count": 4}
    page = page_of(
        {"instances": family, "solvers": [{"name": "branch"}, {"name": "lpph", "steps": 200}]}
    )
    assert ">objective<" in page and ">on target<" in page
    assert float(summary_in("out")[0]["gap_mean"]) == 0
