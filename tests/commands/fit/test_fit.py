import math

import pytest
from scipy import stats

from fatigue_cli import fit_material, fitted_material, load_material
from fatigue_cli.commands.fit.explanation import sections

CONSTANTS = ("sigma_f", "b", "epsilon_f", "c", "K", "n")
# Strain amplitude, stress amplitude in MPa, plastic strain amplitude and reversals, for E = 200000 MPa.
TESTS = [
    (0.0151, 520, 0.0125, 990),
    (0.0102, 470, 0.00785, 2700),
    (0.0075, 430, 0.00535, 5100),
    (0.0051, 380, 0.0032, 15900),
    (0.0031, 310, 0.00155, 60000),
    (0.002, 260, 0.0007, 380000),
]
PLAIN = "e_a,stress_amp_MPa,e_pa,2Nf"


def constants(row, keys=CONSTANTS):
    return [row[key] for key in keys]


@pytest.fixture
def table(write):
    def table(header=PLAIN, cells=lambda *test: test, extra=""):
        lines = [header, *(",".join(map(str, cells(*test))) for test in TESTS)]
        return write("tests.csv", "\n".join(lines) + "\n" + extra)

    return table


@pytest.fixture
def expected(fatigue, table):
    return pytest.approx(constants(fatigue.row("fit", table(), "--modulus 200000")))


@pytest.fixture
def a36(root):
    return root / "sample_tests" / "a36.csv"


def test_example_2_2(fatigue, root):
    row = fatigue.row("fit", root / "sample_tests" / "textbook-steel.csv", "--modulus 28400")
    published = [222, -0.076, 0.811, -0.732, 216, 0.094, 227, 0.104]
    assert constants(row, (*CONSTANTS, "K_derived", "n_derived")) == pytest.approx(published, rel=4e-3)
    assert constants(row) == pytest.approx([222.39, -0.0761, 0.8083, -0.7312, 216.56, 0.0940], rel=6e-4)


def test_a36_of_deves(fatigue, a36):
    result = fatigue("fit", a36, "--modulus 200000 --format json").json
    (row,) = result["results"]
    assert constants(row)[:4] == pytest.approx([925.6, -0.0977, 0.3429, -0.4819], rel=1e-4)
    assert row["d"] == pytest.approx(-0.216, rel=0.05)
    assert row["transition_reversals"] == pytest.approx((0.3429 * 2e5 / 925.6) ** (1 / 0.3842), rel=2e-3)
    assert (row["H"], row["h"]) == pytest.approx((842.26, -0.57956), rel=1e-4)  # by numpy.polyfit
    assert (row["specimens"], row["runouts"]) == (18, 2)
    assert [test["specimen"] for test in result["tests"] if test["left_out"]] == ["92", "48"]


def test_modarres_2017(fatigue, shared):
    row = fatigue.row("fit", shared / "fits" / "modarres2017.csv", "--modulus 216000")
    published = [1097.4054, -0.0889834, 0.236645, -0.450108, 1462.4649, 0.198104]
    assert constants(row) == pytest.approx(published, rel=3e-6)


def test_smith_ae737_which_has_no_stress(fatigue, shared):
    row = fatigue.row("fit", shared / "fits" / "ae737_hw7.txt", "--modulus 10300 --stress-unit ksi")
    assert constants(row)[:4] == pytest.approx([273.6929, -0.165634, 0.262092, -0.688091], rel=3e-6)


def test_astm_e739_example_1(fatigue, shared):
    row = fatigue.row("fit", shared / "fits" / "astm_e739_example1.csv", "--regress life")
    intercept = -math.log10(row["epsilon_f"]) / row["c"] - math.log10(2)
    assert (intercept, 1 / row["c"]) == pytest.approx((-0.24474, -1.45144), abs=1e-5)
    assert row["log_life_sd"] == pytest.approx(0.10581, abs=1e-5)
    assert (1 / row["c_high"], 1 / row["c_low"]) == pytest.approx((-1.6055, -1.2974), abs=1e-4)
    assert row["sigma_f"] is row["K"] is None


