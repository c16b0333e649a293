"""Advice must be safe: following a remedy gives a right history or another refusal.

The files are those that the other tests see refused, and some more. Every option that a refusal or a warning
names is tried, as is every edit that it asks for, and so on from each refusal that follows. A result is right
if each of its histories is one that the file really holds; those are written out here.
"""

import re
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.options.declared import Conditioning
from tests.builders import mat, mdf, npy, parquet, rpc3, uff, xlsx
from tests.files.histories import test_described_text as described
from tests.files.histories import test_logger_habits as habits
from tests.files.histories import test_real_layouts as real
from tests.files.histories import test_text_histories as text
from tests.files.histories import test_timeline as time_bases
from tests.files.histories.test_faults import FAULTS

NAN = float("nan")
USUAL = np.array([0, 120, -80, 200, -150, 60, -40, 180])
UFF = [*USUAL, -100, 10, -30, 90, -60, 30, -20, 70, 0, 5]
TRIANGLE = [min(i, 80 - i) for i in range(80)]

# What the refused files of test_text_histories.py hold. The others hold no history, and must give none.
HELD = {
    "NaN\n1\n2\n1\n": [[1, 2, 1]],
    "0.00l\n1\n2\n1\n": [[1, 2, 1]],
    "0,abc\n1,1.5\n2,0.5\n3,1.5\n": [[1.5, 0.5, 1.5]],
    "ch1\n1\nabc\n2\n1\n2\n": [[1, 2, 1, 2], [2, 1, 2]],
    "t,x\n0,1.5\n1,\n2,3\n": [[1.5, 3]],
    "t,x\n0,1.5\n1,2,5\n2,3\n": [[1.5, 3]],
    "t,x\n0,1.5\n1,2.5\n2,3\nMax,3\n": [[1.5, 3]],
    ",t,x\n,0,1.5\n,1,2.5\n,2,3\n,Sum,7\n": [[1.5, 3]],
    "t,x\n0,1.5\n1,2.5\n2,3\n3": [[1.5, 3]],
    "1.500E-03\n-2.250E-03\n3.000E-03\n-5.0": [[1.5e-3, -2.25e-3, 3e-3]],
    "t,x (MPa)\n0,1\n1,2\n2,1\nt,x (ksi)\n3,2\n": [[2]],
    "t,x\n0,1\n1,2\n2,1\na,b\n3,2\n": [[3], [2], [1, 2, 1, 2]],  # the last if the user says it is no header
    "t,x\n0,1%\n1,2%\n" + text.rows("2,{v}%") * 5 + "3,0.02\n": [[1, 2, *text.VALUES * 5]],
    "load,stroke\n1,0.1\n2,0.3\n3,0.2\n4,0.5\n": [[1, 4], [0.1, 0.3, 0.2, 0.5]],
    "0.1 5\n0.3 7\n0.9 6\n": [[0.1, 0.9], [5, 7, 6]],
    "".join(f"{x} {i % 3}\n" for i, x in enumerate(TRIANGLE)): [TRIANGLE, [i % 3 for i in range(80)]],
    "time (s)\n0\n1\n2\n": [[0, 2]],
    "t,x\nabout 0,1.5\n1,2.5\n2,0.5\n3,1\n": [[2.5, 0.5, 1]],
    # These may mean either of two things, and the user says which.
    "time,strain\n0,0,1,5\n0,1,2,25\n": [[0], [0, 1], [1, 2], [5, 25]],
    "1,4\n7,9\n3,6\n": [[1.4, 7.9, 3.6], [1, 7, 3], [4, 9, 6]],
    "x\n1,4\n2,9\n3,6\n4,7\n": [[1.4, 4.7], [4, 9, 6, 7]],
    "x\n1,234\n-5,678\n": [[1234, -5678], [1.234, -5.678]],
    "t;x\n0;950\n1;1.234\n": [[950, 1234], [950, 1.234]],
    "t\tx\n0.5\t1,234\n1.5\t-5,678\n": [[1.234, -5.678], [1234, -5678]],
    "Run,two,b\n5,1,-2,1\n3,7,8,1\n": [[5, 3], [1, 7], [-2, 8], [1]],
    "7\n8\n9\nx\n1\n5\n": [[1, 5], [7, 9, 1, 5]],
}
REFUSED = [content for content, *_ in text.REFUSALS + text.DOUBTS]
CASES = {repr(content)[:50]: (content, HELD.get(content, [])) for content in REFUSED}
CASES |= {
    path.name: (path.read_bytes(), held)
    for names, held in {
        "blank-unit.out": [[3], USUAL, USUAL / 10],
        "catman.asc": [USUAL * 5],
        "gauge-h.csv": [USUAL / 2, USUAL],
        "max-min-block.dat": [USUAL, [200, -150]],
        "no-x.lvm segments.lvm": [USUAL * 5e-6],
        "numbered-gauge.csv prvar.txt tiny.out xy.rpt": [USUAL],
        "one-row.csv strict.xlsx stub.parquet": [],
        "scope.csv": [USUAL / 100, USUAL / 50],
        "stress.uff": [UFF],
        "toa5-min.dat": [USUAL * 5, [12.5]],
        "two-nodes.csv": [150 + USUAL / 10, USUAL / 10 - 150],
        "uncalculated.xlsx": [[0, 30, -30, 20, -10, 30]],
    }.items()
    for path in (FAULTS / name for name in names.split())
}
CASES |= {
    "a header of other names": (
        "time,x\n0,1\n1,5\n2,1\nforce,stroke\n7,9\n8,2\n",
        [[7, 8], [9, 2], [1, 5, 1, 9, 2]],  # the last if the user says that it is none
    ),
    "a mark unlike the others": ("t;x\n0;1.5\n1;-2.5\n2;3,25\n3;0.5\n", [[1.5, -2.5, 0.5], [3.25]]),
    "stacked places": ("time,node,x\n0,1,5\n1,1,7\n0,2,9\n1,2,3\n", [[5, 7], [9, 3], [1, 2]]),
    "two zones": (
        described.HEAD + described.ZONE + described.ZONE.replace("1.5", "7"),
        [[1.5, -2, 3], [7, -2, 3], [9]],
    ),
    "a gap in a segment": (
        described.lvm(described.segment("|1|5\n||-6\n"), described.segment("|-3|7\n|2|1\n")),
        [[1, -3, 2], [5, -6, 7, 1]],
    ),
    "two sheets": (lambda: xlsx({"a": [[1], [2]], "b": [[4], [3]]}), [[1, 2], [4, 3]]),
    "RPC III": (rpc3([[1, -1, NAN, 2], [3, 4, 1, 2]], floats=True), [[1, -1, 2], [3, 4, 1, 2]]),
    "npy": (npy(np.array([1, np.inf, -2, 3])), [[1, -2, 3]]),
    "Parquet": (lambda: parquet({("a", ""): [1, None, -2], ("b", ""): [5, 6, 4]}), [[1, -2], [5, 6, 4]]),
    "MDF": (lambda: mdf({("a", ""): [1, 3, -2]}, {("b", ""): [5, 6]}), [[1, 3, -2], [5, 6]]),
    "UFF": (uff({("a", "N"): [1, 3, -2], ("b", "N"): [5, 6]}, even=False), [[1, 3, -2], [5, 6]]),
}
LOADS, STEPS = habits.LOADS, habits.STEPS
ZIGZAG = [[0.5, -1.5, 2.5, -3.5, 4.5], [1.5, -2.5, 3.5, -4.5, 5.5]]  # of the two places in a long table
CASES |= {
    f"a cell {cell}": (habits.table("t,x", STEPS, [*LOADS[:4], cell, *LOADS[5:]]), [LOADS])
    for cell in ("********", "OVERLOAD", "-∞", "(150.5)", "150.5-", "-150.5 MPa")
}
CASES |= {
    f"{order} places under '{heading}'": (
        f"time,{heading},x\n" + time_bases.long_table(ids, order),
        ZIGZAG + [ids] * (heading == "node"),
    )
    for order in ("interleaved", "stacked")
    for heading, ids in {"node": [2, 1], "sensor": ["left", "right"]}.items()
}
CASES |= {
    f"rows {name}": (habits.table("time,x", STEPS[order], LOADS[order]), [LOADS])
    for name, order in {"backwards": STEPS[::-1], "sorted by load": np.argsort(LOADS)}.items()
}
CASES |= {
    "places without a time column": (
        habits.table("node,x", [101, 102] * 4, LOADS),
        [LOADS[::2], LOADS[1::2], [101, 102] * 4],
    ),
    "places in Parquet": (
        lambda: parquet({("gauge", ""): ["A", "B"] * 4, ("x", "MPa"): LOADS}, step=None),
        [LOADS[::2], LOADS[1::2]],
    ),
    "a gap in a long table": ("time,node,x\n0,1,5\n0,2,6\n1,1,7\n1,2,\n2,1,3\n2,2,4\n", [[5, 7, 3], [6, 4]]),
    "a row without an id": ("time,node,x\n0,1,5\n0,2,6\n1,1,7\n1,2,9\n2,,3\n", []),
    "a number too wide": (habits.table("x", [*LOADS[:4], "#####", *LOADS[5:]]), [LOADS]),
    "numbers as headings": (
        habits.table("0,1,2", LOADS, LOADS * 2, LOADS * 3),
        [LOADS, LOADS * 2, LOADS * 3],
    ),
    "a sum without a time": (habits.table("time,x", [*STEPS, ""], [*LOADS, 291]), [LOADS]),
    "a count of rows": (habits.table("24", np.tile(LOADS, 3)), [np.tile(LOADS, 3)]),
    "a load stored as text": (
        lambda: parquet({("stress", "MPa"): [*map(str, LOADS)], ("speed", ""): LOADS[::-1]}),
        [LOADS[::-1]],
    ),
    "an invalid sample": (lambda: mdf({("a", "MPa"): LOADS}, invalidation_bits=STEPS == 0), [LOADS[1:]]),
    "a formula": (lambda: mdf({("a", "MPa"): LOADS}, conversion={"formula": "pow(X, 2)"}), []),
    "two curves": (real.CURVES + real.curve(101) + real.curve(102, 2), [real.LOADS, real.LOADS * 2]),
    "two rates": (real.LAYOUTS["catman, two rates"][0], [real.LOADS, real.SLOW]),
    "NAN in TOA5": (
        described.TOA5.format("ue")
        + "".join(f'"2024-05-01 10:00:0{i}",{i},{x},9\n' for i, x in enumerate([1, -2, '"NAN"', 3])),
        [[1, -2, 3], [9]],
    ),
    "extremes under a report": (
        habits.table("X S11", *[[f"{i / 10} {x}" for i, x in enumerate(LOADS)]])
        + "\nMINIMUM -150.5\nAT X = 0.4\nMAXIMUM 200.5\nAT X = 0.3\n",
        [LOADS],
    ),
    "settings among the names": (
        '"TraceName","a","b"\n"VUnit","MPa","MPa"\n"SampleRate",1000,1000\n'
        + habits.table("", [""] * 8, LOADS, -LOADS),
        [LOADS, -LOADS],
    ),
    "a table of events first": (
        "Events\nType,Event,Time\n1,start,0.0\n21,note,0.3\n2,stop,0.7\n\n"
        + habits.table("Time (s),a (MPa),b (MPa)", STEPS / 10, LOADS, -LOADS),
        [LOADS, -LOADS],
    ),
}


