"""Multiaxial loads as a user gives them. The lives are those of the reference cycles in test_planes.py."""

import json
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import (
    InputError,
    amplitude_life,
    batch_life,
    history_life,
    rainflow,
    read_tensor_history,
    rosette_history,
    tensor_history,
)
from fatigue_cli.commands.common import multiaxial as flags
from fatigue_cli.core import compiling
from tests.conftest import ROOT
from tests.multiaxial_loads import COSINE, MAN_TEN, SINE

LIFE = "life -m man-ten"
SINE, COSINE = SINE[::5], COSINE[::5]
TIME = np.arange(72) / 72
OUT_OF_PHASE = "--xx axial --xy shear"


def write(name, header, *columns):
    np.savetxt(name, np.column_stack(columns), "%.10g", ",", header=header, comments="")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("tube.csv", "time (s),axial (%),shear (um/m)", TIME, 0.3 * SINE, 5000 * COSINE)
    write("biaxial.csv", "time (s),a (um/m),b (um/m),c (um/m)", TIME, *[2000 * SINE] * 3)
    write("shaft.csv", "time (s),bending (N m),torque (N m)", TIME, 125 * SINE, 400 * COSINE)


def lives(rows, key="repeats"):
    return [row[key] for row in rows[:3]]


@pytest.mark.parametrize(
    ("load", "expected"),
    [
        ("--strain-amplitude 0.004", (12003, 12003, 11690)),
        ("--shear-amplitude 0.006", (17190, 28370, 126100)),
        ("--strain-amplitude 0.3% --shear-amplitude 0.5%", (9005, 9863, 13360)),
        ("--strain-amplitude 0.3% --shear-amplitude 0.5% --phase 90", (9783, 11650, 46350)),
        ("--stress-amplitude 300 --kt 2", (6984, 6984, 6813)),
        ("--stress-amplitude 250 --kt 2 --shear-amplitude 200 --kts 1.5 --phase 90", (2992, 3544, 13910)),
        ("tube.csv --xx axial --xy 3", (9783, 11650, 46350)),
        ("biaxial.csv --rosette delta", (32550, 22010, 89730)),
        ("biaxial.csv --rosette tee --column a --column c", (32550, 22010, 89730)),
        ("shaft.csv --xx 4*bending --xy 0.75*torque --input stress", (2992, 3544, 13910)),
    ],
)
def test_each_way_to_give_the_load(fatigue, load, expected):
    rows = fatigue.rows(LIFE, load, "--criterion all")
    assert [row["criterion"] for row in rows] == [
        "brown-miller",
        "fatemi-socie",
        "swt",
        "signed-von-mises",
        "principal",
    ]
    assert lives(rows, "repeats" if ".csv" in load else "cycles") == approx(expected, rel=0.02)


def test_the_row_gives_the_plane_and_the_shape_of_the_load(fatigue):
    row = fatigue.row(LIFE, "--shear-amplitude 0.006 --criterion swt")
    assert (row["plane_angle"] % 90, row["plane_tilt"], row["counted_strain"]) == (45, 90, "normal")
    assert (row["biaxiality"], row["nonproportionality"]) == (-1, 0)
    assert row["shear_stress_amplitude"] == approx(199.7, rel=1e-3)
    row = fatigue.row(LIFE, "biaxial.csv --rosette rectangular")
    assert (row["criterion"], row["counted_strain"], row["biaxiality"]) == ("brown-miller", "shear-into", 1)
    assert row["hours"] == approx(row["repeats"] / 3600)


def test_turning_a_rosette_on_the_part_leaves_the_life():
    def gauge(degrees):
        c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        return 0.003 * SINE * (c * c - 0.4 * s * s) + 0.004 * COSINE * s * c

    first = history_life(rosette_history("rectangular", [gauge(each) for each in (0, 45, 90)]), MAN_TEN)
    other = history_life(rosette_history("delta", [gauge(each) for each in (25, 85, 145)]), MAN_TEN)
    assert other.repeats == approx(first.repeats, rel=1e-3)


