import json
import os
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from fatigue_cli import check_baselines
from fatigue_cli.commands.check.drift import compare_rows

LIFE = "life -m cards/steel.yaml loads/a.csv --kt 2 --mean-model all"
SAMPLES = "sample_histories"


@pytest.fixture
def project(fatigue, write, root):
    """A card, two histories, and a function that stores a command's result as baselines/b.json."""
    write("cards/steel.yaml", (root / "materials" / "man-ten.yaml").read_text())
    write("loads/a.csv", "stress (MPa)\n300\n50\n200\n-150\n")
    write("loads/c.csv", "stress (MPa)\n250\n-250\n")
    os.mkdir("baselines")

    def store(command=LIFE, name="b"):
        assert fatigue(command, f"-o baselines/{name}.json").code == 0
        return Path(f"baselines/{name}.json")

    return store


def edit(path, old, new):
    text = Path(path).read_text(encoding="utf-8")
    assert old in text
    Path(path).write_text(text.replace(old, new), encoding="utf-8")


def amend(path, change):
    stored = json.loads(path.read_text())
    change(stored)
    path.write_text(json.dumps(stored))


def moved(outcome):
    return [row for row in outcome.json["results"] if row["status"] != "ok"]


def files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def test_the_workflow_in_the_docs(fatigue, root):
    text = (root / "docs/guides/ci.md").read_text(encoding="utf-8")
    steps = yaml.safe_load(text.split("```yaml")[-1].split("```")[0])["jobs"]["fatigue"]["steps"]
    for folder in ("materials", "baselines", SAMPLES, "sample_tests"):
        shutil.copytree(root / folder, folder)
    commands = [step["run"] for step in steps if step.get("run", "").startswith("fatigue ")]
    assert [fatigue(command.removeprefix("fatigue ")).code for command in commands] == [0, 0]
    assert ElementTree.parse(steps[-1]["with"]["path"]).getroot().get("failures") == "0"


def test_our_own_baselines_hold(fatigue, root):
    assert fatigue("check --tolerance 1e-6", root / "baselines").code == 0


@pytest.mark.parametrize(
    "command",
    [
        LIFE,
        "life -m a36 --strain-amplitude 0.4% --mean-stress -100 --mean-model all --triaxiality 2",
        "life -m a36 --strain-amplitude 0.01% --endurance-cycles 1e7",
        "life -m a36 -m cards/steel.yaml loads --kt 2 --kt 3 --scale 0.5 --scale 1 --once",
        "life -m a36 loads/*.csv --target-life 1e5 --stress-unit ksi",
        "life -m a36 loads/a.csv --offset -20 --gate 5 --rule delta-j --crack-depths 0.1 2",
        "life -m a36 loads/a.csv --method stress-life --mean-model goodman",
        "notch -m cards/steel.yaml --kt 3 --max 200 --min -50 --notch-rule all --kp 4",
        "hysteresis -m a36 loads/a.csv",
        "hysteresis -m a36 loads/a.csv --loops",
        f"block -m a36 {SAMPLES}/programs/varying-mean.yaml --rule all --block-length '120 km'",
        f"block -m man-ten {SAMPLES}/programs/duty-cycle.yaml --kt 2.5",
        "count loads/a.csv --repeat",
        "count loads/a.csv --matrix --bins 4",
        "count loads/a.csv --slope 5 --equivalent-cycles 1e6",
        "limit -m aisi-1008 --kt 2.55 --kf 2.4 --mean -5 10 20 --amplitude 6",
        "fit sample_tests/a36.csv --modulus 2e5 --regress likelihood --column reversals=3 --card fitted.yaml",
        "fit --tension sample_tests/tension.csv --curve",
        "material list",
        "material show cards/steel.yaml",
        "material check cards a36 --strict",
        "material estimate -m a36",
        "inspect loads/a.csv",
    ],
)
def test_any_result_holds_in_another_clone_from_another_folder(fatigue, project, root, monkeypatch, command):
    for folder in (SAMPLES, "sample_tests"):
        shutil.copytree(root / folder, folder)
    project(command)
    parts = os.listdir()
    os.mkdir("clone [2]")
    for part in parts:
        os.rename(part, f"clone [2]/{part}")
    before = files()
    for folder, path in ((".", "clone [2]/baselines/b.json"), ("clone [2]/loads", "../baselines/*.json")):
        with monkeypatch.context() as patch:
            patch.chdir(folder)
            outcome = fatigue("check --tolerance 0 --format json", Path(path))
        assert (outcome.code, moved(outcome)) == (0, [])
        assert outcome.json["baselines"][0]["changed_inputs"] == {}
    assert files() == before


