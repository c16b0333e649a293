"""S-N curves with knees: on cards, as weld classes, and under the effects of a part."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import InputError, Material, amplitude_life, history_life, load_material, save_material
from fatigue_cli.core.materials.life_curves import Knee, KneeCurve
from fatigue_cli.report.summaries.accuracy import method_items

CARD = """units: MPa
family: steel
monotonic: {ultimate_strength: 500}
stress_life: {amplitude: 45, cycles: 2e6, slope: 3, knees: [{cycles: 1e7, slope: 5}], cutoff_cycles: 1e9}
"""
CURVE = KneeCurve(45, 2e6, 3, (Knee(1e7, 5),), 1e9)
KNEED = Material(family="steel", ultimate_strength=500, stress_life=CURVE)
IIW, EC3 = load_material("iiw-90"), load_material("EC3-90")


def cycles(card, stress_range, **options):
    return amplitude_life(card, stress_amplitude=stress_range / 2, **options).cycles


def spectrum(card, *ranges, **options):
    return history_life([end for size in ranges for end in (0, size)], card, input="stress", **options)


def test_the_curve_and_its_inverse():
    amplitudes = np.array([90, 45, 45 * 0.2 ** (1 / 3), 20])
    lives = 2 * np.array([2.5e5, 2e6, 1e7, 1e7 * (45 * 0.2 ** (1 / 3) / 20) ** 5])
    assert CURVE.reversals_to_failure(amplitudes) == approx(lives)
    assert CURVE.parameter(lives) == approx(amplitudes)
    assert CURVE.reversals_to_failure(np.array([10.4, 0])).tolist() == [math.inf] * 2


def test_a_card_is_read_written_and_shown(fatigue, write, tmp_path):
    path = write("knee.yaml", CARD)
    assert load_material(path).stress_life == CURVE
    for material in (load_material(path), IIW, EC3):
        save_material(material, tmp_path / "saved.yaml", force=True)
        assert load_material(tmp_path / "saved.yaml") == material
    assert fatigue.row("material check --strict", path)["status"] == "ok"
    assert fatigue.row("material show --stress-unit ksi", path)["stress_life_amplitude"] == approx(
        6.5267, rel=1e-4
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("slope: 3", "slope: -3", "slope is -3, but must be 1 or more"),
        ("slope: 3", "slope: 0.33", "such as 3"),
        ("amplitude: 45, ", "", "has no 'amplitude'"),
        ("amplitude: 45", "range: 90", "unknown key 'range'"),
        (", slope: 5", "", "both keys"),
        ("slope: 5", "slope: 0", "knees has slope: 0"),
        ("slope: 5}", "slope: 5}, {cycles: 5e6, slope: 9}", "in order of life"),
        ("2e6", "2e7", "beyond the first knee"),
        ("1e9", "5e6", "cutoff_cycles is 5e"),
        ("knees: [{cycles: 1e7, slope: 5}]", "constant_amplitude_slope: 22", "Add a knee"),
        ("cutoff_cycles: 1e9", "survival: 95", "such as 0.95"),
    ],
)
def test_a_bad_curve_is_refused_with_its_line(write, old, new, message):
    with pytest.raises(InputError, match=f"line 4: .*{message}"):
        load_material(write("knee.yaml", CARD.replace(old, new)))


def test_the_corners_of_class_90(fatigue):
    iiw, ec3 = fatigue.rows("material show iiw-90 ec3-90")
    assert (2 * iiw["knee_1_amplitude"], 2 * ec3["knee_1_amplitude"]) == approx((52.63, 66.31), abs=0.005)
    assert 2 * EC3.stress_life.parameter(np.array(2e8)) == approx(36.42, abs=0.005)


@pytest.mark.parametrize(("card", "life"), [(IIW, 3.944e7), (EC3, 6.261e7)])
def test_a_small_range_in_a_spectrum(card, life):
    assert cycles(card, 90) == approx(2e6)
    result = spectrum(card, 90, 40)
    assert 1 / (result.damage - 1 / 2e6) == approx(life, rel=2e-4)
    assert (result.method, result.mean_model, result.included_survival) == ("stress-life", "none", 0.95)
    assert "already for 95% survival" in dict(method_items(result.work.shortest.detail))["Survival"]
    assert not result.warnings


def test_below_the_knee():
    assert (
        cycles(IIW, 40) == spectrum(IIW, 40, 40).repeats * 2 == approx(1e7 * (52.6323 / 40) ** 22, rel=1e-4)
    )
    assert spectrum(IIW, 40, 1e-3).repeats == approx(3.944e7, rel=2e-4)
    assert cycles(EC3, 66) == spectrum(EC3, 66, 40).repeats == math.inf
    assert spectrum(EC3, 67, 36).repeats == approx(cycles(EC3, 67))


def test_a_target_life_chooses_the_curve_again_at_each_load():
    assert spectrum(
        EC3, 45, 30, target_life=1 / (1 / 2e6 + (60 / 66.3126) ** 5 / 5e6)
    ).scale_factor == approx(2)


def test_a_large_initial_step_starts_the_crack(fatigue, write):
    program = "input: stress\ninitial: [{amplitude: 50, cycles: 1}]\nblock: [{amplitude: 20, cycles: 1}]\n"
    assert fatigue.row("block -m ec3-90", write("p.yaml", program))["blocks"] == approx(6.261e7, rel=2e-4)


def test_the_mean_stress_counts_only_when_asked():
    assert cycles(KNEED, 90, mean_stress=100) == approx(2e6)
    assert cycles(KNEED, 90, mean_stress=100, mean_model="goodman") == approx(2e6 * 0.8**3)
    assert [each.code for each in spectrum(IIW, 90, mean_model="swt").warnings] == ["weld-mean"]


def test_a_card_with_another_curve_keeps_its_defaults():
    both = replace(load_material("a36"), stress_life=CURVE)
    assert cycles(both, 600) == cycles(load_material("a36"), 600)
    assert cycles(both, 90, method="stress-life", mean_stress=111.8) == approx(2e6 * 0.9**3)
    with pytest.raises(InputError, match="has no"):
        cycles(Material(sigma_f=7143.3, b=-1 / 3), 90)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "strain-life"}, "only an S-N curve"),
        ({"mean_model": "morrow"}, "sigma_f"),
        ({"survival": 0.99}, "already for 95% survival"),
        ({"finish": "forged"}, "`finish` does not apply"),
        ({"biaxiality": -1}, "`biaxiality` does not apply"),
        ({"rule": "delta-j"}, "plastic strains"),
    ],
)
def test_what_a_weld_class_refuses(options, message):
    with pytest.raises(InputError, match=message):
        cycles(EC3, 90, **options)


def test_a_weld_class_warns_outside_its_scope():
    assert [each.code for each in spectrum(IIW, 900).warnings] == ["below-class", "parent-metal"]
    gauge = amplitude_life(IIW, 45 / 210e3)
    assert (gauge.cycles, [each.code for each in gauge.warnings]) == (approx(2e6), ["nominal-modulus"])


@pytest.mark.parametrize("effect", [{"surface_factor": 0.7}, {"diameter": 90}, {"biaxiality": -0.6}])
def test_with_no_knee_a_part_changes_the_curve_as_it_does_basquins(effect):
    basquin = Material(family="steel", ultimate_strength=500, sigma_f=900, b=-0.1)
    straight = replace(KNEED, stress_life=KneeCurve(900 * 2e5**-0.1, 1e5, 10))
    given = {"method": "stress-life", "mean_model": "goodman", "mean_stress": 50, "input": "stress"} | effect
    assert cycles(straight, 300, **given) == approx(cycles(basquin, 300, **given))


def test_a_surface_factor_lowers_an_early_fatigue_limit_in_full():
    card = Material(stress_life=KneeCurve(200, 3e5, 8, cutoff_cycles=3e5))
    assert [cycles(card, size, surface_factor=0.7) for size in (280, 279.9)] == [approx(3e5), math.inf]


@pytest.mark.parametrize("words", ["-m iiw-90", "-m ec3-71 --mean-model swt", "-m a36 --method fkm"])
def test_a_stored_result_replays(fatigue, words):
    fatigue("notch --kt 1 --max 100 --min 0 -o stored.json", words)
    assert fatigue("check stored.json").code == 0


def test_a_misspelt_class_is_explained(fatigue):
    assert "like iiw-90" in fatigue.error("material show fat90")
    assert "not a weld class" in fatigue.error("material show iiw-0")


@pytest.mark.parametrize("end", ["cutoff_cycles", "limit_cycles"])
def test_survival_lowers_an_endurance_limit_with_the_line(end):
    card = Material(stress_life=KneeCurve(200, 1e6, 8, **{end: 1e6}), stress_life_sd=0.2)
    factor = 10 ** (-1.281552 * 0.2)
    limit = 400 * factor ** (1 / 8)
    assert cycles(card, 440, survival=0.9) == approx(1e6 * 1.1**-8 * factor)
    assert cycles(card, limit * 1.0001, survival=0.9) == approx(1e6, rel=1e-3)
    assert cycles(card, limit * 0.9999, survival=0.9) == cycles(card, 399) == math.inf


def test_a_fitted_curve_warns_of_the_mean_stress_that_it_ignores():
    card = Material(quality="measured", stress_life=KneeCurve(200, 1e6, 8, limit_cycles=1e6))
    for result in (spectrum(card, 390), amplitude_life(card, stress_amplitude=195, mean_stress=195)):
        assert [each.code for each in result.warnings] == ["unused-mean"]
    assert not spectrum(card, 390, mean_model="none").warnings
    assert not history_life([-250, 250], card, input="stress").warnings
