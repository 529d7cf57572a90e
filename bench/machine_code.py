"""Reads the kernels' machine code out of a build."""

import re
import subprocess
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

ENTRY = re.compile(r"run_gridINS0_\d+([A-Za-z]+)ELb([01])")


@dataclass(frozen=True)
class Entry:
    kernel: str
    architecture: str
    is_staged: bool
    """Its walkers keep their hot state in shared memory."""


def objects_in(build: Path) -> list[Path]:
    return sorted(build.glob("cuda/device/CMakeFiles/myrmex_device.dir/units/*.cu.o"))


def dump(environment: Path, *arguments: str | Path) -> str:
    """Runs the cuobjdump of a virtual environment, beside which its disassembler lies."""
    (program,) = environment.glob("lib/*/site-packages/nvidia/*/bin/cuobjdump")
    search = {"PATH": str(program.parent)}
    return subprocess.check_output([program, *arguments], text=True, env=search)


def split_by_entry(text: str) -> dict[Entry, str]:
    parts = {}
    for section in text.split("arch = ")[1:]:
        for function in section.split("Function ")[1:]:
            if name := ENTRY.search(function.partition("\n")[0]):
                parts[Entry(name[1].lower(), section.split()[0], name[2] == "1")] = function
    return parts


def resources(environment: Path, file: Path) -> dict[Entry, dict[str, int]]:
    """Such as REG, the registers, and STACK, the bytes of the stack frame."""
    parts = split_by_entry(dump(environment, "--dump-resource-usage", file))
    return {
        entry: {key: int(value) for key, value in re.findall(r"\b([A-Z]+):(\d+)", text)}
        for entry, text in parts.items()
    }


def instructions(environment: Path, file: Path, architecture: str) -> dict[Entry, Counter[str]]:
    parts = split_by_entry(
        dump(environment, "--dump-sass", "--gpu-architecture", architecture, file)
    )
    opcode = re.compile(r"/\*[0-9a-f]+\*/\s+(?:@\S+ )?([A-Z0-9]+)")
    return {entry: Counter(opcode.findall(text)) for entry, text in parts.items()}
