"""Small text files. Every history here is a zigzag, so its reversals are all of its values."""

import pytest

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.histories.channels import read_reversals
from fatigue_cli.files.tables.options import ReadOptions

VALUES = [1.5, -2.25, 3.0, -0.5]


@pytest.fixture
def read(write):
    def read(content, *columns, missing="refuse", **options):
        (history,) = read_reversals(str(write("h.csv", content)), columns, missing, ReadOptions(**options))
        return history

    return read


def rows(form, values=("1.5", "-2.25", "3", "-0.5")):
    """A line for each value, in which {i} counts from 0, {v} is the value and {c} has a decimal comma."""
    return "".join(form.format(i=i, v=v, c=v.replace(".", ",")) + "\n" for i, v in enumerate(values))


# The content, and the name and unit of the column that is chosen without being asked for.
ORDINARY = {
    "bare": (rows("{v}"), "column 1", None),
    "named": ("strain\n" + rows("{v}"), "strain", None),
    "title over a name": ("Bridge A, span 2\nstrain\n" + rows("{v}"), "strain", None),
    "name with spaces": ("Axial stress (ksi)\n" + rows("{v}"), "Axial stress", "ksi"),
    "unit under a name": ("stress\nksi\n" + rows("{v}"), "stress", "ksi"),
    "dash for a unit": ("strain\n-\n" + rows("{v}"), "strain", "-"),
    "dashes for units": ("when,strain\n,-\n" + rows("10:00:0{i},{v}"), "strain", "-"),
    "full-width brackets": ("Stress（ksi）\n" + rows("{v}"), "Stress", "ksi"),
    "title over a commented name": ("Test of 1 March\n# Stress (ksi)\n" + rows("{v}"), "Stress", "ksi"),
    "date, space and decimal comma": ("Time x\n" + rows("2024-03-01T10:00:0{i} {c}"), "x", None),
    "units in a comment": ("time,stress\n#s,ksi\n" + rows("{i},{v}"), "stress", "ksi"),
    "header parted otherwise": ("# time, strain\n" + rows("{i}\t{v}"), "strain", None),
    "header with spaces over tabs": ("time strain\n" + rows("{i}\t{v}"), "strain", None),
    "preamble that starts with a number": ("100 Hz\ntime strain\n" + rows("{i} {v}"), "strain", None),
    "spelt-out date": ("time,x\n" + rows("Mon Jan 1 00:00:0{i} 2024,{v}"), "x", None),
    "empty column of comments": ("X_Value\tx\tComment\n" + rows("0,00{i}\t{c}"), "x", None),
    "unit after a comma": ("Stress, ksi\n" + rows("{c}", ["1.50", "-2.25", "3.00", "-0.5"]), "Stress", "ksi"),
    "one column, decimal comma, named": ("strain\n" + rows("{c}"), "strain", None),
    "one column, decimal comma, bare": (rows("{c}"), "column 1", None),
    "one column, quoted decimal comma": ('"strain"\n' + rows('"{c}"'), "strain", None),
    "one column, trailing separator": ("strain;\n" + rows("{c};"), "strain", None),
    "one column, trailing comma": ("strain,\n" + rows("{v},"), "strain", None),
    "name in a comment": ("# made up\n# Stress [ksi]\n" + rows("{v}"), "Stress", "ksi"),
    "prose in a comment": ("# A strain history\n" + rows("{v}"), "column 1", None),
    "marker in a comment": ("#BEGIN DATA\n" + rows("{i} {v}"), "column 2", None),
    "header in a comment": ("# a note\n# t strain\n# made up\n" + rows("{i} {v}"), "strain", None),
    "header and units in comments": ("% time,stress\n% s,ksi\n" + rows("{i},{v}"), "stress", "ksi"),
    "units under a commented header": ("# time,stress\n(s),(ksi)\n" + rows("{i},{v}"), "stress", "ksi"),
    "mark as a name": ("#,strain\n" + rows("{i},{v}"), "strain", None),
    "banner": ("*" * 40 + "\n* rig 4\n" + "*" * 40 + "\n" + rows("{v}"), "column 1", None),
    "semicolons": ("Zeit [s];Dehnung [%]\n" + rows("0,{i};{c}"), "Dehnung", "%"),
    "tabs and decimal commas": ("t\tstrain\n" + rows("0,{i}\t{c}"), "strain", None),
    "spaces and decimal commas": ("t strain\n" + rows("0,{i} {c}"), "strain", None),
    "bars": ("t|strain\n" + rows("{i}|{v}"), "strain", None),
    "comma and space": ("time, strain\n" + rows("{i}, {v}"), "strain", None),
    "aligned": (
        "Time (s)   Axial strain (%)\n--------   ------\n" + rows("  {i}   {v}"),
        "Axial strain",
        "%",
    ),
    "single spaces": ("Time (s) Axial strain (%)\n" + rows("{i} {v}"), "Axial strain", "%"),
    "tabs that align": ("t\tstrain\n0\t\t1.5\n1\t-2.25\n2\t\t3\n3\t-0.5\n", "strain", None),
    "sep line": ("sep=;\nt;strain\n" + rows("{i};{c}"), "strain", None),
    "quoted": ('"t","strain, gauge 1"\n' + rows('"{i}","{v}"'), "strain, gauge 1", None),
    "quoted decimal commas": ("t,strain\n" + rows('"0,{i}","{c}"'), "strain", None),
    "name over two lines": ('"Time\n(s)","Stress\n(ksi)"\n' + rows("{i},{v}"), "Stress", "ksi"),
    "note over two lines": ('t,x,note\n0,1.5,"a\nb"\n1,-2.25,c\n2,3,d\n3,-0.5,e\n', "x", None),
    "ditto marks": ('t,x,note\n0,1.5,ok\n1,-2.25,"\n2,3,"\n3,-0.5,ok\n', "x", None),
    "note beside one row": ("t,x\n0,1.5\n1,-2.25,overload\n2,3\n3,-0.5\n", "x", None),
    "remark after a value": ("t,x\n0,1.5 # start, cold\n1,-2.25\n2,3\n3,-0.5\n", "x", None),
    "comment among rows": ("t,x\n0,1.5\n# 1,99\n1,-2.25\n2,3\n3,-0.5\n# end\n", "x", None),
    "preamble": ("Rig,4\nRate,100\nUnit,MPa\n\ntime,stress (ksi)\n" + rows("{i},{v}"), "stress", "ksi"),
    "padded title": ("Test 12,,\n,,\ntime,strain,\n" + rows("{i},{v},") + ",,\n", "strain", None),
    "table from column B": (",,\n,time,strain\n" + rows(",{i},{v}"), "strain", None),
    "units row": ("Zeit;Spannung\ns;N/mm²\n" + rows("{i};{c}"), "Spannung", "N/mm²"),
    "units row with a blank": ("index,gauge\n,µm/m\n" + rows("{i},{v}"), "gauge", "µm/m"),
    "unit after a dash": ("time,Stress-ksi\n" + rows("{i},{v}"), "Stress", "ksi"),
    "unit in angle brackets": ("time,Stress <ksi>\n" + rows("{i},{v}"), "Stress", "ksi"),
    "unit after a bar": ("time,Stress|ksi\n" + rows("{i},{v}"), "Stress", "ksi"),
    "names as R writes them": ("Time..s.,Strain..um.m.\n" + rows("{i},{v}"), "Strain", "um/m"),
    "unit that needs --scale": ("time,Stress tsi\n" + rows("{i},{v}"), "Stress", "tsi"),
    "peaks and valleys": ("t,kind,x\n0,peak,1.5\n1,valley,-2.25\n2,peak,3\n3,valley,-0.5\n", "x", None),
    "one channel, named in each row": ("time,channel,x\n" + rows("{i},SG1,{v}"), "x", None),
    "pandas index": (",strain\n" + rows("{i},{v}"), "strain", None),
    "pandas without names": (",0\n" + rows("{i},{v}"), "0", None),
    "numbered channel": ("Operator,Kim\ntime,101\n" + rows("{i},{v}"), "101", None),
    "date and time": ("when,strain\n" + rows("2024-03-01T10:00:0{i}Z,{v}"), "strain", None),
    "date beside time": ("Time strain\n" + rows("01.03.2024 10:00:0{i} {v}"), "strain", None),
    "index, date and label": ("no;Datum;id;x\n" + rows("{i};01.03.2024;G{i};{c}"), "x", None),
    "label first": ("id,x\n" + rows("P{i},{v}"), "x", None),
    "time last": ("x,TIME\n" + rows("{v},{i}"), "x", None),
    "unnamed time column": (rows("0.{i} {v}"), "column 2", None),
    "signs and exponents": ("+1.5D+00\n−225d-2\n+3.\n-.5E0\n", "column 1", None),
    "percent signs": ("t,gauge\n" + rows("{i},{v}%"), "gauge", "%"),
    "repeated header": ("t,x\n0,1.5\n1,-2.25\nt,x\n2,3\n3,-0.5\n", "x", None),
    "repeated name": ("x\n1.5\nx\n-2.25\n3\n-0.5\nx\n", "x", None),
    "repeated page": ("Page 1\nt x\ns kN\n0 1.5\n1 -2.25\n2 3\n\fPage 2\nt x\ns kN\n3 -0.5\n", "x", "kN"),
    "columns change places": ("t,x\n0,1.5\n1,-2.25\n2,3\nx,t\n-0.5,3\n", "x", None),
    "commented columns change places": ("# t x\n0 1.5\n1 -2.25\n2 3\n# x t\n-0.5 3\n", "x", None),
    "double spacing": (rows("{v}\r\r"), "column 1", None),
    "old Mac line endings": (("t,x\n" + rows("{i},{v}")).replace("\n", "\r"), "x", None),
    "DOS end of file": (rows("{v}") + "\x1a", "column 1", None),
}


