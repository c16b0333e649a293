"""`shaft` and Shigley's estimate. The worked example was calculated apart from this code.

A machined, rotating shaft has a shoulder with D = 45, d = 30 and r = 1.5 mm. Su = 690 and Sy = 580 MPa,
Ma = 200 and Tm = 150 N·m, at 99% reliability. Finite elements give Kt = 2.272 and Kts = 1.616.
"""

import math

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import Material, estimate_material, shaft_life

STEEL = Material(family="steel", ultimate_strength=690, yield_strength=580)
SHAFT = "shaft --set family=steel --set Su=690 --set Sy=580 --finish machined --survival 99%"
LOADS = "--bending-amplitude 200Nm --torque-mean 150Nm"
SHOULDER = "--shape shoulder:D=45,d=30,r=1.5"
FACTORS = "--diameter 30 --kt 2.272 --kts 1.616 --radius 1.5"
KSI = 6.894757293168361


def column(rows, key):
    return [row[key] for row in rows]


def test_the_worked_example(fatigue):
    rows = fatigue.rows(SHAFT, LOADS, FACTORS)
    expected = {"surface_factor": 0.7978, "size_factor": 0.8617, "reliability_factor": 0.814}
    expected |= {"endurance_limit": 193.06, "kf": 2.1353, "kfs": 1.5498, "yield_safety_factor": 3.256}
    expected |= {"stress_amplitude": 161.11, "mean_stress": 75.95}
    assert {key: rows[0][key] for key in expected} == approx(expected, rel=2e-4)
    assert column(rows, "mean_model") == ["goodman", "gerber", "asme-elliptic", "soderberg"]
    soderberg = 1 / (161.11 / 193.06 + 75.95 / 580)
    assert column(rows, "safety_factor") == approx([1.059, 1.178, 1.184, soderberg], abs=6e-4)
    assert column(rows, "status") == ["no-damage"] * 4
    held = [30 * (1.5 / row["safety_factor"]) ** (1 / 3) for row in rows[:3]]  # with Se, Kf and Kfs fixed
    assert held == approx([33.69, 32.51, 32.46], abs=0.01)


def test_the_shape_gives_the_same_within_the_error_of_its_fit(fatigue):
    outcome = fatigue(SHAFT, LOADS, SHOULDER, "--format json")
    assert column(outcome.json["results"], "safety_factor")[:3] == approx([1.059, 1.178, 1.184], rel=0.005)
    assert outcome.err.count("Warning") == 1
    assert "Shigley's estimate" in outcome.err


def test_the_life_at_a_reversed_amplitude(fatigue):
    moment = 300 * math.pi * 30**3 / 32
    rows = fatigue.rows(SHAFT, f"--diameter 30 --bending-amplitude {moment}Nmm --frequency 1500rpm")
    assert column(rows, "cycles") == approx([64280] * 4, rel=1e-3)
    assert rows[0]["hours"] == approx(64280 / 25 / 3600, rel=1e-3)


def test_the_life_under_a_mean_stress(fatigue):
    rows = fatigue.rows(SHAFT, "--bending-amplitude 300 --torque-mean 300", FACTORS)
    amplitude, mean = 161.11 * 1.5, 75.95 * 2
    shares = [1 - mean / 690, 1 - (mean / 690) ** 2, math.sqrt(1 - (mean / 580) ** 2), 1 - mean / 580]
    lives = [(amplitude / share / 1775.5) ** (-1 / 0.16060) for share in shares]
    assert column(rows, "cycles") == approx(lives, rel=2e-3)


def test_a_sum_in_inches(fatigue):
    """The expected values use the forms of the factors for inches and ksi."""
    rows = fatigue.rows(
        "shaft --set family=steel --set Su=105 --set Sy=82 --stress-unit ksi",
        "--finish machined --survival 99%",
        "--diameter 1.1in --kt 1.58 --kts 1.37 --bending-amplitude 1260lbf.in --torque-mean 1100lbf.in",
    )
    limit = 52.5 * 2.70 * 105**-0.265 * (1.1 / 0.3) ** -0.107 * 0.814
    amplitude, mean = 32 * 1.58 * 1.26 / (math.pi * 1.1**3), 16 * 3**0.5 * 1.37 * 1.1 / (math.pi * 1.1**3)
    assert rows[0]["safety_factor"] == approx(1 / (amplitude / limit + mean / 105), rel=3e-3)
    assert rows[0]["yield_safety_factor"] == approx(82 / math.hypot(amplitude, mean))


def test_ksi_gives_the_results_of_mpa():
    given = {"shape": "groove:D=36,d=30,r=1", "torque_mean": 200, "finish": "ground"}
    mpa, ksi = shaft_life(STEEL, 300, **given).rows, shaft_life(STEEL, 300, stress_unit="ksi", **given).rows
    assert column(ksi, "cycles") == approx(column(mpa, "cycles"))
    assert ksi[0]["endurance_limit"] * KSI == approx(mpa[0]["endurance_limit"])