@pytest.mark.parametrize(
    ("header", "cells", "options"),
    [
        ("Δε (%),Δσ (MPa),Δεp (%),Nf", lambda e, s, p, r: (200 * e, 2 * s, 200 * p, r / 2), ""),
        ("Δε/2,Δσ/2 (GPa),2Nf", lambda e, s, p, r: (e, s / 1000, r), ""),
        ("e_a,e_pa,cycles", lambda e, s, p, r: (e, p, r / 2), ""),
        ("e_a,e_ea,cycles", lambda e, s, p, r: (e, e - p, r / 2), ""),
        ("e_a,e_pa,2Nf", lambda e, s, p, r: (100 * e, 100 * p, r), "--strain-unit %"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (f"{100 * e}%", s, r), ""),
        ("e_a (µε),Sa (ksi),2Nf", lambda e, s, p, r: (1e6 * e, s / 6.894757293, r), "--stress-unit MPa"),
        ("e_a,max stress,min stress,2Nf", lambda e, s, p, r: (e, s + 5, 5 - s, r), ""),
        ("id,e_a,E (GPa),Sa,Nf,2Nf,notes", lambda e, s, p, r: ("RO-1", e, 200, s, r / 2, r, "ok"), ""),
        ("e_a,Sa,e_pa,2Nf", lambda e, s, p, r: (e, "" if r == 5100 else s, "n/a" if r == 2700 else p, r), ""),
        (
            "strain,Sa,life",
            lambda e, s, p, r: (2 * e, s, r),
            "--column strain_range=1 --column reversals=life",
        ),
        ("e_a,Sa,Nf", lambda e, s, p, r: (e, s, r), "--column reversals=Nf"),
        ("e_a,Stress range at Nf/2,2Nf", lambda e, s, p, r: (f"±{e}", 2 * s, f"{r / 1000}x10^3"), ""),
        ("e_a (%),Sa,2Nf", lambda e, s, p, r: (e, s, r), "--column strain_amplitude=1:fraction"),
        ("e_a,Sa,e_pa,2Nf", lambda e, s, p, r: (e, s, 1e-3, r), "--column plastic_strain_amplitude=none"),
        (
            "",
            lambda e, s, p, r: (e, s, r),
            "--column strain_amplitude=1 --column stress_amplitude=2 --column reversals=3",
        ),
    ],
)
def test_one_series_however_the_lab_wrote_it(fatigue, table, expected, header, cells, options):
    assert constants(fatigue.row("fit", table(header, cells), "--modulus 200000", options)) == expected


@pytest.mark.parametrize(
    ("heading", "failed", "life", "survived"),
    [
        ("notes", "", ">2e6", ""),
        ("notes", "", "≥ 2000000", ""),
        ("notes", "", "2000000+", ""),
        ("notes", "", "2e6 (run-out)", ""),
        ("notes", "", ">10^7", ""),
        ("notes", "", ">2×10⁶", ""),
        ("Failure (Y/N)", "Y", "2e6", "N"),
        ("Cracked", "yes", "2e6", "no"),
        *(("remarks", "", "2e6", mark) for mark in ("Test stopped", "no crack", "intact", "NF")),
        ("runout", "0", "2e6", "1"),
        ("Run-out", "", "2e6", "x"),
        ("failed", "yes", "2e6", "no"),
        ("status", "failed", "2e6", "Runout"),
        ("remarks", "broke in gauge", "2e6", "did not fail"),
    ],
)
@pytest.mark.parametrize("first", [False, True])
def test_runouts_stay_out(fatigue, table, expected, heading, failed, life, survived, first):
    header, runout = f"{PLAIN},{heading}", f"0.0015,240,0.0003,{life},{survived}"
    path = table(
        f"{header}\n{runout}" if first else header, lambda *test: (*test, failed), "" if first else runout
    )
    row = fatigue.row("fit", path, "--modulus 200000")
    assert constants(row) == expected
    assert row["runouts"] == 1