@pytest.mark.parametrize(("content", "name", "unit"), ORDINARY.values(), ids=ORDINARY)
def test_ordinary_file(read, content, name, unit):
    history = read(content)
    assert history.reversals.values.tolist() == VALUES
    assert history.reversals.samples.tolist() == [1, 2, 3, 4]
    assert (history.column.name, history.column.unit_text) == (name, unit)
    assert (history.sample_count, history.warnings) == (4, ())


@pytest.mark.parametrize(
    ("content", "values"),
    [
        ("7", [7]),
        ("strain\n7\n", [7]),
        ("t,x\n0,7\n1,8", [7, 8]),
        ("1,4\n2,9\n3,6\n4,7\n", [4, 9, 6, 7]),
        ("a,strain\n0,4\n1,9\n", [4, 9]),
        ("1,05\n7,5\n3,25\n", [1.05, 7.5, 3.25]),
        ("Time (s),Axial stress at the notch root\n0,4\n5,9\n7,2\n", [4, 9, 2]),
        ("strain\n1,4\n7,9\n3,6\n", [1.4, 7.9, 3.6]),
        ("force\n950.5\n1,234.5\n-20\n", [950.5, 1234.5, -20]),
        ("force\n1,950.5\n-1,234.5\n", [1950.5, -1234.5]),
        ('t,x\n0.5,950\n1.5,"1,234"\n2.5,"-1,234,567"\n', [950, 1234, -1234567]),
        ("t;x\n0;1.234,5\n1;-950,25\n", [1234.5, -950.25]),
        ("t;x\n0;1'234.5\n1;-1 950.25\n", [1234.5, -1950.25]),
        ("t;x\n0;1,234\n1;-5,678\n", [1.234, -5.678]),
        ("t\tx\n0\t1.234\n1\t-5.678\n", [1.234, -5.678]),
    ],
)
def test_marks_are_read_by_the_evidence(read, content, values):
    assert read(content).reversals.values.tolist() == values


