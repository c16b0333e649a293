"""Surface treatments, relaxation, curves as points, temperatures and creep, against sums worked here."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from fatigue_cli import amplitude_life, load_material, save_material
from tests.run.test_routes import CONSTANT, RECORDED, SINE, write_routes

STEEL = """units: MPa
family: steel
E: 200000
monotonic: {yield_strength: 500, ultimate_strength: 700, hardness_hb: 300}
cyclic: {K: 1100, n: 0.16}
strain_life: {sigma_f: 1000, b: -0.09, epsilon_f: 0.5, c: -0.56}
fatigue_limit: 300
"""
HOT = f"""{STEEL}temperature: 20
temperatures:
  - {{temperature: 500, E: 170000, strain_life: {{sigma_f: 700, b: -0.1, epsilon_f: 0.3, c: -0.55}}}}
"""
POINTS = "units: MPa\nstress_life: {points: [[400, 1e4], [300, 1e5], [250, 1e6]]}\n"
STRAINS = "units: MPa\nE: 2e5\ncyclic: {K: 1100, n: 0.16}\nstrain_life: {points: [[1%, 100], [0.002, 1e5]]}\n"
CREEP = """units: MPa
temperature: {}
stress_life: {{amplitude: {}, cycles: 1000, slope: 8}}
creep: {{larson_miller: [26779.117, -4676.953], C: 13.22278, knee: {}}}
"""


@pytest.fixture
def card(write):
    return lambda text: load_material(write("card.yaml", text))


def morrow(strain, mean=0.0, E=2e5, sigma_f=1000, b=-0.09, epsilon_f=0.5, c=-0.56):
    def excess(x):
        return (sigma_f - mean) / E * math.exp(b * x) + epsilon_f * math.exp(c * x) - strain

    return math.exp(brentq(excess, 0, 90)) / 2


@pytest.mark.parametrize("factor", [0.7, 1.3])
@pytest.mark.parametrize("curve", ["", "stress_life: {amplitude: 500, cycles: 1e3, slope: 9}", POINTS[11:]])
def test_a_treatment_is_whole_at_a_million_cycles_and_never_more(card, factor, curve):
    steel = card(STEEL + curve)

    def strength(life, **more):
        return amplitude_life(steel, method="stress-life", target_life=life, **more).stress_amplitude

    gains = [strength(life, treatment_factor=factor) / strength(life) for life in (1e4, 1e6, 1e9)]
    assert gains[:2] == approx([factor ** (math.log(2e4) / math.log(2e6)), factor])
    assert gains[2] == approx(factor) if factor > 1 else gains[2] <= factor * (1 + 1e-9)


def test_a_treatment_warns_where_its_benefit_is_doubtful(fatigue, write):
    write("c.yaml", STEEL)
    command = "life -m c.yaml --treatment-factor 1.3 --input stress --stress-amplitude"
    assert fatigue(command, 300).err == ""
    assert "removes the benefit" in fatigue(command, "300 --kt 2.5").err
    assert "counted twice" in fatigue(command, "200 --residual-stress -100").err
    assert "level, or rising" in fatigue.error(command.replace("1.3", "3"), "200 --set b=-0.07")
    assert "--treatment-factor does not apply" in fatigue.error(command.replace("c.yaml", "iiw-90"), 50)
    limit = "limit -m c.yaml --method goodman --treatment-factor 1.2 --mean"
    assert fatigue.row(limit, 0)["allowable_amplitude"] == approx(360)
    assert "removes the benefit" in fatigue(limit, "200 --kt 2").err


@pytest.mark.parametrize("mean", [200, -200])
@pytest.mark.parametrize("r", [0, -0.1, "landgraf"])
def test_relaxation_is_the_sum_over_each_cycle(card, mean, r):
    found = amplitude_life(card(STEEL), 0.006, mean_stress=mean, relaxation=r)
    r = 0.085 * (1 - 0.006 / math.exp(-8.41 + 0.00536 * 300)) if r == "landgraf" else r
    damage = np.cumsum([0, *(1 / morrow(0.006, mean * cycle**r) for cycle in range(1, 5000))])
    assert found.cycles == approx(np.interp(1, damage, range(damage.size)), rel=1e-5)
    assert found.relaxation_exponent == approx(r)
    low, high = sorted([morrow(0.006, mean), morrow(0.006)])
    assert low * (1 - 1e-9) <= found.cycles <= high * (1 + 1e-9)
    assert not found.warnings


def test_relaxation_of_an_elastic_loop(card):
    steel = card(STEEL)
    assert amplitude_life(steel, 0.001, mean_stress=200, relaxation="landgraf").cycles == approx(
        morrow(0.001, 200)
    )
    assert "may not relax" in amplitude_life(steel, 0.001, mean_stress=200, relaxation=-0.1).warnings[0]
    # By SWT a loop in compression does no damage, but only until its mean has relaxed.
    assert amplitude_life(steel, 0.004, mean_stress=-450, mean_model="swt", relaxation=-0.2).cycles < 1e5


def test_points_are_joined_on_log_axes_and_continued_with_a_warning(card):
    curve = card(POINTS)
    lives = [
        amplitude_life(curve, stress_amplitude=x) for x in (400, 120000**0.5, 250, 250**2 / 300, 1600 / 3)
    ]
    assert [each.cycles for each in lives] == approx([1e4, 10**4.5, 1e6, 1e7, 1e3])
    assert ["beyond the card's points" in " ".join(x.warnings) for x in lives] == [0, 0, 0, 1, 1]


def test_strain_points(card):
    curve = card(STRAINS)
    assert amplitude_life(curve, 2e-5**0.5).cycles == approx(10**3.5)
    found = amplitude_life(curve, 0.004, mean_stress=100)

    def strain(stress):
        return stress / 2e5 + (stress / 1100) ** (1 / 0.16)

    equivalent = strain(brentq(lambda x: x * strain(x) - found.max_stress * 0.004, 1, 2000))
    assert found.cycles == approx(100 * (0.01 / equivalent) ** (3 / math.log10(5)))


def test_constants_between_two_temperatures(card):
    hot = card(HOT)
    halfway = {"E": 185000, "sigma_f": 7e5**0.5, "b": -0.095, "epsilon_f": 0.15**0.5, "c": -0.555}
    assert amplitude_life(hot, 0.004, temperature="500F").cycles == approx(morrow(0.004, **halfway))
    assert amplitude_life(hot, 0.004, temperature=20).cycles == amplitude_life(hot, 0.004).cycles
    assert amplitude_life(hot, 0.004, temperature=500).cycles == approx(
        morrow(0.004, 0, 1.7e5, 700, -0.1, 0.3, -0.55)
    )


def test_curves_between_two_temperatures(card):
    at_400_degrees = "{points: [[400, 1e3], [200, 1e5]]}"
    hot = card(
        POINTS + f"temperature: 0\ntemperatures: [{{temperature: 400, stress_life: {at_400_degrees}}}]"
    )
    at_400 = 1e3 * (4 / 3) ** (2 / math.log10(2))
    assert amplitude_life(hot, stress_amplitude=300, temperature=100).cycles == approx(
        1e5**0.75 * at_400**0.25
    )
    assert (
        "beyond the card's points" in amplitude_life(hot, stress_amplitude=220, temperature=100).warnings[0]
    )


@pytest.mark.parametrize("route", [*RECORDED, *CONSTANT])
@pytest.mark.parametrize("text", [HOT, STRAINS + "temperature: 500"], ids=["constants", "points"])
def test_a_hot_card_gives_one_life_on_every_route(fatigue, write, route, text):
    write_routes(write, SINE)
    write("c.yaml", text)
    command, repeats = (RECORDED | CONSTANT)[route]
    row, expected = (fatigue.row(each, "-m c.yaml --temperature 500") for each in (command, "life h.csv"))
    life = next(row[key] for key in ("repeats", "blocks", "cycles") if key in row)
    assert (life / repeats, row["temperature"]) == approx((expected["repeats"], 500), rel=0.02)


@pytest.mark.parametrize(
    ("temperature", "stress", "knee", "hours", "cycles"),
    [
        (950, 50, 0.1, 149.43, 142.39),
        (950, 50, 0.3, 149.43, 390.40),
        (950, 50, 0.5, 149.43, 599.09),
        (850, 100, 0.5, 195.80, 661.93),
    ],
)
def test_creep_with_fatigue(card, temperature, stress, knee, hours, cycles):
    alloy = card(CREEP.format(temperature, stress, knee))
    for unit in ("MPa", "ksi"):
        found = amplitude_life(alloy, stress_amplitude=f"{stress}MPa", hold="6min", stress_unit=unit)
        assert (0.1 / found.creep_damage, found.fatigue_damage, found.cycles) == approx(
            (hours, 1e-3, cycles), rel=5e-5
        )


def test_creep_ends_a_life_that_fatigue_would_not(card):
    found = amplitude_life(
        card(CREEP.format(950, 500, 0.1)),
        stress_amplitude=10,
        mean_stress=-40,
        hold=360,
        endurance_cycles=1e6,
    )
    assert found.cycles == approx(1494.3, rel=1e-4)


def test_a_shaft_in_service(fatigue, write):
    write("c.yaml", STEEL)
    command = "shaft -m c.yaml --diameter 30 --bending-amplitude 200 --mean-model goodman"
    plain, kd = fatigue.row(command), np.polyval([-0.595e-12, 0.104e-8, -0.115e-5, 0.432e-3, 0.975], 800)
    row = fatigue.row(command, "--temperature 800F --treatment-factor 1.2")
    assert row["endurance_limit"] == approx(1.2 * kd * plain["endurance_limit"])
    assert "room temperature" in fatigue.error(command, "--temperature 600")


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (HOT, "--temperature 501", "20 to 500 °C"),
        (HOT, "--temperature 0", "never extrapolated"),
        (HOT, "--temperature 2mm", "not a temperature"),
        (HOT, "--temperature 300 --method fkm", "for room temperature"),
        (HOT.replace("temperature: 20\n", ""), "", "a different 'temperature'"),
        (HOT.replace("b: -0.1,", "b: 0.1,"), "", "at 500 °C: strain_life.b"),
        (STEEL, "--temperature 450", "room temperature"),
        (STEEL, "--hold 6min", "'creep'"),
        (STEEL, "--relaxation 0.1", "from -10 to 0"),
        (STEEL, "--relaxation -0.1 --method stress-life", "plastic strain"),
        (STEEL, "--relaxation -0.1 --shear-amplitude 0.001", "uniaxial"),
        (STEEL, "--relaxation landgraf --set family=other", "for steels"),
        (STRAINS, "--finish forged", "points in their place"),
        (STRAINS.replace("1%", "1"), "", "0.4%"),
        (POINTS.replace("300", "450"), "", "must fall"),
        ("units: MPa\nstress_life: {points: [[1e4, 400], [1e6, 250]]}", "", "[amplitude, cycles]"),
        (CREEP.format(950, 50, 0.1), "--set E=2e5 --hold 6min --frequency 1", "includes the hold"),
    ],
)
def test_refusals(fatigue, write, text, options, words):
    assert words in fatigue.error("life --strain-amplitude 0.003 -m", write("c.yaml", text), options)


@pytest.mark.parametrize("text", [HOT, POINTS, STRAINS, CREEP.format(950, 50, 0.1)])
def test_a_card_is_saved_whole(card, tmp_path, text):
    save_material(card(text), tmp_path / "saved.yaml")
    assert load_material(tmp_path / "saved.yaml") == card(text)


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (STEEL, "--strain-amplitude 0.004 --mean-stress 90 --relaxation landgraf", "σm(N) = σm(1)·N^r"),
        (STEEL, "--strain-amplitude 0.001 --treatment-factor 1.2", "untreated slope"),
        (HOT, "--strain-amplitude 0.004 --temperature 300", "interpolated"),
        (STRAINS, "--strain-amplitude 0.004 --mean-stress 90", "σar·εar"),
        (CREEP.format(950, 50, 0.1), "--stress-amplitude 50 --hold 6min", "tr = 149.4"),
    ],
)
def test_each_sum_is_explained_and_reported(fatigue, write, text, options, words):
    assert words in fatigue("life --explain --report r.html -m", write("c.yaml", text), options).out


def test_strain_points_need_no_cyclic_curve_for_a_local_strain(fatigue, write):
    write("c.yaml", "units: MPa\nstrain_life: {points: [[1%, 100], [0.002, 1e5]]}")
    row = fatigue.row("life -m c.yaml --strain-amplitude", 2e-5**0.5)
    assert (row["cycles"], row["stress_amplitude"]) == (approx(10**3.5), None)
    assert "any mean stress is ignored" in fatigue("life -m c.yaml --strain-amplitude 0.4% --explain").err
    for more in ("--mean-stress 50", "--kt 2", "--residual-stress 50", "--shear-amplitude 0.1%"):
        assert "cyclic stress-strain curve" in fatigue.error("life -m c.yaml --strain-amplitude 0.4%", more)
