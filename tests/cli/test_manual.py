"""What the README and the help promise."""

import os
import re
import subprocess
from pathlib import Path

import pytest
from program import MYRMEX, ROOT, myrmex

COMMANDS = "solve run report check generate convert solvers schema selftest".split()


def example(name):
    program = Path(os.environ["MYRMEX_BUILD"]) / "tests" / f"myrmex_example_{name}"
    return subprocess.run([program], capture_output=True, text=True, check=True).stdout


def test_the_cpp_examples_run():
    assert example("knapsack") == "optimal 26\n"
    assert "threshold" in example("sweep")


@pytest.mark.parametrize("file", ["cpp/knapsack.cpp", "python/sweep.py"])
def test_the_readme_shows_the_examples_that_are_tested(file):
    assert (ROOT / "examples" / file).read_text() in (ROOT / "README.md").read_text()


def test_links_in_the_docs_lead_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
            assert (page.parent / target).exists(), f"{page}: {target}"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_with_an_example(command):
    assert "Example" in myrmex(command, "--help").stdout
    assert command in myrmex("--help").stdout


def test_the_version_is_the_projects():
    version = re.search(r"myrmex VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
    assert version in myrmex("--version").stdout


@pytest.mark.parametrize(
    "words, expected",
    [("rep", "report"), ("solve --time", "--time-limit"), ("solve --solver lp", "lpph")],
)
def test_bash_completion(words, expected):
    script = (
        f"source '{ROOT}/packaging/completion.bash'; COMP_WORDS=('{MYRMEX}' {words}); "
        f"COMP_CWORD={len(words.split())}; "
        '_myrmex "${COMP_WORDS[0]}" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"'
    )
    assert subprocess.run(
        ["bash", "-c", script], capture_output=True, text=True
    ).stdout.split() == [expected]