DOUBTS = [
    ("1,4\n7,9\n3,6\n", "line 1: '1,4'", {"decimal": "comma"}, [1.4, 7.9, 3.6]),
    ("1,4\n7,9\n3,6\n", "--separator comma", {"separator": "comma"}, [4, 9, 6]),
    ("x\n1,4\n2,9\n3,6\n4,7\n", "--decimal comma", {"decimal": ","}, [1.4, 4.7]),
    ("x\n1,234\n-5,678\n", "line 2: in '1,234'", {"decimal": "point"}, [1234, -5678]),
    ("x\n1,234\n-5,678\n", "--decimal comma", {"decimal": "comma"}, [1.234, -5.678]),
    ("t;x\n0;950\n1;1.234\n", "line 3: in '1.234'", {"decimal": "comma"}, [950, 1234]),
    ("t\tx\n0.5\t1,234\n1.5\t-5,678\n", "--decimal", {"decimal": "comma"}, [1.234, -5.678]),
    ("Run,two,b\n5,1,-2,1\n3,7,8,1\n", "--header-line 0", {"header_line": 0}, [1]),
    ("7\n8\n9\nx\n1\n5\n", "--header-line 4", {"header_line": 4}, [1, 5]),
]


@pytest.mark.parametrize(("content", "named", "option", "values"), DOUBTS)
def test_doubt_is_refused_until_an_option_settles_it(write, content, named, option, values):
    path = str(write("h.csv", content))
    with pytest.raises(InputError, match=named):
        read_reversals(path)
    assert (
        read_reversals(path, ["all"], options=ReadOptions(**option))[-1].reversals.values.tolist() == values
    )


