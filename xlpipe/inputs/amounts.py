"""Flows that may be mass flows, heads that may be pressures, and the units of results."""

import re
from typing import NamedTuple

from xlpipe.hydraulics import ATMOSPHERE, GRAVITY
from xlpipe.hydraulics.numeric import Real
from xlpipe.inputs.fluids import Fluid
from xlpipe.inputs.kinds import Kind
from xlpipe.inputs.unit_text import parse
from xlpipe.inputs.units import (
    ABSOLUTE_PRESSURE,
    FLOW,
    FLOWS,
    GAUGE_PRESSURE,
    GRADIENTS,
    LENGTH,
    MASS_FLOW,
    MOLAR_FLOW,
    POWER,
    PRESSURE,
    PRESSURE_GRADIENT,
    VELOCITY,
    Measure,
    Unit,
    read_quantity,
    read_unit,
)
from xlpipe.problems import InputError, caution, doubted, doubts_of, quoted, require

_PRESSURES = (PRESSURE, GAUGE_PRESSURE, ABSOLUTE_PRESSURE, PRESSURE_GRADIENT)


def counts_mass(measure: Measure | None) -> bool:
    """Whether a flow is a mass flow, perhaps in moles or standard volumes."""
    return measure is not None and (measure in (MASS_FLOW, MOLAR_FLOW) or measure.base is not None)


def _known(fluid: Fluid | None, measure: Measure, name: str) -> Fluid:
    if fluid is None or fluid.known_density is None:
        example = "air 20 C 7 barg" if measure.base else "water 20 C"
        cure = f'Give a fluid with one, such as "{example}".' if fluid else "Convert it first."
        raise InputError(f"{name} is {measure.name}, which needs the fluid's density. {cure}")
    return fluid


def _kilograms_in(measure: Measure, fluid: Fluid | None, name: str) -> Real:
    """The mass of one SI unit of a flow."""
    if measure is MASS_FLOW:
        return 1.0
    fluid = _known(fluid, measure, name)
    if measure.base:
        return fluid.standard_density(*measure.base)
    if measure is not MOLAR_FLOW:
        return fluid.density
    if fluid.molar_mass is None:
        raise InputError(f"{name} is a molar flow, and the fluid has no molar mass. Use kg/h.")
    return fluid.molar_mass


def _per_plain_unit(measure: Measure | None, fluid: Fluid | None, length: Real, name: str) -> Real:
    """How many of a measure's SI unit make 1 m³/s, or 1 m of head."""
    if measure is None:
        return 1.0
    if counts_mass(measure):
        return _known(fluid, measure, name).density / _kilograms_in(measure, fluid, name)
    size = _known(fluid, measure, name).density * GRAVITY if measure in _PRESSURES else 1.0
    if measure not in GRADIENTS:
        return size
    if length is None:
        raise InputError(f"{name} is {measure.name}, but no one length is known. Use the total.")
    require(length > 0, "{} is {}, and the length is zero.", name, measure.name)
    return size / length


class Amount(NamedTuple):
    """A flow or a head, as it was given."""

    value: Real
    measure: Measure
    doubts: tuple[str, ...] = ()

    def of(self, fluid: Fluid | None, length: Real = None) -> Real:
        """In m³/s, or in metres of the fluid. A gradient is taken over `length`."""
        if self.measure is FLOW or self.measure is LENGTH:
            return self.value
        name = "flow" if counts_mass(self.measure) else "head"
        return self.value / _per_plain_unit(self.measure, fluid, length, name)

    def mass(self, fluid: Fluid | None) -> Real:
        """A flow in kg/s."""
        if self.measure is FLOW:
            return self.of(fluid) * _kilograms_in(FLOW, fluid, "flow")
        return self.value * _kilograms_in(self.measure, fluid, "flow")


class _CubicFeet(Amount):
    """Compressors and burners are rated in "cfm" and "cfh" of free gas."""

    def of(self, fluid: Fluid | None, length: Real = None) -> Real:
        if fluid is not None and fluid.is_gas and fluid.pressure is not None:
            caution(
                fluid.pressure > 1.2 * ATMOSPHERE,
                "flow is taken as cubic feet at the line's own {} Pa. Write scfm or scfh for a "
                "standard volume, or acfm or acfh to confirm this.",
                fluid.pressure,
            )
        return self.value


class ActualFlow(Amount):
    """A volume flow whose unit says that it is at the line's own state."""


def actual_flow(text: str) -> Amount | None:
    if not re.search(r"(?i)\d ?(acf[mh]$|am\^?3)|\bactual\)?$", text):
        return None
    value, measure = read_quantity(text, FLOW)
    return ActualFlow(float(value), measure, doubts_of(value))


def _spelled_flow(text: str) -> Amount | None:
    is_loose = re.search(r"[\d ]cf[mh]$", text, re.IGNORECASE)
    return _CubicFeet(*read_quantity(text, FLOW)) if is_loose else actual_flow(text)


