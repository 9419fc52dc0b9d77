"""Whole networks, from tables to heads, against EPANET reading and solving the same network."""

import math
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import xlpipe
from benchmarks.harness import (
    Row,
    best_times,
    faster,
    growth,
    must_agree,
    time_ratio,
    under_a_gigabyte,
)
from tests.epanet.peer import example, run_epanet
from xlpipe.epanet.controls import read_at_time_zero
from xlpipe.epanet.tables import Tables, tables_of
from xlpipe.functions.networks.solving import recent_solutions

_PEER = "EPANET reading and solving"


def grid_file(links: int, formula: str) -> str:
    """A square grid of random pipes, fed at one corner, as an EPANET file."""
    side, random = math.ceil(0.5 + math.sqrt(links / 2 + 0.25)), np.random.default_rng(1)
    names = np.array([f"J{number}" for number in range(side * side)]).reshape(side, side)
    ends = [*zip(names[:-1].flat, names[1:].flat, strict=True)]
    ends += zip(names[:, :-1].flat, names[:, 1:].flat, strict=True)
    demands = random.uniform(0, 1000 / names.size, names.size)
    walls = random.uniform(*((100, 140) if formula == "H-W" else (0.05, 0.5)), len(ends))
    sizes = (
        random.uniform(50, 200, len(ends)),
        random.choice([200, 250, 300, 400], len(ends)),
        walls,
    )
    lines = [
        "[JUNCTIONS]",
        *(f"{name} 0 {demand:.5f}" for name, demand in zip(names.flat, demands, strict=True)),
        "[RESERVOIRS]",
        "R 200",
        "[PIPES]",
        f"S R J0 100 1000 {walls[0]:.2f}",
        *(
            f"P{number} {start} {end} {length:.1f} {bore} {wall:.2f}"
            for number, ((start, end), length, bore, wall) in enumerate(
                zip(ends, *sizes, strict=True)
            )
        ),
        f"[OPTIONS]\nUnits LPS\nHeadloss {formula}\n[END]\n",
    ]
    return "\n".join(lines)


def _tables(source: Path) -> Tables:
    return tables_of(read_at_time_zero(source), "SI")


def _heads(tables: Tables) -> Callable[[], Any]:
    def solve() -> Any:
        recent_solutions.clear()  # or the solve would be shared with the last call
        nodes, links, curves, fluid, method = tables
        return xlpipe.network_heads(nodes, links, fluid, None, curves, method)

    return solve


def _race(source: Path) -> list[float]:
    """EPANET is timed at the file's own accuracy, which is far looser than xlpipe's."""
    tables = _tables(source)
    ours, theirs = _heads(tables), run_epanet(source).heads
    must_agree(ours(), [theirs[row[0]] for row in tables.nodes[1:]], atol=0.05)
    return best_times(ours, lambda: run_epanet(source, accuracy=None, by_name=False), rounds=21)


def solve_file(source: Path) -> None:
    _heads(_tables(source))()


def measure() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:

        def grid(links: int, formula: str) -> Path:
            source = Path(folder, f"{links}{formula}.inp")
            source.write_text(grid_file(links, formula))
            return source

        for formula, law in (("D-W", "Darcy-Weisbach"), ("H-W", "Hazen-Williams")):
            work = f"`network_heads`, 10,000-link grid fed from one corner, {law}"
            yield faster(work, _PEER, *_race(grid(10_000, formula)), at_least=8)
        with patch.dict(sys.modules, qdldl=None):
            work = "`network_heads`, the Darcy-Weisbach grid without qdldl"
            row = faster(work, _PEER, *_race(grid(10_000, "D-W")), at_least=1)
        yield row._replace(target=None)
        yield time_ratio("`network_heads`, Net6", _PEER, *_race(example("Net6")), at_most=1)
        solves = {links: _heads(_tables(grid(links, "D-W"))) for links in (1000, 10_000, 100_000)}
        for links in (10_000, 100_000):
            work = f"`network_heads`, {links:,}-link grid"
            # Factorising a grid costs more than its size, so this growth is shown with no target.
            for row in growth(work, solves[links // 10], solves[links]):
                yield row._replace(target=None)
        yield from under_a_gigabyte(
            "`network_heads`, 100,000-link grid, whole process",
            "from benchmarks.networks import *; solve_file(Path(sys.argv[1]))",
            grid(100_000, "D-W"),
        )
