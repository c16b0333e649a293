"""A safeguard of one command holds in the others too."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import signal

import fatigue_cli as f
from fatigue_cli.base.figures import figure
from tests.commands.crack.test_growth import WIDE, levels
from tests.commands.crack.test_safeguards import TOUGH, warned
from tests.commands.field.test_modal import modal_job

BAND = signal.butter(4, [20, 40], "band", fs=1000, output="sos")
NOISE = signal.sosfilt(BAND, np.random.default_rng(1).normal(size=20000))
NOISE = (NOISE - NOISE.mean()) / NOISE.std()
STRESS, AT_RATE = {"s (MPa)": 150 + 30 * NOISE}, {"rate": 1000}
STEEL, WELD = f.load_material("man-ten"), f.load_material("iiw-90")
RESONANCE = {"resonance": 30, "quality": 10, "gain": "1MPa/g", **AT_RATE}
LIVES = {
    "life": lambda load, **how: f.history_life(load, STEEL, **AT_RATE, **how),
    "vibration": lambda load, **how: f.vibration_life(load, STEEL, **AT_RATE, **how),
    "compare": lambda load, **how: f.compare_histories([load], material=STEEL, **AT_RATE, **how),
    "crack": lambda load, **how: f.crack_life(TOUGH, load, **WIDE, **AT_RATE, **how),
}


def says_it_fails(result, code):
    return "with that life the part fails" in warned(result)[code]


@pytest.mark.parametrize("command", LIVES)
def test_a_mean_that_is_filtered_out_is_warned_of_with_its_life(command):
    life = LIVES[command]
    whole, filtered = life(STRESS), life(STRESS, highpass=1)
    text = warned(filtered)["mean-filtered-out"]
    shown = float(text.split("would be ")[1].split()[0].replace(",", ""))
    assert shown == approx(whole.repeats, rel=0.02) and "same holds" not in text
    restored = {"mean_stress" if command == "vibration" else "offset": 150}
    assert "mean-filtered-out" not in warned(life(STRESS, highpass=1, **restored))
    for required, fails in ((0.9 * whole.repeats, False), (1.1 * whole.repeats, True)):
        found = life(STRESS, highpass=1, min_life=required)
        assert found.passed and says_it_fails(found, "mean-filtered-out") == fails


def test_a_filtered_mean_that_does_no_harm_is_not_warned_of():
    assert not LIVES["life"]({"s (MPa)": 30 * NOISE - 100}, highpass=1).warnings
    assert not f.vibration_life(STRESS, WELD, highpass=1, **AT_RATE).warnings


@pytest.mark.parametrize(
    ("command", "code"), [("crack", "gate-drops-growth"), ("compare", "gate-drops-damage")]
)
def test_a_gate_that_makes_a_pass_says_so(command, code):
    whole = LIVES[command](STRESS).repeats
    found = LIVES[command](STRESS, gate=150, min_life=1.05 * whole)
    assert found.passed and says_it_fails(found, code) and figure(whole) in warned(found)[code]


def test_one_row_that_fails_by_its_warning_is_not_hidden_behind_another():
    life = LIVES["vibration"]
    found = life(STRESS, highpass=1, scale=[0.8, 1], min_life=1.1 * life(STRESS).repeats)
    assert ["the part fails" in each for each in found.warnings] == [False, True]
    batch = life(
        [{"s (MPa)": 0.8 * STRESS["s (MPa)"]}, STRESS], highpass=1, min_life=1.1 * life(STRESS).repeats
    )
    assert ["the part fails" in each for each in batch.warnings] == [False, True]


def test_a_record_that_fails_when_counted_says_so():
    bursts = {"s (MPa)": 20 * NOISE * np.where(np.arange(NOISE.size) % 4000 < 300, 5, 1)}
    hours = f.vibration_life(bursts, WELD, **AT_RATE).hours
    assert says_it_fails(
        f.vibration_life(bursts, WELD, min_life=0.9 * hours, **AT_RATE), "shorter-when-counted"
    )


@pytest.mark.parametrize(
    "run",
    [
        lambda load: f.damage_spectrum(load, 5, frequencies=[30], **AT_RATE),
        lambda load: f.power_spectrum(load, **AT_RATE),
        lambda load: f.synthesise_history(load, 40, **AT_RATE),
        lambda load: f.vibration_life(load, WELD, **RESONANCE),
    ],
)
def test_every_result_of_vibration_judges_its_record(run):
    assert not run({"a (g)": 3 * NOISE}).warnings
    clipped = warned(run({"a (g)": (3 * NOISE).clip(-4, 4)}))
    assert "clipping" in clipped and "too short" not in clipped.get("not-gaussian", "")
    gap = np.where(np.arange(NOISE.size) == 500, -9999, 3 * NOISE)
    assert "missing-value-code" in warned(run({"a (g)": gap}))


def test_a_weighted_sum_keeps_its_unit():
    load = {"a (g)": 3 * NOISE, "b (g)": NOISE, "c (m/s^2)": NOISE}
    hours = f.vibration_life({"a (g)": 2 * NOISE}, WELD, **RESONANCE).hours
    assert f.vibration_life(load, WELD, combine="0.5*a + 0.5*b", **RESONANCE).hours == approx(hours)
    with pytest.raises(f.InputError, match=r"in g and m/s\^2"):
        f.vibration_life(load, WELD, combine="0.5*a + 0.5*c", **RESONANCE)
    short = f.shorten_history({"F (kN)": NOISE}, 0.9, slope=5, combine="1.2*F", **AT_RATE)
    assert max(short.columns["combined (kN)"]) == approx(1.2 * NOISE.max())


def test_the_detectable_crack_gets_the_warnings_of_its_own_size():
    hole = {"geometry": "hole:r=10", "final": 20, "maximum": 200, "minimum": 20, "initial": 4}
    assert "hole-yields" not in warned(f.crack_life(TOUGH, **hole))
    assert "detectable length" in warned(f.crack_life(TOUGH, detectable=0.6, **hole))["hole-yields"]
    card = replace(TOUGH, fracture=replace(TOUGH.fracture, threshold=2))
    program = {"input": "stress", "block": levels((150, 125, 100000), (150, 20, 1))}
    panel = {"geometry": "centre:W=200", "initial": 10}
    assert "threshold-at-high-ratio" not in warned(f.crack_life(card, program, **panel))
    assert "threshold-at-high-ratio" in warned(f.crack_life(card, program, detectable=1, **panel))


@pytest.mark.parametrize(("heading", "is_bare"), [("a", True), ("a (mm)", False), ("a (in)", False)])
def test_a_table_of_y_with_no_unit_is_warned_of_in_ksi(heading, is_bare):
    crack = {"geometry": "table", "y_table": {heading: [0.01, 5], "Y": [1, 2]}, "initial": "0.05in"}
    assert ("bare-length" in warned(f.crack_life(TOUGH, maximum=15, stress_unit="ksi", **crack))) == is_bare


def test_a_slow_node_that_yields_is_found_beside_the_worst_node():
    """Each node feels one mode. By Miles's equation, their RMS stresses are 75 and 100 MPa."""
    frequencies, stress = np.array([25, 500]), np.zeros((2, 3, 6))
    miles = np.sqrt(math.pi / 2 * frequencies * 25 * 0.04) * 0.01 * 9806.65 / (2 * math.pi * frequencies) ** 2
    stress[[1, 0], [0, 1], 0] = [100, 75] / miles
    stress[:, 2, 0] = 1e-9
    psd = {"frequency (Hz)": [5, 900], "psd (g^2/Hz)": [0.04, 0.04]}
    card = replace(WELD, yield_strength=260)
    found = f.field_life(modal_job(stress, [*frequencies, 1500], [0.01] * 3, psd), card)
    assert found.rows[0]["node"] == 1 and "node 2" in warned(found)["not-elastic"]


# On FAT 90, one range of 180 MPa lasts 250,000 cycles, and one of 90 MPa lasts 2,000,000.
GATED = {
    "life": lambda **how: f.history_life({"s (MPa)": [180, 0] + [90, 0] * 8}, WELD, **how),
    "block": lambda **how: f.block_life({"range (MPa)": [180, 90], "count": [1, 8]}, WELD, **how),
    "compare": lambda **how: f.compare_histories([{"s (MPa)": [180, 0] + [90, 0] * 8}], material=WELD, **how),
}


@pytest.mark.parametrize("command", GATED)
def test_a_gate_that_drops_damage_is_warned_of_with_its_life(command):
    gated = GATED[command](gate=100, min_life=2e5)
    assert (gated.passed, gated.infinite_life, gated.rows[0]["warnings"]) == (
        True,
        False,
        "gate-drops-damage",
    )
    assert "the life is 125,000" in warned(gated)["gate-drops-damage"]
    assert says_it_fails(gated, "gate-drops-damage")
    assert len(gated.warnings) == 1
    assert not GATED[command](gate=80, min_life=5e4).warnings
