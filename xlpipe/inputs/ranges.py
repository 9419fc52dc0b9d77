"""A range of cells as a few batches of arrays, so that one kernel call serves many cells."""

from collections.abc import Callable, Iterator
from operator import itemgetter
from typing import Any

import numpy as np

from xlpipe.cells import NUM, VALUE
from xlpipe.hydraulics.numeric import is_record, map_records, select
from xlpipe.inputs.bulk import NUMBER_TYPES, are_numbers, kept, numbered, packed
from xlpipe.inputs.kinds import Kind
from xlpipe.inputs.units import Unit
from xlpipe.problems import InputError, require

_FEW_BATCHES = 8


def as_array(cells: Any) -> np.ndarray:
    """Nested lists or an array, as floats if every cell is a number and else as objects."""
    if not isinstance(cells, list | tuple):
        if np.ma.is_masked(cells):
            return np.where(cells.mask, np.array(None), cells.data)
        array = np.asarray(cells)
        if array.dtype.kind in "fiu":
            return array.astype(float, copy=False)
        return array.astype("datetime64[D]" if array.dtype.kind == "M" else object).astype(object)
    try:
        array = np.array(cells, dtype=object)
        types = set(map(type, array.flat))
        if types <= NUMBER_TYPES:
            return array.astype(float)
    except OverflowError:
        return array
    except ValueError:
        types = {list}
    if types & {list, tuple, np.ndarray}:
        raise InputError("has rows of different lengths.")
    return array


def _flavour(value: Any) -> Any:
    """What two values must share to be stacked: everything but their floats."""
    if type(value) is float:
        return float
    return (type(value), *map(_flavour, value)) if is_record(value) else value


def _stack(*fields: Any) -> Any:
    return np.array(fields) if type(fields[0]) is float else fields[0]


class Cells:
    """One argument's cells. Each distinct text is read once; numbers are read in bulk.

    `batch` numbers each cell's batch. Batch 0 holds the bare numbers, and is all there is when
    `batch` is None. Each other batch is one error, or values that differ only in their floats.
    `content` holds each bare number, and each other cell's place in its batch's stack.
    """

    def __init__(
        self, cells: np.ndarray | list[Any], kind: Kind, default: Any, unit: Unit | None = None
    ) -> None:
        self._kind, self._unit = kind, unit
        self.batch: np.ndarray | None = None
        self.texts: list[str] = []
        if isinstance(cells, list):
            flat, shape = cells, (len(cells),)
        elif cells.dtype == float and kind.measures:
            self.content = cells
            return
        else:
            flat, shape = cells.ravel().tolist(), cells.shape
        try:
            if not kind.measures:
                batch, content = self._read_distinct(flat, default)
            elif (is_number := are_numbers(flat)).all():
                self.content = packed(flat, float).reshape(shape)
                return
            else:
                batch, content = np.zeros(len(flat), np.intp), np.zeros(len(flat))
                others = ~is_number
                content[is_number] = packed(kept(flat, is_number), float)
                batch[others], content[others] = self._read_distinct(kept(flat, others), default)
        except (TypeError, OverflowError):
            raise InputError("holds something that is neither a number nor text.") from None
        self.batch, self.content = batch.reshape(shape), content.reshape(shape)

    def _read_distinct(self, cells: list[Any], default: Any) -> np.ndarray:
        """Each cell's batch, and its place in that batch's stack."""
        distinct, numbers = numbered(cells)
        if not all(type(cell) is str or cell is None for cell in distinct):
            # TRUE equals 1, so among anything but text the type is part of a cell's identity.
            pairs, numbers = numbered(list(zip(map(type, cells), cells, strict=True)))
            distinct = [cell for _, cell in pairs]
        batches: dict[Any, tuple[int, list[Any]]] = {}
        places = []
        for cell in distinct:
            if isinstance(cell, str):
                self.texts.append(cell)
            try:
                value = self._kind.read(cell, default, self._unit)
            except InputError as error:
                value = error
            number, members = batches.setdefault(_flavour(value), (len(batches) + 1, []))
            places.append((number, len(members)))
            members.append(value)
        self._stacks = [
            members[0] if len(members) == 1 else map_records(_stack, *members)
            for _, members in batches.values()
        ]
        return np.array(places, np.intp).reshape(-1, 2).T.take(numbers, axis=1)

    def batches(self) -> list[tuple[int, np.ndarray]]:
        """Each batch of a list of cells, with its places, in the order in which they start."""
        if not len(self.content):
            return []
        if self.batch is None:
            return [(0, np.arange(len(self.content)))]
        return [(self.batch[run[0]], run) for run in sorted(runs(self.batch), key=itemgetter(0))]

    def value(self, batch: int, content: np.ndarray) -> Any:
        """The values of some cells of one batch, given their `content`."""
        if batch == 0:
            return self._kind.read(content, unit=self._unit)
        stack = self._stacks[batch - 1]
        if isinstance(stack, InputError):
            raise stack
        return select(stack, content.astype(np.intp))


def runs(*batches: np.ndarray) -> Iterator[np.ndarray]:
    """The positions that share a batch in every one of `batches`, a set at a time."""
    if all(batch.min() == batch.max() for batch in batches):
        return iter([np.arange(len(batches[0]))])
    if len(batches) == 1 and (last := batches[0].max()) < _FEW_BATCHES:
        return filter(len, (np.flatnonzero(batches[0] == batch) for batch in range(last + 1)))
    order = np.lexsort(batches)
    changes = np.any([np.diff(batch[order]) != 0 for batch in batches], axis=0)
    return iter(np.split(order, np.flatnonzero(changes) + 1))


def each(look_up: Callable[..., Any], *arguments: Any) -> Any:
    """Apply a one-value look-up to floats, or to each element of arrays, failing one by one."""
    if not any(isinstance(argument, np.ndarray) for argument in arguments):
        return look_up(*arguments)

    def attempt(*values: Any) -> Any:
        try:
            return look_up(*values)
        except InputError as error:
            return error

    results = np.frompyfunc(attempt, len(arguments), 1)(*arguments)
    for code in (VALUE, NUM):
        sound = [not isinstance(result, InputError) or result.code != code for result in results]
        require(np.array(sound), "{}", results, code=code)
    return results
