"""Outflows that follow the pressure: emitters, demands with a required pressure, and leaks."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from xlpipe.cells import NUM, VALUE
from xlpipe.hydraulics import GRAVITY
from xlpipe.hydraulics.network import model
from xlpipe.hydraulics.network.model import NO_OUTLETS, Network, Outlets
from xlpipe.inputs.amounts import Amount
from xlpipe.inputs.fluids import Fluid
from xlpipe.inputs.kinds import named, not_negative
from xlpipe.inputs.network import columns as column
from xlpipe.inputs.network.levels import read_pressures
from xlpipe.inputs.tables.pipes import K_FIELD
from xlpipe.inputs.tables.table import Table, gather
from xlpipe.inputs.text import split_number, tidy
from xlpipe.inputs.units import FLOWS, LENGTH, NUMBER, PRESSURE, read_unit
from xlpipe.problems import InputError, quoted, require

_LEAK_DISCHARGE = 0.6 * math.sqrt(2 * GRAVITY)
_ROOT = re.compile(r"(?:√|sqrt|root) ?\(?([^()]+)\)?", re.IGNORECASE)
_EMITTER_UNIT = re.compile(
    r"(?P<flow>.+)(?:/| per |[ ·*])(?P<pressure>[a-z][a-z .]*?(?:2o)?) ?(?:\^|\*\*)? ?"
    r"(?P<power>\d*[.,]\d+|\d/\d|(?<=[*^])\d)",
    re.IGNORECASE,
)
_NAMES_A_PRESSURE = re.compile(r"[/√(].*(psi|bar|kpa)", re.IGNORECASE)
_EMITTER_CURE = (
    'Write it like "5.6 gpm/psi^0.5" or "80 L/min/bar^0.5", or put the unit in the heading.'
)
_COEFFICIENT = not_negative(NUMBER)


def with_outlets(
    network: Network, nodes: Table, links: Table, elevation: np.ndarray, fluid: Fluid
) -> Network:
    """A demand that follows the pressure moves from the network's demands to its outlets."""
    if K_FIELD in links and _NAMES_A_PRESSURE.search(heading := links.heading(K_FIELD)):
        raise InputError(
            f"{links.name}: {quoted(heading)} is a sprinkler's K-factor, and a link's K is a loss "
            "coefficient. Move the column to the nodes table."
        )
    dependent = _dependent_demands(network, nodes, elevation, fluid)
    parts = dependent, _emitters(nodes, elevation, fluid), *_leaks(network, links, elevation)
    if not any(len(part.node) for part in parts):
        return network
    demand = network.demand.copy()
    demand[dependent.node] = 0.0
    return network._replace(
        demand=demand, outlets=Outlets(*map(np.concatenate, zip(*parts, strict=True)))
    )


def _outlets(rows: np.ndarray, kind: Any, *figures: Any) -> Outlets:
    kind, *figures = np.broadcast_arrays(rows, kind, *figures)[1:]  # type: ignore[assignment]
    return Outlets(rows, kind.astype(np.int8), *figures)


def _dependent_demands(
    network: Network, nodes: Table, elevation: np.ndarray, fluid: Fluid
) -> Outlets:
    if column.REQUIRED_PRESSURE not in nodes:
        return NO_OUTLETS
    required = read_pressures(nodes, column.REQUIRED_PRESSURE, fluid, np.nan)
    least = read_pressures(nodes, column.MINIMUM_PRESSURE, fluid, 0.0)
    applies = ~np.isnan(required) & (network.demand > 0) & ~network.is_fixed
    require(
        ~applies | (required > least),
        "{}its Required pressure, {} m of head, must be above its Minimum pressure, {} m.",
        *(nodes.prefix, required, least),
    )
    rows = np.flatnonzero(applies)
    return _outlets(
        *(rows, model.CAPPED_OUTLET, (elevation + least)[rows], network.demand[rows]),
        *((required - least)[rows], nodes.read(column.PRESSURE_EXPONENT, 0.5, rows)),
    )