def with_cell(cell):
    return lambda lines, at: [*lines[:at], re.sub(r"[^,]*$", cell, lines[at], count=1), *lines[at + 1 :]]


# The words that ask for an edit, and what they make of the lines, given the place of the one that is named.
EDITS = {
    "put # before it": lambda lines, at: [*lines[:at], "#" + lines[at], *lines[at + 1 :]],
    "Sort them by time": lambda lines, at: (
        lines[:1] + sorted(filter(None, lines[1:]), key=lambda line: float(line.split(",")[0]))
    ),
    **dict.fromkeys(["true value", "minus sign", "Move the unit", "widen the column"], with_cell("-150.5")),
}
# What a user might give where a message names an option and leaves its value open.
OPEN_VALUES = {
    "separator": ["comma", "semicolon", "tab", "space"],
    "decimal": ["point", "comma"],
    "encoding": ["utf-8", "utf-16", "cp1252"],
    "header-line": ["0", "1", "2"],
}


def remedies(message):
    """Each option that `message` names, with each value that it offers."""
    listed = re.findall(r"(?:: |, )(\d+)(?=[ ,.])", message.rpartition(". ")[2])
    for option, value in re.findall(r"--([a-z-]+)(?: (\d+|comma|point|skip)\b)?", message):
        for each in [value] if value else OPEN_VALUES.get(option, listed or ["all", "2"]):
            yield option.replace("-", "_"), int(each) if option == "header-line" else each


