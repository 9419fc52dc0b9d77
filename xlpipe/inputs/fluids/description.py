"""What fluid text means, once its words and its figures are put together."""

import re
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from xlpipe.catalog.fluids.gases import AIR_MOLAR_MASS, IdealGas, Mixture, of_gravity
from xlpipe.catalog.fluids.oils import Oil, viscosity_at
from xlpipe.catalog.fluids.substance import ROOM_TEMPERATURE, Substance
from xlpipe.hydraulics.properties import oil_density
from xlpipe.inputs.fluids.figures import (
    API,
    COMPRESSIBILITY,
    GRAVITY,
    KAPPA,
    MOLAR_MASS,
    VAPOR_PRESSURE,
    VISCOSITIES,
    Figure,
    marked,
    read_figures,
)
from xlpipe.inputs.fluids.names import Name, split_name
from xlpipe.inputs.fluids.pressures import says_absolute
from xlpipe.inputs.units import (
    ABSOLUTE_PRESSURE,
    DENSITY,
    DYNAMIC_VISCOSITY,
    KINEMATIC_VISCOSITY,
    TEMPERATURE,
    Measure,
    read_unit,
)
from xlpipe.problems import InputError, doubts_of, quoted, require

_WATER_DENSITY = 1000.0  # what a liquid's specific gravity is relative to
# No common liquid is as thin as the first, in Pa s. Hot gases and dense ones reach the second.
_SURELY_GAS, THICKEST_GAS = 3e-5, 5e-5
# Hydrogen has the first SG against air. Up to the second, it may be a dense gas's against water.
_LIGHTEST_GAS, _SURELY_AGAINST_AIR = 0.06, 0.2
_COLDEST_USUAL = 200  # degrees below zero
_USUAL_KELVINS = 273, 374
_OIL_BASE = 140 / 9  # 60 °F
_AMENDED = {
    DENSITY: "density",
    DYNAMIC_VISCOSITY: "dynamic_viscosity",
    KINEMATIC_VISCOSITY: "kinematic_viscosity",
    VAPOR_PRESSURE: "vapor_pressure",
    MOLAR_MASS: "molar_mass",
}
Figures = dict[Measure, Figure]


class Description(NamedTuple):
    """A substance, or else `properties`; and as much of a state as was given."""

    substance: Substance | None
    temperature: float | None
    pressure: float | None
    properties: dict[Measure, float]
    saturated: bool = False
    needs_temperature: bool = False  # whatever the substance
    is_absolute: bool = False  # the pressure's unit says so
    spelled: str = ""  # the name in full, if that is all there is beside the state
    doubts: tuple[str, ...] = ()


@lru_cache(maxsize=256)
def describe(text: str) -> Description:
    name, rest = split_name(marked(text))
    given, points = _sorted(read_figures(rest), text)
    temperature, pressure = given.pop(TEMPERATURE, None), given.pop(ABSOLUTE_PRESSURE, None)
    state = Description(
        None,
        temperature.value if temperature else None,
        float(pressure.value) if pressure else None,
        {},
        name.saturated,
        name.off_saturation,
        bool(pressure and says_absolute(pressure.unit)),
        doubts=doubts_of(pressure and pressure.value) + _doubt_temperature(text, name, temperature),
    )
    if points:
        return _by_two_viscosities(name, given, points, state)
    state = _at_the_figures_temperature(given, state)
    if given:
        return _by_figures(name, given, state)
    if not (name.words or name.parts):
        raise InputError(f'{quoted(text)} is no fluid. Write it like "water 20 C".')
    what = name.resolve()
    words = ["saturated"] * name.saturated + [what.spelled]
    if name.row and name.phase not in ("", name.row.get("phase", "liquid")):
        words.append(name.phase)
    return state._replace(substance=what, spelled="" if name.parts else " ".join(words))


def _doubt_temperature(text: str, name: Name, temperature: Figure | None) -> tuple[str, ...]:
    """A bare number that looks like a gravity, a share or kelvins, or a minus that stands apart."""
    if temperature is None:
        return ()
    taken = f"{quoted(text)} is taken to be at {temperature.value:.4g} °C."
    if not temperature.unit and 0 < temperature.value < 2 and temperature.value % 1:
        return (f'{taken} Give the number its unit, or write "SG" before a gravity.',)
    if not temperature.unit and _USUAL_KELVINS[0] <= temperature.value <= _USUAL_KELVINS[1]:
        return (f"{taken} Give the number its unit, C or K.",)
    apart = re.search(rf" - (\d+(?:\.\d+)?) ?{re.escape(temperature.unit)}(?![a-z\d.])", text)
    is_water = name.row is not None and name.row.get("model") == "Water"
    if apart and not is_water and float(apart[1]) < _COLDEST_USUAL:
        return (f"{taken} Write a minus with no space after it, or else leave out the dash.",)
    return ()


