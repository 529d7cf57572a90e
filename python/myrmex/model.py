"""Building, reading and checking models."""

import math
import operator
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral
from os import PathLike
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from myrmex import _myrmex
from myrmex._myrmex import InputError, Variable

FORBIDDEN = 2**63 - 1
"""The cost of a tuple that no solution may take."""

Term: TypeAlias = tuple[float, Variable] | tuple[float, Variable, int]
"""A coefficient times a variable; or with a value, times 1 if the variable has that value."""

_COUNTS = ("ALT", "ALF", "AMT", "AMF")


def exact(number: float) -> float:
    """As a Python number. Integers stay integers, NumPy's too, so that they stay exact."""
    if not isinstance(number, Integral):
        return float(number)
    if abs(int(number)) >= 2**63:
        raise InputError(f"{number} does not fit in 64 bits")
    return int(number)


def as_settings(values: Mapping[str, object]) -> dict[str, str]:
    return {key: str(value) for key, value in values.items()}


def as_values(values: Mapping[str, float]) -> list[tuple[str, float]]:
    return [(name, exact(value)) for name, value in values.items()]


def _limit(number: float | None) -> float | None:
    return None if number is None else exact(number)


def _terms(terms: Iterable[Term]) -> list[tuple[float, Variable, int | None]]:
    return [(exact(t[0]), t[1], operator.index(t[2]) if len(t) == 3 else None) for t in terms]


def _integers(data: ArrayLike) -> NDArray[np.int64]:
    array = np.asarray(data)
    if array.size > 0 and not np.can_cast(array.dtype, np.int64):
        raise InputError(f"expected 64-bit integers, found {array.dtype}")
    return np.ascontiguousarray(array, dtype=np.int64)


def _tuples(data: ArrayLike, arity: int) -> NDArray[np.int64]:
    array = _integers(data)
    if array.size > 0 and array.shape[1:] != (arity,) and (arity, array.ndim) != (1, 1):
        raise InputError(f"expected rows of {arity} values, found the shape {array.shape}")
    return array


@dataclass(frozen=True)
class Check:
    feasible: bool
    objective: float | None
    violation: str


class Model:
    """A problem. Tuples are the rows of an array, with a column for each variable of the scope."""

    def __init__(self) -> None:
        self._native = _myrmex.Model()

    @classmethod
    def _of(cls, native: _myrmex.Model) -> "Model":
        model = cls()
        model._native = native
        return model

    @classmethod
    def read(
        cls, path: str | PathLike[str], format: str = "", capacity: float | None = None
    ) -> "Model":
        return cls._of(_myrmex.Model.read(path, format, capacity))

    @classmethod
    def generate(cls, generator: str, seed: int = 1, **parameters: object) -> "Model":
        return cls._of(_myrmex.Model.generate(generator, as_settings(parameters), seed))

    def write(self, path: str | PathLike[str], format: str = "") -> None:
        self._native.write(path, format)

    def copy(self) -> "Model":
        return self._of(_myrmex.Model(self._native))

    __copy__ = copy

    def add_integer(self, name: str, values: Iterable[int]) -> Variable:
        if isinstance(values, range) and values.step == 1:
            return self._native.add_range(name, values.start, values.stop - 1)
        return self._native.add_values(name, [operator.index(value) for value in values])

    def add_continuous(self, name: str, lower: float = 0, upper: float = math.inf) -> Variable:
        return self._native.add_continuous(name, lower, upper)

    def variable(self, name: str) -> Variable:
        return self._native.variable(name)

    @property
    def variable_names(self) -> list[str]:
        return self._native.variable_names()

    def allow(self, scope: Sequence[Variable], tuples: ArrayLike) -> None:
        self._native.allow(scope, _tuples(tuples, len(scope)))

    def forbid(self, scope: Sequence[Variable], tuples: ArrayLike) -> None:
        self._native.forbid(scope, _tuples(tuples, len(scope)))

    def add_costs(
        self, scope: Sequence[Variable], tuples: ArrayLike, costs: ArrayLike, default: int = 0
    ) -> None:
        self._native.add_costs(scope, _tuples(tuples, len(scope)), _integers(costs), default)

    def add_cost_array(self, scope: Sequence[Variable], costs: ArrayLike) -> None:
        """The cost of the values (a, b, ...) is costs[a, b, ...]."""
        array = _integers(costs)
        self.add_costs(scope, np.argwhere(array), array[array != 0])

    def add_count(
        self,
        kind: Literal["ALT", "ALF", "AMT", "AMF"],
        count: int,
        pairs: Iterable[tuple[Variable, int]],
    ) -> None:
        """At least (AL) or at most (AM) `count` of the pairs are true (T) or false (F)."""
        if kind not in _COUNTS:
            raise InputError(f"expected one of {', '.join(_COUNTS)}, found {kind!r}")
        self._native.add_count(_COUNTS.index(kind), count, list(pairs))

    def add_linear(
        self,
        terms: Iterable[Term],
        lower: float | None = None,
        upper: float | None = None,
        name: str = "",
    ) -> int:
        """Returns the row's number, for `set_limits`."""
        return self._native.add_linear(_terms(terms), _limit(lower), _limit(upper), name)

    def set_limits(self, row: int, lower: float | None = None, upper: float | None = None) -> None:
        self._native.set_limits(row, _limit(lower), _limit(upper))

    def minimise(self, terms: Iterable[Term], constant: float = 0) -> None:
        self._native.set_objective(False, _terms(terms), exact(constant))

    def maximise(self, terms: Iterable[Term], constant: float = 0) -> None:
        self._native.set_objective(True, _terms(terms), exact(constant))

    def check(self, values: Mapping[str, float]) -> Check:
        return Check(*self._native.check(as_values(values)))