def test_the_sense_of_a_steady_moment_does_not_matter():
    one, other = (
        shaft_life(
            STEEL, 200, bending_mean=sign * 90, torque_mean=sign * 150, torque_amplitude=40, diameter=22
        )
        for sign in (1, -1)
    )
    assert one.rows == other.rows
    assert one.rows[0]["max_stress"] == approx(16e3 * math.sqrt(4 * 290**2 + 3 * 190**2) / (math.pi * 22**3))


def test_a_cross_hole_weakens_the_section():
    row = shaft_life(STEEL, 100, shape="cross-hole:d=30,r=3", mean_model="goodman")
    assert row.stress_amplitude == approx(row.kf * 1e5 / (math.pi * 30**3 / 32 - 900))


@pytest.mark.parametrize("load", ["bending_amplitude", "bending_mean", "torque_amplitude", "torque_mean"])
def test_more_load_never_gives_a_longer_life(load):
    lives = np.array(
        [
            shaft_life(STEEL, **{"bending_amplitude": 250, load: size}, diameter=25, kt=2).columns["cycles"]
            for size in np.geomspace(10, 5000, 30)
        ]
    )
    assert (lives[1:] <= lives[:-1]).all()
    assert not lives[-1].any()


def test_a_short_life_runs_to_the_tensile_strength_at_one_cycle():
    moment = 640 * math.pi * 30**3 / 32e3
    result = shaft_life(STEEL, moment, diameter=30, mean_model="goodman")
    assert result.cycles == approx((640 / 690) ** (3 / math.log10(0.848515)))
    assert any("yields on the first cycle" in each for each in result.warnings)


@pytest.mark.parametrize(
    ("shape", "solve"),
    [
        ("shoulder:D=45,r=1.5,d={}", "d"),
        ("groove:D=45,r=2,d={}", "d"),
        ("keyway:r=0.7,D={}", "d"),
        ("cross-hole:r=2,d={}", "d"),
        ("shoulder:D=45,d=33,r={}", "r"),
    ],
)
def test_a_solved_size_has_the_safety_factor_when_it_is_put_back(fatigue, shape, solve):
    rows = fatigue.rows(
        SHAFT, LOADS, "--shape", shape.rpartition(",")[0], f"--solve {solve} --safety-factor 1.5"
    )
    for row in rows:
        again = fatigue.row(
            SHAFT, LOADS, "--shape", shape.format(row[solve]), "--mean-model", row["mean_model"]
        )
        assert (again["safety_factor"], again["kt"]) == approx((1.5, row["kt"]))
        assert row["passed"]


def test_a_solved_diameter_updates_the_size_factor(fatigue):
    row = fatigue.row(
        SHAFT, LOADS, "--kt 2.1353 --kts 1.5498 --solve d --safety-factor 1.5 --mean-model goodman"
    )
    d = 30
    for _ in range(20):
        d = 30 * (1.5 * (161.11 / (193.06 * (d / 30) ** -0.107) + 75.95 / 690)) ** (1 / 3)
    assert row["d"] == approx(d, rel=1e-4)


def test_a_size_for_a_life(fatigue):
    finite = fatigue.rows(SHAFT, LOADS, "--kt 2 --solve d --target-life 2h --frequency 25")
    assert column(finite, "cycles") == approx([180000] * 4)
    infinite = fatigue.rows(SHAFT, LOADS, "--kt 2 --solve d --target-life 1e9")
    assert column(infinite, "status") == ["no-damage"] * 4
    assert column(infinite, "safety_factor") == approx([1] * 4)


def test_a_size_that_cannot_be_reached_fails(fatigue):
    outcome = fatigue(SHAFT, LOADS, SHOULDER, "--solve d --safety-factor 20 --format json")
    assert (outcome.code, column(outcome.json["results"], "d")) == (1, [None] * 4)
    assert "Raise D" in outcome.err


def test_a_size_that_would_yield_fails(fatigue):
    outcome = fatigue(
        SHAFT, "--bending-amplitude 5 --torque-mean 900 --solve d --safety-factor 2 --mean-model gerber"
    )
    assert outcome.code == 1
    assert "first-cycle yield" in outcome.err


def test_requirements_set_the_exit_code(fatigue):
    asked = ("--safety-factor 1.03", "--safety-factor 1.1", "--safety-factor 1.1 --mean-model gerber")
    assert [fatigue(SHAFT, LOADS, SHOULDER, each).code for each in asked] == [0, 1, 0]
    assert fatigue(SHAFT, SHOULDER, "--bending-amplitude 400 --min-life 1e6 --safety-factor 0.1").code == 1
    rows = fatigue.rows(SHAFT, LOADS, SHOULDER, "--target-life 1e7")
    assert column(rows, "scale_factor") == approx(column(rows, "safety_factor"))


