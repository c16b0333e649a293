"""Results, exit codes and the ways a run can end."""

import hashlib
import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from fatigue_cli import __version__

COMMAND = [sys.executable, "-m", "fatigue_cli"]
ASTM = "-2\n1\n-3\n5\n-1\n3\n-4\n4\n-2\n"
STRESSES = "time (s),stress (MPa)\n0,600\n1,100\n2,400\n3,-300\n"


@pytest.mark.parametrize(
    ("command", "keys"),
    [
        (
            "life -m a36 --strain-amplitude 0.4%",
            "mean_model strain_amplitude stress_amplitude mean_stress max_stress cycles reversals status",
        ),
        ("life -m a36 s.csv", "file column material mean_model rule cycles_per_repeat damage repeats status"),
        ("hysteresis -m a36 s.csv", "sample load stress strain"),
        (
            "hysteresis -m a36 s.csv --loops",
            "start_sample end_sample strain_amplitude stress_amplitude mean_stress max_stress "
            "min_stress plastic_strain_amplitude plastic_work",
        ),
        ("hysteresis -m a36 s.csv --notch-rule all", "notch_rule sample load stress strain"),
        (
            "notch -m a36 --kt 2 --max 100",
            "kt kf notch_rule max_stress min_stress max_strain strain_amplitude mean_stress cycles "
            "reversals status",
        ),
        ("block -m a36 b.csv", "rule mean_model damage blocks status"),
        ("count s.csv", "range mean count start_sample end_sample"),
        ("count s.csv --matrix", "range_from range_to mean_from mean_to count"),
        ("limit -m aisi-1008 --mean 0 -5 10", "method mean_stress allowable_amplitude regime"),
    ],
)
def test_every_format_has_the_promised_keys(fatigue, write, command, keys):
    write("s.csv", STRESSES)
    write("b.csv", "strain_amplitude,cycles\n0.004,10\n")
    document, rows = fatigue(command, "--format json").json, fatigue(command, "--format csv").csv
    assert {"format", "version", "command", "options", "inputs", "units", "results", "warnings"} <= set(
        document
    )
    assert set(keys.split()) <= set(rows[0])
    for row, stored in zip(rows, document["results"], strict=True):
        assert all(float(row[key]) == value for key, value in stored.items() if isinstance(value, float))
    assert max(map(len, fatigue(command).out.splitlines())) <= 80


def test_a_result_file_holds_its_inputs_relative_to_itself(fatigue, write):
    write("data/s.csv", STRESSES)
    Path("out").mkdir()
    assert fatigue("life -m man-ten data/s.csv --kt 1 -o out/r.json").out == ""
    stored = json.loads(Path("out/r.json").read_text())
    assert (stored["format"], stored["version"], stored["options"]["histories"]) == (
        1,
        __version__,
        ["../data/s.csv"],
    )
    assert {"path": "../data/s.csv", "sha256": hashlib.sha256(STRESSES.encode()).hexdigest()} in stored[
        "inputs"
    ]
    assert stored["results"][0]["repeats"] == approx(27075.2, abs=0.05)
    assert os.listdir("out") == ["r.json"]


def test_an_infinite_life_is_inf_in_csv_and_null_in_json(fatigue):
    command = "life -m a36 --strain-amplitude 0"
    assert fatigue(command, "--format csv").csv[0]["cycles"] == "inf"
    assert (fatigue.row(command)["cycles"], fatigue.row(command)["status"]) == (None, "no-damage")


def test_strains_may_carry_a_unit(fatigue):
    rows = [fatigue.row(f"life -m a36 --strain-amplitude {text}") for text in ("0.007", "0.7%", "7000ue")]
    assert rows[0] == rows[1] == rows[2]
    assert "0.4%" in fatigue.error("life -m a36 --strain-amplitude 4000")
    assert "written as a strain" in fatigue.error("notch -m a36 --kt 2 --max 0.4%")


def test_min_life_is_a_pass_or_a_fail(fatigue):
    codes = [fatigue(f"life -m a36 --strain-amplitude 0.002 --min-life {n}").code for n in (219_000, 220_000)]
    assert codes == [0, 1]


