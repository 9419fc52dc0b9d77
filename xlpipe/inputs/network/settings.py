"""The Setting of a pump, a valve or equipment."""

import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from xlpipe.cells import NUM
from xlpipe.hydraulics import GRAVITY
from xlpipe.hydraulics.fittings import Fittings
from xlpipe.hydraulics.network import model
from xlpipe.hydraulics.network.model import LossCurve
from xlpipe.inputs import units
from xlpipe.inputs.amounts import FLOW_OR_MASS_FLOW, Amount
from xlpipe.inputs.fittings import FITTINGS
from xlpipe.inputs.fluids import Fluid
from xlpipe.inputs.kinds import Kind, PassedError, bounded, named
from xlpipe.inputs.network.columns import PRESSURE, PUMP, SETTING
from xlpipe.inputs.network.curves import Curves
from xlpipe.inputs.network.levels import LEAST_BARE_PRESSURE, Levels, is_absolute
from xlpipe.inputs.network.names import Directory, read_name
from xlpipe.inputs.tables.table import Table
from xlpipe.inputs.text import split_number, tidy
from xlpipe.problems import InputError, caution, doubts_of, quoted

_HOLD = re.compile(r"holds?\s+(.+?)\s+at\s+(.+)", re.IGNORECASE | re.DOTALL)
_RATED = re.compile(r"(.+?)(?: at |@)(.+)", re.IGNORECASE)
_HEADS = units.LENGTH, units.PRESSURE
_DUTY = Kind((*_HEADS, *units.FLOWS, units.POWER), Amount)
_DROP = Kind((units.PRESSURE, units.LENGTH), Amount)
_OPENING = bounded(
    units.NUMBER, lambda share: (share >= 0) & (share <= 1), 'must be from 0 to 1, or as "35 %".'
)
_PUMP_CURE = (
    'Give the name of a curve, a head "30 m", a flow "20 L/s", a power "5 kW", or '
    '"hold 2 bar at" a node.'
)
_EQUIPMENT_CURE = 'Give a loss at a flow, "35 kPa at 10 L/s", or the name of a curve.'


class _Setting(NamedTuple):
    kind: int
    value: float
    held: int = -1
    curve: int = -1


class Settings(NamedTuple):
    """The first five are as `Network` holds them. A PCV's setting is its share of the open Kv."""

    kind: np.ndarray
    setting: np.ndarray
    held: np.ndarray
    curves: Any
    loss_curves: Any
    throttles: dict[int, Fittings]  # by the row of each TCV