def test_a_card_s_own_fatigue_limit_is_used(fatigue):
    outcome = fatigue(SHAFT, LOADS, SHOULDER, "--set fatigue_limit=300 --format json")
    assert outcome.json["results"][0]["endurance_limit"] == approx(193.06 * 300 / 345, rel=2e-4)
    assert outcome.err == ""


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"shaft -m man-ten --finish ground {LOADS} {SHOULDER}", "--set fatigue_limit="),
        (f"shaft --set Su=690 --set Sy=580 {LOADS} {SHOULDER}", "not marked 'family: steel'"),
        (f"shaft -m rqc-100 {LOADS} {SHOULDER}", "taken as polished"),
        (f"shaft -m rqc-100 {LOADS} {SHOULDER} --explain --report r.html", "yield is not checked"),
        (f"{SHAFT} {SHOULDER} --bending-mean 200 --torque-amplitude 9", "If the shaft rotates"),
        (f"{SHAFT} {LOADS} --diameter 30 --kts 1.5", "Give --kt too"),
        (f"{SHAFT} {LOADS} --diameter 30 --kt 1.5", "Give --kts"),
        (f"{SHAFT} {LOADS} --diameter 300", "up to 254 mm"),
        (f"{SHAFT} {LOADS} --shape shoulder:D=45,d=30,r=0.3", "outside the range"),
        (f"{SHAFT} {LOADS} --shape cross-hole:d=40,r=2", "raise the torque"),
        (f"shaft -m aisi-1008 {LOADS} --shape shoulder:D=2,d=1.5,r=0.1", "still in mm"),
        ("shaft -m aisi-1008 --bending-amplitude 900 --diameter 2in", "still in N·m"),
    ],
)
def test_a_doubtful_sum_warns(fatigue, command, words):
    assert words in fatigue(command).err


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"shaft -m aa7075-t651 {LOADS} {SHOULDER}", "for wrought steels"),
        (f"shaft -m iiw-90 {LOADS} {SHOULDER}", "would be ignored"),
        (f"shaft --set family=steel --set Su=690 {LOADS} {SHOULDER} --safety-factor 1", "yield_strength"),
        (f"{SHAFT} {SHOULDER} --bending-mean 200", "No load is cyclic"),
        (f"{SHAFT} {SHOULDER} --bending-amplitude 2kN", "a force, not a moment"),
        (f"{SHAFT} {SHOULDER} --bending-amplitude -5", "must be from 0"),
        (f"{SHAFT} {LOADS}", "Give the section"),
        (f"{SHAFT} {LOADS} {SHOULDER} --diameter 30", "contradict"),
        (f"{SHAFT} {LOADS} {SHOULDER} --kts 1.2", "contradict"),
        (f"{SHAFT} {LOADS} --shape hole:W=50,d=5", "not on a round shaft"),
        (f"{SHAFT} {LOADS} --shape shoulder:D=20,d=30 --solve r --safety-factor 2", "less than D"),
        (f"{SHAFT} {LOADS} {SHOULDER} --solve d", "needs one target"),
        (f"{SHAFT} {LOADS} --diameter 30 --solve r --safety-factor 2", "needs a --shape"),
        (f"{SHAFT} {LOADS} {SHOULDER} --set fatigue_limit=680 --survival 1%", "50% or more"),
        ("material estimate --method shigley -m aa7075-t651", "for steel"),
        ("material estimate --method shigley --ultimate-strength 600 --temperature 600C", "1000 °F"),
        ("material estimate -m a36 --finish ground", "is for --method shigley"),
    ],
)
def test_a_sum_that_cannot_be_done_is_refused(fatigue, command, words):
    assert words in fatigue.error(command)


@pytest.mark.parametrize("more", ["", "--solve d --safety-factor 2", "--torque-amplitude 5000 --min-life 9"])
def test_it_explains_reports_and_runs_again(fatigue, tmp_path, more):
    outcome = fatigue(SHAFT, LOADS, SHOULDER, more, "--explain --report r.html -o r.json")
    assert all(words in outcome.out for words in ("Se = ka·kb·ke·Se′", "Kts = 1 + [3.02", "n = Sy/σmax"))
    assert "safety factor" in (tmp_path / "r.html").read_text("utf-8")
    assert fatigue("check r.json").code == 0


def estimate(strength=690, **part):
    return estimate_material(method="shigley", ultimate_strength=strength, **part)


