"""Each row names its own warnings, and --quiet, --ignore and --warnings-as-errors act on them."""

import shutil
import subprocess

import numpy as np
import pytest

from fatigue_cli import history_life, load_material

TIME = np.arange(4000)
SIGNAL = 120 * np.sin(TIME * 0.11) + 70 * np.sin(TIME * 0.037)
BATCH = "life -m man-ten --kt 2 a-sound.csv b-clipped.csv c-flat.csv"


@pytest.fixture(autouse=True)
def files(write):
    signals = {"a-sound": SIGNAL, "b-clipped": SIGNAL.clip(-135, 135), "c-flat": SIGNAL * 0 + 5}
    for name, values in signals.items():
        write(f"{name}.csv", "stress (MPa)\n" + "\n".join(f"{value:.4f}" for value in values))


@pytest.mark.parametrize("more", ["", "--jobs 2", "--rule all", "--mean-model all --kt 2.5"])
def test_each_row_of_a_batch_has_only_its_own_codes(fatigue, more):
    rows = fatigue.rows(BATCH, more)
    assert {row["file"] for row in rows} == {"a-sound.csv", "b-clipped.csv", "c-flat.csv"}
    for row in rows:
        assert ("clipping" in row["warnings"].split()) == (row["file"] == "b-clipped.csv")
        assert list(row)[-2:] == ["infinite_life", "warnings"]


def test_a_sweep_warns_only_in_the_row_concerned(fatigue):
    mild, severe = fatigue.rows("life -m man-ten a-sound.csv --kt 2 --scale 1 --scale 1.9")
    assert (mild["warnings"], bool(severe["warnings"])) == ("", True)


def test_quiet_prints_none_but_keeps_them_in_the_result(fatigue):
    assert "[clipping]\n" in fatigue(BATCH).err
    done = fatigue(BATCH, "--quiet --format json")
    assert (done.code, done.err) == (0, "")
    assert done.json["results"][1]["warnings"] == "clipping"
    assert done.json["warnings"]


@pytest.mark.parametrize(("more", "rows"), [("", "results"), ("--loops", "lives")])
def test_ignore_drops_one_kind_everywhere(fatigue, more, rows):
    command = f"life -m man-ten --kt 2 b-clipped.csv --scale 2.6 --format json {more}"
    before, after = fatigue(command), fatigue(command, "--ignore clipping")
    first, *others = before.json[rows][0]["warnings"].split()
    assert first == "clipping" and others
    assert after.json[rows][0]["warnings"].split() == others
    assert after.json["warnings"] == before.json["warnings"][1:]
    assert after.err == before.err.split("\n", 1)[1]


def test_a_report_keeps_an_ignored_warning(fatigue, tmp_path):
    fatigue("life -m man-ten b-clipped.csv --ignore clipping --report r.html")
    text = fatigue("life -m man-ten b-clipped.csv --format json").json["warnings"][0]
    assert text[:40] in (tmp_path / "r.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("command", "code"),
    [
        ("a-sound.csv", 0),
        ("b-clipped.csv", 1),
        ("b-clipped.csv --quiet", 1),
        ("b-clipped.csv --ignore clipping", 0),
        ("b-clipped.csv --ignore spikes", 1),
        ('b-clipped.csv --ignore "spikes clipping"', 0),
        ("a-sound.csv --rule miner --rule miner", 1),
        ("a-sound.csv bad.csv", 3),
        ("b-clipped.csv bad.csv", 1),
    ],
)
def test_warnings_as_errors(fatigue, write, command, code):
    write("bad.csv", "stress (MPa)\n1\nx\n3\n")
    done = fatigue("life -m man-ten --kt 2 --warnings-as-errors -o out.csv", command)
    assert done.code == code
    assert ("Failed: --warnings-as-errors" in done.err) == (code == 1)


def test_a_text_is_no_code(fatigue):
    assert "square brackets" in fatigue.error('life -m a36 a-sound.csv --ignore "--kt"')


def test_a_baseline_made_with_ignore_holds(fatigue):
    fatigue(BATCH, "--ignore clipping -o stored.json")
    assert fatigue("check stored.json").code == 0


def test_a_cards_warning_is_in_every_row(fatigue, write, root):
    card = (root / "materials/a36.yaml").read_text("utf-8").encode("ascii", "ignore")
    write("old.yaml", card.replace(b"name: ", "name: Сталь ".encode("cp1251"), 1))
    rows = fatigue.rows("life -m old.yaml a-sound.csv b-clipped.csv")
    assert ["card-encoding" in row["warnings"].split() for row in rows] == [True, True]