@dataclass
class SettingReader:
    links: Table
    nodes: Directory
    levels: Levels
    curves: Curves
    fluid: Fluid

    def __post_init__(self) -> None:
        self._cells = self.links.cells(SETTING)
        self._throttles: dict[int, Fittings] = {}
        self.met_volume = False

    def read(
        self, kind: np.ndarray, ends: tuple[np.ndarray, np.ndarray], speed: np.ndarray
    ) -> Settings:
        count, rows = len(kind), np.flatnonzero(kind >= model.PRV)
        kind, setting = kind.copy(), np.zeros(count)
        held, curve = np.full((2, count), -1)
        if len(rows):
            facts = (each[rows].tolist() for each in (kind, *ends, speed))
            found = map(self._one, rows.tolist(), *facts)
            kind[rows], setting[rows], held[rows], curve[rows] = zip(*found, strict=True)
        pumps = self.curves.of_pumps(curve[kind == model.CURVE_PUMP].tolist())
        curved = np.flatnonzero((kind == model.EQUIPMENT) & (curve >= 0))
        losses = []
        for row, (flows, heads) in zip(
            curved.tolist(), self.curves.of_losses(curve[curved].tolist()), strict=True
        ):
            if len(flows) == 1:
                setting[row] = heads[0] / flows[0] ** 2
            else:
                losses.append((row, LossCurve(flows, heads)))
        return Settings(kind, setting, held, pumps, tuple(losses), self._throttles)

    def _one(self, row: int, kind: int, start: int, end: int, speed: float) -> _Setting:
        cell = self._cells[row]
        name = read_name(self.links, SETTING, row, cell)
        try:
            if kind == PUMP:
                return self._pump(row, cell, name, speed)
            if kind in (model.PRV, model.PSV):
                return self._holding(row, kind, cell, end if kind == model.PRV else start)
            if kind == model.EQUIPMENT:
                return self._equipment(row, name)
            if kind == model.TCV:
                self._throttles[row] = self._noted(row, FITTINGS.read(cell))
                return _Setting(kind, 0.0)
            if kind == model.PCV:
                return _Setting(kind, self._amount(row, cell, _OPENING))
            if kind == model.PBV:
                return _Setting(kind, self._positive(self._pressure(row, cell, _DROP), zero=True))
            return _Setting(
                kind, self._positive(self._amount(row, cell, FLOW_OR_MASS_FLOW), zero=True)
            )
        except PassedError:
            raise
        except InputError as error:
            raise named(error, f"{self.links.prefix(row)}setting") from None

    def _amount(self, row: int, cell: Any, kind: Kind) -> Any:
        """A bare number is in the column's unit, which then has to suit this kind of link."""
        text = self.links.units.get(SETTING)
        unit = units.read_unit(text, *kind.measures) if text and _is_bare(cell) else None
        return self._noted(row, kind.read(cell, unit=unit))

    def _noted(self, row: int, value: Any) -> Any:
        """The value, once the table has its doubts."""
        for sentence in doubts_of(value):
            self.links.doubt(sentence, np.array([row]))
        return value

    def _positive(self, amount: Amount, zero: bool = False) -> float:
        if amount.value < 0 or not (amount.value or zero):
            rule = "must not be negative" if zero else "must be above zero"
            raise InputError(f"{amount.value:.6g} {amount.measure.si} {rule}.", NUM)
        if amount.measure is units.POWER:
            return amount.value / (self.fluid.density * GRAVITY)
        self.met_volume |= amount.measure is units.FLOW
        return amount.of(self.fluid)

    def _pressure(self, row: int, cell: Any, kind: Kind) -> Amount:
        amount = self._amount(row, cell, kind)
        is_small = 0 < amount.value < LEAST_BARE_PRESSURE
        if is_small and _is_bare(cell) and not self.links.units.get(SETTING):
            caution(
                True,
                '{}setting {} is read as pascals. If it is not, give its unit, as in "2 bar".',
                *(self.links.prefix(row), amount.value),
            )
        return amount

    def _holding(self, row: int, kind: int, cell: Any, node: int) -> _Setting:
        head = self.levels.elevation[node] + self._pressure(row, cell, PRESSURE.kind).of(self.fluid)
        if self.levels.gas is not None and is_absolute(self.links, SETTING, cell):
            head += self.levels.thinner_air(node)
        return _Setting(kind, head, node)

    def _equipment(self, row: int, name: str) -> _Setting:
        if (place := self.curves.directory.find(name)) >= 0:
            return _Setting(model.EQUIPMENT, 0.0, curve=place)
        if not name:
            raise InputError(f"is empty. {_EQUIPMENT_CURE}")
        if rated := _RATED.fullmatch(tidy(name)):
            halves = [half.strip() for half in rated.groups()]
            amounts = (self._noted(row, _DUTY.read(half)) for half in halves)
            loss, flow = sorted(amounts, key=lambda it: it.measure not in _HEADS)
            is_flow = flow.measure not in (*_HEADS, units.POWER)
            if loss.measure in _HEADS and is_flow and not any(map(_is_bare, halves)):
                return _Setting(model.EQUIPMENT, self._positive(loss) / self._positive(flow) ** 2)
        raise InputError(f"{quoted(name)} names no curve {self._where}. {_EQUIPMENT_CURE}")

    @property
    def _where(self) -> str:
        return "in curves" if self.curves.directory.names else "(no curves were given)"

    def _pump(self, row: int, cell: Any, name: str, speed: float) -> _Setting:
        if (place := self.curves.directory.find(name)) >= 0:
            return _Setting(model.CURVE_PUMP, speed, curve=place)
        if hold := _HOLD.fullmatch(name):
            if speed != 1:
                raise InputError("holds a pressure, which decides its speed. Leave Speed empty.")
            node = self.nodes.find(hold[2])
            if node < 0:
                raise InputError(self.nodes.unknown(hold[2]))
            return self._holding(row, model.HOLD_PUMP, hold[1], node)
        if not name:
            raise InputError(f"is empty. {_PUMP_CURE}")
        if split_number(tidy(name))[0] is None or (
            _is_bare(cell) and not self.links.units[SETTING]
        ):
            raise InputError(
                f"{quoted(name)} has no unit and names no curve {self._where}. {_PUMP_CURE}"
            )
        # By the affinity laws, flow goes with speed, head with its square, power with its cube.
        amount = self._amount(row, cell, _DUTY)
        if amount.measure is units.POWER:
            return _Setting(model.POWER_PUMP, self._positive(amount) * speed**3)
        if amount.measure in _HEADS:
            return _Setting(model.HEAD_PUMP, self._positive(amount, zero=True) * speed**2)
        return _Setting(model.FLOW_PUMP, self._positive(amount, zero=True) * speed)


def _is_bare(cell: Any) -> bool:
    return not (isinstance(cell, str) and units.split_quantity(tidy(cell))[1])
