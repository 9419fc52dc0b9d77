"""The `pipes` table, and the columns that describe a pipe in any table."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from xlpipe.catalog.materials import Wall, material, material_name
from xlpipe.hydraulics.fittings import NO_FITTINGS, MinorLoss
from xlpipe.hydraulics.friction import COLEBROOK, HAZEN_WILLIAMS, Method
from xlpipe.hydraulics.numeric import anywhere, select
from xlpipe.hydraulics.sections import Section
from xlpipe.hydraulics.systems import PipeSet
from xlpipe.inputs.fittings import FITTINGS
from xlpipe.inputs.kinds import TEXT, Kind, above_zero, not_negative, signed, zero_or_more
from xlpipe.inputs.pipes import material_of_series
from xlpipe.inputs.tables.bare import doubt_bare_columns
from xlpipe.inputs.tables.headings import Field
from xlpipe.inputs.tables.sizes import DIAMETER_FIELD as DIAMETER_FIELD
from xlpipe.inputs.tables.sizes import SIZE_FIELDS, read_sections
from xlpipe.inputs.tables.table import Table, gather
from xlpipe.inputs.units import LENGTH, NUMBER, is_unit, measure_of, read_quantity
from xlpipe.problems import InputError, caution_all, quoted

_LABELLED = re.compile(r"(?:ks?|e|ε)[ =:]+([\d.,]+ ?[a-zμ\"]+)", re.IGNORECASE)


def _named_wall(text: str) -> Wall | None:
    """A grade may lead, as in "316L SS", but a number alone is a length."""
    if labelled := _LABELLED.fullmatch(text):
        return Wall(zero_or_more(*read_quantity(labelled[1], LENGTH)))
    is_name = text[0].isalpha() or (text[-1].isalpha() and material_name(text))
    return material(material_of_series(text) or text) if is_name else None


WALL = Kind((LENGTH,), lambda value, measure: Wall(zero_or_more(value, measure)), _named_wall)
ROUGHNESS = Kind((LENGTH,), zero_or_more, lambda text: (wall := _named_wall(text)) and wall[0])
_C_FACTOR = re.compile(r"(?:HW ?)?C(?: factor)?[ =:-]*(\d+(?:\.\d+)?)", re.IGNORECASE)


def _c_factor(text: str) -> float | None:
    return float(match[1]) if (match := _C_FACTOR.fullmatch(text)) else None


def _wall_or_c(text: str) -> Wall | None:
    return _named_wall(text) if (c := _c_factor(text)) is None else Wall(c)


WALL_OR_C = replace(WALL, words=_wall_or_c)
ROUGHNESS_OR_C = replace(ROUGHNESS, words=lambda text: (wall := _wall_or_c(text)) and wall[0])

NAME = Field("Pipe", TEXT, is_name=True)
LENGTH_FIELD = Field("Length", not_negative(LENGTH))
ROUGHNESS_FIELD = Field("Roughness", ROUGHNESS_OR_C)
MATERIAL_FIELD = Field("Material", ROUGHNESS)
C_FIELD = Field("C", Kind((NUMBER,), above_zero, _c_factor), is_spare=True)
K_FIELD = Field(
    "K", FITTINGS, hints=("valves", "bends", "elbows", "zeta", "ζ", "kl", "coefficient")
)
EQUIVALENT_LENGTH = Field("Equivalent length", not_negative(LENGTH), is_spare=True)
TOTAL_LENGTH = Field("Total length", signed(LENGTH), is_spare=True)
RISE_FIELD = Field(
    "Rise", signed(LENGTH), hints=("elevation", "elev", "height", "lift", "fall", "z")
)
PIPE_FIELDS = (
    *(LENGTH_FIELD, DIAMETER_FIELD, ROUGHNESS_FIELD, MATERIAL_FIELD, K_FIELD),
    *(*SIZE_FIELDS[1:], EQUIVALENT_LENGTH, TOTAL_LENGTH),
)
_COUNTED = re.compile(r"\b(no|nr|nos|number|qty|count|off)\b|[%#]", re.IGNORECASE)
_DESCRIPTION = re.compile(r"(?!\W*note).*\b(desc|detail|remark|comment|item)", re.IGNORECASE)
_FITTING = re.compile(r"\b(elbow|ell|bend|tee|valve|strainer|reducer)s?\b", re.IGNORECASE)
_PLACE = re.compile(r"\b(to|from|at|of|no|between|before|after|past)\b|[→>]", re.IGNORECASE)
_LONGEST_DESCRIPTION = 500


def read_section(table: Table, rows: np.ndarray) -> Section:
    return read_sections(table, rows, table.cells(MATERIAL_FIELD, rows))


def read_pipe_set(
    table: Table, rows: np.ndarray, method: Method = COLEBROOK, section: Section | None = None
) -> PipeSet:
    """The pipes in some rows of a table that has PIPE_FIELDS, with walls for a friction method."""
    length = table.read(_length_field(table), rows=rows)
    section = section or read_section(table, rows)
    doubt_bare_columns(table, (LENGTH_FIELD, EQUIVALENT_LENGTH, RISE_FIELD))
    walls = _read_c(table, rows) if method is HAZEN_WILLIAMS else _read_roughness(table, rows)
    minor = read_minor_loss(table, rows, section)
    return PipeSet(section, length, walls, minor, table.read(RISE_FIELD, 0.0, rows))


def _length_field(table: Table) -> Field:
    """With no Length beside it, an equivalent length is the whole."""
    for field in (LENGTH_FIELD, TOTAL_LENGTH, EQUIVALENT_LENGTH):
        if field in table:
            return field
    raise InputError(f"{table.name} has no Length column. Add one with that heading.")


def _read_roughness(table: Table, rows: np.ndarray) -> np.ndarray:
    """A Roughness outranks a Material."""
    if ROUGHNESS_FIELD not in table and MATERIAL_FIELD not in table:
        cure = 'For its C, give the method "hazen-williams".' if C_FIELD in table else "Add one."
        raise InputError(f"{table.name} has no Roughness column. {cure}")
    doubt_bare_columns(table, (ROUGHNESS_FIELD,))
    if C_FIELD in table:
        with_c = rows[table.nonzero(C_FIELD, rows) & ~table.given(ROUGHNESS_FIELD, rows)]
        if len(with_c):
            table.doubt('its C is not used. For that, give the method "hazen-williams".', with_c)
    roughness = np.empty(len(rows))
    by_material = np.zeros(len(rows), bool)
    if MATERIAL_FIELD in table:
        by_material = ~table.given(ROUGHNESS_FIELD, rows)
    for field, chosen in ((ROUGHNESS_FIELD, ~by_material), (MATERIAL_FIELD, by_material)):
        if chosen.any():
            roughness[chosen] = table.read(field, rows=rows[chosen])
    return roughness


def _read_c(table: Table, rows: np.ndarray) -> np.ndarray:
    field = C_FIELD if C_FIELD in table else ROUGHNESS_FIELD
    if field not in table:
        raise InputError(
            f"{table.name} has no Roughness column. With hazen-williams, add one that holds C, "
            "such as 130."
        )
    unit = table.units[field]
    if is_unit(unit) and measure_of(unit) is LENGTH:
        raise InputError(
            f"{table.name}: {field.name} is in {unit}, but with hazen-williams it holds C, a "
            "plain number such as 130."
        )
    table.units[field] = ""  # as in "Roughness (C)"
    return table.read(field, rows=rows)


def read_minor_loss(table: Table, rows: np.ndarray, section: Section) -> MinorLoss:
    """The fittings in some rows, whose sections are given."""
    if K_FIELD in table:
        _check_k_heading(table, rows)
    minors = [
        (places, fittings.at(select(section, places)))
        for places, fittings in table.batches(K_FIELD, NO_FITTINGS, rows)
    ]
    minor = gather_minor(minors, len(rows))
    if LENGTH_FIELD in table and (EQUIVALENT_LENGTH in table or TOTAL_LENGTH in table):
        added = _read_equivalent_lengths(table, rows) / section.diameter
        if added.any():
            minor = minor._replace(diameters=minor.diameters + added)
    return minor


def gather_minor(parts: list[tuple[np.ndarray, MinorLoss]], count: int) -> MinorLoss:
    """As `gather`, but a term that no pipe has is a plain zero, which the loss law skips."""
    places = [at for at, _ in parts]
    terms = zip(*(minor for _, minor in parts), strict=True)
    return MinorLoss(
        *(
            gather(zip(places, term, strict=True), count)
            if any(anywhere(part != 0) for part in term)
            else 0.0
            for term in terms
        )
    )


def _check_k_heading(table: Table, rows: np.ndarray) -> None:
    heading, unit = table.heading(K_FIELD), table.units[K_FIELD]
    if is_unit(unit) and measure_of(unit) is not NUMBER:
        raise InputError(
            f"{table.name}: {quoted(heading)} is in {unit}, and a K has no unit. Head an "
            'equivalent length "Le" and a roughness "Roughness". Write a loss with its flow, as '
            '"35 kPa at 10 L/s".'
        )
    if _COUNTED.search(heading):
        is_number = [isinstance(cell, float | int) and cell for cell in table.cells(K_FIELD, rows)]
        if any(is_number):
            sentence = f"{quoted(heading)} is taken as a loss coefficient, not a count or a margin."
            table.doubt(
                f'{sentence} Name its fittings: "4 x elbow".', rows[np.flatnonzero(is_number)]
            )


def _read_equivalent_lengths(table: Table, rows: np.ndarray) -> np.ndarray:
    """Those of the fittings. People also head the total so, or restate the K."""
    added = table.read(EQUIVALENT_LENGTH, 0.0, rows)
    if (twice := (added > 0) & table.nonzero(K_FIELD, rows)).any():
        sentence = "both its K and its Equivalent length count. Clear one if it restates the other."
        table.doubt(sentence, rows[twice])
    length = table.read(LENGTH_FIELD, 0.0, rows)
    if TOTAL_LENGTH in table:
        numbers = [type(cell) in (float, int) for cell in table.cells(TOTAL_LENGTH, rows)]
        given = np.flatnonzero(numbers)
        total = table.read(TOTAL_LENGTH, 0.0, rows[given])
        if len(apart := given[~np.isclose(total, (length + added)[given], rtol=0.01)]):
            table.doubt(
                f"its {quoted(table.heading(TOTAL_LENGTH))} is not used, and is not its Length "
                "plus any Equivalent length. If that is meant, start the heading with Note.",
                rows[apart],
            )
    elif (added >= length).all() and added.any():
        sentence = (
            "its Equivalent length is added to its Length. If it is the total, head it Length."
        )
        table.doubt(sentence, rows)
    return added


class PipeTable:
    """A `pipes` argument. How its walls are read waits for the friction method."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self._sets: dict[bool, PipeSet] = {}

    def __len__(self) -> int:
        return len(self.table)

    def walled_for(self, method: Method) -> PipeSet:
        """The pipes, with a warning for each doubt about the table."""
        by_c = method is HAZEN_WILLIAMS
        if by_c not in self._sets:
            self._sets[by_c] = read_pipe_set(self.table, np.arange(len(self)), method)
        caution_all(self.table.doubts)
        return self._sets[by_c]

    @property
    def set(self) -> PipeSet:
        """For all but the walls, which are as they were first asked for."""
        return next(iter(self._sets.values()), None) or self.walled_for(COLEBROOK)

    @property
    def has_static_head(self) -> bool:
        """Whether its rises are headed as a whole system's height often is."""
        return RISE_FIELD in self.table and "static" in self.table.heading(RISE_FIELD).casefold()

    def names(self) -> list[Any]:
        """Each pipe's name, or else its number."""
        cells = zip(self.table.cells(NAME), self.table.given(NAME), strict=True)
        return [name if given else float(row + 1) for row, (name, given) in enumerate(cells)]


def read_pipes(name: str, cells: Any) -> PipeTable:
    table = Table(name, cells, (NAME, *PIPE_FIELDS, RISE_FIELD, C_FIELD))
    if not len(table):
        raise InputError(f"{name} has headings but no pipes. Fill in a row.")
    _doubt_described_fittings(table)
    return PipeTable(table)


def _doubt_described_fittings(table: Table) -> None:
    """A pipe with no K, whose description lists fittings."""
    for heading, cells in table.columns_headed(_DESCRIPTION):
        bare = np.flatnonzero(~(table.given(K_FIELD) | table.given(EQUIVALENT_LENGTH)))
        if rows := [row for row in bare.tolist() if _lists_fittings(cells[row])]:
            table.doubt(
                f'the fittings under {quoted(heading)} add no loss. List them under "Fittings", or '
                "start that heading with Note.",
                np.array(rows),
            )


def _lists_fittings(cell: Any) -> bool:
    """Not so "tank to valve", which says where the pipe runs."""
    pieces = (
        re.split(r"[,;(]| with | incl", cell[:_LONGEST_DESCRIPTION]) if type(cell) is str else ()
    )
    return any(_FITTING.search(piece) and not _PLACE.search(piece) for piece in pieces)
