"""A network's solution as one table: the links, the nodes, then the residuals."""

from collections.abc import Callable
from typing import Any

import numpy as np

from xlpipe.calling.results import Report
from xlpipe.cells import CellError
from xlpipe.functions.networks import checks
from xlpipe.functions.networks.solving import Solved
from xlpipe.hydraulics import GRAVITY
from xlpipe.hydraulics.network import model
from xlpipe.hydraulics.network.model import ACTIVE, CLOSED
from xlpipe.hydraulics.pipe import reynolds_number
from xlpipe.hydraulics.pumps import fluid_power
from xlpipe.inputs.amounts import UnitSystem
from xlpipe.inputs.fluids import Fluid
from xlpipe.inputs.network.columns import PUMP, TYPE_NAMES
from xlpipe.inputs.tables.table import Table
from xlpipe.inputs.units import FLOWS, read_unit
from xlpipe.problems import InputError, doubts, sentences_of, warnings_by_row

_STATUSES = np.array(["closed", "open", "active"], object)
_TYPES = np.array([TYPE_NAMES[kind][0] for kind in sorted(TYPE_NAMES)], object)


class _Section:
    """Columns that line up with a table's rows."""

    def __init__(self, table: Table, unit: UnitSystem, fluid: Fluid) -> None:
        self._layout, self._unit, self._fluid = table.layout, unit, fluid
        self._columns: list[list[Any]] = []

    def add(
        self,
        label: str,
        values: Any,
        what: str = "",
        shown: Any = True,
        errors: dict[int, InputError] | None = None,
    ) -> None:
        """A number that is NaN, or not `shown`, is left empty unless its row has an error."""
        if what:
            label = f"{label} ({self._unit.symbol(what)})"
            values = self._unit.convert(values, what, self._fluid)
        if isinstance(values, np.ndarray) and values.dtype == float:
            values = np.where(shown & ~np.isnan(values), values.astype(object), "")
        cells = np.full(self._layout.size, "", object)
        cells[self._layout.places] = values
        for row, error in (errors or {}).items():
            cells[self._layout.places[row]] = CellError(error.code, str(error))
        self._columns.append([label, *cells])

    def rows(self) -> Report:
        return list(map(list, zip(*self._columns, strict=True)))


def report(solved: Solved, unit: UnitSystem) -> Report:
    solution, fluid = solved.solution, solved.tables.fluid
    checks.caution_whole(solved)
    checks.caution_volumes(solved, read_unit(unit.symbol("flow"), *FLOWS))
    links, nodes = _link_rows(solved, unit), _node_rows(solved, unit)
    return [
        *(*links, [""], *nodes, [""]),
        ["Flow residual", unit.convert(solution.flow_residual, "flow", fluid), unit.symbol("flow")],
        ["Head residual", unit.convert(solution.head_residual, "length"), unit.symbol("length")],
        ["Iterations", solution.iterations],
        ["Warnings", " ".join(sentences_of(doubts.get()))],
    ]


def _warnings(check: Callable[[Solved], None], count: int, solved: Solved) -> np.ndarray:
    earlier = len(doubts.get())
    check(solved)
    return warnings_by_row(doubts.get()[earlier:], count)


def _link_rows(solved: Solved, unit: UnitSystem) -> Report:
    tables, solution, pipes = solved.tables, solved.solution, solved.pipes
    network, flows, is_pump = tables.network, solution.flows, tables.given_kind == PUMP
    has_wall, density = tables.pipe_reader.has_wall, tables.fluid.known_density or np.nan
    warnings = _warnings(checks.caution_links, len(flows), solved)
    warnings[has_wall] += " " + _warnings(checks.caution_walls, has_wall.sum(), solved)
    drop, pumped = network.drop(solution.heads), flows
    if network.gas is not None:
        ends = solved.densities[[network.start, network.end]]
        pumped = np.where(flows, flows / ends.mean(axis=0), 0.0)
        drop = _gas_losses(solved)
    # A pump that is not running adds nothing, whatever the heads at its ends.
    gain = np.where(solution.status == CLOSED, 0.0, -drop)
    is_breaking = (network.kind == model.PBV) & (drop <= network.setting + 1e-6)
    statuses = _STATUSES[np.where(is_breaking, ACTIVE, solution.status)]
    statuses[np.isnan(flows)] = "failed"
    has_bore = tables.pipe_reader.has_bore | (network.shut & ~is_pump)

    section = _Section(tables.links, unit, tables.fluid)
    section.add("Link", [name or row + 1.0 for row, name in enumerate(tables.link_names)])
    section.add("Type", _TYPES[tables.given_kind])
    section.add("Status", statuses)
    section.add("Flow", flows, "flow", errors=solved.link_errors)
    section.add("Velocity", solved.velocities, "velocity", has_bore)
    section.add(
        "Reynolds number", reynolds_number(flows, pipes.section, pipes.viscosity), shown=has_bore
    )
    section.add("Head loss", drop, "length", ~is_pump)
    section.add("Pump head", gain, "length", is_pump)
    section.add("Pump power", fluid_power(pumped, gain, density), "power", is_pump)
    section.add("Warnings", list(map(str.strip, warnings)))
    if network.gas is not None:
        section.add("Pressure loss", drop * density * GRAVITY, "pressure")
    return section.rows()


def _gas_losses(solved: Solved) -> np.ndarray:
    """The fall of absolute pressure along each link, less the weight of its gas, as a head."""
    tables, network = solved.tables, solved.tables.network
    absolute = (solved.pressures + solved.atmosphere) / (tables.fluid.density * GRAVITY)
    weight = solved.densities[[network.start, network.end]].mean(axis=0)
    return network.drop(absolute) + weight * network.drop(tables.elevation)


def _node_rows(solved: Solved, unit: UnitSystem) -> Report:
    tables, heads, errors = solved.tables, solved.solution.heads, solved.node_errors
    weight = (tables.fluid.known_density or np.nan) * GRAVITY
    section = _Section(tables.nodes, unit, tables.fluid)
    section.add("Node", np.array(tables.node_names, object))
    section.add("Type", np.where(tables.network.is_fixed, "fixed head", "junction").tolist())
    section.add("Status", np.where(np.isnan(heads), "cut off", "").tolist())
    section.add("Demand", solved.outflows, "flow", errors=solved.outflow_errors)
    section.add("Elevation", tables.elevation, "length")
    section.add("Head", heads, "length", errors=errors)
    section.add("Pressure", solved.pressure_heads * weight, "pressure", errors=errors)
    section.add("", "")
    section.add("", "")
    section.add("Warnings", _warnings(checks.caution_nodes, len(heads), solved))
    return section.rows()
