"""The command line of bench/run."""

import argparse
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

from bench import experiments, frb, gpu, methods, quality, sweeps
from bench.corpus import corpus
from bench.harness import ROOT, Bench
from bench.verdicts import verdicts


def kernels(bench: Bench) -> None:
    """Steps per second of the kernels, beside scalar lanes and scalar references."""
    program = ROOT / "build" / "bench" / "myrmex_kernel_bench"
    subprocess.run([program, f"--benchmark_min_time={0.2 if bench.quick else 2}"], check=True)


SUITES: dict[str, Callable[[Bench], None]] = {
    suite.__name__: suite
    for suite in (
        kernels,
        gpu.gpu,
        sweeps.deciding,
        sweeps.host,
        sweeps.sizes,
        sweeps.dividing,
        verdicts,
        frb.frb,
        frb.large,
        quality.quality,
        sweeps.memory,
        methods.ants,
        methods.lpph,
        methods.simplex,
        methods.conflicts,
        methods.cutting,
        methods.pool,
        corpus,
        experiments.scaling,
        experiments.storage,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="bench/run",
        formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="suites:\n" + "\n".join(f"  {name:<10} {s.__doc__}" for name, s in SUITES.items()),
    )
    parser.add_argument("suites", nargs="*", metavar="SUITE", help="by default, all")
    parser.add_argument("--quick", action="store_true", help="smaller samples and limits")
    parser.add_argument("--backend", default="cpu", help="Myrmex's back end (default cpu)")
    parser.add_argument("--only", default="", metavar="REGEX", help="just these public instances")
    arguments = parser.parse_args()
    for name in arguments.suites:
        if name not in SUITES:
            parser.error(f"unknown suite '{name}'; known: {', '.join(SUITES)}")
    folder = Path(os.environ["MYRMEX_CORPUS"]) if "MYRMEX_CORPUS" in os.environ else None
    with TemporaryDirectory() as scratch:
        bench = Bench(arguments.quick, arguments.backend, Path(scratch), folder, arguments.only)
        for name in arguments.suites or SUITES:
            SUITES[name](bench)


main()
