"""Files of many chunks, where NumPy does the reading and must miss nothing."""

import gzip
import hashlib
import io
import os
import random
import sys
import threading
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fatigue_cli import history_life, load_material, read_history
from fatigue_cli.base.errors import InputError
from fatigue_cli.files import limits
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.tables import decimals, fast, lines, rows
from fatigue_cli.files.tables.options import ReadOptions

ROWS, DEEP = 24_000, 20_000


def zigzag(count, digits=3):
    generator = random.Random(count)
    return [round((-1) ** n * generator.uniform(0.001, 900), digits) for n in range(count)]


def long_table(form, digits):
    """Short numbers are converted by `decimals`, and long ones by `numpy.loadtxt`."""
    values = zigzag(ROWS, digits)
    body = [form.format(t=f"{n / 100:.2f}", v=f"{value:.{digits}f}") for n, value in enumerate(values)]
    return [form.format(t="time", v="strain"), *body], values


@pytest.mark.parametrize("digits", [3, 30])
@pytest.mark.parametrize(
    ("form", "spoilt"),
    [
        ("{t},{v}", "200,nan"),
        ("{t},{v}", "200,-inf"),
        ("{t},{v}", "200,1e400"),
        ("{t},{v}", "200,"),
        ("{t},{v}", "200,1_000"),
        ("{t},{v}", "200,1,234.5"),
        ("{t},{v}", "200,1 2"),
        ("{t},{v}", "200\n200,1,2"),
        ("{t},{v}", "Max,900"),
        ("{t},{v}", '200,"1'),
        ("  {t}, {v}", "  Max, 900"),
        (",{t},{v}", ",Max,900"),
        ("{t},{v},", "200,1,5"),
        ("{t},{v},0", "200,0"),
        ("{t} {v} 0", "200 0\n200 1 2 0"),
        ("{t} {v}", "Max 900"),
        ("{v}", "#N/A"),
        ("{v}", "1,5"),
    ],
)
def test_a_deep_fault_is_refused_with_its_line(write, form, spoilt, digits):
    table, values = long_table(form, digits)
    path = str(write("h.csv", "\n".join([*table[:DEEP], spoilt, *table[DEEP:], ""])))
    with pytest.raises(InputError, match=f"line {DEEP + 1}: "):
        read_reversals(path, ["strain"])
    (history,) = read_reversals(path, ["strain"], "skip")
    assert history.reversals.values.tolist() == values
    assert history.sample_count == history.reversals.samples[-1] == ROWS + 1 + spoilt.count("\n")


@pytest.mark.parametrize("digits", [3, 30])
@pytest.mark.parametrize(
    ("form", "harmless"),
    [
        ("{t},{v}", "# 200,999"),
        ("{t},{v}", ""),
        ("{t},{v}", ","),
        ("{t},{v}", "\ufefftime,strain"),
        ("a,{v}", "# a,999"),
        ("{t} {v}", "% 999"),
    ],
)
def test_a_deep_line_that_is_no_row_is_not_counted(write, form, harmless, digits):
    table, values = long_table(form, digits)
    (history,) = read_reversals(str(write("h.csv", "\n".join([*table[:DEEP], harmless, *table[DEEP:], ""]))))
    assert history.reversals.values.tolist() == values
    assert (history.sample_count, history.warnings) == (ROWS, ())


def test_a_deep_header_changes_the_order_of_columns(write):
    (before, values), (after, _) = long_table("{t},{v}", 3), long_table("{v},{t}", 3)
    (history,) = read_reversals(str(write("h.csv", "\n".join([*before[:5000], after[0], *after[5000:], ""]))))
    assert history.reversals.values.tolist() == values


@pytest.mark.parametrize("first", ["{}", "P{}"])
def test_a_repeated_header_of_numbered_channels_is_no_sample(write, first):
    body = [f"{first.format(n)},{value}" for n, value in enumerate(zigzag(ROWS))]
    table = ["point,101", *body[:DEEP], "point,101", *body[DEEP:], ""]
    (history,) = read_reversals(str(write("h.csv", "\n".join(table))), ["101"])
    assert history.reversals.values.tolist() == zigzag(ROWS)


def test_a_stray_quote_swallows_no_rows(write):
    table, values = long_table("{t},{v},ok", 30)
    for at in (DEEP, DEEP + 3):
        table[at] = table[at].replace("ok", '"')
    assert read_reversals(str(write("h.csv", "\n".join(table))))[0].reversals.values.tolist() == values


@pytest.mark.parametrize(("last", "value"), [("1,5", 1.5), ("1.5", 1.5)])
def test_the_decimal_mark_may_first_show_deep_down(write, last, value):
    content = "time;x\n" + "".join(f"{n};0\n" for n in range(40_000)) + f"40000;{last}\n"
    assert read_reversals(str(write("h.csv", content)))[0].reversals.values.tolist() == [0, value]


