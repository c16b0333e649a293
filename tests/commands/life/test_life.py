import math

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import fatigue_cli
from fatigue_cli import InputError, Material, amplitude_life, history_life, load_material, notch_life
from fatigue_cli.core.materials import concentration, part_factors
from fatigue_cli.core.plasticity import notch_rules
from fatigue_cli.files.load_units import INPUTS
from fatigue_cli.options.declared import OPTIONS
from tests import reference
from tests.signals import tied

A36, MAN_TEN = load_material("a36"), load_material("man-ten")
COURSE = Material(E=200000, K=903, n=0.0905, sigma_f=938, b=-0.0648, epsilon_f=1.38, c=-0.704)
KSI = 6.894757293168361


@pytest.mark.parametrize(
    ("model", "cycles"),
    [
        ("none", 8124.16),
        ("morrow", 6597.47),
        ("modified-morrow", 6597.47),
        ("manson-halford", 1426.40),
        ("swt", 5087.71),
    ],
)
def test_smiths_course_example(model, cycles):
    result = amplitude_life(COURSE, 0.004, mean_stress=100, mean_model=model)
    assert (result.cycles, result.reversals) == approx((cycles, 2 * cycles), abs=0.011)


@pytest.mark.parametrize(
    ("history", "morrow", "swt"),
    [
        ([500, -500], 17161.4, 16694.5),
        ([0, 500], 711615, 285023),
        ([600, 100, 400, -300], 27075.2, 20135.1),
        ([300, -900, 200, -100], 7642.0, 11185.6),
        ([-300, 900, -200, 100], 6395.0, 4576.5),
    ],
)
def test_man_ten_by_neuber(history, morrow, swt):
    found = [
        history_life(history, MAN_TEN, input="stress", mean_model=model).repeats
        for model in ("morrow", "swt")
    ]
    assert found == approx([morrow, swt], rel=1.1e-5)


@pytest.mark.parametrize(("rule", "morrow", "swt"), [("neuber", 89.711, 66.898), ("esed", 188.98, 138.34)])
def test_sae_transmission_history(shared, rule, morrow, swt):
    history = fatigue_cli.read_history(shared / "sae_keyhole" / "transmission.txt")
    result = history_life(
        history, MAN_TEN, input="stress", scale=0.4, kt=3, notch_rule=rule, mean_model="all"
    )
    assert result.columns["repeats"][:2] == approx([morrow, swt], rel=4e-5)


def test_walker_by_bisection_and_at_its_limits():
    amplitude = reference.bisect(lambda s: reference.strain(200000, 1336, 0.226, s) - 0.003, 1, 1e4)
    w = (amplitude / (amplitude + 80)) ** ((1 - (0.8818 - 0.0002 * 540)) / -0.11)
    expected = reference.strain_life(200000, 1118, -0.11, 0.338, -0.48, 0.003) / w
    assert amplitude_life(A36, 0.003, mean_stress=80, mean_model="walker").reversals == approx(
        expected, rel=1e-11
    )
    blind = Material(**vars(A36) | {"walker_gamma": 1.0})
    uncorrected = amplitude_life(A36, 0.003, mean_model="none").cycles
    assert amplitude_life(blind, 0.003, mean_stress=80, mean_model="walker").cycles == approx(uncorrected)
    assert amplitude_life(A36, 0.003, mean_model="walker").cycles == approx(uncorrected)


@pytest.mark.parametrize("amplitude", np.logspace(-9, -0.6, 12))
def test_lives_reach_1e_12(amplitude):
    expected = reference.strain_life(200000, 1118, -0.11, 0.338, -0.48, amplitude, 50)
    assert amplitude_life(A36, amplitude, mean_stress=50).reversals == approx(expected, rel=1e-12)


def test_all_gives_the_models_that_the_card_allows():
    assert amplitude_life(COURSE, 0.004, mean_model="all").columns["mean_model"] == [
        *("morrow", "swt", "manson-halford", "none")
    ]
    with pytest.raises(InputError, match="walker_gamma"):
        amplitude_life(COURSE, 0.004, mean_model="walker")


