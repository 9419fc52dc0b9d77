"""Text that once gave a wrong number in silence, and its relatives that have one meaning."""

import math

import pytest

import xlpipe
from tests.functions.support import close, no_warning, refused, warned

FOUR_INCH = "4 in sch 40", 1e5


def bore(text):
    return math.sqrt(4e-3 / math.pi / xlpipe.velocity(1e-3, text))


@pytest.mark.parametrize("fluid", ["water 80/60 C", "MEG 25% at 6/12 C", "water 3/8 C"])
def test_flow_and_return_temperatures_are_no_fraction(fluid):
    with refused("#VALUE!", "two values"):
        xlpipe.density(fluid)


@pytest.mark.parametrize(
    ("flow", "diameter", "words"),
    [
        ("100/150 gpm", 0.1, "two values"),
        (1e-4, "12/10 mm", "two values"),
        (1e-3, '11/2"', "1-1/2 in"),
        (1e-3, "21/2 in", "2-1/2 in"),
    ],
)
def test_a_stroke_that_may_be_no_fraction(flow, diameter, words):
    with refused("#VALUE!", words):
        xlpipe.velocity(flow, diameter)


@pytest.mark.parametrize(
    ("text", "metres"),
    [
        ('5/4"', 1.25 * 0.0254),
        ("15/16 in", 15 / 16 * 0.0254),
        ("1/10 m", 0.1),
        ("3/4 ft", 0.75 * 0.3048),
        ("1/4 x 0.065 in", 0.12 * 0.0254),
        ('3/8" x 0.035" tube', 0.305 * 0.0254),
        ("114.3 mm sch 40", 4.026 * 0.0254),
        ('2" API 5L X52 sch 40', 2.067 * 0.0254),
        ('12" round', 0.3048),
        ("250 mm spiral duct", 0.25),
    ],
)
def test_bores_with_one_meaning(text, metres):
    with no_warning():
        assert bore(text) == close(metres, 1e-6)


def test_an_outside_in_inches_is_no_metric_tube():
    with refused("#VALUE!", "type L"):
        bore('7/8" OD copper')


def test_an_inch_size_with_its_schedules_wall_may_be_nominal():
    with warned("6 in sch 40"):
        bore('6" 0.280 wall')


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("100 m3(n)/h", "100 Nm3/h"),
        ("100 m³/h (n)", "100 Nm3/h"),
        ("100 normal m3/h", "100 Nm3/h"),
        ("100 std m3/h", "100 Sm3/h"),
        ("100 Sm3/h (0 C)", "100 Nm3/h"),
        ("100 m3/h actual", "100 m3/h"),
        ("10 kgmol/hr", "10 kmol/h"),
        ("100 #/hr", "100 lb/h"),
        ("6 kgal/h", "100 gals/min"),
        ("500 b/d", "500 bbls/day"),
        ("100 gpm (UK)", "100 igpm"),
    ],
)
def test_other_spellings_of_a_flow(text, same):
    air = "air 20 C 7 barg"
    assert xlpipe.reynolds(text, 0.1, air) == close(xlpipe.reynolds(same, 0.1, air))


@pytest.mark.parametrize(
    ("text", "pascals"),
    [("atmospheric", 101325), ("4 barü", 501325), ("4 bar rel", 501325), ("900 daPa", 9000)],
)
def test_other_spellings_of_a_pressure(text, pascals):
    ideal = pascals * 0.029 / (8.314462618 * 293.15)
    assert xlpipe.gas_density(text, 20, 0.029) == close(ideal, 1e-6)


def test_kilograms_of_force_in_a_gradient():
    assert xlpipe.to_si(1, "kg/cm2/100 m") == close(980.665)


def test_a_slope_in_degrees():
    drain = "150 mm", "300 mm"
    by_angle = xlpipe.part_full_q(*drain, "0.5°", "n 0.013", "water")
    manning = math.pi / 8 * 0.09 * 0.075 ** (2 / 3) * math.sin(math.radians(0.5)) ** 0.5 / 0.013
    assert by_angle == close(manning, 1e-6)