def test_likelihood_lets_a_long_runout_flatten_the_lines(fatigue, table):
    path = table(extra="0.002,260,0.0007,>5e6")
    by_life, censored = (
        fatigue.row("fit", path, "--modulus 200000 --regress", way) for way in ("life", "likelihood")
    )
    assert by_life["c"] < censored["c"] < 0
    assert censored["log_life_sd"] > 2 * by_life["log_life_sd"]
    assert censored["tested_reversals_high"] == 380000


@pytest.mark.parametrize(
    ("header", "cells", "message"),
    [
        (
            "strain,Sa,2Nf",
            lambda e, s, p, r: (e, s, r),
            "--column strain_amplitude=1 or --column strain_range=1",
        ),
        ("e_a,Sa,life", lambda e, s, p, r: (e, s, r), "--column cycles=3 or --column reversals=3"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (100 * e, s, r), "--strain-unit"),
        ("e_a (%),e_pa,2Nf", lambda e, s, p, r: (100 * e, 10 * p, r), "has no unit"),
        ("e_a,Sa,Nf,2Nf", lambda e, s, p, r: (e, s, r, r), "they differ"),
        ("e_a,Sa,cycles (x1000)", lambda e, s, p, r: (e, s, r), "scale the lives"),
        ("e_a,Sa,Nf (k)", lambda e, s, p, r: (e, s, r), "scale the lives"),
        ("e_a,Sa,Nf,Censor", lambda e, s, p, r: (e, s, r, int(r > 1e5)), "are ambiguous"),
        ("e_a,Sa,Nf,notes", lambda e, s, p, r: (e, s, r, "stopped at load drop"), "does not say whether"),
        ("e_a,Sa,log Nf", lambda e, s, p, r: (e, s, math.log10(r)), "holds logarithms"),
        ("e_a,Sa (tons),2Nf", lambda e, s, p, r: (e, s, r), "unit of column 2"),
        ("e_a,Sa,2Nf,status", lambda e, s, p, r: (e, s, r, int(r > 1e5)), "are ambiguous"),
        ("e_a,Sa,2Nf,notes", lambda e, s, p, r: (e, s, r, "not a runout"), "does not say whether"),
        ("e_a,Sa,2Nf,operator", lambda e, s, p, r: (e, s, r, "RO"), "may mean a run-out"),
        ("e_a,Sa,2Nf,runout", lambda e, s, p, r: (e, s, r, "maybe"), "line 2: 'maybe'"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (e, "4O0" if r == 5100 else s, r), "line 4: '4O0'"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (e, s, 0 if r == 5100 else r), "line 4"),
        ("e_a,e_pa,2Nf", lambda e, s, p, r: (e, 2 * p, r), "exceeds the total"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (e, s, f">{r}"), "run-out"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (0.01, 400, r), "two or more levels"),
        ("a,b", lambda e, s, p, r: (e, r), "Say what the columns are"),
    ],
)
def test_a_doubtful_table_is_refused(fatigue, table, header, cells, message):
    assert message in fatigue.error("fit", table(header, cells), "--modulus 200000")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--modulus 200", "--modulus is 200 MPa"),
        ("--modulus 29000 --family steel", "no steel has"),
        ("--column cycle=4", "Did you mean 'cycles'"),
        ("--column 4", "ROLE=COLUMN"),
        ("--column cycles=4 --column reversals=4", "no other role"),
        ("--area 20", "--tension"),
        ("--confidence 95", "95%"),
        ("--min-plastic-strain -1", "0 or more"),
        ("--strain-unit MPa", "--strain-unit cannot"),
    ],
)
def test_bad_options(fatigue, table, options, message):
    assert message in fatigue.error("fit", table(), options)


