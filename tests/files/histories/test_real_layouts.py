"""The layouts that loggers and programs really write, rebuilt around 4 s of known loads."""

import numpy as np
import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.tables.options import ReadOptions
from tests.builders import mat, mdf, parquet, rpc3, tdms

LOADS = np.tile([0.5, 120.5, -80.5, 200.5, -150.5, 60.5, -40.5, 180.5], 50)
TIMES = np.arange(400) / 100
SLOW = LOADS[:100]  # of a channel that is sampled at a quarter of the rate


def rows(line):
    return "".join(line(i, t, x) + "\n" for i, (t, x) in enumerate(zip(TIMES, LOADS, strict=True)))


def lvm(x_columns, names, line, **tags):
    head = (
        f"LabVIEW Measurement|\nSeparator|Tab\nX_Columns|{x_columns}\n***End_of_Header***|\n|\nChannels|2\n"
    )
    head += "".join(f"{tag}|{cells}|\n" for tag, cells in tags.items())
    return f"{head}***End_of_Header***|\nX_Value|{names}|Comment\n{rows(line)}".replace("|", "\t")


def catman(names, units, steps, line):
    head = f"HBM_CATMAN_DATAFILE_40\n\nCHANNELS: 2\nSEPARATOR: 9\n\n{names}\n{units}\n{steps}\n\n"
    return (head + rows(line)).replace("|", "\t").replace(".", ",")


def curve(title, factor=1):
    points = rows(lambda i, t, x: f"{t:20.10e}{x * factor:20.10e}")
    return f"{title} #pts=400\n* Minval= -150 at time= 0.04\n* Maxval= 200 at time= 0.03\n{points}endcurve\n"


def simulink(values):
    signals = {"values": values, "dimensions": [1, 1], "label": "root (MPa)"}
    return mat({}, step=None, out={"time": TIMES, "signals": signals, "blockName": "rig/Scope"})


def pandas_table(index, **notes):
    import pyarrow
    from pyarrow.parquet import write_table

    table = pyarrow.table({"root": LOADS.astype("f4"), "__index_level_0__": index}, metadata=notes)
    write_table(table, file := pyarrow.BufferOutputStream())
    return file.getvalue().to_pybytes()


