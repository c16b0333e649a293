"""The command: its ends, warnings and errors, the shared pipeline, and `fit --crack`."""

import math
import shutil

import pytest
from pytest import approx

from fatigue_cli import crack_life, fit_crack_growth, load_material
from tests.commands.crack.test_growth import paris_cycles
from validation import virkler

CARD = """units: MPa
E: 200000
monotonic: {yield_strength: 400}
fracture: {law: paris, C: 6.9e-12, m: 3, toughness: 60}"""
CRACK = "crack -m card.yaml --geometry constant:Y=1"
WIDE, CYCLE = f"{CRACK} --initial 1 --final 10", "--max 100 --min 0"
CRITICAL = 1000 * 0.6**2 / math.pi


@pytest.fixture(autouse=True)
def files(write, root, tmp_path):
    write("card.yaml", CARD)
    write("one.csv", "time (s),stress (MPa)\n0,0\n1,100\n2,0\n3,100\n")
    write("two.csv", "time (s),stress (MPa)\n0,0\n1,200\n2,0\n3,200\n")
    write("levels.csv", "max (MPa),min (MPa),cycles\n100,0,2\n")
    write("spectrum.csv", "range (MPa),mean (MPa),count\n100,50,2\n")
    write("two-levels.csv", "range (MPa),mean (MPa),count\n100,50,1e6\n50,50,1e6\n")
    write("ranges.csv", "range (MPa),count\n100,2\n")
    write("schedule.csv", "history,repeats\none.csv,1\n")
    write("y.csv", "a (in),Y\n0,1\n1,1\n")
    shutil.copytree(root / "sample_cracks", tmp_path / "samples")


@pytest.mark.parametrize("file", ["one.csv", "levels.csv", "spectrum.csv", "schedule.csv"])
def test_every_kind_of_load(fatigue, file):
    done = fatigue(WIDE, file, "--format json")
    (row,) = done.json["results"]
    assert (row["cycles"], row["repeats"], done.err) == (
        approx(paris_cycles(100)),
        approx(paris_cycles(100) / 2),
        "",
    )


def test_a_schedule_of_shares(fatigue, write):
    write("shares.csv", "history,share,length\none.csv,70%,1 km\ntwo.csv,30%,1 km\n")
    row = fatigue.row(WIDE, "shares.csv --block-length 1km")
    assert row["service_life"] == approx(paris_cycles(100) / 2 / (0.7 + 0.3 * 8))


@pytest.mark.parametrize(
    ("options", "end", "length"),
    [
        ("--initial 1 --geometry constant:Y=1", "fracture", CRITICAL),
        ("--initial 1 --geometry centre:W=20", "net-section-yield", 7.5),
        ("--initial 1 --geometry edge-bending:W=20 --set Sy=2000", "out-of-range", 12),
        ("--initial 1 --geometry table:y.csv", "out-of-range", 25.4),
        ("--initial 1 --geometry constant:Y=1 --set threshold=6", "below-threshold", 1),
    ],
)
def test_each_end(fatigue, options, end, length):
    row = fatigue.row("crack -m card.yaml", CYCLE, options)
    assert (row["end"], row["final_length"]) == (end, approx(length))


def test_a_crack_that_is_already_critical(fatigue):
    row = fatigue.row(CRACK, CYCLE, "--initial 200 --min-life 1")
    assert (row["cycles"], row["status"], row["passed"]) == (0, "static-failure", False)
    assert row["critical_length"] == approx(CRITICAL)
    assert fatigue.row(CRACK, "--max 100 --min 100 --initial 200")["end"] == "fracture"


def test_targets_and_the_inspection_interval(fatigue):
    assert fatigue.row(WIDE, CYCLE, "--target-life 1e5")["allowable_max"] == approx(
        (paris_cycles(1) / 1e5) ** (1 / 3)
    )
    solved = fatigue.row(CRACK, "one.csv --solve initial --target-life 500h")
    assert 500 <= solved["hours"] < 500.001
    assert paris_cycles(100, solved["initial"], CRITICAL) == approx(500 * 3600 / 2, rel=1e-5)
    row = fatigue.row(CRACK, CYCLE, "--frequency 2 --initial 1 --detectable 3 --inspections 3")
    assert row["inspection_hours"] == approx(paris_cycles(100, 3, CRITICAL) / 3 / 7200)
    assert fatigue(WIDE, CYCLE, "--min-life 2e6").code == 1
    assert (
        fatigue.row(
            "crack -m card.yaml --geometry compact:W=50,B=5 --max 5kN --solve initial --target-life 1e12"
        )["initial"]
        is None
    )


def test_the_curve(fatigue):
    rows = fatigue.rows(WIDE, CYCLE, "--curve")
    assert len(rows) > 50
    assert [row["cycles"] for row in rows] == approx(
        [paris_cycles(100, 1, row["length"]) for row in rows], abs=1
    )


def test_a_batch_and_its_views(fatigue, write, tmp_path):
    write("bad.csv", "nothing")
    done = fatigue(
        WIDE, "one.csv two.csv levels.csv bad.csv --explain --plot a.svg --report a.html -o a.json"
    )
    assert done.code == 3 and "ΔK = Y·ΔS·√(πa)" in done.out
    assert "140,700 cycles" in (tmp_path / "a.html").read_text(encoding="utf-8")
    lives = crack_life(
        load_material("card.yaml"), ["one.csv", "two.csv"], geometry="constant:Y=1", initial=1, final=10
    )
    assert lives.columns["cycles"] == approx([paris_cycles(100), paris_cycles(200)])