@pytest.mark.parametrize(
    ("fluid", "words"),
    [
        ("natural gas 0.6", "0.6 °C"),
        ("air 500 Pa", "gauge"),
        ("PG 40% - 10 C", "minus"),
        ("propane 8 barg", "liquid or a gas"),
        ("ammonia 6 barg", "liquid or a gas"),
        ("SG 0.6, 0.012 cP, 1000 psig", "ideal"),
    ],
)
def test_a_doubtful_state_warns(fluid, words):
    with warned(words):
        xlpipe.density(fluid)


@pytest.mark.parametrize(
    "fluid",
    ["water - 20 C", "water 4", "propane 37 mbarg", "CO2 5 barg", "MW 18, Z 0.9, 70 bar"],
)
def test_a_plain_state_is_quiet(fluid):
    with no_warning():
        xlpipe.density(fluid)


def test_a_valves_inlet_pressure_can_decide_the_phase():
    with warned("liquid or a gas"):
        xlpipe.valve_cv("5 t/h", ["5 barg", "6 barg"], "3 barg", "propane")


def test_a_gauge_pressure_beside_a_plain_one_warns():
    with warned("outlet_pressure is taken as absolute"):
        xlpipe.valve_cv("100 gpm", "50 psig", "40 psi", "water")
    with warned("inlet_pressure is taken as absolute"):
        xlpipe.gas_mass_flow("8 bar", "6 barg", 0.05, 100, "steel", "air")
    with warned("psid"):
        xlpipe.valve_q(20, "50 psig", "40 psid", "water")
    with no_warning():
        xlpipe.valve_cv("100 gpm", "50 psig", "50 psia", "water")
        xlpipe.valve_cv("100 gpm", "15 psig", "atmospheric", "water")


def test_a_gas_volume_through_a_valve_says_which_it_is():
    duty = "7 barg", "5 barg", "air"
    with warned("Nm3/h"):
        plain = xlpipe.valve_cv("100 m3/h", *duty)
    with no_warning():
        assert xlpipe.valve_cv("100 Am3/h", *duty) == plain


def test_a_handbook_density_in_a_compressed_line_warns():
    with warned("If it is at 1 atm"):
        xlpipe.gas_pressure_drop(0.1, "7 barg", 0.05, 100, "steel", "1.2 kg/m3, 0.018 cP")


def test_a_gas_riser_names_the_air_outside():
    duct = "2000 cfm", "16 in", "100 ft", "galvanized", "air"
    with warned("353.* Pa"):  # 1.2 kg/m³ over 30 m
        xlpipe.pressure_drop(*duct, rise=30)
    with no_warning():
        xlpipe.pressure_drop(*duct)


@pytest.mark.parametrize(
    ("text", "same"),
    [
        ("4 90s", "4 x elbow 90"),
        ("3 45's", "3 x elbow 45"),
        ("4 x 90°", "4 x elbow 90"),
        ("(4) 90 ells", "4 x elbow 90"),
        ("LR 90", "elbow 90 long radius"),
        ("elbows: 4", "4 x elbow"),
        ("bend r/d=3", "3D bend"),
        ("two elbows,3 tees branch", "2 x elbow; 3 x tee branch"),
        ("2 gate valves (open)", "2 x gate valve"),
        ("Cv 1,200", "Cv 1200"),
        ("3 way valve Kv 10", "Kv 10"),
        ("2-port valve Kvs 10", "Kv 10"),
        ("2 x 3-way valve Kv 10", "2 x Kv 10"),
        ("4 row coil K=20", 20),
        ("3 way plug valve branch", "three way plug valve branch"),
        ("globe valve (K=10)", 10),
        ("4 elbows K=0.9 each", 3.6),
        ("4 - 90° elbows", "4 x elbow"),
    ],
)
def test_other_spellings_of_fittings(text, same):
    with no_warning():
        assert xlpipe.fitting_k(text, *FOUR_INCH) == close(xlpipe.fitting_k(same, *FOUR_INCH))