@pytest.mark.parametrize("criterion", ["swt", "signed-von-mises"])
@pytest.mark.parametrize(
    "more", ["--kt 2.5", "--kt 3 --q 0.8 --finish machined --once --start 5 --lowpass 6"]
)
def test_one_component_has_the_uniaxial_life(fatigue, criterion, more):
    bracket = ROOT / "sample_histories" / "bracket.csv"
    uniaxial = fatigue.row(LIFE, bracket, more, "--mean-model swt" * (criterion == "swt"))
    row = fatigue.row(LIFE, bracket, more, "--xx stress --criterion", criterion)
    assert (row["repeats"], row["hours"]) == approx((uniaxial["repeats"], uniaxial["hours"]), rel=0.01)


@pytest.mark.parametrize("load", [{"strain_amplitude": 0.003}, {"stress_amplitude": 300}])
def test_no_shear_and_a_mean_stress_is_the_uniaxial_cycle(load):
    found = amplitude_life(MAN_TEN, **load, mean_stress=80, shear_amplitude=0, criterion="swt")
    assert found.cycles == approx(
        amplitude_life(MAN_TEN, **load, mean_stress=80, mean_model="swt").cycles, rel=0.01
    )


@pytest.mark.parametrize(
    ("load", "warning"),
    [
        (f"tube.csv {OUT_OF_PHASE}", None),
        ("--strain-amplitude 0.4% --shear-amplitude 0.6% --criterion principal", None),
        (f"tube.csv {OUT_OF_PHASE} --criterion principal", "not proportional"),
        ("--shear-amplitude 0.5% --mean-stress 100 --criterion signed-von-mises", "not proportional"),
        ("biaxial.csv --rosette tee --column a --column c", "cannot sense shear"),
        ("--stress-amplitude 100 --shear-amplitude 50 --kt 2", "Give --kts"),
        ("--stress-amplitude 200 --shear-amplitude 110 --kt 1.2 --kts 1.1", "net section"),
        ("--shear-amplitude 0.2% --mean-stress 500", "over half of σf′"),
    ],
)
def test_warnings(fatigue, load, warning):
    found = fatigue(LIFE, load, "--format json").json["warnings"]
    assert [warning in each for each in found] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("load", "warns"),
    [
        ("--stress-amplitude 180 --mean-stress 200 --criterion fatemi-socie", True),
        ("--stress-amplitude 180 --mean-stress 200 --criterion brown-miller", False),
        ("--stress-amplitude 250 --criterion fatemi-socie", False),
        ("--shear-amplitude 150 --mean-stress 150 --criterion fatemi-socie", False),
    ],
)
def test_aluminium_under_a_tensile_mean_is_warned_of_where_tests_show_it_unsafe(fatigue, load, warns):
    assert ("unsafe for aluminium" in fatigue("life -m aa7075-t651", load).err) == warns


def test_the_rise_from_rest_is_judged_by_the_criterion(fatigue):
    loads = 200 + 20 * SINE, 200 + 20 * SINE[::-1]
    write("on.csv", "x (MPa),t (MPa)", *loads)
    write("rest.csv", "x (MPa),t (MPa)", *(np.append(0, each) for each in loads))
    said = fatigue(LIFE, "on.csv --xx x --xy t --once").err.partition("would be ")[2].split()[0]
    risen = fatigue.row(LIFE, "rest.csv --xx x --xy t --once")["repeats"]
    assert float(said.replace(",", "")) == approx(risen, rel=1e-3)


def test_a_spike_in_one_gauge_is_found_and_can_be_removed(fatigue):
    gauges = [np.tile(size * SINE, 8) for size in (900, 600, -300)]
    write("clean.csv", "a (um/m),b (um/m),c (um/m)", *gauges)
    gauges[1][300] = 9000
    write("spike.csv", "a (um/m),b (um/m),c (um/m)", *gauges)
    assert "In b, sample 301 is 9,000" in fatigue(LIFE, "spike.csv --rosette delta").err
    repaired = fatigue.row(LIFE, "spike.csv --rosette delta --despike")
    assert repaired["repeats"] == approx(fatigue.row(LIFE, "clean.csv --rosette delta")["repeats"], rel=0.01)