def _sorted(figures: list[Figure], text: str) -> tuple[Figures, list[Figure]]:
    """Each measure's one figure; and apart from them, viscosities at two temperatures."""
    points = [each for each in figures if each.measure in VISCOSITIES and each.taken_at is not None]
    if len(points) != 2 or (points[0].taken_at == points[1].taken_at):
        points = []
    given: Figures = {}
    for figure in (each for each in figures if each not in points):
        if figure.measure in given or (points and figure.measure in VISCOSITIES):
            cure = ' For an oil write "46 cSt at 40 C, 6.8 cSt at 100 C".'
            cure *= figure.measure in VISCOSITIES
            raise InputError(f"{quoted(text)} gives {figure.measure.name} twice.{cure}")
        given[figure.measure] = figure
    if len(given.keys() & {GRAVITY, API, DENSITY}) > 1 or given.keys() >= {GRAVITY, MOLAR_MASS}:
        raise InputError(f"{quoted(text)} gives a density twice.")
    return given, points


def _at_the_figures_temperature(given: Figures, state: Description) -> Description:
    """In "46 cSt at 40 C", the fluid is at 40 °C: one figure cannot be carried to another."""
    for measure in (*VISCOSITIES, VAPOR_PRESSURE, MOLAR_MASS, KAPPA, COMPRESSIBILITY):
        if measure in given and (taken_at := given[measure].taken_at) is not None:
            if state.temperature is not None and abs(state.temperature - taken_at) > 0.5:
                raise InputError(
                    f"gives {measure.name} at {taken_at:g} °C, and is at {state.temperature:g} °C. "
                    "Give it at that temperature; or for an oil, give two viscosities."
                )
            state = state._replace(temperature=taken_at)
    weight = _weight(given)
    if state.temperature is None and weight and weight.taken_at is not None:
        return state._replace(temperature=weight.taken_at)
    return state


def _weight(given: Figures) -> Figure | None:
    return next((given[each] for each in (GRAVITY, API, DENSITY) if each in given), None)


def _density(weight: Figure) -> float:
    if weight.measure is API:
        return read_unit("API").to_si(weight.value)
    return weight.value * (_WATER_DENSITY if weight.measure is GRAVITY else 1.0)


def _density_at_60f(weight: Figure, group: str) -> float:
    density = found = _density(weight)
    require(600 <= density <= 1200, "has a density of {} kg/m3, which is no oil's.", density)
    if weight.taken_at is not None and weight.measure is not API:
        require(-50 <= weight.taken_at <= 150, "has an oil's density at {} °C.", weight.taken_at)
        for _ in range(30):
            found *= density / oil_density(found, weight.taken_at, group)
    return found


def _plain(given: Figures) -> dict[Measure, float]:
    found = {each: given[each].value for each in given if each not in (GRAVITY, API)}
    if gas_figure := next((each for each in (KAPPA, COMPRESSIBILITY) if each in given), None):
        raise InputError(f'has {gas_figure.name}, which goes with a molar mass: "MW 18, k 1.3".')
    if weight := _weight(given):
        found[DENSITY] = _density(weight)
    return found


def _by_two_viscosities(
    name: Name, given: Figures, points: list[Figure], state: Description
) -> Description:
    """An oil, by ASTM D341."""
    row = name.row if name.row and "group" in name.row else {"group": "lubricant", "density": ""}
    weight, found = _weight(given), _plain(given)
    base = _density_at_60f(weight, row["group"]) if weight else float(row["density"] or 0)

    def kinematic(point: Figure) -> tuple[float, float]:
        assert point.taken_at is not None
        if point.measure is KINEMATIC_VISCOSITY:
            return point.taken_at, point.value
        if not base:
            raise InputError("has dynamic viscosities but no density. Add one, as in SG 0.87.")
        return point.taken_at, point.value / oil_density(base, point.taken_at, row["group"])

    celsius = ROOM_TEMPERATURE if state.temperature is None else state.temperature
    Substance("an oil").require_temperature(celsius, -50.0, 300.0)
    found[KINEMATIC_VISCOSITY] = viscosity_at(celsius, tuple(map(kinematic, points)))
    if base:
        found[DENSITY] = oil_density(base, celsius, row["group"])
    return state._replace(properties=found, needs_temperature=True)


def _by_figures(name: Name, given: Figures, state: Description) -> Description:
    """A name fills in what the figures leave out. If they leave out nothing, it is a label."""
    weight, is_known = _weight(given), bool(name.parts or (name.row and "cure" not in name.row))
    is_complete = weight is not None and any(each in given for each in VISCOSITIES)
    gas = _gas_by_weight(name, given, state)
    if gas.substance:
        return gas
    if is_complete or not is_known:
        if weight is None and not any(each in given for each in VISCOSITIES):
            raise InputError('needs a name or a density, as in "SG 0.9, 10 cSt".')
        doubts = gas.doubts + _doubt_density(weight, state.temperature)
        return state._replace(properties=_plain(given), doubts=doubts)
    what, found = name.resolve(), _plain(given)
    if weight and isinstance(what, Oil):
        what = replace(what, density=_density_at_60f(weight, what.model))
        del found[DENSITY]
    elif weight and (what.phase != "liquid" or weight.measure is API):
        raise InputError(
            f"{what.name} has its own density. Leave that out, or give a viscosity too."
        )
    return state._replace(substance=_amended(what, found))


