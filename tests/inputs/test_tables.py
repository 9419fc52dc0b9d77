import datetime
import re

import numpy as np
import pandas as pd
import pytest

import xlpipe
from tests.functions.support import close, loss, no_warning, refused, warned
from xlpipe.cells import CellError
from xlpipe.functions import evaluate

ROWS = [[100, 80, 0.26, 2], [150, 60, 0.046, 0]]
HEADINGS = ["L (m)", "D (mm)", "Roughness (mm)", "K"]
EXPECTED = loss(0.003, 0.08, 100, 2.6e-4, 1e-6, 2) + loss(0.003, 0.06, 150, 4.6e-5, 1e-6)


def total(table):
    return xlpipe.series_headloss(0.003, table, 1e-6)


@pytest.mark.parametrize(
    "headings",
    [
        ["Length", "Diameter\n(mm)", "ε [mm]", "ΣK"],
        ["length_m", "diameter_mm", "roughness_mm", "k"],
        ["L / m", "Ø mm", "e, mm", "K (-)"],
        ["Length in m", "ID (mm)", "Abs. roughness (mm)", "K (total)"],
        ["Pipe length (m):", "Inside diameter (mm)", "ROUGHNESS (MM)", "Fittings"],
        ["Length L (m)", "Diameter, D (mm)", "Roughness ε (mm)", "Minor loss, K"],
        ["\ufeffL\xa0(m)", " D (mm) ", "ϵ (mm)", "K-factor"],
    ],
)
def test_headings_as_typed(headings):
    assert total([headings, *ROWS]) == close(EXPECTED)


@pytest.mark.parametrize(
    "table",
    [
        [["L", "D", "e", "K"], ["[m]", "(mm)", "mm", "-"], *ROWS],
        [HEADINGS, ["m", "mm", None, None], [" ", "", None, "\xa0"], *ROWS],
        list(zip(["L", "D", "e", "K"], ["m", "mm", "mm", None], *ROWS, strict=True)),
        [
            ["Length"],
            [],
            ["ID", *HEADINGS, "Notes", "Cost"],
            ["a", *ROWS[0], "x"],
            [2, *ROWS[1]],
            ["spare"],
        ],
        [
            ["L", "D (mm)", "Material", "K"],
            [100, "8 cm", "cast iron", "exit; exit"],
            ["150", "60", "steel"],
        ],
        [["Material", *HEADINGS], ["steel", *ROWS[0]], ["steel", 150, 60, None, None]],
        [[*HEADINGS, "Velocity", "Head loss (m)"], [*ROWS[0], CellError("#N/A")], ROWS[1]],
        dict(zip(HEADINGS, np.array(ROWS).T, strict=True)),
        pd.DataFrame([ROWS[0], [150, 60, 0.046, None]], columns=HEADINGS),
    ],
)
def test_layouts(table):
    assert total(table) == close(EXPECTED)


@pytest.mark.parametrize(
    ("headings", "words"),
    [
        (["Lenght", *HEADINGS[1:]], ["Lenght", "Length"]),
        ([*HEADINGS[:3], "Fitings"], ["Fitings"]),
        ([*HEADINGS[:3], "Valve K"], ["Valve K"]),
        ([*HEADINGS[:3], "Rsie"], ["Rise"]),
        ([*HEADINGS[:3], "Elevation (m)"], ["Rise"]),
        ([*HEADINGS[:3], "Length (ft)"], ["both mean"]),
        ([*HEADINGS[:3], "Minor loss (m)"], ["no unit"]),
        (["L (furlong)", *HEADINGS[1:]], ["furlong"]),
        (["L (kg)", *HEADINGS[1:]], ["mass"]),
        (["L", "D", "Colour", "K"], ["no Roughness column"]),
        ([1, 2, 3, 4], ["headings"]),
    ],
)
def test_doubtful_headings_are_errors(headings, words):
    with refused("#VALUE!", "pipes", *words):
        total([headings, *ROWS])


@pytest.mark.parametrize(
    ("row", "code", "words"),
    [
        ([150, None, 0.1, 0], "#VALUE!", "row 3: diameter is empty"),
        ([-150, 60, 0.1, 0], "#NUM!", "row 3: length -150"),
        (["1,500", 60, 0.1, 0], "#VALUE!", 'row 3: length "1,500"'),
        ([150, datetime.datetime(2026, 3, 8), 0.1, 0], "#VALUE!", "date"),
        ([150, CellError("#REF!"), 0.1, 0], "#REF!", "row 3"),
        ([None, None, None, 5], "#VALUE!", "row 3: length is empty"),
        ([150, 60, 0.1, "elbo"], "#VALUE!", "elbow"),
    ],
)
def test_bad_cells_name_their_row(row, code, words):
    with refused(code, words):
        total([HEADINGS, ROWS[0], row])