def test_the_header_settles_input_and_unit_and_options_override_it(fatigue, write):
    write("plain.csv", "0.004\n-0.002\n")
    write("micro.csv", "gauge (um/m)\n4000\n-2000\n")
    write("wrong.csv", "gauge (um/m)\n0.4\n-0.2\n")
    write("force.csv", "load [kN]\n4\n-2\n")
    write("travel.csv", "travel [mm]\n4\n-2\n")
    expected = fatigue.row("life -m a36 plain.csv --input strain")["repeats"]
    for arguments in ("micro.csv", "wrong.csv --unit %", "force.csv --input strain --scale 0.001"):
        assert fatigue.row("life -m a36", arguments)["repeats"] == approx(expected)
    assert "--input" in fatigue.error("life -m a36 plain.csv")
    assert "--scale" in fatigue.error("life -m a36 force.csv --input stress")
    assert "'mm' is not a unit" in fatigue.error("life -m a36 travel.csv --input stress")
    assert "Make them agree" in fatigue.error("life -m a36 plain.csv --input stress --unit %")
    shifted = fatigue.rows("hysteresis -m a36 micro.csv --scale 0.5 --offset 0.1%")
    assert [row["load"] for row in shifted] == approx([0.003, 0])


def test_the_range_mean_matrix_holds_every_cycle(fatigue, write):
    write("astm.csv", ASTM)
    cells = fatigue.rows("count astm.csv --matrix --bins 2")
    found = {(cell["range_from"], cell["mean_from"]): cell["count"] for cell in cells}
    assert found == {(0, -1): 1, (0, 0): 1, (4.5, 0): 2}
    assert "Range-mean matrix" in fatigue("count astm.csv").out


@pytest.mark.parametrize("history", ["5\n", "5\n5\n5\n", "1\n2\n"])
@pytest.mark.parametrize(
    "command", ["count", "count --repeat --matrix", "life -m a36", "hysteresis -m a36 --loops"]
)
def test_tiny_histories_make_a_table(fatigue, write, history, command):
    outcome = fatigue(command, "--input stress", write("tiny.csv", history))
    assert (outcome.code, bool(outcome.out)) == (0, True)


def test_the_measured_bridge_strains(fatigue, shared):
    bridge = shared / "exports" / "unibw_bridge_strain_gauge.csv"
    rows = fatigue.rows("count", bridge)
    assert math.fsum(row["count"] * (row["range"] * 1e6) ** 3 for row in rows) == approx(6879.49163, rel=1e-9)
    assert fatigue.row("life -m a36", bridge)["status"] == "ok"


def test_users_text_stays_text(fatigue, write):
    write("h.csv", '"=cmd [bold]x[/bold] \x1b[2J (MPa)",load [kN]\n100,1\n-100,2\n')
    table = fatigue("life -m a36 h.csv --column 1").out
    assert "[bold]x[/bold]" in table
    assert "\x1b" not in table
    assert fatigue("life -m a36 h.csv --column 1 --format csv").csv[0]["column"].startswith("'=cmd")
    assert "\x1b" not in fatigue.error("life -m a36 h.csv")


def test_an_output_never_replaces_an_input(fatigue, write):
    history = write("s.csv", STRESSES)
    write("p.yaml", "block: [{history: s.csv}]")
    for command in ("count s.csv -o ./s.csv", "block -m a36 p.yaml -o s.csv", "life -m a36 *.csv -o s.csv"):
        assert "is an input" in fatigue.error(command)
    assert history.read_text() == STRESSES


def test_a_failed_write_leaves_the_old_file(fatigue, write, monkeypatch):
    old = write("r.csv", "old")

    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert "r.csv: cannot be written: No space" in fatigue.error(
        "life -m a36 --strain-amplitude 0.002 -o r.csv"
    )
    assert (old.read_text(), os.listdir()) == ("old", ["r.csv"])


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("lif", "Did you mean 'life'"),
        ("life -m a36", "--strain-amplitude"),
        ("life -m a63 --strain-amplitude 0.002", "material list"),
        ("life -m aisi-1008 --strain-amplitude 0.002", "cyclic.K"),
        ("life -m a36 --strain-amplitude nan", "not a strain"),
        ("life -m a36 --strain-amplitude 0.002 --once", "--once is for a history"),
        ("life -m a36 h.csv --mean-stress 5", "--offset"),
        ("life -m a36 gone.csv", "no such file"),
        ("life -m a36 --strain-amplitude 0.002 -o r.txt", ".csv or .json"),
        ("life -m a36 --strain-amplitude 0.002 -o nowhere/r.csv", "folder does not exist"),
        ("life -m a36 -m aisi-1008 --strain-amplitude 0.002", "--stress-unit"),
        ("notch -m a36 --max 100", "--kt"),
        ("notch -m a36 --kt 2 --max 100 --min 200", "below the minimum"),
    ],
)
def test_bad_usage_gets_one_message(fatigue, command, expected):
    message = fatigue.error(command)
    assert expected in message
    assert "Traceback" not in message


def test_debug_shows_the_traceback(fatigue):
    assert "Traceback" in fatigue("life -m a36 gone.csv --debug").err


