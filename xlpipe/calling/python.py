"""The way in for Python: floats, text and arrays in; exceptions and warnings out."""

import inspect
import warnings
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np

from xlpipe.calling.registry import Function
from xlpipe.calling.results import Column
from xlpipe.calling.running import is_range, run_ranges, run_single
from xlpipe.problems import InputError, RangeWarning, sentences_of

_PLAIN_TYPES = frozenset({float, int, str, type(None), np.float64})


def python_function(function: Function) -> Callable[..., Any]:
    """The function as `xlpipe` offers it."""
    readers = [parameter.read for parameter in function.parameters]
    defaults = [parameter.default for parameter in function.parameters]
    fewest = sum(not parameter.optional for parameter in function.parameters)
    signature = inspect.Signature(
        [
            inspect.Parameter(
                parameter.name,
                inspect.Parameter.POSITIONAL_OR_KEYWORD,
                default=None if parameter.optional else inspect.Parameter.empty,
            )
            for parameter in function.parameters
        ]
    )
    names = list(signature.parameters)

    def call(*arguments: Any, **keywords: Any) -> Any:
        if keywords or not fewest <= len(arguments) <= len(names):
            rest = names[len(arguments) :]
            given = keywords.keys()
            if not (rest and given <= set(rest) and given >= set(names[len(arguments) : fewest])):
                signature.bind(*arguments, **keywords)  # raises the usual TypeError
            arguments += tuple(map(keywords.get, rest))
        if not _PLAIN_TYPES.issuperset(map(type, arguments)):
            arguments = _with_plain_cells(function, arguments)
            pairs = zip(function.parameters, arguments, strict=True)
            if any(is_range(argument) and not each.is_table for each, argument in pairs):
                return _over_arrays(function, arguments)
        try:
            values = [read(argument) for read, argument in zip(readers, arguments, strict=False)]
            result, found = run_single(function, values + defaults[len(values) :])
        except InputError as error:
            raise InputError(str(error), error.code) from None
        for sentence in sentences_of(found) if found else ():
            warnings.warn(sentence, RangeWarning, stacklevel=2)
        return result.to_array() if type(result) is Column else result

    call.__name__ = call.__qualname__ = function.name.lower()
    call.__module__ = "xlpipe"
    call.__doc__ = _docstring(function)
    call.__signature__ = signature  # type: ignore[attr-defined]
    return call


def _with_plain_cells(function: Function, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """One argument a parameter, each a range or a value that can be cached."""
    cells = [*arguments, *[None] * (len(function.parameters) - len(arguments))]
    for place, (parameter, cell) in enumerate(zip(function.parameters, cells, strict=True)):
        if parameter.is_table:
            continue
        if hasattr(cell, "units"):
            # numpy would take a pint quantity's magnitude and drop its unit.
            raise InputError(f'{parameter.name} carries its own units. Give SI, or text: "2 in".')
        if isinstance(cell, np.ndarray) and not cell.ndim:
            cells[place] = cell.item()
        elif not (is_range(cell) or isinstance(cell, Hashable)):
            raise InputError(f"{parameter.name} is a {type(cell).__name__}. Give a list or array.")
    return tuple(cells)


def _over_arrays(function: Function, arguments: tuple[Any, ...]) -> np.ndarray:
    sweep = run_ranges(function, arguments, stop_at_failure=True)

    def index(position: int) -> str:
        at = tuple(map(int, np.unravel_index(position, sweep.shape)))
        return f"At index {at[0] if len(at) == 1 else at}"

    if sweep.failures:
        position, error = sweep.first_error()
        raise InputError(f"{index(position)}: {error}", error.code)
    for doubt in sweep.doubts.values():
        others = f" and {doubt.count - 1:,} more" if doubt.count > 1 else ""
        warnings.warn(f"{index(doubt.first)}{others}: {doubt.sentence}", RangeWarning, stacklevel=3)
    return sweep.values


def _docstring(function: Function) -> str:
    arguments = "\n".join(f"{each.name}: {each.help}" for each in function.parameters)
    parts = (function.summary, function.notes, arguments, f"In a sheet: {function.example}")
    return "\n\n".join(filter(None, parts))
