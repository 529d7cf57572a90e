"""Files as the modelling tools write them get the answers of those tools."""

import importlib.util
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from program import MYRMEX

MODELS = int(os.environ.get("MYRMEX_TOOL_MODELS", 60))
# In LP these can be something else, unless the file happens to leave no doubt.
AMBIGUOUS_NAMES = {"7", "2y", ".5x", "3e", "*y", "x^2"}


def answers_of(tool):
    if importlib.util.find_spec(tool) is None:
        pytest.skip(f"{tool} is not installed")
    command = [sys.executable, Path(__file__).with_name("modelling_tools.py"), tool, str(MODELS)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return [item for line in done.stdout.splitlines() for item in json.loads(line).items()]


@pytest.mark.parametrize("tool", ["pulp", "highspy", "ortools", "pysat"])
def test_the_answer_is_the_tools_own(tool):
    refused = 0
    for file, expected in answers_of(tool):
        command = [MYRMEX, "solve", file, "--json", "--threads", "1", "--time-limit", "20"]
        done = subprocess.run(command, capture_output=True, text=True)
        text = Path(file).read_text("utf-8")
        if done.returncode == 2 and file.endswith(".lp") and tool != "ortools":
            assert AMBIGUOUS_NAMES & set(text.split()), text + done.stderr
            assert " may be " in done.stderr, text
            refused += 1
            continue
        assert done.returncode == 0, text + done.stderr
        result = json.loads(done.stdout)
        if isinstance(expected, str):
            assert result["status"] == expected, text
        else:
            assert result["status"] == "optimal", text
            assert result["objective"] == pytest.approx(expected, rel=0, abs=1e-4), text
    assert refused <= MODELS / 15
