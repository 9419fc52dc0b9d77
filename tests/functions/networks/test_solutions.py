"""Small networks whose answers follow from a closed form or from the one-pipe functions."""

import math

import pytest

import xlpipe
from tests.functions.networks.support import FLUID, G, Net, bare_k, near
from xlpipe.functions.networks import solving as network_solving
from xlpipe.hydraulics.friction import METHODS
from xlpipe.hydraulics.network import newton


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("head", [1e-5, 0.009, 0.012, 0.02, 8, -8, 3000])
def test_one_pipe_equals_solve_q(method, head):
    """The heads run from laminar flow, through the transition, to fully rough."""
    pipe = ("2 in sch 40", "100 m", "cast iron")
    fittings = "entrance; 4 x elbow 90; globe valve; 30 L/D; exit"
    nodes = [["Node", "Head"], ["A", head], ["B", 0]]
    links = [["From", "To", "D", "L", "Roughness", "Fittings"], ["A", "B", *pipe, fittings]]
    (flow,) = xlpipe.network_flows(nodes, links, "water 20 C", method=method)
    alone = xlpipe.solve_q(head, *pipe, "water 20 C", fittings, method=method)
    assert flow == pytest.approx(alone, rel=1e-9)


@pytest.mark.parametrize("reynolds", [2300, 2400, 2650, 2900])
def test_a_link_with_only_a_k_has_no_step(reynolds):
    velocity = reynolds * 1e-6 / 0.01
    nodes = [["Node", "Head"], ["A", 50 * velocity**2 / (2 * G)], ["B", 0]]
    links = [["From", "To", "L", "D", "Roughness", "K"], ["A", "B", 0, 0.01, 0, 50]]
    (flow,) = xlpipe.network_flows(nodes, links, FLUID, method="colebrook step")
    assert flow == pytest.approx(velocity * math.pi * 0.01**2 / 4, rel=1e-9)


def test_hazen_williams_by_its_formula():
    nodes = [["Node", "Demand", "Head"], ["R", None, 50], ["J", "30 L/s", None]]
    links = [["From", "To", "L", "D", "Roughness"], ["R", "J", 800, "150 mm", 120]]
    heads = xlpipe.network_heads(nodes, links, "water", method="hazen-williams")
    assert 50 - heads[1] == near(10.667 * 800 * 0.03**1.852 / (120**1.852 * 0.15**4.871))


def test_a_balanced_bridge_and_a_dead_end_carry_nothing():
    net = Net({"A": 10, "B": 0}, {"L": 0, "R": 0, "End": 0})
    for start, end in ("AL", "AR", "LB", "RB", "LR", ("R", "End")):
        net.pipe(start, end)
    assert (net.flows["L-R"], net.flows["R-End"]) == (near(0), 0)
    assert net.heads == near({"A": 10, "B": 0, "L": 5, "R": 5, "End": 5})


def test_an_inflow_runs_back_to_the_reservoir():
    net = Net({"R": 20}, {"J": -0.1}).pipe("R", "J")
    assert (net.flows["R-J"], net.heads["J"]) == near((-0.1, 30))


def test_a_fixed_pressure_stands_on_its_elevation():
    nodes = [["Node", "Elevation", "Pressure"], ["Main", 5, "2 bar"], ["Tap", 12, None]]
    links = [["From", "To", "L", "D", "Roughness"], ["Main", "Tap", 10, 0.1, 0]]
    assert xlpipe.network_pressures(nodes, links, FLUID, "kPa") == near([200, 200 - 7 * G])
    assert xlpipe.network_pressures(nodes, links, FLUID, "m")[1] == near(200 / G - 7)


@pytest.mark.parametrize(("head", "flow"), [(10, 0.1), (-10, 0)])
def test_a_check_valve_passes_flow_one_way(head, flow):
    net = Net({"A": head, "B": 0}).pipe("A", "B", Type="check valve")
    assert net.flows["A-B"] == near(flow)


def lift(setting, height=20, **more):
    """A pump, then a pipe that loses 1000·Q² metres."""
    net = Net({"Sump": 0, "Tank": height}, {"J": 0}).pipe("J", "Tank")
    net.curves = [["Curve", "Flow", "Head"], ["C", 0, 60], ["C", 0.1, 50], ["C", 0.2, 20]]
    return net.link("Sump", "J", Type="pump", Setting=setting, **more)


@pytest.mark.parametrize(
    ("setting", "speed", "flow"),
    [
        ("C", None, math.sqrt((60 - 20) / 2000)),
        ("C", "80 %", math.sqrt((60 * 0.64 - 20) / 2000)),
        ("30 m", None, 0.1),
        (f"{30 * G} kPa", None, 0.1),
        ("120 m", 0.5, 0.1),
        ("100 L/s", None, 0.1),
        ("200 kg/s", 0.5, 0.1),
        (f"{0.1 * 30 * G} kW", None, 0.1),
        (f"{8 * 0.1 * 30 * G} kW", 0.5, 0.1),
        ("hold 30 m at J", None, 0.1),
        ("C", 0, 0),
    ],
)
def test_each_kind_of_pump(setting, speed, flow):
    net = lift(setting, Speed=speed)
    assert (net.flows["Sump-J"], net.heads["J"]) == near((flow, 20 + 1000 * flow**2))


