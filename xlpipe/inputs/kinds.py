"""The kinds of argument: how a cell of each becomes an SI value."""

import datetime
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np

from xlpipe.catalog import plain
from xlpipe.cells import NUM, CellError
from xlpipe.hydraulics.numeric import Real
from xlpipe.inputs.text import BLANKS, tidy
from xlpipe.inputs.units import Measure, Unit, read_quantity, split_quantity
from xlpipe.problems import (
    InputError,
    Rejection,
    doubted,
    doubted_where,
    doubts_of,
    quoted,
    require,
    unknown,
)

REQUIRED: Any = type("Required", (), {"__repr__": lambda self: "REQUIRED"})()
DATE_CURE = 'Excel turns 3/8 or 1-1/2 into a date: type it with its unit, as "3/8 in".'


class PassedError(InputError):
    """An argument already held an Excel error."""


@dataclass(frozen=True, eq=False)
class Kind:
    """`build` checks and wraps an SI number or array, which is of one of `measures`.

    `words` gets any text first. It returns None to have the text read as a quantity.
    `suspect` is a size from which a number with no unit has probably lost one, and the warning.
    """

    measures: tuple[Measure, ...] = ()
    build: Callable[[Real, Measure], Any] = lambda value, measure: value
    words: Callable[[str], Any] | None = None
    line_break: str = " "  # what a new line in the cell stands for
    suspect: tuple[float, str] | None = None

    def read(self, cell: Any, default: Any = REQUIRED, unit: Unit | None = None) -> Any:
        """Read one cell, or an array of numbers. Bare numbers are in `unit`, or else SI."""
        if type(cell) is float or type(cell) is np.ndarray:
            return self._number(cell, unit)
        text = isinstance(cell, str) and tidy(cell.replace("\n", self.line_break))
        if text and (default is REQUIRED or text not in BLANKS):
            return self._text(text, unit)
        if cell is None or isinstance(cell, str):
            if default is REQUIRED:
                raise InputError("is empty. It needs a value.")
            return default
        if isinstance(cell, CellError):
            raise PassedError(cell.message, cell.code)
        if isinstance(cell, bool | np.bool_):
            raise InputError(f"is {str(cell).upper()}. It needs a number or text.")
        if isinstance(cell, datetime.date | datetime.time | datetime.timedelta | np.datetime64):
            raise InputError(f"is a date or time. {DATE_CURE}")
        if isinstance(cell, int | float | np.integer | np.floating | Decimal):
            return self._number(
                math.inf if isinstance(cell, int) and abs(cell) > 1e308 else float(cell), unit
            )
        raise InputError(f"is a {type(cell).__name__}. It needs a number or text.")

    def _number(self, value: Real, unit: Unit | None) -> Any:
        is_finite = math.isfinite(value) if type(value) is float else np.isfinite(value)
        require(is_finite, "is {}. It needs a finite number.", value)
        if not self.measures:
            assert self.words
            return self.words(f"{value:.15g}")
        if unit is not None:
            return doubted(
                self.build(unit.to_si(value), unit.measure or self.measures[0]), unit.doubts
            )
        built = self.build(value, self.measures[0])
        if self.suspect is None:
            return built
        least, warning = self.suspect
        return doubted_where(abs(value) >= least, built, warning, value)

    def _text(self, text: str, unit: Unit | None) -> Any:
        if self.words and (value := self.words(text)) is not None:
            return value
        number, rest = split_quantity(text, unit)
        if number is not None and not rest:
            return self._number(number, unit)
        value, measure = read_quantity(text, *self.measures)
        require(abs(value) < math.inf, "{} is too large.", quoted(text))
        return doubted(self.build(float(value), measure), doubts_of(value))


def named(error: InputError, name: Any) -> InputError:
    """A reader's error with the argument's name, or a table's row label, in front."""
    if isinstance(error, PassedError):
        return error
    if isinstance(error, Rejection):
        return error.prefixed(" ").prefixed(name)
    return InputError(f"{name} {error}", error.code)


def si_suffix(measure: Measure) -> str:
    return f" {measure.si}" if measure.si else ""


def above_zero(value: Real, measure: Measure) -> Real:
    require(value > 0, "{}{} must be above zero.", value, si_suffix(measure))
    return value


def zero_or_more(value: Real, measure: Measure) -> Real:
    require(value >= 0, "{}{} must not be negative.", value, si_suffix(measure))
    return value


def signed(measure: Measure) -> Kind:
    return Kind((measure,))


def positive(measure: Measure) -> Kind:
    return Kind((measure,), above_zero)


def not_negative(measure: Measure) -> Kind:
    return Kind((measure,), zero_or_more)


def bounded(measure: Measure, holds: Callable[[Real], Any], rule: str) -> Kind:
    """A quantity that must pass a test. `rule` ends the sentence "<name> <value> …"."""

    def build(value: Real, measure: Measure) -> Real:
        require(holds(value), "{}{} {}", value, si_suffix(measure), rule, code=NUM)
        return value

    return Kind((measure,), build)


@lru_cache(maxsize=512)
def _squeezed(name: str) -> str:
    return plain(name).replace(" ", "")


def choose(text: str, what: str, options: Mapping[str, Any]) -> Any:
    """The option that `text` names, whatever its letter case, spaces and hyphens."""
    key = _squeezed(text)
    for name, option in options.items():
        if _squeezed(name) == key:
            return option
    raise unknown(text, what, options)


def choice(what: str, options: Mapping[str, Any]) -> Kind:
    return Kind(words=lambda text: choose(text, what, options))


TEXT = Kind(words=str)
