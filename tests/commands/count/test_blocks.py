"""A block program has the damage and the largest cycle of its load, when it is run in its order."""

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import equivalent_blocks
from tests.conftest import ROOT
from tests.drives import KINDS, channel, pseudo_damage, table

SAMPLES = ROOT / "sample_histories"


def written_out(rows):
    return np.concatenate([np.tile([row["max"], row["min"]], row["cycles"]) for row in rows])


@pytest.mark.parametrize("seed", range(21))
def test_the_levels_have_the_damage_and_the_largest_cycle(seed):
    random = np.random.default_rng(seed)
    values, slope, most = (
        channel(random, KINDS[seed % 7], 600),
        random.choice([1, 3, 5, 12]),
        random.choice([2, 4, 8]),
    )
    rows = equivalent_blocks(values, most, slope=slope).rows
    assert len(rows) == most or KINDS[seed % 7] == "coarse"
    assert (rows[0]["max"], rows[0]["min"]) == approx((values.max(), values.min()), rel=1e-12)
    assert pseudo_damage(written_out(rows), slope) == approx(pseudo_damage(values, slope), rel=1e-8)
    assert sum(row["cycles"] * (row["max"] - row["min"]) ** slope for row in rows) == approx(
        pseudo_damage(values, slope)
    )


def test_a_constant_amplitude_is_one_level():
    (row,) = equivalent_blocks([5, -3] * 40, 8, slope=5).rows
    assert (row["max"], row["min"], row["cycles"]) == (5, -3, 40)


@pytest.mark.parametrize(
    ("card", "load"),
    [
        ("-m man-ten --kt 2.5", ""),
        ("-m man-ten --kt 2.5 --mean-model swt --residual-stress -80", "--scale -1.2 --offset 25"),
        ("-m a36 --kt 2 --rule plastic-work", ""),
        ("-m a36 --kt 2 --rule delta-j", ""),
        ("-m man-ten --kt 2 --rule double-linear", ""),
        ("-m man-ten --kt 2 --endurance-cycles 1e7", ""),
        ("-m man-ten --kt 2 --stress-unit ksi", "--gate 10"),
        ("-m ec3-71", "--scale 0.4"),
        ("-m iiw-90", "--scale 0.4"),
    ],
)
def test_on_a_card_block_gives_the_life_of_the_history(fatigue, card, load):
    history = SAMPLES / "bracket.csv"
    assert fatigue("count", history, "--blocks 6 -o levels.csv", card, load).code == 0
    assert fatigue.row("block levels.csv", card)["blocks"] == approx(
        fatigue.row("life", history, card, load)["repeats"], 1e-6
    )


@pytest.mark.parametrize(("unit", "size"), [("ksi", 0.1), ("um/m", 10), ("%", 1e-3), ("GPa", 1e-3)])
def test_the_table_carries_its_unit_to_block(fatigue, write, unit, size):
    history = write("h.csv", table({f"a ({unit})": size * channel(np.random.default_rng(1), "bursts")}))
    expected = fatigue.row("life -m man-ten", history)["repeats"]
    fatigue("count", history, "--blocks 8 --slope 5 -o slope.csv")
    fatigue("count", history, "--blocks 8 -m man-ten -o card.csv")
    assert fatigue.row("block -m man-ten card.csv")["blocks"] == approx(expected, 1e-6)
    outcome = fatigue("block -m man-ten slope.csv --format json")
    assert outcome.json["results"][0]["blocks"] == approx(expected, 0.1) and "unit" not in outcome.err
    assert fatigue.rows("compare", history, "slope.csv --slope 5")[1]["ratio"] == approx(1)


def test_a_mission_of_forces_gives_a_program_for_each_channel(fatigue):
    mission = SAMPLES / "rig/mission.csv"
    assert not fatigue("count", mission, "--blocks 8 --slope 5 --block-length 1000km -o l.csv").err
    rows = fatigue.rows("compare", mission, "l.csv --slope 5 --block-length 1000km")
    assert [(row["column"], row["ratio"]) for row in rows[3:]] == [
        (name, approx(1)) for name in ("Fx", "Fy", "Fz")
    ]
    assert "Choose one with --column" in fatigue.error("block -m a36 l.csv")
    assert "are a force" in fatigue.error("block -m a36 l.csv --column Fz")
    assert fatigue.row("block -m a36 l.csv --column Fz --input stress --scale 0.03")["status"] == "ok"


def test_a_schedule_keeps_its_life_and_its_work_is_shown(fatigue):
    schedule, card = SAMPLES / "programs/duty-cycle.yaml", "-m man-ten --kt 2.5"
    assert (
        "The levels" in fatigue("count", schedule, card, "--blocks 8 -o l.csv --explain --report l.html").out
    )
    assert fatigue.row("block l.csv", card)["blocks"] == approx(
        fatigue.row("block", schedule, card)["blocks"], 1e-6
    )


@pytest.mark.parametrize(
    ("file", "options", "said"),
    [
        ("bracket.csv", "--blocks 8", "Give either --slope"),
        ("bracket.csv", "--blocks 1 --slope 5", "from 2 to 100"),
        ("bracket.csv", "--blocks 8 --slope 5 --matrix", "different rows"),
        ("bracket.csv", "--blocks 8 --slope 5 --gate 900", "does no damage"),
        ("bracket.csv", "--blocks 8 --slope 5 --block-length 3km", "only for a schedule with shares"),
        ("bracket.csv", "-m a36", "only with --blocks"),
        ("programs/spectrum.csv", "--blocks 8 --slope 5", "in their order"),
        ("rig/mission.csv", "--blocks 8 --slope 5 --block-length 6km", "only 0.25 times"),
    ],
)
def test_what_cannot_be_done_is_refused(fatigue, file, options, said):
    assert said in fatigue.error("count", SAMPLES / file, options)
