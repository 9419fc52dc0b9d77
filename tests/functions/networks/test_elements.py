"""Outlets, equipment and throttling valves, each against its closed form."""

import math

import pytest

import xlpipe
from tests.functions.networks.support import FLUID, G, Net, bare_k, near

PSI, GPM = 6894.757293168, 3.785411784e-3 / 60


def supplied(head=40, **cells):
    """Node J, behind a pipe that loses 1000·Q² metres."""
    return Net({"R": head}, {"J": 0}).pipe("R", "J").node("J", **cells)


def said(net, function="NETWORK_OUTFLOWS"):
    outcome = net.outcome(function)
    return getattr(outcome.value, "message", None) or " ".join(outcome.warnings)


@pytest.mark.parametrize(
    ("heading", "cell", "per_root_metre"),
    [
        ("Emitter (L/s/m^0.5)", 20, 0.02),
        ("K-factor (gpm/psi^0.5)", 5.6, 5.6 * GPM * math.sqrt(1000 * G / PSI)),
        ("K factor [gpm/√psi]", "K5.6", 5.6 * GPM * math.sqrt(1000 * G / PSI)),
        ("K (gpm/psi½)", "5,6", 5.6 * GPM * math.sqrt(1000 * G / PSI)),
        ("K-factor", "80 L/min/bar^0.5", 80 / 60e3 * math.sqrt(G / 100)),
        ("K-factor (gpm/psi^0.5)", "80 lpm/sqrt(bar)", 80 / 60e3 * math.sqrt(G / 100)),
        ("K-factor (L/(min·bar^(1/2)))", 80, 80 / 60e3 * math.sqrt(G / 100)),
        ("Emitter (kg/s/kPa⁰·⁵)", 2, 0.002 * math.sqrt(G)),
        ("Emitter (m3/h/mH2O^0.5)", 36, 0.01),
    ],
)
def test_an_emitter_in_any_spelling(heading, cell, per_root_metre):
    net, flow = supplied(**{heading: cell}), math.sqrt(40 / (1000 + per_root_metre**-2))
    assert net.outflows == pytest.approx({"R": -flow, "J": flow}, rel=1e-4)
    assert not said(net)


def test_an_emitters_exponent_is_its_units():
    # q = 0.002·p, and p = 40 − 1000·q².
    flow = (math.sqrt(500**2 + 4000 * 40) - 500) / 2000
    assert supplied(Emitter="2 L/s/m^1").outflows["J"] == near(flow)


@pytest.mark.parametrize("cell", [5.6, "K80", "5.6 gpm", "5.6 gpm/psi", "-1 gpm/psi^0.5", "big"])
def test_an_emitter_that_is_not_clear_is_refused(cell):
    error = supplied(Emitter=cell).outcome("NETWORK_OUTFLOWS").value
    assert 'nodes row 3 ("J"): emitter' in error.message


def test_an_emitter_draws_nothing_in_unless_it_may():
    dry = supplied(Elevation=50, Emitter="20 L/s/m^0.5")
    assert (dry.outflows["J"], dry.heads["J"]) == (0, near(40))
    assert dry.node("J", Backflow=True).outflows["J"] == near(-math.sqrt(10 / 3500))
    assert "draws fluid in" in said(dry)


def test_emitters_fix_the_heads_of_a_forced_flow():
    net = Net({}, {"In": -0.1, "J": 0}).pipe("In", "J").node("J", Emitter="20 L/s/m^0.5")
    assert net.heads == near({"In": 35, "J": 25})


@pytest.mark.parametrize(
    ("head", "flow"),
    [(40, 0.1), (35, 0.1), (20, math.sqrt(15 / 3000)), (5, 0), (2, 0)],
)
def test_a_demand_falls_with_the_pressure(head, flow):
    net = supplied(head, Demand=0.1, **{"Required pressure": "25 m", "Minimum pressure": "5 m"})
    assert (net.outflows["J"], net.heads["J"]) == near((flow, head - 1000 * flow**2))
    assert ("% of its demand" in said(net)) == (flow < 0.1)