CURVES = "Curveplot\nBracket\nTime\nX-stress\nElement no.\n"
TWO_RATES = {"Samples": "400|100", "Y_Unit_Label": "MPa|MPa", "Delta_X": "0.01|0.04"}
NO_TIME = {"Samples": "400|400", "Date": "1904/01/01|1904/01/01", "Delta_X": "1.000000|1.000000"}
# The content, the column if one must be chosen, and its unit, its values and its seconds.
LAYOUTS = {
    **{
        f"LabVIEW, a slower channel, X_Columns {x}": (lvm(x, "a|b", line, **TWO_RATES), "b", "MPa", SLOW, 4)
        for x, line in {
            "No": lambda i, t, x: f"|{x}|{x if i < 100 else ''}",
            "One": lambda i, t, x: f"{t}|{x}|{x if i < 100 else ''}",
        }.items()
    },
    "LabVIEW, a slower channel, X_Columns Multi": (
        lvm(
            "Multi",
            "a|X_Value|b",
            lambda i, t, x: f"{t}|{x}|" + (f"{4 * t}|{x}" if i < 100 else "|"),
            **{tag: cells.replace("|", "||") for tag, cells in TWO_RATES.items()},
        ),
        *("b", "MPa", SLOW, 4),
    ),
    "LabVIEW, one reading to a packet": (
        lvm(
            "One",
            "a|b",
            lambda i, t, x: f"{t}|{x}|" + ("" if i % 4 else f"{SLOW[i // 4]}|a note"),
            Samples="4|1",
            Delta_X="0.01|1",
        ),
        *("b", None, SLOW, 4),
    ),
    "LabVIEW, a channel that was not wired": (
        lvm("One", "a|Untitled", lambda i, t, x: f"{t}|{x}|", Samples="400|0", Delta_X="0.01|1"),
        *(None, None, LOADS, 4),
    ),
    "LabVIEW, a step in ms": (
        lvm("No", "a", lambda i, t, x: f"|{x}", X_Unit_Label="ms", Delta_X="10"),
        *(None, None, LOADS, 4),
    ),
    "LabVIEW, single readings": (
        lvm("No", "a", lambda i, t, x: f"|{x}", Samples="1", Delta_X="1.000000"),
        *(None, None, LOADS, None),
    ),
    "LabVIEW, one sample a second": (
        lvm("No", "a", lambda i, t, x: f"|{x}", Samples="400", Date="2024/05/01", Delta_X="1.000000"),
        *(None, None, LOADS, 400),
    ),
    "LabVIEW, arrays of times and loads": (
        lvm("One", "Time|a", lambda i, t, x: f"{i}|{t}|{x}", **NO_TIME),
        *(None, None, LOADS, 4),
    ),
    "catman, no channel of times": (
        catman("a", "µm/m", "dt =10 ms", lambda i, t, x: f"{x}|"),
        *(None, "µε", LOADS, 4),
    ),
    "catman, two rates": (
        catman(
            "Time 1|a|b",
            "s|MPa|MPa",
            "dt =10 ms|dt =10 ms|dt =40 ms",
            lambda i, t, x: f"{t}|{x}|{x if i < 100 else ''}|",
        ),
        *("b", "MPa", SLOW, 4),
    ),
    **{
        f"two tables side by side, {name}": (
            "time_a,a,time_b,b\n" + rows(lambda i, t, x: (f"{4 * t},{x}" if i < 100 else ",") + f",{t},{x}"),
            *(name, None, values, 4),
        )
        for name, values in {"a": SLOW, "b": LOADS}.items()
    },
    "Graphtec": (
        "Vendor,GRAPHTEC Corporation\nSampling,10ms\nAMP Settings\nCH1,a,DC,1V,Off,1.0,-1.0,MPa\nData\n"
        "Number,Date&Time,ms,CH1,AlarmOut\nNO.,Time,ms,MPa,A1234\n"
        + rows(lambda i, t, x: f"{i + 1:9},2024/05/01 10:00:0{i // 100},{i % 100 * 10:3},{x:=+8.2f},LLLL"),
        *(None, "MPa", LOADS, 4),
    ),
    "a sign apart from its digits": ("t,a\n" + rows(lambda i, t, x: f"{t},{x:=+7.2f}"), None, None, LOADS, 4),
    "Keyence": (
        (
            "#BeginHeader,4\nデータ数,400\n単位,,kN\n#EndHeader,日時(μs),V01\n"
            + rows(lambda i, t, x: f"2024/05/01 10:00:0{i // 100},{i % 100 * 10_000:06},{x}")
            + "#BeginMark,3\n1,2,3\n#EndMark\n"
        ).encode("cp932"),
        *(None, "kN", LOADS, 4),
    ),
    "PicoScope": (
        "Time,Channel A\n(ms),(kN)\n\n" + rows(lambda i, t, x: f"{10 * i - 200:.8f},{x:.8f}"),
        *(None, "kN", LOADS, 4),
    ),
    "TOA5, an array": (
        '"TOA5","a"\n"TIMESTAMP","RECORD","e(1)","e(2)"\n"TS","RN","",""\n"","","Smp","Smp"\n'
        + rows(lambda i, t, x: f'"2024-05-01 10:00:0{t:g}",{i},0,{x}'),
        *("e(2)", None, LOADS, 4),
    ),
    "Bluehill": (
        'Results Table 1\n,Peak,Modulus\n,(kN),(MPa)\n"1","12.3","200000"\n\n'
        ",Time,Travel,Force\n,(s),(mm),(kN)\n" + rows(lambda i, t, x: f'"","{t}","{x / 100}","{x}"'),
        *("Force", "kN", LOADS, 4),
    ),
    "Fluent": (
        '"rfile"\n"Time Step" "a etc.."\n("Time Step" "a" "flow-time")\n'
        + rows(lambda i, t, x: f"{i} {x} {t}"),
        *(None, None, LOADS, 4),
    ),
    "LS-PrePost": (CURVES + curve(101), None, None, LOADS, 4),
    **{
        f"{other} before the time": (
            f"{other},Time,a\n" + rows(lambda i, t, x: f"{i},{t},{x}"),
            *(None, None, LOADS, 4),
        )
        for other in ("Time Step", "Cycle time")
    },
    "MATLAB, tout": (lambda: mat({}, step=None, tout=TIMES, yout=LOADS), None, None, LOADS, 4),
    "MATLAB, t and fs": (lambda: mat({}, x=LOADS, t=TIMES), None, None, LOADS, 4),
    "Simulink": (lambda: simulink(LOADS), None, "MPa", LOADS, 4),
    "Simulink, a matrix signal": (lambda: simulink(LOADS.reshape(1, 1, -1)), None, "MPa", LOADS, 4),
    "TDMS, an array without times": (
        lambda: tdms({("a", ""): LOADS}, step=1.0, wf_start_time=np.datetime64("1904-01-01T00:00:00")),
        *(None, None, LOADS, None),
    ),
    "TDMS, arrays of times and loads": (
        lambda: tdms({("t", ""): TIMES, ("a", ""): LOADS}, step=1.0),
        *(None, None, LOADS, 4),
    ),
    "MDF, a formula": (
        lambda: mdf({("a", "MPa"): (2 * LOADS).astype("i2")}, conversion={"formula": "X1 / 2"}),
        *(None, "MPa", LOADS, 4),
    ),
    "pandas, joined frames": (lambda: pandas_table(np.arange(400) % 200), None, None, LOADS, None),
    "RPC III, a step as Fortran writes it": (
        rpc3([(2 * LOADS).astype(int)], DELTA_T="1.0D-02"),
        *(None, "µε", LOADS, 4),
    ),
}


