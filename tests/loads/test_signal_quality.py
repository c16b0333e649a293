"""Faults of a recording are warned of where they move the life, and real events are left alone."""

import re

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import condition_history, history_life, load_material, read_history
from validation import signal_quality as quality

MAN_TEN = load_material("man-ten")
QUALITY = {"spike", "clipping", "drift", "too-few-samples", "missing-value-code"}
TIME = np.arange(6000) / 200


def road(seed, top=8):
    spectrum = np.fft.rfft(np.random.default_rng(seed).normal(size=TIME.size))
    hertz = np.fft.rfftfreq(TIME.size, 1 / 200)
    values = np.fft.irfft(spectrum * ((hertz > 0.5) & (hertz < top)))
    return 100 * values / values.std()


def warned(values, **options):
    result = history_life(values, MAN_TEN, input="stress", **{"rate": 200} | options)
    return {warning.code: warning for warning in result.warnings if warning.code in QUALITY}


def test_one_bad_sample_is_named_and_can_be_removed(fatigue, write):
    clean = 1000 * np.sin(2 * np.pi * TIME * 2)
    spiked = np.where(np.arange(TIME.size) == 777, 15000, clean)
    path = write(
        "h.csv",
        "time (s),SG1 (microstrain)\n" + "".join(f"{t},{x}\n" for t, x in zip(TIME, spiked, strict=True)),
    )
    warning = fatigue("life -m man-ten", path).err
    assert "sample 778 (3.885 s) is 15,000" in warning and "add --despike" in warning
    repaired = fatigue("life -m man-ten --despike --format json", path)
    expected = history_life(clean * 1e-6, MAN_TEN, input="strain").repeats
    assert (
        repaired.json["results"][0]["repeats"] == approx(expected, rel=0.02) and "spike" not in repaired.err
    )


def test_an_array_is_watched_like_a_file():
    values = road(0)
    values[1234] = 900
    assert "sample 1,235 is 900" in warned(values, rate=None)["spike"]


@pytest.mark.parametrize(
    "faults",
    [
        {1000: 900, 1001: 880},
        {1000: 900, 1001: -900},
        {1000: 900, 1002: 900},
        {1000: 900, 1003: -800, 1007: 700},
        {0: 900},
        {1: 900, 2: 900},
        {5997: 900, 5998: 900},
        {5999: -900},
        {1000: 900, 1001: np.nan},
        {999: np.nan, 1000: 900},
    ],
)
def test_spikes_are_found_together_at_the_ends_and_beside_gaps(write, faults):
    clean = road(0)
    values = clean.copy()
    values[list(faults)] = list(faults.values())
    path = write("h.csv", "s (MPa)\n" + "".join(f"{x}\n" for x in values))
    raw, repaired = (
        history_life(read_history(path, missing="skip", despike=on), MAN_TEN) for on in (False, True)
    )
    assert "spike" in {warning.code for warning in raw.warnings}
    assert repaired.spikes_removed == np.isfinite(list(faults.values())).sum()
    assert repaired.repeats == approx(history_life(clean, MAN_TEN, input="stress").repeats, rel=0.01)


def test_a_sharp_blow_and_a_start_from_rest_are_no_spikes():
    blow, preloaded = road(0) / 10, np.append(0, 400 + road(0) / 10)
    blow[1000:1008] += 900 * (-0.55) ** np.arange(8)
    for values in (blow, preloaded):
        assert not warned(values, rate=None)
        assert condition_history(values, despike=True).details["changes"]["load"]["spikes_removed"] == 0


def test_despiking_says_when_it_cannot_judge():
    short, rough = road(0)[:25], np.random.default_rng(1).normal(size=6000) * 70
    for values, said in ((short, "changed nothing"), (rough, "left sample 11,")):
        values[10] = 900
        (warning,) = condition_history(values, despike=True).warnings
        assert said in warning
    assert not condition_history(road(0), despike=True).warnings


@pytest.mark.parametrize("length", [1, 2, 3, 40])
def test_a_stand_in_is_named_with_the_option_that_skips_it(length):
    values = road(0)
    values[500 : 500 + length] = -9999
    assert "at sample 501 (2.5 s)" in warned(values)["missing-value-code"]
    assert (
        '`missing_value=-9999` and `read_history(..., missing="skip")`'
        in warned(values)["missing-value-code"]
    )


def test_a_load_that_only_reaches_such_a_number_is_no_stand_in():
    assert warned((road(0) * 5).clip(-999, 999), scale=0.2).keys() == {"clipping"}