def test_help_imports_neither_numpy_nor_scipy():
    script = (
        "import sys; from fatigue_cli.commands.main import run, COMMANDS\n"
        "for words in ([], *([name] for name in COMMANDS)): assert run([*words, '--help']) == 0\n"
        "assert not {'numpy', 'scipy', 'rich'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).stderr == b""


def test_standard_input():
    done = subprocess.run(
        [*COMMAND, "count", "-", "--format", "json"], input=ASTM.encode(), capture_output=True
    )
    document = json.loads(done.stdout)
    assert document["inputs"] == [{"path": "-", "sha256": hashlib.sha256(ASTM.encode()).hexdigest()}]
    assert sum(row["count"] for row in document["results"]) == 4


def test_a_console_that_is_not_utf_8():
    arguments = ["life", "-m", "a36", "--strain-amplitude", "0.004", "--explain"]
    done = subprocess.run(
        [*COMMAND, *arguments], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"17,440 cycles" in done.stdout
    assert b"?" not in done.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and POSIX pipes")
@pytest.mark.parametrize("form", ["table", "csv"])
def test_a_closed_pipe_and_a_full_disk_end_cleanly(write, form):
    command = [*COMMAND, "count", write("astm.csv", ASTM), "--format", form]
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (141, b"")
    with open("/dev/full", "wb") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (2, b"Error: The output: No space left on device.\n")


def test_the_gate_keeps_its_equals_and_cannot_hide_everything(fatigue, write):
    write("g.csv", "strain [um/m]\n0\n1000\n300\n400\n100\n200\n0\n1000\n700\n800\n0\n")
    assert fatigue.rows("count g.csv --gate 100ue") == fatigue.rows("count g.csv")
    assert "20ue" in fatigue.error("life -m a36 g.csv --gate 20")
    assert "drops every cycle" in fatigue("life -m a36 g.csv --gate 0.01").err


def test_a_sweep_tells_its_rows_apart(fatigue, write, root):
    table = fatigue("life -m a36 --strain-amplitude 0.002 --scale 1 --scale 2").out
    assert [line.split()[:2] for line in table.splitlines()[-2:]] == [["1", "0.002"], ["2", "0.004"]]
    write("weak.yaml", (root / "materials" / "a36.yaml").read_text().replace("1118", "1050"))
    names = [row["material"] for row in fatigue.rows("life -m a36 -m weak.yaml --strain-amplitude 0.002")]
    assert [name.split()[-1] for name in names] == ["(a36)", "(weak.yaml)"]


def test_doubtful_cards_and_columns_bring_a_warning(fatigue, write, root):
    write("k.yaml", (root / "materials" / "a36.yaml").read_text().replace("0.338", "33.8"))
    assert "unusual value: strain_life.epsilon_f" in fatigue("life -m k.yaml --strain-amplitude 0.4%").err
    assert "fatigue block" in fatigue("life -m a36", write("l.csv", "stress amplitude (MPa)\n300\n310\n")).err
    assert (
        "converts it again"
        in fatigue("life -m a36 --scale 1e-6", write("p.csv", "stress (Pa)\n3e8\n0\n")).err
    )
    assert fatigue("life -m a36", write("u.csv", "strain (unitless)\n0.003\n-0.003\n")).code == 0


@pytest.mark.parametrize(
    "command", ["count", "count --slope 3 --equivalent-cycles 9", "hysteresis -m a36 --loops"]
)
def test_several_columns_give_each_its_own_rows(fatigue, write, command):
    write("two.csv", "a (MPa),b (%)\n100,0.1\n-50,0.4\n70,-0.2\n")
    expected = [
        {"column": name, "load_unit": unit} | row
        for name, unit in (("a", "MPa"), ("b", "mm/mm"))
        for row in fatigue.rows(command, "two.csv --column", name)
    ]
    assert fatigue.rows(command, "two.csv --column all") == expected
    assert "Column 2, b" in fatigue(command, "two.csv --column 1 --column 2").out
    assert fatigue(command, "two.csv --column all -o r.json").code == fatigue("check r.json").code == 0


def test_an_option_given_twice_is_not_dropped_silently(fatigue):
    assert "--kt takes one value" in fatigue("notch -m a36 --max 100 --kt 2 --kt 3").err


def test_a_life_of_under_one_block_is_said_to_be_so(fatigue, write):
    program = write("p.csv", "strain_amplitude,cycles\n0.01,5000\n0.002,10\n")
    assert "fails within the first" in fatigue("block -m a36", program).err


def test_short_help_works_after_a_check_from_python(root):
    script = (
        "from fatigue_cli import check_baselines; from fatigue_cli.commands.main import run;"
        "check_baselines(['baselines']); raise SystemExit(run(['life', '-h']))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True)
    assert (done.returncode, done.stdout[:6]) == (0, b"Usage:")