@pytest.fixture
def read(write):
    def read(content, column=None, **options):
        path = str(write("h", content() if callable(content) else content))
        (history,) = read_reversals(path, [column] if column else [], options=ReadOptions(**options))
        return history

    return read


@pytest.mark.parametrize("name", LAYOUTS)
def test_values_unit_and_duration(read, name):
    content, column, unit, values, seconds = LAYOUTS[name]
    history = read(content, column)
    assert history.reversals.values.tolist() == values.tolist()
    assert (history.column.unit.symbol if history.column.unit else history.column.unit_text) == unit
    assert (history.duration, history.warnings) == (seconds and pytest.approx(seconds), ())


def test_an_empty_cell_beside_its_own_time_is_still_a_gap(read):
    content = LAYOUTS["two tables side by side, a"][0].replace("\n0.04,120.5,", "\n0.04,,")
    with pytest.raises(InputError, match=r"line 3: .* is empty"):
        read(content, "a")


def test_curves_are_not_joined(read):
    content = CURVES + curve(101) + curve(102, 2)
    with pytest.raises(InputError, match=r"has 2 curves\. Choose with --sheet: 1 '101', 2 '102'"):
        read(content)
    assert read(content, sheet="102").reversals.values.tolist() == (2 * LOADS).tolist()


def test_raw_values_do_not_stand_in_for_a_formula(read):
    with pytest.raises(InputError, match=r"the formula 'pow\(X, 2\)'"):
        read(mdf({("a", "MPa"): LOADS}, conversion={"formula": "pow(X, 2)"}))


DOUBTS = {
    "time-bases-disagree": lambda: mat({}, step=0.001, x=LOADS, t=TIMES),
    "unit-in-cells": lambda: pandas_table(np.arange(400), PANDAS_ATTRS='{"units": {"root": "ksi"}}'),
    "long-table": lambda: parquet({("gauge", ""): ["A", "B"] * 200, ("x", ""): LOADS}, step=None),
    "partitions": rpc3([[1, -2, 3, -4]] * 2, PARTITIONS=2, **{"DESC.CHAN_1": "x"}),
    "data-short": (CURVES + curve(101)).replace("=400", "=500"),
}


@pytest.mark.parametrize("code", DOUBTS)
def test_each_warning_is_given(read, code):
    history = read(DOUBTS[code], "x" if code == "partitions" else None)
    assert [each.code for each in history.warnings] == [code]
