"""A model under a random acceleration of its base."""

import math
import re
import shutil

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import InputError, Material, field_life, load_material, vibration_life
from fatigue_cli.core.materials.life_curves import KneeCurve
from fatigue_cli.core.spectral.modal import site_moments

K5 = Material(stress_life=KneeCurve(100, 1e5, 5))
FLAT = {"frequency (Hz)": [20, 600], "psd (g^2/Hz)": [0.04, 0.04]}
NAMES = ("sxx", "syy", "szz", "sxy", "syz", "szx")


def modal_job(stress, frequencies, factors, psd=FLAT, damping="2%", **more):
    """A job in memory, from stresses as nodes × modes × 6 and factors along z."""
    stress, zeros = np.asarray(stress, float), np.zeros(len(factors))
    files = [
        {"node": range(1, len(stress) + 1), **dict(zip(NAMES, mode.T, strict=True))}
        for mode in stress.swapaxes(0, 1)
    ]
    participation = {"frequency (Hz)": frequencies, "x": zeros, "y": zeros, "z": factors}
    modes = {"files": files, "participation": participation, "damping": damping}
    return {
        "units": "MPa",
        "length_unit": "mm",
        "modes": modes,
        "psd": {"file": psd, "direction": "z"},
    } | more


@pytest.fixture
def reference(shared):
    folder = shared / "models"
    modes = {"file": folder / "modal.frd.gz", "participation": folder / "modal.dat", "damping": "2%"}
    return {"units": "MPa", "length_unit": "mm", "modes": modes, "psd": {"file": FLAT, "direction": "z"}}


def test_the_reference_model_has_the_moments_of_an_independent_calculation(reference):
    result = field_life(reference, K5, spectral_method="narrow-band")
    m0, m1, m2, m4 = 710.727, 104837, 1.57861e07, 4.12126e11
    worst = result.rows[0]
    assert worst["node"] in (350, 362) and not result.warnings
    assert result.work.first.life.detail.vibration.moments == approx((m0, m1, m2, m4), rel=1e-5)
    assert (worst["rms"], worst["zero_crossing_rate"], worst["peak_rate"]) == approx(
        (26.6595, 149.03, 161.58), rel=5e-5
    )
    seconds = 1e15 / (math.sqrt(m2 / m0) * (2 * m0) ** 2.5 * math.gamma(3.5))
    assert 3600 * worst["hours"] == approx(seconds, rel=5e-5)
    assert field_life(reference, K5, node=487).rms == approx(26.4512, rel=1e-5)
    assert result.details["modes"][0]["share"] > 0.99


def test_a_direction_with_too_few_modes_is_warned_of(reference):
    found = field_life(reference | {"psd": {"file": FLAT, "direction": "x"}}, K5)
    assert "only 3% of the mass" in found.warnings[0]


def test_correlated_stresses_have_the_von_mises_variance():
    assert site_moments(np.array([[[60, -20, 0, 25, 0, 0.0]]]), np.ones((4, 1, 1))).m0 == approx([7075])


@pytest.mark.parametrize("card", ["iiw-90", "ec3-71", "a36"])
@pytest.mark.parametrize("method", ["dirlik", "tovo-benasciutti", "narrow-band"])
def test_each_node_has_the_life_of_its_resonance_at_a_point(card, method):
    """The second mode stresses nothing that matters. A gain of 1 MPa/g is ω²/(Γ·g) of modal stress."""
    gains, metal = [0.3, 0.9, 3, 9], load_material(card)
    stress = np.zeros((4, 2, 6))
    stress[:, 0, 1], stress[:, 1, 0] = np.array(gains) * (200 * math.pi) ** 2 / (0.01 * 9806.65), 1e-9
    how = {"spectral_method": method, "scale": 1.1} | ({"finish": "forged"} if card == "a36" else {})
    found = field_life(modal_job(stress, [100, 900], [0.01, 0.01]), metal, nodes=True, **how)
    points = [
        vibration_life(FLAT, metal, resonance=100, quality=25, gain=f"{each}MPa/g", **how) for each in gains
    ]
    assert list(found.columns["hours"]) == approx([each.hours for each in points], rel=1e-3)