def outcomes(path, given, tried):
    """The histories that come of `given` options, and of following each remedy from there."""
    if (key := (path, *sorted(given.items()))) in tried or len(given) > 3:
        return
    tried.add(key)
    reading = replace(ReadOptions(), **{each.name: given.get(each.name) for each in fields(ReadOptions)})
    try:
        histories = read_reversals(
            path, [given["column"]] if "column" in given else [], given.get("missing", "refuse"), reading
        )
    except InputError as error:
        messages = [str(error)]
    else:
        messages = [each for history in histories for each in history.warnings if is_advice(each)]
        if not messages:  # a result that still comes with advice is not offered as right
            yield from ((given, history.reversals.values.tolist()) for history in histories)
    for message in messages:
        for option, value in remedies(message.replace(path, "")):
            yield from outcomes(path, given | {option: value}, tried)
        for words in (words for words in EDITS if words in message and not path.endswith("~~")):
            at = int(re.search(r", line (\d+):", message)[1]) - 1
            lines = EDITS[words](Path(path).read_text("utf-8").split("\n"), at)
            Path(f"{path}~").write_text("\n".join(lines), "utf-8")
            yield from outcomes(f"{path}~", given, set())


def is_advice(warning):
    return any(words in warning for words in ("--", *EDITS))


