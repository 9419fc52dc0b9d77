"""Tables as people lay them out: any order of columns, units anywhere, down or across."""

import copy
import re
from collections.abc import Container, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from xlpipe.hydraulics.numeric import map_records
from xlpipe.inputs.bulk import are_filled, kept
from xlpipe.inputs.kinds import REQUIRED, PassedError, named
from xlpipe.inputs.ranges import Cells
from xlpipe.inputs.tables.grid import (
    MOST_ROWS,
    as_grid,
    find_headings,
    join_headings,
    match_headings,
)
from xlpipe.inputs.tables.headings import Field, read_heading
from xlpipe.inputs.tables.skipped import (
    adds_up,
    could_matter,
    is_figure,
    is_item,
    is_plain_summary,
    is_summary_label,
    looks_like_summary,
    summarises,
)
from xlpipe.inputs.text import DECIMAL_COMMA, DECIMAL_OR_THOUSANDS, tidy
from xlpipe.inputs.units import Unit, is_unit, read_unit
from xlpipe.problems import Finding, InputError, Rejection, doubts, doubts_of, quoted

_MOST_DOUBTS = 20
# Rows of totals are looked for all through a table of up to this many rows, else among its last.
_SEARCHED_ROWS = 2000
_BARE_NUMBERS = re.compile(r" Bare numbers are .*")


@dataclass(frozen=True, eq=False)
class Layout:
    """Where a table's filled rows stand, so that results can line up with them."""

    places: np.ndarray  # of each filled row, counted from the first row under the headings
    size: int  # rows under the headings, filled or not
    across: bool


@dataclass(frozen=True)
class Prefix:
    """Labels a row, to start a sentence with. Pass it as a value to a check."""

    table: "Table"
    rows: np.ndarray | None = None  # if the check counts through only these

    def __call__(self, place: int) -> str:
        return f"{self.table.label(place if self.rows is None else self.rows[place])}: "

    def of(self, rows: np.ndarray) -> "Prefix":
        return Prefix(self.table, rows)

    def has_unit(self, name: str) -> bool:
        return any(field.name == name and unit for field, unit in self.table.units.items())