@pytest.mark.parametrize(
    "cell", ["NaN", "inf", "-Infinity", "1e999", "#N/A", "ERROR", "oops", "1.2.3", "*7", '""']
)
@pytest.mark.parametrize("place", range(5))
@pytest.mark.parametrize("form", ["{v}", "{i},{v}", "{v}\t{i}"])
def test_gap_is_refused_or_skipped_wherever_it_is(read, cell, place, form):
    cells = ["1.5", "-2.25", "3", "-0.5"]
    cells.insert(place, cell)
    content = form.format(i="time", v="strain") + "\n" + rows(form, cells)
    with pytest.raises(InputError, match=rf"line {place + 2}: .*--missing skip"):
        read(content)
    history = read(content, missing="skip")
    assert history.reversals.values.tolist() == VALUES
    assert history.reversals.samples.tolist() == [n for n in range(1, 6) if n != place + 1]
    assert history.sample_count == 5
    assert [
        f"skipped 1 row with no number in {history.column.label}" in each for each in history.warnings
    ] == [True]


REFUSALS = [
    ("", "is empty"),
    ("time,strain\n", "no rows of numbers"),
    ("# only a comment\n\n", "no rows of numbers"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)), "is not text"),
    (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
    ("NaN\n1\n2\n1\n", "line 1: column 1 is 'NaN'"),
    ("0.00l\n1\n2\n1\n", "line 1: column 1 is '0.00l'"),
    ("0,abc\n1,1.5\n2,0.5\n3,1.5\n", "line 1: column 2 is 'abc'"),
    ("ch1\n1\nabc\n2\n1\n2\n", "line 3"),
    ("t,x\n0,1.5\n1,\n2,3\n", r"line 3: column 2 \('x'\) is empty"),
    ("t,x\n0,1.5\n1,2,5\n2,3\n", "line 3: has 3 cells where others have 2"),
    ("t,x\n0,1.5\n1,2.5\n2,3\nMax,3\n", "line 5: 'Max,3' is not a row of data"),
    (",t,x\n,0,1.5\n,1,2.5\n,2,3\n,Sum,7\n", "line 5"),
    ("t,x\n0,1.5\n1,2.5\n2,3\n3", "line 5: the last line is cut off"),
    ("1.500E-03\n-2.250E-03\n3.000E-03\n-5.0", "line 4: the last line seems cut off"),
    ("t,x (MPa)\n0,1\n1,2\n2,1\nt,x (ksi)\n3,2\n", "line 5: .* changes its unit from 'MPa' to 'ksi'"),
    ("t,x\n0,1\n1,2\n2,1\na,b\n3,2\n", "line 5: .*--header-line 5"),
    (
        "t,x\n0,1%\n1,2%\n" + rows("2,{v}%") * 5 + "3,0.02\n",
        "line 24: .* other cells of that column end in %",
    ),
    ("time,strain\n0,0,1,5\n0,1,2,25\n", "has 2 names, but the rows have 4 cells"),
    (
        "load,stroke\n1,0.1\n2,0.3\n3,0.2\n4,0.5\n",
        "2 columns that could be the load.*1 'load', 2 'stroke'",
    ),
    ("0.1 5\n0.3 7\n0.9 6\n", "2 columns that could be the load"),
    ("".join(f"{min(i, 80 - i)} {i % 3}\n" for i in range(80)), "has fallen by line .*--column"),
    ("time (s)\n0\n1\n2\n", "no column that looks like a load"),
    ("t,x\nabout 0,1.5\n1,2.5\n2,0.5\n3,1\n", "line 2: .* is not a row of data"),
    ("t,x\n0,NaN\n1,NaN\n", "line 2"),
]


@pytest.mark.parametrize(("content", "message"), REFUSALS)
def test_refusal(read, content, message):
    with pytest.raises(InputError, match=f"h.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("x\n1.5\n-2.25\n\n3\n-0.5\n", "1 empty line among the values, from line 4"),
        ("t,x\n" + rows("{i},{v}") + "End of test\n", "line 6: 'End of test' is taken as a footer"),
        ("t,x\nGain,2.5\n" + rows("{i},{v}"), "line 2: 'Gain 2.5' is taken as part of the header"),
        ("4\n" + rows("{i},{v}"), "line 1: '4' is read as text above"),
        ("4\nstrain\n" + rows("{v}"), "line 1: '4' is read as text above"),
        ("x\n" + rows("{v}") + "END\n", "line 6: 'END' is taken as a footer"),
        ("Stress history (ksi)\nt,stress\n" + rows("{i},{v}"), "names a unit"),
        ("t,stress,unit\n" + rows("{i},{v},ksi"), "holds 'ksi'"),
        ("t\tx\ns\tkN\n50 Hz\t50 Hz\n" + rows("{i}\t{v}"), "line 3: '50 Hz 50 Hz' is taken as part"),
        (
            "when,no,x\nTS,RN,ue\n,,Smp\n" + rows("2024-03-01 10:00,{i},{v}"),
            "'Smp' is taken as part of the header",
        ),
        ("dt,0.01\n" + rows("{i},{v}"), "--header-line 1"),
        ("# Units: ksi\nstress\n" + rows("{v}"), "line 1: '# Units: ksi' names a unit"),
        ("1.500\n-2.250\n3.000\n-0.5", "line 4: the last line seems cut off"),
    ],
)
def test_what_is_passed_over_is_said(read, content, warning):
    history = read(content)
    assert history.reversals.values.tolist() == VALUES
    assert [warning in each for each in history.warnings] == [True]