def test_a_minimum_pressure_alone_is_not_skipped_in_silence():
    assert "is not used" in said(supplied(Demand=0.1, **{"Minimum pressure": "5 m"}))
    limits = {"Required pressure": "5 m", "Minimum pressure": "5 m"}
    assert "must be above" in said(supplied(Demand=0.1, **limits))


def test_a_bare_pressure_that_is_no_pressure_warns():
    assert "read as pascals" in said(supplied(Demand=0.1, **{"Required pressure": 20}))


def test_a_sprinklers_k_among_the_links_is_no_loss_coefficient():
    net = Net({"R": 40, "J": 0}).link("R", "J", L=1, D=0.1, e=0, **{"K (gpm/psi^0.5)": 5.6})
    assert "Move the column" in said(net)


def test_a_leak_is_shared_between_the_free_ends_of_its_link():
    leak = {"Leak area (mm2)": 200, "Leak expansion (mm2/m)": 3}
    net = Net({"R": 40}, {"A": 0, "B": 0}).pipe("R", "A", **leak).pipe("A", "B", **leak)
    for node, share in (("A", 1.5), ("B", 0.5)):
        head = net.heads[node]
        area = share * (200 + 3 * head) * 1e-6
        assert net.outflows[node] == near(0.6 * area * math.sqrt(2 * G * head))


def in_line(head=50, **cells):
    """A link, then a pipe that loses 1000·Q² metres."""
    net = Net({"A": head, "B": 0}, {"J": 0}).link("A", "J", **cells).pipe("J", "B")
    net.curves = [
        ["Curve", "Flow", "Head"],
        *(["Coil", 0.05, 10], ["", 0.15, 70], ["One", 0.05, 10]),
        *(["Preventer", 0, 30], ["", 0.2, 50], ["Falls", 0.1, 5], ["", 0.2, 4]),
    ]
    return net


@pytest.mark.parametrize(
    "cells",
    [
        {"Type": "equipment", "Setting": "10 m at 50 L/s"},
        {"Type": "coil", "Setting": f"50 kg/s @ {10 * G} kPa"},
        {"Type": "heat exchanger", "Setting": "5 m at 50 L/s", "Diameter": 0.2, "K": bare_k(2000)},
        {"Length": 0, "Diameter": 0.2, "Roughness": 0, "K": f"{10 * G} kPa at 50 L/s"},
        {"Type": "filter", "Setting": "Coil"},
        {"Type": "filter", "Setting": "One"},
        {"Type": "GPV", "Setting": "Preventer"},
        {"Type": "TCV", "Setting": bare_k(4000), "Diameter": 0.2, "K": 5},
        {"Type": "TCV", "Setting": 5, "Diameter": 0.2, "K": bare_k(4000), "Status": "open"},
        {"Type": "PCV", "Setting": "50 %", "Diameter": 0.2, "K": bare_k(1000)},
    ],
    ids=str,
)
@pytest.mark.parametrize("sign", [1, -1])
def test_each_loses_40_m_at_100_litres_a_second_either_way(cells, sign):
    assert in_line(50 * sign, **cells).flows["A-J"] == near(0.1 * sign)


def test_a_balancing_valve_by_its_kv_needs_no_bore():
    # Kv is the m³/h of water that a drop of 1 bar passes.
    net = Net({"A": 1e5 / (1000 * G), "B": 0}).link("A", "B", Type="TCV", Setting="Kv 36")
    assert net.flows["A-B"] == pytest.approx(0.01, rel=1e-3)


def test_nothing_passes_below_a_cracking_pressure_or_a_shut_position():
    assert in_line(20, Type="GPV", Setting="Preventer").flows["A-J"] == near(0)
    assert in_line(Type="PCV", Setting=0).flows["A-J"] == 0


