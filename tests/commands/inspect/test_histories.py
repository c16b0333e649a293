import gzip
import subprocess
import sys

import numpy as np
import pytest

from tests.builders import rpc3

TABLE = "Prüfstand 4\nZeit;load [kN];DMS;note\ns;;µm/m;\n0,0;1,5;100;a\n0,1;;-300;b\n0,2;-2,5;500;c\n"


def test_rows_give_each_column(fatigue, write):
    result = fatigue("inspect", write("h.csv", TABLE.encode("cp1252")), "--format json").json
    keys = ("name", "unit", "quantity", "role", "values", "gaps", "first_gap", "min", "max")
    assert [tuple(row[key] for key in keys) for row in result["results"]] == [
        ("Zeit", "s", None, "time", 3, 0, None, 0, 0.2),
        ("load", "kN", "force", "value", 2, 1, "line 5", -2.5, 1.5),
        ("DMS", "µm/m", "strain", "value", 3, 0, None, -300, 500),
        ("note", None, None, "text", None, None, None, None, None),
    ]
    assert result["results"][2]["mean"] == pytest.approx(100)
    facts = [
        result["file"][key]
        for key in ("encoding", "separator", "decimal", "header_line", "units_line", "rows")
    ]
    assert facts == ["cp1252", "semicolon", "comma", 2, 3, 3]


def test_summary(fatigue, write):
    write("h.csv.gz", gzip.compress(TABLE.encode("utf-16")))
    lines = [" ".join(line.split()) for line in fatigue("inspect h.csv.gz").out.splitlines()]
    for line in (
        "Format text, compressed with gzip",
        "Encoding utf-16",
        "Header line 2, units on line 3",
        "Time base column 1; even at 10 Hz; 0.3 s in all",
        "History choose with --column",
        "3 DMS µm/m strain -300 500 100",
        "Column 2 1, from line 5",
    ):
        assert line in lines


def test_rpc3(fatigue, write):
    write("h.rsp", rpc3([[2, -4, 6, 0]]))
    assert "Time step (s)  0.004" in fatigue("inspect h.rsp").out
    assert [fatigue.row("inspect h.rsp")[key] for key in ("min", "max", "mean")] == [-2, 3, 0.5]


def test_signal_quality_is_shown(fatigue, write):
    samples = np.arange(2000)
    sound = 100 * np.sin(samples * 2 * np.pi / 40.3)
    spiked = np.where(samples == 699, 900, sound)
    columns = [
        sound,
        spiked,
        sound.clip(max=80),
        sound + samples / 10,
        100 * np.sin(samples * 2 * np.pi / 4.1),
    ]
    write("h.csv", "a,b,c,d,e\n" + "".join(",".join(map(str, row)) + "\n" for row in np.transpose(columns)))
    a, b, c, d, e = fatigue.rows("inspect h.csv")
    assert (a["spikes"], a["clipped_samples"], a["drift"], a["samples_per_cycle"]) == (0, 0, 0, 40)
    assert (b["spikes"], b["first_spike"], b["samples_per_cycle"]) == (1, 700, 40)
    assert c["clipped_samples"] == pytest.approx(np.count_nonzero(sound >= 80), rel=0.02)
    assert (d["drift"], e["samples_per_cycle"]) == (pytest.approx(200, rel=0.05), 4)
    findings = fatigue("inspect h.csv").out.partition("Signal quality")[2]
    assert [f"Column {n}" in findings for n in range(1, 6)] == [False, True, True, True, True]


def test_names_stay_text(fatigue, write):
    write("h.csv", "time,[bold]x\x1b[2J y,=1+1\n0,1,2\n")
    shown = fatigue("inspect h.csv").out
    assert "[bold]x" in shown and "\x1b" not in shown
    assert fatigue("inspect h.csv --format csv").csv[2]["name"] == "'=1+1"


def test_options_settle_a_doubt(fatigue, write):
    write("h.csv", "1,4\n7,9\n3,6\n")
    assert "--decimal comma" in fatigue.error("inspect h.csv")
    assert fatigue.row("inspect h.csv --decimal comma")["max"] == 7.9
    assert [row["max"] for row in fatigue.rows("inspect h.csv --separator comma")] == [7, 9]


def test_the_command_and_small_tables_need_no_numpy(root):
    code = (
        "import sys, fatigue_cli.commands.inspect.cli, fatigue_cli.files.tables; "
        "sys.exit('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=root, check=False).returncode == 0