def test_close_modes_add_or_cancel_and_share_the_damage():
    stress = np.zeros((3, 3, 6))
    stress[:, :2, 0], stress[:, 2, 0] = [[3e3, 1e3], [3e3, -1e3], [4e3, 0]], 1e-9
    found = field_life(modal_job(stress, [100, 100, 900], [0.01] * 3), K5, nodes=True)
    assert found.columns["rms"] / found.columns["rms"][2] == approx([1, 0.5, 1])
    assert [mode["share"] for mode in found.details["modes"]] == approx([0.75, 0.25, 0], abs=1e-3)


def test_units_of_length_and_stress_and_the_direction():
    stress = np.random.default_rng(1).normal(0, 3e3, (5, 2, 6)) * [1, 1, 0, 1, 0, 0]
    job = modal_job(stress, [100, 900], [0.01, 0.004])
    hours = field_life(job, K5).columns["hours"][0]
    # In m and kg, Γ grows by √1000, and a modal stress by 10⁶·√1000.
    metric = modal_job(stress * 1e6 * 1e3**0.5, [100, 900], np.array([0.01, 0.004]) * 1e3**0.5)
    for other, how in (
        (metric | {"units": "Pa", "length_unit": "m"}, {}),
        (job, {"stress_unit": "ksi"}),
        (job | {"psd": {"file": FLAT, "direction": [3, 0, -4]}}, {"scale": 1.25}),
    ):
        found = field_life(other, K5, **how)
        assert (found.columns["hours"][0], found.warnings) == (approx(hours, rel=1e-4), ())
    assert "length_unit" in field_life(job | {"length_unit": "m"}, K5).warnings[0]


def test_a_target_life_follows_the_node_that_becomes_the_worst():
    """With a cut-off, the slow and highly stressed node is the worst only at low loads."""
    stress = np.zeros((2, 3, 6))
    stress[0, 0, 0], stress[1, 1, 0], stress[:, 2, 0] = 1.1e3, 7e4, 1e-9
    job, weld = modal_job(stress, [25, 500, 900], [0.01] * 3), load_material("ec3-71")
    first = field_life(job, weld, target_life="1e7h").rows[0]
    again = field_life(job, weld, scale=first["scale_factor"]).rows[0]
    assert again["node"] != first["node"] and again["hours"] == approx(1e7, rel=1e-3)


@pytest.mark.parametrize(
    ("change", "options", "words"),
    [
        ({"length_unit": None}, {}, "length_unit"),
        ({"psd": None}, {}, "no 'psd'"),
        ({"history": [1, 2]}, {}, "does not go with"),
        ({"psd": {"file": FLAT}}, {}, "direction"),
        ({"psd": {"file": FLAT, "direction": "x"}}, {}, "excites no mode"),
        ({"psd": {"file": FLAT | {"frequency (Hz)": [20, 2000]}, "direction": "z"}}, {}, "highest mode"),
        (
            {"psd": {"file": {"f (Hz)": [1, 2], "MPa^2/Hz": [1, 1]}, "direction": "z"}},
            {},
            "base acceleration",
        ),
        ({"damping": 2}, {}, "such as 2%"),
        ({"damping": ["2%"]}, {}, "one for each"),
        ({}, {"criterion": "swt"}, "criterion"),
        ({}, {"method": "strain-life"}, "method"),
        ({}, {"lowpass": 5}, "lowpass"),
        ({}, {"spectral_method": "all"}, "Choose one"),
    ],
)
def test_a_bad_job_is_refused(change, options, words):
    job = modal_job(np.ones((2, 2, 6)), [100, 900], [0.01, 0.01]) | change
    job["modes"]["damping"] = job.pop("damping", "2%")
    with pytest.raises(InputError, match=words):
        field_life({key: value for key, value in job.items() if value is not None}, K5, **options)


@pytest.fixture
def bracket(fatigue, root, tmp_path):
    shutil.copytree(root / "sample_vibration", tmp_path, dirs_exist_ok=True)
    return tmp_path / "bracket.yaml"


