"""Primitives that let one kernel run on a plain float or on an array.

numpy costs about 30 times what a float does on one value, so floats stay floats. Where an array
would give inf or NaN a float raises instead, and the caller runs the kernel again on arrays.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

import numpy as np

# A float or an array of floats. As a union it would need a cast at every index and mask.
Real: TypeAlias = Any
# A bool or an array of bools. Combine with & and |, never with ~ or `not`.
Mask: TypeAlias = Any
T = TypeVar("T")

TINY = 1e-300


def log(x: Real) -> Real:
    return math.log(x) if type(x) is float else np.log(x)


def exp(x: Real) -> Real:
    return math.exp(x) if type(x) is float else np.exp(x)


def sqrt(x: Real) -> Real:
    return math.sqrt(x) if type(x) is float else np.sqrt(x)


def maximum(x: Real, y: Real) -> Real:
    if type(x) is float and type(y) is float:
        return y if y > x else x
    return np.maximum(x, y)


def minimum(x: Real, y: Real) -> Real:
    if type(x) is float and type(y) is float:
        return y if y < x else x
    return np.minimum(x, y)


def clip(x: Real, low: Real, high: Real) -> Real:
    return minimum(maximum(x, low), high)


def sign(x: Real) -> Real:
    return float((x > 0) - (x < 0)) if type(x) is float else np.sign(x)


def where(condition: Mask, then: Any, otherwise: Any) -> Any:
    if condition is True:
        return then
    return otherwise if condition is False else np.where(condition, then, otherwise)


def anywhere(condition: Mask) -> bool:
    return condition if type(condition) is bool else bool(condition.any())


def is_record(value: Any) -> bool:
    return isinstance(value, tuple) and hasattr(value, "_fields")


def map_records(change: Callable[..., Any], first: T, *others: T) -> T:
    """Apply `change` to the matching fields of nested named tuples."""
    if is_record(first):
        fields = zip(first, *others, strict=True)  # type: ignore[call-overload]
        return type(first)(*(map_records(change, *field) for field in fields))
    return change(first, *others)


def select(record: T, chosen: np.ndarray | np.intp) -> T:
    """The same record, for only the elements that a mask or a list of indices picks."""

    def pick(field: Any) -> Any:
        if not isinstance(field, np.ndarray):
            return field
        if chosen.dtype == bool and field.shape != chosen.shape:
            field = np.broadcast_to(field, chosen.shape)
        return field[chosen]

    return map_records(pick, record)
