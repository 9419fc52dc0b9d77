"""The nodes' elevations and fixed heads, and the state in which their pressures put the fluid."""

from typing import Any, NamedTuple

import numpy as np

from xlpipe.cells import VALUE
from xlpipe.hydraulics import ATMOSPHERE, GRAVITY
from xlpipe.hydraulics.network.model import Gas
from xlpipe.inputs.expansions import isotherm
from xlpipe.inputs.fluids import Fluid
from xlpipe.inputs.network.columns import ELEVATION, HEAD, PRESSURE, read_amounts
from xlpipe.inputs.tables.headings import Field
from xlpipe.inputs.tables.table import Table
from xlpipe.inputs.text import tidy
from xlpipe.inputs.unit_text import parse
from xlpipe.inputs.units import split_quantity
from xlpipe.problems import caution, require

# A bare pressure under this many pascals was probably meant in bar, psi or metres.
LEAST_BARE_PRESSURE, _LEAST_BARE_GAS_PRESSURE = 1000.0, 20.0
_AIR_DENSITY = 1.204575  # dry, at 20 °C and 1 atm
# Fixed pressures within this many pascals of zero say nothing of a gas's own pressure.
_NEAR_ZERO = 0.05 * ATMOSPHERE
_THINNEST_AIR = 0.6 * ATMOSPHERE
_DENSEST_AT_1_ATM = 6.5  # sulphur hexafluoride


class Levels(NamedTuple):
    elevation: np.ndarray
    fixed_head: np.ndarray  # NaN where the head is free
    lacks_elevation: np.ndarray  # junctions whose elevation was taken as 0
    fluid: Fluid  # by whose density flows are volumes and pressures are heads
    gas: Gas | None = None
    kappa: float = 1.4  # a gas's, at its highest pressure

    def thinner_air(self, node: Any) -> Any:
        """The head by which the air outside a gas network's node is below 1 atm."""
        assert self.gas
        return (ATMOSPHERE - self.gas.atmosphere[node]) / (self.fluid.density * GRAVITY)


def is_absolute(table: Table, field: Field, cell: Any) -> bool:
    """Whether a pressure that has been read without fault has a unit such as psia."""
    own = split_quantity(tidy(cell))[1] if isinstance(cell, str) else ""
    return parse(own or table.units[field]).datum == "absolute"


def read_pressures(nodes: Table, field: Field, fluid: Fluid, default: float) -> np.ndarray:
    """A column of gauge pressures, as heads."""
    if field in nodes and not nodes.units[field]:
        least = _LEAST_BARE_GAS_PRESSURE if fluid.is_gas else LEAST_BARE_PRESSURE
        small = [type(cell) in (float, int) and 0 < cell < least for cell in nodes.cells(field)]
        if any(small):
            sentence = f"its {field.name} is read as pascals. Put its unit in the heading."
            nodes.doubt(sentence, np.flatnonzero(small))
    return read_amounts(nodes, field, fluid, default)


def read_levels(nodes: Table, fluid: Fluid) -> Levels:
    head, elevation = nodes.read(HEAD, np.nan), nodes.read(ELEVATION, np.nan)
    pressure_head, no_head = read_pressures(nodes, PRESSURE, fluid, np.nan), np.isnan(head)
    require(
        no_head | np.isnan(pressure_head),
        "{}both Head and Pressure are given. Keep one.",
        nodes.prefix,
        code=VALUE,
    )
    lacks_elevation = np.isnan(elevation) & no_head & (ELEVATION in nodes)
    # A liquid's fixed head with no elevation is a free surface.
    elevation = np.where(
        np.isnan(elevation), np.where(no_head | fluid.is_gas, 0.0, head), elevation
    )
    head = np.where(no_head, elevation + pressure_head, head)
    levels = Levels(elevation, head, lacks_elevation, fluid)
    return _as_gas(nodes, levels) if fluid.is_gas else levels


def _as_gas(nodes: Table, levels: Levels) -> Levels:
    fluid, elevation, head = levels.fluid, levels.elevation, levels.fixed_head
    fixed, weight = np.flatnonzero(~np.isnan(head)), fluid.density * GRAVITY
    outside = ATMOSPHERE
    if (abs(head - elevation)[fixed] * weight < _NEAR_ZERO).all():
        if fluid.substance is None and fluid.density > _DENSEST_AT_1_ATM:
            return levels
        if fluid.pressure_stated and abs(fluid.pressure - ATMOSPHERE) > _NEAR_ZERO:
            outside = fluid.pressure
            caution(
                not _THINNEST_AIR < outside < ATMOSPHERE,
                "no node is fixed at the fluid's {} Pa absolute, so pressures are counted from it. "
                "For gauge pressures, give the supply's own.",
                outside,
            )
    ground = elevation[fixed].min() if len(fixed) else elevation.min()
    fall = _AIR_DENSITY * GRAVITY / max(outside, ATMOSPHERE)
    atmosphere = outside * np.exp(-fall * (elevation - ground))
    for row, cell in zip(fixed.tolist(), nodes.cells(PRESSURE, fixed), strict=True):
        if nodes.given(PRESSURE, np.array([row]))[0] and is_absolute(nodes, PRESSURE, cell):
            head[row] += (ATMOSPHERE - atmosphere[row]) / weight
    pressures = atmosphere + (head - elevation) * weight
    require(
        ~(pressures <= 0),
        "{}its pressure is {} Pa absolute, below a vacuum.",
        nodes.prefix,
        pressures,
    )
    top = float(pressures[fixed].max() if len(fixed) else outside)
    name = "the highest fixed pressure"
    # A stated pressure is what volumes are at. It is doubtful only if it is far from both.
    stated = fluid.pressure if fluid.pressure_stated else np.nan
    is_usual = any(abs(stated / usual - 1) < 0.1 for usual in (top, ATMOSPHERE))
    supplied = fluid.at(top) if is_usual else fluid.at_pressure(top, name)
    if not supplied.is_gas:  # such as propane at 10 barg
        return read_levels(nodes, supplied)
    gas = gas_at(supplied, top, fluid.density, elevation, atmosphere)
    return levels._replace(gas=gas, kappa=supplied.kappa or levels.kappa)


def gas_at(gas: Fluid, pressure: float, *rest: Any) -> Gas:
    """`gas` is the fluid at `pressure`. The rest are the last fields of a `Gas`."""
    return Gas(pressure, gas.density, gas.viscosity * gas.density, isotherm(gas), *rest)
