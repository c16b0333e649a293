import csv

import numpy as np
import pytest

from fatigue_cli import load_material, reduce_records
from tools import simulate_tests as metal

AREA = f"--area {metal.AREA}"
LIFE = 200
REVERSALS = 5000  # sets the amplitudes of most of the records here, whatever their own life
STRESS, PLASTIC = metal.SIGMA_F * REVERSALS**metal.B, metal.EPSILON_F * REVERSALS**metal.C
STRAIN = STRESS / metal.E + PLASTIC
LOOP = {
    "strain_amplitude": STRAIN,
    "stress_amplitude": STRESS,
    "plastic_strain_amplitude": PLASTIC,
    "modulus": metal.E,
    "plastic_work": (1 - metal.N) / (1 + metal.N) * 4 * STRESS * PLASTIC,  # Morrow's area of a Masing loop
}
EVERY = metal.record(STRAIN, LIFE, cycles=list(range(1, 211)), noise=0.3)


def text(header, *columns):
    return (
        header
        + "\n"
        + "".join(",".join(f"{value:.7g}" for value in row) + "\n" for row in zip(*columns, strict=True))
    )


def peaks(high, low=-300.0, cycles=None):
    high = np.array(high, dtype=float)
    cycles = np.arange(1, high.size + 1) if cycles is None else cycles
    return text(
        "Cycle,Max stress (MPa),Min stress (MPa),Strain range (%)", cycles, high, 0 * high + low, 0 * high + 1
    )


