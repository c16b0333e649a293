"""What a file states beside its values, such as start times and validity flags, is used or refused."""

import io
import json
import struct
import zipfile

import numpy as np
import pytest

from fatigue_cli import inspect_file
from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.options.declared import Conditioning
from tests.builders import mat, mdf, npy, outb, parquet, rpc3, tdms, uff, xlsx
from tests.files.histories.test_described_text import FIRST, lvm, segment

STRESS = np.array([0.0, 120, -80, 200, -150, 60, -40, 180])
CHANNELS = {("a", "MPa"): STRESS, ("b", "MPa"): STRESS / 2}
NOON = np.datetime64("2024-01-01T12:00:00.000000")


@pytest.fixture
def read(write):
    def read(content, *columns, **conditioning):
        path = str(write("h", content))
        (history,) = read_reversals(path, columns, conditioning=Conditioning(**conditioning))
        return history

    return read


def codes(history):
    return [each.code for each in history.warnings]


def tdms_segments(*segments):
    """Each segment maps a channel's name to its values and its properties."""
    from nptdms import ChannelObject, TdmsWriter

    with TdmsWriter(file := io.BytesIO()) as writer:
        for channels in segments:
            writer.write_segment([ChannelObject("rig", name, *each) for name, each in channels.items()])
    return file.getvalue()


def late_tdms(lag):
    starts = {"a": NOON, "b": NOON + np.timedelta64(int(lag * 1e6), "us")}
    return tdms_segments(
        {name: (STRESS, {"wf_increment": 0.5, "wf_start_time": start}) for name, start in starts.items()}
    )


def late_lvm(tags):
    return lvm(segment(FIRST, units="MPa|MPa").replace("Delta_X", f"{tags}|\nDelta_X"))


def catman(lag=0, rows=2):
    starts = f"T0 =17.03.2024 12:00:00\tT0 =17.03.2024 12:00:{int(lag):02}"
    settings = f"HBM_CATMAN_DATAFILE_40\n\nCHANNELS: 2\nSEPARATOR: 9\nMAXLINES: {rows}\n\n"
    return f"{settings}a\tb\nMPa\tMPa\n{starts}\ndt =500 ms\tdt =500 ms\n\n1.5\t5.5\n-2.5\t-6.5\n"


def late_mat(lag):
    return mat({}, None, one={"a": STRESS, "dt": 0.5, "t0": 0}, two={"b": STRESS, "dt": 0.5, "t0": lag})


LATE = {
    "TDMS": late_tdms,
    "LabVIEW's X0": lambda lag: late_lvm(f"X0|0|{lag}"),
    "LabVIEW's Time": lambda lag: late_lvm(f"Date|2024/01/01|2024/01/01|\nTime|12:00:00|12:00:0{lag}"),
    "catman": catman,
    "MATLAB": late_mat,
}


@pytest.mark.parametrize("build", LATE.values(), ids=LATE)
def test_channels_that_start_apart_are_not_added(read, write, build):
    with pytest.raises(InputError, match="not sampled together: the second starts 2 s later"):
        read(build(2), combine="a+b")
    alone = read_reversals(str(write("all", build(2))), ["all"])
    scanned = read(build(0.01), combine="a+b")  # a fiftieth of a step apart
    assert scanned.reversals.values.tolist() == sum(each.reversals.values for each in alone).tolist()


def test_lvm_channels_at_two_rates_are_not_added(read):
    with pytest.raises(InputError, match="their rates differ"):
        read(lvm(segment(FIRST, units="MPa|MPa", step="0.5|0.25")), combine="a+b")


def test_a_tdms_channel_without_a_date_can_be_added(read):
    undated = {"wf_increment": 0.5, "wf_start_time": np.datetime64("1904-01-01T00:00:00.000000")}
    content = tdms_segments({"a": (STRESS, undated | {"wf_start_time": NOON}), "b": (STRESS, undated)})
    assert read(content, combine="a+b").reversals.values.tolist() == (2 * STRESS).tolist()


SCALED = {
    "NI_Number_Of_Scales": 1,
    "NI_Scale[0]_Scale_Type": "Linear",
    "NI_Scale[0]_Linear_Slope": 2.0,
    "NI_Scale[0]_Linear_Y_Intercept": 0.0,
    "unit_string": "MPa",
    "wf_increment": 0.5,
}


