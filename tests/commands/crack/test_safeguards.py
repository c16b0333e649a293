"""Inputs that could give a wrong life or interval with no sign of it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from fatigue_cli import InputError, Material, crack_life, fit_crack_growth, load_material
from tests.commands.crack.test_growth import PARIS, WIDE, levels, paris_cycles
from tests.core.fracture.test_formulas import NASGRO

TOUGH = replace(PARIS, yield_strength=400, fracture=replace(PARIS.fracture, toughness=60))
CYCLE = {"maximum": 100, "minimum": 0}
TESTED = {"geometry": "constant:Y=1", **CYCLE}
LENGTHS = np.linspace(1, 10, 46)


def warned(result):
    return {notice.code: notice for notice in result.warnings}


def test_an_initial_overload_does_not_lengthen_the_interval():
    program = {"input": "stress", "initial": levels((250, 0, 1)), "block": levels((100, 0, 1000))}
    life = crack_life(TOUGH, program, detectable=3, retardation="wheeler:w=1.5", **WIDE)
    assert life.inspection_interval == approx(paris_cycles(100, 3, 10) / 1000 / 2, rel=1e-3)
    stopped = crack_life(TOUGH, program, retardation="willenborg:Rso=2", **WIDE)
    assert "overload stops this crack" in warned(stopped)["strong-retardation"]


def test_the_interval_of_a_surface_crack_follows_its_own_curve():
    crack = {"geometry": "surface:t=20,W=100,c=10", "initial": 1, **CYCLE}
    life, early = crack_life(TOUGH, detectable=3, **crack), crack_life(TOUGH, final=3, **crack)
    assert life.inspection_cycles == approx((life.cycles - early.cycles) / 2, rel=1e-3)
    assert life.detectable_half_length == approx(early.final_half_length, rel=1e-4)
    assert "a/t ≤ 0.8" in warned(crack_life(TOUGH, detectable=17, **crack))["detectable-out-of-range"]


def test_a_critical_crack_must_be_repaired_first():
    life = crack_life(TOUGH, geometry="edge:W=200", initial=100, detectable=3, **CYCLE)
    assert "interval-beyond-life" in warned(life)


@pytest.mark.parametrize(
    ("geometry", "initial", "text", "last"),
    [
        ("surface:t=20,W=200,c=2", 4.5, "a/c ≤ 2. Check c", 4.5),
        ("surface:t=20,W=20,c=6", 1, "2c/W ≤ 0.5", 1),
        ("surface:t=10,W=1e5,c=1000", 7, "centre:W=", 1.25 * 0.6 * 10 / (1 - 1.25 * 10 / 1000)),
    ],
)
def test_the_limit_of_y_is_named(geometry, initial, text, last):
    life = crack_life(PARIS, geometry=geometry, initial=initial, **CYCLE)
    assert text in warned(life)["out-of-range"] and life.final_length == approx(last)


def test_the_largest_crack_at_a_limit_of_y_or_past_a_critical_one():
    solve = {"solve": "initial", "target_life": 1e3, **CYCLE}
    assert "solved-at-limit" in warned(crack_life(TOUGH, geometry="surface:t=20,W=200,c=2", **solve))
    dip = {"a (mm)": [1, 3, 6, 60], "Y": [12, 12, 0.6, 0.6]}
    assert crack_life(TOUGH, geometry="table", y_table=dip, initial=8, **solve).initial is None


def test_a_filter_that_takes_off_the_mean():
    history = {"stress (MPa)": 100 + 40 * np.sin(np.arange(2000) * math.pi / 20)}
    filtered = {"rate": 200, "highpass": 0.5, **WIDE}
    assert "mean-filtered-out" in warned(crack_life(TOUGH, history, **filtered))
    assert "mean-filtered-out" not in warned(crack_life(TOUGH, history, offset=100, **filtered))
    program = {"input": "stress", "block": [{"history": history, "rate": 200, "highpass": 0.5}]}
    assert "mean-filtered-out" in warned(crack_life(TOUGH, program, **WIDE))


def test_a_weld_class_includes_compression():
    weld = replace(load_material("iiw-90"), fracture=PARIS.fracture)
    assert crack_life(weld, maximum=50, **WIDE).cycles == approx(paris_cycles(100))
    assert crack_life(weld, maximum=50, compression="ignore", **WIDE).cycles == approx(paris_cycles(50))


def test_including_compression_never_lengthens_a_nasgro_life():
    card, crack = Material(fracture=NASGRO), {"geometry": "centre:W=200", "initial": 2, "final": 20}
    for stress in (17, 25, 60):
        own, whole = (crack_life(card, maximum=stress, compression=c, **crack) for c in (None, "include"))
        assert whole.cycles <= own.cycles < math.inf
    # With Cth_minus = 0, ΔKth at R = −1 is 3 × 2(1 − A0)/(1 − A0 + A1) = 5.3, and ΔK is 2.7.
    card = Material(fracture=replace(NASGRO, Cth_minus=0))
    assert crack_life(card, maximum=17, **crack).end == "below-threshold"


def test_a_threshold_at_a_high_ratio_that_matters_only_later():
    card = replace(TOUGH, fracture=replace(TOUGH.fracture, threshold=2))
    program = {"input": "stress", "block": levels((150, 141, 1e6), (150, 0, 1))}
    assert "threshold-at-high-ratio" in warned(crack_life(card, program, geometry="edge:W=200", initial=2))


def test_bare_lengths_beside_stresses_in_ksi():
    card = TOUGH.in_units("ksi")
    bare = crack_life(card, maximum=14, geometry="centre:W=24", initial="0.1in", final=9)
    assert "is in mm: W, `final`." in warned(bare)["bare-length"]
    assert not crack_life(card, maximum=14, geometry="centre:W=24in", initial="0.5in", final="1in").warnings


def test_a_geometry_with_no_far_edge():
    assert "no-far-edge" in warned(crack_life(TOUGH, geometry="hole:r=3", initial=1, **CYCLE))
    assert not crack_life(TOUGH, geometry="hole:r=3", initial=1, final=12, **CYCLE).warnings
    with pytest.raises(InputError, match="limit the crack with `final`"):
        crack_life(TOUGH, geometry="hole:r=3,W=30", initial=1, **CYCLE)


def test_a_long_crack_at_a_hole_grows_as_one_crack_that_includes_it():
    for geometry, half in (("hole-double:r=2", lambda a: a + 2), ("hole:r=2", lambda a: a / 2 + 2)):
        life = crack_life(PARIS, geometry=geometry, initial=20, final=100, **CYCLE)
        tips = 2 if geometry == "hole:r=2" else 1  # one tip must grow twice as far as the half-length
        assert life.cycles == approx(tips * paris_cycles(100, half(20), half(100)))


def test_a_block_length_in_hours_gives_hours():
    life = crack_life(PARIS, [100, 0], input="stress", block_length="30 min", detectable=3, **WIDE)
    assert (life.hours, life.inspection_hours) == approx((paris_cycles(100) / 2, paris_cycles(100, 3) / 4))


def test_walkers_exponent_under_the_name_m(write):
    card = write("card.yaml", "units: ksi\nfracture: {law: walker, C: 0.167e-8, n: 3.273, m: 0.618}")
    with pytest.raises(InputError, match=r"n is another name for m.*gamma"):
        load_material(card)


@pytest.mark.parametrize(
    "heading",
    [
        *("crack length 2c (mm)", "full crack length", "crack extension (mm)", "delta a (mm)", "Δa (mm)"),
        *("a_W", "a/W", "alpha", "x", "length_2a"),
    ],
)
def test_a_heading_that_is_not_the_length(heading):
    with pytest.raises(InputError, match="be the crack length a"):
        fit_crack_growth({"N": [0, 1, 2, 3], heading: [1, 2, 3, 4]}, columns={"length": "2"}, **TESTED)
    with pytest.raises(InputError, match="be the crack length a"):
        crack_life(PARIS, geometry="table", y_table={heading: [0, 9], "Y": [1, 1]}, initial=1, **CYCLE)


def test_an_unused_column_that_differs_between_specimens():
    tests = {
        "specimen": ["A"] * 46 + ["B"] * 46,
        "N": np.tile(paris_cycles(100, 1, LENGTHS), 2),
        "a (mm)": np.tile(LENGTHS, 2),
    }
    for heading in ("R", "stress (MPa)"):
        with pytest.raises(InputError, match="columns named max and min"):
            fit_crack_growth(tests | {heading: np.repeat([0.1, 0.5], 46)}, **TESTED)
    assert "unused-column" in warned(fit_crack_growth(tests | {"B": np.repeat([5, 9], 46)}, **TESTED))
    assert not fit_crack_growth(tests | {"R": np.zeros(92)}, **TESTED).warnings


def test_specimens_side_by_side_keep_their_own_loads():
    tests = {"a (mm)": LENGTHS}
    for name, stress in (("one", 100), ("two", 200)):
        tests |= {f"cycles {name}": paris_cycles(stress, 1, LENGTHS), f"max {name}": [stress] * 46}
    law = fit_crack_growth(tests, geometry="constant:Y=1", minimum=0, reduction="secant").material.fracture
    assert (law.C, law.m) == approx((6.9e-12, 3), rel=0.02, abs=0)


def test_the_two_faces_of_a_specimen_are_averaged():
    faces = {"a front (mm)": LENGTHS + 0.5, "a back (mm)": LENGTHS - 0.5}
    fit = fit_crack_growth({"N": paris_cycles(100, 1, LENGTHS), **faces}, reduction="secant", **TESTED)
    assert (fit.specimens, fit.m) == (1, approx(3, rel=0.01))


def test_the_card_does_not_take_a_fit_that_noise_has_biased():
    cycles = np.linspace(0, paris_cycles(100, 5, 25), 700)
    lengths = (5**-0.5 - cycles / cycles[-1] * (5**-0.5 - 25**-0.5)) ** -2
    lengths += np.random.default_rng(1).normal(0, 0.02, 700)
    fit = fit_crack_growth({"N": cycles, "a (mm)": lengths}, **TESTED)
    assert fit.material.fracture.m == approx(3, rel=0.05)
    assert "polynomial row" in warned(fit)["no-growth-secant"] and "poor-fit" not in warned(fit)


@pytest.mark.parametrize(("unit", "newtons"), [("lbf", 4.4482216), ("kN", 1000)])
def test_a_weighted_sum_of_forces_keeps_its_unit(unit, newtons):
    forces = {f"{name} ({unit})": [3000 / newtons, 500 / newtons] for name in ("F1", "F2")}
    specimen = {"geometry": "compact:W=50,B=12.5", "initial": 25, "final": 25.001}
    expected = 1e-6 / (6.9e-12 * (0.005 * 9.659079 / (0.0125 * 0.05**0.5)) ** 3)
    for combine in ("1.01*F1 + 0.99*F2", "2*F1", "F1 + F2"):
        assert crack_life(TOUGH, forces, combine=combine, **specimen).cycles == approx(expected, rel=1e-3)
