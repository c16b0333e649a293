"""What a time column that falls, repeats or jumps is taken to show, and long tables."""

import numpy as np
import pytest

from fatigue_cli import inspect_file
from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.tables.options import ReadOptions
from tests.builders import npy

LOADS = np.random.default_rng(1).normal(size=60_000).round(3)


def table(times, form="{:.3f}"):
    return "time,stress\n" + "".join(
        f"{form.format(t)},{x:.4f}\n" for t, x in zip(times, LOADS, strict=False)
    )


def records(times):
    return npy(np.rec.fromarrays([times, LOADS[: len(times)]], names="time,stress"))


@pytest.fixture
def said(write):
    def said(content, *columns):
        (history,) = read_reversals(str(write("h", content)), columns)
        about_order = [each for each in history.warnings if each.code != "time-pauses"]
        return [(each.code, each.partition(", ")[2].partition(":")[0]) for each in about_order]

    return said


def spoilt(fault, size):
    """A time column of 100 Hz with a fault, and the first sample that shows it."""
    times, at = np.arange(size) / 100, size * 3 // 4
    return {
        "joined": (np.r_[times[:at], times[: size - at]], at + 1),
        "overlapping": (np.r_[times[:at], times[at - 3 :]], at + 1),
        "doubled": (np.r_[times[:at], times[at - 1 :]], at + 1),
        "lost": (np.r_[times[:at], times[at:] + 5], at + 1),
        "one lost": (np.delete(times, at), at + 1),
        "reversed": (times[::-1], 2),
        "sorted": (np.r_[1, np.random.default_rng(2).permutation(times[:size] / 1000).round(9)] * 1000, 2),
    }[fault]


@pytest.mark.parametrize("size", [200, 50_000])
@pytest.mark.parametrize(
    ("fault", "code"),
    [
        ("joined", "time-falls"),
        ("overlapping", "time-falls"),
        ("doubled", "time-repeats"),
        ("lost", "time-jumps"),
        ("one lost", "time-jumps"),
        ("reversed", "time-reversed"),
        ("sorted", "time-unsorted"),
    ],
)
def test_each_fault_is_named_with_its_place(said, fault, code, size):
    times, sample = spoilt(fault, size)
    assert said(table(times)) == said(table(times, "{:.2f}")) == [(code, f"line {sample + 1}")]
    assert said(records(times)) == [(code, f"sample {sample}")]


@pytest.mark.parametrize("size", [12, 300, 40_000])
@pytest.mark.parametrize(
    ("rate", "start", "form"),
    [
        (1000, 0, "{:.2f}"),
        (1024, 0, "{:.3f}"),
        (204.8, 0, "{:.3f}"),
        (80, 0, "{:.2f}"),
        (3, 0, "{:.0f}"),
        (2000, 90, "{:.5g}"),
        (512, 995, "{:.5e}"),
        (100, 1.7e9, "{:.6f}"),
        (300, -1, "{}"),
    ],
)
def test_a_rounded_clock_is_sound(said, write, rate, start, form, size):
    content = table(start + np.arange(size) / rate, form)
    assert said(content) == []
    if size > 1000:
        time_base = inspect_file(write("h", content)).details["file"]["clock"]
        assert (time_base["rate"], time_base["even"]) == (pytest.approx(rate, rel=1e-3), True)


def test_single_precision_and_stamps_to_the_second_or_minute_are_rounding(said):
    assert said(records((20_000 + np.arange(9000) / 1000).astype("f4"))) == []
    stamps = np.datetime64("2024-03-01T23:58") + np.arange(3000) * np.timedelta64(100, "ms")
    for unit in "sm":
        assert said(table(np.datetime_as_string(stamps, unit), "{}")) == []


def test_an_uneven_clock_does_not_leap(said, write):
    content = table(np.cumsum(np.random.default_rng(3).exponential(size=30_000) + 0.01))
    assert said(content) == []
    assert inspect_file(write("h", content)).details["file"]["clock"]["even"] is False