def test_the_estimate_of_the_worked_example(fatigue):
    part = "--finish machined --diameter 30 --survival 99% --card c.yaml"
    row = fatigue.row("material estimate --method shigley --ultimate-strength 690", part)
    expected = {"specimen_limit": 345, "endurance_limit": 193.06, "f": 0.8485, "a": 1775.5, "b": -0.16060}
    assert {key: row[key] for key in expected} == approx(expected, rel=2e-4)
    life = "life -m c.yaml --stress-amplitude"
    assert fatigue.row(life, "300")["cycles"] == approx(64280, rel=1e-3)
    assert fatigue.row(life, "150 --mean-stress 345")["cycles"] == approx(64280, rel=1e-3)  # by Goodman
    assert fatigue.row(life, "190")["status"] == "no-damage"


def test_the_estimate_of_a_weak_and_of_a_strong_steel():
    assert (estimate(400).f, estimate(400).endurance_limit) == (0.9, 200)
    assert (estimate(1900).f, estimate(1900).endurance_limit) == approx((0.78, 700))
    assert estimate(250, stress_unit="ksi").endurance_limit == approx(700 / KSI)
    assert "inclusions" in estimate(1900).warnings[0]


@pytest.mark.parametrize(
    ("part", "factor"),
    [
        *(({"survival": share}, ke) for share, ke in {0.9: 0.897, 0.95: 0.868, 0.99: 0.814}.items()),
        *(({"survival": share}, ke) for share, ke in {0.999: 0.753, 0.9999: 0.702}.items()),
        ({"diameter": 100}, 1.51 * 100**-0.157),
        ({"diameter": 100, "non_rotating": True}, 1.24 * 37**-0.107),
        ({"diameter": 100, "loading": "tension"}, 0.85),
        ({"temperature": "800F"}, 0.975 + 0.3456 - 0.736 + 0.53248 - 0.243712),
    ],
)
def test_marin_s_factors(part, factor):
    assert estimate(**part).endurance_limit / 345 == approx(factor, abs=6e-4)


PLAIN = "shaft --set family=steel --set Su=690 --set Sy=580 --finish machined --mean-model goodman"


def test_a_keyway_that_carries_torque_has_a_key(fatigue):
    command = f"{PLAIN} --shape keyway:D=40,r=0.8 --bending-amplitude 600 --safety-factor 1"
    empty, keyed = fatigue.row(command), fatigue(command, "--torque-mean 200 --format json")
    assert empty["kf"] < empty["kt"]
    assert (keyed.json["results"][0]["kf"], keyed.code) == (approx(3 * 0.69**0.38), 1)
    assert "The larger of each pair" in fatigue(command, "--torque-mean 200 --explain").out
    assert fatigue.row(command, "--torque-mean 200 --kf 2")["kf"] == 2


@pytest.mark.parametrize("asked", ["--diameter 30 --min-life 1e6", "--solve d --target-life 1e7"])
def test_a_shaft_that_yields_meets_no_requirement(fatigue, asked):
    outcome = fatigue(PLAIN, "--bending-amplitude 20 --torque-mean 1900", asked)
    assert outcome.code == 1
    assert "first-cycle yield is only" in outcome.err


def test_survival_at_a_short_life_is_warned_of(fatigue, tmp_path):
    command = f"{PLAIN} --diameter 30 --bending-amplitude 1500"
    expected = fatigue.row(command)["cycles"] * 10 ** (-3.090232 * 0.2)
    outcome = fatigue(command, "--survival 99.9% --min-life 1200 --report", tmp_path / "r.html")
    assert f"only {expected:.4g} cycles" in outcome.err
    assert "The requirement of 1,200 cycles" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_a_large_treatment_factor(fatigue):
    command = f"{PLAIN} --diameter 30 --bending-amplitude 450 --treatment-factor"
    assert "seldom" in fatigue(command, 2).err
    assert "smaller --treatment-factor" in fatigue.error(command, 2.9)


def test_a_factor_that_the_card_holds_is_warned_of(fatigue, tmp_path):
    card = tmp_path / "sh.yaml"
    fatigue(
        "material estimate --method shigley --ultimate-strength 690 --finish machined --diameter 30 --card",
        card,
    )
    assert "includes Marin's ka." in fatigue("life --stress-amplitude 300 --finish machined -m", card).err
    said = fatigue("shaft --diameter 30 --bending-amplitude 600 -m", card).err
    assert "includes Marin's kb." in said
    assert "polished" not in said


def test_explain_in_ksi_shows_how_a_moment_becomes_a_stress(fatigue):
    command = "--stress-unit ksi --set Su=105ksi --set Sy=82ksi --diameter 1in --bending-amplitude 100Nm"
    text = " ".join(fatigue("shaft --set family=steel --finish machined --explain", command).out.split())
    assert f"1 N·m/mm³ is 1000 MPa, or {1000 / KSI:.6g} ksi" in text
    assert f"M/Z = {100e3 / (math.pi * 25.4**3 / 32) / KSI:.6g} and T/Zp = 0 ksi" in text
