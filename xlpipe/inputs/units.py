"""Units as engineers spell them, and the measures that arguments take."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import NamedTuple

from xlpipe.hydraulics import ATMOSPHERE, ZERO_CELSIUS, scales
from xlpipe.hydraulics.numeric import Real
from xlpipe.hydraulics.sections import INCH
from xlpipe.inputs.text import split_number, tidy
from xlpipe.inputs.unit_text import Symbol, parse
from xlpipe.problems import InputError, doubted, listed, quoted, require


@dataclass(frozen=True, eq=False)
class Measure:
    """What an argument measures. `datum` tells the three kinds of pressure apart."""

    name: str
    si: str
    examples: tuple[str, ...]
    datum: str = ""
    # For a standard volume: the temperature and absolute pressure at which it is measured.
    base: tuple[float, float] | None = None


NUMBER = Measure("a plain number", "", ())
LENGTH = Measure("a length", "m", ("m", "mm", "in", "ft"))
AREA = Measure("an area", "m2", ("m2", "ft2"))
VOLUME = Measure("a volume", "m3", ("m3", "L", "gal"))
MASS = Measure("a mass", "kg", ("kg", "lb"))
TIME = Measure("a time", "s", ("s", "min", "h"))
VELOCITY = Measure("a velocity", "m/s", ("m/s", "ft/s"))
FLOW = Measure("a volume flow", "m3/s", ("L/s", "m3/h", "gpm"))
MASS_FLOW = Measure("a mass flow", "kg/s", ("kg/s", "lb/h"))
PRESSURE = Measure("a pressure", "Pa", ("kPa", "bar", "psi"))
ABSOLUTE_PRESSURE = Measure("a pressure", "Pa", ("kPa", "barg", "psia"), "absolute")
GAUGE_PRESSURE = Measure("a pressure", "Pa", ("kPa", "bar", "psi"), "gauge")
DENSITY = Measure("a density", "kg/m3", ("kg/m3", "lb/ft3"))
DYNAMIC_VISCOSITY = Measure("a dynamic viscosity", "Pa s", ("cP", "Pa s"))
KINEMATIC_VISCOSITY = Measure("a kinematic viscosity", "m2/s", ("cSt", "m2/s"))
POWER = Measure("a power", "W", ("kW", "hp"))
TEMPERATURE = Measure("a temperature", "C", ("C", "F", "K"))
MOLAR_MASS = Measure("a molar mass", "kg/mol", ("g/mol",))
ROTATION = Measure("a speed of rotation", "s-1", ("rpm",))
STANDARD_FLOW = Measure("a standard volume flow", "Nm3/s", ("Nm3/h", "scfm"))
MOLAR_FLOW = Measure("a molar flow", "mol/s", ("kmol/h",))
HEAD_GRADIENT = Measure("a head per length", "m/m", ("m/km", "ft/100 ft"))
PRESSURE_GRADIENT = Measure("a pressure per length", "Pa/m", ("Pa/m", "psi/100 ft"))
FLOWS = (FLOW, MASS_FLOW, STANDARD_FLOW, MOLAR_FLOW)
GRADIENTS = (HEAD_GRADIENT, PRESSURE_GRADIENT)
MEASURES = (
    *(NUMBER, LENGTH, AREA, VOLUME, MASS, TIME, VELOCITY, FLOW, MASS_FLOW, PRESSURE, DENSITY),
    *(DYNAMIC_VISCOSITY, KINEMATIC_VISCOSITY, POWER, TEMPERATURE, MOLAR_MASS),
    *(ROTATION, STANDARD_FLOW, MOLAR_FLOW, PRESSURE_GRADIENT),
)


@dataclass(frozen=True)
class Scale:
    """A unit that is no multiple of the SI one."""

    to_si: Callable[[Real], Real]
    from_si: Callable[[Real], Real]


def _from_saybolt(seconds: Real) -> Real:
    require(seconds >= scales.LEAST_SAYBOLT, "{} SSU is below 32, where the scale starts.", seconds)
    return scales.viscosity_of_saybolt(seconds)


def _to_saybolt(viscosity: Real) -> Real:
    seconds = scales.saybolt_seconds(viscosity)
    require(seconds >= scales.LEAST_SAYBOLT, "{} m2/s is under 32 SSU. Use cSt.", viscosity)
    return seconds


def _from_api(gravity: Real) -> Real:
    require(gravity > -131.5, "{} API is no gravity: the scale starts above -131.5.", gravity)
    return scales.density_of_api(gravity)


_SCALES = {
    "saybolt": Scale(_from_saybolt, _to_saybolt),
    "api": Scale(_from_api, scales.api_gravity),
}


class Unit(NamedTuple):
    """SI value = factor · value + offset, unless it has a `scale`. The SI temperature is °C."""

    factor: Real = 1.0
    offset: Real = 0.0
    measure: Measure | None = None
    scale: Scale | None = None
    is_us: bool = False
    doubts: tuple[str, ...] = ()

    def to_si(self, value: Real) -> Real:
        if self.scale:
            return self.scale.to_si(value)
        if type(self.factor) is float and self.factor < 0:
            require(value >= 0, "{} is a negative vacuum. Leave out the sign, or the vac.", value)
        return value * self.factor + self.offset

    def from_si(self, value: Real) -> Real:
        return self.scale.from_si(value) if self.scale else (value - self.offset) / self.factor

    def is_same(self, other: "Unit | None") -> bool:
        return other is not None and self._replace(is_us=other.is_us, doubts=other.doubts) == other


def is_unit(text: str) -> bool:
    try:
        return bool(text.strip() and parse(text))
    except InputError:
        return False


def _fitting(symbol: Symbol, measures: tuple[Measure, ...]) -> Measure | None:
    return next((each for each in measures if parse(each.si).dimension == symbol.dimension), None)


def measure_of(text: str) -> Measure | None:
    return _fitting(parse(text), MEASURES)


@lru_cache(maxsize=1024)
def read_unit(text: str, *measures: Measure) -> Unit:
    """The unit that `text` names, which must be of one of `measures` if any are given."""
    symbol = parse(text)
    measure = _fitting(symbol, measures)
    if not measures:
        measure = ABSOLUTE_PRESSURE if symbol.datum else measure_of(text)
    elif measure is None:
        actual = measure_of(text)
        examples = [example for each in measures for example in each.examples]
        raise InputError(
            f"unit {quoted(text)} is {f'{actual.name}, ' if actual else ''}"
            f"not {listed(each.name for each in measures[:2])}. "
            + (f"Use one such as {listed(examples[:7])}." if examples else "Leave the unit out.")
        )
    scale = next((_SCALES[trait] for trait in symbol.traits if trait in _SCALES), None)
    unit = Unit(symbol.factor, 0.0, measure, scale, "US" in symbol.traits)
    if measure is TEMPERATURE:
        return unit._replace(offset=_temperature_offset(text, symbol.factor))
    if measure is STANDARD_FLOW:
        return unit._replace(measure=_standard_flow(*_base_of(symbol)))
    if measure in (PRESSURE, GAUGE_PRESSURE, ABSOLUTE_PRESSURE):
        return _from_its_datum(unit, symbol, text)
    if re.match(r"ml ?(/|per) ?(d|day)\b", tidy(text)):
        doubt = (
            f'{quoted(text)} is taken as millilitres a day. Write "mL/d", or "MLD" for megalitres.'
        )
        return unit._replace(doubts=(doubt,))
    return unit


def _temperature_offset(text: str, factor: float) -> float:
    scale = re.sub(r"degrees?|deg|^o|[° .]", "", tidy(text).casefold())[0]
    return {"c": 0.0, "f": -32 * factor}.get(scale, -ZERO_CELSIUS)


@cache
def _standard_flow(celsius: float, pressure: float) -> Measure:
    return replace(STANDARD_FLOW, base=(celsius, pressure))


def _base_of(symbol: Symbol) -> tuple[float, float]:
    """A standard volume's state: its unit's own, but for what is stated after "at"."""
    assert symbol.base
    base = dict(zip((TEMPERATURE, ABSOLUTE_PRESSURE), symbol.base, strict=True))
    for piece in filter(
        None, re.split(r"(?:[,;]? and |[,;] ?(?=\d+\D*[ .])| )(?=-?\d)", symbol.at)
    ):
        if not split_number(piece)[1]:
            raise InputError(f"the base {quoted(symbol.at)} needs a unit after {piece}.")
        value, measure = read_quantity(piece.rstrip(",;"), *base)
        base[measure] = float(value)
    celsius, pressure = base.values()
    if not (-20 <= celsius <= 40 and 8e4 <= pressure <= 1.1e5):
        raise InputError(
            f'{quoted(symbol.at)} is no standard state. After a standard volume, "at" gives its '
            'base, as in "scfm at 70 F". The line\'s own state belongs with the fluid.'
        )
    return celsius, pressure


def _from_its_datum(unit: Unit, symbol: Symbol, text: str) -> Unit:
    assert unit.measure
    wanted, datum = unit.measure.datum, symbol.datum
    if not wanted:
        if datum in ("absolute", "vacuum"):
            what = "a vacuum" if datum == "vacuum" else "an absolute pressure"
            raise InputError(
                f"unit {quoted(text)} is {what}, where a difference is needed. Subtract the other "
                "end's pressure, and use a plain unit such as kPa or psi."
            )
        return unit
    if datum == "vacuum":
        unit, datum = unit._replace(factor=-unit.factor), "gauge"
    if not datum and wanted == "absolute":
        if "column" in symbol.traits:
            doubt = (
                f"{quoted(text)} is taken as absolute, though a water column is often gauge. "
                f'Write "{text} abs" or "{text} gauge".'
            )
            return unit._replace(doubts=(doubt,))
        datum = "gauge" if "over air" in symbol.traits else ""
    if datum in ("", wanted):
        return unit
    return unit._replace(offset=ATMOSPHERE if datum == "gauge" else -ATMOSPHERE)


_FEET_AND_INCHES = re.compile(
    r"([-+]?)(\d+) ?(?:'|ft\.?|feet|foot)[ -]*([\d./ -]*\d) ?(?:\"|in\.?|inch|inches)",
    re.IGNORECASE,
)
_STROKE = re.compile(r"[-+]?(\d{1,9})/(\d{1,9})")
_PARTS = (3, 4, 8, 16, 32, 64)
_OPEN_AIR = ("atm", "atmosphere", "atmospheric")
_FIRST_WORDS = re.compile(r"[^,;]{1,30}?(?= -?[\d.]| at |[,;]|$)")


def split_quantity(text: str, unit: Unit | None = None) -> tuple[float | None, str]:
    """As `split_number`, but beside a US unit, its own or else `unit`, 1,500 is a thousand."""
    if "," not in text:
        return split_number(text)
    rest = split_number(text, commas_group=True)[1]
    words = _FIRST_WORDS.match(rest)
    if words and is_unit(words[0]):
        return split_number(text, "US" in parse(words[0]).traits)
    return split_number(text, not rest and unit is not None and unit.is_us)


def _refuse_pair(text: str, unit: Unit) -> None:
    """A stroke also parts two values: flow and return, "80/60 C", or a tube's "12/10 mm"."""
    if not (parts := _STROKE.match(text)):
        return
    above, below = map(int, parts.groups())
    if unit.factor == INCH or unit.measure is HEAD_GRADIENT:
        if above > max(10, below) and above % 10 < below <= 8:
            mixed = f"{above // 10}-{above % 10}/{below}"
            raise InputError(f'{quoted(text)} reads two ways. Write "{mixed} in", or a decimal.')
    elif unit.measure is TEMPERATURE or not (above == 1 or (above < below and below in _PARTS)):
        raise InputError(f"{quoted(text)} may be two values or a fraction. Give one number.")


def read_quantity(text: str, *measures: Measure) -> tuple[float, Measure]:
    """The SI value and measure of tidy text. A bare number is SI, of the first measure."""
    if ABSOLUTE_PRESSURE in measures and text.casefold() in _OPEN_AIR:
        return ATMOSPHERE, ABSOLUTE_PRESSURE
    if parts := _FEET_AND_INCHES.fullmatch(text):
        inches, left_over = split_number(parts[3])
        if inches is not None and inches < 12 and not left_over:
            text = f"{parts[1]}{12 * float(parts[2]) + inches!r} in"
    number, rest = split_quantity(text)
    if number is None:
        example = f'"2.5 {measures[0].examples[0]}"' if measures[0].examples else "2.5"
        raise InputError(f"{quoted(text)} does not start with a number. Write it like {example}.")
    if not rest:
        return number, measures[0]
    try:
        unit = read_unit(rest, *measures)
    except InputError as error:
        raise InputError(f"{quoted(text)}: {error}", error.code) from None
    assert unit.measure
    if "/" in text:
        _refuse_pair(text, unit)
    return doubted(unit.to_si(number), unit.doubts), unit.measure
