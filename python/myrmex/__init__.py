"""Myrmex, a GPU-parallel metaheuristic engine for constraint problems."""

from myrmex._myrmex import Cancellation, InputError, ResourceError, Variable, version
from myrmex.experiment import Experiment, run
from myrmex.model import FORBIDDEN, Check, Model
from myrmex.solver import Improvement, Result, Solver, solve, solve_batch

__version__ = version()
__all__ = [
    "FORBIDDEN",
    "Cancellation",
    "Check",
    "Experiment",
    "Improvement",
    "InputError",
    "Model",
    "ResourceError",
    "Result",
    "Solver",
    "Variable",
    "run",
    "solve",
    "solve_batch",
]