def _emitters(nodes: Table, elevation: np.ndarray, fluid: Fluid) -> Outlets:
    if column.EMITTER not in nodes:
        return NO_OUTLETS
    rows = np.flatnonzero(nodes.nonzero(column.EMITTER))
    sizes: dict[str, tuple[float, float, float]] = {}
    found = np.empty((len(rows), 4))
    for place, cell in enumerate(nodes.cells(column.EMITTER, rows)):
        try:
            coefficient, unit = _split_emitter(cell, nodes.units[column.EMITTER])
            if unit not in sizes:
                flow, head, power = _emitter_unit(unit)
                for sentence in flow.doubts:
                    nodes.doubt(sentence, rows[[place]])
                sizes[unit] = flow.of(fluid), head.of(fluid), power
        except InputError as error:
            raise named(error, f"{nodes.prefix(rows[place])}emitter") from None
        found[place] = coefficient, *sizes[unit]
    rows, (coefficient, flows, heads, powers) = rows[found[:, 0] > 0], found[found[:, 0] > 0].T
    cells = nodes.cells(column.BACKFLOW, rows)
    answers = [("no", "yes")[cell] if type(cell) is bool else cell for cell in cells]
    backflow = gather(nodes.batches(column.BACKFLOW, 0.0, rows, answers), len(rows))
    kind = np.where(backflow, model.TWO_WAY_OUTLET, model.OUTLET)
    return _outlets(rows, kind, elevation[rows], coefficient * flows, heads, powers)


def _split_emitter(cell: Any, column_unit: str) -> tuple[float, str]:
    unit = ""
    if isinstance(cell, str):
        number, unit = split_number(re.sub(r"^[Kk][ =-]*", "", tidy(cell)))
        if number is None:
            raise InputError(f"{quoted(cell)} does not start with a number. {_EMITTER_CURE}")
        cell = number
    coefficient = _COEFFICIENT.read(cell)
    if not (unit or column_unit):
        raise InputError(f"{coefficient:.6g} has no unit. {_EMITTER_CURE}", VALUE)
    return coefficient, unit or column_unit


@lru_cache(maxsize=64)
def _emitter_unit(text: str) -> tuple[Amount, Amount, float]:
    """The unit of flow, the unit of pressure, and the exponent."""
    spelled = re.sub(r"[()]", "", _ROOT.sub(r"\1^0.5", tidy(text))).replace("·^", ".")
    if not (parts := _EMITTER_UNIT.fullmatch(spelled)):
        raise InputError(
            f"unit {quoted(text)} is no flow over a power of pressure. {_EMITTER_CURE}"
        )
    flow, head = read_unit(parts["flow"], *FLOWS), read_unit(parts["pressure"], LENGTH, PRESSURE)
    power = split_number(parts["power"])[0] or 0.0
    if not 0.1 <= power <= 3:
        raise InputError(f"unit {quoted(text)} needs an exponent from 0.1 to 3.", NUM)
    assert flow.measure and head.measure
    return Amount(flow.factor, flow.measure, flow.doubts), Amount(head.factor, head.measure), power


def _leaks(network: Network, links: Table, elevation: np.ndarray) -> Iterator[Outlets]:
    """A link's leak is shared between those of its ends whose head is free, as in EPANET."""
    for field, power in ((column.LEAK_AREA, 0.5), (column.LEAK_EXPANSION, 1.5)):
        if field in links:
            ends = np.array([network.start, network.end])
            is_free = ~network.is_fixed[ends]
            shares = links.read(field, 0.0) * is_free / np.maximum(is_free.sum(axis=0), 1)
            sizes = np.bincount(ends.ravel(), shares.ravel(), len(elevation))
            rows = np.flatnonzero(sizes)
            flows = _LEAK_DISCHARGE * sizes[rows]
            yield _outlets(rows, model.OUTLET, elevation[rows], flows, 1.0, power)
