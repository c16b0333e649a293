"""Files from real machines and programs. The answers are those published with them, or read off the files."""

from itertools import pairwise

import pytest

from fatigue_cli import inspect_file
from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.tables.cells import read_cells
from fatigue_cli.files.tables.options import ReadOptions


def cubed_ranges(reversals):
    """Σ count × range³ by the three-point rule of ASTM E1049."""
    total, stack = 0.0, []
    for value in reversals.tolist():
        stack.append(value)
        while len(stack) > 2 and abs(stack[-1] - stack[-2]) >= (inner := abs(stack[-2] - stack[-3])):
            total += inner**3 / (2 if len(stack) == 3 else 1)
            stack[-3:] = stack[-2:] if len(stack) == 3 else stack[-1:]
    return total + sum(abs(a - b) ** 3 / 2 for a, b in pairwise(stack))


@pytest.mark.parametrize(
    ("name", "samples", "total", "unit"),
    [
        ("unibw_bridge_strain_gauge.csv", 72_000, 6879.49163, "um/m"),
        ("rfcnt_long_series.csv", 10_001, 1.4397176e11, None),
    ],
)
def test_long_series(shared, name, samples, total, unit):
    (history,) = read_reversals(str(shared / "exports" / name))
    assert (history.sample_count, history.column.unit_text, history.warnings) == (samples, unit, ())
    assert cubed_ranges(history.reversals.values) == pytest.approx(total, rel=5e-8)


def test_ncode_rpc3(shared):
    result = inspect_file(shared / "exports/ncode_5ch.rsp")
    assert result.columns["values"] == [2048] * 5
    assert [result.rows[0][key] for key in ("max", "min", "mean")] == pytest.approx(
        [241.96, -220.72, 12.878], abs=0.003
    )
    # nCode wrote each channel's mean into the header.
    assert result.columns["mean"] == pytest.approx(
        [12.878231, 99.733269, 107.84266, 125.40952, 392.0845], rel=1e-4
    )


def test_mts_blocks(shared):
    path = str(shared / "exports/mts793_specimen.dat")
    force, gauge, stroke = read_reversals(path, ["Ch 1 Kraft", "1944 B", "Ch 1 Weg"])
    assert (force.sample_count, force.column.unit.symbol) == (572, "kN")
    assert force.reversals.values[[0, -1]].tolist() == [-1.0232348, 0.7769894]
    assert (gauge.reversals.values[-1], stroke.reversals.values[-1]) == (-0.0022192374, 2.712491)
    assert [each.code for each in stroke.warnings] == ["other-table"]
    assert "line 590: a table of 2 rows" in stroke.warnings[0]
    (later,) = read_reversals(path, ["1944 A"], options=ReadOptions(header_line=590))
    assert later.reversals.values.tolist() == [0.00032333666, -0.056270771]


@pytest.mark.parametrize(
    ("name", "column", "unit", "samples", "first", "last"),
    [
        (
            "exports/instron_peaks_15-1.csv",
            "Strain(8800 (0,1):Axial Strain):Maximum",
            "%",
            702,
            0.541652887,
            1.891416155,
        ),
        ("exports/openfast_AOC_WSt.out", "RootMEdg3", "kN-m", 601, -3.932, 5.349),
        ("exports/csv_dialects/CSVAutoCommentChar.txt", "My", None, 11, -999, -999),
        ("exports/csv_dialects/CSVColInHeader.csv", "ColB", None, 2, 2, 5),
        ("exports/csv_dialects/CSVComma_UTF16.csv", "2", None, 4, 745.75, 743.99),
        ("exports/csv_dialects/CSVNoHeader.csv", "2", None, 4, 4, 6),
        ("exports/csv_dialects/CSVSemi.csv", "ColB", None, 3, 4, 6),
        ("exports/csv_dialects/CSVSpace_ExtraCol.csv", "WPmax(avgWH)", "psp", 5, 15.923, 14.923),
        ("exports/csv_dialects/CSVTab.csv", "RPM", None, 5, 21.25, 40.98),
        ("exports/csv_dialects/CSVTwoLinesHeaders.txt", "RootMyb1", "kN m", 9, 0.4619, 7.411),
        ("fits/ae737_hw7.txt", "e_pa", None, 19, 7.56e-2, 2.31e-6),
    ],
)
def test_column(shared, name, column, unit, samples, first, last):
    (history,) = read_reversals(str(shared / name), [column])
    assert (history.column.unit_text, history.sample_count) == (unit, samples)
    assert [each.code for each in history.warnings] == ["extremes-as-history"] * ("Maximum" in column)
    assert history.reversals.values[[0, -1]].tolist() == [first, last]


def test_leading_nan_rows(shared):
    path = str(shared / "exports/csv_dialects/CSVDateNaN.csv")
    with pytest.raises(InputError, match="line 2: "):
        read_reversals(path)
    (history,) = read_reversals(path, missing="skip")
    assert (history.reversals.samples[0], history.reversals.values[0]) == (4, 1.809)
    assert "skipped 3 rows" in history.warnings[0]


def test_a_marker_is_no_header(shared):
    table = read_cells(str(shared / "sae_keyhole/transmission.txt"))
    assert (table.has_header, table.rows[-1].cells, table.warnings) == (False, ["198"], ())


def test_openfast_binary_is_as_its_text(shared):
    text, binary = (
        read_reversals(str(shared / f"exports/openfast_AOC_WSt.{end}"), ["all"]) for end in ("out", "outb")
    )
    assert [each.column for each in binary] == [each.column for each in text]
    for one, other in zip(text, binary, strict=True):
        ends = [
            (each.values[0], each.values.min(), each.values.max(), each.values[-1])
            for each in (one.reversals, other.reversals)
        ]
        assert ends[1] == pytest.approx(ends[0], rel=5e-4)  # the text has four digits


@pytest.mark.parametrize(
    ("name", "column", "unit", "samples", "lowest", "highest", "rate"),
    [
        ("qats.tdms", "Load Cell 4040. 1", None, 21_560, 364, 395, 100),
        ("short.uff", "1x : m/s²", "m/s²", 13, -5.84096, -5.84096 + 3.21889, 1 / 5e-5),
        ("short.lvm", "Excitation (Trigger)", "Newtons", 10, 0.39407, 1.046658, 1 / 3.90625e-5),
        ("multi_time_column.lvm", "Acceleration", "g", 3, 0.467541, 0.532608, 1 / 1.953125e-5),
        ("openfast_AOC_WSt.outb", "Time", "s", 601, 5, 35, 20),
    ],
)
def test_channel_and_clock(shared, name, column, unit, samples, lowest, highest, rate):
    (row,) = [row for row in inspect_file(shared / "exports" / name).rows if row["name"] == column]
    assert (row["unit"], row["values"], row["even"]) == (unit, samples, True)
    assert (row["min"], row["max"]) == pytest.approx((lowest, highest))
    assert row["rate"] == pytest.approx(rate, rel=1e-4)
