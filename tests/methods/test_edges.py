"""Lives where options meet. Each expected value is worked out here, or in tests/reference.py."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.stats import nct, norm

from fatigue_cli import (
    InputError,
    Material,
    amplitude_life,
    block_life,
    fatigue_limit,
    history_life,
    hysteresis,
    load_material,
    notch_life,
    rainflow,
)
from tests.reference import bisect

A36, MAN_TEN = load_material("a36"), load_material("man-ten")
E, K, N, SF, B, EF, C, SU, SY = 200000, 1336, 0.226, 1118, -0.11, 0.338, -0.48, 540, 351


def codes(result):
    return {warning.code for warning in result.warnings}


def strain(stress):
    return stress / E + (stress / K) ** (1 / N)


def morrow_cycles(amplitude, mean=0.0, b=B):
    return bisect(lambda life: amplitude - (SF - mean) / E * life**b - EF * life**C, 1e-3, 1e30) / 2


def test_the_constants_here_are_those_of_the_card():
    fields = ("E", "K", "n", "sigma_f", "b", "epsilon_f", "c", "ultimate_strength", "yield_strength")
    assert [getattr(A36, field) for field in fields] == [E, K, N, SF, B, EF, C, SU, SY]


@pytest.mark.parametrize(
    ("model", "loss"),
    [("goodman", lambda m: m / SU), ("soderberg", lambda m: m / SY), ("gerber", lambda m: (m / SU) ** 2)],
)
def test_static_lines_under_shear_take_von_mises_stresses(model, loss):
    amplitude, mean = 100 * math.sqrt(3), 80 * math.sqrt(3)
    cycles = (amplitude / (1 - loss(mean)) / SF) ** (1 / B) / 2
    given = {"method": "stress-life", "biaxiality": -1, "mean_model": model}
    assert amplitude_life(A36, stress_amplitude=100, mean_stress=80, **given).cycles == approx(cycles)
    assert cycles == approx({"goodman": 777_700, "soderberg": 119_900}.get(model, cycles), rel=5e-4)


@pytest.mark.parametrize("ratio", [-1, -0.4, 0.5, 1])
def test_the_biaxial_curve_follows_hookes_law_and_von_mises_flow(ratio):
    stress, equivalent = 250, 250 * math.sqrt(1 - ratio + ratio**2)
    plastic = (equivalent / K) ** (1 / N) / equivalent * (stress - ratio * stress / 2)
    expected = (stress - A36.poisson * ratio * stress) / E + plastic
    assert amplitude_life(A36, stress_amplitude=stress, biaxiality=ratio).strain_amplitude == approx(expected)


def test_a_shaft_has_one_life_for_either_sign_of_torque(fatigue):
    given = "notch -m a36 --kt 2 --biaxiality -1 --mean-model swt"
    forward, backward = fatigue.row(given, "--max 100 --min 0"), fatigue.row(given, "--max 0 --min -100")
    assert (forward["cycles"], backward["cycles"]) == approx((3_011_000, 3_011_000), rel=2e-4)
    assert (forward["principal_direction"], backward["principal_direction"]) == (1, 2)
    shown = fatigue(given, "--max 0 --min -100 --explain").out
    assert "the second principal stress does the most damage" in shown and "σ2 = λ·σ1" in shown


def test_the_second_direction_has_its_own_stress_and_strain():
    ratio, amplitude, mean = -0.5, 120, -130
    equivalent = amplitude * math.sqrt(1.75)
    flow, poisson = (equivalent / K) ** (1 / N) / equivalent, A36.poisson
    second = amplitude * ((poisson - ratio) / E + flow * (0.5 - ratio))
    sf, ef, modulus = SF / math.sqrt(1.75), EF * 1.25 / math.sqrt(1.75), E / (1 - poisson * ratio)
    product = 0.5 * (amplitude - mean) * second
    cycles = bisect(lambda x: product - sf**2 / modulus * x ** (2 * B) - sf * ef * x ** (B + C), 1, 1e30) / 2
    found = amplitude_life(
        A36, stress_amplitude=amplitude, mean_stress=mean, biaxiality=ratio, mean_model="swt"
    )
    assert found.cycles == approx(cycles)


def test_a_steady_shear_past_fracture_breaks_the_part_for_either_sign():
    for load in (700, -700):
        assert history_life([load], A36, input="true-stress", biaxiality=-1).status == "static-failure"


@pytest.mark.parametrize("rule", ["seeger-heuler", "seeger-beste", "all"])
def test_a_net_section_past_the_ultimate_strength_breaks(fatigue, rule):
    given = f"notch -m a36 --kt 2 --min 500 --notch-rule {rule} --kp 2 --min-life 1e3 --format json"
    broken = fatigue(given, "--max 541")
    assert broken.code == 1
    assert all(
        row["status"] == "static-failure" and "Su = 540" in row["message"] for row in broken.json["results"]
    )
    assert fatigue(given, "--max 539").code == 0


def test_the_net_section_is_judged_for_every_kind_of_load(write):
    given = {"kt": 3, "notch_rule": "seeger-heuler", "kp": 1.5}  # it breaks at a nominal stress of 270
    for load, status in ((269, "ok"), (271, "static-failure")):
        initial = f"initial: [{{max: {load}, min: 0, cycles: 1}}]"
        program = write("p.yaml", f"input: stress\n{initial}\nblock: [{{amplitude: 50, cycles: 1}}]")
        found = [
            history_life([load, 250], A36, input="stress", residual_stress=-90, **given),
            history_life([strain(load), strain(250)], A36, input="strain", **given),
            amplitude_life(A36, strain(load), **given),
            block_life(program, A36, **given),
        ]
        assert [result.status for result in found] == [status] * 4
    crushed = notch_life(A36, -250, -271, **given)
    assert crushed.status == "ok" and "past-ultimate" in codes(crushed)


@pytest.mark.parametrize(
    ("result", "words"),
    [
        (lambda: amplitude_life(A36, 0.002, mean_stress=600), "local stress reaches 859.1"),
        (lambda: notch_life(A36, 600, 500, kt=1.2), "nominal stress reaches 600"),
        (lambda: notch_life(A36, 560, 500, kt=2, method="stress-life", mean_model="none"), "reaches 560"),
    ],
)
def test_a_stress_past_the_ultimate_strength_is_warned_of_and_not_refused(result, words):
    found = result()
    (warning,) = (each for each in found.warnings if each.code == "past-ultimate")
    assert found.status == "ok" and words in warning and "Su = 540" in warning


def test_an_elastic_notch_stress_past_the_ultimate_strength_is_ordinary():
    assert not history_life([700, -700], MAN_TEN, input="stress").warnings
    assert not notch_life(MAN_TEN, 220, kt=3).warnings


@pytest.mark.parametrize(
    "effect", ["--finish forged", "--diameter 80", "--surface-factor 0.5", "--triaxiality 2"]
)
def test_crack_growth_refuses_what_it_would_ignore(fatigue, effect):
    given = "life -m a36 --strain-amplitude 0.4% --rule delta-j --crack-depths 0.1 2"
    assert effect.split()[0] in fatigue.error(given, effect)
    assert fatigue.row(given)["crack_depths"] == "0.1 2"
    assert "--mean-model does not change this life" in fatigue(given, "--mean-model swt").err


def test_a_card_that_the_first_release_fitted_has_two_degrees_of_freedom_less(write):
    card = "units: MPa\nstrain_life: {sigma_f: 976.8, b: -0.1}\nscatter: {log_life_sd: 0.1, specimens: 4%s}\n"
    fitted = "source: Fitted to four-tests.csv (SHA-256 e798aedf1daa)\n"
    for text, k in (
        (card % "" + fitted, 10.48),
        (card % "", 7.042),
        (card % ", degrees_of_freedom: 2", 10.48),
    ):
        material = load_material(write("card.yaml", text))
        found = amplitude_life(
            material, stress_amplitude=200, method="stress-life", survival=0.99, confidence=0.95
        )
        assert -math.log10(found.life_factor) / 0.1 == approx(k, rel=5e-4)
    assert nct.ppf(0.95, 2, 2 * norm.ppf(0.99)) / 2 == approx(10.48, rel=5e-4)


def test_each_method_takes_its_own_scatter():
    card, given = replace(MAN_TEN, log_life_sd=0.1, specimens=9), {"stress_amplitude": 280, "survival": 0.99}
    assert "strain-life-scatter" in codes(amplitude_life(card, method="stress-life", **given))
    both = replace(card, stress_life_sd=0.2)
    for method, sd in (("strain-life", 0.1), ("stress-life", 0.2)):
        found = amplitude_life(both, method=method, **given)
        assert found.life_factor == approx(10 ** (-2.326348 * sd)) and "strain-life-scatter" not in codes(
            found
        )


def test_one_pass_that_starts_at_a_peak_warns_of_the_rise_to_it():
    given = {"input": "stress", "kt": 3, "once": True}
    found = history_life([300, 200, 280], A36, **given)
    assert found.repeats == approx(1.44e7, rel=2e-3)
    assert any(each.code == "rise-from-rest" and "17,520" in each for each in found.warnings)
    assert "rise-from-rest" in codes(history_life([0, -100, -20], A36, offset=300, **given))
    for ordinary in ([0, 300, 200, 280], [20, 300, -300, 300, -300]):
        assert "rise-from-rest" not in codes(history_life(ordinary, A36, residual_stress=80, **given))


def test_the_summary_says_what_a_scale_converts(fatigue, write):
    loads = write("loads.csv", "force (kN)\n1\n-1\n")
    assert "scale 42 ksi per kN" in fatigue("life -m textbook-steel --input stress --scale 42", loads).out
    assert "scale 0.001 mm/mm per kN" in fatigue("hysteresis -m a36 --input strain --scale 1e-3", loads).out
    assert " per " not in fatigue("life -m a36 --scale 2", write("stress.csv", "stress (ksi)\n9\n-9\n")).out


def test_a_residual_stress_is_said_to_be_elastic(fatigue):
    assert (
        "340 MPa, added to the elastic stress"
        in fatigue("notch -m a36 --kt 2 --max 1 --residual-stress 340").out
    )
    assert "as an elastic stress" in " ".join(fatigue("notch --help").out.split())


def test_a_residual_stress_under_a_strain_is_that_stress_over_e():
    mean, amplitude = 60 / E, 0.001
    peak, half = (bisect(lambda s, e=e: strain(s) - e, 1, 1e4) for e in (mean + amplitude, amplitude))
    found = history_life([amplitude, -amplitude], A36, input="strain", residual_stress=60)
    assert found.repeats == approx(morrow_cycles(amplitude, peak - half))
    notched = hysteresis([0], A36, input="strain", kt=2, residual_stress=20)
    assert notched.stress == approx(20, rel=1e-3)


def test_a_side_calculation_never_stops_a_run():
    history, card = [300, -300, 0.30000000000000004, 0.3, 200, -200], replace(A36, d=-0.04)
    expected = 1 / sum(1 / morrow_cycles(strain(stress)) for stress in (300, 200))
    assert history_life(history, card, input="true-stress").repeats == approx(expected, rel=0.2)
    plain = history_life([300, -300, 200, -200], A36, input="stress").repeats
    assert history_life(history, card, input="stress", target_life=1e5).repeats == approx(plain)


@pytest.mark.parametrize("size", [1, 0.1, 0.7, 1e-5])
def test_a_range_on_an_edge_is_counted_up_to_it(size):
    cells = rainflow(np.array([0, 1, 0, 2, 0, 3, 0]) * size, matrix=True, bins=3).columns
    assert cells["count"].tolist() == [1, 1, 1]
    assert cells["range_to"].tolist() == [float(f"{step * size:.6g}") for step in (1, 2, 3)]


def test_a_card_without_a_modulus_shows_no_strains(fatigue, write):
    card = write("fat90.yaml", "units: MPa\nstrain_life: {sigma_f: 7143.3, b: -0.33333}\n")
    shown = fatigue(
        "life --method stress-life --explain -m", card, write("h.csv", "stress\n50\n-50\n20\n0\n")
    ).out
    assert "nan" not in shown and "strain" not in shown.partition("Most damaging loops")[2].partition("─")[0]


@pytest.mark.parametrize(
    ("finish", "a", "b"),
    [
        ("ground", 1.58, -0.085),
        ("machined", 4.51, -0.265),
        ("cold-drawn", 4.51, -0.265),
        ("hot-rolled", 57.7, -0.718),
        ("forged", 272, -0.995),
    ],
)
def test_the_finishes_are_those_of_shigleys_ninth_edition(finish, a, b):
    found = amplitude_life(A36, 0.002, finish=finish)
    assert found.surface_factor == approx(a * SU**b)
    assert found.cycles == approx(morrow_cycles(0.002, b=B + math.log(a * SU**b) / math.log(2e6)))


@pytest.mark.parametrize("scale", [2, -0.5])
def test_an_allowable_load_includes_the_scale(scale):
    found = amplitude_life(A36, 0.001, scale=scale, target_life=1e5)
    assert found.allowable_strain_amplitude == approx(SF / E * 2e5**B + EF * 2e5**C)
    notch = notch_life(A36, 100, -20, kt=2, scale=scale, target_life=1e5)
    assert notch_life(A36, notch.allowable_max, notch.allowable_min, kt=2).cycles == approx(1e5)


@pytest.mark.parametrize("model", ["walker", "manson-halford"])
def test_a_rough_surface_does_not_soften_a_mean_stress(model, fatigue):
    given = f"life -m a36 --strain-amplitude 2% --mean-stress 250 --mean-model {model}"
    assert fatigue.row(given, "--finish forged")["cycles"] <= fatigue.row(given)["cycles"]
    assert "That is with the polished b" in fatigue(given, "--finish forged --explain").out


@pytest.mark.parametrize("history", [[250], [250, 250, 250]])
def test_nothing_to_count_is_warned_of_and_cannot_pass(history):
    found = history_life(history, A36, input="stress", min_life=1)
    assert (found.passed, found.failed, codes(found)) == (False, True, {"nothing-to-count"})
    assert not history_life([], A36, input="stress", min_life=1).passed


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: history_life([1, 2], A36, Kt=3), "no keyword 'Kt'. Did you mean 'kt'"),
        (lambda: notch_life(A36, 100, kt=2, mean_modle="swt"), "Did you mean 'mean_model'"),
        (lambda: fatigue_limit(A36, survival=0.9), "`survival` has no meaning"),
        (lambda: Material(sigmaf=900), "no field 'sigmaf'. Did you mean 'sigma_f'"),
    ],
)
def test_a_wrong_keyword_is_named(call, words):
    with pytest.raises(InputError, match=words) as caught:
        call()
    assert isinstance(caught.value, TypeError)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"E": "200000"}, "E is '200000', but must be a number"),
        ({"units": "mpa"}, "Use 'MPa' or 'ksi'"),
        ({"tested_reversals": 1e6}, "must be a list of two numbers"),
        ({"n": 0}, "cyclic.n is 0, but must be between 0 and 1"),
        ({"b": 0.1}, "strain_life.b is 0.1, but must be negative"),
        ({"E": math.nan}, "E is nan"),
    ],
)
def test_a_bad_field_of_a_material_is_named(fields, words):
    with pytest.raises(InputError, match=words):
        amplitude_life(replace(A36, **fields), 0.004)


def test_a_notch_converts_the_unit_that_it_is_given():
    found = notch_life(A36, 30, -10, kt=2, unit="ksi")
    assert (found.nominal_max, found.nominal_min) == approx((206.843, -68.948), abs=1e-3)
