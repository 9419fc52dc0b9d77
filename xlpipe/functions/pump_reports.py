"""What a pump takes and needs at its operating point."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from xlpipe.calling.registry import topic
from xlpipe.calling.results import Report
from xlpipe.catalog import records
from xlpipe.functions import glossary as arg
from xlpipe.functions.operating_points import (
    SI_POINT,
    Correction,
    Curve,
    InSeries,
    Parallel,
    RatedSpeed,
    RunningSpeed,
    operate,
    pump_set,
)
from xlpipe.functions.reports import notes_on
from xlpipe.hydraulics.friction import COLEBROOK
from xlpipe.hydraulics.numeric import Real
from xlpipe.hydraulics.pumps import PumpSet, fluid_power
from xlpipe.inputs import units
from xlpipe.inputs.amounts import SI, express, unit_of
from xlpipe.inputs.fluids import Fluid
from xlpipe.inputs.kinds import positive
from xlpipe.inputs.pumps import (
    FULL_SPEED,
    POINT_UNITS,
    PointUnits,
)
from xlpipe.inputs.tables.curves import (
    NOTICEABLE_B_FOR_POWER,
    Rating,
    read_efficiency,
    read_npsh_required,
)
from xlpipe.inputs.units import Unit, read_unit
from xlpipe.problems import caution, doubts, require, sentences_of

worksheet = topic("Pumps")

_POWERS = (
    *("Shaft power", "Next standard motor", "Shaft power per pump"),
    *("Greatest power per pump", "Motor for the whole curve"),
)
_REPORT = (
    *("Flow", "Head", "Efficiency", "Shaft power", "NPSH required"),
    *("Share of best-efficiency flow", "Next standard motor", "Flow per pump", *_POWERS[2:]),
    "Warnings",
)


def _read_off(rating: Rating, name: str, given_flow: float) -> float:
    first, last = rating.flows[[0, -1]]
    caution(
        (given_flow < first * (1 - 1e-3)) | (given_flow > last * (1 + 1e-3)),
        "{} is given for flows from {} to {} m3/s, and the pump runs at {} on that curve. The "
        "nearest value is used.",
        *(name, first, last, given_flow),
    )
    return rating.at(given_flow)


def _shaft_power(pumps: PumpSet, efficiency: Rating, fluid: Fluid, flow: Real) -> Real:
    """Of one pump, at the set's flow."""
    share = efficiency.at(flow / pumps.flow_scale) * pumps.kept_efficiency
    power = fluid_power(flow, pumps.head(flow), fluid.density)
    return power / (share * pumps.parallel * pumps.series)


def _motor_sizes(unit: Unit) -> tuple[np.ndarray, str]:
    """NEMA's in hp if that is `unit`, and else IEC's in kW."""
    series = "NEMA" if unit.is_same(read_unit("hp")) else "IEC"
    row = next(row for row in records("motors") if row["name"] == series)
    return np.array(row["sizes"].split(), float), row["unit"]


def _next_motor(power: Real, unit: Unit) -> tuple[Real, str]:
    """It is NaN above the largest."""
    sizes, own = _motor_sizes(unit)
    place = np.searchsorted(sizes, read_unit(own).from_si(power) * (1 - 1e-12))
    return np.append(sizes, np.nan)[place], own


def _motor(power: float, unit: Unit) -> Sequence[Any]:
    size, own = _next_motor(power, unit)
    return (size, own) if size > 0 else ("", "is above the standard sizes")


@worksheet
def standard_motor(
    power: Annotated[Real, positive(units.POWER), 'Shaft power with any margin, in W or "9 kW".'],
    unit: Annotated[
        Unit,
        unit_of(units.POWER),
        "Unit of the result. \"hp\" gives NEMA's sizes, any other IEC's.",
    ] = SI,
) -> Real:
    """The smallest standard motor rated at a power or more.

    Example: =STANDARD_MOTOR("9.4 kW","kW")
    """
    size, own = _next_motor(power, unit)
    require(
        size > 0,
        "power {} W is above the standard sizes, which end at {} {}.",
        *(power, _motor_sizes(unit)[0][-1], own),
    )
    return size * (read_unit(own).factor / unit.factor)


