"""Comparing the damage in histories and schedules."""

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import compare_histories
from fatigue_cli.core.counting.rated_cycles import pseudo_rated
from fatigue_cli.core.plasticity.loops import LoadBlock, Scaling
from tests.conftest import ROOT
from tests.drives import KINDS, channel, pseudo_damage, table

SAMPLES = ROOT / "sample_histories"
A, B, C = (channel(np.random.default_rng(seed), "bursts", 1000) for seed in range(3))


def test_the_example_of_astm_e1049():
    """Repeated, it has the ranges 3, 4, 7 and 9."""
    values = np.array([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    first, doubled = compare_histories([values, 2 * values], slope=3).rows
    assert (first["pseudo_damage"], first["maximum"], first["minimum"]) == (27 + 64 + 343 + 729, 5, -4)
    assert (doubled["ratio"], doubled["correlation"], doubled["regression_slope"]) == approx((8, 1, 2))


@pytest.mark.parametrize("kind", KINDS)
def test_pseudo_damage_and_level_crossings(kind):
    values = channel(np.random.default_rng(5), kind, 500)
    rows = compare_histories([values, -values, np.roll(values, 77), np.tile(values, 3)], slope=4.5).rows
    assert rows[0]["pseudo_damage"] == approx(pseudo_damage(values, 4.5))
    assert [row["ratio"] for row in rows] == approx([1, 1, 1, 3])
    levels = np.linspace(values.min() - 1, values.max() + 1.1, 20)
    rises = [((values < level) & (np.roll(values, -1) > level)).sum() for level in levels]
    assert pseudo_rated(LoadBlock.of(values), Scaling(), 3).crossings(levels) == approx(rises)


def test_channels_are_matched_by_name_and_a_missing_one_is_reported():
    result = compare_histories([{"a": A, "b": B, "c": C}, {"d": C, "B": 2 * B, "a": A}], slope=2)
    assert {row["column"]: row["ratio"] for row in result.rows[3:]} == {"d": None, "B": approx(4), "a": 1}
    assert ["'d'" in result.warnings[0], "'c'" in result.warnings[1]] == [True, True]
    assert "'b' is compared with 'a'" in compare_histories([{"a": A}, {"b": B}], slope=2).warnings[0]


@pytest.mark.parametrize(
    ("first", "second", "factor"),
    [
        ("MPa", "ksi", 6.894757293),
        ("ksi", "psi", 1e-3),
        ("um/m", "%", 1e4),
        ("kN", "lbf", 4.448221615e-3),
        ("N m", "lbf.in", 0.112984829),
        ("mm", "in", 25.4),
        ("m/s^2", "g", 9.80665),
        ("bar", "bar", 1),
    ],
)
def test_units_are_converted(first, second, factor):
    one, two = compare_histories([{f"x ({first})": A}, {f"x ({second})": A / factor}], slope=5).rows
    assert (two["ratio"], two["regression_slope"], two["maximum"]) == approx((1, 1, one["maximum"]))


@pytest.mark.parametrize(
    ("first", "second"),
    [("x (kN)", "x (MPa)"), ("x (MPa)", "x (um/m)"), ("x (kN)", "x"), ("x (MN)", "x (mV)")],
)
def test_units_that_cannot_be_converted_are_refused(fatigue, write, first, second):
    files = write("a.csv", table({first: A})), write("b.csv", table({second: A}))
    assert "cannot be converted" in fatigue.error("compare --slope 5", *files)


def test_a_card_gives_the_damage_of_life_and_block(fatigue):
    files, card = (
        (SAMPLES / "bracket.csv", SAMPLES / "programs/duty-cycle.yaml"),
        "-m man-ten --kt 2.5 --mean-model swt",
    )
    lives = fatigue.row("life", files[0], card)["repeats"], fatigue.row("block", files[1], card)["blocks"]
    outcome = fatigue("compare", *files, card, "--format json --min-life", str(np.mean(lives)))
    rows = outcome.json["results"]
    assert [1 / row["damage"] for row in rows] == approx(lives)
    assert rows[1]["ratio"] == approx(lives[0] / lives[1]) and outcome.code == 1


def test_one_scale_serves_forces_in_different_units_on_a_card(fatigue, write):
    files = write("a.csv", table({"F (kN)": A / 100})), write("b.csv", table({"F (N)": A * 10}))
    assert fatigue.rows("compare -m a36 --input stress --scale 100", *files)[1]["ratio"] == approx(1)


def test_a_schedule_is_its_history_written_out(fatigue, write):
    write("a.csv", table({"Fx (kN)": A, "Fy (kN)": B, "Fz (kN)": C}))
    write("b.csv", table({"Fy (N)": 1000 * C, "Fx (N)": 1000 * B}))
    write("s.csv", "history,repeats,scale,offset\na.csv,5,,\nb.csv,2,1.5,9000\n")
    whole = {
        "Fx (N)": 1000 * np.r_[(*[A] * 5, *[1.5 * B + 9] * 2)],
        "Fy (kN)": np.r_[(*[B] * 5, *[1.5 * C + 9] * 2)],
    }
    outcome = fatigue("compare", write("whole.csv", table(whole)), "s.csv --slope 5 --per h --format json")
    assert [row["ratio"] for row in outcome.json["results"]] == approx([1] * 4)
    assert "has no channel 'Fz'" in outcome.err and "before their scales apply" in outcome.err


def test_a_gate_may_have_a_unit_of_stress(fatigue, write):
    ksi, force = (
        write("a.csv", table({"s (ksi)": A / 6.894757293168361})),
        write("f.csv", table({"F (kN)": A})),
    )
    expected = compare_histories([A], slope=2, gate=50).pseudo_damage
    assert fatigue.row("compare --slope 2 --gate 50000kPa", ksi)["pseudo_damage"] == approx(expected)
    assert "is a stress" in fatigue.error("compare --slope 2 --gate 50MPa", force)


def test_conditioning_and_warnings_reach_the_events_of_a_schedule(fatigue, write):
    axle = SAMPLES / "gauges/axle.csv"
    schedule = write("s.csv", f"history,repeats\n{axle},3\n")
    assert fatigue("compare --slope 5", axle, schedule).err.count("looks like a spike") == 2
    assert all(
        "spike" in row["warnings"].split() for row in fatigue.rows("compare --slope 5", axle, schedule)
    )
    outcome = fatigue("compare --slope 5 --despike --detrend --format json", axle, schedule)
    assert outcome.json["results"][1]["ratio"] == approx(3) and not outcome.err


def test_per_hour_and_per_kilometre(fatigue, write):
    files = write("a.csv", table({"s (MPa)": A})), write("b.csv", table({"s (MPa)": A}, rate=400))
    assert fatigue.rows("compare --slope 5 --per h", *files)[1]["ratio"] == approx(4)
    rows = fatigue.rows("compare --slope 5 --per 100km --block-length 2km --block-length 250m", *files)
    assert (rows[0]["damage_rate"], rows[1]["ratio"]) == approx((50 * pseudo_damage(A, 5), 8))
    assert rows[1]["correlation"] is None
    assert "once for each file" in fatigue.error("compare --slope 5 --per km", *files)
    mission = write("m.csv", "history,share,length\na.csv,100%,2 km\n")
    assert "b.csv" in fatigue.error("compare --slope 5 --per km --block-length 900km", mission, files[1])


def test_a_pattern_gives_its_files_in_order(fatigue, write):
    for number in (2, 1, 3):
        write(f"run{number}.csv", table({"s (MPa)": number * A}))
    assert [row["ratio"] for row in fatigue.rows("compare run*.csv --slope 2")] == approx([1, 4, 9])


def test_a_virtual_gauge_against_a_real_one(fatigue, write):
    real = 8 * A + B
    virtual = "sample,time,G1 (mm/mm)\n" + "".join(
        f"{at + 1},{at / 100},{x / 1e5}\n" for at, x in enumerate(A)
    )
    row = fatigue.rows(
        "compare --slope 5", write("g.csv", virtual), write("r.csv", table({"G1 (um/m)": real}))
    )[1]
    assert row["correlation"] == approx(np.corrcoef(A, real)[0, 1])
    assert row["regression_slope"] == approx(np.polyfit(10 * A, real, 1)[0])


def test_tables_of_levels_and_of_counted_cycles(fatigue, write):
    levels = write("l.csv", "max (kN),min (kN),cycles\n4,-2,3\n2,0,10\n")
    cycles = write("c.csv", "range (N),mean (N),count\n6000,1000,3\n2000,1000,10\n")
    rows = fatigue.rows("compare --slope 3", levels, cycles)
    assert [(row["pseudo_damage"], row["maximum"]) for row in rows] == [approx((3 * 216 + 80, 4))] * 2


def test_the_work_is_shown_and_can_be_checked(fatigue, tmp_path):
    files = SAMPLES / "rig/track.csv", SAMPLES / "rig/road.csv"
    outcome = fatigue("compare", *files, "--slope 5 --column Fz --per h -o c.json --explain --report c.html")
    assert "times the damage of file 1" in outcome.out and not outcome.err
    assert "level crossings" in (tmp_path / "c.html").read_text(encoding="utf-8")
    assert fatigue("check c.json").code == 0


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("", "Give either --slope"),
        ("--slope 0", "from 0.1 to 100"),
        ("--slope 5 --min-life 9", "--min-life needs a card"),
        ("--slope 5 --rule delta-j", "--rule needs a card"),
        ("-m a36 --rule all", "Name one"),
        ("--slope 100 --scale 1e9", "too large or too small"),
        ("--slope 5 --block-length 1km --block-length 2km", "once for each file"),
    ],
)
def test_what_cannot_be_done_is_refused(fatigue, options, said):
    assert said in fatigue.error("compare", SAMPLES / "bracket.csv", options)
