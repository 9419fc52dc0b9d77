"""A gas's absolute pressure, which remembers whether its unit said so."""

import re
from typing import NamedTuple

from xlpipe.hydraulics.numeric import Real
from xlpipe.inputs.kinds import Kind, above_zero
from xlpipe.inputs.units import ABSOLUTE_PRESSURE, read_quantity, read_unit, split_quantity
from xlpipe.problems import caution, doubts_of


class Stated(NamedTuple):
    pascals: Real
    is_absolute: bool = False
    doubts: tuple[str, ...] = ()
    datum: str = ""  # "gauge", "plain" if its unit says neither, or "difference"


def says_absolute(unit: str) -> bool:
    """Whether a pressure's unit leaves no doubt that it is not gauge."""
    return bool(re.search(r"(?i)(?<!p)a\W*$|abs|vac|torr|hg|atm|(?<=[\s_(])a\b", unit))


def _stated(text: str) -> Stated:
    value = read_quantity(text, ABSOLUTE_PRESSURE)[0]
    pascals = above_zero(float(value), ABSOLUTE_PRESSURE)
    number, unit = split_quantity(text)
    if number is None or not unit:
        return Stated(pascals, number is None)
    return Stated(pascals, says_absolute(unit), doubts_of(value), _datum(unit))


def _datum(unit: str) -> str:
    if unit.casefold() == "psid":
        return "difference"
    if read_unit(unit, ABSOLUTE_PRESSURE).offset:
        return "gauge"
    return "" if says_absolute(unit) else "plain"


def caution_datums(inlet: Stated, outlet: Stated) -> None:
    """Beside "50 psig", a plain "40 psi" was probably meant as gauge too."""
    caution(
        {inlet.datum, outlet.datum} == {"gauge", "plain"},
        "{}_pressure is taken as absolute, though the other is gauge. Say which, as in psig or "
        "psia, barg or bara.",
        "inlet" if inlet.datum == "plain" else "outlet",
    )
    caution(
        outlet.datum == "difference",
        "outlet_pressure is taken as absolute, though psid is a difference. Give the pressure "
        "that is left, in psig or psia.",
    )


STATED_PRESSURE = Kind(
    (ABSOLUTE_PRESSURE,), lambda value, measure: Stated(above_zero(value, measure)), _stated
)