def test_detrending_a_few_whole_cycles_is_warned_of():
    """The least-squares line of three cycles of a sine falls by 2/π of its amplitude."""
    result = condition_history(200 * np.sin(2 * np.pi * TIME / 10), detrend=True)
    assert result.details["changes"]["load"]["drift_removed"] == approx(-400 / np.pi, rel=1e-3)
    assert "widened the range from 400" in result.warnings[0]
    assert not condition_history(road(0) + 20 * TIME, detrend=True).warnings


@pytest.mark.parametrize("cutoff", [0.04, 0.1])
@pytest.mark.parametrize("phase", [0, 0.8, np.pi / 2])
def test_a_high_pass_makes_no_cycle_at_the_ends(phase, cutoff):
    wave = 200 * np.sin(2 * np.pi * 2 * TIME + phase)
    found = condition_history(wave + 500, rate=200, highpass=cutoff).columns["load"]
    assert np.abs(found - wave).max() < 8


def test_a_low_pass_takes_hum_off_the_end_samples_too():
    found = condition_history(300 * np.cos(2 * np.pi * 50 * TIME), rate=200, lowpass=5).columns["load"]
    assert np.abs(found).max() < 30


def test_a_pause_in_the_clock_is_not_silently_counted_as_service(fatigue, write):
    rows = zip(TIME + 600 * (TIME >= 15), road(0), strict=True)
    path = write("h.csv", "time (s),s (MPa)\n" + "".join(f"{t:.3f},{x}\n" for t, x in rows))
    said = " ".join(fatigue("life -m man-ten", path).err.split())
    assert "600 s of its 630 s have no samples" in said and "give --rate 200." in said
    assert fatigue.row("life -m man-ten --rate 200", path)["duration"] == approx(30)
    assert not fatigue("life -m man-ten --end 14", path).err


def test_the_true_rate_is_taken_for_dates_that_are_cut_to_the_second(fatigue, write):
    rows = (f"2024-03-01 12:00:{int(t):02},{x}\n" for t, x in zip(TIME, road(0), strict=True))
    path = write("h.csv", "time,s (MPa)\n" + "".join(rows))
    assert fatigue.row("life -m man-ten --rate 200", path)["duration"] == approx(30)
    assert "its own time base" in fatigue.error("life -m man-ten --rate 100", path)


def test_a_spike_that_does_not_move_the_life_is_not_warned_of():
    values = np.append(road(1), road(2) / 50)
    values[9000] = 150
    assert condition_history(values, despike=True).details["changes"]["load"]["spikes_removed"] == 1
    assert not warned(values)


@pytest.mark.parametrize("seed", range(5))
def test_real_events_are_no_faults(seed):
    random, since = np.random.default_rng(seed), (TIME - 11).clip(0)
    pothole = road(seed) / 5 + 900 * np.exp(-8 * since) * np.sin(2 * np.pi * 12 * since)
    overload = 150 * np.sin(2 * np.pi * 4 * TIME) * np.where((TIME >= 10) & (TIME < 10.25), 5, 1)
    peaks = random.uniform(20, 40, 400) * (-1) ** np.arange(400)
    peaks[200] = 900
    dwell = np.interp(TIME % 3, [0, 0.5, 1, 1.5, 2, 2.5, 3], [-50, 400, 400, -50, 200, -50, -50])
    lifts = road(seed).clip(0) * 2
    step = road(seed) + 300 * (TIME > 14)
    growing = road(seed) * (0.2 + TIME / 20)
    for values in (road(seed), pothole, overload, peaks, dwell, lifts, step, growing, road(seed).round(-1)):
        assert not warned(values)
        assert condition_history(values, despike=True).details["changes"]["load"]["spikes_removed"] == 0


@pytest.mark.parametrize("seed", range(3))
def test_clipping_drift_and_sparse_sampling_are_named(seed):
    values = road(seed)
    assert "lie flat at 170, the highest" in warned(values.clip(max=170))["clipping"]
    assert "the lowest" in warned(values.clip(-170))["clipping"]
    assert re.search(r"by [56]\d0 overall.*add `detrend", warned(values + 20 * TIME)["drift"])
    assert not warned(values + 20 * TIME, detrend=True)
    assert not warned(values + 0.5 * TIME)
    assert "at least ten samples" in warned(road(seed, top=70))["too-few-samples"]
    assert not warned(road(seed, top=70), rate=None)  # with no time base, they may be picked points


def test_the_signal_quality_table_is_current(shared, root):
    assert quality.table(shared) in (root / "docs/contributing/readers.md").read_text(encoding="utf-8")