@pytest.mark.parametrize(
    ("header", "cells", "extra", "warning"),
    [
        (PLAIN, lambda e, s, p, r: (e, 2 * s, p, r), "", "really a range"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (e, s, r), "", "MPa is assumed"),
        ("e_a,Sa,2Nf", lambda e, s, p, r: (e, s, r), "0.00101,200,9123000", "small error in E"),
        (PLAIN, lambda *test: test, "0.0015,240,0.0003,2e6", "put > before"),
        (f"{PLAIN},R", lambda *test: (*test, 0), "", "not -1"),
        ("e_a,Sa,Kesto", lambda e, s, p, r: (e, s, r), "", "no heading names the life"),
        (f"{PLAIN},mean stress", lambda *test: (*test, 100), "", "fully reversed"),
    ],
)
def test_warnings(fatigue, table, header, cells, extra, warning):
    outcome = fatigue("fit", table(header, cells, extra), "--modulus 200000")
    assert outcome.code == 0
    assert warning in outcome.err


def test_an_outlier_is_named_and_kept(fatigue, write, a36):
    path = write("slip.csv", a36.read_text().replace("15890", "158900"))
    result = fatigue("fit", path, "--modulus 200000 --format json").json
    assert [test["specimen"] for test in result["tests"] if test["outlier"]] == ["38"]
    assert result["results"][0]["plastic_points"] == 18
    assert any("line 12 (specimen 38)" in warning for warning in result["warnings"])


def test_min_plastic_strain_touches_only_the_plastic_lines(fatigue, table):
    row = fatigue.row("fit", table(), "--modulus 200000 --min-plastic-strain 0.07%")
    assert [row[f"{line}_points"] for line in ("elastic", "plastic", "cyclic")] == [6, 5, 5]


@pytest.mark.parametrize(
    ("header", "cells", "fitted"),
    [
        ("Sa (MPa),2Nf", lambda e, s, p, r: (s, r), ["sigma_f", "b"]),
        ("e_pa,2Nf", lambda e, s, p, r: (p, r), ["epsilon_f", "c"]),
        ("e_a,Sa (MPa)", lambda e, s, p, r: (e, s), ["K", "n"]),
    ],
)
def test_some_columns_give_some_constants(fatigue, table, header, cells, fitted):
    whole = fatigue.row("fit", table(), "--modulus 200000")
    outcome = fatigue("fit", table(header, cells), "--modulus 200000 --card part.yaml --format json")
    (row,) = outcome.json["results"]
    assert [key for key in CONSTANTS if row[key] is not None] == fitted
    assert constants(row, fitted) == pytest.approx(constants(whole, fitted))
    assert "part.yaml has no" in outcome.err
    assert getattr(load_material("part.yaml"), fitted[0]) == pytest.approx(row[fitted[0]])


def test_total_strain_alone_gives_one_line(fatigue, table):
    path = table("e_a,2Nf", lambda e, s, p, r: (0.1 * r**-0.3, r))
    row = fatigue.row("fit", path)
    assert (row["total_coefficient"], row["total_exponent"], row["b"]) == (
        pytest.approx(0.1),
        pytest.approx(-0.3),
        None,
    )
    assert "cannot hold" in fatigue.error("fit", path, "--card c.yaml")


def test_the_card_holds_the_fit_and_passes_the_check(fatigue, a36):
    row = fatigue.row("fit", a36, "--modulus 200000 --family steel --card c.yaml --name", "'Heat: 7 #2'")
    card = load_material("c.yaml")
    keys = (*CONSTANTS, "D", "d", "log_life_sd", "specimens")
    assert [getattr(card, key) for key in keys] == pytest.approx(constants(row, keys), rel=1e-6)
    assert (card.name, card.quality, card.tested_reversals) == ("Heat: 7 #2", "measured", (989, 416700))
    assert fatigue("material check c.yaml --strict").code == 0


def test_other_commands_accept_the_card(fatigue, root, a36):
    fatigue("fit", a36, "--modulus 200000 --card c.yaml")
    # Four specimens were tested at about 0.51%, and lasted from 11,870 to 16,120 reversals.
    assert 11870 < fatigue.row("life -m c.yaml --strain-amplitude 0.51%")["reversals"] < 16120
    for command in (
        ["life --strain-amplitude 0.4% --survival 99% --confidence 90%"],
        ["notch --kt 2 --max 200"],
        ["hysteresis --strain-amplitude 0.4%"],
        ["block --rule plastic-work", root / "sample_histories" / "programs" / "varying-mean.yaml"],
    ):
        assert fatigue(*command, "-m c.yaml").code == 0