_LOST_UNIT = (
    3000.0,
    "a head of {} m is very large. If it is a pressure, as from TO_SI or PRESSURE_DROP, pass it "
    'with its unit: WITH_UNIT(cell,"Pa"). If it is right, write the m.',
)
FLOW_OR_MASS_FLOW = Kind(FLOWS, Amount, _spelled_flow)
HEAD_OR_PRESSURE = Kind((LENGTH, PRESSURE), Amount, suspect=_LOST_UNIT)
HEAD_OR_GRADIENT = Kind((LENGTH, PRESSURE, *GRADIENTS), Amount, suspect=_LOST_UNIT)

SI = Unit()


def unit_of(*measures: Measure) -> Kind:
    """The `unit` argument of a result of one of these measures."""

    def words(text: str) -> Unit:
        try:
            unit = SI if text.upper() == "SI" else read_unit(text, *measures)
        except InputError as error:
            raise InputError(str(error).removeprefix("unit ")) from None
        if unit.measure is ABSOLUTE_PRESSURE and not parse(text).datum:
            # Only an argument in inWC is gauge. A result in it is the height of the column.
            return unit._replace(offset=0.0, doubts=())
        if unit.measure is PRESSURE and parse(text).datum:
            doubt = (
                f"the result is a difference, and {quoted(text)} is a gauge pressure: FROM_SI "
                "would take an atmosphere off it. Use a plain unit, such as bar or psi."
            )
            return doubted(unit, (doubt,))
        return unit

    return Kind(words=words)


def express(value: Real, unit: Unit, fluid: Fluid | None, length: Real = None) -> Real:
    """A flow in m³/s or a head in metres, in any unit that an `Amount` could have."""
    if unit is SI:
        return value
    return unit.from_si(value * _per_plain_unit(unit.measure, fluid, length, "unit"))


def express_mass(value: Real, unit: Unit, fluid: Fluid | None) -> Real:
    """A flow in kg/s, in any unit of flow."""
    return unit.from_si(value / _kilograms_in(unit.measure or MASS_FLOW, fluid, "unit"))


_REPORT_UNITS = {
    "SI": {"length": "m", "bore": "mm", "velocity": "m/s", "flow": "m3/s"}
    | {"pressure": "Pa", "power": "W"},
    "US": {"length": "ft", "bore": "in", "velocity": "ft/s", "flow": "gpm"}
    | {"pressure": "psi", "power": "hp"},
}
_REPORTED = {LENGTH: "length", VELOCITY: "velocity", PRESSURE: "pressure", POWER: "power"}
# A smaller unit of length than this is meant for bores.
_SHORTEST_FOR_LENGTHS = 0.3


class UnitSystem(NamedTuple):
    """A report's unit for each of length, bore, velocity, flow, pressure, power."""

    name: str
    chosen: tuple[tuple[str, str], ...] = ()
    doubts: tuple[str, ...] = ()

    def symbol(self, what: str) -> str:
        return dict(self.chosen).get(what) or _REPORT_UNITS[self.name][what]

    def convert(self, value: Real, what: str, fluid: Fluid | None = None) -> Real:
        """From SI. A flow is a volume flow, and needs its fluid to be shown as a mass."""
        unit = read_unit(self.symbol(what), *_REPORTED, *FLOWS)
        return express(value, unit, fluid) if what == "flow" else unit.from_si(value)


def _report_units(text: str) -> UnitSystem:
    """SI or US, and any units to use in place of its own: "kPa, m3/h" or "US, inWC"."""
    found: dict[str, str] = {}
    doubts: tuple[str, ...] = ()
    for piece in filter(None, map(str.strip, re.split(r"[,;]| and ", text))):
        if piece.upper() in (*_REPORT_UNITS, "METRIC"):
            what, piece = "system", piece.upper().replace("METRIC", "SI")
        else:
            try:
                unit = read_unit(piece, PRESSURE, *FLOWS, *_REPORTED)
            except InputError as error:
                cure = 'A report takes "SI", "US", or units such as "kPa, m3/h".'
                raise InputError(f"{str(error).removeprefix('unit ')} {cure}") from None
            assert unit.measure
            doubts += unit.doubts
            is_bore = unit.measure is LENGTH and unit.factor < _SHORTEST_FOR_LENGTHS
            what = "bore" if is_bore else _REPORTED.get(unit.measure, "flow")
        if found.setdefault(what, piece) != piece:
            raise InputError(f"{quoted(text)} gives both {found[what]} and {piece}. Keep one.")
    return UnitSystem(found.pop("system", "SI"), tuple(found.items()), doubts)


SI_SYSTEM = UnitSystem("SI")
UNIT_SYSTEM = Kind(words=_report_units)
