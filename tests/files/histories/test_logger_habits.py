"""Habits of loggers and exporting programs that once gave a wrong time or a wrong load in silence."""

import io

import numpy as np
import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from tests.builders import mat, mdf, parquet, tdms

LOADS = np.array([0.5, 120.5, -80.5, 200.5, -150.5, 60.5, -40.5, 180.5])
STEPS = np.arange(8)


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).strip() + "\n"


@pytest.fixture
def read(write):
    def read(content, *columns):
        (history,) = read_reversals(str(write("h", content)), columns)
        return history

    return read


def codes(history):
    return [each.code for each in history.warnings]


@pytest.mark.parametrize("heading", ["time", "stamp"])
@pytest.mark.parametrize("day", [45_000, 739_000])
def test_serial_dates_are_neither_seconds_nor_a_load(read, heading, day):
    history = read(table(f"{heading},x", day + STEPS / 86_400, LOADS))
    assert (history.reversals.values.tolist(), history.duration) == (LOADS.tolist(), None)


@pytest.mark.parametrize(
    ("content", "column", "seconds"),
    [
        (table("time_a,a,time_b,b", STEPS / 10, LOADS, STEPS / 2, LOADS), "a", 0.8),
        (table("time_a,a,time_b,b", STEPS / 10, LOADS, STEPS / 2, LOADS), "b", 4.0),
        (table("Step time (s),Total time (s),x", STEPS / 10, 50 + STEPS / 2, LOADS), "x", 4.0),
        (table("epoch0,x", 1_700_000_000 + STEPS / 2, LOADS), "x", 4.0),
        (table("Hour,Minute,Second,x", [9] * 8, [5] * 4 + [6] * 4, (56 + STEPS) % 60, LOADS), "x", None),
    ],
    ids=["own time a", "own time b", "total time", "seconds since 1970", "time in parts"],
)
def test_a_channel_has_the_clock_that_belongs_to_it(read, content, column, seconds):
    history = read(content, column)
    assert (history.duration, codes(history)) == (seconds and pytest.approx(seconds), [])


def test_a_time_channel_outranks_the_step_that_labview_fills_in(read):
    content = tdms({("Time", "s"): STEPS / 100, ("root", "MPa"): LOADS}, step=1.0)
    assert read(content).duration == pytest.approx(0.08)


def test_parts_of_a_second_are_not_the_ids_of_a_long_table(read):
    content = table("time (s),millis,x", np.arange(24) // 4, np.arange(24) % 4 * 250, np.tile(LOADS, 3))
    assert read(content, "x").reversals.values.size == 24


@pytest.mark.parametrize(
    "content",
    [
        lambda: table("node,stress", [101, 102] * 4, LOADS),
        lambda: table("node,stress", [101] * 400 + [102] * 400, np.tile(LOADS, 100)),
        lambda: parquet({("node", ""): [101, 102] * 4, ("stress", "MPa"): LOADS}, step=None),
    ],
    ids=["interleaved", "stacked", "Parquet"],
)
def test_a_long_table_without_a_clock_is_pointed_out(read, content):
    (warning,) = read(content(), "stress").warnings
    assert warning.code == "long-table"
    assert "--split-by 1" in warning


def test_an_id_that_only_numbers_the_rows_is_no_long_table(read):
    assert codes(read(table("id,stress", STEPS + 1, LOADS), "stress")) == []


@pytest.mark.parametrize(
    ("cell", "remedy"),
    [
        ("********", "true value"),
        ("OVERLOAD", "true value"),
        ("-∞", "true value"),
        ("(150.5)", "minus sign"),
        ("150.5-", "minus sign"),
        ("150.5 MPa", "into the header"),
    ],
)
def test_skipping_is_not_advised_where_it_would_lose_a_peak(read, cell, remedy):
    with pytest.raises(InputError, match=f"line 7: .*{remedy}") as refusal:
        read(table("t,x", STEPS, [*LOADS[:5], cell, *LOADS[6:]]))
    assert "--missing skip" not in str(refusal.value)


def test_a_number_too_wide_for_its_cell_is_not_lost_as_a_comment(read):
    assert codes(read(table("x", [*LOADS[:5], "#####", *LOADS[6:]]))) == ["hashes-as-comment"]


def test_the_numbers_that_pandas_gives_to_columns_are_doubted_as_a_sample(read):
    assert "heading-as-sample" in codes(read(table("0,1,2", LOADS, LOADS * 2, LOADS * 3), "3"))


@pytest.mark.parametrize(
    "content",
    [
        lambda: mat({("root", "x"): LOADS}, units="ksi"),
        lambda: parquet({("root", ""): LOADS, ("unit", ""): ["ksi"] * 8}),
    ],
    ids=["MATLAB", "Parquet"],
)
def test_a_unit_that_stands_apart_from_its_channel_is_pointed_out(read, content):
    assert codes(read(content())) == ["unit-in-cells"]


def test_a_tdms_unit_under_another_key_is_taken(read):
    assert read(tdms({("root", ""): LOADS}, Unit="ksi")).column.unit.symbol == "ksi"


def test_a_load_stored_as_text_does_not_leave_its_place_to_another_channel(read):
    with pytest.raises(InputError, match="2 columns that could be the load"):
        read(parquet({("stress", "MPa"): [*map(str, LOADS)], ("speed", ""): LOADS[::-1]}))


def test_a_bus_signal_with_a_scale_and_a_text_is_a_channel(read):
    conversion = {"val_0": 255, "text_0": b"not available", "default_addr": {"a": 2.0, "b": -100.0}}
    raw = np.array([50, 110, 10, 150], "u1")
    assert read(mdf({("root", "MPa"): raw}, conversion=conversion)).reversals.values.tolist() == [
        0,
        120,
        -80,
        200,
    ]
    raw[2] = 255
    with pytest.raises(InputError, match=r"sample 3: .*missing or invalid"):
        read(mdf({("root", "MPa"): raw}, conversion=conversion))


def test_a_matlab_file_of_version_4_is_named(read):
    from scipy.io import savemat

    savemat(file := io.BytesIO(), {"stress": LOADS}, format="4")
    with pytest.raises(InputError, match=r"version 4.*-v7"):
        read(file.getvalue())
