"""Text formats that are read by their specifications, and units that stand apart from their names."""

import pytest

from fatigue_cli import inspect_file
from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.tables import lines
from fatigue_cli.files.tables.options import ReadOptions


@pytest.fixture(params=[64, 2**17], autouse=True)
def chunk_bytes(request, monkeypatch):
    monkeypatch.setattr(lines, "CHUNK_BYTES", request.param)


@pytest.fixture
def read(write):
    def read(content, *columns, **options):
        (history,) = read_reversals(str(write("h", content)), columns, options=ReadOptions(**options))
        return (
            history.reversals.values.tolist(),
            history.column.unit_text,
            [each.code for each in history.warnings],
        )

    return read


def lvm(*segments, x="No", separator="\t"):
    name = "Comma" if separator == "," else "Tab"
    text = f"LabVIEW Measurement|\nSeparator|{name}\nX_Columns|{x}\n***End_of_Header***|\n|\n"
    return (text + "|\n".join(segments)).replace("|", separator)


def segment(rows, names="a|b", units="MPa|ksi", step="0.5|0.5"):
    header = f"Channels|2||\nSamples|2|2|\nY_Unit_Label|{units}|\nX_Dimension|Time|Time|\nDelta_X|{step}|\n"
    return f"{header}***End_of_Header***|||\nX_Value|{names}|Comment\n{rows}"


FIRST, SECOND = "|1|5|cold\n|-2|-6\n", "|3|7\n|-4|-8\n"
SPECIAL = "***Start_Special***\nPacket_Notes\n|99|99\n***End_Special***\n"


@pytest.mark.parametrize("separator", "\t,")
@pytest.mark.parametrize(
    "segments",
    [
        [segment(FIRST), segment(SECOND)],
        [segment(FIRST), SECOND],
        [SPECIAL, segment(FIRST), SPECIAL, segment(SECOND)],
        [segment(FIRST), segment("|7|3\n|-8|-4\n", "b|a", "ksi|MPa")],
    ],
    ids=["headers", "one header", "special blocks", "reordered"],
)
def test_lvm_segments(read, write, segments, separator):
    content = lvm(*segments, separator=separator)
    assert (
        read(content, "b")
        == read(content.replace("\n", "\r\n").encode("utf-16"), "b")
        == ([5, -6, 7, -8], "ksi", [])
    )
    assert inspect_file(write("h", content)).details["file"]["clock"]["duration"] == 2


def test_lvm_warnings(read):
    with pytest.raises(InputError, match="changes its unit from 'ksi' to 'psi'"):
        read(lvm(segment(FIRST), segment(SECOND, units="MPa|psi")), "b")
    assert read(lvm(segment(FIRST), segment(SECOND, step="1|1")), "b")[2] == ["step-changes"]
    assert read(lvm(segment("|1|5\n")), "b")[2] == ["data-short"]
    assert read(lvm(segment("0|1|5\n1|2|6\n") * 2, x="One"), "b")[2] == ["time-falls"]


TOA5 = '"TOA5","a","CR6"\n"TIMESTAMP","RECORD","g","v"\n"TS","RN","{}","Deg C"\n"","","Avg","Min"\n'


def test_toa5_files_joined_end_to_end(read):
    rows = ['"2024-05-01 10:00:00",0,1,9\n"2024-05-01 10:00:00.5",1,-2,9\n', '"2024-05-01 10:00:01",2,3,9\n']
    assert read("".join(TOA5.format("ue") + each for each in rows), "g") == ([1, -2, 3], "ue", [])
    assert read("Span 2\n" + TOA5.format("ue") + rows[0] + rows[1], "g") == (
        [1, -2, 3],
        "ue",
        ["row-in-header"],
    )
    with pytest.raises(InputError, match="changes its unit"):
        read(TOA5.format("ue") + rows[0] + TOA5.format("mV") + rows[1], "g")
    with pytest.raises(InputError, match=r"line 5: .* is 'NAN'"):
        read(TOA5.format("ue") + rows[0].replace(",1,9", ',"NAN",9'), "g")