def test_other_faults():
    with refused("#VALUE!", "Keep one"):
        total([HEADINGS, ["ft", "mm", "mm", None], *ROWS])
    with refused("#VALUE!", "no pipes"):
        total([HEADINGS, [None] * 4])
    with refused("#VALUE!", "range"):
        total(5)
    with refused("#VALUE!", "500,000"):
        total([HEADINGS, *[ROWS[0]] * 500_001])


def test_results_line_up_with_the_rows():
    table = [HEADINGS, ROWS[0], [None] * 4, ROWS[1], [None] * 4]
    first, second = xlpipe.parallel_q(5, [HEADINGS, *ROWS], 1e-6)
    assert evaluate("PARALLEL_Q", [5, table, 1e-6]).value == [[first], [""], [second], [""]]
    across = [list(row) for row in zip(*table, strict=True)]
    assert evaluate("PARALLEL_Q", [5, across, 1e-6]).value == [[first, "", second, ""]]
    np.testing.assert_equal(xlpipe.parallel_q(5, table, 1e-6), [first, np.nan, second, np.nan])


@pytest.mark.parametrize("label", ["Total", "TOTALS:", "Sum", "Σ", "Grand total", "Total length"])
@pytest.mark.parametrize("sums", [[250, 140, 0.306, 2], [250, None, None, None]])
@pytest.mark.parametrize("heading", ["Pipe", "Remark"])
def test_a_row_of_totals_is_no_pipe(label, sums, heading):
    table = [[heading, *HEADINGS], *([None, *row] for row in ROWS), [label, *sums]]
    assert total(table) == close(EXPECTED)


@pytest.mark.parametrize(("name", "length"), [("Total", 70), ("Sump", 250)])
def test_a_pipe_that_only_looks_like_a_total_counts(name, length):
    table = [["Pipe", *HEADINGS], *([None, *row] for row in ROWS), [name, length, 50, 0, 0]]
    assert total(table) == close(EXPECTED + loss(0.003, 0.05, length, 0, 1e-6))


@pytest.mark.parametrize("length", ["2.000", "2.000 m"])
def test_a_point_among_decimal_commas_may_mark_thousands(length):
    with pytest.raises(xlpipe.InputError, match=r'row 2.*reads two ways, as "0,26"'):
        total([HEADINGS, [length, 80, "0,26", 2]])
    assert total([HEADINGS, [length, 80, "0.26", 2]]) == close(
        loss(0.003, 0.08, 2, 2.6e-4, 1e-6, 2)
    )


def with_column(heading, *cells, rows=ROWS):
    return [[*HEADINGS, heading], *([*row, cell] for row, cell in zip(rows, cells, strict=True))]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Flow (L/s)", [3, 2]),
        ("No. off", [1, 2]),
        ("Age (years)", [None, 30]),
        ("Equipment loss", ["35 kPa", None]),
        ("Lining", ["cement", None]),
        ("Total equivalent length (m)", [140, 150]),
        ("Loss coeff.", [4, 9]),
        (None, [4, 9]),
    ],
)
def test_a_skipped_column_that_could_matter_is_named(heading, cells):
    with warned(re.escape(heading or "no heading")):
        assert total(with_column(heading, *cells)) == close(EXPECTED)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Remarks", ["2 bolts missing", "buried"]),
        ("Service", ["supply", "return"]),
        ("Cost (EUR)", [1200, 900]),
        ("Velocity (m/s)", [0.6, 1.1]),
        ("Head loss (m)", [0.7, 3.1]),
        ("Note: flow", [3, 2]),
        ("Age", [None, 0]),
        ("Item", [10, 20]),
        (None, [1, 2]),
    ],
)
def test_a_harmless_column_is_skipped_quietly(heading, cells):
    with no_warning():
        assert total(with_column(heading, *cells)) == close(EXPECTED)