def test_check_finds_the_table_of_y_from_another_folder(fatigue, write, tmp_path):
    (tmp_path / "stored").mkdir()
    fatigue(
        "crack -m card.yaml --geometry table:y.csv --initial 0.1in --final 9 --max 10ksi -o stored/a.json"
    )
    assert fatigue("check stored/a.json").code == 0
    write("y.csv", "a (in),Y\n0,1\n1,1.5\n")
    assert fatigue("check stored/a.json").code == 1


@pytest.mark.parametrize(
    ("options", "text"),
    [
        (f"{CRACK} {CYCLE} --initial 0.05", "very short"),
        (f"crack -m card.yaml {CYCLE} --initial 1 --geometry centre:W=20", "net section yields"),
        (f"crack -m card.yaml {CYCLE} --initial 1 --geometry table:y.csv", "past the range"),
        ("crack -m card.yaml --max 200 --min 0 --initial 1 --geometry hole:r=10", "hole yields"),
        (f"{WIDE} {CYCLE} --set fracture.C=2e-13", "m/cycle at ΔK = 10"),
        (f"{WIDE} {CYCLE} --set toughness=2000", "unusually high"),
        (f"{WIDE} {CYCLE} --set C=1e-11", "is not used"),
        (f"{WIDE} --max 30 --min -100", "--compression include"),
        (f"{WIDE} --max 200 --min 160 --set threshold=3", "below the threshold"),
        (f"{WIDE} --max 200 --min 160", "stress ratio is about 0.80"),
        (f"{WIDE} --max 100 --retardation wheeler:w=1", "cancel retardation"),
        (f"{WIDE} one.csv --gate 150", "Without --gate"),
        ("crack -m card.yaml --geometry compact:W=50,B=5 --initial 20 --max 5", "bare number is in N"),
        (f"{WIDE} ranges.csv", "has no mean stresses"),
        (f"{CRACK} two-levels.csv --initial 1", "spread evenly"),
        (f"{CRACK} {CYCLE} --initial 50 --detectable 2", "repair it first"),
        (f"{CRACK} {CYCLE} --initial 1 --detectable 200", "cannot keep this part safe"),
    ],
)
def test_warnings(fatigue, options, text):
    assert text in fatigue(options).err


@pytest.mark.parametrize(
    ("options", "text"),
    [
        (f"crack -m card.yaml {CYCLE} --geometry centre:W=20 --initial 10", "as large as the part"),
        (f"crack -m card.yaml {CYCLE} --geometry surface:t=5,W=20,c=10 --initial 1", "as large as the part"),
        (f"crack -m a36 {CYCLE} --geometry centre:W=20 --initial 1", "no 'fracture' section"),
        (f"{CRACK} {CYCLE} --initial 5 --final 2", "longer than --initial"),
        (f"{WIDE} {CYCLE} --set fracture.gamma=0.5", "not used by the paris law"),
        (f"{WIDE} {CYCLE} --set fracture.law=walker", "gamma is missing"),
        (f"{WIDE} {CYCLE} --lowpass 5", "is for a history"),
        (f"{WIDE} {CYCLE} one.csv", "constant amplitude"),
        (f"{WIDE} levels.csv --despike", "is for a history"),
        (f"{WIDE} spectrum.csv --retardation wheeler:w=1", "needs the order"),
        (f"{WIDE} {CYCLE} --retardation willenborg:Rso=1", "above 1"),
        (f"{WIDE} --max 5kN", "not a stress"),
        ("crack -m card.yaml one.csv --geometry compact:W=50,B=5 --initial 20", "needs a force"),
        ("fit samples/tests.csv --crack --geometry compact:W=50,B=12.5", "several stress ratios"),
        ("fit samples/tests.csv --crack --knee", "does not go with --crack"),
        ("fit samples/tests.csv --law paris", "needs --crack"),
    ],
)
def test_errors(fatigue, options, text):
    assert text in fatigue.error(options)


def test_a_fit_finds_the_law_that_the_samples_were_simulated_by(fatigue):
    fit = "fit samples/tests.csv --crack --geometry compact:W=50,B=12.5 --law walker --toughness 60"
    assert fatigue(fit, "--card fitted.yaml --explain --plot a.png --report a.html").code == 0
    law = load_material("fitted.yaml").fracture
    assert (law.C, law.m, law.gamma, law.toughness) == approx((7e-12, 3, 0.7, 60), rel=0.06, abs=0)


@pytest.mark.parametrize(("law", "unit"), [("paris", "ksi"), ("table", "MPa"), ("forman", "MPa")])
def test_a_fitted_card_gives_the_tested_life_back(law, unit):
    lengths = [1 + 0.1 * step for step in range(91)]
    tests = {
        "N": [paris_cycles(100, 1, a) for a in lengths],
        "crack length (in)": [a / 25.4 for a in lengths],
    }
    load = {"geometry": "constant:Y=1", "maximum": "100MPa", "minimum": 0}
    fit = fit_crack_growth(tests, law=law, stress_unit=unit, toughness=250, **load)
    assert crack_life(fit.material, initial=1, final=10, **load).cycles == approx(paris_cycles(100), rel=0.02)


def test_virkler(shared):
    fit = fit_crack_growth(shared / "crack-growth" / "virkler_2024t3.csv", **virkler.PANEL)
    found = [row[key] for row in fit.rows for key in ("C", "m", "predicted_cycles", "measured_cycles")]
    expected = [8.9566e-11, 2.8741, 247_102, virkler.MEDIAN, 1.0430e-10, 2.8161, 245_103, virkler.MEDIAN]
    assert found == approx(expected, rel=5e-5, abs=0)


def test_the_blind_prediction_of_virklers_panels():
    assert virkler.blind_cycles() == approx(200_828, rel=1e-4)