def test_a_tolerance_factor_has_the_fit_s_degrees_of_freedom(fatigue, write):
    """For four tests, the noncentral t with 2 degrees of freedom gives 10.48; with 3 it gives 7.04."""
    tests = "0.01,450,1100\n0.006,400,3100\n0.004,350,17000\n0.0025,300,52000\n"
    fatigue("fit --modulus 203000 --card c.yaml", write("four.csv", f"e_a,Sa (MPa),cycles\n{tests}"))
    # A typed count sets the card's list of tests aside, which leaves the factor of the middle of the data.
    card, life = load_material("c.yaml"), "life -m c.yaml --strain-amplitude 0.4% --set degrees_of_freedom=2"
    ratio = fatigue.row(life)["cycles"] / fatigue.row(life, "--survival 0.99 --confidence 0.95")["cycles"]
    assert card.degrees_of_freedom == 2
    assert math.log10(ratio) / card.log_life_sd == pytest.approx(10.48, abs=0.005)


def test_stress_life_has_a_scatter_of_its_own(fatigue, a36):
    fatigue("fit", a36, "--modulus 200000 --card c.yaml")
    life = "life -m c.yaml --method stress-life --stress-amplitude 280"
    ratio = fatigue.row(life, "--survival 99%")["cycles"] / fatigue.row(life)["cycles"]
    assert ratio == pytest.approx(0.418, abs=5e-4)


def test_ksi_and_mpa_cards_agree(a36):
    in_mpa = fitted_material(fit_material(a36, modulus=200000))
    in_ksi = fitted_material(fit_material(a36, modulus=200000 / 6.894757293168361, stress_unit="ksi"))
    for key in (*CONSTANTS, "D", "d", "log_life_sd"):
        assert getattr(in_ksi.in_units("MPa"), key) == pytest.approx(getattr(in_mpa, key))


def test_a_card_replaces_nothing_unless_forced_and_never_an_input(fatigue, table, write):
    card = write("c.yaml", "mine")
    assert "--force" in fatigue.error("fit", table(), "--modulus 200000 --card c.yaml")
    assert card.read_text() == "mine"
    assert fatigue("fit", table(), "--modulus 200000 --card c.yaml --force").code == 0
    assert load_material(card).E == 200000
    assert "is an input" in fatigue.error("fit tests.csv --card tests.csv --force")


def test_no_card_of_impossible_constants_or_an_unknown_unit(fatigue, table, tmp_path):
    rising = table("Sa (MPa),2Nf", lambda e, s, p, r: (900 - s, r))
    assert "strain_life.b" in fatigue.error("fit", rising, "--card c.yaml")
    bare = table("e_a,Sa,2Nf", lambda e, s, p, r: (e, s / 6.895, r))
    assert "--stress-unit" in fatigue.error("fit", bare, "--modulus 29000 --card c.yaml")
    assert not (tmp_path / "c.yaml").exists()


def test_the_sample_tension_test_gives_back_its_constants(fatigue, root):
    path = root / "sample_tests" / "tension.csv"
    row = fatigue.row("fit --modulus 205000 --reduction-of-area 55% --tension", path)
    keys = ("monotonic_K", "monotonic_n", "yield_strength", "fracture_ductility", "fracture_strength")
    assert constants(row, keys) == pytest.approx([950, 0.16, 950 * 0.002**0.16, 0.7985, 470 / 0.45], rel=6e-3)
    points = fatigue.rows("fit --modulus 205000 --curve --tension", path)
    assert points[50]["true_stress"] == pytest.approx(
        950 * points[50]["true_plastic_strain"] ** 0.16, rel=1e-3
    )
    assert points[-1]["true_stress"] is None