def test_drift_shows_what_moved_and_which_input_changed(fatigue, project):
    project()
    before = fatigue.rows(LIFE)[0]["repeats"]
    edit("cards/steel.yaml", "epsilon_f: 0.26", "epsilon_f: 0.2")
    after = fatigue.rows(LIFE)[0]["repeats"]
    outcome = fatigue("check baselines --format json")
    row = next(row for row in moved(outcome) if row["key"] == "repeats")
    assert (outcome.code, row["stored"], row["current"]) == (1, before, after)
    assert row["change"] == pytest.approx(after / before - 1)
    out = fatigue("check baselines").out
    assert "../cards/steel.yaml: changed" in out
    assert "a.csv: changed" not in out
    assert max(map(len, out.splitlines())) <= 80


def test_a_renamed_card_does_not_hide_the_numbers(fatigue, project):
    project()
    edit("cards/steel.yaml", "name: Man-Ten", "name: Our")
    assert {row["key"] for row in moved(fatigue("check baselines --format json"))} == {"material"}
    assert "Failed: " in fatigue("check baselines -o rows.csv").err


def test_the_tolerance(fatigue, project):
    path = project()
    amend(path, lambda stored: stored["results"][0].update(repeats=stored["results"][0]["repeats"] * 1.005))
    assert [
        fatigue("check", path, option).code for option in ("", "--tolerance 0.4%", "--tolerance 0.006")
    ] == [0, 1, 0]
    assert "no input file has changed" in fatigue("check", path, "--tolerance 0").out
    assert "1%" in fatigue.error("check", path, "--tolerance 5")


@pytest.mark.parametrize(
    ("tolerance", "warns"), [("0.5", True), ("0.1", True), ("50%", False), ("0.02", False)]
)
def test_a_large_tolerance_without_its_percent_sign_warns(fatigue, project, tolerance, warns):
    outcome = fatigue("check", project(), f"--tolerance {tolerance} --format json")
    assert (outcome.code, "batch file" in outcome.err, len(outcome.json["warnings"])) == (0, warns, warns)


def test_drift_across_versions_points_to_the_changelog(fatigue, project):
    def points():
        places = [fatigue("check baselines", how).out for how in ("--junit j.xml", "--format csv")]
        places += [fatigue("check baselines -o rows.csv").err, Path("j.xml").read_text()]
        (answer,) = {"CHANGELOG.md" in text for text in places}
        return answer

    path = project("life -m a36 loads/a.csv")
    amend(path, lambda stored: stored.update(version="0.0.9"))
    assert not points()
    amend(path, lambda stored: stored["results"][0].update(repeats=1.0))
    assert points()
    amend(path, lambda stored: stored["inputs"][0].update(sha256="the bundled card had other notes"))
    assert points()
    amend(path, lambda stored: stored["options"].update(kp=2))  # as if this version had begun to refuse it
    assert points()
    edit("loads/a.csv", "300", "310")
    assert not points()
    amend(path, lambda stored: stored["options"].pop("kp"))
    assert not points()
    amend(project("life -m a36 loads/a.csv"), lambda stored: stored["results"][0].update(repeats=1.0))
    assert not points()