@pytest.mark.parametrize("change", [{"unit_string": "ksi"}, {"NI_Scale[0]_Linear_Slope": 1.0}])
def test_a_tdms_channel_that_changes_its_scale_is_refused(read, write, change):
    content = tdms_segments(*({"a": (STRESS, each), "b": (STRESS, SCALED)} for each in (SCALED, change)))
    with pytest.raises(InputError, match=r"\('a'\) changes its .* after sample 8"):
        read(content, "a")
    assert read(content, "b").reversals.values.max() == 400
    assert codes(inspect_file(write("h", content))) == ["unusable-channel"]
    # A property that is set after the last sample corrects the whole channel.
    assert codes(read(tdms_segments({"a": (STRESS, SCALED)}, {"a": (STRESS[:0], change)}))) == []


def scaled_above(owner, first, later, own=()):
    """A channel of two segments, whose group or file has the properties `first` and then `later`."""
    from nptdms import ChannelObject, GroupObject, RootObject, TdmsWriter

    with TdmsWriter(file := io.BytesIO()) as writer:
        for given in (first, later):
            above = GroupObject("rig", given) if owner == "group" else RootObject(given)
            writer.write_segment([above, ChannelObject("rig", "a", STRESS, dict(own))])
    return file.getvalue()


@pytest.mark.parametrize("owner", ["channel", "group", "file"])
@pytest.mark.parametrize(
    "change", [{"NI_Scale[0]_Linear_Slope": 1.0}, {"NI_Scaling_Status": "scaled"}, {"NI_Number_Of_Scales": 0}]
)
def test_a_tdms_scale_is_watched_wherever_it_stands(read, owner, change):
    content = tdms_segments({"a": (STRESS, SCALED)}, {"a": (STRESS, change)})
    with pytest.raises(InputError, match=r"changes its NI_.* after sample 8"):
        read(content if owner == "channel" else scaled_above(owner, SCALED, change))
    if owner != "channel":  # a channel's own scale comes first
        assert read(scaled_above(owner, SCALED, change, own=SCALED)).reversals.values.max() == 400


def test_a_tdms_scale_that_is_restated_or_stated_late_is_applied(read):
    for first in (SCALED, {}):
        content = scaled_above("group", first, SCALED | {"NI_Scaling_Status": "unscaled"})
        assert read(content).reversals.values.max() == 400


@pytest.mark.parametrize("origin", [NOON, np.datetime64("1904-01-01T00:00:00.000000")])
@pytest.mark.parametrize("key", ["wf_start_time", "wf_start_offset"])
def test_the_start_of_every_tdms_segment_is_compared(read, origin, key):
    def content(*segments):
        def given(seconds):
            start = origin + np.timedelta64(seconds, "s") if key == "wf_start_time" else float(seconds)
            return STRESS, {"wf_increment": 0.5, "wf_start_time": origin, key: start}

        return tdms_segments(*({"a": given(a), "b": given(b)} for a, b in segments))

    with pytest.raises(InputError, match="together: the second starts 5 s later"):
        read(content((0, 5), (60, 60)), combine="a+b")
    with pytest.raises(InputError, match="after sample 8 the second starts 2 s later"):
        read(content((0, 0), (60, 62), (90, 90)), combine="a+b")
    assert read(content((0, 0), (60, 60)), combine="a+b").reversals.values.max() == 400


def rows(heading, first):
    return heading + "\n" + "".join(f"{x},{y}\n" for x, y in zip(first, STRESS, strict=True))


def indexed_by_frequency():
    import pyarrow
    from pyarrow.parquet import write_table

    about = {"index_columns": [{"kind": "range", "name": "freq", "start": 0, "stop": 8, "step": 1}]}
    table = pyarrow.table({"a": STRESS}).replace_schema_metadata({"pandas": json.dumps(about)})
    write_table(table, file := io.BytesIO())
    return file.getvalue()


HERTZ = 2.5 * np.arange(1, 9)
SPECTRA = {
    "TDMS by unit": lambda: tdms(CHANNELS, wf_xunit_string="Hz"),
    "TDMS by name": lambda: tdms(CHANNELS, wf_xname="Frequency"),
    "UFF": lambda: uff(CHANNELS, function=0).replace(b" s   ", b" Hz  "),
    "uneven UFF": lambda: uff(CHANNELS, even=False).replace(b" s   ", b" Hz  "),
    "LabVIEW": lambda: late_lvm("X_Unit_Label|Hz|Hz"),
    "MDF": lambda: mdf(CHANNELS, master_metadata=("frequency", 0)),
    "Parquet": lambda: parquet({("x", "Hz"): HERTZ} | CHANNELS, step=None),
    "pandas index": indexed_by_frequency,
    "MATLAB": lambda: mat({}, None, other=np.ones(3), f=HERTZ, a=STRESS),
    "text": lambda: rows("Frequency,a (MPa)", HERTZ),
    "falling": lambda: rows("x [kHz],a", HERTZ[::-1]),
    "density": lambda: rows("x,a (MPa^2/Hz)", HERTZ),
}


