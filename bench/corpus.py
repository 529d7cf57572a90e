"""Public instances, against the values in their manifest."""

import json
from dataclasses import dataclass
from statistics import mean
from typing import Any

from bench.harness import MYRMEX, Bench, execute, on_each_core, print_table


@dataclass(frozen=True)
class Attempt:
    known: dict[str, str]
    result: dict[str, Any]

    @property
    def gap(self) -> float | None:
        """In percent of the known value. None without a solution or a known value."""
        if self.result["objective"] is None or not self.known["value"]:
            return None
        value = float(self.known["value"])
        excess = (self.result["objective"] - value) * (1 if self.known["sense"] == "min" else -1)
        return float(round(100 * excess / (abs(value) or 1), 4)) + 0.0

    @property
    def settled(self) -> bool:
        decided = self.known["sense"] == "sat" and self.result["status"] == "satisfiable"
        return decided or self.result["status"] in ("optimal", "unsatisfiable")


def attempts(bench: Bench, pattern: str, solver: str, stop_at_known: bool = True) -> list[Attempt]:
    """Gives each matching file one thread and 10 s. Stopping at the known value changes no gap."""

    def attempt(row: dict[str, str]) -> Attempt:
        words = [MYRMEX, "solve", row["path"], "--solver", solver, "--json"]
        words += ["--threads", 1, "--time-limit", 1 if bench.quick else 10]
        words += ["--backend", bench.backend, "--capacity", 8000]
        if stop_at_known and row["value"]:
            rounding = 1e-7 * abs(float(row["value"])) * (1 if row["sense"] == "min" else -1)
            words += ["--target", float(row["value"]) + rounding]
        return Attempt(row, json.loads(execute(words).output))

    return on_each_core(attempt, bench.manifest(pattern))


def print_gaps(title: str, tried: list[Attempt]) -> None:
    rows = []
    for name in dict.fromkeys(each.known["format"] for each in tried):
        own = [each for each in tried if each.known["format"] == name]
        gaps = [each.gap for each in own if each.gap is not None]
        missed = [
            each.known["file"].split("/")[1] + ("" if each.gap is None else f" {each.gap:.3g}%")
            for each in own
            if not each.settled and (each.gap is None or each.gap > 0)
        ]
        reached = f"{len(own) - len(missed)}/{len(own)}"
        rows.append([name, reached, mean(gaps) if gaps else "", ", ".join(missed)])
    print_table(title, ["Format", "Known value reached", "Mean gap, %", "Missed"], rows)


def corpus(bench: Bench) -> None:
    """auto on the public instances that have no peer here."""
    tried = attempts(bench, "cnf|lp", "auto") + attempts(bench, "xcsp3", "auto", False)
    print_gaps("auto, one thread", tried)
    settled = [each.settled for each in tried if each.known["format"] == "xcsp3"]
    print(f"\nxcsp3 files settled: {sum(settled)}/{len(settled)}")