def without(path, **cells):
    """Make a baseline what it would be if the program had not given these rows."""

    def drop(stored):
        stored["results"] = [row for row in stored["results"] if not cells.items() <= row.items()]

    amend(path, drop)


@pytest.mark.parametrize(
    ("command", "model"),
    [
        (LIFE, {"mean_model": "swt"}),
        ("life -m a36 loads --rule all --mean-model all", {"rule": "miner"}),
        ("notch -m a36 --kt 2 --max 200 --notch-rule all", {"notch_rule": "esed"}),
        ("limit -m aisi-1008 --kt 2", {"method": "gerber"}),
        ("material estimate -m a36", {"method": "medians"}),
    ],
)
def test_a_model_that_all_has_gained_is_new_and_passes(fatigue, project, command, model):
    without(project(command), **model)
    outcome = fatigue("check baselines --format json")
    assert (outcome.code, {row["status"] for row in moved(outcome)}) == (0, {"new"})
    assert "has more models" in fatigue("check baselines --update").out
    assert moved(fatigue("check baselines --format json")) == []


def test_a_row_that_appears_for_another_reason_fails(fatigue, project):
    def statuses():
        outcome = fatigue("check baselines --format json")
        assert outcome.code == 1
        return {row["status"] for row in moved(outcome)}

    without(
        project("life -m a36 loads --mean-model all"), mean_model="swt", file=os.path.join("loads", "a.csv")
    )
    assert statuses() == {"appeared"}
    without(project("life -m a36 loads --mean-model all"), file=os.path.join("loads", "a.csv"))
    assert statuses() == {"appeared"}
    without(project(), mean_model="walker")
    edit("cards/steel.yaml", "format: 1", "format: 1  # as if it had gained Walker's exponent")
    assert statuses() == {"appeared"}


def test_a_baseline_from_windows_holds(fatigue, project, write):
    def as_on_windows(stored):
        for row in stored["results"]:
            row["file"] = row["file"].replace("/", "\\")
        stored["results"].sort(key=lambda row: row["file"])

    for run in (1, 10, 2):
        write(f"runs/run{run}/a.csv", f"stress (MPa)\n{200 + 10 * run}\n-200\n")
    amend(project("life -m a36 runs"), as_on_windows)
    assert fatigue("check baselines --tolerance 0").code == 0
    shutil.rmtree("runs/run1")
    (row,) = moved(fatigue("check baselines --format json"))
    assert (row["row"], row["status"]) == ("2: runs/run1/a.csv", "vanished")


@pytest.mark.parametrize(
    ("stored", "current"),
    [
        (["a.csv", "old/a.csv"], ["../data/a.csv", "../data/old/a.csv"]),
        (["a.csv", "data/a.csv"], ["../data/a.csv", "../data/data/a.csv"]),
        (["a.csv", "../x/a.csv"], ["../data/a.csv", "../x/a.csv"]),
        (["C:\\w\\p\\a.csv", "C:\\w\\q\\a.csv"], ["../p/a.csv", "../q/a.csv"]),
    ],
)
def test_files_of_one_name_are_matched_from_any_folder(stored, current):
    runs = [[{"file": path, "repeats": n} for n, path in enumerate(paths)] for paths in (stored, current)]
    assert [each.status for each in compare_rows(*runs, 0)] == ["ok", "ok"]


def test_a_changed_input_alone_is_told_but_passes(fatigue, project):
    project()
    edit("cards/steel.yaml", "format: 1", "format: 1  # a remark")
    outcome = fatigue("check baselines")
    assert outcome.code == 0
    assert "steel.yaml: changed" in outcome.out