def peaks(values):
    kept = [values[0]]
    for value in values[1:]:
        if len(kept) > 1 and (value - kept[-1]) * (kept[-1] - kept[-2]) > 0:
            kept.pop()
        if value != kept[-1]:
            kept.append(value)
    return pytest.approx(kept)


@pytest.mark.parametrize("name", CASES)
def test_following_the_advice_gives_a_right_history_or_another_refusal(write, name):
    content, held = CASES[name]
    found = list(outcomes(str(write("h", content() if callable(content) else content)), {}, set()))
    assert [(given, values) for given, values in found if values not in map(peaks, held)] == []
    assert found or not held, "no remedy leads to a result"


KSI = USUAL / 6.894757293168361


@pytest.mark.parametrize(
    "content",
    [
        "Stress history (ksi)\n" + habits.table("t,stress", STEPS, KSI),
        habits.table("t,stress,unit", STEPS, KSI, ["ksi"] * 8),
        "Time Gear stress\n(s) (ksi)\n" + "".join(f"{i} 3 {x}\n" for i, x in enumerate(KSI)),
        lambda: mat({}, stress=KSI, units="ksi"),
        lambda: parquet({("stress", ""): KSI, ("unit", ""): ["ksi"] * 8}),
    ],
    ids=["title", "cells", "unplaced", "MATLAB", "Parquet"],
)
def test_giving_the_unit_gives_the_life_of_the_same_loads_in_mpa(fatigue, write, content):
    path = write("h", content() if callable(content) else content)
    (warning,) = read_reversals(str(path), ["stress"])[0].warnings
    assert "--unit" in warning
    expected = fatigue.row("life -m man-ten", write("plain.csv", habits.table("stress (MPa)", USUAL)))
    found = fatigue.row("life -m man-ten --column stress --unit ksi", path)
    assert found["repeats"] == pytest.approx(expected["repeats"])


def test_giving_the_rate_overrules_a_suspect_time_base(write):
    path = str(write("h", real.DOUBTS["time-bases-disagree"]()))
    assert "--rate" in read_reversals(path)[0].warnings[0]
    assert read_reversals(path, conditioning=Conditioning(rate=1000))[0].duration == pytest.approx(0.4)