@pytest.mark.parametrize(
    "option",
    [
        *("--offset 0.001", "--gate 0.001", "--biaxiality 0.5", "--triaxiality 2"),
        *(
            "--mean-model swt",
            "--rule delta-j",
            "--method stress-life --criterion swt",
            "--notch-rule esed",
            "--kt 2",
        ),
        *("--kts 2", "--fatemi-socie-k 0.3", "--transverse-sensitivity 1%", "--combine axial"),
        *("--column axial", "--phase 30", "--rosette delta"),
    ],
)
def test_an_option_with_no_meaning_is_refused(fatigue, option):
    assert option.split()[0] in fatigue.error(LIFE, "tube.csv", OUT_OF_PHASE, option)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        (f"{LIFE} tube.csv --column axial --criterion swt", "is for a multiaxial load"),
        (f"{LIFE} --strain-amplitude 0.004 --xx axial", "is for a history"),
        (f"{LIFE} --shear-amplitude 0.004 --phase 90", "Give both"),
        (f"{LIFE} --strain-amplitude 0.004 --shear-amplitude 150", "looks like a stress"),
        (f"{LIFE} --stress-amplitude 200 --shear-amplitude 0.4%", "looks like a strain"),
        (f"{LIFE} --shear-amplitude 0.6", "write 0.6%"),
        (f"{LIFE} tube.csv --rosette tee", "different units"),
        (f"{LIFE} tube.csv --rosette delta", "needs 3 different gauges, not 2"),
        (f"{LIFE} biaxial.csv --rosette delta --column a --column a --column b", "not 2"),
        (f"{LIFE} biaxial.csv --rosette delta --input stress", "measures strain"),
        (f"{LIFE} biaxial.csv --rosette delta --transverse-sensitivity 1.2", "percent sign"),
        (f"{LIFE} shaft.csv --xx bending --xy torque --input stress", "each load by its own stress"),
        (f"{LIFE} short.csv --rosette tee --missing skip", "different lengths, 72 and 40"),
        (f"{LIFE} mixed.csv --xx axial --xy shear", "all strains or all stresses"),
        ("life -m iiw-90 --shear-amplitude 50 --criterion brown-miller", "Use: normal-stress"),
        (f"hysteresis -m man-ten tube.csv {OUT_OF_PHASE} --loops", "life --loops"),
        ("condition shaft.csv --xx 2*bending", "--unit MPa"),
    ],
)
def test_bad_input_is_refused(fatigue, command, message):
    write("short.csv", "a (um/m),b (um/m)", SINE, np.where(TIME < 40 / 72, SINE, np.nan))
    write("mixed.csv", "axial (MPa),shear (um/m)", SINE, SINE)
    assert message in fatigue.error(command)


def test_arrays_are_checked():
    with pytest.raises(InputError, match="different lengths"):
        tensor_history(xx=SINE, xy=SINE[1:])
    with pytest.raises(InputError, match="Sample 2"):
        tensor_history(xx=[0, np.nan])
    with pytest.raises(InputError, match="multiaxial"):
        rainflow(tensor_history(xx=SINE))


@pytest.mark.parametrize(
    "option", ["--extra-hardening 0.3", "--fatemi-socie-k 2", "--finish forged", "--scale 1.1"]
)
def test_an_option_that_should_shorten_the_life_does(fatigue, option):
    assert (
        fatigue.row(LIFE, "tube.csv", OUT_OF_PHASE, "--criterion fatemi-socie", option)["repeats"]
        < 0.97 * 11650
    )


