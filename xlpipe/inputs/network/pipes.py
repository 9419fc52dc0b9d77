"""The bore, length, wall and fittings of every link."""

from typing import Any, NamedTuple

import numpy as np

from xlpipe.hydraulics.fittings import NO_FITTINGS, Fittings, MinorLoss, RatedLoss, RatedValve
from xlpipe.hydraulics.friction import HAZEN_WILLIAMS, Method
from xlpipe.hydraulics.gas import Throttle
from xlpipe.hydraulics.network import model
from xlpipe.hydraulics.numeric import select
from xlpipe.hydraulics.pipe import Pipe
from xlpipe.hydraulics.sections import Section, circle
from xlpipe.inputs.network.columns import PUMP
from xlpipe.inputs.network.levels import Levels
from xlpipe.inputs.network.settings import Settings
from xlpipe.inputs.tables.pipes import (
    C_FIELD,
    EQUIVALENT_LENGTH,
    K_FIELD,
    LENGTH_FIELD,
    MATERIAL_FIELD,
    ROUGHNESS_FIELD,
    gather_minor,
    read_minor_loss,
    read_pipe_set,
    read_section,
)
from xlpipe.inputs.tables.sizes import given_sections
from xlpipe.inputs.tables.table import Table, gather
from xlpipe.problems import require


class _Bore(NamedTuple):
    section: Section
    length: Any
    wall: Any  # roughness, or Hazen-Williams C
    minor: MinorLoss


# Stands in for a link with no bore. It loses nothing.
_NO_BORE = _Bore(circle(1.0), 0.0, np.nan, MinorLoss())
_BORELESS = RatedValve, RatedLoss
_ANY_C, _ANY_RELATIVE_ROUGHNESS = 130.0, 1e-4


class PipeReader:
    """A valve needs a length only to stand for its pipe too, and a bore only to have a K.

    Nothing of a `shut` link is read.
    """

    def __init__(
        self,
        links: Table,
        kind: np.ndarray,
        shut: np.ndarray,
        settings: Settings,
        levels: Levels,
        method: Method,
    ) -> None:
        self._links, self._settings, self._levels, self._method = links, settings, levels, method
        self._positioned = np.flatnonzero((settings.kind == model.PCV) & ~shut)
        self.has_wall = has_wall = (kind == model.PIPE) & ~shut
        self.has_bore = has_bore = has_wall.copy()
        if len(valves := np.flatnonzero((kind != model.PIPE) & (kind < PUMP) & ~shut)):
            has_wall[valves] = links.nonzero(LENGTH_FIELD, valves)
            if len(checks := valves[kind[valves] == model.CHECK_VALVE]):
                for field in (ROUGHNESS_FIELD, MATERIAL_FIELD, C_FIELD):
                    has_wall[checks] |= links.given(field, checks)
            has_wall[valves] |= links.nonzero(EQUIVALENT_LENGTH, valves)
            has_bore[valves] = has_wall[valves] | given_sections(links, valves)
            has_bore[valves] |= links.nonzero(K_FIELD, valves)
        for row, fittings in settings.throttles.items():
            has_bore[row] |= not _needs_no_bore(fittings)

    def unsized(self) -> np.ndarray:
        """The rows of the pipes that have no diameter."""
        rows = np.flatnonzero(self.has_wall)
        return rows[~given_sections(self._links, rows)]

    def read(self, trial: Section | None = None) -> Pipe:
        """`trial` is the section of the pipes that have no diameter, if they are to be sized."""
        links, parts, has_own = self._links, [], self.has_wall.copy()
        if trial is not None and len(rows := self.unsized()):
            has_own[rows] = False
            parts.append(self._walled(rows, Section(*np.full((len(rows), len(trial)), trial).T)))
        if len(rows := np.flatnonzero(has_own)):
            parts.append(self._walled(rows, None))
        if len(rows := np.flatnonzero(self.has_bore & ~self.has_wall)):
            section = read_section(links, rows)
            minor = read_minor_loss(links, rows, section)
            parts.append((rows, _NO_BORE._replace(section=section, minor=minor)))
        if len(rows := np.flatnonzero(~self.has_bore)):
            parts.append((rows, _NO_BORE))
        section, length, wall, minor = _joined(parts, len(links))
        if not self.has_wall.all():
            by_c = self._method is HAZEN_WILLIAMS
            any_wall = _ANY_C if by_c else _ANY_RELATIVE_ROUGHNESS * section.diameter
            wall = np.where(self.has_wall, wall, any_wall)
        minor, fluid = self._throttled(minor, section), self._levels.fluid
        if self._levels.gas is None:  # a gas's density is known only as it is solved
            minor = minor.in_fluid(fluid.known_density)
        return Pipe(section, length, wall, minor, fluid.viscosity, self._method)

    def throttles(self, section: Section) -> Throttle:
        """Each link's orifices and valves rated by Cv or Kv, in the bores that `read` gave."""
        terms, rows = np.zeros((2, len(self._links))), np.flatnonzero(self.has_bore)
        batches = self._links.batches(K_FIELD, NO_FITTINGS, rows)
        listed = [(rows[places], fittings) for places, fittings in batches]
        for at, fittings in (*listed, *self._settings.throttles.items()):
            terms[0, at], terms[1, at] = Throttle.of(
                fittings, select(section, np.intp(at)), self._levels.kappa
            )
        terms[0, self._positioned] /= self._settings.setting[self._positioned] ** 2
        return Throttle(*terms)

    def _walled(self, rows: np.ndarray, section: Section | None) -> tuple[np.ndarray, _Bore]:
        pipes = read_pipe_set(self._links, rows, self._method, section=section)
        return rows, _Bore(pipes.section, pipes.length, pipes.roughness, pipes.minor)

    def _throttled(self, minor: MinorLoss, section: Section) -> MinorLoss:
        """A TCV's setting stands in for its K. A PCV's K grows as its Kv shrinks."""
        throttles, rows = self._settings.throttles, self._positioned
        if not (throttles or len(rows)):
            return minor
        terms = np.array(np.broadcast_arrays(section.area, *minor)[1:])
        for row, fittings in throttles.items():
            terms[:, row] = fittings.at(select(section, np.intp(row)))
        require(
            terms[:, rows].any(axis=0),
            "{}a positional valve needs the K or Kv that it has when wide open.",
            self._links.prefix.of(rows),
        )
        terms[:, rows] /= self._settings.setting[rows] ** 2
        return MinorLoss(*(term if term.any() else 0.0 for term in terms))


def _needs_no_bore(fittings: Fittings) -> bool:
    return not fittings.fixed and all(isinstance(it, _BORELESS) for _, it in fittings.counted)


def _joined(parts: list[tuple[np.ndarray, _Bore]], count: int) -> _Bore:
    if len(parts) == 1 and len(parts[0][0]) == count and isinstance(parts[0][1].length, np.ndarray):
        return parts[0][1]
    rows, bores = zip(*parts, strict=True)
    *sizes, minors = (list(zip(rows, each, strict=True)) for each in zip(*bores, strict=True))
    section, length, wall = (gather(each, count) for each in sizes)
    return _Bore(section, length, wall, gather_minor(minors, count))