def test_catman_header_may_hold_dates_and_numbers(read):
    settings = "HBM_CATMAN_DATAFILE_40\n\n13.11.2024\n14:06\nCHANNELS: 2\nSEPARATOR: 59\nMAXLINES: 3\n\n"
    header = "Left;Time  1\nkN;s\ndt =5 ms;dt =5 ms\n;\n9,00;1,00\n\n"
    assert read(settings + header + "1,5;0,00;\n-2,5;0,01;\n3,5;0,01;\n") == ([1.5, -2.5, 3.5], "kN", [])


def mts(*blocks):
    return "MTS793|MPT|DEU|1|2|,|.|:|49|1|1|A\n" + "".join(
        f"\nDaten\t\tZeit:\t1\ts\n{each}" for each in blocks
    )


def test_mts_joins_the_blocks_of_one_table(read):
    timed, extremes = "Zeit\tKraft\ns\tkN\n", "Kraft\nkN\n9\n-9\n"
    blocks = timed + "0\t1,500\n1\t-2,500\n", extremes, timed + "2\t3,500\n", extremes
    assert read(mts(*blocks)) == ([1.5, -2.5, 3.5], "kN", ["other-table"])
    assert read(mts(*blocks), header_line=10)[0] == [9, -9, 9, -9]
    with pytest.raises(InputError, match="line 9: "):
        read(mts(blocks[0] + "\nspoilt\t7\n2\t3\n"))


HEAD = '# made up\nTITLE = "Stress, 2 probes"\nVARIABLES = "Time (s)", "Root stress [ksi]"\n"y"\n'
ZONE = 'ZONE T="left", I=3,\n DATAPACKING=POINT\n DT=(SINGLE SINGLE SINGLE)\n0 1.5 9\n1, -2, 9\n2 3 9\n'


def test_tecplot_points(read):
    assert read(HEAD + ZONE, "Root stress") == ([1.5, -2, 3], "ksi", [])
    assert read("variables=t,x\n0 1\n1 -2\n2 5\n") == ([1, -2, 5], None, [])
    assert read(HEAD + ZONE.replace("I=3", "I=4"), "2")[2] == ["data-short"]
    both = HEAD + ZONE + ZONE.replace("left", "right").replace("1.5", "7")
    assert read(both, "2", sheet="Right")[0] == read(both, "2", sheet="2")[0] == [7, -2, 3]
    with pytest.raises(InputError, match="Choose with --sheet: 1 'left', 2 'right'"):
        read(both, "2")


@pytest.mark.parametrize(
    ("old", "new"), [("=POINT", "=BLOCK"), ("I=3", "I=3 J=2"), ("I=3", "N=3 E=1"), ("1.5 9\n", "1.5\n9 ")]
)
def test_tecplot_zones_that_are_no_line_of_points(read, old, new):
    with pytest.raises(InputError, match="Export"):
        read(HEAD + ZONE.replace(old, new), "2")


@pytest.mark.parametrize(
    ("names", "units", "expected"),
    [
        ("Time  Gear  Root   Weld", "(s)         (MPa)  (ksi)", ["s", None, "MPa", "ksi"]),
        ("Time  Gear  Root   Weld", "(s)   (MPa) (ksi)", ["s", "MPa", "ksi", None]),
        ("  Time   Gear   Root   Weld", "     s                  ksi", ["s", None, None, "ksi"]),
        ("Time  Gear   Root   Weld", "s     kN m   MPa    ksi", ["s", "kN m", "MPa", "ksi"]),
        ("Time Gear Root Weld", "(s) (MPa) (ksi)", ["s", "?", "?", "?"]),
    ],
)
def test_a_unit_belongs_to_the_name_above_it(write, names, units, expected):
    result = inspect_file(write("h", f"{names}\n{units}\n0 3 1.5 2\n1 3 -2 1\n2 3 4 3\n"))
    assert result.columns["unit"] == expected
    assert [each.code for each in result.warnings] == ["units-unplaced"] * ("?" in expected)