@pytest.mark.parametrize(
    ("head", "k", "status", "flow"),
    [(50, 0, "active", 0.1), (500, 1000, "open", 0.5), (30, 0, "active", -0.1)],
)
def test_a_pressure_breaker(head, k, status, flow):
    net = in_line(head, Type="PBV", Setting="40 m", Diameter=0.2, K=bare_k(k))
    assert (net.report["A-J"]["Status"], net.flows["A-J"]) == (status, near(flow))
    assert ("as a pump would" in said(net)) == (flow < 0)


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Type": "coil"}, "35 kPa at 10 L/s"),
        ({"Type": "coil", "Setting": "35 kPa"}, "35 kPa at 10 L/s"),
        ({"Type": "coil", "Setting": "35 at 10 L/s"}, "35 kPa at 10 L/s"),
        ({"Type": "coil", "Setting": "35 kPa at 0 L/s"}, "above zero"),
        ({"Type": "coil", "Setting": "Falls"}, "curves row 8"),
        ({"Type": "pump", "Setting": "Coil"}, "curves row 3"),
        ({"Type": "PCV", "Setting": 35, "Diameter": 0.2, "K": 1}, '"35 %"'),
        ({"Type": "PCV", "Setting": "35 %", "Diameter": 0.2}, "wide open"),
        ({"Type": "TCV", "Setting": 5, "Diameter": None}, "diameter is empty"),
        ({"Type": "coil", "Setting": "Coil", "head": 500}, "off its loss curve"),
    ],
    ids=str,
)
def test_what_is_wrong_with_a_setting_is_said(cells, words):
    assert words in said(in_line(**cells))


def test_a_liquid_that_boils_at_a_node_says_where():
    nodes = [["Node", "Elevation", "Head"], ["A", 0, 2], ["Crest", 7, None], ["B", 0, 0]]
    pipe = [100, 0.1, "steel"]
    links = [["From", "To", "L", "D", "Material"], ["A", "Crest", *pipe], ["Crest", "B", *pipe]]

    def warnings(fluid):
        return " ".join(xlpipe.functions.evaluate("NETWORK_FLOWS", [nodes, links, fluid]).warnings)

    assert '("Crest"): the pressure falls to 44' in warnings("water 80 C")
    assert "boils" not in warnings("water 20 C")


def test_columns_that_change_the_answer_are_read_or_named():
    nodes = [["Node", "GL (m)", "Demand (L/s)", "Head (m)"], ["R", 0, None, 60], ["A", 12, 5, None]]
    headings = ["From", "To", "L", "Diameter (in)", "Schedule", "Material", "Equivalent length"]
    links = [[*headings, "Age"], ["R", "A", 100, 2, 80, "steel", 20, 30]]
    loss = xlpipe.headloss("5 L/s", "2 in sch 80", 120, "steel", FLUID)
    with pytest.warns(xlpipe.RangeWarning, match='"Age" is not used'):
        assert xlpipe.network_pressures(nodes, links, FLUID, "m")[1] == near(48 - loss)


@pytest.mark.parametrize("name", ["Total", "SUM-1"])
def test_a_node_or_link_with_the_name_of_a_sum_is_no_sum(name):
    net = Net({"R": 50}, {"A": 0.1, name: 0.1}).pipe("R", "A").pipe("A", name, Link=name)
    assert (net.flows[name], net.heads[name]) == near((0.1, 0))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"Type": "FCV", "Setting": "1e8 ml/d"}, "megalitres"),
        ({"Type": "FCV", "Setting (ml/d)": 1e8}, "megalitres"),
        ({"Type": "pump", "Setting": "1e8 ml/d"}, "megalitres"),
        ({"Type": "equipment", "Setting": "3 m at 1e8 ml/d"}, "megalitres"),
        ({"Type": "TCV", "Setting": "K 80", "Diameter": 0.1}, "sprinkler"),
    ],
)
def test_a_doubtful_setting_warns_with_its_row(cells, words):
    net = Net({"R": 40, "S": 0}, {"J": 0}).link("R", "J", **cells).pipe("J", "S")
    assert any(words in each and "R-J" in each for each in net.outcome("NETWORK_FLOWS").warnings)


def test_a_doubtful_unit_of_an_emitter_or_a_report_warns():
    assert "megalitres" in said(supplied(Emitter="1e7 ml/d/m^0.5"))
    links = [["From", "To", "L", "D", "Roughness"], ["R", "J", 10, 0.1, 0]]
    with pytest.warns(xlpipe.RangeWarning, match="megalitres"):
        xlpipe.network_report(supplied().nodes, links, FLUID, "ml/d")