@pytest.mark.parametrize(
    ("header", "columns", "options"),
    [
        ("Cycle,Time (s),Force (kN),Strain (%)", lambda n, t, s, e: (n, t, s / 50, 100 * e), "--area 20"),
        ("Time (s),Stress (MPa),Strain", lambda n, t, s, e: (t, s, e), ""),
        ("e_true,Sigma_true", lambda n, t, s, e: (e, s), "--stress-unit MPa --column cycle=none"),
        ("Load (N),Extension (mm),N", lambda n, t, s, e: (20 * s, 10 * e, n), "--area 20 --gauge-length 10"),
        (
            "Count (segments),Stress (ksi),Strain (µε)",
            lambda n, t, s, e: (2 * t // 1 + 1, s / 6.894757, 1e6 * e),
            "",
        ),
        (
            "Cycle,Load (kN),Strain,Strain command,Diameter (mm)",
            lambda n, t, s, e: (n, s * np.pi / 250, e, 0 * e, 0 * e + 4),
            "",
        ),
        ("Ciclo,Carga (kN),Deformación (%)", lambda n, t, s, e: (n, s / 50, 100 * e), "--area 20"),
        (
            "Total Cycles,Total Cycle Count(Waveform),Stress (MPa),Strain,E (GPa)",
            lambda n, t, s, e: (n, t, s, e, 0 * e + 200),
            "",
        ),
        (",Plastic,,Total\nCycle,strain,Stress (MPa),strain", lambda n, t, s, e: (n, e / 2, s, e), ""),
        ("a,b,c", lambda n, t, s, e: (n, s, e), "--column cycle=a --column stress=b:MPa --column strain=c"),
    ],
)
def test_one_test_however_it_was_logged(fatigue, write, header, columns, options):
    outcome = fatigue("reduce --format json", write("s.csv", text(header, *columns(*EVERY.T))), options)
    (row,) = outcome.json["results"]
    assert (row["cycles"], row["runout"], outcome.err) == (pytest.approx(LIFE, abs=1), False, "")
    assert {key: row[key] for key in LOOP} == pytest.approx(LOOP, rel=0.01)
    assert row["mean_stress"] == pytest.approx(0, abs=1)


def test_the_cycle_column_is_trusted(fatigue, write):
    row = fatigue.row("reduce", AREA, write("s.csv", metal.record_text(metal.record(STRAIN, 54321))))
    assert (row["cycles"], row["half_life_cycle"]) == (pytest.approx(54321, rel=1e-3), 20000)
    assert {key: row[key] for key in LOOP} == pytest.approx(LOOP, rel=0.01)


def test_chosen_cycles_without_a_count_are_refused(fatigue, write):
    path = write("s.csv", text("Time (s),Stress (MPa),Strain", *metal.record(STRAIN, 54321).T[1:]))
    assert "cycles may be missing" in fatigue.error("reduce", path)


@pytest.mark.parametrize("cut", [3, 10, 20, 30])
@pytest.mark.parametrize(
    "header", ["Cycle,Time (s),Stress (MPa),Strain", "Other,Time (s),Stress (MPa),Strain"]
)
def test_a_part_of_a_cycle_is_no_load_drop(fatigue, write, header, cut):
    row = fatigue.row("reduce", write("s.csv", text(header, *EVERY[: 48 * 40 + cut].T)))
    assert (row["cycles"], row["runout"]) == (40, True)


def test_a_specimen_that_parts_within_a_cycle_has_failed(fatigue, write):
    rows = np.r_[EVERY[: 48 * 40], [[41, 40, 20, 0.001], [41, 40.1, 0, 0.05]]]
    row = fatigue.row("reduce", write("s.csv", text("Cycle,Time (s),Stress (MPa),Strain", *rows.T)))
    assert (row["cycles"], row["runout"]) == (41, False)


def test_each_cycle_shows_hardening_and_relaxation(fatigue, write):
    path = write("s.csv", metal.record_text(EVERY))
    rows, specimen = fatigue.rows("reduce --cycles", AREA, path), fatigue.row("reduce", AREA, path)
    assert [row["cycle"] for row in rows] == list(range(1, 211))
    assert [rows[at]["mean_stress"] for at in (1, 15)] == pytest.approx(20 * np.exp([-1 / 15, -1]), abs=1)
    assert rows[0]["stress_amplitude"] < rows[9]["stress_amplitude"] < rows[99]["stress_amplitude"]
    assert specimen["cyclic_behaviour"] == "hardens"


@pytest.mark.parametrize("samples", [48, 1000])
@pytest.mark.parametrize("strain", [0.0015, 0.02])
def test_the_moduli(fatigue, write, strain, samples):
    rows = metal.record(strain, 1000, samples=samples, noise=0.5)
    row = fatigue.row("reduce", AREA, write("s.csv", metal.record_text(rows)))
    assert row["modulus"] == pytest.approx(metal.E, rel=0.02)
    if samples > 48:
        assert row["initial_modulus"] == pytest.approx(metal.E, rel=0.03)


def test_a_hold_at_the_tip_does_not_stiffen_the_modulus(fatigue, write):
    rows = metal.record(STRAIN, 1000, samples=200)
    tips = np.arange(50, len(rows), 200)
    for relaxed in (20, 10):  # the stress falls in the hold, and the loop goes on from there
        rows = np.insert(rows, tips + 1, rows[tips] - [0, 0, relaxed, 0], axis=0)
        tips += np.arange(tips.size)
    for tip in tips:
        rows[tip + 3 : tip + 60, 2] -= 20
    row = fatigue.row("reduce", AREA, write("s.csv", metal.record_text(rows)))
    assert row["modulus"] == pytest.approx(metal.E, rel=0.02)


FALLING = [400] * 100 + list(range(395, 0, -10))  # under 300 from cycle 111, and under 200 from 121


@pytest.mark.parametrize(
    ("high", "options", "life", "runout"),
    [
        (FALLING, "", 111, False),
        (FALLING, "--load-drop 50%", 121, False),
        (FALLING + [0] * 500, "", 111, False),  # the machine ran on
        ([700, 500, *FALLING[2:]], "", 111, False),  # early softening is no crack
        ([50, 200, *FALLING[2:]], "", 111, False),  # nor is a ramp at the start
        ([*FALLING[:70], 0, *FALLING[71:]], "", 111, False),  # nor a pause
        ([700, *[400] * 99], "", 100, True),
        ([400] * 100, "--runout-cycles 100", 100, True),
        ([400] * 100, "--runout-cycles 1e6", 100, False),
    ],
)
def test_the_life_from_peaks(fatigue, write, high, options, life, runout):
    row = fatigue.row("reduce --modulus 200000", write("s.csv", peaks(high)), options)
    assert (row["cycles"], row["runout"]) == (life, runout)
    assert (row["stress_amplitude"], row["mean_stress"], row["plastic_work"]) == (350, 50, None)
    assert row["plastic_strain_amplitude"] == pytest.approx(0.005 - 350 / 200000)


@pytest.mark.parametrize(
    ("content", "options", "warning"),
    [
        (peaks([400] * 100), "", "--runout-cycles"),
        (peaks([400, 400, 400, 0], cycles=[1, 100, 1000, 2000]), "", "between 1,000 and 2,000"),
        (peaks([400, 400, 400, 0], cycles=[1, 2, 999, 1000]), "", "nearest to half life"),
        (peaks(FALLING), "--modulus 29000", "above the strain amplitude"),
        (metal.record_text(EVERY), "--area 282.7", "no structural metal"),
    ],
    ids=range(5),
)
def test_suspect_records_warn(fatigue, write, content, options, warning):
    assert warning in fatigue("reduce", write("s.csv", content), options).err


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (metal.record_text(EVERY[:480]), "", "--area"),
        (peaks(FALLING), "--area 20", "Leave it out"),
        (peaks(FALLING), "--load-drop 25", "25%"),
        (peaks(FALLING), "--modulus 200", "GPa"),
        (peaks(FALLING), "--column cycles=1", "Did you mean 'cycle'"),
        (peaks([400] * 4, cycles=[1, 2, 1, 2]), "", "falls from 2 to 1"),
        (peaks([-50] * 9), "", "no peaks in tension"),
        (peaks([400, 0]), "", "3 or more"),
        (peaks([400] * 20 + [np.nan] * 5), "", "no number in 20% of the rows"),
        ("a,b\n1,2\n3,4\n", "", "The headings are: 1 'a', 2 'b'"),
        (text("Cycle,Stress (MPa),Strain", *(EVERY[:480, [0, 2, 3]] * [1, 1, 100]).T), "", "--strain-unit"),
    ],
    ids=range(11),
)
def test_refusals(fatigue, write, content, options, message):
    assert message in fatigue.error("reduce", write("s.csv", content), options)


