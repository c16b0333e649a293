import csv
import gzip
import json
import os
import sys
from pathlib import Path

import numpy as np
import pytest

from fatigue_cli import field_life, load_material, save_vtu
from fatigue_cli.run.model import nodes as site_jobs
from fatigue_cli.run.model.nodes import SiteJob
from tests.files.meshes.test_vtu import read_with_vtk
from tests.models import ansys_listing

TURN = np.linspace(0, 2 * np.pi, 36, endpoint=False)
OUT_OF_PHASE = [np.sin(TURN), np.cos(TURN)]
FIELD = "field job.yaml -m man-ten"


@pytest.fixture
def shafts(job):
    """Four nodes: one with no stress, a mild one, check 9 of the multiaxial method, and one like it."""
    stress = np.array([0, 0.2, 1, 0.95])[:, None, None] * [[500, 0, 0], [0, 0, 300]]
    return lambda **more: job(stress, OUT_OF_PHASE, **more)


@pytest.fixture(scope="module")
def shaft(root, tmp_path_factory):
    """The sample, under one cycle."""
    folder = tmp_path_factory.mktemp("shaft")
    (folder / "shaft.frd.gz").write_bytes((root / "sample_models" / "shaft.frd.gz").read_bytes())
    (folder / "shaft.yaml").write_bytes((root / "sample_models" / "shaft.yaml").read_bytes())
    loads = np.column_stack((110 * np.sin(TURN[::3]), 90 * np.cos(TURN[::3])))
    np.savetxt(folder / "shaft-loads.csv", loads, delimiter=",", header="bending,torsion", comments="")
    return field_life(folder / "shaft.yaml", load_material("man-ten"), nodes=True)


def test_the_worst_node_equals_life_on_its_history(fatigue, shafts):
    shafts()
    spots = fatigue.rows(FIELD, "--criterion all")
    lives = fatigue.rows("life loads.csv -m man-ten --input stress --xx 500*A --xy 300*B --criterion all")
    worst = {row["criterion"]: row["repeats"] for row in spots if row["node"] == 3}
    assert worst == pytest.approx({row["criterion"]: row["repeats"] for row in lives}, rel=1e-6)
    assert worst["brown-miller"] == pytest.approx(2992, rel=0.03)


def test_every_node_has_a_row_and_one_without_stress_has_no_life(fatigue, shafts):
    shafts()
    rows = fatigue(FIELD, "--nodes --format csv").csv
    assert ",".join(rows[0]).startswith("node,x,y,z,damage,repeats,criterion,assessed,status,")
    assert [(row["node"], row["hot_spot"]) for row in rows] == [("1", ""), ("2", ""), ("3", "1"), ("4", "2")]
    assert [rows[0][key] for key in ("assessed", "repeats", "status")] == ["no", "", "not-assessed"]
    assert fatigue.row(FIELD, "--node 4")["repeats"] == float(rows[3]["repeats"])
    assert "has no stress" in fatigue.error(FIELD, "--node 1")
    assert "from 1 to 4" in fatigue.error(FIELD, "--node 9")


def test_the_shaft_cracks_at_its_fillet_on_both_sides(shaft):
    one, other = shaft.shown.rows
    assert one["repeats"] == pytest.approx(other["repeats"], rel=1e-3)
    assert (abs(one["x"]), one["x"] + other["x"]) == pytest.approx((10, 0), abs=0.3)
    assert (one["flags"], shaft.warnings, shaft.details["nodes"]["no"]) == (None, (), 4837 - 1218)
    assert 1 < one["hot_spot_nodes"] < shaft.details["nodes"]["full"] < 200