def test_a_life_that_becomes_infinite_or_finite(fatigue, project, write):
    project("life -m a36 loads/c.csv --endurance-cycles 1e7")
    write("loads/c.csv", "stress (MPa)\n25\n-25\n")
    rows = {row["key"]: row for row in moved(fatigue("check baselines --update --format json"))}
    assert (rows["status"]["current"], rows["repeats"]["current"]) == ("no-damage", None)
    assert fatigue("check baselines").code == 0
    write("loads/c.csv", "stress (MPa)\n250\n-250\n")
    assert fatigue("check baselines").code == 1


def test_rows_that_appear_or_vanish_leave_the_others_matched(fatigue, project, write):
    project("life -m a36 loads")
    write("loads/b.csv", "stress (MPa)\n200\n-200\n")
    os.remove("loads/a.csv")
    outcome = fatigue("check baselines --format json")
    assert [(row["row"], row["status"]) for row in moved(outcome)] == [
        ("1: a.csv", "vanished"),
        ("1: b.csv", "appeared"),
    ]
    assert outcome.json["baselines"][0]["changed_inputs"] == {
        "../loads/a.csv": "no longer read",
        "../loads/b.csv": "new",
    }


def test_a_change_of_unit_is_drift(fatigue, project):
    amend(project(), lambda stored: stored["units"].update(stress="ksi"))
    assert [row["key"] for row in moved(fatigue("check baselines --format json"))] == ["stress"]


@pytest.mark.parametrize(
    ("stored", "current", "status"),
    [
        ({"mean_stress": 1e-14, "max_stress": 300}, {"mean_stress": -2e-14, "max_stress": 300}, "ok"),
        ({"mean_stress": 0, "max_stress": 300}, {"mean_stress": 0.01, "max_stress": 300}, "drift"),
        ({"damage": 1e-20, "repeats": 1e20}, {"damage": 2e-20, "repeats": 1e20}, "drift"),
        ({"repeats": None}, {"repeats": float("inf")}, "ok"),
        ({"repeats": None}, {"repeats": 0.0}, "drift"),
        ({"repeats": 5}, {"repeats": float("nan")}, "drift"),
        ({"repeats": 5}, {"cycles": 5}, "vanished"),
        ({"repeats": 5}, {"repeats": 5, "a_later_key": 1}, "ok"),
        ({"file": "loads\\a.csv"}, {"file": "../loads/a.csv"}, "ok"),
    ],
)
def test_one_value(stored, current, status):
    assert next(compare_rows([stored], [current], 0.01)).status == status


def test_update_accepts_the_change_and_touches_nothing_else(fatigue, project):
    path, other = project(), project("life -m a36 loads/c.csv", "other")
    untouched = other.read_bytes()
    edit("loads/a.csv", "300", "330")
    assert fatigue("check baselines --update").code == 0
    updated, fresh = json.loads(path.read_text()), json.loads(project().read_text())
    assert (updated["options"], updated["inputs"]) == (fresh["options"], fresh["inputs"])
    assert [row["repeats"] for row in updated["results"]] == [row["repeats"] for row in fresh["results"]]
    assert other.read_bytes() == untouched


@pytest.mark.parametrize("command", [LIFE, "life -m a36 loads"])
def test_a_baseline_that_no_longer_runs_fails_and_is_never_updated(fatigue, project, command):
    path = project(command)
    project("life -m a36 loads/c.csv", "other")
    stored = path.read_bytes()
    edit("loads/a.csv", "200", "2OO")
    outcome = fatigue("check baselines --update --format json")
    assert (outcome.code, [each["status"] for each in outcome.json["baselines"]]) == (1, ["error", "ok"])
    assert "line 4" in moved(outcome)[-1]["message"]
    assert path.read_bytes() == stored