def test_targets_survival_and_required_lives(fatigue):
    load = f"{LIFE} tube.csv {OUT_OF_PHASE}"
    found = fatigue(load, "--target-life 20h --min-life 1e4 --format json")
    assert (found.code, found.json["warnings"]) == (1, [])
    assert fatigue.row(load, "--scale", str(found.json["results"][0]["scale_factor"]))["hours"] == approx(
        20, rel=1e-3
    )
    survivors = fatigue.row(load, "--set scatter.log_life_sd=0.2 --survival 97.725%")
    assert survivors["repeats"] == approx(9783 * 10**-0.4, rel=0.02)


def test_a_steady_or_absurd_load_has_a_status(fatigue):
    write("steady.csv", "a (um/m),b (um/m),c (um/m)", *np.ones((3, 5)))
    assert {row["status"] for row in fatigue.rows(LIFE, "steady.csv --rosette delta --criterion all")} == {
        "no-damage"
    }
    assert fatigue.row(LIFE, "--shear-amplitude 1e4 --input stress")["status"] == "static-failure"
    rows = fatigue.rows(LIFE, "--shear-amplitude 0.2% --mean-stress 1000 --criterion all")
    assert {row["status"] for row in rows} == {"static-failure"}


def test_loops_keep_the_files_sample_numbers(fatigue):
    (loop,) = fatigue.rows(LIFE, "biaxial.csv --rosette delta --criterion swt --start 0.1 --loops")
    assert {loop["start_sample"], loop["end_sample"]} == {19, 55}
    assert (loop["counted_amplitude"], loop["max_normal_stress"]) == approx((0.002, 334.9), rel=1e-3)


def test_a_batch_and_its_baseline(fatigue):
    write("other.csv", "axial (%),shear (um/m)", 0.3 * SINE, 5000 * SINE)
    found = batch_life(["tube.csv", "other.csv", "biaxial.csv"], MAN_TEN, xx="axial", xy="shear")
    assert found.columns["status"] == ["ok", "ok", "error"]
    assert found.columns["repeats"][:2] == approx([9783, 9005], rel=0.02)
    assert fatigue(LIFE, "tube.csv other.csv", OUT_OF_PHASE, "--criterion all -o lives.json").code == 0
    assert fatigue("check lives.json").code == 0
    write("other.csv", "axial (%),shear (um/m)", 0.3 * SINE, 6000 * SINE)
    assert fatigue("check lives.json").code == 1


def test_a_history_that_was_read_can_be_conditioned_later():
    history = read_tensor_history("tube.csv", xx="axial", xy="shear")
    assert history_life(history, MAN_TEN).repeats == approx(9783, rel=0.02)
    assert history_life(history, MAN_TEN, end=0.5).duration == approx(37 / 72)


def test_hysteresis_exports_the_tensors(fatigue):
    write("steps.csv", "strain", [0.006, -0.002, 0.003, -0.005])
    rows = fatigue.rows("hysteresis -m man-ten steps.csv --xx strain")
    assert [row["stress_xx"] for row in rows] == approx([398.7, -310.9, 293.6, -379.9], rel=1e-3)
    peak = fatigue.rows("hysteresis -m man-ten --shear-amplitude 0.6%")[90]
    assert (peak["stress_1"], peak["stress_2"], peak["stress_angle"]) == approx((199.7, -199.7, 45), rel=1e-3)
    assert (peak["strain_1"], peak["von_mises_stress"]) == approx((0.003, 3**0.5 * 199.7), rel=1e-3)


