"""A range as a grid, and where its headings stand."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from xlpipe.cells import CellError
from xlpipe.inputs.bulk import kept
from xlpipe.inputs.kinds import PassedError
from xlpipe.inputs.tables.headings import Field, Heading, check_extra_heading, read_heading
from xlpipe.problems import InputError, quoted

MOST_ROWS = 500_000
# Headings are looked for among this many lines, and this many cells along each.
_SEARCHED_LINES, _SEARCHED_CELLS = 50, 100
# No row of data has this many cells that read as different headings.
_SURE_SCORE = 4
# Up to this many cells are quicker to pick one by one than from a slice.
_FEW_ROWS = 200


@dataclass(frozen=True)
class FlatGrid:
    """A range in one list, whose slices are its rows and columns. An array is slower to fill."""

    cells: list[Any]
    height: int
    width: int
    down: int  # the step in `cells` from one row to the next
    along: int  # and from one column to the next

    def turned(self) -> "FlatGrid":
        return FlatGrid(self.cells, self.width, self.height, self.along, self.down)

    def __getitem__(self, place: tuple[int, int]) -> Any:
        return self.cells[place[0] * self.down + place[1] * self.along]

    def __setitem__(self, place: tuple[int, int], cell: Any) -> None:
        self.cells[place[0] * self.down + place[1] * self.along] = cell

    def row(self, number: int, most: int | None = None) -> list[Any]:
        first, width = number * self.down, min(self.width, most or self.width)
        return self.cells[first : first + width * self.along : self.along]

    def column(self, number: int, rows: np.ndarray) -> list[Any]:
        top, down = number * self.along, self.down
        if len(rows) <= _FEW_ROWS or (rows[1:] <= rows[:-1]).any():
            return [self.cells[top + row * down] for row in rows.tolist()]
        span = self.cells[top + rows[0] * down : top + rows[-1] * down + 1 : down]
        if len(span) == len(rows):
            return span
        is_wanted = np.zeros(len(span), bool)
        is_wanted[rows - rows[0]] = True
        return kept(span, is_wanted)

    def corner(self) -> Iterator[list[Any]]:
        """The part of each row in which headings are looked for."""
        for number in range(min(self.height, _SEARCHED_LINES)):
            yield self.row(number, _SEARCHED_CELLS)


def as_grid(name: str, cells: Any) -> FlatGrid:
    if isinstance(cells, CellError):
        raise PassedError(cells.message, cells.code)
    if hasattr(cells, "columns"):  # a pandas DataFrame, whose empty cells are NaN
        cells = [list(cells.columns), *cells.astype(object).where(cells.notna(), None).values]
    elif isinstance(cells, Mapping):
        cells = [[heading, *np.ravel(np.array(cells[heading], object))] for heading in cells]
        cells = list(zip(*_padded(cells), strict=True))
    if isinstance(cells, np.ndarray):
        cells = cells.tolist()
    if not (
        isinstance(cells, list | tuple)
        and cells
        and set(map(type, cells)) <= {list, tuple, np.ndarray}
    ):
        raise InputError(f"{name} must be a range that includes the table's headings.")
    if len(cells) > MOST_ROWS + _SEARCHED_LINES and sum(map(any, cells)) > MOST_ROWS + 50:
        raise InputError(f"{name} has {len(cells):,} rows. The limit is {MOST_ROWS:,}.")
    flat: list[Any] = []
    for row in _padded(cells):
        flat.extend(row)
    if not flat:
        raise InputError(f"{name} must be a range that includes the table's headings.")
    return FlatGrid(flat, len(cells), width := len(flat) // len(cells), width, 1)


def _padded(rows: Sequence[Any]) -> Sequence[Any]:
    widths = set(map(len, rows))
    if len(widths) == 1:
        return rows
    return [[*row, *[None] * (max(widths) - len(row))] for row in rows]


def find_headings(name: str, grid: FlatGrid, fields: tuple[Field, ...]) -> tuple[int, bool]:
    """The row (or column, if the table runs across) that looks most like the headings."""
    best, best_score = None, 0.0
    for across, lines in ((False, grid), (True, grid.turned())):
        for number, line in enumerate(lines.corner()):
            found = [read_heading(cell, fields) for cell in line if isinstance(cell, str)]
            weights = {heading.field: heading.weight for heading in found if heading}
            if sum(weights.values()) > best_score:
                best, best_score = (number, across), sum(weights.values())
            if best_score >= min(_SURE_SCORE, len(fields)):
                return number, across
    if best is None:
        for cell in chain.from_iterable(grid.corner()):
            if isinstance(cell, CellError):
                raise PassedError(cell.message, cell.code)
        some = ", ".join(field.name for field in fields[:4])
        raise InputError(f"{name} has no headings. Include their row, with words such as {some}.")
    return best


def join_headings(grid: FlatGrid, line: int, fields: tuple[Field, ...]) -> None:
    """Complete each heading whose first word stands above it, as "Outside" over "Diameter"."""
    for column in range(grid.width if line else 0):
        above, cell = grid[line - 1, column], grid[line, column]
        if isinstance(above, str) and isinstance(cell, str) and above.strip() and cell.strip():
            alone, joined = (read_heading(t, fields) for t in (cell, f"{above} {cell}"))
            # A nominal Diameter is read as one by itself, wherever a Schedule allows.
            if joined and joined.field.name not in (alone and alone.field.name, "Size"):
                grid[line, column] = f"{above} {cell}"


def match_headings(
    name: str, line: list[Any], fields: tuple[Field, ...]
) -> tuple[dict[Field, int], dict[Field, Heading]]:
    columns: dict[Field, int] = {}
    headings: dict[Field, Heading] = {}
    extras = []
    found: list[tuple[int, Heading]] = []
    for column, cell in enumerate(line):
        if isinstance(cell, CellError):
            raise PassedError(cell.message or f"{name}: a heading holds {cell.code}.", cell.code)
        if not isinstance(cell, str):
            continue
        if heading := read_heading(cell, fields):
            found.append((column, heading))
        else:
            extras.append(cell)
    for column, heading in sorted(found, key=lambda pair: pair[1].gives_way):
        if heading.field not in columns:
            columns[heading.field], headings[heading.field] = column, heading
        elif not heading.gives_way and (heading.field.required or not heading.field.is_name):
            raise InputError(
                f"{name}: the headings {quoted(line[columns[heading.field]])} and "
                f"{quoted(line[column])} both mean {heading.field.name}. Keep one, or rename "
                "the other."
            )
    for text in extras:
        check_extra_heading(name, text, fields, columns)
    for field in fields:
        if field.required and field not in columns:
            raise InputError(f"{name} has no {field.name} column. Add one with that heading.")
    return columns, headings
