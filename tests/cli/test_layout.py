"""The rules of docs/architecture.md."""

import re
import subprocess
from pathlib import Path

import pytest
from program import ROOT, myrmex


def faults_of(file, include):
    path = Path("tree", file)
    path.parent.mkdir(parents=True)
    path.write_text(f"#include <vector>\n#include {include}  // Why; and more.\n")
    script = ROOT / "cmake/check_layers.cmake"
    command = ["cmake", f"-DROOT={Path('tree').resolve()}", "-P", script]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode == 0) == (done.stderr == "")
    return done.stderr


@pytest.mark.parametrize(
    "file, include, complaint",
    [
        ("cpu/methods/new/new.cpp", '"engines/mip/dive.hpp"', None),
        ("cpu/methods/new/new.cpp", '"support/stop.hpp"', None),
        ("cuda/kernels/new/new.cpp", '"search/solver.hpp"', None),
        ("cuda/kernels/new/new.hpp", '"search/solver.hpp"', "may not use search"),
        ("cuda/kernels/new/new.hpp", '"kernels/ant/trails.hpp"', "may not use kernels/ant"),
        ("cuda/kernels/new/new.hpp", '"kernels/new/new_lowering.hpp"', "host code"),
        ("cpu/methods/new/new.cpp", '"methods/nj/nj.hpp"', "may not use methods/nj"),
        ("cpu/engines/lp/new.cpp", '"engines/cp/network.hpp"', "may not use engines/cp"),
        ("cpu/search/new.hpp", "<methods/nj/nj.hpp>", "may not use methods/nj"),
        ("cpu/model/new.hpp", '"../lowering/problem.hpp"', "does not begin with a layer"),
        ("cpu/model/new.hpp", "<cpu/lowering/problem.hpp>", "does not begin with a layer"),
        ("cpu/model/new.h", '"methods/nj/nj.hpp"', "may not use methods/nj"),
        ("cuda/kernels/common/new.cpp", '"search/pool.hpp"', "may not use search"),
        ("cpu/attic/new.hpp", '"support/stop.hpp"', "is in no layer"),
    ],
)
def test_includes_point_one_way(file, include, complaint):
    faults = faults_of(file, include)
    assert complaint in faults if complaint else not faults


def test_code_names_a_method_only_in_its_folder_and_in_autos_table():
    names = set(re.findall(r"^([a-z-]+)$", myrmex("solvers").stdout, re.MULTILINE)) - {"auto"}
    assert {"ant", "lns-mac"} < names
    for file in [*ROOT.glob("cpu/**/*.?pp"), *ROOT.glob("cuda/**/*.?pp"), *ROOT.glob("apps/*.?pp")]:
        named = set(re.findall(r'(?:"|KernelId::)([a-z-]+)(?![a-z_ -])', file.read_text())) & names
        folder = file.parent.name.replace("_", "-")
        strangers = {name for name in named if not name.startswith(folder)}
        assert not strangers or file.name == "auto_choice.cpp", f"{file}: {strangers}"