@pytest.mark.parametrize("mean", [1118, 2000])
def test_no_model_gives_a_life_at_a_mean_stress_of_sigma_f(mean):
    for row in amplitude_life(A36, 0.001, mean_stress=mean, mean_model="all").rows:
        assert (row["status"], row["cycles"], row["reversals"]) == ("static-failure", 0, 0)


def test_a_steady_load_beyond_sigma_f_is_a_static_failure_too():
    statuses = [history_life([load] * 3, A36, input="true-stress").status for load in (1117, 1118)]
    assert statuses == ["no-damage", "static-failure"]


def test_under_one_reversal_is_a_static_failure():
    one_reversal = 1118 / 200000 + 0.338
    assert amplitude_life(A36, one_reversal * 0.999).status == "ok"
    assert amplitude_life(A36, one_reversal * 1.001).status == "static-failure"


@pytest.mark.parametrize("load", [1e4, 1e12, 1e40])
@pytest.mark.parametrize("input", ["stress", "true-stress"])
@pytest.mark.parametrize("once", [False, True])
def test_a_huge_load_is_a_static_failure(load, input, once):
    for row in history_life(
        [load, -load, 1, -1], A36, input=input, once=once, mean_model="all", rule="all"
    ).rows:
        assert (row["status"], row["repeats"]) == ("static-failure", 0)
        assert row["message"].startswith("samples ")


@pytest.mark.parametrize("model", ["swt", "walker"])
def test_wholly_compressive_loops_do_no_damage(model):
    result = amplitude_life(A36, 0.001, mean_stress=-400, mean_model=model)
    assert (result.status, result.cycles) == ("no-damage", math.inf)


@pytest.mark.parametrize("history", [[], [0.001], [0.001] * 5, [0, 0]])
@pytest.mark.parametrize("once", [False, True])
def test_a_history_without_cycles(history, once):
    for row in history_life(history, A36, input="strain", once=once, mean_model="all", rule="all").rows:
        assert (row["status"], row["damage"], row["repeats"]) == ("no-damage", 0, math.inf)


def test_once_counts_half_cycles_with_the_stresses_from_rest():
    loads = [0.002, -0.004, 0.003, 0.001, 0.005]

    def first_loading(strain):
        size = reference.bisect(lambda s: reference.strain(200000, 1336, 0.226, s) - abs(strain), 1e-9, 1e4)
        return math.copysign(size, strain)

    stress, _ = reference.walk(loads, first_loading)
    expected = sum(
        2
        * count
        / reference.strain_life(
            200000,
            1118,
            -0.11,
            0.338,
            -0.48,
            abs(loads[a - 1] - loads[b - 1]) / 2,
            (stress[a - 1] + stress[b - 1]) / 2,
        )
        for a, b, count in reference.astm_count(loads)
    )
    result = history_life(loads, A36, input="strain", once=True)
    assert (result.damage, result.cycles_per_repeat) == approx((expected, 2), rel=1e-11)


@given(tied)
def test_rotating_or_doubling_keeps_the_damage_and_ksi_agrees(history):
    def damage(values, scale=90, **options):
        return history_life(values, MAN_TEN, input="stress", scale=scale, kt=1.5, **options).damage

    expected = damage(history)
    assert damage(history[3:] + history[:3]) == approx(expected, rel=1e-10, abs=0)
    assert damage(history * 2) == approx(2 * expected, rel=1e-10, abs=0)
    assert damage(history, 90 / KSI, stress_unit="ksi") == approx(expected, rel=1e-10, abs=0)
    assert damage(history, 90 / KSI, unit="ksi") == approx(expected, rel=1e-10, abs=0)


EVERYTHING = {"kt": 2.4, "radius": 1.5, "residual_stress": -60, "finish": "machined", "diameter": 60}
EVERYTHING |= {"biaxiality": 0.4, "triaxiality": "auto", "mean_model": "all"}