def test_records_go_through_reduce_and_fit_back_to_their_card(fatigue, write):
    for strain in metal.STRAINS:
        life = round(metal.median_reversals(strain) / 2)
        write(f"lab/{strain}.csv", metal.record_text(metal.record(strain, life, noise=0.3)))
    write("lab/0 test stopped, runout.csv", "Cycle,Force (kN)\n")
    write("lab/notes.txt", "Nothing here.\n")
    outcome = fatigue("reduce lab -o tests.csv", AREA)
    with open("tests.csv", encoding="utf-8") as file:
        statuses = [row["status"] for row in csv.DictReader(file)]
    assert statuses == ["error", *["ok"] * 9, "error"]
    assert (outcome.code, "notes.txt" in outcome.err) == (3, True)
    outcome, card = fatigue("fit tests.csv --card c.yaml"), load_material("c.yaml")
    assert "status is 'error' is left out, on lines 2, 12" in outcome.err
    found = card.E, card.sigma_f, card.b, card.epsilon_f, card.c, card.K, card.n
    made = metal.E, metal.SIGMA_F, metal.B, metal.EPSILON_F, metal.C, metal.K, metal.N
    assert found == pytest.approx(made, rel=0.01)


def test_the_samples_are_current_and_need_no_options_in_fit(fatigue, root, tmp_path):
    metal.write_samples(tmp_path)
    for path in tmp_path.rglob("*.csv"):
        assert path.read_text() == (root / "sample_tests" / path.relative_to(tmp_path)).read_text()
    assert fatigue("reduce records --stress-unit ksi -o tests.csv", AREA).err == ""
    outcome = fatigue("fit tests.csv --format json")
    (row,) = outcome.json["results"]
    assert (outcome.json["units"]["stress"], row["runouts"], outcome.err) == ("ksi", 1, "")
    assert row["sigma_f_low"] < metal.SIGMA_F / 6.894757 < row["sigma_f_high"]


