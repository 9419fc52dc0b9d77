"""A pipe's section from a table: its Diameter, or its size and schedule, or outside and wall."""

import re
from contextlib import suppress
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from xlpipe.catalog.materials import material_name
from xlpipe.catalog.series import series_allowing
from xlpipe.catalog.sizes import inches_of
from xlpipe.hydraulics.sections import INCH, Section
from xlpipe.inputs.kinds import TEXT, positive
from xlpipe.inputs.pipe_text import mentions_pipe
from xlpipe.inputs.pipes import is_listed_size, is_outside_only, material_of_series, words_of
from xlpipe.inputs.sections import SECTION
from xlpipe.inputs.tables.headings import Field
from xlpipe.inputs.tables.table import Table, gather
from xlpipe.inputs.text import BLANKS, split_number
from xlpipe.inputs.units import LENGTH, is_unit, measure_of, read_unit
from xlpipe.problems import InputError, quoted

DIAMETER_FIELD = Field("Diameter", SECTION)
_SIZE, _NPS, _DN, _OUTSIDE = (
    Field(name, SECTION, is_spare=True) for name in ("Size", "NPS", "DN", "Outside diameter")
)
_WALL = Field("Wall", positive(LENGTH), is_spare=True)
_SCHEDULE, _SDR, _PN, _CLASS = (
    Field(name, TEXT, is_spare=True) for name in ("Schedule", "SDR", "PN", "Class")
)
SIZE_FIELDS = (DIAMETER_FIELD, _SIZE, _NPS, _DN, _OUTSIDE, _WALL, _SCHEDULE, _SDR, _PN, _CLASS)

_SERIES_WORDS = {_SCHEDULE: "sch", _SDR: "SDR", _PN: "PN", _CLASS: "class"}
_BARE_PAIR = re.compile(r"[\d.,/ -]+[x*][\d.,/ ]+", re.IGNORECASE)
_SAYS_INSIDE = re.compile(r"\b(bore|i\.?d|di|inner|inside|internal|int)(?![a-z])", re.IGNORECASE)


def has_sections(table: Table) -> bool:
    return any(field in table for field in (DIAMETER_FIELD, _SIZE, _NPS, _DN, _OUTSIDE))


def given_sections(table: Table, rows: np.ndarray) -> np.ndarray:
    """Which of `rows` state a size in any way."""
    fields = (DIAMETER_FIELD, _SIZE, _NPS, _DN, _OUTSIDE)
    return np.any([table.given(field, rows) for field in fields], axis=0)


class _Reading(NamedTuple):
    cell: Any  # to read as a diameter
    doubt: str = ""
    is_nominal: bool | None = None  # of a plain Diameter, which may be that or the bore


def read_sections(table: Table, rows: np.ndarray, materials: list[Any] | None = None) -> Section:
    """The sections in some rows of a table that has SIZE_FIELDS."""
    if not has_sections(table):
        raise InputError(f"{table.name} has no Diameter column. Add one with that heading.")
    named = materials or [None] * len(rows)
    has_series = any(isinstance(each, str) and material_of_series(each) for each in set(named))
    if not (has_series or any(field in table for field in SIZE_FIELDS[1:])):
        with suppress(InputError):  # a cell may yet be read with its column's unit
            return table.read(DIAMETER_FIELD, rows=rows)
    columns = [*(table.cells(field, rows) for field in SIZE_FIELDS), named]
    sizes_are_dn = _are_dn(table)
    doubted: dict[str, list[int]] = {}
    ways: dict[bool | None, list[int]] = {}

    @cache
    def composed(*cells: Any) -> _Reading:
        return _Row(table, cells, sizes_are_dn).diameter()

    diameters: list[Any] = [None] * len(rows)
    for place, cells in enumerate(zip(*columns, strict=True)):
        try:
            diameters[place], doubt, is_nominal = composed(*cells)
        except InputError as error:
            raise InputError(f"{table.prefix(rows[place])}{error}", error.code) from None
        if doubt:
            doubted.setdefault(doubt, []).append(rows[place])
        ways.setdefault(is_nominal, []).append(rows[place])
    if True in ways and False in ways:
        doubted[
            "its Diameter is taken as a nominal size, and that of other rows as the bore. Put "
            'nominal sizes under "Size", and bores under "Bore".'
        ] = ways[True]
    for doubt, places in doubted.items():
        table.doubt(doubt, np.array(places))
    return gather(table.batches(DIAMETER_FIELD, rows=rows, cells=diameters), len(rows))


def _are_dn(table: Table) -> bool:
    """Whether a Size column with no unit holds a number, such as 25, that only a DN can be."""
    if _SIZE not in table or table.units[_SIZE]:
        return False
    numbers = [cell for cell in set(table.cells(_SIZE)) if isinstance(cell, float | int)]
    return all(map(inches_of, numbers)) and not all(is_listed_size(n, "in") for n in numbers)


def _reads(text: str) -> bool:
    try:
        return bool(SECTION.read(text))
    except InputError:
        return False


def _not_used(what: str, cure: str) -> str:
    return f"its Diameter is taken as the bore, and its {what} is not used. {cure}"