def test_an_equivalent_length_adds_to_the_pipes_own():
    rows = [[100, 80, 0.26, 0], ROWS[1]]
    longer = loss(0.003, 0.08, 140, 2.6e-4, 1e-6) + loss(0.003, 0.06, 150, 4.6e-5, 1e-6)
    with no_warning():
        assert total(with_column("Equiv. length (m)", 40, "-", rows=rows)) == close(longer)
    with warned("both its K"):
        total(with_column("Le (m)", 40, 0))
    with warned("If it is the total"):
        total(with_column("Le (m)", 140, 150, rows=rows))


def test_a_static_head_is_a_rise():
    flow = xlpipe.series_q(20, with_column("Static head (m)", 0, 12), 1e-6)
    assert flow == close(xlpipe.series_q(8, [HEADINGS, *ROWS], 1e-6))


# ASME B36.10: 2 in pipe is 2.375 in outside, with walls of 0.154 (sch 40) and 0.218 in (sch 80).
SCH_40, SCH_80 = (2.375 - 2 * 0.154) * 0.0254, (2.375 - 2 * 0.218) * 0.0254


@pytest.mark.parametrize(
    ("columns", "bore"),
    [
        ({"NPS": 2, "Sch": 40}, SCH_40),
        ({"DN": 50, "Schedule": "XS"}, SCH_80),
        ({"DN (mm)": 50, "Schedule": "80"}, SCH_80),
        ({"Size": '2"', "Sched.": "Sch 80"}, SCH_80),
        ({"Size (in)": 2, "Schedule": 40}, SCH_40),
        ({"Nominal size": "DN50 sch 40"}, SCH_40),
        ({"NPS": 2, "DN": 50, "Schedule": 40}, SCH_40),
        ({"Diameter (in)": 2, "Schedule": 80}, SCH_80),
        ({"Diameter (mm)": 50, "Schedule": 80}, SCH_80),
        ({"Diameter (mm)": 52, "Schedule": 40}, 0.052),
        ({"Diameter (mm)": 50, "Schedule": "-"}, 0.05),
        ({"ID (mm)": 50, "Schedule": 80}, 0.05),
        ({"Diameter (mm)": 50, "NPS": 2, "Schedule": 80}, 0.05),
        ({"Diameter (mm)": 50, "PN": 16}, 0.05),
        ({"OD (mm)": 60.3, "Wall (mm)": 3.9}, 0.0525),
        ({"OD": 0.06, "Wall": 0.004}, 0.052),
        ({"OD (in)": 2.375, "Schedule": 80}, SCH_80),
        ({"OD (mm)": 63, "SDR": 11}, 0.0514),
        ({"Size": 63, "SDR": 11}, 0.0514),
        ({"Diameter (mm)": 63, "SDR": 11}, 0.0514),
        ({"Diameter (mm)": 51.4, "SDR": 11}, 0.0514),
        ({"Diameter (mm)": 73, "Schedule": 80}, 0.073),
        ({"Size (in)": 2, "Schedule": "L"}, 1.985 * 0.0254),
        ({"DN": 50, "Schedule": "medium"}, 0.0531),
        ({"Size (mm)": 54, "Material": "copper"}, 0.0516),
        ({"Size (mm)": 63, "PN": 16, "Material": "PE100"}, 0.0514),
    ],
)
def test_sizes_from_several_columns(columns, bore):
    table = [["L (m)", "Roughness (mm)", *columns], [100, 0.046, *columns.values()]]
    with no_warning():
        assert total(table) == close(loss(0.003, bore, 100, 4.6e-5, 1e-6), 1e-6)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"Size (mm)": 50}, "Schedule"),
        ({"NPS": 2}, "sch"),
        ({"Outside diameter (mm)": 60.3}, "Wall"),
        ({"NPS": datetime.datetime(2026, 1, 2), "Schedule": 40}, "date"),
    ],
)
def test_sizes_that_do_not_fix_the_bore(columns, words):
    with refused("#VALUE!", "row 2", words):
        total([["L (m)", "Roughness (mm)", *columns], [100, 0.046, *columns.values()]])


@pytest.mark.parametrize(
    ("columns", "words"),
    [({"D": 0.5, "Schedule": 40}, "Schedule"), ({"D (m)": 0.5, "Wall (mm)": 9}, "Wall")],
)
def test_a_diameter_that_may_be_no_bore_warns(columns, words):
    with warned(words):
        result = total([["L (m)", "Roughness (mm)", *columns], [100, 0.046, *columns.values()]])
    assert result == close(loss(0.003, 0.5, 100, 4.6e-5, 1e-6))