def test_it_shows_its_work_and_can_be_checked(fatigue, write, tmp_path):
    pytest.importorskip("matplotlib")
    write("s.csv", metal.record_text(EVERY))
    outcome = fatigue("reduce s.csv -m a36 --explain --report r.html -o r.json", AREA)
    life = reduce_records("s.csv", area=metal.AREA).cycles
    assert f"so N = {life}" in outcome.out
    assert "doubled (Masing)" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert fatigue("check r.json").code == 0
    write("s.csv", metal.record_text(EVERY * [2, 1, 1, 1]))
    assert fatigue("check r.json").code == 1


def test_instron_peaks_agree_with_pyfat(fatigue, shared):
    """PyFAT takes the last row as the life, so its half-life cycle is a little later."""
    with open(shared / "lab" / "instron_half_life.csv", encoding="utf-8-sig") as file:
        theirs = {row["FileName"]: row for row in csv.DictReader(file)}
    rows = fatigue.rows("reduce", *shared.glob("*/instron_peaks_*.csv"))
    assert len(rows) == 4
    for row in rows:
        other = theirs[row["file"].rpartition("_")[2]]
        assert (row["area"], row["last_cycle"], row["runout"]) == (65, int(other["MaxCycles"]), False)
        assert row["cycles"] == pytest.approx(row["last_cycle"], rel=0.06)
        assert row["stress_amplitude"] == pytest.approx(float(other["StressAmp"]) / 1e6, rel=0.01)
        assert row["strain_amplitude"] == pytest.approx(float(other["StrainAmp"]), rel=1e-3)


def test_s355_has_no_cycle_column_and_sparse_loops(fatigue, shared):
    row = fatigue.row("reduce", shared / "lab" / "s355_cyclic.csv")
    assert (row["cycles"], row["runout"], row["cyclic_behaviour"]) == (11, True, "hardens")
    assert (row["strain_amplitude"], row["stress_amplitude"]) == pytest.approx((0.02, 493), rel=0.01)
    assert 180e3 < row["modulus"] < 215e3


# The peak is level at 400 MPa, and then falls by 1 MPa a cycle, so cycle 1,001 is the first below 300.
CRACKING = np.minimum(400, 1300.5 - np.arange(1, 1101))


@pytest.mark.parametrize("spoilt", [[299], [499], [500], list(range(490, 510)), [1099]])
def test_a_spike_or_an_overload_moves_neither_the_life_nor_the_loop(fatigue, write, spoilt):
    high = CRACKING.copy()
    high[spoilt] = 600
    outcome = fatigue("reduce --format json", write("s.csv", peaks(high)))
    (row,) = outcome.json["results"]
    assert (row["cycles"], row["runout"], row["stress_amplitude"]) == (1001, False, 350)
    assert ("cycle 500 stands out" in outcome.err) == (499 in spoilt)


@pytest.mark.parametrize(
    ("header", "about_mean"),
    [
        ("Cycles,Fmax (kN),Fmin (kN),emax (%),emin (%)", False),
        ("CYCLES,FMAX (kN),FMIN (kN),EMAX (%),EMIN (%)", False),
        ("Lastspiel,Fo [kN],Fu [kN],epsmax [%],epsmin [%]", False),
        ("Cycle,Load (kN),,Strain (%),\n,Max,Min,Max,Min", False),
        (",Load,Load,Strain,Strain\nCycle,Max,Min,Max,Min\n,kN,kN,%,%", False),
        ("Cycle,Load amplitude (kN),Mean load (kN),Max strain (%),Min strain (%)", True),
    ],
)
def test_peaks_however_they_are_headed(fatigue, write, header, about_mean):
    high, one = CRACKING / 100, np.ones(CRACKING.size)
    loads = ((high + 3) / 2, (high - 3) / 2) if about_mean else (high, -3 * one)
    path = write("s.csv", text(header, one.cumsum(), *loads, 0.6 * one, -0.4 * one))
    row = fatigue.row("reduce --area 10", path)
    found = [row[key] for key in ("cycles", "stress_amplitude", "mean_stress", "strain_amplitude")]
    assert found == pytest.approx([1001, 350, 50, 0.005])