class Table:
    """The filled rows of a range, by field. "Row" means a column if the table runs across.

    `doubts` gathers the warnings about what has been read, for whoever reads it to pass on.
    """

    def __init__(self, name: str, cells: Any, fields: tuple[Field, ...]) -> None:
        self.name = name
        self.doubts: tuple[str, ...] = ()
        grid = as_grid(name, cells)
        line, across = find_headings(name, grid, fields)
        grid = grid.turned() if across else grid
        join_headings(grid, line, fields)
        self._grid, self._headings, self._first = grid, grid.row(line), line + 1
        self._columns, headings = match_headings(name, self._headings, fields)
        self._names = next((field for field in self._columns if field.is_name), None)
        counted = {
            f: at for f, at in self._columns.items() if f.required or not headings[f].gives_way
        }
        filled = self._filled_rows(counted)
        self.units = {field: heading.unit for field, heading in headings.items()}
        if len(filled) and self._take_units(grid.row(self._first + filled[0])):
            self._first += filled[0] + 1
            filled = filled[1:] - filled[0] - 1
        if len(filled) > MOST_ROWS:
            raise InputError(f"{name} has {len(filled):,} rows. The limit is {MOST_ROWS:,}.")
        self.layout = Layout(filled, grid.height - self._first, across)
        self._summaries = self._skip_summaries()
        self._doubt_skipped_columns(fields)
        self._doubt_skipped_rows(counted, filled)

    def __len__(self) -> int:
        return len(self.layout.places)

    def __contains__(self, field: Field) -> bool:
        return field in self._columns

    def _column(self, at: int, places: np.ndarray) -> list[Any]:
        return self._grid.column(at, self._first + places)

    def _figures(self, places: np.ndarray) -> list[tuple[Any, ...]]:
        """Some rows, with only the columns that hold quantities."""
        columns = [self._column(at, places) for f, at in self._columns.items() if f.kind.measures]
        return list(zip(*columns, strict=True)) or [()] * len(places)

    def _filled_rows(self, columns: dict[Field, int]) -> np.ndarray:
        """A row with only a name is a spare one, unless the table needs nothing else."""
        counted = [field for field in columns if field.required or not field.is_name]
        is_empty = np.ones(self._grid.height - self._first, bool)
        for field in sorted(counted, key=lambda field: not field.required):
            if not len(places := np.flatnonzero(is_empty)):
                break
            is_empty[places] = ~are_filled(self._column(columns[field], places))
        return np.flatnonzero(~is_empty)

    def _take_units(self, row: list[Any]) -> bool:
        """If `row` holds only units, adopt them."""
        texts = {}
        # A link from one node to another is no row of units, even if its curve is named "C".
        names = [row[at] for f, at in self._columns.items() if f.required and not f.kind.measures]
        if len(names) > 1 and all(names) and names[0] != names[1]:
            return False
        for field, column in self._columns.items():
            if field.kind.measures and row[column] is not None:
                if not isinstance(row[column], str):
                    return False
                texts[field] = re.sub(r"^[\[(](.*)[\])]$", r"\1", tidy(row[column])).strip("- ")
        texts = {field: text for field, text in texts.items() if text}
        if not any(map(is_unit, texts.values())) or any(t[0].isdigit() for t in texts.values()):
            return False
        for field, text in texts.items():
            stated, by_heading = self.units[field], self.unit(field)
            self.units[field] = text
            if by_heading and not by_heading.is_same(self.unit(field)):
                raise InputError(
                    f"{self.name}: {field.name} is in {stated} by its heading and in {text} by the "
                    "row below. Keep one."
                )
        return True

    def _skip_summaries(self) -> np.ndarray:
        """Leave out the rows of totals and averages, and return their places."""
        places = self.layout.places
        ends = [at for f, at in self._columns.items() if f.required and not f.kind.measures]
        # The names in a network are the user's own, so only its last rows can be totals.
        start = max(1, len(places) - (5 if ends or len(places) > _SEARCHED_ROWS else len(places)))
        is_kept, part = np.ones(len(places), bool), 0
        # A curve's points are often named Min, Average and Max.
        is_pipes = not any(field.required for field in self._columns)
        for row, place in enumerate(places[start:].tolist(), start):
            cells = self._grid.row(self._first + place)
            if len(ends) > 1 and all(cells[at] is not None for at in ends):
                continue
            if (label := next(filter(is_summary_label, cells), None)) is None:
                continue
            *above, own = self._figures(places[: row + 1])
            if any(
                summarises(label, own, kept(above[first:], is_kept[first:row]), is_pipes)
                for first in {0, part}
            ):
                is_kept[row], part = False, row + 1
            elif is_pipes and is_plain_summary(label):
                sentence = f"it says {quoted(label)}, but its figures are not that, so it counts."
                self.doubt(f"{sentence} Leave it out of the range, or rename it.", np.array([row]))
        self.layout = Layout(places[is_kept], self.layout.size, self.layout.across)
        if is_pipes and 2 < len(self) <= _SEARCHED_ROWS:
            self._doubt_unlabelled_summary()
        return places[~is_kept]

    def _doubt_unlabelled_summary(self) -> None:
        """A last row with no name, under rows that have one."""
        if self._names is None:
            return
        *others, is_named = self.given(self._names)
        *above, last = self._figures(self.layout.places)
        if all(others) and not is_named and looks_like_summary(last, above):
            self.doubt(
                "it has no name, and its figures are the totals or averages of those above, but it "
                "counts. Leave it out of the range, or name it.",
                np.array([len(self) - 1]),
            )

    def _doubt_skipped_rows(self, counted: Container[Field], filled: np.ndarray) -> None:
        """A row that holds no pipe or node, but a figure that adds: a static head, or a loss."""
        if len(filled) == self.layout.size:
            return
        by_place = {at: field for field, at in self._columns.items()}
        searched = np.arange(min(self.layout.size, _SEARCHED_ROWS))
        empty = np.delete(searched, filled[filled < len(searched)])
        for column, text in enumerate(self._headings):
            if by_place.get(column) in counted or not (isinstance(text, str) and adds_up(text)):
                continue
            for place in (self._first + empty).tolist():
                cells = self._grid.row(place)
                if is_figure(cells[column]) and is_item(cells) and len(self.doubts) < _MOST_DOUBTS:
                    self.doubts += (
                        f"{self._label_at(place)} is skipped, though it has a figure under "
                        f"{quoted(text)}. Give that in the row of a pipe, or leave the row out.",
                    )

    def keeping(self, names: Container[str]) -> "Table":
        """The table with any row that looks like totals put back, if it has one of `names`."""
        if self._names is None:
            return self
        labels = self._column(self._columns[self._names], self._summaries)
        back = self._summaries[[str(label).strip() in names for label in labels]]
        if not len(back):
            return self
        table = copy.copy(self)
        table.layout = replace(self.layout, places=np.union1d(self.layout.places, back))
        return table

    def without(self, field: Field) -> "Table":
        """The table as if that column were not there."""
        table = copy.copy(self)
        table._columns = {each: at for each, at in self._columns.items() if each is not field}
        return table

    @property
    def has_summaries(self) -> bool:
        return bool(len(self._summaries))

    def _doubt_skipped_columns(self, fields: tuple[Field, ...]) -> None:
        what = "row" if self.layout.across else "column"
        for column, text in enumerate(self._headings):
            if column in self._columns.values() or len(self.doubts) >= _MOST_DOUBTS:
                continue
            known = isinstance(text, str) and read_heading(text, fields)
            if known and (known.field.is_name or known.field.is_spare):
                continue
            if could_matter(text, self._column(column, self.layout.places), bool(known)):
                named = isinstance(text, str) and text.strip()
                self.doubts += (
                    f"{self.name}: the {what} "
                    f"{quoted(named) if named else f'with no heading ({column + 1})'} is not used"
                    f"{f', since another gives {known.field.name}' if known else ''}. If that is "
                    "meant, start its heading with Note.",
                )

    def repeats(self, field: Field) -> list[str]:
        """The headings of filled columns that are not read, since another gives a spare field."""
        return [
            text
            for column, text in enumerate(self._headings)
            if column != self._columns.get(field)
            and isinstance(text, str)
            and read_heading(text, (field,))
            and are_filled(self._column(column, self.layout.places)).any()
        ]

    def columns_headed(self, pattern: re.Pattern[str]) -> Iterator[tuple[str, list[Any]]]:
        """The heading and the cells of each such column, whether or not it gives a field."""
        for at, text in enumerate(self._headings):
            if isinstance(text, str) and pattern.match(text):
                yield text, self._column(at, self.layout.places)

    def heading(self, field: Field) -> str:
        """As it was typed."""
        return self._headings[self._columns[field]]

    def unit(self, field: Field) -> Unit | None:
        text = self.units.get(field)
        try:
            return read_unit(text, *field.kind.measures) if text and field.kind.measures else None
        except InputError as error:
            raise named(error, f"{self.name}: the {field.name} heading's") from None

    def cells(self, field: Field, rows: np.ndarray | None = None) -> list[Any]:
        """A field's cells in `rows` (by default all); each None if it has no column."""
        if field not in self._columns:
            return [None] * len(self if rows is None else rows)
        places = self.layout.places if rows is None else self.layout.places[rows]
        return self._column(self._columns[field], places)

    def given(self, field: Field, rows: np.ndarray | None = None) -> np.ndarray:
        """Which of `rows` have something in a field."""
        if field not in self._columns:
            return np.zeros(len(self if rows is None else rows), bool)
        return are_filled(self.cells(field, rows))

    def nonzero(self, field: Field, rows: np.ndarray | None = None) -> np.ndarray:
        """Which of `rows` have something other than a plain 0 in a field."""
        given = self.given(field, rows)
        if len(places := given.nonzero()[0]):
            cells = self.cells(field, places if rows is None else rows[places])
            given[places] = [cell != 0 for cell in cells]
        return given

    def label(self, row: int) -> str:
        """Names a filled row by its place in the range, and by its name if it has one."""
        return self._label_at(self._first + self.layout.places[row])

    def _label_at(self, place: int) -> str:
        label = f"{self.name} {'column' if self.layout.across else 'row'} {place + 1}"
        name = self._grid[place, self._columns[self._names]] if self._names else None
        if isinstance(name, str | float | int) and name != "":
            label += f" ({quoted(name) if isinstance(name, str) else f'{name:.15g}'})"
        return label

    @property
    def prefix(self) -> Prefix:
        return Prefix(self)

    def batches(
        self,
        field: Field,
        default: Any = REQUIRED,
        rows: np.ndarray | None = None,
        cells: list[Any] | None = None,
    ) -> Iterator[tuple[np.ndarray, Any]]:
        """Read a field in `rows` (by default all): pairs of places in `rows`, and their values.

        `cells` are read in place of the field's own.
        """
        rows = np.arange(len(self)) if rows is None else rows
        if field not in self._columns and default is not REQUIRED:
            yield np.arange(len(rows)), default
            return
        cells = self.cells(field, rows) if cells is None else cells
        try:
            column = Cells(cells, field.kind, default, self.unit(field))
        except InputError as error:
            raise error if str(error).startswith(self.name) else named(error, self.name) from None
        self._require_one_decimal_mark(field, column.texts, rows, cells)
        for batch, places in column.batches():
            found: list[Finding] = []
            token = doubts.set(found)
            try:
                value = column.value(batch, column.content[places])
            except InputError as error:
                bad = 0
                if isinstance(error, Rejection):
                    bad = int(error.finding.elements(len(places)).argmax())
                raise self._about(rows[places[bad]], field, error) from None
            finally:
                doubts.reset(token)
            for finding in found:
                self.doubt(finding.sentence(), rows[places[finding.elements(len(places))]])
            for sentence in doubts_of(value):
                self.doubt(sentence, rows[places])
            yield places, value

    def doubt(self, sentence: str, rows: np.ndarray) -> None:
        """Warn once about some rows."""
        others = f" (and {len(rows) - 1:,} more)" if len(rows) > 1 else ""
        sentence = f"{self.label(rows[0])}{others}: {sentence}"
        if sentence not in self.doubts and len(self.doubts) < _MOST_DOUBTS:
            self.doubts += (sentence,)

    def _require_one_decimal_mark(
        self, field: Field, texts: list[str], rows: np.ndarray, own: list[Any]
    ) -> None:
        """Among decimal commas, "2.000" probably means two thousand."""
        pointed = next(filter(DECIMAL_OR_THOUSANDS.match, texts), None)
        if pointed is None or not field.kind.measures:
            return
        cells = chain.from_iterable(self.cells(f) for f in self._columns if f.kind.measures)
        for cell in cells:
            if isinstance(cell, str) and DECIMAL_COMMA.match(cell):
                row = rows[own.index(pointed)]
                raise InputError(
                    f"{self.prefix(row)}{field.name.lower()} {quoted(pointed)} reads two ways, as "
                    f"{quoted(cell)} has a decimal comma. Use one decimal mark, and none for "
                    "thousands."
                )

    def _about(self, row: int, field: Field, error: InputError) -> InputError:
        about = f"{self.prefix(row)}{field.name.lower()}"
        if isinstance(error, PassedError):
            return PassedError(str(error) or f"{about} holds {error.code}.", error.code)
        message = str(error)
        if self.units.get(field):
            message = _BARE_NUMBERS.sub(" Check its unit.", message)
        return InputError(f"{about} {message}", error.code)

    def read(self, field: Field, default: Any = REQUIRED, rows: np.ndarray | None = None) -> Any:
        """A field whose values are floats, or records of floats, as one array or record of them."""
        return gather(self.batches(field, default, rows), len(self if rows is None else rows))


def gather(batches: Any, count: int) -> Any:
    """Join (places, value) pairs into one value with `count` elements. None becomes NaN."""
    whole = None
    for places, value in batches:
        if whole is None:
            whole = map_records(lambda part: () if type(part) is tuple else np.empty(count), value)
        # Places rise, so as many as `count` are all of them, in order.
        map_records(partial(_place, places if len(places) < count else slice(None)), whole, value)
    return np.empty(0) if whole is None else whole


def _place(at: np.ndarray | slice, into: Any, part: Any) -> None:
    if type(into) is not tuple:  # a value's doubts are the table's by now
        into[at] = part