def test_a_count_of_a_bare_angle_warns():
    with warned("4 x 90 elbow"):
        assert xlpipe.fitting_k("4 x 90", *FOUR_INCH) == 360


def test_chilled_glycol_moves_a_pumps_power_but_not_its_duty():
    curve = [["Flow (m3/h)", "Head (m)", "Eff"], [0, 50, 0], [40, 42, 72], [70, 24, 58]]
    pipes = [["L (m)", "D (mm)", "Material"], [200, 80, "steel"]]
    with no_warning():
        xlpipe.pump_operating_point(curve, pipes, "PG30 5 C", 20)
    with warned("viscosity"):
        xlpipe.pump_report(curve, pipes, "PG30 5 C", 20)


def test_a_count_that_may_be_a_size_warns():
    with warned("not as a size"):
        xlpipe.fitting_k("50 gate valve", *FOUR_INCH)


@pytest.mark.parametrize("text", ["8 x 6 mm", '1/2" x 3/8"', "2 x 100 mm"])
def test_a_rectangle_that_may_be_hose_or_two_pipes_warns(text):
    with warned("rectangle"):
        xlpipe.velocity(1e-5, text)


@pytest.mark.parametrize("text", ["26.6 mm sch 40", "1.049 in sch 40"])
def test_a_bore_beside_a_schedule_is_not_taken_for_an_outside(text):
    with refused("#NUM!", 'its bore, write "1 in sch 40"'):
        bore(text)


def test_a_vapour_pressure_in_inches_of_water_is_a_height():
    assert xlpipe.vapor_pressure("water 20 C", "inWC") == close(2339.3 / 249.089, 1e-4)


def test_a_state_parted_by_a_stroke():
    assert xlpipe.density("steam 10 barg/250 C") == xlpipe.density("steam 10 barg, 250 C")


@pytest.mark.parametrize(
    ("fluid", "words"), [("propylene 30%", "glycol"), ("Therminol 55 100 C", "data sheet")]
)
def test_another_fluid_is_not_offered(fluid, words):
    with refused("#VALUE!", words):
        xlpipe.density(fluid)


def test_equipment_reports_say_when_a_fluid_is_typical():
    curve = [["Q (m3/h)", "H (m)"], [0, 50], [70, 24]]
    pipes = [["L (m)", "D (mm)", "Material"], [200, 80, "steel"]]
    assert "typical" in xlpipe.pump_report(curve, pipes, "petrol", 20)[-1][1]
    assert "typical" in xlpipe.valve_report("10 m3/h", "5 barg", "4 barg", "diesel")[-1][1]


def test_millilitres_a_day_in_small_letters_may_be_megalitres():
    with warned("megalitres"):
        assert xlpipe.velocity("86.4 ml/d", 2) == close(1e-9 / math.pi)
    with no_warning():
        assert xlpipe.velocity("86.4 mL/d", 2) == close(1e-9 / math.pi)


def test_a_doubtful_unit_warns_inside_other_text():
    pipe = "1 L/s", "50 mm", 0, "steel", "water"
    with warned("megalitres"):
        assert xlpipe.headloss(*pipe, "2 x 3 m at 8.64e7 ml/d") == close(6)
    with warned("megalitres"):
        assert xlpipe.velocity("86.4 ml/d actual", 2) == close(1e-9 / math.pi)


def test_a_bare_temperature_that_looks_like_kelvins():
    with warned("C or K"):
        bare = xlpipe.density("air 300")
    assert bare == close(101325 / 287.05 / 573.15, 1e-3)
    with no_warning():
        xlpipe.density(["air 300 C", "air 300 K", "air 20"])
