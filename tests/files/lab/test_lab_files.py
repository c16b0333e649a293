"""Files as labs write them."""

from pathlib import Path

import pytest

from fatigue_cli import load_material

FILES = Path(__file__).parent / "lab_files"
TENSILE = ("ultimate_strength", "monotonic_K", "monotonic_n", "fracture_strength")
CONTROL = (600, 942.2, 0.1629, 1263)
ROWS = "0.98,455,750\n0.60,412,2150\n0.32,362,8000\n0.22,335,17000\n"
LIVES = [(420, 12.5), (380, 41), (340, 130), (300, 520), (270, 1750)]  # in thousands of cycles


def near(*values):
    return [value and pytest.approx(value, rel=5e-4) for value in values]


@pytest.fixture
def fit(fatigue):
    def fit(keys, *parts):
        """The values of `keys`, and the warnings."""
        outcome = fatigue("fit --format json", *parts)
        return [outcome.json["results"][0][key] for key in keys], outcome.err

    return fit


def test_a_heading_in_two_rows(fit):
    assert fit(("epsilon_f", "c"), FILES / "two-row-plastic.csv", "--modulus 205000")[0] == near(
        0.3258, -0.4783
    )


@pytest.mark.parametrize(
    "header",
    [
        "Plastic,,\nstrain amplitude (%),stress amplitude (MPa),cycles",
        "Plastic strain,Stress,Cycles\namplitude (%),amplitude (MPa),to failure",
        "Plastic,Half-life,Number\nstrain,stress,of\namplitude,amplitude,cycles\n%,MPa,-",
        "Steel 42,,\n\nPlastic,Stable,Life\nstrain amp.,stress amp.,Nf\n[%],[MPa],",
        "Operator,Bob,Lab 2\nplastic strain amplitude (%),stress amplitude (MPa),cycles",
        "Plastic strain results,,\nplastic strain amplitude (%),stress amplitude (MPa),cycles",
    ],
)
def test_headings_in_several_rows(fit, write, header):
    values, warnings = fit(("epsilon_f", "c"), write("t.csv", f"{header}\n{ROWS}"), "--modulus 205000")
    assert (values, "t.csv" in warnings) == (near(0.3258, -0.4783), False)


def test_a_merged_cell_stands_over_each_of_its_columns(fit, write):
    rows = "".join(f"{float(row[:4]) + 0.2:.2f},{row}\n" for row in ROWS.split())
    path = write("t.csv", f"Strain amplitude (%),,Stress,Life\ntotal,plastic,amplitude (MPa),cycles\n{rows}")
    assert fit(("epsilon_f", "c"), path)[0] == near(0.3258, -0.4783)


def test_a_row_that_may_be_part_of_the_headings_is_warned_of(fit, write):
    path = write("t.csv", f"Plastic portion,Gemessen,Anriss\ne_a (%),Sa (MPa),cycles\n{ROWS}")
    assert "line 1: 'Plastic portion" in fit((), path, "--modulus 205000")[1]


@pytest.mark.parametrize(
    ("heading", "factor", "options"),
    [
        ("kilocycles", 1, ""),
        ("kcycles", 1, "--column cycles=2"),
        ("Life (thousands of cycles)", 1, ""),
        ("Mcycles", 1e-3, ""),
        ("Nf (millions)", 1e-3, ""),
        ("Nf (x1000)", 1, "--column cycles=2:1000"),
        ("Nf (x1000)", 1000, "--column cycles=2:1"),
    ],
)
def test_lives_with_a_multiplier(fit, write, heading, factor, options):
    path = write(
        "t.csv", f"Sa (MPa),{heading}\n" + "".join(f"{stress},{life * factor:g}\n" for stress, life in LIVES)
    )
    assert fit(["sigma_f"], path, options) == (near(1049), "")


@pytest.mark.parametrize(
    ("header", "options", "warning"),
    [
        ("Sa (MPa),Cycles (lakh)", "", "'lakh' is not understood"),
        ("Sa (MPa),Hundreds of cycles", "", "'hundreds' is not understood"),
        ("Notch stress amplitude (MPa),Cycles", "", "'notch' is not understood"),
        ("Sa (MPa),Nf (x1000)", "--column cycles=2", "seems to scale"),
    ],
)
def test_a_word_that_is_not_understood(fit, write, header, options, warning):
    path = write("t.csv", f"{header}\n" + "".join(f"{stress},{life}\n" for stress, life in LIVES))
    assert warning in fit((), path, options)[1]


def test_following_the_advice_gives_the_right_constants(fatigue, fit):
    assert "--column stress_amplitude=1" in fatigue.error("fit", FILES / "kilocycles.csv")
    assert fit(["sigma_f"], FILES / "kilocycles.csv", "--column stress_amplitude=1") == (near(1049), "")
    assert "--column stress_amplitude=1:Pa" in fit((), FILES / "pascals.csv")[1]
    assert fit(["sigma_f"], FILES / "pascals.csv", "--column stress_amplitude=1:Pa") == (near(1049), "")


def test_a_time_is_no_stress(fatigue):
    columns = fatigue("fit --format json", FILES / "seconds-as-stress.csv").json["columns"]
    assert [column["role"] for column in columns] == [None, "strain_amplitude", "cycles"]


def test_a_dot_is_a_missing_value(fit, write):
    dashes = write("t.csv", (FILES / "dot-missing.csv").read_text().replace(".", "-"))
    assert fit(("b", "elastic_points"), FILES / "dot-missing.csv")[0] == [fit(["b"], dashes)[0][0], 4]