def test_a_preamble_may_be_longer_than_a_chunk(write):
    content = "Setting with a long name: on\n" * 10_000 + "time;strain\n0;1,5\n1;0,5\n2;2,5\n"
    assert read_reversals(str(write("h.csv", content)))[0].reversals.values.tolist() == [1.5, 0.5, 2.5]


@pytest.mark.parametrize(
    "form", ["{t},{v}", "{t};{v};", " {t}  {v}", "{v}", '"{t}","{v}"', "{t}\t{v}\tµ", ",{t},{v}", "{t},{v}%"]
)
def test_regular_chunks_never_go_line_by_line(write, monkeypatch, form):
    table, values = long_table(form, 3)
    table[0] = table[0].rstrip("%")
    monkeypatch.delattr(rows.Rows, "read")
    (history,) = read_reversals(str(write("h.csv", "\r\n".join([*table, ""]))))
    assert history.reversals.values.tolist() == values


@st.composite
def written(draw):
    """One history in some dialect."""
    values = [n / 8 + 0.0625 for n in draw(st.lists(st.integers(-8000, 8000), min_size=1, max_size=60))]
    separator = draw(st.sampled_from([",", ";", "\t", " ", "   ", ", ", "|"]))
    decimal = "." if "," in separator else draw(st.sampled_from(".,"))
    style = draw(st.sampled_from(["{}", "{:+.5f}", "{:.8e}", "{:.8E}", "{:.18e}"]))
    respell = draw(st.sampled_from([("", ""), ("E", "D"), ("-", "−")]))
    quote = draw(st.sampled_from(["{}", "{}", '"{}"']))
    time_base = draw(st.sampled_from([None, "{n}", "{n}.25", "2024-03-01T10:{n:02}:00"]))
    names = draw(st.sampled_from([[["Time", "Stress(ksi)"]], [["TIME", "stress"], ["s", "ksi"]]]))
    mark = draw(st.sampled_from(["", "", "# "]))
    end = draw(st.sampled_from(["", separator.rstrip(" ")])) if time_base and not mark else ""

    def line(first, second):
        return (
            separator.join(quote.format(cell) for cell in ([first, second] if time_base else [second])) + end
        )

    header = [mark + line(*cells) for cells in names]
    text = draw(st.lists(st.sampled_from(["", "# rig 4, run 2", "Fatigue test of 1 March 2024"]), max_size=3))
    text += header
    for n, value in enumerate(values):
        cell = style.format(value).replace(".", decimal).replace(*respell)
        text.append(line((time_base or "").format(n=n).replace(".", decimal), cell))
        text += draw(st.sampled_from([[]] * 12 + [[""], ["# paused"], header]))
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
    ending = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    data = (ending.join(text) + draw(st.sampled_from(["", ending]))).encode(draw(st.sampled_from(encodings)))
    return values, gzip.compress(data) if draw(st.booleans()) else data


def peaks_and_valleys(values):
    kept = []
    for sample, value in enumerate(values, 1):
        if len(kept) > 1 and (value - kept[-1][1]) * (kept[-1][1] - kept[-2][1]) > 0:
            kept.pop()
        if not kept or value != kept[-1][1]:
            kept.append((sample, value))
    return kept


