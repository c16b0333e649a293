"""What one command writes for another keeps its meaning, or a warning says what is lost."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import fatigue_cli as f
from tests.commands.crack.test_growth import WIDE
from tests.commands.crack.test_safeguards import TOUGH, warned
from tests.run.test_safeguards_alike import AT_RATE, NOISE

TWO_MEANS = {"s (MPa)": np.r_[np.tile([150, 100], 20000), np.tile([-100, -150], 20000)]}
STEEL = "--set family=steel --set Su=690 --set Sy=580 --set fatigue_limit=340 --finish machined"


def written(path, columns):
    rows = zip(*(np.asarray(each).tolist() for each in columns.values()), strict=True)
    path.write_text("\n".join(",".join(map(str, row)) for row in (columns, *rows)), encoding="utf-8")
    return path


def test_equivalent_levels_are_not_taken_for_a_crack_load(tmp_path):
    levels = f.equivalent_blocks(TWO_MEANS, 4, material=f.load_material("iiw-90"))
    path = written(tmp_path / "levels.csv", levels.columns)
    assert "equivalent-levels" in warned(f.crack_life(TOUGH, path, **WIDE))
    own = written(tmp_path / "own.csv", {"max (MPa)": [150], "min (MPa)": [100], "cycles": [9]})
    assert "equivalent-levels" not in warned(f.crack_life(TOUGH, own, **WIDE))


def test_levels_that_average_unlike_means_are_warned_of():
    # With a slope of 4, each cycle adds (range × maximum)². The level runs from -25 to 25.
    kept = ((300 * 150) ** 2 + 39998 * (50 * 25) ** 2) / ((300 * 150) ** 2 + 19999 * (50 * 150) ** 2)
    assert (
        f"about {kept:.0%} of" in warned(f.equivalent_blocks(TWO_MEANS, 4, slope=4))["levels-average-means"]
    )
    for mean in (-500, 0, 70):
        assert not f.equivalent_blocks({"s (MPa)": mean + 30 * NOISE}, 8, slope=5).warnings


def test_a_crack_repeats_the_warning_on_its_card():
    found = f.crack_life(replace(TOUGH, warning="C is a guess."), maximum=100, minimum=0, **WIDE)
    assert warned(found)["card-warning"].endswith("C is a guess.")


@pytest.mark.parametrize(
    ("heading", "value", "warns"),
    [
        ("temperature (C)", 550, True),
        ("T (K)", 77, True),
        ("Temp (°F)", 75, False),
        ("temperature (C)", 45, False),
        ("temperature", "RT", False),
    ],
)
def test_reduce_says_that_a_test_temperature_is_left_out(tmp_path, heading, value, warns):
    peaks = 400 - 200 * np.clip(np.arange(1, 201) - 190, 0, None) / 10
    record = {"cycle": range(1, 201), "max stress (MPa)": peaks, "min stress (MPa)": [-400] * 200}
    found = f.reduce_records(written(tmp_path / "s.csv", record | {heading: [value] * 200}))
    assert found.cycles == approx(195, abs=1) and ("test-temperature" in warned(found)) == warns


@pytest.mark.parametrize(
    ("heading", "values", "series"),
    [
        ("T (C)", (20, 550), [20, 550]),
        ("T [F]", (68, 1022), [20, 550]),
        ("furnace (K)", (293.15, 823.15), [20, 550]),
        ("Tmax (C)", (20, 550), [20, 550]),
        ("TC1 (C)", (20, 550), [20, 550]),
        ("Thermocouple (C)", (20, 550), [20, 550]),
        ("T_C", (20, 550), [20, 550]),
        ("t (mm)", (20, 550), [None]),
    ],
)
def test_fit_knows_a_temperature_by_its_symbol(heading, values, series):
    tests = {"Sa (MPa)": [400, 300, 200] * 2, "Nf": [1e4, 1.1e5, 2e6, 2e3, 3e4, 4e5]}
    found = f.fit_material(tests | {heading: np.repeat(values, 3)})
    assert [row.get("temperature") for row in found.rows] == series


@pytest.mark.parametrize(
    ("mean", "unit", "warns"), [(90, "MPa", True), (9, "MPa", True), (-90, "MPa", False), (90, "g", False)]
)
def test_a_psd_says_that_it_loses_a_tensile_mean(mean, unit, warns):
    found = f.power_spectrum({f"s ({unit})": mean + 30 * NOISE}, **AT_RATE)
    assert ("mean-not-in-psd" in warned(found)) == warns


@pytest.mark.parametrize(("slope", "warns"), [(7.6, True), (6.5, False)])
def test_a_shaft_warns_where_its_card_gives_a_shorter_life(tmp_path, slope, warns):
    # The textbook line runs from 662 MPa to 290 MPa, so its slope is 8.36. At 400 MPa it gives 67,900 cycles.
    # The first card gives 52,100, though it is within 10% of the line in stress. The second gives 74,200.
    (path := tmp_path / "card.yaml").write_text(
        "units: MPa\nfamily: steel\nmonotonic: {yield_strength: 600, ultimate_strength: 800}\n"
        f"fatigue_limit: 290\nstress_life: {{amplitude: 290, cycles: 6e5, slope: {slope}}}"
    )
    d = 1.24 ** (1 / 0.107)  # the size factor is 1
    moment = 0.4 * math.pi * d**3 / 32
    found = f.shaft_life(f.load_material(path), moment, diameter=d, finish="polished", mean_model="goodman")
    assert found.cycles == approx(67900, rel=0.01) and ("card-curve-lower" in warned(found)) == warns


@pytest.mark.parametrize("moment", [200, 290, 380, 470, 560])
def test_a_solved_diameter_passes_its_own_check(fatigue, moment):
    shaft = f"shaft {STEEL} --bending-amplitude {moment} --torque-mean 150 --mean-model gerber".split()
    solve = [*shaft, "--solve", "d", "--target-life", "1e5"]
    shown = fatigue(*solve).out.split("\ngerber")[1].split()[0]
    exact = float(fatigue.row(*solve)["d"])
    assert 0 <= float(shown) - exact < 0.01
    for size in (shown, exact):
        assert fatigue(*shaft, "--diameter", size, "--min-life", "1e5").code == 0


def crack_tests(rates, more):
    """Two specimens with Y = 1 and m = 3, and with `rates` in m/cycle at a crack of 1 m."""
    lengths = np.linspace(0.005, 0.025, 21)
    cycles = np.concatenate([2 * (lengths[0] ** -0.5 - lengths**-0.5) / rate for rate in rates])
    columns = {
        heading: np.repeat(values, 21) for heading, values in ({"specimen": ["A", "B"]} | more).items()
    }
    return columns | {"cycles": cycles.round(), "a (mm)": np.tile(1000 * lengths, 2)}


PANEL = {"geometry": "constant:Y=1"}


def test_a_fitted_walker_law_keeps_its_highest_stress_ratio(tmp_path):
    tests = crack_tests([6.4e-5, 4.6e-5], {"max (MPa)": [100, 100], "min (MPa)": [0, 10]} | {"R": [0, 0.1]})
    tests["cycles"][:21] = (tests["cycles"][:21] * 1.1).round()
    f.save_material(f.fit_crack_growth(tests, law="walker", **PANEL).material, path := tmp_path / "w.yaml")
    for low, warns in ((300, True), (30, False)):
        found = f.crack_life(
            f.load_material(path), maximum=low + 100, minimum=low, initial=5, final=25, **PANEL
        )
        assert ("high-ratio" in warned(found)) == warns


@pytest.mark.parametrize(
    ("heading", "values", "warns"),
    [
        ("test temperature (C)", [20, 550], True),
        ("Test frequency", [10, 0.1], True),
        ("environment", ["air", "seawater"], True),
        ("environment", ["air", "air"], False),
        ("operator", ["A", "B"], False),
        ("test number", [1, 2], False),
    ],
)
def test_unlike_crack_specimens_are_not_pooled_silently(heading, values, warns):
    found = f.fit_crack_growth(crack_tests([5e-5, 1e-4], {heading: values}), maximum=100, minimum=0, **PANEL)
    assert ("unused-column" in warned(found)) == warns


def test_crack_loads_must_agree_with_a_column_of_ratios():
    tests = crack_tests([7e-6, 7e-6], {"R": [0.5, 0.5]})
    found = f.fit_crack_growth(tests, maximum=100, minimum=50, reduction="secant", **PANEL)
    assert found.rows[0]["C"] == approx(7e-6 / (50 * math.pi**0.5) ** 3, rel=0.03)
    with pytest.raises(f.InputError, match=r"R = 0\.5"):
        f.fit_crack_growth(tests, maximum=100, minimum=0, **PANEL)


@pytest.mark.parametrize(("modulus", "warns"), [(160, True), (200, False)])
def test_fit_says_that_a_tension_test_overrules_other_moduli(modulus, warns):
    tests = {"Sa (MPa)": [400, 300, 200], "Nf": [1e4, 1.1e5, 2e6], "E (GPa)": [modulus] * 3}
    found = f.fit_material(tests, tension=Path(__file__).parents[2] / "sample_tests" / "tension.csv")
    assert ("moduli-differ" in warned(found)) == warns


def test_fit_warns_of_a_row_for_each_cycle_and_of_an_r_value():
    tests = {"specimen": list("ABC"), "Sa (MPa)": [400, 300, 200], "Nf": [1e4, 1.1e5, 2e6]}
    assert "repeated-test" not in warned(f.fit_material(tests))
    assert "repeated-test" in warned(f.fit_material({key: each * 3 for key, each in tests.items()}))
    assert "not-fully-reversed" in warned(f.fit_material(tests | {"R-value": [0.1] * 3}))


@pytest.mark.parametrize(("sd", "warns"), [(0.08, True), (0.02, False)])
def test_a_shaft_warns_where_the_tested_limit_scatters_more_than_ke(sd, warns):
    # At 99%, ke is 0.81. The two scatters of the limit give 10^(-2.33·sd) = 0.65 and 0.90.
    deviates = np.array([-1.38, -0.67, -0.21, 0.21, 0.67, 1.38])
    near = np.repeat(240 * 10 ** (sd * np.linspace(-1.7, 1.7, 6)), 6)
    stresses, scatter = np.r_[np.repeat([520, 400], 6), near], np.tile(deviates, 8)
    lives = (1e6 * (240 / stresses) ** 6 * 10 ** (0.1 * scatter)).round()
    broken = stresses > 240 * 10 ** (sd * scatter)
    fit = f.fit_material({"Sa (MPa)": stresses, "Nf": np.where(broken, lives, 1e7)}, knee=True, runout=1e7)
    card = replace(f.fitted_material(fit), family="steel", ultimate_strength=700, yield_strength=600)
    assert ("limit-scatter" in warned(f.shaft_life(card, 7, diameter=7.5, survival=0.99))) == warns


def test_an_estimated_card_says_that_ke_leaves_short_lives_at_the_median(fatigue, tmp_path):
    for at, survival in enumerate(([], ["--survival", "99%"])):
        card = str(tmp_path / f"{at}.yaml")
        fatigue(
            "material",
            "estimate",
            "--method",
            "shigley",
            "--ultimate-strength",
            "800",
            "--card",
            card,
            *survival,
        )
        assert ("ke lowers only" in (f.load_material(card).warning or "")) == bool(survival)


def two_groups(factor, more):
    """Ten tests on N = 0.5·(S/1000)^-10, and ten with `factor` times that life."""
    stress = np.tile(np.repeat([500, 420, 350, 290, 240], 2), 2)
    scatter = 10 ** np.random.default_rng(1).normal(0, 0.1, 20)
    lives = 0.5 * (stress / 1000) ** -10 * np.repeat([1, factor], 10) * scatter
    return {"Sa (MPa)": stress, "Nf": lives.round()} | more


@pytest.mark.parametrize(
    "column",
    [
        {"Oberfläche": ["poliert"] * 10 + ["roh"] * 10},
        {"Remarks": [""] * 10 + ["corroded"] * 10},
        {"T": np.r_[20:30, 545:555]},
        {"specimen": [f"{side}{at}" for side in "LT" for at in range(10)]},
        {"file": [f"{folder}/s{at}.csv" for folder in ("cold", "hot") for at in range(10)]},
        {"E (GPa)": np.r_[195:205, 155:165]},
    ],
)
def test_any_column_that_divides_the_tests_into_two_curves_is_named(column):
    text = warned(f.fit_material(two_groups(1 / 3, column)))["mixed-series"]
    assert "column 3" in text
    assert float(text.split("up to ")[1].split()[0]) == approx(3, rel=0.25)
    assert not f.fit_material(two_groups(1, column)).warnings


def test_a_bend_in_the_curve_is_not_taken_for_a_group():
    tests = two_groups(1, {"frequency (Hz)": ([1] * 6 + [20] * 4) * 2})
    tests["Nf"] *= np.where(tests["Sa (MPa)"] < 250, 30, 1)
    assert "mixed-series" not in warned(f.fit_material(tests))


@pytest.mark.parametrize(("factor", "warns"), [(4, True), (1.5, False)])
def test_crack_specimens_far_apart_are_named_without_a_column(factor, warns):
    found = f.fit_crack_growth(crack_tests([5e-5, 5e-5 * factor], {}), maximum=100, minimum=0, **PANEL)
    assert ("specimen B grows" in warned(found).get("mixed-series", "")) == warns


@pytest.mark.parametrize(
    ("column", "warns"),
    [
        ({"Smax (MPa)": [800, 600, 400]}, True),
        ({"Smin (MPa)": [-800, -600, -400]}, True),
        ({"R": ["R=0.1"] * 3}, True),
        ({"R_s": [0.1] * 3}, True),
        ({"Spannungsverhältnis R": [0.1] * 3}, True),
        ({"R": ["R = -1"] * 3}, False),
        ({"Smax (MPa)": [405, 302, 199]}, False),
        ({"Smin (MPa)": [400, 300, 200]}, False),
    ],
)
def test_fit_finds_a_mean_stress_however_it_is_given(column, warns):
    found = f.fit_material({"Sa (MPa)": [400, 300, 200], "Nf": [1e4, 1.1e5, 2e6]} | column)
    assert ("not-fully-reversed" in warned(found)) == warns


def test_fit_finds_a_mean_stress_beside_total_strain_alone():
    tests = {"strain amplitude": [0.004, 0.003, 0.002], "Nf": [1e4, 4e4, 3e5], "mean stress (MPa)": [150] * 3}
    assert "not-fully-reversed" in warned(f.fit_material(tests, modulus=200000))


@pytest.mark.parametrize(("diameter", "warns"), [(8, True), (6, False)])
def test_reduce_says_that_the_area_is_not_the_records_own(tmp_path, diameter, warns):
    peaks = 20 - np.clip(np.arange(1, 201) - 190, 0, None)
    record = {"cycle": range(1, 201), "max force (kN)": peaks, "min force (kN)": [-20] * 200}
    path = written(tmp_path / "s.csv", record | {"diameter (mm)": [diameter] + [""] * 199})
    assert ("sizes-differ" in warned(f.reduce_records(path, area=28.27))) == warns


@pytest.mark.parametrize(("width", "warns"), [(4, True), (8, False)])
@pytest.mark.parametrize("heading", ["W (in)", "Specimen width, W (in)"])
def test_a_crack_fit_says_that_the_geometry_is_not_the_tables(heading, width, warns):
    tests = crack_tests([5e-5, 5e-5], {heading: [width] * 2})
    found = f.fit_crack_growth(tests, maximum=100, minimum=0, geometry="centre:W=203")
    assert ("sizes-differ" in warned(found)) == warns


@pytest.mark.parametrize(("strength", "limit"), [(400, None), (700, 340)])
def test_an_estimate_for_another_strength_drops_the_cards_fatigue_limit(strength, limit):
    card = f.Material(family="steel", E=200000, ultimate_strength=700, fatigue_limit=340)
    found = f.estimate_material(card, method="medians", ultimate_strength=strength)
    assert found.work.materials["medians"].fatigue_limit == limit


THREE_TESTS = {"Sa (MPa)": [400, 300, 200], "Nf": [1e4, 1.1e5, 2.3e6]}


@pytest.mark.parametrize(
    ("columns", "codes", "temperature"),
    [
        ({"A ratio": 0.82}, {"not-fully-reversed"}, None),
        ({"Amplitude ratio": 1}, {"not-fully-reversed"}, None),
        ({"Force ratio": 0.1}, {"not-fully-reversed"}, None),
        ({"Sm (MPa)": 100}, {"not-fully-reversed"}, None),
        ({"Mittelspannung (MPa)": 100}, {"not-fully-reversed"}, None),
        ({"A ratio": "inf", "R": -0.99, "r (mm)": 0.5, "Sm (MPa)": 2, "Valid": "yes"}, set(), None),
        ({"Valid": "no"}, {"invalid-test"}, None),
        ({"Tempering temperature (C)": 550}, set(), None),
        ({"Ageing temp (°C)": 180, "Test temperature (C)": 150}, set(), 150),
        ({"Ambient temperature (C)": 22, "Test temperature (C)": -196}, set(), -196),
        ({"Temperature": 550}, {"test-temperature"}, None),
        ({"TC1 (C)": 550, "TC2 (C)": 552}, {"test-temperature"}, None),
        ({"Temperature": 72}, set(), None),
    ],
)
def test_fit_reads_the_conditions_of_the_tests(columns, codes, temperature):
    found = f.fit_material(THREE_TESTS | {key: [value] * 3 for key, value in columns.items()})
    assert set(warned(found)) - {"weak-elastic-line"} == codes
    assert f.fitted_material(found).temperature == temperature


@pytest.mark.parametrize(
    ("line", "warns"),
    [("# R = 0.1", True), ("Stress ratio: 0", True), ("# R = -1", False), ("# R = 5 mm", False)],
)
def test_fit_finds_a_stress_ratio_above_the_headings(tmp_path, line, warns):
    path = written(tmp_path / "t.csv", THREE_TESTS)
    path.write_text(f"{line}\n{path.read_text()}")
    assert ("not-fully-reversed" in warned(f.fit_material(path))) == warns


def test_the_days_that_tests_ran_do_not_divide_them_into_series():
    stress, rng = np.repeat([400.0, 375, 350, 325], 4), np.random.default_rng(1)
    for _ in range(20):
        life = 0.5 * (stress / 1000) ** -10 * 10 ** rng.normal(0, 0.25, 16)
        found = f.fit_material({"Sa (MPa)": stress, "Nf": life, "Days": np.ceil(life / 10000)})
        assert "mixed-series" not in warned(found)


def peaks_of(amplitude, more=()):
    high = np.r_[amplitude, 1]
    record = {"cycle": np.arange(1, high.size + 1), "max force (kN)": high, "min force (kN)": -high}
    return record | {heading: [value] * high.size for heading, value in dict(more).items()}


@pytest.mark.parametrize(
    ("amplitude", "warns"),
    [
        (np.repeat([15, 20], [450, 550]), True),
        (np.repeat([20, 21, 22, 23], [260, 260, 260, 210]), True),
        (20 * np.arange(1, 1001) ** -0.03, False),
        (np.where(np.arange(1, 1000) == 400, 25, 20), False),
    ],
)
def test_reduce_warns_of_a_stepped_test(amplitude, warns):
    assert ("load-steps" in warned(f.reduce_records(peaks_of(amplitude), area=50))) == warns


def test_reduce_does_not_take_a_tube_for_a_bar():
    tube = peaks_of([20] * 200, {"diameter (mm)": 8, "wall thickness (mm)": 1})
    with pytest.raises(f.InputError, match="is a tube"):
        f.reduce_records(tube)
    assert "sizes-differ" not in warned(f.reduce_records(tube, area=7 * math.pi))


def test_reduce_finds_the_specimens_temperature_beside_the_rooms(tmp_path):
    record = peaks_of([20] * 200, {"ambient temp (C)": 22, "specimen temp (C)": 650})
    found = f.reduce_records(written(tmp_path / "s.csv", record), area=50)
    assert "650" in warned(found)["test-temperature"]


@pytest.mark.parametrize(
    ("old", "new", "factor"),
    [("cycles", "2N", 2), ("cycles", "half cycles", 2), ("a (mm)", "a inches", 1 / 25.4)],
)
def test_a_crack_fit_reads_half_cycles_and_inches(old, new, factor):
    tests = crack_tests([5e-5, 5e-5], {})
    tests[new] = tests.pop(old) * factor
    found = f.fit_crack_growth(tests, maximum=100, minimum=0, reduction="secant", **PANEL)
    assert found.C * (100 * math.pi**0.5) ** 3 == approx(5e-5, rel=0.05)


@pytest.mark.parametrize(
    ("heading", "said"), [("Pmax", "is a force"), ("max net stress (MPa)", "net section")]
)
def test_a_crack_fit_takes_no_other_load_for_the_gross_stress(heading, said):
    with pytest.raises(f.InputError, match=said):
        f.fit_crack_growth(crack_tests([5e-5, 5e-5], {heading: [45, 45]}), minimum=0, **PANEL)
