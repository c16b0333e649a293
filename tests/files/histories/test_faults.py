"""Small files that were once misread or refused. Each stands for a trait of real exports."""

import re
from pathlib import Path

import pytest

FAULTS = Path(__file__).with_name("faults")
# Man-Ten's repeats of 0, 120, −80, 200, −150, 60, −40, 180 MPa, and of five times those in microstrain.
USUAL, USUAL_IN_STRAIN = 2.1153e7, 2.4658e7


@pytest.mark.parametrize(
    ("name", "options", "repeats", "warning"),
    [
        ("half-frames.rsp", "", 57_480, None),
        ("zero-padded.rsp", "", 4.477e9, "the last 768 points of every channel are 0"),
        ("quoted-unit.rsp", "", 1009, None),
        ("blank-unit.out", "--column Root", USUAL, None),
        ("two-nodes.csv", '--split-by node --column "node 101"', 9.2033e16, None),
        ("max-min-block.dat", "", USUAL, "line 16: a table of 2 rows with other columns"),
        ("numbered-gauge.csv", "--input stress --header-line 1", USUAL, None),
        ("gauge-h.csv", "--column 3 --input stress --scale 1", USUAL, None),
        ("segments.lvm", "", USUAL_IN_STRAIN, None),
        ("segments.lvm", "--missing skip", USUAL_IN_STRAIN, None),
        ("no-x.lvm", "", USUAL_IN_STRAIN, None),
        ("toa5-min.dat", "--column Flange", USUAL_IN_STRAIN, None),
        ("catman.asc", "", USUAL_IN_STRAIN, None),
        ("prvar.txt", "--input stress", USUAL, None),
        ("tiny.out", "", USUAL, None),
        ("xy.rpt", "--input stress", USUAL, None),
    ],
)
def test_life(fatigue, name, options, repeats, warning):
    result = fatigue("life -m man-ten --format json", FAULTS / name, options).json
    assert result["results"][0]["repeats"] == pytest.approx(repeats, rel=4e-4)
    about_the_file = [each for each in result["warnings"] if re.search(rf"{name}(:|, line)", each)]
    assert [warning in each for each in about_the_file] == [True] * bool(warning)


@pytest.mark.parametrize(
    ("name", "column", "samples", "largest", "unit"),
    [
        ("segments.lvm", "Gauge", 8, 0.00175, "Strain"),
        ("stress.uff", "Root stress", 18, 350, "MPa"),
        ("scope.csv", "CH1", 8, 3.5, "Volt"),
    ],
)
def test_range(fatigue, name, column, samples, largest, unit):
    (row,) = [row for row in fatigue.rows("inspect", FAULTS / name) if row["name"] == column]
    assert (row["values"], row["unit"], row["rate"]) == (samples, unit, pytest.approx(100))
    counted = fatigue.rows("count", FAULTS / name, f'--column "{column}"')
    assert max(row["range"] for row in counted) == pytest.approx(largest)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("uncalculated.xlsx", "--column Stress", "formulas that were never calculated"),
        ("strict.xlsx", "", "Strict Open XML"),
        ("one-row.csv", "--input stress", "has only one row"),
        ("one-row.csv", "--input stress --column all --min-life 1e9", "has only one row"),
        ("two-nodes.csv", "--column stress", "time 0.0 is repeated for each id in column 2 ('node')"),
        ("gauge-h.csv", "", "2 columns that could be the load"),
        ("stub.parquet", "", "damaged Parquet"),
    ],
)
def test_refusal(fatigue, name, options, message):
    assert message in " ".join(fatigue.error("life -m man-ten", FAULTS / name, options).split())


@pytest.mark.parametrize(
    ("name", "warning"),
    [
        ("appended.rpt", "line 15: the time falls from 0.07 s to 0 s. Several runs seem to be joined"),
        ("numbered-gauge.csv", "line 1: 4711 is read as a load, but is unlike the values below it"),
    ],
)
def test_warning(fatigue, name, warning):
    assert any(warning in each for each in fatigue("count --format json", FAULTS / name).json["warnings"])


def test_the_other_columns_of_an_uncalculated_workbook_are_read(fatigue):
    assert (
        max(row["range"] for row in fatigue.rows("count --column Load", FAULTS / "uncalculated.xlsx")) == 60
    )


@pytest.mark.parametrize("rows", ["120\n", "120\n120\n120\n", "0\n0\n"])
def test_nothing_to_count_cannot_pass(fatigue, write, rows):
    outcome = fatigue("life -m man-ten --min-life 1e9 --format json", write("h.csv", f"stress (MPa)\n{rows}"))
    assert outcome.code == 1 and outcome.json["warnings"]