@pytest.mark.parametrize("build", SPECTRA.values(), ids=SPECTRA)
def test_a_spectrum_that_is_read_as_a_history_brings_a_warning(read, build):
    assert codes(read(build(), "a")).count("not-over-time") == 1


def test_a_history_may_log_its_frequency(read):
    sweep = parquet({("frequency", "Hz"): HERTZ} | CHANNELS)
    for content in (sweep, rows("frequency (Hz),a", [5] * 8), rows("F,a", HERTZ)):
        assert codes(read(content, "a")) == []


def test_a_tdms_channel_that_changes_its_step_brings_a_warning(read):
    content = tdms_segments({"a": (STRESS, SCALED)}, {"a": (STRESS, {"wf_increment": 0.25})})
    assert codes(read(content)) == ["step-changes"]


def all_invalid(number):
    """An MDF file with the flag 'all values invalid' on its channel of this number. The master is 0."""
    from asammdf import MDF

    data = bytearray(mdf(CHANNELS))
    with MDF(io.BytesIO(data)) as file:
        channel = file.groups[0].channels[number]
        struct.pack_into("<I", data, channel.address + 24 + 8 * channel.links_nr + 12, 1)
    return bytes(data)


def test_an_mdf_channel_that_is_marked_invalid_is_refused(read, write):
    for how in ({"combine": "a+b"}, {"combine": "b"}):
        with pytest.raises(InputError, match=r"marks all values of column 3 \('b'\) as invalid"):
            read(all_invalid(2), **how)
    assert read(all_invalid(2), "a").reversals.values.tolist() == STRESS.tolist()
    assert [row["values"] for row in inspect_file(write("h", all_invalid(2))).rows] == [8, 8, None]
    assert read(all_invalid(0), "a").duration is None


def test_an_mdf_file_that_is_stored_by_column_has_its_times(read, tmp_path):
    from asammdf import MDF, Signal

    with MDF(version="4.20", column_storage=True) as file:
        file.append(
            [Signal(values, np.arange(8) / 4, unit, name) for (name, unit), values in CHANNELS.items()]
        )
        content = file.save(tmp_path / "columns.mf4").read_bytes()
    total = read(content, combine="a+b")
    assert (total.duration, total.reversals.values.tolist()) == (2, (1.5 * STRESS).tolist())
    assert read(content, "b").duration == 2


@pytest.mark.parametrize(
    ("name", "stop", "duration"),
    [("time_ms", 80, 0.08), ("t", 80, 80), ("sample", 80, None), (None, 80, None), ("time_ms", 800, None)],
)
def test_the_index_that_pandas_keeps_in_the_metadata_is_a_time_base(read, name, stop, duration):
    import pyarrow
    from pyarrow.parquet import write_table

    about = {"index_columns": [{"kind": "range", "name": name, "start": 0, "stop": stop, "step": 10}]}
    table = pyarrow.table({"stress_MPa": STRESS}).replace_schema_metadata({"pandas": json.dumps(about)})
    write_table(table, file := io.BytesIO())
    assert read(file.getvalue()).duration == pytest.approx(duration)


ONE = {("a", "MPa"): STRESS}
WHOLE = {
    "UFF": lambda: uff(ONE),
    "padded UFF": lambda: uff(ONE).replace(b"    -1\n    58\n", b"    -1  \r\n    58      \r\n"),
    "binary UFF": lambda: uff(ONE, binary=True),
    "TDMS": lambda: tdms(ONE, segments=1),
    "MDF": lambda: mdf(ONE),
    "Parquet": lambda: parquet(ONE),
    "MATLAB": lambda: mat(ONE, None),
    "RPC III": lambda: rpc3([STRESS], floats=True),
    "OpenFAST": lambda: outb(ONE),
    "NumPy": lambda: npy(STRESS),
    "xlsx": lambda: xlsx({"a": [[each] for each in STRESS]}),
}


