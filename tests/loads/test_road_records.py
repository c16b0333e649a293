"""Everyday input that could give a wrong life with nothing said."""

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import block_life, condition_history, history_life, inspect_file, rainflow, read_history
from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.quality import QualityMonitor
from tests.loads.test_signal_quality import MAN_TEN, TIME, road


def codes(result):
    return {warning.code: warning for warning in result.warnings}


@pytest.fixture
def record(write):
    def record(values, heading="stress (MPa)", name="h.csv"):
        rows = (f"{time},{'' if np.isnan(x) else x}\n" for time, x in zip(TIME, values, strict=True))
        return write(name, f"time (s),{heading}\n" + "".join(rows))

    return record


@pytest.mark.parametrize("length", ["90min", "5400 s", "1.5h"])
@pytest.mark.parametrize("rate", [None, 200])
def test_a_block_length_that_is_a_time_sets_the_hours(length, rate):
    def life(**demand):
        return history_life(road(0), MAN_TEN, input="stress", rate=rate, block_length=length, **demand)

    hours = 1.5 * life().repeats
    assert life(min_life=f"{0.99 * hours}h").passed and not life(min_life=f"{1.01 * hours}h").passed
    if rate:
        assert (life().hours, life().duration) == approx((hours, 30))


def test_hours_are_said_once(fatigue, record):
    out = fatigue("life -m man-ten --block-length 2h", record(road(0))).out
    (line,) = (line for line in out.splitlines() if line.startswith("Life  "))
    assert line.count("=") == 1 and line.endswith(" hours")


def test_an_equivalent_range_falls_with_its_cycles():
    """Eight cycles of range 10 do the damage of 1,000 of range 2, at slope 3."""
    found = rainflow([0, 10] * 8, repeat=True, slope=3, equivalent_cycles=1000)
    assert found.equivalent_range == approx(2)


@pytest.mark.parametrize("burst", [[900] * 3, [800, -700, 950], [-900, -600, -1000, -700, -800, -950]])
def test_a_burst_is_named_and_its_remedy_works(record, burst):
    values, at = road(0), slice(3000, 3000 + len(burst))
    values[at] = burst
    found = codes(history_life(read_history(record(values), despike=True), MAN_TEN))
    assert "too-few-samples" not in found
    assert f"sample 3,001 (15 s), and jumps back after {len(burst)} samples" in found["burst"]
    assert "burst" in inspect_file(record(values)).details["file"]["findings"][0]["text"]
    values[at] = np.nan
    repaired = history_life(read_history(record(values), missing="skip"), MAN_TEN)
    assert repaired.repeats == approx(history_life(road(0), MAN_TEN, input="stress").repeats, rel=0.02)


@pytest.mark.parametrize("cut", range(2985, 3022, 3))
def test_a_burst_is_found_once_wherever_the_pieces_meet(cut):
    values, watch = road(0), QualityMonitor()
    values[3000:3006] = 1500
    watch.add(values[:cut], 0)
    watch.add(values[cut:], cut)
    assert watch.finish(400).bursts.samples.tolist() == list(range(3000, 3006))


def test_short_blows_are_no_bursts():
    arch, press = road(0) / 20, road(0) / 20
    arch[3000:3003] += 600 * np.sin(np.pi * np.arange(1, 4) / 4)
    press[np.arange(TIME.size) % 200 // 4 == 20] += 600
    for values in (arch, press):
        assert "burst" not in codes(history_life(values, MAN_TEN, input="stress"))


def test_inspect_names_a_stand_in_and_writes_a_drift_plainly(record):
    def finding(values):
        (found,) = inspect_file(record(values)).details["file"]["findings"]
        return found["text"]

    assert "--missing-value -9999 --missing skip" in finding(np.where(TIME // 1 == 7, -9999, road(0)))
    assert "by 630 overall" in finding(20 * np.sin(2 * np.pi * 4 * TIME) + 21 * TIME)


def test_a_filter_that_takes_off_the_load_is_warned_of():
    """At its cut-off a filter leaves half of a sine wave."""
    wave = 100 * np.cos(2 * np.pi * 2 * TIME)
    assert (
        "`lowpass=2` Hz cut the range from 200 to 10"
        in condition_history(wave, rate=200, lowpass=2).warnings[0]
    )
    assert "filtered-load" in codes(condition_history(wave, rate=200, highpass=4))
    assert not condition_history(road(0) + 10 * TIME, rate=200, highpass=0.2, lowpass=20).warnings


def test_hookes_law_in_a_sum_is_not_silently_a_strain(record, write):
    path = record(road(0) / 0.2, "gauge (um/m)")

    def life(combine, **unit):
        return history_life(read_history(path, combine=combine, **unit), MAN_TEN)

    assert 'add `unit="MPa"`' in codes(life("0.2*gauge"))["sum-of-strains"]
    stress = life("0.2*gauge", unit="MPa")
    assert stress.repeats == approx(history_life(road(0), MAN_TEN, input="stress").repeats)
    assert not (stress.warnings or life("0.2*gauge", unit="um/m").warnings or life("0.5*gauge").warnings)
    assert "sum-of-strains" in codes(
        block_life(write("s.csv", "history,repeats,combine\nh.csv,1,0.2*gauge\n"), MAN_TEN)
    )


def test_hours_of_service_are_not_taken_for_one_pass_of_a_record(record, write):
    record(road(0))
    found = codes(block_life(write("s.csv", "history,duration (h)\nh.csv,2\n"), MAN_TEN))
    assert "repeat the history 240 times" in found["stretched-event"]
    assert not block_life(write("s.csv", "history,duration\nh.csv,35\n"), MAN_TEN).warnings


def test_advice_about_an_event_names_its_keys(record, write):
    record(np.where(TIME == 7, -9999, road(0)))
    found = codes(block_life(write("s.csv", "history,repeats\nh.csv,2\n"), MAN_TEN))
    assert "add 'missing_value: -9999' and 'missing: skip'" in found["missing-value-code"]


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("history,hours\nh.csv,200\n", "Give 'repeats'; or give each event's 'share'"),
        ("history,repeats,scale\nh.csv,2,80%\n", "such as 0.8 for 80%"),
        ("range (MPa),R,count\n400,0.1,10\n", "give the mean in its place"),
    ],
)
def test_a_refused_column_has_advice_that_keeps_its_meaning(write, text, advice):
    with pytest.raises(InputError, match=advice):
        block_life(write("s.csv", text), MAN_TEN)