@pytest.mark.parametrize("first", [0, 1])
def test_chosen_cycles_stay_whole_wherever_a_count_of_segments_starts(fatigue, write, first):
    n, _, s, e = metal.record(STRAIN, 54321).T
    second_half = np.arange(n.size) - np.searchsorted(n, n) >= np.sum(n == 1) / 2
    path = write("s.csv", text("Count (segments),Stress (MPa),Strain", 2 * n - 2 + second_half + first, s, e))
    row = fatigue.row("reduce", path)
    assert {key: row[key] for key in ("cycles", *LOOP)} == pytest.approx(LOOP | {"cycles": 54321}, rel=0.01)


@pytest.mark.parametrize(
    ("option", "runout"), [("", True), ("--runout-cycles 2e6", True), ("--runout-cycles 5e6", False)]
)
def test_a_machine_that_winds_down_shows_no_crack(fatigue, write, option, runout):
    cycles, level = [1, 1e3, 1e6, 2e6, 2e6 + 1, 2e6 + 2], np.array([1, 1, 1, 1, 0.6, 0.2])
    header = "Cycle,Max stress (MPa),Min stress (MPa),Strain range (%)"
    path = write("s.csv", text(header, cycles, 200 * level, -200 * level, 0.2 * level))
    outcome = fatigue("reduce --format json", path, option)
    (row,) = outcome.json["results"]
    assert (row["cycles"], row["runout"]) == (2_000_000, runout)
    assert ("the strain falls with the load" in outcome.err) == (not option)


def test_a_record_with_the_wrong_sign_warns(fatigue, write):
    n, _, s, e = EVERY.T
    header = "Cycle,Stress (MPa),Strain"
    assert "falls as the strain rises" in fatigue.error("reduce", write("one.csv", text(header, n, -s, e)))
    assert (
        "drops in compression"
        in fatigue("reduce", write("both.csv", peaks(0 * CRACKING + 300, -CRACKING))).err
    )


def test_loops_counted_without_a_clock_bring_a_warning(fatigue, write):
    path = write("s.csv", text("Stress (MPa),Strain", *metal.record(STRAIN, 54321).T[2:]))
    assert "the life is the number of loops in the file" in fatigue("reduce", path).err


@pytest.mark.parametrize(("samples", "missed"), [(20, False), (22, True)])
def test_samples_that_miss_the_tips_bring_a_warning(fatigue, write, samples, missed):
    turns = np.arange(10 * samples) / samples
    strain = 0.001 * np.arcsin(np.sin(2 * np.pi * turns)) / (np.pi / 2)
    path = write("s.csv", text("Cycle,Stress (MPa),Strain", turns // 1 + 1, 2e5 * strain, strain))
    assert ("up to 10% too low" in fatigue("reduce --modulus 200000", path).err) == missed


@pytest.mark.parametrize("is_power", [True, False])
def test_relaxation_in_a_log_that_begins_late(fatigue, write, is_power):
    number = np.arange(100, 10001, 100)
    mean = 150 * number**-0.2 if is_power else 150 * np.exp(-((number / 2000) ** 2))
    peak = (mean + 400) * (1 - 0.6 * np.clip(number / 1000 - 9, 0, 1))
    rows = "".join(f"{n},{high},{low},0.8,0\n" for n, high, low in zip(number, peak, mean - 400, strict=True))
    path = write("s.csv", "cycle,max_stress [MPa],min_stress [MPa],max_strain [%],min_strain [%]\n" + rows)
    assert ("power law" in fatigue("reduce", path).err) != is_power
    if is_power:
        assert fatigue.row("reduce", path)["relaxation_exponent"] == pytest.approx(-0.2)


def test_the_tables_keep_names_whole_at_80_columns(fatigue, write):
    number = np.arange(1, 1001)
    mean = 150 * number**-0.2
    peak = (mean + 400) * (1 - 0.6 * np.clip(number / 100 - 9, 0, 1))
    rows = "".join(f"{n},{high},{low},0.8,0\n" for n, high, low in zip(number, peak, mean - 400, strict=True))
    write("late.csv", "cycle,max_stress [MPa],min_stress [MPa],max_strain [%],min_strain [%]\n" + rows)
    lines = fatigue("reduce late.csv").out.splitlines()
    assert sum("late.csv" in line for line in lines) == sum("late.c" in line for line in lines) >= 2
    assert sum("specimen" in line for line in lines) == sum("specim" in line for line in lines) >= 2