@pytest.mark.parametrize("numba_seconds", [0.0, np.inf])
def test_rounding_does_not_choose_a_principal_angle(fatigue, monkeypatch, numba_seconds):
    monkeypatch.setattr(flags, "NUMBA_SECONDS", numba_seconds)
    rows = fatigue.rows("hysteresis -m man-ten --shear-amplitude 0.6%")
    assert [row["strain_angle"] for row in rows] == [0, *[45] * 179, 0, *[-45] * 179]
    strains = [3000, 0, 0, -3000, 2000, 1], [-3000, 0, 0, 3000, 2000, 0], [0, 3000, 0, 0, 0, 1]
    write("turns.csv", "x (um/m),y (um/m),z (um/m)", *strains)
    rows = fatigue.rows("hysteresis -m man-ten turns.csv --xx x --yy y --xy z")
    assert [row["strain_angle"] for row in rows] == approx([0, 45, 0, 90, 0, 22.5], abs=1e-6)


def test_condition_exports_the_components_which_can_be_read_again(fatigue):
    write("gauges.csv", "a (um/m),b (um/m),c (um/m)", *np.outer([1000, 600, -200], [1, -1, 0.5]))
    how = "--rosette rectangular --transverse-sensitivity 2%"
    assert list(fatigue.rows("condition gauges.csv", how)[0].values())[2:5] == approx(
        [998.68, -218.83, 405.84], abs=0.01
    )
    row = fatigue.rows("condition gauges.csv --rosette rectangular")[0]
    assert (row["principal_1 (um/m)"], row["principal_angle (deg)"]) == approx((1032.456, 9.2175), abs=1e-3)
    fatigue("condition gauges.csv", how, "-o tensors.csv")
    again = fatigue.row(LIFE, "tensors.csv --xx xx --yy yy --xy xy")
    assert again["repeats"] == approx(fatigue.row(LIFE, "gauges.csv", how)["repeats"], rel=1e-6)


def program(*steps, **more):
    with open("program.yaml", "w") as file:
        json.dump({"block": steps, **more}, file)
    return "block -m man-ten program.yaml"


def test_an_events_repeats_add_up(fatigue):
    event = {"history": "tube.csv", "xx": "axial", "xy": "shear", "repeats": 500}
    row = fatigue.row(program(event))
    assert (500 * row["blocks"], row["hours"]) == approx((9783, 9783 / 3600), rel=0.02)
    gauges = {"history": "biaxial.csv", "rosette": "delta", "column": ["a", "b", "c"], "repeats": 10}
    assert 10 * fatigue.row(program(gauges), "--criterion swt")["blocks"] == approx(89730, rel=0.02)


@pytest.mark.parametrize("criterion", ["brown-miller", "fatemi-socie"])
@pytest.mark.parametrize(("repeats", "error"), [(12, 0.125), (120, 0.07)])
def test_a_program_has_the_life_of_its_history_written_out(fatigue, criterion, repeats, error):
    """The stress that the axial cycle leaves fades over more passes than the three that are followed."""
    torsion = {"history": "shaft.csv", "xy": "0.6*torque", "repeats": repeats}
    row = fatigue.row(
        program(torsion, {"amplitude": 450, "cycles": 1}, input="stress"), "--criterion", criterion
    )
    whole = tensor_history(
        xx=[*np.zeros(72 * repeats), 450, -450], xy=[*np.tile(240 * COSINE, repeats), 0, 0]
    )
    assert row["blocks"] == approx(
        history_life(whole, MAN_TEN, input="stress", criterion=criterion).repeats, rel=error
    )