def valve_between(kind, setting, upstream=100, **more):
    """A valve between two pipes that each lose 1000·Q² metres. Wide open, 100 m drives 0.2236."""
    net = Net({"A": upstream, "B": 0}, {"In": 0, "Out": 0}).pipe("A", "In").pipe("Out", "B")
    return net.link("In", "Out", Type=kind, Setting=setting, **more)


WIDE_OPEN = math.sqrt(100 / 2000)


@pytest.mark.parametrize(
    ("kind", "setting", "upstream", "status", "flow"),
    [
        ("PRV", "10 m", 100, "active", 0.1),
        ("PRV", "70 m", 100, "open", WIDE_OPEN),
        ("PRV", "10 m", -100, "closed", 0),
        ("PSV", "90 m", 100, "active", 0.1),
        ("PSV", "30 m", 100, "open", WIDE_OPEN),
        ("PSV", "110 m", 100, "closed", 0),
        ("FCV", "100 L/s", 100, "active", 0.1),
        ("FCV", "300 L/s", 100, "open", WIDE_OPEN),
        ("FCV", "100 L/s", -100, "open", -WIDE_OPEN),
    ],
)
def test_each_state_of_each_valve(kind, setting, upstream, status, flow):
    row = valve_between(kind, setting, upstream).report["In-Out"]
    assert (row["Status"], row["Flow"]) == (status, near(flow))


def test_status_overrides_a_valves_setting():
    assert valve_between("PRV", "10 m", Status="open").flows["In-Out"] == near(WIDE_OPEN)
    assert valve_between("PRV", "10 m", Status="closed").flows["In-Out"] == 0


def test_the_report_gives_each_link_and_node():
    report = lift("30 m").report
    pump, pipe, junction = report["Sump-J"], report["J-Tank"], report["J"]
    assert (pump["Pump head"], pump["Pump power"]) == near((30, 3000 * G))
    velocity = 0.1 / (math.pi * 0.2**2 / 4)
    assert (pipe["Velocity"], pipe["Head loss"]) == near((velocity, 10))
    assert pipe["Reynolds number"] == near(velocity * 0.2 / 1e-6)
    assert (junction["Head"], junction["Pressure"]) == near((30, 30_000 * G))
    assert report["Sump"]["Demand"] == near(-0.1)
    for residual in ("Flow residual", "Head residual"):
        assert list(report[residual].values())[1] == near(0)


@pytest.mark.parametrize(
    ("net", "row", "words"),
    [
        (Net({"R": 5}, {"J": 0.1}).pipe("R", "J"), "J", "pressure is negative"),
        (Net({"R": 50, "Spare": 60}, {"J": 0.1}).pipe("R", "J"), "Spare", "no link reaches"),
        (Net({"R": 50}, {"J": 0.1}).pipe("R", "J", Rise=4), "R-J", "Rise is not used"),
        (lift("C", height=-50), "Sump-J", "off its curve"),
        (lift("C", height=70), "Sump-J", "cannot lift"),
        (lift("100 L/s", height=-50), "Sump-J", "hold back 40 m"),
        (lift("hold 5 m at J"), "Sump-J", "cannot hold its setting"),
        (valve_between("PRV", "70 m"), "In-Out", "20 m short"),
        (valve_between("FCV", "300 L/s"), "In-Out", "cannot hold its setting"),
        (valve_between("PRV", 2), "Warnings", "read as pascals"),
    ],
)
def test_a_doubt_is_reported_beside_its_row_and_warned_of(net, row, words):
    assert words in str(net.report[row])
    assert words in " ".join(net.outcome("NETWORK_FLOWS").warnings)


def test_results_line_up_with_rows_that_have_gaps():
    nodes = [["Node", "Demand", "Head"], ["R", None, 20], [None] * 3, ["J", 0.1, None]]
    links = [["From", "To", "L", "D", "Roughness", "K"], ["R", "J", 0, 0.2, 0, bare_k(1000)]]
    heads = xlpipe.network_heads(nodes, links, FLUID)
    assert heads[[0, 2]] == near([20, 10]) and math.isnan(heads[1])


def test_calls_on_the_same_tables_share_one_solve_until_a_cell_changes(monkeypatch):
    solves, solve = [], network_solving.solve
    monkeypatch.setattr(network_solving, "solve", lambda each: solves.append(1) or solve(each))
    monkeypatch.setattr(network_solving, "recent_solutions", {})
    net = lift("C")
    assert net.flows and net.heads and net.report and len(solves) == 1
    net.curves[1][2] = 61
    assert net.flows != lift("C").flows and len(solves) == 2


def test_an_unconverged_answer_is_never_returned(monkeypatch):
    monkeypatch.setattr(newton, "_MOST_STEPS", 1)
    monkeypatch.setattr(network_solving, "recent_solutions", {})
    error = lift("C").outcome("NETWORK_HEADS").value
    assert error.code == "#NUM!" and "did not converge" in error.message