def test_a_skipped_row_is_no_leap(write):
    rows = table(np.arange(200) / 100).splitlines()
    rows[100] = "oops"
    (history,) = read_reversals(str(write("h", "\n".join(rows))), missing="skip")
    assert [each.code for each in history.warnings] == ["gaps-skipped"]


def test_a_column_that_rises_and_falls_is_no_clock(write):
    content = "Rise time (ms),Time (s),x\n" + "".join(f"{n % 3},{n / 4},{n % 2}\n" for n in range(20))
    result = inspect_file(write("h", content))
    assert (result.details["file"]["clock"]["column"], result.warnings) == (2, ())
    content = "Time,Gauge (V),Gauge (H)\n" + "".join(f"{n},{n % 2},{(n > 20) * (n % 2)}\n" for n in range(99))
    with pytest.raises(InputError, match="may be a load"):
        read_reversals(str(write("h", content)))


def long_table(ids, order, times=5):
    rows = [(t, at) for t in range(times) for at in range(len(ids))]
    rows = sorted(rows, key=lambda row: row[1]) if order == "stacked" else rows
    return "".join(f"{t / 10},{ids[at]},{(-1) ** t * (at + t + 0.5)}\n" for t, at in rows)


@pytest.mark.parametrize("order", ["interleaved", "stacked"])
@pytest.mark.parametrize(
    ("heading", "ids", "times"),
    [("node", [2, 1], 5), ("Element ID", list(range(100, 140)), 3), ("sensor", ["left", "right"], 9000)],
)
def test_a_long_table_is_split_by_its_ids(write, heading, ids, times, order):
    path = str(write("h", f"time,{heading},stress (ksi)\n" + long_table(ids, order, times)))
    with pytest.raises(InputError, match="--split-by 2"):
        read_reversals(path, ["stress"])
    histories = read_reversals(path, ["all"], options=ReadOptions(split_by=heading))
    assert [(each.column.name, each.column.unit_text) for each in histories] == [
        (f"{heading} {each}", "ksi") for each in ids
    ]
    assert histories[1].reversals.values.tolist() == [(-1) ** t * (t + 1.5) for t in range(times)]
    assert histories[1].warnings == ()


@pytest.mark.parametrize("ids", [[7, 3], ["A", "B"]])
def test_ids_need_no_telling_name(said, ids):
    with pytest.raises(InputError, match="--split-by 2"):
        said("time,where,stress\n" + long_table(ids, "interleaved"), "stress")


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("time,node,x\n0,1,5\n0,,6\n1,1,7\n", "node", "line 3: has no id"),
        ("time,node,x\n0,1,5\n0,2,6\n1,1,7\n1,2,8\n", "x", "is different in most rows"),
        ("time,node,x\n0,1,5\n,2,6\n1,1,7\n", "node", "line 3: has no time"),
        ("time,x\n0,5\n1,5\n", "x", "has no load beside"),
    ],
)
def test_a_wrong_split_is_refused(write, content, column, message):
    with pytest.raises(InputError, match=message):
        read_reversals(str(write("h", content)), ["all"], options=ReadOptions(split_by=column))


def test_a_bad_cell_of_a_long_table_is_refused_with_its_line_and_spoils_no_other_id(write):
    path = str(write("h", "time,node,x\n0,1,5\n0,2,6\n1,1,7\n1,2,(8)\n2,1,3\n2,2,4\n"))
    with pytest.raises(InputError, match=r"line 5: .*'\(8\)'.* minus sign in front\.$"):
        read_reversals(path, ["node 2"], options=ReadOptions(split_by="node"))
    (other,) = read_reversals(path, ["node 1"], options=ReadOptions(split_by="node"))
    assert (other.reversals.values.tolist(), other.warnings) == ([5, 7, 3], ())


def test_a_long_table_without_a_clock_may_lack_its_last_line_ending(write):
    path = str(write("h", "node,x\n1,5\n2,6\n1,7\n2,9\n1,3\n2,4"))
    (history,) = read_reversals(path, ["node 2"], options=ReadOptions(split_by="node"))
    assert (history.reversals.values.tolist(), history.duration) == ([6, 9, 4], None)