def _amended(what: Substance, found: dict[Measure, float]) -> Substance:
    if what.phase != "liquid" and KINEMATIC_VISCOSITY in found:
        raise InputError("is a gas, whose kinematic viscosity follows its pressure. Give it in cP.")
    if found.keys() >= set(VISCOSITIES):
        raise InputError("has two viscosities. Give one.")
    amendments = tuple((_AMENDED[each], value) for each, value in found.items() if each in _AMENDED)
    return replace(what, amendments=amendments)


def _doubt_density(weight: Figure | None, celsius: float | None) -> tuple[str, ...]:
    taken_at = weight and (_OIL_BASE if weight.measure is API else weight.taken_at)
    if taken_at is None or celsius is None or abs(celsius - taken_at) <= 30:
        return ()
    return (
        f"fluid has its density at {taken_at:.3g} °C, which is used as it is at {celsius:g} °C. "
        "For an oil, give two viscosities, and both will follow the temperature.",
    )


def _gas_by_weight(name: Name, given: Figures, state: Description) -> Description:
    """With a substance, if an SG is against air, or a molar mass is all that is known."""
    mass = given[MOLAR_MASS].value if MOLAR_MASS in given and not _weight(given) else None
    is_blend = bool(name.row and "|" in name.row.get("model", "")) and name.phase != "liquid"
    traits = {"fuel"}
    if GRAVITY in given:
        is_gas, doubts = _is_against_air(name, given, is_blend)
        state = state._replace(doubts=state.doubts + doubts)
        mass = given[GRAVITY].value * AIR_MOLAR_MASS if is_gas else None
    row = name.row or {}
    is_liquid = (name.phase or row.get("phase", "liquid" if "group" in row else "")) == "liquid"
    if mass is None or is_liquid:
        return state
    if state.temperature is None and (name.saturated or "saturated" in row.get("traits", "")):
        raise InputError("needs its temperature, since a molar mass gives no saturated state.")
    require(0.0019 < mass < 1, "has a molar mass of {} g/mol, which is no gas's.", mass * 1e3)
    found = {each: figure.value for each, figure in given.items() if each is not MOLAR_MASS}
    if is_blend and not given.keys() & {KAPPA, COMPRESSIBILITY}:
        blend = name.resolve()
        assert isinstance(blend, Mixture)
        what: Substance = replace(blend, parts=of_gravity(blend, mass))
    else:
        kappa, z = found.get(KAPPA, IdealGas.kappa), found.get(COMPRESSIBILITY, 1.0)
        state = state._replace(saturated=False)
        require(1 < kappa <= 2, "has k {}, and a gas's is from 1 to 1.67.", kappa)
        require(0.2 <= z <= 2, "has Z {}, and a gas's is from 0.2 to 2.", z)
        if found.get(DYNAMIC_VISCOSITY, 0.0) > 2 * THICKEST_GAS:
            raise InputError("has a liquid's viscosity, and no liquid's density. Give it in kg/m3.")
        traits |= set() if KAPPA in given else {"assumed-kappa"}
        traits |= set() if COMPRESSIBILITY in given else {"assumed-z"}
        what = IdealGas("the gas", "", "vapour", frozenset(traits), (), mass, kappa, z)
    return state._replace(substance=_amended(what, found))


def _is_against_air(name: Name, given: Figures, is_blend: bool) -> tuple[bool, tuple[str, ...]]:
    """Whether an SG is a gas's, and any doubt of that."""
    gravity = given[GRAVITY].value
    viscosity = given[DYNAMIC_VISCOSITY].value if DYNAMIC_VISCOSITY in given else None
    says_gas = name.phase == "vapour" or bool(name.row and name.row["name"] == "gas")
    says_gas &= not re.search(r"(?i)oil|condensate|liquid|liquefied", name.words)
    if gravity < _LIGHTEST_GAS or name.phase == "liquid" or (viscosity or 0) > 2 * THICKEST_GAS:
        return False, ()
    if is_blend or says_gas or given.keys() & {KAPPA, COMPRESSIBILITY}:
        return True, ()
    if viscosity is None or viscosity > THICKEST_GAS:
        return False, ()
    is_gas = viscosity <= _SURELY_GAS
    if is_gas and gravity >= _SURELY_AGAINST_AIR:
        return True, ()
    return is_gas, (
        f"SG {gravity:g} is taken against {'air' if is_gas else 'water'}, but with this viscosity "
        'it may be a gas\'s or a liquid\'s. Write "gas" or "liquid" before it.',
    )