def test_the_shafts_node_by_hand(shaft, root, fatigue):
    """Its tensors are read from the file's own lines, and turned into the surface of a fillet of radius 2."""
    row, text = (
        shaft.shown.rows[0],
        gzip.decompress((root / "sample_models" / "shaft.frd.gz").read_bytes()).decode(),
    )
    lines = [
        line for line in text.splitlines() if line.startswith(f" -1{row['node']:10d}") and len(line) == 85
    ]
    radial = np.array([row["x"], row["y"], 0]) / np.hypot(row["x"], row["y"])
    across = (12 - np.hypot(row["x"], row["y"])) / 2
    hoop = np.cross([0, 0, 1], radial)
    along = np.cross(across * radial - [0, 0, np.sqrt(1 - across**2)], hoop)
    sums = []
    for one, other in ((along, along), (hoop, hoop), (along, hoop)):
        tensors = [np.array([float(line[at : at + 12]) for at in range(13, 85, 12)]) for line in lines]
        bending, torsion = (one @ each[[[0, 3, 5], [3, 1, 4], [5, 4, 2]]] @ other for each in tensors)
        sums.append(f"{bending:.8f}*bending + {torsion:.8f}*torsion")
    loads = Path(shaft.work.worst.load.place)
    life = fatigue.row("life -m man-ten --input stress", loads, "--xx={!r} --yy={!r} --xy={!r}".format(*sums))
    assert row["repeats"] == pytest.approx(life["repeats"], rel=1e-3)


def test_vtk_reads_the_lives(shaft, tmp_path):
    save_vtu(shaft, tmp_path / "life.vtu")
    grid, _ = read_with_vtk(tmp_path / "life.vtu")
    data, worst = grid.GetPointData(), shaft.shown.rows[0]
    at = worst["node"] - 1
    assert grid.GetPoint(at) == (worst["x"], worst["y"], worst["z"])
    assert [data.GetArray(name).GetValue(at) for name in ("node", "assessed", "hot_spot")] == [at + 1, 2, 1]
    assert data.GetScalars().GetRange()[0] == pytest.approx(np.log10(worst["repeats"]), abs=1e-3)
    assert np.isnan(data.GetArray("repeats").GetValue(shaft.columns["assessed"].tolist().index("no")))


def test_a_vtu_needs_coordinates(fatigue, shafts):
    shafts()
    assert "needs the coordinates" in fatigue.error(FIELD, "-o life.vtu")
    assert not list(Path().glob("life.vtu*"))


