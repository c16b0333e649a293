"""Simulated tests, laid out as test machines write them, and with what happens in real ones."""

import numpy as np
import pytest

from tools import simulate_tests as metal

N, T, S, E = metal.record(0.005, 5000).T
KN = S / 20  # on 50 mm²
STRESS = metal.SIGMA_F * metal.median_reversals(0.005) ** metal.B
CYCLE = np.arange(1, 1101)
HIGH = np.minimum(400, 1300.5 - CYCLE)  # cycle 1,001 is the first below 300
PEAKS = "Cycle,Max stress (MPa),Min stress (MPa),Strain amplitude (%)"


def text(header, *columns):
    separator = "\t" if "\t" in header else ","
    rows = zip(*np.broadcast_arrays(*columns), strict=True)
    return header + "\n" + "".join(separator.join(f"{value:.8g}" for value in row) + "\n" for row in rows)


@pytest.fixture
def run(fatigue, write):
    """The one row of a result, and its warnings."""

    def run(content, options="", command="reduce"):
        outcome = fatigue(command, write("s.csv", content), "--format json", options)
        return outcome.json["results"][0], outcome.err

    return run


def mts_blocks(header, *columns):
    return "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n" + "".join(
        f"\nData Acquisition\t\t\tTime:\t{cycle}\tSec\n"
        + text(header, *(each[cycle == N] for each in columns))
        for cycle in np.unique(N)
    )