class _Row:
    """One row's size columns, to be put together as the text of a `diameter` argument."""

    def __init__(self, table: Table, cells: tuple[Any, ...], size_is_dn: bool) -> None:
        *sizes, material = cells
        self.table, self.size_is_dn = table, size_is_dn
        self.material = material if isinstance(material, str) else ""
        self.cells = {
            field: cell
            for field, cell in zip(SIZE_FIELDS, sizes, strict=True)
            if cell is not None and not (isinstance(cell, str) and cell.strip() in BLANKS)
        }

    def text(self, field: Field) -> str:
        """A cell as text, with its column's unit if it has none of its own."""
        try:
            text = TEXT.read(self.cells[field])
        except InputError as error:
            raise InputError(f"{field.name} {error}".strip(), error.code) from None
        if field.kind.measures and self.table.unit(field):
            is_bare = _BARE_PAIR.fullmatch(text) or not split_number(text)[1]
            return f"{text} {self.table.units[field]}" if is_bare else text
        return text

    def series(self, *fields: Field) -> str:
        """From the first of `fields` that is filled in, or else from a material that has one."""
        field = next((field for field in fields if field in self.cells), None)
        if field is None:
            return self.material if self.material and material_of_series(self.material) else ""
        text = self.text(field)
        is_bare = re.fullmatch(r"[\d.,]+ ?[sS]?", text)
        return f"{_SERIES_WORDS[field]} {text}" if is_bare else text

    def rating(self, field: Field) -> str:
        """A PN or a Class, if it bears on the wall of this material. Often it is the flanges'."""
        text = self.series(field) if type(self.cells.get(field)) in (str, float, int) else ""
        if not (text and words_of(text)) or material_name(text):
            return ""
        return text if series_allowing(words_of(f"{text} {self.material}")) else ""

    def pipe(self, size: str, series: str) -> str:
        """The material settles which standard a size is of, where the catalogue knows it."""
        text = f"{size} {series}".strip()
        return f"{text} {self.material}" if _reads(f"{text} {self.material}") else text

    def diameter(self) -> _Reading:
        if DIAMETER_FIELD in self.cells:
            return self._beside_others()
        series = self.series(_SCHEDULE, _SDR) or self.rating(_PN) or self.rating(_CLASS)
        wall = f"wall {self._with_unit(_WALL)}" if _WALL in self.cells else ""
        if _OUTSIDE in self.cells and wall:
            return _Reading(f"OD {self._with_unit(_OUTSIDE)} {wall}")
        for field, word in ((_NPS, "NPS "), (_DN, "DN")):
            if field in self.cells:
                size = self.text(field)
                size = word + size.removesuffix(" mm") if size[0].isdigit() else size
                return _Reading(self._nominal(size, series or wall))
        if _SIZE in self.cells:
            size = self.text(_SIZE)
            is_dn = self.size_is_dn and size.isdigit() and _reads(self.pipe(f"DN{size}", series))
            return _Reading(self._nominal(f"DN{size}" if is_dn else size, series))
        if _OUTSIDE not in self.cells:
            return _Reading(None)
        if not series:
            raise InputError(
                "an outside diameter does not fix the bore. Add a Wall, Schedule or SDR column."
            )
        return _Reading(self.pipe(f"OD {self._with_unit(_OUTSIDE)}", series))

    def _with_unit(self, field: Field) -> str:
        text = self.text(field)
        return text if split_number(text)[1] else f"{text} m"

    def _nominal(self, size: str, series: str) -> str:
        text = self.pipe(size, series)
        number, rest = split_number(text)
        if number is not None and (not rest or is_unit(rest)) and not mentions_pipe(text):
            raise InputError(
                f"size {quoted(size)} does not fix the bore. Add a Schedule or SDR column, or "
                "head the column Diameter if it is the bore."
            )
        return text

    def _beside_others(self) -> _Reading:
        """A Diameter is the bore, unless it is a nominal size with only a series beside it."""
        cell = self.cells[DIAMETER_FIELD]
        if not isinstance(cell, str | float | int) or isinstance(cell, bool):
            return _Reading(cell)
        try:
            text = self.text(DIAMETER_FIELD)
            number, unit = split_number(text)
        except InputError:
            return _Reading(cell)
        is_plain = number is not None and (not unit or is_unit(unit))
        if _SAYS_INSIDE.search(self.table.heading(DIAMETER_FIELD).replace("_", " ")) or any(
            field in self.cells for field in (_SIZE, _NPS, _DN, _OUTSIDE)
        ):
            return _Reading(cell if is_plain else text)
        series = self.series(_SCHEDULE, _SDR)
        if number is not None and is_plain:
            return self._plain(cell, number, unit, series)
        if not series or _reads(f"{text} {series}"):
            return _Reading(text if _reads(text) or not series else self.pipe(text, series))
        return _Reading(
            text, f"its Diameter is taken as it stands, and {quoted(series)} is not used."
        )

    def _plain(self, cell: Any, number: float, unit: str, series: str) -> _Reading:
        if series and not unit and is_listed_size(number, "in"):
            cure = 'It is in metres: for a nominal size, head the column "Diameter (in)".'
            return _Reading(cell, _not_used("Schedule", cure))
        which = 'Head the column "OD" if it is the outside, or "Bore" if not.'
        if unit and measure_of(unit) is LENGTH:
            metres = read_unit(unit, LENGTH).to_si(number)
            size, unit = (number, "in") if metres == number * INCH else (metres * 1000, "mm")
            pressure = self.rating(_PN) if self.material else ""
            for name, is_read in ((series, True), (pressure, True), (self.rating(_CLASS), False)):
                if name and is_listed_size(size := round(size, 6), unit, name):
                    pipe = self.pipe(f"{size:g} {unit}", name)
                    if is_read and _reads(pipe) and not hasattr(SECTION.read(pipe), "doubts"):
                        return _Reading(pipe, is_nominal=True)
                    cure = 'Head the column "Size" if it is a nominal size, or "Bore" if not.'
                    return _Reading(cell, _not_used(quoted(name), cure))
            if series and is_outside_only(metres, series):
                return _Reading(cell, _not_used(quoted(series), which))
        return _Reading(cell, _not_used("Wall", which) if _WALL in self.cells else "", False)