def test_a_block_without_the_column_is_reported(read):
    history = read("t,a,b\n0,1,5\n1,2,6\n2,1,5\nb,t\n9,3\n", "a")
    assert (history.reversals.values.tolist(), history.sample_count) == ([1, 2, 1], 4)
    assert "line 5: a new header has no 'a', so 1 of the 4 rows" in history.warnings[0]


def test_a_skipped_line_of_names_is_reported(read):
    history = read("t,x\n0,1\n1,2\n2,1\na,b\n3,2\n", missing="skip")
    assert [each.code for each in history.warnings] == ["names-skipped", "gaps-skipped"]


def test_gaps_in_other_columns_do_not_matter(read):
    history = read("t,a,b,c\n0,,1.5,9\n1,NaN,-2.25\n2,x,3,,\n3,4,-0.5\n", "b")
    assert (history.reversals.values.tolist(), history.warnings) == (VALUES, ())


@pytest.mark.parametrize("word", ["3", "Stress", "STRESS", "stress [MPa]", "Stress (MPa)"])
def test_column_by_number_or_name(read, word):
    assert read("t,a,Stress [MPa]\n0,1,7\n", word).column.number == 3


def test_all_columns_each_once_in_one_reading(write):
    histories = read_reversals(str(write("h.csv", "t,a,id,b\n0,1,x,7\n1,2,y,5\n")), ["b", "all"])
    assert [(each.column.name, each.reversals.values.tolist()) for each in histories] == [
        ("b", [7, 5]),
        ("a", [1, 2]),
    ]


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("strian", "Did you mean 'strain'"),
        ("0", "no column '0'"),
        ("5", "no column '5'"),
        ("x", "several columns"),
    ],
)
def test_wrong_column(read, word, message):
    with pytest.raises(InputError, match=message):
        read("t,strain,x,x\n0,1,2,3\n", word)


def test_a_number_is_a_position_even_where_it_is_a_name(read):
    history = read("time,1,2\n0,5,7\n1,6,8\n", "2")
    assert history.reversals.values.tolist() == [5, 6]
    assert "give --column 3" in history.warnings[0]


@pytest.mark.parametrize(
    "content",
    ["x (µm/m)\n1\n".encode("cp1252"), "x (µm/m)\n1\n".encode() + b"# \xe9\n"],
    ids=["legacy", "stray"],
)
def test_micro_sign_survives(read, content):
    assert read(content).column.unit_text == "µm/m"


def test_encoding_option(read):
    content = "t,Напряжение\n0,1\n".encode("cp1251")
    assert read(content, encoding="cp1251").column.name == "Напряжение"


@pytest.mark.parametrize(
    "option",
    [{"encoding": "rot13"}, {"encoding": "nope"}, {"separator": "x"}, {"decimal": ";"}, {"header_line": 9}],
)
def test_wrong_option_is_named(read, option):
    with pytest.raises(InputError, match="--" + next(iter(option)).replace("_", "-")):
        read("t,x\n0,1\n", **option)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (
            "time,x\n" + rows("{i},{v}") + ",1.75\n",
            "line 6: this row is read as a sample, though it has no time",
        ),
        (
            "time,x\n" + rows("{i},{v}") + "\n,1.75",
            "line 7: this row is read as a sample, though it has no time",
        ),
        ("20\n" + rows("{v}") * 5, "line 1: 20 is read as a load, but is also the number of rows"),
        ("time,sensor,x\n0,A,1\n1,A,2\n2,B,9\n3,B,8\n", "column 2 ('sensor') seems to name several"),
    ],
)
def test_rows_that_may_be_no_samples_are_named(read, content, warning):
    (said,) = read(content).warnings
    assert warning in said