def _share_of_best(efficiency: Rating, given_flow: float) -> list[Any]:
    if efficiency.peaks_at_an_end():
        return ["", "needs an Efficiency on both sides of its peak"]
    return [given_flow / efficiency.peak_flow()]


@worksheet
def pump_report(
    curve: Curve,
    pipes: arg.Pipes,
    fluid: arg.AnyFluid,
    rise: arg.Rise = 0.0,
    speed: RunningSpeed = FULL_SPEED,
    count: Parallel = 1.0,
    unit: Annotated[
        PointUnits,
        POINT_UNITS,
        'Units of flow, head and power: "m3/h, kW", "US". Default SI. Motors are NEMA\'s with hp, '
        "and else IEC's.",
    ] = SI_POINT,
    method: arg.Method = COLEBROOK,
    rated_speed: RatedSpeed = None,
    series: InSeries = 1.0,
    correction: Correction = None,
) -> Report:
    """Rows of label, value and unit at the operating point: flow, head, efficiency, shaft power,
    NPSH required, share of best-efficiency flow, the next standard motor, and warnings.

    There are always 12 rows. Flow, head and shaft power are of all the pumps, and a motor is of
    one, with no margin. A value that the inputs cannot give is left empty, with the reason in
    place of its unit.

    Example: =PUMP_REPORT({"Flow (L/s)","Head (m)","Efficiency (%)","NPSHr (m)";0,40,0,2;
        20,35,68,2.5;30,29,74,3.4;40,20,66,5},{"L (m)","D (mm)","Material";300,150,"steel"},
        "water 20 C","24 m",1,1,"L/s, kW")
    """
    pumps = pump_set(
        curve, fluid, speed, rated_speed, count, series, correction, NOTICEABLE_B_FOR_POWER
    )
    flow, head = (float(part[0]) for part in operate(pumps, pipes, fluid, rise, method))
    given_flow = flow / pumps.flow_scale
    efficiency, npsh = read_efficiency(curve, fluid), read_npsh_required(curve, fluid)
    rows: dict[str, Sequence[Any]] = dict.fromkeys(_REPORT, ("", "needs an Efficiency column"))

    def shown(value: Real, role: str) -> list[Any]:
        return [express(value, unit.unit(role), fluid), getattr(unit, role)]

    rows["Flow"], rows["Flow per pump"] = shown(flow, "flow"), shown(flow / count, "flow")
    rows["Head"] = shown(head, "head")
    rows["NPSH required"] = ["", "needs an NPSHr column"]
    if npsh:
        rows["NPSH required"] = shown(_read_off(npsh, "NPSHr", given_flow) * pumps.speed**2, "head")
        caution(pumps.kept_efficiency < 0.97, "NPSH required is the water curve's: viscosity adds.")
    if efficiency:
        share = _read_off(efficiency, "Efficiency", given_flow) * pumps.kept_efficiency
        require(share > 0, "the curve's Efficiency is zero at the flow found, {} m3/s.", flow)
        rows["Efficiency"] = [share]
        rows["Share of best-efficiency flow"] = _share_of_best(efficiency, given_flow)
        rows |= dict.fromkeys(_POWERS, ("", "needs a density"))
    if efficiency and fluid.known_density is not None:
        power = _shaft_power(pumps, efficiency, fluid, flow)
        points = efficiency.flows[efficiency.values > 0] * pumps.flow_scale
        most = max(power, *(_shaft_power(pumps, efficiency, fluid, each) for each in points))
        values = (
            shown(power * count * series, "power"),
            _motor(power, unit.unit("power")),
            shown(power, "power"),
            shown(most, "power"),
            _motor(most, unit.unit("power")),
        )
        rows |= zip(_POWERS, values, strict=True)
    sentences = sentences_of(doubts.get())
    rows["Warnings"] = [" ".join([*sentences, *notes_on(fluid)])]
    return [[label, *cells] for label, cells in rows.items()]
