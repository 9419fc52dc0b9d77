"""The way in for a worksheet: cells in, cells out, and never an exception."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from xlpipe.calling.registry import FUNCTIONS, Function
from xlpipe.calling.results import Column, Pair
from xlpipe.calling.running import run_ranges, run_single
from xlpipe.cells import NUM, VALUE, Cell, CellError, Grid, Outcome
from xlpipe.problems import InputError, sentences_of


def evaluate(name: str, arguments: Sequence[Cell | Grid]) -> Outcome:
    """Call a worksheet function. None is an omitted or empty argument; a range is its rows."""
    function = FUNCTIONS.get(name.upper())
    if function is None:
        return Outcome(CellError("#NAME?", f"{name} is not an xlpipe function."))
    try:
        return _evaluate(function, arguments)
    except InputError as error:
        return Outcome(CellError(error.code, str(error)))
    except MemoryError:
        return Outcome(CellError(NUM, f"{function.name} ran out of memory. Use smaller ranges."))
    except Exception as error:
        fault = f"{type(error).__name__}: {error}"
        return Outcome(CellError(VALUE, f"{function.name} met a fault in xlpipe ({fault})."))


def _evaluate(function: Function, arguments: Sequence[Any]) -> Outcome:
    parameters = function.parameters
    if any(extra is not None for extra in arguments[len(parameters) :]):
        raise InputError(f"{function.signature} takes at most {len(parameters)} arguments.")
    cells = [*arguments, *[None] * len(parameters)][: len(parameters)]
    has_range = False
    for place, cell in enumerate(cells):
        if isinstance(cell, list | tuple):
            if len(cell) == 1 and len(cell[0]) == 1:
                cell = cells[place] = cell[0][0]
            else:
                has_range |= not parameters[place].is_table
        if type(cell) is CellError:
            return Outcome(cell)
    if has_range:
        return _spill(function, cells)
    values = [parameter.read(cell) for parameter, cell in zip(parameters, cells, strict=True)]
    result, found = run_single(function, values)
    warnings = sentences_of(found) if found else ()
    return Outcome(result.to_grid() if isinstance(result, Column) else result, warnings)


def _spill(function: Function, cells: list[Any]) -> Outcome:
    sweep = run_ranges(function, cells, stop_at_failure=False)
    values = sweep.values.astype(object) if sweep.failures else sweep.values
    for position, error in sweep.errors():
        values[np.unravel_index(position, sweep.shape)] = CellError(error.code, str(error))
    warnings = []
    for doubt in sweep.doubts.values():
        row, column = np.unravel_index(doubt.first, sweep.shape)
        place = f"row {row + 1}" + (f", column {column + 1}" if sweep.shape[1] > 1 else "")
        others = f" and {doubt.count - 1:,} more" if doubt.count > 1 else ""
        warnings.append(f"In {place} of the result{others}: {doubt.sentence}")
    if function.returns is Pair:
        if min(sweep.shape) > 1:
            raise InputError(f"{function.name} gives two values each, so it takes no grid of them.")
        values = values[:, 0] if sweep.shape[1] == 1 else values[0].T
    return Outcome(values.tolist(), tuple(warnings))