def test_rows_of_averages_and_subtotals_are_no_pipes():
    first, second = (["a", *ROWS[0]], ["b", *ROWS[1]])
    closing = [["Total", 250], ["Average", 125, 70, 0.153, 1], ["Max", 150, 80]]
    with no_warning():
        assert total([["Pipe", *HEADINGS], first, second, *closing]) == close(EXPECTED)
        subtotals = [first, ["Subtotal", *ROWS[0]], second, ["Subtotal", *ROWS[1]], closing[0]]
        assert total([["Pipe", *HEADINGS], *subtotals]) == close(EXPECTED)
    with warned("Average"):
        total([["Pipe", *HEADINGS], first, second, ["Average", 10, 50, 0, 0]])


def test_a_pipe_named_sum_1_is_a_pipe():
    table = [["Pipe", *HEADINGS], ["a", *ROWS[0]], ["b", *ROWS[1]], ["SUM-1", 250, 50, 0, 0]]
    assert total(table) == close(EXPECTED + loss(0.003, 0.05, 250, 0, 1e-6))


def test_a_column_with_a_unit_is_not_told_of_bare_numbers():
    for row in ([100, 80, 45, 0], [100, 900_000, 0.1, 0]):
        with pytest.raises(xlpipe.InputError) as caught:
            total([HEADINGS, row])
        assert "Bare" not in str(caught.value)
    with refused("#NUM!", "Bare numbers"):
        total([["L", "D", "e"], [100, 0.08, 0.26]])


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize("gap", [None, 7])
def test_a_long_table_of_mixed_cells_is_read_cell_for_cell(across, gap):
    """Each link is laminar between two reservoirs, so Poiseuille's law gives its flow."""
    lengths = np.arange(100.0, 700.0)
    spelled = (float, int, "{:g} m".format, np.float64, "{:g}".format, np.float32)
    rows = [["From", "To", "L", "D", "Roughness"]]
    for place, length in enumerate(lengths):
        rows += [[None] * 5] * bool(gap and place % gap == 3)
        rows.append(["A", "B", spelled[place % len(spelled)](length), 0.01, 0.0])
    links = list(zip(*rows, strict=True)) if across else rows
    flows = xlpipe.network_flows([["Node", "Head"], ["A", 1], ["B", 0]], links, "1e-4 m2/s").ravel()
    assert flows[~np.isnan(flows)] == close(np.pi * 9.80665 * 0.01**4 / (128e-4 * lengths))
    assert np.isnan(flows).tolist() == [row[0] is None for row in rows[1:]]


def test_true_among_many_ones_is_no_number():
    rows = [["L", "D", "Roughness"], *[[1.0, 0.1, 0.0]] * 400, [True, 0.1, 0.0]]
    with refused("#VALUE!", "row 402", "TRUE"):
        total(rows)


@pytest.mark.parametrize("heading", ["Description", "Pipe description", "Remarks", "Item"])
@pytest.mark.parametrize("text", ["4 x elbow 90; gate valve", "Tank to pump, with 2 bends"])
def test_fittings_in_a_description_are_not_skipped_in_silence(heading, text):
    table = [["Pipe", heading, "L", "D", "Roughness"], ["P1", text, 100, 0.1, 0]]
    with warned(f"row 2.*{heading}.*add no loss"):
        total(table)
    with no_warning():
        total([[*table[0], "K"], [*table[1], 2.5]])
        total([["Pipe", f"Note: {heading}", *table[0][2:]], table[1]])


@pytest.mark.parametrize("text", ["tank to valve", "after the tee", "no valves", "suction", None])
def test_a_description_of_a_pipes_place_is_quiet(text):
    with no_warning():
        total([["Pipe", "Description", "L", "D", "Roughness"], ["P1", text, 100, 0.1, 0]])


def test_a_warning_about_a_table_comes_once_in_python():
    curve = [["Q (m3/h)", "H (m)", "Age"], [0, 50, 3], [70, 24, 3]]
    with pytest.warns(xlpipe.RangeWarning) as caught:
        xlpipe.pump_report(curve, with_column("Age", 30, 30), "water 20 C", 20)
    sentences = [str(each.message) for each in caught if '"Age"' in str(each.message)]
    assert sorted(sentence.partition(":")[0] for sentence in sentences) == ["curve", "pipes"]