def test_force_and_extension(fatigue, write, root):
    path = root / "sample_tests" / "tension.csv"
    points = [map(float, line.split(",")) for line in path.read_text().splitlines() if line[0].isdigit()]
    raw = write("raw.csv", "Extension (mm),Load (kN)\n" + "".join(f"{e / 2},{s * 0.08}\n" for e, s in points))
    keys = ("E", "monotonic_K", "yield_strength")
    row = fatigue.row("fit --area 80 --gauge-length 50 --tension", raw)
    assert constants(row, keys) == pytest.approx(constants(fatigue.row("fit --tension", path), keys))
    assert "--area" in fatigue.error("fit --tension", raw)


def test_both_kinds_of_test_make_one_card(fatigue, root, a36):
    tension = root / "sample_tests" / "tension.csv"
    assert fatigue("fit", a36, "--tension", tension, "--card c.yaml").code == 0
    card = load_material("c.yaml")
    assert (card.E, card.monotonic_n, card.c) == pytest.approx((205000, 0.16, -0.4819), rel=0.02)
    assert "--tension" in fatigue.error("fit", tension)


def test_the_summary_says_how_the_table_was_read_and_what_was_left_out(fatigue, a36):
    out = fatigue("fit", a36, "--modulus 200000").out
    for text in ("plastic strain amplitude  fraction", "925.6", "line 4 (specimen 92)", "run-out", "1,150"):
        assert text in out
    assert max(map(len, out.splitlines())) <= 80


@pytest.mark.parametrize("regress", ["amplitude", "life", "likelihood"])
def test_the_explanation_has_the_numbers_of_the_run(root, a36, regress):
    tension = root / "sample_tests" / "tension.csv"
    result = fit_material(a36, modulus=200000, regress=regress, tension=tension, reduction_of_area=0.55)
    text = "\n".join(line for step in sections(result) for line in step.lines)
    for key in (
        "b",
        "c",
        "epsilon_f",
        "n",
        "d",
        "n_derived",
        "log_life_sd",
        "monotonic_n",
        "fracture_ductility",
    ):
        assert f"= {getattr(result, key):.4g}" in text


def test_the_linearity_of_astm_e739_example_1(fatigue, shared):
    """From its nine tests at four levels: F = (0.0532/2)/(0.0368/5), calculated independently."""
    row = fatigue.row("fit", shared / "fits" / "astm_e739_example1.csv", "--regress life")
    assert row["plastic_linearity_F"] == pytest.approx(3.62, abs=0.1)


def test_a_bent_line_is_warned_of(fatigue, write):
    rows = [
        (stress, life * each) for stress, life in ((400, 1e4), (350, 2e4), (300, 9e5)) for each in (0.9, 1.1)
    ]
    path = write("t.csv", "Sa (MPa),Nf\n" + "".join(f"{stress},{life}\n" for stress, life in rows))
    assert "not straight" in fatigue("fit", path, "--confidence 80%").err


def test_a_design_curve_widens_towards_the_ends(fatigue, a36):
    rows = fatigue.rows("fit", a36, "--modulus 200000 --survival 90% --confidence 90% --curve --explain")
    factors = [row["tolerance_factor"] for row in rows]
    assert (rows[0]["strain_amplitude"], rows[-1]["strain_amplitude"]) == pytest.approx((0.0151, 0.00202))
    assert factors[0] > min(factors) < factors[-1]
    assert min(factors) == pytest.approx(stats.nct.ppf(0.9, 16, 1.28155 * 18**0.5) / 18**0.5, rel=1e-3)


def test_total_strain_with_a_modulus_gives_a_card(fatigue, table):
    path = table("e_a,2Nf", lambda e, s, p, r: (e, r))
    outcome = fatigue("fit", path, "--modulus 200000 --stress-unit MPa --card c.yaml --explain")
    assert "total strain alone" in outcome.err
    assert load_material("c.yaml").degrees_of_freedom == 2
    assert fatigue.row("life -m c.yaml --strain-amplitude 0.0051")["reversals"] == pytest.approx(
        15900, rel=0.1
    )


def test_the_result_declares_every_key(root, a36):
    tension = root / "sample_tests" / "tension.csv"
    result = fit_material(a36, tension=tension, knee=True, survival=0.9)
    assert set(result.columns) <= set(type(result).__annotations__)