@settings(max_examples=400)
@given(written(), st.sampled_from([64, 300, 2**17]))
def test_one_history_in_many_dialects(tmp_path_factory, case, chunk_bytes):
    values, data = case
    path = tmp_path_factory.getbasetemp() / "dialect"
    path.write_bytes(data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(lines, "CHUNK_BYTES", chunk_bytes)
        patch.setattr(fast, "MANY_CHARACTERS", 100)
        (history,) = read_reversals(str(path))
    assert list(zip(history.reversals.samples, history.reversals.values, strict=True)) == peaks_and_valleys(
        values
    )
    assert (history.sample_count, history.column.unit.symbol) == (len(values), "ksi")
    steel = load_material("man-ten")
    expected = history_life(values, steel, input="stress", unit="ksi", scale=0.01).repeats
    assert history_life(read_history(path), steel, scale=0.01).repeats == expected


def converted(cells):
    text = np.frombuffer(("0" * decimals.WIDEST + "," + ",".join(cells) + ",").encode(), np.uint8)
    commas = np.flatnonzero(text == ord(","))
    return decimals.convert(text, commas[:-1] + 1, commas[1:], ".")


@pytest.mark.parametrize(
    "style", ["{:.3f}", "{:+.9f}", "{:.6g}", "{:14.6E}", "{:.13e}", "{:.0f}", "{:.15g}", "{}", "{:.18e}"]
)
def test_decimals_are_the_very_floats_that_python_gives(style):
    generator = np.random.default_rng(1)
    cells = [
        style.format(x) for x in generator.normal(size=20_000) * 10.0 ** generator.integers(-1, 6, 20_000)
    ]
    cells[:5] = ["9007199254740993", "1e23", "4.9e-324", "-0.0", "1.e+0005"]
    cells[5:9] = ["18446744073709551617", "9999999999999999999", "4503599627370497.5", "1e-61"]
    assert converted(cells).tobytes() == np.array([float(cell) for cell in cells]).tobytes()


@settings(max_examples=1000)
@given(st.text("0123456789012.+-eE x_", max_size=7))
def test_decimals_take_only_numbers(cell):
    found = converted([cell, *["1.25"] * 20])
    try:
        expected = None if "_" in cell or cell.endswith(" ") else float(cell)
    except ValueError:
        expected = None
    assert (None if found is None else found[0]) == expected


def test_memory_follows_reversals_not_samples(write):
    path = str(write("ramp.csv", "x\n" + "\n".join(map(str, range(1_500_000)))))
    tracemalloc.start()
    (history,) = read_reversals(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert history.reversals.samples.tolist() == [1, 1_500_000]
    assert peak < 8_000_000  # the samples alone would take 12 MB


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_standard_input_is_hashed_as_it_is_read(monkeypatch, pack):
    data = pack(b"x\n1\n3\n2\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    (history,) = read_reversals("-")
    assert history.reversals.values.tolist() == [1, 3, 2]
    assert (history.source.path, history.source.known_sha256) == ("-", hashlib.sha256(data).hexdigest())


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs named pipes")
def test_a_pipe_is_hashed_but_a_file_is_not(tmp_path, write):
    pipe, data = tmp_path / "pipe", b"x\n1\n3\n2\n"
    os.mkfifo(pipe)
    threading.Thread(target=pipe.write_bytes, args=[data], daemon=True).start()
    assert read_reversals(str(pipe))[0].source.known_sha256 == hashlib.sha256(data).hexdigest()
    assert read_reversals(str(write("h.csv", data)))[0].source.known_sha256 is None


def test_cut_off_gzip(write):
    with pytest.raises(InputError, match="gzip data is cut off"):
        read_reversals(str(write("h.gz", gzip.compress(b"1\n2\n" * 1000)[:-6])))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"1\n" + b"7" * (limits.LINE_CHARACTERS + 1), "line 2: is over 1,048,576 characters"),
        (b"1.5," * 20_000, "20,000 columns, over the limit"),
        (b"words\n" * 400_000 + b"1\n", "no rows of numbers up to line"),
    ],
    ids=["line", "columns", "preamble"],
)
def test_limits(write, content, message):
    with pytest.raises(InputError, match=message):
        read_reversals(str(write("h.gz", gzip.compress(content))))


def test_header_line_reaches_past_the_limit_on_a_preamble(write):
    path = str(write("h.txt", b"words\n" * 400_000 + b"1\n2\n"))
    assert read_reversals(path, options=ReadOptions(header_line=400_000))[0].reversals.values.tolist() == [
        1,
        2,
    ]


def test_limit_on_reversals(write, monkeypatch):
    monkeypatch.setattr(limits, "REVERSALS", 100)
    assert read_reversals(str(write("h.csv", "1\n2\n" * 50)))[0].reversals.values.size == 100
    with pytest.raises(InputError, match="over 100 reversals"):
        read_reversals(str(write("h.csv", "1\n2\n" * 51)))


@pytest.mark.parametrize("digits", range(1, 17))
def test_short_decimals_of_every_length_and_sign(digits):
    generator = random.Random(digits)
    cells = []
    for _ in range(300):
        figures = "".join(generator.choices("09" + "1234567890", k=generator.randint(1, digits)))
        at = generator.randint(0, len(figures))
        point = generator.choice([".", ""])
        cells.append(generator.choice(["", "-", "+"]) + figures[:at] + point + figures[at:])
    assert converted(cells).tobytes() == np.array([float(cell) for cell in cells]).tobytes()


@pytest.mark.parametrize("places", range(1, 15))
def test_cells_with_the_same_number_of_decimals(places):
    generator = random.Random(places)
    for most in range(16 - places):
        numbers = [
            generator.choices("0990123456789", k=places + generator.randint(0, most)) for _ in range(40)
        ]
        cells = [generator.choice(["", "-", "+"]) + "".join([*n[places:], ".", *n[:places]]) for n in numbers]
        assert converted(cells).tobytes() == np.array([float(cell) for cell in cells]).tobytes()


@pytest.mark.parametrize("cell", ["..25", "1-.25", "--1.25", "x.25", "1 .25", "1.2-", "1.-5", "1.2.", "1/25"])
def test_one_cell_that_is_no_number_spoils_a_chunk_with_two_decimals(cell):
    assert converted(["1.50", cell, "-22.25"]) is None


@pytest.mark.parametrize("cell", ["", ".", "-", "-.", "1.2.3", "1-2", "--1", "+-1", "1\0", "\0" + "1", "1,"])
def test_one_cell_that_is_no_number_spoils_a_chunk_of_short_decimals(cell):
    assert converted(["1.5", cell, "-22.25"]) is None