@pytest.mark.parametrize("nested", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_a_repeated_event_lends_its_repeats_to_no_larger_loop(fatigue, seed, nested):
    """Beside a steady load, each pass of the response differs from the last by a hair."""
    turn, input = np.radians(np.arange(0, 360, 30)), ("stress", "strain")[seed % 2]
    sizes = np.random.default_rng(seed).normal(0, 70 if input == "stress" else 5e-4, (3, 3))
    cycle = sizes[:, :2] @ [np.sin(turn + seed), np.cos(turn + seed)]
    small, large = (share * cycle + sizes[:, 2:] for share in (0.5, 1))
    write("small.csv", "x,y,s", *small)
    write("large.csv", "x,y,s", *large)
    first, last = ({"history": f"{name}.csv", "xx": "x", "yy": "y", "xy": "s"} for name in ("small", "large"))
    steps = {"steps": [first | {"repeats": 30}], "repeats": 5} if nested else first | {"repeats": 150}
    rows = fatigue.rows(program(steps, last, input=input), "--criterion all")
    whole = tensor_history(**dict(zip(("xx", "yy", "xy"), np.hstack([*[small] * 150, large]), strict=True)))
    written = history_life(whole, MAN_TEN, input=input, criterion="all").rows
    assert [row["blocks"] for row in rows] == approx([row["repeats"] for row in written], rel=0.03)


def test_events_that_load_different_planes_do_not_add_their_worst(fatigue):
    along = [{"history": "shaft.csv", name: "3*bending", "repeats": 1000} for name in ("xx", "yy")]
    alone = fatigue.row(program(along[0], input="stress"), "--criterion swt")["blocks"]
    assert fatigue.row(program(*along, input="stress"), "--criterion swt")["blocks"] == approx(alone, rel=0.1)


@pytest.mark.parametrize(
    ("step", "more", "message"),
    [
        ({"amplitude": 0.002, "cycles": 5}, {}, "measures the strain along y"),
        ({"amplitude": 0.002, "cycles": 5, "mean_stress": 50}, {}, "states a 'mean_stress'"),
        ({"history": "tube.csv", "xx": "axial", "offset": 1}, {}, "no direction"),
        ({"amplitude": 0, "cycles": 0}, {"initial": [{"amplitude": 0.01, "cycles": 1}]}, "initial steps"),
    ],
)
def test_what_a_multiaxial_program_cannot_hold(fatigue, step, more, message):
    assert message in fatigue.error(
        program({"history": "biaxial.csv", "rosette": "delta"}, step, input="strain", **more)
    )


def test_explain_follows_the_worst_loop_to_the_life(fatigue):
    text = fatigue(LIFE, "biaxial.csv --rosette rectangular --criterion fatemi-socie --explain").out
    for words in ("γxy = -1·e(0°) + 2·e(45°) − 1·e(90°)", "φ = 5", "P = γa·(1 + k·σn,max/Sy)", "N = 220"):
        assert words in text


@pytest.mark.parametrize(
    ("command", "panel"),
    [
        (f"{LIFE} tube.csv {OUT_OF_PHASE}", "Damage against plane angle"),
        (f"{LIFE} --shear-amplitude 0.5% --criterion principal", "Load path"),
        ("hysteresis -m man-ten biaxial.csv --rosette delta", "σy against εy"),
    ],
)
def test_a_report_has_the_panels(fatigue, tmp_path, command, panel):
    pytest.importorskip("matplotlib")
    assert fatigue(command, "--report page.html").code == 0
    assert panel in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_long_run_without_numba_shows_progress_and_names_the_extra(fatigue, monkeypatch):
    monkeypatch.setattr(compiling, "_numba", lambda: None)
    monkeypatch.setattr(compiling, "_compiled", lambda kernel: None)
    monkeypatch.setattr(flags, "PATIENCE_SECONDS", 0)
    said = fatigue(LIFE, "biaxial.csv --rosette delta --criterion swt").err
    assert "fatigue-cli[fast]" in said
    assert "Following the plasticity: 0%" in said


def test_a_uniaxial_life_does_not_import_numba():
    script = (
        "import sys; from fatigue_cli.commands.main import run; "
        "run('life -m man-ten tube.csv --column axial'.split()); assert 'numba' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0


def test_the_notch_factor_multiplies_both_normal_stresses(fatigue, write):
    write("wave.csv", "b\n1\n-1\n")
    notched = fatigue.row(LIFE, "wave.csv --input stress --xx 50*b --yy 200*b --kt 2.5")
    local = fatigue.row(LIFE, "wave.csv --input stress --xx 125*b --yy 500*b")
    assert notched["repeats"] == approx(local["repeats"], rel=1e-6)
    assert notched["repeats"] == approx(24_888, rel=0.005)
