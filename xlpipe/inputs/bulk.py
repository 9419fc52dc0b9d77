"""Long lists of cells as arrays, by loops that run in C."""

import struct
from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import compress, count
from operator import itemgetter
from typing import Any

import numpy as np

from xlpipe.inputs.text import BLANKS

NUMBER_TYPES = frozenset({float, int, np.float64})


def packed(numbers: Sequence[Any], dtype: type) -> np.ndarray:
    """As np.array, in half its time. Raises OverflowError as it does."""
    layout = struct.Struct(f"{len(numbers)}{'d' if dtype is float else 'n'}")
    try:
        return np.frombuffer(bytearray(layout.pack(*numbers)), dtype)
    except struct.error:
        raise OverflowError from None


def kept(cells: Sequence[Any], mask: np.ndarray) -> list[Any]:
    return list(compress(cells, mask.tobytes()))


def looked_up(places: Mapping[Any, int], keys: Sequence[Any]) -> np.ndarray:
    # itemgetter gives a tuple only for two keys or more.
    return packed(
        itemgetter(*keys)(places) if len(keys) > 1 else [places[k] for k in keys], np.intp
    )


def numbered(cells: Sequence[Any]) -> tuple[list[Any], np.ndarray]:
    """The distinct cells in their order, and each cell's place among them."""
    places: dict[Any, int] = defaultdict(count().__next__)
    numbers = looked_up(places, cells)
    return list(places), numbers


def are_numbers(cells: Sequence[Any]) -> np.ndarray:
    """TRUE is no number."""
    types = list(map(type, cells))
    if types == [float] * len(types):
        return np.ones(len(types), bool)
    distinct, places = numbered(types)
    return np.array([each in NUMBER_TYPES for each in distinct], bool)[places]


def are_filled(cells: Sequence[Any]) -> np.ndarray:
    with suppress(TypeError):  # raised at the first cell that is not text
        if BLANKS.isdisjoint(map(str.strip, cells)):
            return np.ones(len(cells), bool)
    filled = np.not_equal(np.fromiter(cells, object, len(cells)), None)  # type: ignore[call-overload]
    others = kept(cells, filled)
    types = set(map(type, others))
    if str in types and not (len(types) == 1 and BLANKS.isdisjoint(map(str.strip, others))):
        filled[filled] = [type(cell) is not str or cell.strip() not in BLANKS for cell in others]
    return filled