MTS = "Running Time\tAxial Segment Count\tAxial Force\tAxial Strain\nSec\t{}\tkN\tmm/mm"
LAYOUTS = {
    "MTS in segments": mts_blocks(MTS.format("segments"), T, 2 * T // 1, KN, E),
    "MTS with its segment count in cycles": mts_blocks(MTS.format("cycles"), T, 2 * T // 1 / 2, KN, E),
    "MTS in German": text(
        "Zähler\tKraft Sollwert\tKraft\tDehnung\nSegmente\tkN\tkN\tmm/mm", 2 * T // 1, 0, KN, E
    ),
    "TestSuite": text(
        "Test Run: 4\n\nCycleCount \tAxial Count \tAxial Force \tAxial Strain \ncycles\tsegments\tkN\tmm/mm",
        *(N, 2 * T // 1, KN, E),
    ),
    "WaveMatrix": text(
        "Total Time (s),Cycle Elapsed Time (s),Total Cycles,Elapsed Cycles,Step,"
        "Position(Linear:Position) (mm),Load(Linear:Load) (kN),Strain(Linear:Strain 1) (%)",
        *(T, T % 1, N, N, 2, 40 * E, KN, 100 * E),
    ),
    "Bluehill": text(
        "Extension,Load,Strain 1,Tensile strain (Strain 1),Cycle count\n(mm),(kN),(%),(mm/mm),",
        *(40 * E, KN, 100 * E, E, N),
    ),
    "walter+bai": text("Position / mm\tForce / N\tStrain / %\tCycle number 1", 40 * E, 1e3 * KN, 100 * E, N),
    "true beside engineering": text("Cycle,Force[kN],epsilon,e_true", N, KN, E, np.log1p(E)),
    "Zwick in mm": text("Zyklus\tStandardkraft\tDehnung\n-\tkN\tmm", N, KN, 10 * E),
    "Shimadzu in mm": text("Time,Cycle,Force,Stroke,Ext.1\nsec,,kN,mm,mm", T, N, KN, 40 * E, 10 * E),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_loops(run, layout):
    row, warnings = run(LAYOUTS[layout], "--area 50" + " --gauge-length 10" * layout.endswith("in mm"))
    found = [row[key] for key in ("cycles", "stress_amplitude", "strain_amplitude", "modulus")]
    assert (found, warnings) == (pytest.approx([5000, STRESS, 0.005, metal.E], rel=0.003), "")


def test_the_crosshead_does_not_replace_a_strain_unsaid(run):
    assert "Leave --gauge-length out" in run(LAYOUTS["Bluehill"], "--area 50 --gauge-length 25")[1]


@pytest.mark.parametrize(
    ("header", "columns", "mean_strain"),
    [
        ("Stress range (MPa),Mean stress (MPa),Strain range (%),Mean strain (%)", "range mean 1 0.1", 0.001),
        ("Δσ (MPa),σm (MPa),Δε (%),εm (%)", "range mean 1 0.1", 0.001),
        ("Δσ/2 (MPa),σm (MPa),Δε/2 (%),Δεp/2 (%)", "amplitude mean 0.5 0.3", None),
        ("Sa (MPa),Sm (MPa),ea,em", "amplitude mean 0.005 0.001", 0.001),
        ("Load p-p (N),Mean load (N),Extension range (mm)", "range mean 0.1", None),
        ("Max stress (MPa),Stress range (MPa),Min strain (%),Strain range (%)", "max range -0.4 1", 0.001),
        ("Max stress (MPa),Mean stress (MPa),Strain amplitude (%)", "max mean 0.5", None),
        ("Peak tensile stress (MPa),Peak compressive stress (MPa),Strain range (%)", "max 300 1", None),
        ("Oberspannung [MPa],Unterspannung [MPa],Dehnungsamplitude [%]", "max -300 0.5", None),
        ("Mittelkraft [N],Kraftamplitude [N],Dehnungsamplitude [%]", "mean amplitude 0.5", None),
    ],
)
def test_any_two_measures_give_the_peaks(run, header, columns, mean_strain):
    named = {"max": HIGH, "range": HIGH + 300, "amplitude": (HIGH + 300) / 2, "mean": (HIGH - 300) / 2}
    values = [named[each] if each in named else float(each) for each in columns.split()]
    options = "--area 1" * ("MPa" not in header) + " --gauge-length 10" * ("mm" in header)
    row, warnings = run(text(f"Cycle,{header}", CYCLE, *values), options)
    found = [
        row[key] for key in ("cycles", "stress_amplitude", "mean_stress", "strain_amplitude", "mean_strain")
    ]
    assert (found, warnings) == (pytest.approx([1001, 350, 50, 0.005, mean_strain]), "")


def test_an_amplitude_alone_is_taken_about_zero_with_a_warning(run):
    content = text("Cycle,Stress amplitude (MPa),Strain range (%)", CYCLE, HIGH, 1)
    row, warnings = run(content)
    assert (row["cycles"], row["stress_amplitude"], "taken as zero" in warnings) == (1001, 400, True)
    assert run(content, "--column mean_stress=none")[1] == ""


@pytest.mark.parametrize(("steps", "factor"), [(2, "0.5"), (0.5, "2")])
def test_the_loops_show_a_count_that_is_not_of_cycles(fatigue, run, steps, factor):
    _, time, stress, strain = metal.record(0.005, 100, cycles=list(range(1, 106))).T
    content = text("Axial Count,Stress (MPa),Strain", steps * time // 1, stress, strain)
    assert run(content, f"--column cycle=1:{factor}")[0]["cycles"] == pytest.approx(100, abs=2)
    assert f"cycle=NUMBER:{factor}" in fatigue.error("reduce s.csv")


def test_a_pause_is_accepted_if_every_cycle_was_logged(run):
    _, time, stress, strain = metal.record(0.005, 100, cycles=list(range(1, 106))).T
    content = text("Time (s),Stress (MPa),Strain", time + 3600 * (time > 30), stress, strain)
    row, warnings = run(content, "--column cycle=none")
    assert (row["cycles"], warnings) == (pytest.approx(100, abs=1), "")


def test_a_clock_that_restarts_does_not_vouch_for_the_loops(run):
    assert "the number of loops in the file" in run(text("Time (s),Stress (MPa),Strain", T % 1, S, E))[1]


def test_later_cycles_with_fewer_samples_are_kept(run):
    kept = (N < 4600) | (np.arange(N.size) % 2 == 0)
    row, _ = run(text("Cycle,Stress (MPa)", N[kept], S[kept]), "--load-drop 30%")
    assert (row["cycles"], row["runout"]) == (pytest.approx(4500 + 500 * 1.2**0.5, rel=0.002), False)


def test_a_few_samples_in_a_cycle_bring_a_warning(run):
    assert "only 6 samples" in run(text("Cycle,Stress (MPa),Strain", N[::8], S[::8], E[::8]))[1]


@pytest.mark.parametrize("reading", [np.nan, 0])
def test_a_test_goes_on_without_its_extensometer(run, reading):
    row, warnings = run(text(PEAKS, CYCLE, HIGH, -400, np.where(CYCLE > 100, reading, 0.2)))
    assert (row["cycles"], row["half_life_cycle"], row["strain_amplitude"]) == (1001, 100, 0.002)
    assert ("with a strain nearest to half life" in warnings, "skipped" in warnings) == (True, False)
    row, warnings = run(text("Cycle,Stress (MPa),Strain", N, S, np.where(N > 2000, reading, E)))
    assert (row["cycles"], row["modulus"]) == pytest.approx((5000, metal.E), rel=0.003)


def test_a_mean_stress_that_relaxes_is_no_crack(run):
    mean = 500 * np.exp(-CYCLE / 200)
    row, _ = run(text(PEAKS, CYCLE, np.where(CYCLE > 1000, 50, 200 + mean), mean - 200, 0.1))
    assert (row["cycles"], row["runout"]) == (1001, False)


LEVEL = np.ones(CYCLE.size)


@pytest.mark.parametrize(
    ("tension", "compression", "warning"),
    [
        (np.interp(CYCLE, [900, 1000], [1, 1.1]), LEVEL, "outside the extensometer"),
        (np.where(CYCLE > 800, 1.5, 1), None, "the amplitude is raised"),
        (1 - 0.45 * CYCLE / 1000, None, "softens to the end"),
        (CYCLE**-0.04, None, ""),
        (1 + 0.6 * (CYCLE / 1000) ** 2, None, ""),  # secondary hardening
        (np.where(np.abs(CYCLE - 900) < 9, 0.3, 1), None, ""),  # a restart
    ],
)
def test_trends_that_put_the_life_in_doubt(run, tension, compression, warning):
    low = -400 * (tension if compression is None else compression)
    row, warnings = run(text(PEAKS, CYCLE, np.where(CYCLE > 1000, 5, 400 * tension), low, 0.5))
    assert warning in warnings if warning else (row["cycles"], warnings) == (1001, "")


@pytest.mark.parametrize(("last", "runout"), [(9_999_999, True), (9_991_001, True), (9_512_345, False)])
def test_a_log_may_miss_the_last_cycles_of_a_runout(run, last, runout):
    row, warnings = run(text(PEAKS, [1, 1e3, 1e6, 5e6, last], 200, -200, 0.1), "--runout-cycles 1e7")
    assert (row["cycles"], row["runout"], warnings) == (last, runout, "")


def test_a_break_between_logged_cycles_brings_a_warning(run):
    _, warnings = run(text(PEAKS, [1, 100, 5000, 10000, 20000], 200, -200, 0.1), "--runout-cycles 1e7")
    assert "may have run on to the next" in warnings


PULL = np.r_[np.linspace(0, 600, 400), 0]
RISING = np.maximum.accumulate(PULL)
STRETCH = RISING / 200_000 + 0.002 * (RISING / 450) ** 15


@pytest.mark.parametrize(
    ("header", "columns", "options"),
    [
        ("Force,Stroke,Ext.1\nN,mm,mm", (PULL, 40 * STRETCH, 10 * STRETCH), "--gauge-length 10"),
        ("force,crosshead,extensometer\nN,mm,mm", (PULL, 40 * STRETCH, 10 * STRETCH), "--gauge-length 10"),
        ("Standardkraft,Dehnung\nN,mm", (PULL, 10 * STRETCH), "--gauge-length 10"),
        ("Load,Strain 1,Tensile strain (Strain 1)\n(N),(%),(mm/mm)", (PULL, 100 * STRETCH, STRETCH), ""),
        ("Axial Force,Axial Force Command,Axial Strain\nN,N,in/in", (PULL, 0, STRETCH), ""),
        *(
            ("Force (N),Strain", (PULL, STRETCH + slack * (1 - np.maximum(1 - RISING / top, 0) ** 2)), "")
            for slack, top in ((5e-4, 90), (2e-3, 120), (-2e-4, 120))  # a toe, which ends at the stress `top`
        ),
    ],
)
def test_tension_records(run, header, columns, options):
    row, warnings = run(text(header, *columns), f"--area 1 {options}", "fit --tension")
    assert ((row["E"], row["yield_strength"]), warnings) == (pytest.approx((200_000, 450), rel=0.005), "")


def test_a_toe_that_reaches_to_yield_brings_a_warning(run):
    content = text("Stress (MPa),Strain", PULL, STRETCH + 1e-3 * (1 - np.exp(-PULL / 100)))
    assert "no part of the record below yield is straight" in run(content, "", "fit --tension")[1]