def test_python_rows_have_codes_too():
    result = history_life(SIGNAL.clip(-135, 135), load_material("man-ten"), input="stress", kt=2)
    assert result.rows[0]["warnings"] == "clipping"
    assert (result.ignoring("clipping").rows[0]["warnings"], result.ignoring("clipping").warnings) == ("", ())


@pytest.mark.parametrize(
    "command",
    [
        "life -m a36 --strain-amplitude 0.4%",
        "notch -m a36 --max 150 --min -150 --kt 2",
        "block -m a36 sample_histories/programs/duty-cycle.yaml",
        "shaft -m sae-4340 --diameter 30 --bending-amplitude 200Nm",
        "crack -m sample_cracks/steel.yaml --geometry centre:W=152.4 --initial 9 --max 60 --min 12",
    ],
)
def test_every_life_has_the_last_keys(fatigue, root, monkeypatch, command):
    monkeypatch.chdir(root)
    for row in fatigue.rows(command):
        assert list(row)[-2:] == ["infinite_life", "warnings"]
        assert row["infinite_life"] == (row["status"] == "no-damage")


@pytest.mark.parametrize(
    ("more", "released"), [("gone.csv --detrend", "samples_changed"), ("-m iiw-90", "included_survival")]
)
def test_new_columns_follow_those_that_only_some_rows_have(fatigue, more, released):
    row = fatigue("life -m man-ten a-sound.csv --min-life 10 --format csv", more).csv[0]
    assert list(row)[-4:] == [released, "utilisation", "infinite_life", "warnings"]


def test_a_fault_of_the_signal_has_the_unit_of_the_file(fatigue):
    assert "lie flat at 135 MPa," in fatigue(BATCH).err


def test_an_infinite_life_sorts_last_and_stays_null(fatigue):
    done = fatigue(BATCH, "--format json")
    lives = [(row["infinite_life"], row["repeats"] is None) for row in done.json["results"]]
    assert lives == [(False, False), (False, False), (True, True)]
    if shutil.which("jq"):
        query = ".results | sort_by(.infinite_life, .repeats) | .[].file"
        shown = subprocess.run(["jq", "-r", query], input=done.out, capture_output=True, text=True).stdout
        assert shown.split() == ["a-sound.csv", "b-clipped.csv", "c-flat.csv"]


def test_check_fails_on_the_warnings_of_its_runs_only_on_request(fatigue):
    fatigue("life -m man-ten --kt 2 b-clipped.csv -o b.json")
    plain, strict = fatigue("check b.json"), fatigue("check b.json --warnings-as-errors")
    assert (plain.code, plain.err, strict.code) == (0, "", 1)
    assert "Warning: b.json: " in strict.err and "[clipping]" in strict.err
    assert fatigue("check b.json --warnings-as-errors --ignore clipping").code == 0


@pytest.mark.parametrize(
    ("how", "code"),
    [
        ("--cycles 1e6 --method swt", "net-yield"),
        ("--set fatigue_limit=250 --method goodman", "beyond-yield"),
    ],
)
def test_limit_warns_only_in_the_row_concerned(fatigue, how, code):
    mild, severe = fatigue.rows("limit -m man-ten --kt 2 --mean 0 --mean 400", how)
    assert (mild["warnings"], severe["warnings"]) == ("", code)


def test_compare_names_the_file_with_an_unlike_channel(fatigue, write):
    write("d.csv", "other (MPa)\n100\n-100")
    rows = fatigue.rows("compare a-sound.csv d.csv --slope 5")
    assert [row["warnings"] for row in rows] == ["", "unlike-names"]


@pytest.mark.parametrize(
    ("command", "value", "code"),
    [
        ("count", -9999, "missing-value-code"),
        ("count --slope 3 --equivalent-cycles 1e6", 2000, "spike"),
        ("hysteresis -m man-ten --scale 0.01", -9999, "missing-value-code"),
    ],
)
def test_a_command_with_no_life_warns_of_a_bad_sample(fatigue, write, command, value, code):
    values = np.where(TIME == 500, value, SIGNAL)
    write("bad.csv", "stress (MPa)\n" + "\n".join(f"{each:.4f}" for each in values))
    assert f"[{code}]" in fatigue(command, "bad.csv --format csv").err
    assert fatigue(command, "a-sound.csv --format csv").err == ""


def test_the_warnings_of_a_card_check_are_errors_on_request(fatigue, write):
    write("c.yaml", "units: MPa\nE: 2e5\nstrain_life: {sigma_f: 900, b: -0.1, epsilon_f: 30, c: -0.5}\n")
    assert [fatigue("material check c.yaml", more).code for more in ("", "--warnings-as-errors")] == [0, 1]