@pytest.mark.parametrize(
    "more", [{}, {"notch_rule": "all", "kp": 2}, {"method": "stress-life", "triaxiality": None}]
)
def test_life_notch_and_block_agree_on_one_cycle(write, more):
    options = EVERYTHING | more
    expected = notch_life(A36, 210, -90, **options).columns["cycles"]
    program = write("one.csv", "max,min,cycles\n210,-90,1000\n")
    assert history_life([210, -90], A36, input="stress", **options).columns["repeats"] == approx(expected)
    assert fatigue_cli.block_life(program, A36, input="stress", **options).columns["cycles"] == approx(
        expected
    )
    assert amplitude_life(A36, stress_amplitude=150, mean_stress=60, **options).columns["cycles"] == approx(
        expected
    )


def test_the_gate_drops_small_cycles_and_moves_no_other():
    clean, noisy = [300, -200, 150, -100], [300, 290, 295, -200, 20, 12, 150, -100]
    expected = history_life(clean, MAN_TEN, input="stress", kt=2).damage
    assert history_life(noisy, MAN_TEN, input="stress", kt=2, gate=10).damage == approx(expected, rel=1e-13)
    gated = fatigue_cli.hysteresis(noisy, MAN_TEN, input="stress", gate=10).columns
    assert gated["sample"].tolist() == [1, 4, 7, 8]
    assert gated["stress"] == approx(fatigue_cli.hysteresis(clean, MAN_TEN, input="stress").columns["stress"])


def test_a_card_without_a_cyclic_curve_derives_it_and_says_so():
    card = Material(E=200000, sigma_f=1000, b=-0.1, epsilon_f=0.5, c=-0.5)
    result = amplitude_life(card, 1000 / 200000 * 1e4**-0.1 + 0.5 * 1e4**-0.5)
    assert (result.reversals, result.stress_amplitude) == approx((1e4, 1000 * 1e4**-0.1))
    assert not result.warnings  # under a controlled strain, this life does not depend on the curve
    assert "derived" in amplitude_life(card, stress_amplitude=400).warnings[0]


@pytest.mark.parametrize(
    ("changes", "amplitude", "mean", "expected"),
    [
        ({}, 0.003, 0, None),
        ({}, 0.0012, 0, "outside the card's tested"),
        ({}, 0.006, 50, None),  # relaxation would hardly change this life
        ({"family": "cast-iron", "E": 185000}, 0.003, 0, "grey cast iron"),
        ({"quality": "estimated"}, 0.003, 0, "estimated"),
        ({"nominal": ("E",), "tested_reversals": None}, 0.001, 0, "nominal E"),
    ],
)
def test_warnings(changes, amplitude, mean, expected):
    warnings = amplitude_life(Material(**vars(A36) | changes), amplitude, mean_stress=mean).warnings
    assert [expected in warning for warning in warnings] == ([True] if expected else [])


def test_the_kind_of_load_is_never_guessed():
    with pytest.raises(InputError, match="`input"):
        history_life([0.001, -0.001], A36)


@pytest.mark.parametrize("size", [0.4, 2000])
def test_strains_too_large_to_be_fractions_are_refused(size):
    with pytest.raises(InputError, match="`unit"):
        history_life([size, -size], A36, input="strain")


def test_the_choices_offered_are_those_of_the_core():
    CHOICES = {name: option.choices for name, option in OPTIONS.items()}
    assert CHOICES["notch_rule"] == (*notch_rules.NOTCH_RULES, "all")
    assert CHOICES["rule"] == ("miner", "plastic-work", "delta-j", "double-linear", "all")
    assert CHOICES["kf_method"] == tuple(concentration.SENSITIVITIES)
    assert CHOICES["finish"] == tuple(part_factors.FINISHES)
    assert CHOICES["input"] == INPUTS


def test_every_public_name_loads():
    assert all(callable(getattr(fatigue_cli, name)) for name in fatigue_cli.__all__)