@pytest.mark.parametrize("build", WHOLE.values(), ids=WHOLE)
def test_a_file_that_is_cut_off_is_never_read_as_text(read, build):
    whole = build()
    for size in [*range(6, 40), *range(40, len(whole) - 8, len(whole) // 12)]:
        with pytest.raises(InputError):
            read(whole[:size])


def test_a_universal_file_that_ends_as_a_dataset_opens_is_cut_off(read):
    for content in (b"    -1\n    58      ", uff(ONE) + b"    -1\n"):
        with pytest.raises(InputError, match="cut off"):
            read(content)
    assert read("    -1\n    58\n     3\n").reversals.values.tolist() == [-1, 58, 3]


def test_a_universal_file_of_other_floats_is_refused(read):
    with pytest.raises(InputError, match="IBM 370"):
        read(uff(ONE, binary=True).replace(b"b     1     2", b"b     1     3"))


UNITS = b"    -1\n   164\n         7IN\n" + b"%25.17E" * 3 % (39.37, 0.2248, 1.8) + b"\n%25.17E\n    -1\n" % 0


@pytest.mark.parametrize(
    ("build", "expected"),
    [
        (lambda: UNITS + uff({("a", ""): STRESS}), ["unit-in-cells"]),
        (lambda: UNITS + uff(ONE), []),
        (lambda: rpc3([STRESS], floats=True, REPEATS=20), ["repeats-not-applied"]),
        (lambda: rpc3([STRESS], floats=True, REPEATS=1), []),
        (lambda: mat({}, speed=STRESS, stress=STRESS + 0j), ["data-not-read"]),
    ],
)
def test_what_is_not_applied_is_named(read, build, expected):
    assert codes(read(build())) == expected


def test_a_catman_file_that_is_cut_off_brings_a_warning(read):
    assert (codes(read(catman(rows=5), "a")), codes(read(catman(), "a"))) == (["data-short"], [])


def timed(times, decimals=4):
    return "time (s),stress (MPa)\n" + "".join(
        f"{t:.{decimals}f},{np.sin(at):.3f}\n" for at, t in enumerate(times)
    )


@pytest.mark.parametrize(
    "steps",
    [[0.1] * 10 + [0.05] * 200, [0.05] * 200 + [0.09] + [0.1] * 10, [0.1] * 200 + [0.02] * 10],
    ids=["slow at first", "slow at last", "fast at last"],
)
def test_a_change_of_rate_is_no_lost_data(read, steps):
    content = timed(np.cumsum([0, *steps]))
    assert codes(read(content)) == []
    with pytest.raises(InputError, match="a filter needs evenly spaced samples"):
        read(content, lowpass=2)
    assert "time-jumps" in codes(read(timed(np.cumsum([0, *steps[:100], 3, *steps[100:]]))))


def test_a_cut_off_at_half_of_a_rounded_rate_is_refused(read):
    for content in (timed(np.arange(300) / 6000, 7), uff({("a", "MPa"): np.sin(np.arange(300))}, 1 / 3000)):
        half = 3000 if isinstance(content, str) else 1500
        with pytest.raises(InputError, match="not below half of the sampling rate"):
            read(content, highpass=half)
        assert read(content, lowpass=0.99 * half).sample_count == 300


def places(heading):
    rows = [f"north,{t},{30 * (-1) ** t}\n" for t in range(12)]
    return f"{heading},time,stress_MPa\n" + "".join(
        rows + [f"south,{t},{200 + 30 * (-1) ** t}\n" for t in range(12)]
    )


@pytest.mark.parametrize("heading", ["site", "Location", "gauge", "position"])
def test_places_whose_rows_follow_one_another_are_refused(fatigue, write, heading):
    path = write("places.csv", places(heading))
    assert "--split-by 1" in fatigue.error("count", path)
    assert "split_by=1" in inspect_file(path).warnings[0]
    rows = fatigue.rows("count", path, "--slope 3 --equivalent-cycles 1 --split-by 1 --column all")
    assert [row["equivalent_range"] for row in rows] == pytest.approx([60 * 5.5 ** (1 / 3)] * 2)


def test_runs_that_follow_one_another_are_still_one_history(read):
    (warning,) = read(places("run")).warnings
    assert "--split-by 1" in warning


@pytest.mark.parametrize(
    ("rows", "packing", "limit"),
    [
        (b"<row>" + b"<c/>" * 600_000 + b"</row>", zipfile.ZIP_STORED, "500,000 XML tags in one row"),
        ((b"<row>" + b"<c/>" * 1000 + b"</row>") * 600, zipfile.ZIP_DEFLATED, "500,000 empty cells"),
    ],
    ids=["one row", "many rows"],
)
def test_a_workbook_of_empty_cells_is_refused_at_a_limit(read, rows, packing, limit):
    book, file = zipfile.ZipFile(io.BytesIO(xlsx({"a": [[1], [2]]}))), io.BytesIO()
    with zipfile.ZipFile(file, "w", packing) as copy:
        for name in book.namelist():
            copy.writestr(name, book.read(name).replace(b"</sheetData>", rows + b"</sheetData>"))
    with pytest.raises(InputError, match=limit):
        read(file.getvalue())
