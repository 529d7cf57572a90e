"""What can be known about the CUDA back end without a GPU."""

import json
import re
import shlex
import subprocess
from dataclasses import dataclass
from typing import Any

from bench.harness import ROOT, Bench, execute, print_table

BUILD = ROOT / "build"
# As in cuda/device/grid.hpp.
MOST_WARPS_PER_BLOCK = 4
SHARED_BYTES_PER_BLOCK = 48 << 10

RESOURCES = re.compile(
    r"run_grid\w*?_\d+([A-Z][a-z]+)E\w*' for '(sm_\d+)'"
    r".*?(\d+) bytes spill stores.*?(\d+) registers",
    re.DOTALL,
)


@dataclass(frozen=True)
class Multiprocessor:
    warps: int
    blocks: int
    shared_bytes: int
    reserved_per_block: int

    def occupancy(self, registers: int, hot_bytes: int) -> float:
        """Each of its four schedulers has 16,384 registers, which warps take 256 at a time."""
        staged = hot_bytes if hot_bytes <= SHARED_BYTES_PER_BLOCK else 0
        warps = min(MOST_WARPS_PER_BLOCK, SHARED_BYTES_PER_BLOCK // max(staged, 1))
        by_registers = 4 * (16384 // (256 * -(-registers // 8))) // warps
        shared = -(-(warps * staged + self.reserved_per_block) // 256) * 256
        by_memory = self.shared_bytes // max(shared, 1)
        return warps * min(self.blocks, self.warps // warps, by_registers, by_memory) / self.warps


ARCHITECTURES = {
    "sm_75": Multiprocessor(32, 16, 64 << 10, 0),
    "sm_80": Multiprocessor(64, 32, 164 << 10, 1024),
    "sm_90": Multiprocessor(64, 32, 228 << 10, 1024),
}


def compiled_kernels(bench: Bench) -> dict[str, dict[str, tuple[int, int]]]:
    """For each kernel and architecture, the registers and the bytes spilled. It takes minutes, as
    the assembler says so only while it compiles."""
    kernels: dict[str, dict[str, tuple[int, int]]] = {}
    for unit in json.loads((BUILD / "compile_commands.json").read_text()):
        if not unit["file"].endswith(".cu"):
            continue
        words = [*shlex.split(unit["command"]), "-Xptxas=-v"]
        words[words.index("-o") + 1] = str(bench.scratch / "kernels.o")
        log = subprocess.run(
            words, cwd=unit["directory"], capture_output=True, text=True, check=True
        )
        for name, architecture, spilled, registers in RESOURCES.findall(log.stderr + log.stdout):
            kernels.setdefault(name.lower(), {})[architecture] = int(registers), int(spilled)
    return kernels


def print_resources(bench: Bench, counted: list[dict[str, Any]]) -> None:
    rows = []
    for kernel, usage in sorted(compiled_kernels(bench).items()):
        hot = [each["hot_bytes"] for each in counted if each["kernel"] == kernel]
        cells = [
            f"{registers}, {spilled}, "
            + " / ".join(
                f"{ARCHITECTURES[name].occupancy(registers, size):.0%}" for size in hot or [0]
            )
            for name, (registers, spilled) in sorted(usage.items())
            if name in ARCHITECTURES
        ]
        rows.append([kernel, " / ".join(map(str, hot)) or "not counted", *cells])
    if not rows:
        print("\nThe kernels' resources are skipped: this build has no CUDA")
        return
    title = "Registers, bytes spilled, and occupancy at 4 / 26 values"
    print_table(title, ["Kernel", "Shared bytes a warp", *ARCHITECTURES], rows)


def gpu(bench: Bench) -> None:
    """Registers, occupancy, lane use and coalescing of the CUDA kernels. It needs no GPU."""
    output = execute([BUILD / "bench" / "myrmex_lane_count"]).output
    counted = [json.loads(line) for line in output.splitlines()]
    if not bench.quick:
        print_resources(bench, counted)
    shares = ("lane_use", "coalescing")
    requests = ("parallel", "uniform", "serial")
    rows = [
        [
            each["kernel"],
            each["values"],
            *(f"{each[key]:.0%}" for key in shares),
            *(f"{each[key]:,.0f}" for key in requests),
        ]
        for each in sorted(counted, key=lambda each: str(each["kernel"]))
    ]
    columns = ["Kernel", "Values", "Lane use", "Coalescing", "Parallel", "Uniform", "Serial"]
    print_table("Lanes, and requests in a step", columns, rows)
