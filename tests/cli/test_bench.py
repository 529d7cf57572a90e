"""The benchmark's own checker and encodings. The measurements themselves are not tests."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from program import ROOT, generate, myrmex, solve

from bench.gpu import ARCHITECTURES
from bench.peers.clauses import DirectEncoding
from bench.peers.model import Model, WrongAnswerError
from bench.quality import primal_gap


def model_of(file):
    myrmex("convert", file, "converted.json")
    return Model(json.loads(Path("converted.json").read_text()))


@pytest.mark.parametrize("name", ["bakery.lp", "knapsack.opb", "roster.json", "wheel.col"])
def test_the_checker_agrees_with_myrmex_and_rejects_wrong_answers(name):
    model = model_of(ROOT / "instances" / name)
    result = solve(ROOT / "instances" / name)
    assert model.objective_of(result["solution"]) == pytest.approx(result["objective"])
    highest = {variable: domain[-1] for variable, domain in model.domains.items()}
    with pytest.raises(WrongAnswerError):
        model.objective_of(highest | dict.fromkeys(model.reals, 1e6))


def test_the_direct_encoding_has_the_solutions_of_the_csp():
    verdicts = set()
    for seed in range(12):
        file = generate("model-a n=15 d=3 p1=0.4 p2=0.27", "instance.wcsp", seed)
        model = model_of(file)
        encoding = DirectEncoding(model, Path())
        output = subprocess.run(["cadical", encoding.file], capture_output=True, text=True).stdout
        assert model.objective_of(encoding.decode(output)) == solve(file)["objective"]
        verdicts.add(encoding.decode(output) is None)
    assert verdicts == {True, False}


def test_primal_gaps():
    assert [primal_gap(value, 80) for value in (80, 100, -1, float("inf"))] == [0, 20, 100, 100]


def test_occupancy_is_limited_by_registers_or_by_shared_memory():
    assert ARCHITECTURES["sm_80"].occupancy(32, 0) == 1
    assert ARCHITECTURES["sm_80"].occupancy(65, 0) == 28 / 64
    assert ARCHITECTURES["sm_75"].occupancy(32, 8192) == 8 / 32


def test_the_kernels_keep_half_of_the_lanes_busy():
    program = Path(os.environ["MYRMEX_BUILD"]) / "bench" / "myrmex_lane_count"
    if not program.exists():
        pytest.skip("the benchmarks are not built")
    output = subprocess.run([program, "focused", "mchc"], capture_output=True, check=True).stdout
    counts = [json.loads(line) for line in output.splitlines()]
    assert [each["values"] for each in counts] == [4, 4, 26, 26]
    assert all(0.5 < each["lane_use"] < 1 and 0.5 < each["coalescing"] < 1 for each in counts)
