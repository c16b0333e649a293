"""What a column of counts counts, and tables for `fatigue block` that are given as histories."""

import pytest

from tests.builders import xlsx

TABLES = {
    "levels": "max (MPa),min (MPa),{heading}\n250,-250,{0}\n200,-200,{1}\n",
    "stated loops": "strain_amplitude,{heading}\n0.004,{0}\n0.002,{1}\n",
    "ranges": "range (MPa),mean (MPa),{heading}\n500,0,{0}\n400,0,{1}\n",
    "from and to": "from (MPa),to (MPa),{heading}\n250,-250,{0}\n200,-200,{1}\n",
}
HALVES = ["cycles (half cycles)", "cycles (reversals)", "cycles (2N)", "count [half]", "cycles (1/2 cycles)"]
HALVES += ["half cycles", "Reversals", "2N", "n_reversals", "cycles (segments)"]
GRID = "range/mean (MPa){note},0,50\n500,{0},0\n400,{1},0\n"
SCHEDULE = "history,repeats,max,min,{heading}\nsine.csv,1,,,\n,,250,-250,{0}\n"


@pytest.fixture
def blocks(fatigue, write):
    write("sine.csv", "stress_MPa\n0\n100\n-100\n0\n")
    return lambda text: fatigue.row("block -m man-ten", write("table.csv", text))["blocks"]


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_two_half_cycles_are_one_cycle(blocks, table):
    whole = blocks(table.format(1000, 5000, heading="cycles"))
    for heading in HALVES:
        assert blocks(table.format(2000, 10000, heading=heading)) == whole, heading
    for heading in ("n_cycles", "cycles (per block)", "full cycles"):
        assert blocks(table.format(1000, 5000, heading=heading)) == whole, heading


def test_the_life_of_levels_in_half_cycles(blocks):
    assert blocks(TABLES["levels"].format(2000, 10000, heading=HALVES[0])) == pytest.approx(722.7, rel=1e-4)


def test_half_cycles_in_a_matrix_and_in_a_schedule(blocks):
    assert blocks(GRID.format(2000, 10000, note=" (half cycles)")) == blocks(GRID.format(1000, 5000, note=""))
    halves = blocks(SCHEDULE.format(2000, heading="cycles (2N)"))
    assert halves == blocks(SCHEDULE.format(1000, heading="cycles"))


@pytest.mark.parametrize("table", [TABLES["levels"], TABLES["ranges"]])
@pytest.mark.parametrize("heading", ["count (incl. half cycles)", "cycles (x2)", "cycles (peaks)"])
def test_a_count_that_could_be_either_is_refused(fatigue, write, table, heading):
    path = write("table.csv", table.format(20, 100, heading=heading))
    assert "could count cycles or half cycles" in fatigue.error("block -m man-ten", path)


@pytest.mark.parametrize("table", [TABLES["levels"], TABLES["ranges"], GRID])
@pytest.mark.parametrize(
    ("title", "warns"), [("Counts are half cycles", True), ("From 5000 reversals", False)]
)
def test_half_cycles_in_a_title_bring_a_warning(fatigue, write, table, title, warns):
    path = write("table.csv", f"# {title}\n" + table.format(20, 100, heading="cycles", note=""))
    assert ("the title says" in fatigue("block -m man-ten", path).err) == warns


def test_a_stress_ratio_beside_the_mean_is_checked(fatigue, write):
    table = "stress_range,stress_mean,stress_ratio,n_cycles\n500,0,-1,10\n270,{},0.1,2000\n"
    row = fatigue.row("block -m man-ten --input stress", write("right.csv", table.format(165)))
    assert row["blocks"] == pytest.approx(33_870, rel=1e-3)
    wrong = write("wrong.csv", table.format(0))
    assert "line 3: the stress ratio, 0.1" in fatigue.error("block -m man-ten --input stress", wrong)


SCHEDULES = {
    "plain": "history,repeats\nsine.csv,1234\nring.csv,80\n",
    "one event": "history,repeats\nsine.csv,1234\n",
    "other spellings": "Event;File;Repetitions;duration (h)\na;sine.csv;12;1\nb;ring.csv;80;2\n",
    "empty cells": "name,history,repeats,column,scale\na,sine.csv,20,top,1.5\nb,ring.csv,300,,\n",
    "no repeats": "history,scale\nsine.csv,1.5\nring.csv,2.5\n",
    "a workbook": xlsx({"a": [["history", "repeats"], ["sine.csv", 12], ["ring.csv", 80]]}),
}
COMMANDS = ["count", "count --column 2", "condition", "life -m man-ten --input stress"]
COMMANDS += ["hysteresis -m man-ten --input stress", "life -m man-ten --input stress --xx repeats"]


@pytest.mark.parametrize("schedule", SCHEDULES.values(), ids=SCHEDULES)
def test_every_command_knows_a_schedule(fatigue, write, schedule):
    path = write("duty.csv", schedule)
    program = write("program.yaml", "input: stress\nblock:\n  - {history: duty.csv}\n")
    write("unit.csv", "node,sxx,syy,szz,sxy,syz,szx\n1,1,0,0,0,0,0\n")
    job = write("job.yaml", "units: MPa\nhistory: duty.csv\ncases:\n  - {file: unit.csv, column: repeats}\n")
    for line in [*((each, path) for each in COMMANDS), ("block -m a36", program), ("field -m a36", job)]:
        message = " ".join(fatigue.error(*line).split())
        assert all(each in message for each in ("is a schedule", "`fatigue block`", "`program:`")), message
    assert "a schedule of events" in fatigue("inspect", path).out


def test_a_yaml_program_is_no_history(fatigue, write):
    path = write("program.yaml", "block:\n  - {amplitude: 0.004, cycles: 10}\n")
    assert "is a block program" in fatigue.error("count", path)
    assert "is a block program" in fatigue.error("inspect", path)


@pytest.mark.parametrize(
    "recording",
    [
        "history\n1\n5\n2\n",
        "file,load\na,1\na,5\na,2\n",
        "file,repeat,time,stress\na,1,0,1\na,1,1,5\na,1,2,2\n",
        "time,cycles,max,min\n0,1,1,0\n1,1,5,0\n2,2,2,0\n",
    ],
)
def test_a_recording_with_like_headings_is_still_read(fatigue, write, recording):
    column = next(name for name in ("history", "load", "stress", "max") if name in recording)
    outcome = fatigue("count --format json --column", column, write("h.csv", recording))
    assert sorted(row["range"] for row in outcome.json["results"]) == [3, 4]
    assert outcome.err.endswith("[extremes-as-history]\n") if column == "max" else outcome.err == ""


@pytest.mark.parametrize("table", [*TABLES.values(), GRID])
def test_a_table_of_cycles_is_no_history(fatigue, write, table):
    path = write("table.csv", table.format(20, 100, heading="cycles", note=""))
    assert "`fatigue block`" in " ".join(fatigue.error("count", path).split())
    assert "`fatigue block`" in " ".join(fatigue("count --column 1", path).err.split())
    assert "levels or counted cycles" in fatigue("inspect", path).out
