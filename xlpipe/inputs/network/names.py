"""Names of nodes, links and curves. The number 7 and the text "7" are one name; "007" is not."""

import unicodedata
from collections import Counter
from functools import cached_property
from typing import Any

import numpy as np

from xlpipe.cells import CellError
from xlpipe.inputs.bulk import looked_up
from xlpipe.inputs.kinds import PassedError
from xlpipe.inputs.tables.headings import Field
from xlpipe.inputs.tables.table import Table
from xlpipe.problems import InputError, quoted


def read_names(table: Table, field: Field) -> list[str]:
    """A column of names, with "" for an empty cell."""
    cells = table.cells(field)
    try:
        return list(map(str.strip, cells))
    except TypeError:
        return [read_name(table, field, row, cell) for row, cell in enumerate(cells)]


def read_name(table: Table, field: Field, row: int, cell: Any) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if cell is None:
        return ""
    if type(cell) is float or type(cell) is int or isinstance(cell, np.number):
        return str(int(cell)) if float(cell).is_integer() else f"{cell:.15g}"
    about = f"{table.prefix(row)}{field.name}"
    if isinstance(cell, CellError):
        raise PassedError(cell.message or f"{about} holds {cell.code}.", cell.code)
    raise InputError(
        f"{about} is {cell}, which is no name. Put an apostrophe before it to keep it as text."
    )


def require_filled(table: Table, field: Field, names: list[str]) -> None:
    if "" in names:
        raise InputError(f"{table.prefix(names.index(''))}{field.name} is empty. It needs a name.")


def require_distinct(table: Table, names: list[str]) -> None:
    if len(set(names)) == len(names):
        return
    first_rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if name and first_rows.setdefault(name, row) != row:
            raise InputError(
                f"{table.prefix(row)}the name is repeated from {table.label(first_rows[name])}. "
                "Rename one."
            )


def _loosely(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name.casefold()).split())


class Directory:
    """Finds a name's place in a list. Letter case matters only where it tells two names apart."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self._places = dict(zip(names, range(len(names)), strict=True))
        self.has_repeats = len(self._places) < len(names)

    @cached_property
    def _loose_places(self) -> dict[str, int]:
        loose = list(map(_loosely, self.names))
        counts = Counter(loose)
        return {name: place for place, name in enumerate(loose) if counts[name] == 1}

    def find(self, name: str) -> int:
        """The place, or -1."""
        place = self._places.get(name)
        return self._loose_places.get(_loosely(name), -1) if place is None else place

    def find_column(self, table: Table, field: Field) -> np.ndarray:
        """The place of the node that each row names."""
        try:
            return looked_up(self._places, table.cells(field))
        except (KeyError, TypeError):
            names = read_names(table, field)
        require_filled(table, field, names)
        places = np.fromiter(map(self.find, names), np.intp, len(names))
        for row in np.flatnonzero(places < 0).tolist():
            raise InputError(f"{table.prefix(row)}{field.name} {self.unknown(names[row])}")
        return places

    def unknown(self, name: str) -> str:
        """The end of a sentence about a node that is not here."""
        bare = _loosely(name).lstrip("0")
        near = next((each for each in self.names if _loosely(each).lstrip("0") == bare), None)
        cure = f"Did you mean {quoted(near)}?" if near else "Add it, or correct the name."
        return f"{quoted(name)} is not in the nodes table. {cure}"
