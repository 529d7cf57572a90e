"""Programs that were written against the first release, and must never be edited."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from program import ROOT

BUILD = Path(os.environ["MYRMEX_BUILD"])
EXAMPLES = ROOT / "tests/data/version-1/examples"


def output_of(*command):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_the_cpp_examples_build_against_what_is_installed_today():
    prefix = Path("installed").resolve()
    output_of("cmake", "--install", BUILD, "--prefix", prefix, "--component", "Unspecified")
    output_of("cmake", "-S", EXAMPLES / "cpp", "-B", "built", "-GNinja", f"-Dmyrmex_ROOT={prefix}")
    assert f"myrmex_DIR:PATH={prefix}/" in Path("built/CMakeCache.txt").read_text()
    output_of("cmake", "--build", "built")
    assert output_of("built/knapsack") == "optimal 26\n"
    assert "threshold" in output_of("built/sweep")


@pytest.mark.skipif(not (BUILD / "python/myrmex").exists(), reason="the package is not built")
def test_the_python_example_runs_with_todays_package():
    output = output_of(sys.executable, EXAMPLES / "python/sweep.py")
    assert output.startswith("satisfiable\n") and "p_satisfiable" in output