def test_the_bracket_has_regions_a_mesh_a_report_and_a_baseline(fatigue, bracket):
    alone = fatigue.rows("field bracket.yaml -m aa7075-t651")[0]
    bracket.write_text(bracket.read_text() + "regions: [{set: STRIP, material: aa7075-t651}]\n")
    words = "field bracket.yaml -m iiw-36 --duration 8h"
    rows = {row["region"]: row for row in fatigue.rows(words)[::-1]}
    assert rows["STRIP"]["hours"] == approx(alone["hours"]) and rows["rest"]["material"] == "IIW FAT 36"
    assert rows["STRIP"]["damage"] == approx(8 / alone["hours"])
    outcome = fatigue(words, "--min-life 1e6h --explain --report r.html -o r.vtu")
    assert outcome.code == 1 and "The modes at node" in outcome.out and "modal superposition" in outcome.out
    assert 'Name="rms"' in bracket.with_name("r.vtu").read_text()
    assert "NOT met" in bracket.with_name("r.html").read_text("utf-8")
    assert fatigue(words, "-o r.json").code == fatigue("check r.json").code == 0


def test_the_files_of_two_runs_are_refused(fatigue, bracket):
    data = bracket.with_name("bracket.dat")
    data.write_text(re.sub(r"(?m)^( +2(?: +\S+){2} +)0\.\d", r"\g<1>0.8", data.read_text(), count=1))
    assert "one run" in fatigue.error("field bracket.yaml -m a36")


def test_a_weld_class_under_biaxial_tension_is_warned_of():
    """With σ2 = σ1/2, the von Mises stress is √3/2 of σ1."""
    job = modal_job(np.full((1, 2, 1), 2e3) * [1, 0.5, 0, 0, 0, 0], [100, 900], [0.01, 0.01])
    assert "1.15 times" in field_life(job, load_material("iiw-90")).warnings[0]


def test_a_code_check_and_a_shear_class():
    job = modal_job(np.full((1, 2, 1), 2e3) * [1, 0, 0, 0, 0, 0], [100, 900], [0.01, 0.01])
    whole, half = (field_life(job, load_material("iiw-90"), damage_sum=each) for each in (1, 0.5))
    assert (half.hours, half.damage) == approx((whole.hours / 2, whole.damage))
    with pytest.raises(InputError, match="shear"):
        field_life(job, load_material("iiw-shear-80"))


def test_a_biaxial_node_is_found_though_another_has_the_larger_von_mises_stress():
    weld, stress = (
        load_material("iiw-90"),
        np.full((2, 2, 1), 2e3) * np.array([[1, 0], [1.15, 0.575]])[:, None],
    )
    job = modal_job(np.pad(stress, [(0, 0), (0, 0), (0, 4)]), [100, 900], [0.01, 0.01])
    found = field_life(job, weld)
    hours = float(re.search(r"node 2.* only ([\d.,]+) hours", found.warnings[0])[1].replace(",", ""))
    assert (found.rows[0]["node"], hours) == (
        1,
        approx(field_life(job, weld, node=1, scale=1.15).hours, rel=1e-3),
    )
    assert "the part fails --min-life" not in found.warnings[0]
    assert "the part fails" in field_life(job, weld, min_life=1.01 * hours).warnings[-1]


def test_the_psd_of_a_node_gives_its_life_at_a_point(fatigue, bracket):
    assert fatigue("field bracket.yaml -m a36 --node 258 --scale 2 --psd -o n.csv").code == 0
    in_model = fatigue.row("field bracket.yaml -m a36 --node 258 --scale 2")["hours"]
    assert fatigue.row("vibration n.csv -m a36")["hours"] == approx(in_model, rel=5e-3)


def test_a_mode_that_a_table_leaves_out_is_refused(fatigue, bracket, write):
    write("t.csv", "frequency (Hz),x,y,z\n" + "".join(f"{f},0,0,0.01\n" for f in (354.1, 3313)))
    bracket.write_text(bracket.read_text().replace("bracket.dat", "t.csv"))
    assert "has mode 1," in fatigue.error("field bracket.yaml -m a36")


def test_bounds_on_the_frequencies_and_a_later_harmonic_step(fatigue, bracket):
    data = bracket.with_name("bracket.dat")
    text, hours = data.read_text(), fatigue.rows("field bracket.yaml -m a36")[0]["hours"]
    text = re.sub(
        r"(?m)^ +6(?: +\S+){6} *\n", lambda row: row[0] + row[0].replace("6", "7", 1), text, count=1
    )
    data.write_text(text + "\nP A R T I C I P A T I O N   F A C T O R S   F O R   F R E Q U E N C Y  20\n")
    assert fatigue.rows("field bracket.yaml -m a36")[0]["hours"] == hours
    data.write_text(re.sub(r"(?m)^ +1 .*\n", "", text, count=1))
    assert "lower bound" in fatigue.error("field bracket.yaml -m a36")
