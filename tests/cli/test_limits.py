"""Sizes, under caps on memory and processor time."""

import resource
import zlib

import pytest
from program import refusal, solve, write


def capped(megabytes, seconds):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (megabytes << 20,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (seconds,) * 2)

    return {"preexec_fn": cap}


def xcsp3(variables, constraints=""):
    return (
        f'<instance format="XCSP3" type="CSP"><variables>{variables}</variables>'
        f"<constraints>{constraints}</constraints></instance>"
    )


HUGE = 4_000_000_000
TOO_LARGE = {
    "variables.csp": f"0 {HUGE}: (0 0)",
    "domain.csp": "0 1: (0 70000)",
    "variables.wcsp": f"p {HUGE} 2 0 1\n",
    "tuples.wcsp": f"p 2 2 1 1\n2 2\n2 0 1 0 {HUGE}\n",
    "variables.cnf": f"p cnf {HUGE} 1\n1 0\n",
    "variables.wcnf": f"h {HUGE} 0\n",
    "vertices.col": f"p edge {HUGE} 0\n",
    "variables.opb": f"* #variable= {HUGE} #constraint= 1\n+1 x1 >= 1 ;\n",
    "header.cap": "60000 60000\n1 1\n",
    "header.sscflp": "60000 60000\n1 1\n",
    "header.mmkp": "60000 60000 60000\n1 1\n",
    "header.clsp": "60000 60000\n1 1\n",
    "array.xml": xcsp3('<array id="x" size="[90000][90000]"> 0 1 </array>'),
    "domain.xml": xcsp3('<var id="x"> 0..90000000000 </var>'),
    "depth.xml": xcsp3(
        '<var id="x"> 0 1 </var>', f"<intension> {'not(' * 10**5}x{')' * 10**5} </intension>"
    ),
    "nesting.xml": xcsp3('<var id="x"> 0 1 </var>', "<block>" * 10**5 + "</block>" * 10**5),
    "pairs.xml": xcsp3(
        '<array id="x" size="[50000]"> 0..9 </array>', "<allDifferent> x[] </allDifferent>"
    ),
    "depth.json": "[" * 10**6,
}


@pytest.mark.parametrize("name", TOO_LARGE)
def test_a_size_past_the_limits_is_refused_before_it_is_allocated(name):
    assert name in refusal(
        "solve", write(name, TOO_LARGE[name]), "--backend", "cpu", **capped(200, 5)
    )


def test_a_grid_past_the_limit_is_refused():
    wide = {"from": 0, "to": 1, "step": 0.0001}
    family = {"generator": "model-a", "n": {"from": 2, "to": 999}, "d": 2, "p1": wide, "p2": wide}
    configuration = write("config.json", {"instances": family})
    assert "the limit of" in refusal("run", configuration, "--dry-run", **capped(200, 5))


def test_a_file_that_unpacks_past_the_limit_is_refused():
    member = zlib.compressobj(wbits=31)
    megabytes = member.compress(b" " * (16 << 20)) + member.flush()
    assert "the limit" in refusal(
        "solve", write("bomb.csp.gz", megabytes * 200), **capped(3500, 60)
    )


@pytest.mark.parametrize("variables", [100_000, 1_000_000])
def test_a_sparse_csp_takes_time_and_memory_in_proportion(variables):
    lines = (
        f"{x} {(x * step + 1) % variables}: (0 0) (1 1) (2 2) (3 3)\n"
        for step in (1, 3)
        for x in range(variables)
    )
    file = write("sparse.csp", "".join(lines))
    result = solve(
        file, "--threads", 2, "--backend", "cpu", **capped(variables // 500, variables // 20_000)
    )
    assert result["status"] == "satisfiable"