def test_junit(fatigue, project):
    project(name="a&b")
    project("life -m a36 loads/c.csv", "gone")
    project("material show a36", "sound")
    edit("loads/a.csv", "300", "330")
    os.remove("loads/c.csv")
    assert fatigue("check baselines --junit report.xml").code == 1
    suite = ElementTree.parse("report.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert [[child.tag for child in case] for case in suite] == [["failure"], ["error"], []]
    assert "a.csv: changed" in suite[0][0].text


@pytest.mark.parametrize("option", ["--junit baselines/b.json", "--junit loads/a.csv", "-o baselines/b.json"])
def test_a_report_replaces_no_input(fatigue, project, option):
    project()
    before = files()
    assert "is an input" in fatigue.error("check baselines", option)
    assert files() == before


def test_a_redirected_result(fatigue, project, write):
    text = fatigue(LIFE, "--format json").out
    assert fatigue("check", write("here.json", text.encode("utf-16"))).code == 0  # as PowerShell saves it
    outcome = fatigue("check --format json", write("baselines/b.json", text))
    assert outcome.code == 1
    assert "Make the baseline again with -o" in moved(outcome)[0]["message"]


@pytest.mark.parametrize(
    ("command", "options", "message"),
    [
        *(
            ("life", {key: "out.csv"}, "only read and compute")
            for key in ("output", "plot", "report", "files_from")
        ),
        ("life", {"scheduler": "nowhere"}, "only read and compute"),
        ("life", {"resume": True}, "only read and compute"),
        ("fit", {"card": "out.yaml"}, "only read and compute"),
        ("life", {"colour": "red"}, "not an option"),
        ("life", {"histories": ["-"]}, "stream"),
        ("life", {"histories": ["//server.invalid/share/a.csv"]}, "network"),
        ("life", {"material": ["\\\\server.invalid\\share\\card"]}, "network"),
        ("life", {"histories": "a.csv"}, "wrong kind"),
        ("life", {"histories": [3]}, "wrong kind"),
        ("life", {"once": "--resume"}, "wrong kind"),
        ("life", {"unit": ["MPa", "-o", "out.csv"]}, "wrong kind"),
        ("life", {"crack_depths": [1, 2, "-oout.csv"]}, "wrong kind"),
        ("check", {"baselines": ["b.json"]}, "not a command"),
        ("material", {}, "not a command"),
        ("life --help", {}, "not a command"),
        ("", {}, "not a command"),
    ],
)
def test_a_baseline_can_only_read_and_compute(fatigue, project, command, options, message):
    amend(project(), lambda stored: stored.update(command=command, options=options))
    before = files()
    assert message in fatigue.error("check baselines --update")
    assert files() == before


@pytest.mark.parametrize(
    "options", [{"histories": ["../loads/a.csv", "-oout.csv"]}, {"unit": "--output=out.csv"}]
)
def test_a_value_never_becomes_an_option(fatigue, project, options):
    amend(project(), lambda stored: stored["options"].update(options))
    before = files()
    assert fatigue("check baselines").code == 1
    assert files() == before


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"format": 1', '"format": 2', "Upgrade"),
        ('"format": 1,', "<<<<<<< ours", "line 2"),
        ('"results"', '"rows"', "'results' is missing"),
        ('"status": "ok"', '"status": ["ok"]', "'results' is missing or malformed"),
        ('"status": "ok"', '"status": NaN', "malformed"),
        ('"format": 1', '"format": 1, "format": 1', "twice"),
        ('"format": 1', '"format": ' + "[" * 100_000, "not JSON"),
        ('"format": 1,', "", "not a result"),
    ],
    ids=lambda text: text[:20],
)
def test_a_malformed_baseline(fatigue, project, old, new, message):
    edit(project(), old, new)
    assert message in fatigue.error("check baselines")


@pytest.mark.parametrize("name", ["baselines", "baselines/*.json", "gone.json"])
def test_checking_nothing_is_no_pass(fatigue, project, name):
    assert name in fatigue.error("check", name)


def test_from_python(project):
    path, folder = project(), os.getcwd()
    assert not check_baselines(path).failed
    edit("loads/a.csv", "300", "330")
    assert check_baselines([path]).failed
    assert os.getcwd() == folder