def test_the_exchange_format(fit, write):
    keys, text = ("sigma_f", "b", "E", "runouts"), (FILES / "exchange-format.txt").read_text()
    assert fit(keys, FILES / "exchange-format.txt")[0] == near(940.9, -0.09894, 205000, 0)
    assert fit(keys, write("t.txt", f"{text}0.001 2e7 200 0  #runout\n"))[0] == near(
        940.9, -0.09894, 205000, 1
    )
    in_cycles = write("t.txt", f"#Life_Units= Cycles\n{text}")
    assert fit(keys, in_cycles)[0] == near(940.9 * 2**0.09894, -0.09894, 205000, 0)


@pytest.mark.parametrize(
    ("name", "options", "values", "warning"),
    [
        ("whole", "", CONTROL, ""),
        ("one-sample-after-break", "", CONTROL, ""),
        ("standard-travel", "--area 20 --gauge-length 50", CONTROL, ""),
        ("true", "", (*CONTROL[:3], None), "may be a little higher"),
        (
            "true",
            "--column engineering_strain=1 --column engineering_stress=2",
            (*CONTROL[:3], None),
            "as true",
        ),
    ],
)
def test_one_tension_test_however_it_was_logged(fit, name, options, values, warning):
    found, warnings = fit(
        TENSILE, "--reduction-of-area 62% --tension", FILES / f"tension-{name}.csv", options
    )
    assert found == near(*values)
    assert warning in warnings if warning else not warnings


def test_a_tension_test_that_was_stopped(fit):
    keys = ("ultimate_strength", "fracture_strength", "cyclic_behaviour", "record_end")
    values, warnings = fit(
        keys, "--reduction-of-area 62% --tension", FILES / "tension-stopped-and-unloaded.csv"
    )
    assert (values, "was stopped" in warnings) == ([None, None, None, "unloading"], True)


def test_an_extensometer_that_came_off(fit, write):
    lines = (FILES / "tension-whole.csv").read_text().splitlines()
    keys, until_off = ("monotonic_K", "monotonic_n"), write("t.csv", "\n".join(lines[:27]))
    values, warnings = fit(keys, "--tension", FILES / "tension-extensometer-off-frozen.csv")
    assert values == fit(keys, "--tension", until_off)[0]
    assert "line 27: the strain stops following the load at 4.00%" in warnings


@pytest.mark.parametrize("options", ["", "--column extension=3"])
def test_stroke_is_warned_of(fit, options):
    path = FILES / "tension-crosshead.csv"
    assert "deflection of its frame" in fit((), "--area 20 --gauge-length 50 --tension", path, options)[1]


def test_an_error_lists_the_headings(fatigue):
    assert "2 'Standard force'" in fatigue.error("fit --tension", FILES / "tension-standard-travel.csv")


def test_problem_2_1_of_the_chapter(fatigue):
    rows = fatigue.rows("fit --curve --explain --tension", FILES / "two-points.csv")
    values = [row[key] for row in rows for key in ("true_stress", "true_strain")]
    assert values == near(62.81, 0.009752, 98.95, 0.08599)


def test_a_zwick_record_that_was_stopped(fit, shared):
    path = shared / "lab" / "zwick_stopped.TRA"
    values, _ = fit(
        ("E", "yield_strength", "ultimate_strength"), "--area 6.3812 --gauge-length 20 --tension", path
    )
    assert values == [pytest.approx(211465, rel=1e-3), pytest.approx(531.1, abs=0.05), None]


def test_true_values_are_taken_as_they_are(fatigue, shared):
    rows = fatigue.rows("fit --curve --tension", shared / "lab" / "s355_true_tension.csv")
    assert (rows[-2]["true_strain"], rows[-2]["true_stress"]) == pytest.approx((0.12338, 529.88), rel=2e-4)


def test_the_knee_agrees_with_pylife(fatigue, fit, shared):
    """pyLife 2.3.1's MaxLikeInf, on its own sample."""
    path = shared / "lab" / "stress_life_with_runouts.csv"
    values, warnings = fit(
        ("slope", "fatigue_limit", "knee_cycles"), path, "--column stress_amplitude=1 --knee"
    )
    assert values == near(11.389, 294.63, 1_718_900)
    assert "could be zero" in warnings


def test_a_knee_goes_on_a_card_that_gives_lives(fatigue, root):
    outcome = fatigue("fit --knee --card c.yaml --format json", root / "sample_tests" / "stress-life.csv")
    (row,), curve = outcome.json["results"], load_material("c.yaml").stress_life
    assert "Warning" not in outcome.err
    assert row["slope_low"] < 8 < row["slope_high"]
    assert row["fatigue_limit_low"] < 250 < row["fatigue_limit_high"]
    assert (curve.amplitude, curve.slope) == pytest.approx((row["fatigue_limit"], row["slope"]))
    life = "life -m c.yaml --method stress-life --stress-amplitude"
    assert fatigue.row(life, "320")["cycles"] == pytest.approx(1e6 * (320 / 250) ** -8, rel=0.15)
    assert fatigue.row(life, "200")["cycles"] is None


def test_a_large_cycle_takes_the_fitted_endurance_limit_away(fatigue, root, write):
    fit = fatigue.row("fit --knee --card c.yaml", root / "sample_tests" / "stress-life.csv")
    program = "input: stress\nblock: [{amplitude: 300, cycles: 1}, {amplitude: 230, cycles: 1000}]\n"
    damage = sum(n * (size / fit["fatigue_limit"]) ** fit["slope"] for size, n in ((300, 1), (230, 1000)))
    blocks = fatigue.row("block -m c.yaml", write("p.yaml", program))["blocks"]
    assert blocks == pytest.approx(fit["knee_cycles"] / damage, rel=1e-4)
