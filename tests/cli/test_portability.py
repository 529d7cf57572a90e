import json
import os
import platform
import subprocess
from pathlib import Path

import pytest
from program import MYRMEX, generate, solve

pytestmark = pytest.mark.skipif(platform.machine() != "x86_64", reason="about x86 targets")


@pytest.mark.parametrize("processor, target", [("core2duo", "portable"), ("Haswell", "avx2")])
@pytest.mark.parametrize("solver", ["mac", "lookahead", "ant-mchc", "focused"])
def test_older_processors_give_the_same_result(processor, target, solver):
    arguments = [generate("model-rb n=15 planted=true"), "--solver", solver, "--steps", "2000"]
    arguments += ["--backend", "cpu"]
    old = subprocess.run(
        ["qemu-x86_64", "-cpu", processor, MYRMEX, "solve", *arguments, "--json"],
        capture_output=True,
        text=True,
        check=True,
    )
    assert f"cpu ({target})" in old.stderr
    assert json.loads(old.stdout)["solution"] == solve(*arguments)["solution"] is not None


@pytest.mark.parametrize("target", ["avx2", "avx512"])
def test_no_code_built_for_a_newer_processor_can_be_shared(target):
    folder = Path(os.environ["MYRMEX_BUILD"], f"cpu/warp/CMakeFiles/myrmex_simd_{target}.dir")
    objects = list(folder.rglob("*.o"))
    symbols = subprocess.check_output(["nm", "-C", "--defined-only", *objects], text=True)
    shared = [line for line in symbols.splitlines() if " T " in line or " W " in line]
    assert shared and all(f"myrmex::core::{target}::" in line for line in shared)