def test_the_plot_and_the_report(shaft, tmp_path):
    pytest.importorskip("matplotlib")
    from fatigue_cli import save_report

    save_report(shaft, tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    for words in ("Life on the surface", "Hot spots", "The load cases at node", "by superposition", "Brown"):
        assert words in page


def test_one_nodes_working(fatigue, shafts):
    shafts()
    text = " ".join(fatigue(FIELD, "--node 3 --explain").out.split())
    assert "σx = 500 × A + 0 × B" in text and "τxy = 0 × A + 300 × B" in text and "The critical plane" in text


@pytest.mark.parametrize(
    "options", ["--node 3", "--criterion all --scale 1e4", "--scale 0.1 --endurance-cycles 1e6"]
)
def test_a_model_with_no_coordinates_is_still_drawn(fatigue, shafts, options):
    pytest.importorskip("matplotlib")
    shafts()
    assert fatigue(FIELD, options, "--plot a.svg --explain").code == 0
    assert Path("a.svg").stat().st_size > 10_000


def test_each_cases_part_in_the_worst_node(fatigue, shafts):
    shafts()
    bending, torsion = fatigue(FIELD, "--format json").json["cases"]
    alone = fatigue.row("life -m man-ten --input stress --stress-amplitude 500")["cycles"]
    assert (bending["damage_alone"], torsion["damage_without"]) == pytest.approx((1 / alone,) * 2, rel=0.01)
    assert (bending["peak_stress"], torsion["peak_stress"]) == pytest.approx((500, 300 * 3**0.5))


def test_the_target_life_follows_the_node_that_is_worst_at_that_load(fatigue, job):
    """Node 1 has the larger cycle, and node 2 a steady stress, which counts for more at small loads."""
    job([[[500, 0, 0], [0, 0, 0]], [[420, 0, 0], [1, 0, 0]]], [[1, -1]], more=["constant: 250"])
    first = fatigue.rows(FIELD, "--target-life 1e8")[0]
    then = fatigue.rows(FIELD, f"--scale {first['scale_factor']}")[0]
    assert (first["node"], then["node"], then["repeats"]) == (1, 2, pytest.approx(1e8, rel=1e-3))


def test_a_required_life_in_hours(fatigue, shafts):
    shafts()
    worst = fatigue.rows(FIELD, "--rate 36")[0]
    assert worst["hours"] == pytest.approx(worst["repeats"] / 3600)
    assert [fatigue(FIELD, f"--rate 36 --nodes --min-life {hours}h").code for hours in (0.5, 1)] == [0, 1]


def test_a_result_is_a_baseline(fatigue, shafts):
    shafts()
    assert (fatigue(FIELD, "-o life.json").code, fatigue("check life.json").code) == (0, 0)
    inputs = {each["path"] for each in json.loads(Path("life.json").read_text())["inputs"]}
    assert inputs == {"man-ten", "job.yaml", "0.csv", "1.csv", "loads.csv"}
    Path("0.csv").write_text(Path("0.csv").read_text().replace("500", "520"))
    assert fatigue("check life.json").code == 1


def test_conditioning_sums_and_units_are_those_of_life(fatigue, job, write):
    noise = np.random.default_rng(0).normal(size=(2, 60)).cumsum(axis=1)
    job([[[60, 10, 0], [0, 0, 40]]], noise, top="history: loads.csv\nrate: 100\nlowpass: 30")
    write("job.yaml", Path("job.yaml").read_text().replace("column: B", "combine: B - A + 1, solved_for: 2"))
    life = 'life loads.csv -m man-ten --input stress --xx 60*A --yy 10*A --xy "20*B - 20*A + 20" --rate 100'
    for given, same in (
        ("", "--lowpass 30"),
        ("--lowpass 20 --detrend --stress-unit ksi", "--lowpass 20 --detrend"),
    ):
        assert fatigue.row(FIELD, given)["hours"] == pytest.approx(fatigue.row(life, same)["hours"], rel=1e-5)


@pytest.mark.parametrize("cases", [1, 2])
def test_a_duty_cycle_equals_its_events_written_out(fatigue, job, write, cases):
    stress = np.array([[[400, 50, 0], [0, 0, 200]]])[:, :cases]
    event = np.array(OUT_OF_PHASE)[:cases, ::3]
    job(stress, np.hstack([*[0.7 * event] * 12, event]))
    written = fatigue.row(FIELD)
    write(
        "duty.yaml",
        "block_length: 2 km\nblock:\n- {history: loads.csv, scale: 0.7, repeats: 12}\n- {history: loads.csv}",
    )
    job(stress, event, top="program: duty.yaml")
    load_block = fatigue.row(FIELD)
    assert (load_block["repeats"], load_block["service_life"] / 2) == pytest.approx(
        (written["repeats"],) * 2, rel=0.01
    )
    write("duty.yaml", "block: [{amplitude: 100, cycles: 5}]")
    assert "needs a load for each case" in fatigue.error(FIELD)


def test_the_worse_face_of_a_shell_counts(fatigue, write):
    write("shell.lis", ansys_listing(shell=True))
    write("loads.csv", "F\n0\n1\n")
    write("job.yaml", "units: MPa\nhistory: loads.csv\ncases: [{file: shell.lis, column: F}]")
    worst = fatigue.rows(FIELD)[0]
    assert (worst["node"], worst["face"]) == (12, "bottom")  # where its −300 MPa is tension


def test_a_flagged_node_is_warned_of_and_hides_nothing(fatigue, write):
    write("a.csv", "node,sxx,syy,szz,sxy,syz,szx\n1,900,400,400,0,0,0\n2,200,0,0,0,0,0\n3,50,0,0,0,0,0\n")
    write("loads.csv", "F\n-1\n1\n")
    text = "units: MPa\nhistory: loads.csv\ncases: [{file: a.csv, column: F}]\n"
    write("job.yaml", text)
    found = fatigue(FIELD, "--format json").json
    assert [(row["node"], row["flags"]) for row in found["results"]] == [(1, "across"), (2, None)]
    assert "node 1 is at or beside much stress normal to" in found["warnings"][0]
    write("job.yaml", text + "exclude: [1]")
    assert (fatigue.row(FIELD)["node"], fatigue(FIELD).err) == (2, "")


@pytest.mark.parametrize("size, status", [(3e8, "static-failure"), (3e-4, "ok")])
def test_a_wrong_unit_is_questioned(fatigue, job, size, status):
    job([[[size, 0, 0]]], [[1, -1]])
    outcome = fatigue(FIELD, "--format json")
    assert "Check that the files are in MPa" in outcome.err
    assert outcome.json["results"][0]["status"] == status
    assert fatigue(FIELD, "--explain").code == 0


def test_a_model_without_damage_still_has_a_row(fatigue, shafts):
    shafts()
    row = fatigue.row(FIELD, "--scale 0.1 --endurance-cycles 1e6")
    assert (row["node"], row["status"]) == (3, "no-damage")


def test_workers_that_are_started_afresh_give_the_same_rows(fatigue, job, monkeypatch):
    """As on Windows and macOS, where the whole job must be pickled."""
    monkeypatch.setattr("fatigue_cli.run.executors.processes.START_METHOD", "spawn")
    monkeypatch.setattr(site_jobs, "QUICK_BLOCK", 16)  # so that these few nodes make several blocks
    job(np.linspace(200, 300, 24)[:, None, None] * [[1, 0, 0], [0, 0, 0.5]], OUT_OF_PHASE)
    options = "--nodes --exact --format csv --finish forged --criterion fatemi-socie --fatemi-socie-k 0.5"
    alone, shared = (fatigue(FIELD, options, how).out for how in ("-j 1", "-j 2"))
    assert alone == shared and len(alone.splitlines()) == 25


@pytest.mark.skipif(sys.platform != "linux", reason="only forked workers inherit the patch")
def test_the_block_of_a_killed_worker_is_done_again(fatigue, job, monkeypatch, tmp_path):
    monkeypatch.setattr(SiteJob, "in_blocks", False)  # so that these few nodes make several blocks
    job(np.linspace(200, 300, 24)[:, None, None] * [[1, 0, 0], [0, 0, 0.5]], OUT_OF_PHASE)
    alone, parent, assess = (
        fatigue(FIELD, "--nodes --exact --format csv -j 1").out,
        os.getpid(),
        SiteJob.assess,
    )

    def dies_once(job, stress):
        if os.getpid() != parent and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os._exit(1)
        return assess(job, stress)

    monkeypatch.setattr(SiteJob, "assess", dies_once)
    assert fatigue(FIELD, "--nodes --exact --format csv -j 2").out == alone
    assert (tmp_path / "died").exists()


@pytest.mark.parametrize("nodes", [30, 600])  # without Numba, and in three compiled blocks
def test_the_rows_are_the_same_however_the_work_is_shared(fatigue, job, nodes):
    if nodes > 30:
        pytest.importorskip("numba")
    job(
        np.random.default_rng(0).normal(0, 20, (nodes, 2, 3)) + np.array([[300, 0, 0], [0, 0, 150]]),
        OUT_OF_PHASE,
    )
    alone, shared = (fatigue(FIELD, "--nodes --exact --format csv", how).out for how in ("-j 1", "-j 3"))
    assert alone == shared and len(list(csv.reader(alone.splitlines()))) == nodes + 1
    distributed = pytest.importorskip("distributed")
    local = {"n_workers": 2, "threads_per_worker": 1, "processes": False, "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", protocol="tcp://", **local) as cluster:
        assert (
            fatigue(FIELD, f"--nodes --exact --format csv --scheduler {cluster.scheduler_address}").out
            == alone
        )


@pytest.mark.parametrize(
    "options, words",
    [
        ("--node 3 --nodes", "contradict"),
        ("-j 2 --scheduler unused", "contradict"),
        ("-j 0", "a whole number"),
        ("-o a.vtu --format csv", "contradicts"),
        ("--min-life 5h", "has no time base"),
        ("--mean-model swt", "does not go with the brown-miller criterion"),
    ],
)
def test_refusals(fatigue, shafts, options, words):
    shafts()
    assert words in fatigue.error(FIELD, options)


SECONDS = np.arange(1200) / 200
SOUND = 0.8 * np.sin(6 * np.pi * SECONDS) + 0.2 * np.sin(2.2 * np.pi * SECONDS)
RECORDS = {
    "": SOUND,
    "looks like a spike": np.where(SECONDS == 2, 2.5, SOUND),
    "looks clipped": SOUND.clip(-0.75, 0.75),
    "drifts steadily": np.sin(30 * np.pi * SECONDS) + SECONDS / 4,
    "--missing-value -9999": np.where(SECONDS == 2, -9999, SOUND),
    "too few samples": 0.7 * np.sin(98 * np.pi * SECONDS) + 0.3 * np.sin(82.6 * np.pi * SECONDS),
}


@pytest.mark.parametrize("words", RECORDS)
def test_a_faulty_record_is_warned_of_as_it_is_for_one_signal(fatigue, job, words):
    job([[[250, 0, 0]]], [RECORDS[words]])
    life = "life loads.csv -m man-ten --input stress"
    for command in (f"{life} --scale 250", f"{life} --xx A --scale 250", FIELD):
        said = fatigue(command, "--rate 200").err
        assert words in said and bool(said) == bool(words)


def test_a_spike_in_one_event_is_judged_as_block_judges_it(fatigue, job, write):
    job([[[250, 0, 0]]], [RECORDS["looks like a spike"]], top="program: duty.yaml")
    write("other.csv", "A\n0.7\n-0.7\n")
    write("duty.yaml", "block: [{history: other.csv, repeats: 20}, {history: loads.csv, scale: 0.9}]")
    repaired = fatigue.row("life loads.csv -m man-ten --input stress --xx A --scale 225 --despike")["repeats"]
    said = fatigue(FIELD).err.partition("the life would be ")[2].split()[0]
    assert float(said.replace(",", "")) == pytest.approx(repaired, rel=1e-3)


@pytest.mark.parametrize("pressure, scale", [(80, "1.22"), (8, None), (-30, None)])
def test_a_pressure_that_is_left_out_is_warned_of(fatigue, write, pressure, scale):
    """Lamé's closed tube of radii 10 and 12.6 has 4.4, 1.7 and -1 times the pressure at its bore.

    Its von Mises stress is 4.68 times the pressure, and 3.84 times without the last of those.
    """
    write("a.csv", f"node,sxx,syy,szz,sxy,syz,szx\n1,352,136,{-pressure},0,0,0\n2,60,20,-14,0,0,0\n")
    write("loads.csv", "p\n0\n1\n")
    write("job.yaml", "units: MPa\nhistory: loads.csv\ncases: [{file: a.csv, column: p}]\n")
    said = fatigue(FIELD).err
    assert f"--scale {scale}" in said if scale else not said


@pytest.mark.parametrize(("nodes", "plain"), [(4, True), (60, False), (2000, False)])
def test_a_model_uses_numba_from_its_first_node_or_not_at_all(fatigue, tmp_path, monkeypatch, nodes, plain):
    rows = "".join(f"{node},{100 + node / 10},0,0,0,0,0\n" for node in range(1, nodes + 1))
    (tmp_path / "unit.csv").write_text(f"node,sxx,syy,szz,sxy,syz,szx\n{rows}")
    (tmp_path / "force.csv").write_text("force\n0\n1\n-1\n0.5\n")
    (tmp_path / "one.yaml").write_text(
        "units: MPa\nhistory: force.csv\ncases: [{file: unit.csv, column: force}]"
    )
    seen, run = set(), site_jobs._run
    monkeypatch.setattr(site_jobs, "_run", lambda job, block: seen.add(block.plain) or run(job, block))
    assert fatigue("field one.yaml -m man-ten --jobs 1").code == 0
    assert seen == {plain}
