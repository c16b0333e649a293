"""The fitted ΔJ exponent, P_RAM, the warnings about a method, and constant-life diagrams."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from fatigue_cli import (
    InputError,
    Material,
    amplitude_life,
    fatigue_limit,
    history_life,
    load_material,
    notch_life,
    save_report,
)
from fatigue_cli.core.damage import fkm
from fatigue_cli.core.damage.rules.delta_j import crack_exponent
from fatigue_cli.report.summaries.accuracy import accuracy_facts, accuracy_items, method_items

A36, MAN_TEN, RQC, T651 = map(load_material, ("a36", "man-ten", "rqc-100", "aa7075-t651"))
HISTORY = np.array([100.0, -200, 100, -250, 200, 0, 200, -200])
STEEL = Material(family="steel", ultimate_strength=600)
FKM = {"input": "stress", "method": "fkm", "notch_rule": "seeger-heuler", "kp": 3.5}


def codes(result):
    return {warning.code for warning in result.warnings}


def assessed(result):
    return result.work.shortest.detail


@pytest.mark.parametrize(
    ("card", "m"), [(replace(A36, C=None, m=None), 1.9154), (MAN_TEN, 1.9810), (RQC, 1.9613)]
)
def test_m_is_fitted_to_the_curves(card, m):
    assert crack_exponent(card) == approx(m, abs=5e-5)
    assert crack_exponent(card.in_units("ksi")) == approx(m, abs=5e-5)


@pytest.mark.parametrize(("first", "m"), [(2, 1.45), (4, 3.11)])
def test_the_range_of_lives_matters_to_m(monkeypatch, first, m):
    for module in ("exponent_fit", "rules.delta_j"):
        monkeypatch.setattr(
            f"fatigue_cli.core.damage.{module}.FITTED_REVERSALS", np.logspace(first, first + 3, 31)
        )
    assert crack_exponent.__wrapped__(RQC) == approx(m, abs=0.005)


@pytest.mark.parametrize(
    ("card", "notch_rule", "repeats"),
    [(RQC, "neuber", 4809.1), (RQC, "esed", 7689.0), (MAN_TEN, "neuber", 3311.4), (MAN_TEN, "esed", 6955.1)],
)
def test_delta_j_with_a_fitted_m(card, notch_rule, repeats):
    result = history_life(HISTORY, card, input="stress", kt=3, notch_rule=notch_rule, rule="delta-j")
    assert result.repeats == approx(repeats, abs=0.05)
    assert "fitted" in dict(method_items(assessed(result)))["Exponent"]


def test_a_measured_m_comes_first_and_a_part_does_not_move_a_fitted_one():
    assert crack_exponent(A36) == 1.78
    assert assessed(history_life(HISTORY, A36, input="stress", rule="delta-j")).fitted_m is None
    rough = history_life(HISTORY, MAN_TEN, input="stress", rule="delta-j", finish="forged", biaxiality=0.5)
    assert assessed(rough).fitted_m == approx(1.9810, abs=5e-5)


def test_a_steep_fitted_m_warns_and_crack_growth_wants_a_measured_one():
    steep = history_life(4 * HISTORY, load_material("sae-4142"), input="stress", rule="delta-j")
    assert "steep-m" in codes(steep)
    with pytest.raises(InputError, match=r"crack_growth\.m"):
        amplitude_life(replace(A36, m=None), 0.004, rule="delta-j", crack_depths=(0.1, 2), biaxiality=0.5)


@pytest.mark.parametrize(
    ("family", "strength", "scale", "constants", "loops", "repeats"),
    [
        ("steel", 600, 1.4, (1184.471, 854.682, 294.926), (153.142, 208.110, 208.110, 314.550), 125686.7),
        ("steel", 600, 4, (1184.471, 854.682, 294.926), (419.915, 608.184, 608.184, 994.797), 492.09),
        ("aluminium", 400, 1.4, (806.953, 417.141, 120), (189.351, 202.202, 202.202, 311.859), 4757.9),
        ("cast-steel", 500, 1.4, (971.868, 643.171, 179.378), (164.944, 206.461, 206.461, 313.990), 35522.99),
    ],
)
def test_p_ram_is_that_of_pylife(family, strength, scale, constants, loops, repeats):
    """The values are from pyLife 2.3.1. It counts a first pass from rest, which adds about one repeat."""
    result = history_life(scale * HISTORY, Material(family=family, ultimate_strength=strength), **FKM)
    run = assessed(result)
    material = run.damage_model.material
    assert (material.K, run.damage_model.curve.amplitude, fkm.endurance_limit(material)) == approx(
        constants, abs=1e-3
    )
    assert sorted(fkm.p_ram(material, run.loops)) == approx(loops, rel=2e-5)
    assert result.repeats == approx(repeats, abs=1.5, rel=5e-5)
    assert run.method_keys == approx(
        {"p_ram": loops[-1], "p_ram_limit": constants[2], "under_limit": False}, rel=2e-5
    )
    assert (result.method, result.mean_model, codes(result) - {"relaxing"}) == ("fkm", "fkm", set())


def test_p_ram_takes_nothing_from_a_card_but_its_family_and_strength():
    alone = history_life(3 * HISTORY, Material(family="steel", ultimate_strength=565), **FKM).repeats
    assert history_life(3 * HISTORY, MAN_TEN, **FKM).repeats == approx(alone)
    in_ksi = history_life(3 * HISTORY / 6.894757293168361, MAN_TEN, stress_unit="ksi", **FKM)
    assert in_ksi.repeats == approx(alone)


def test_p_ram_says_what_it_is_and_keeps_a_finite_life_under_the_endurance_limit():
    run = assessed(history_life(HISTORY, STEEL, **FKM))
    assert run.life < math.inf
    assert "not the guideline's proof of strength" in dict(method_items(run))["Method"]
    assert "would call this life infinite" in dict(accuracy_items(run, "repeats"))["P_RAM"]


def test_p_ram_gives_no_damage_deep_in_compression():
    assert amplitude_life(STEEL, 1e-4, mean_stress=-400, method="fkm").status == "no-damage"


@pytest.mark.parametrize(
    ("card", "options", "message"),
    [
        (load_material("ti-6al-4v"), {}, "is titanium"),
        (Material(ultimate_strength=600), {}, "names no family"),
        (load_material("sae-10b20"), {}, "ultimate_strength"),
        (A36, {"mean_model": "morrow"}, "does not go with"),
        (A36, {"rule": "delta-j"}, "strain-life"),
        (A36, {"finish": "forged"}, "`finish"),
        (A36, {"survival": 0.9}, "`survival"),
    ],
)
def test_what_p_ram_refuses(card, options, message):
    with pytest.raises(InputError, match=message):
        amplitude_life(card, 0.002, method="fkm", **options)


def test_p_ram_warns_of_cast_aluminium():
    assert codes(amplitude_life(load_material("a356-t6"), 0.002, method="fkm")) == {"not-wrought"}


def test_the_old_7075_card_points_to_the_new_one():
    old, new = (amplitude_life(card, stress_amplitude=200) for card in (load_material("aa7075-t6"), T651))
    assert old.cycles == approx(1.7e8, rel=0.03)
    assert any("aa7075-t651" in warning for warning in old.warnings)
    assert 1e5 < new.cycles < 1e6  # as Zhao and Jiang's specimens lasted
    assert not new.warnings


def test_an_undeclared_flat_curve_warns_at_long_lives_only():
    card = replace(load_material("aa6061"), warning=None)
    assert ["long-life" in codes(amplitude_life(card, strain)) for strain in (0.002, 0.006)] == [True, False]


@pytest.mark.parametrize(
    ("card", "mean", "options", "warned"),
    [
        (T651, 150, {}, True),
        (T651, 150, {"mean_model": "manson-halford"}, True),
        (T651, 150, {"method": "stress-life"}, True),
        (T651, 150, {"mean_model": "swt"}, False),
        (T651, 0, {}, False),
        (T651, -150, {}, False),
        (RQC, 150, {}, False),
    ],
)
def test_morrow_warns_for_aluminium_under_a_tensile_mean(card, mean, options, warned):
    result = amplitude_life(card, stress_amplitude=200, mean_stress=mean, **options)
    assert ("aluminium-mean" in codes(result)) == warned


def test_a_card_with_no_poisson_takes_its_familys_and_says_so():
    result = amplitude_life(MAN_TEN, 0.002, biaxiality=1)
    assert result.cycles == amplitude_life(replace(MAN_TEN, poisson=0.3), 0.002, biaxiality=1).cycles
    assert "nominal ν of 0.3" in assessed(result).setup.part.effects[0].origin
    with pytest.raises(InputError, match=r'set=\{"poisson": '):
        amplitude_life(replace(MAN_TEN, family=None), 0.002, biaxiality=1)


def test_the_other_rules_are_in_the_explanation_and_not_the_summary():
    history = [0.005, -0.005, *[0.001, -0.001] * 100]
    result = history_life(history, A36, input="strain", mean_model="swt")
    lines = dict(accuracy_facts(assessed(result))[0].items)
    by_rule = history_life(history, A36, input="strain", mean_model="swt", rule="all").columns["repeats"]
    assert not result.warnings
    assert (
        lines["Other rules"]
        == f"plastic-work gives {by_rule[1]:.1f} repeats and delta-j gives {by_rule[2]:,.0f} repeats"
    )
    assert "up to 35 times too long" in lines["Experience"]
    untried = history_life(history, A36, input="strain", mean_model="walker")
    assert "not been compared" in dict(accuracy_facts(assessed(untried))[0].items)["Experience"]
    assert accuracy_facts(assessed(amplitude_life(A36, 0.004))) == []


@pytest.mark.parametrize("mean", [-100, 0, 150, 300])
def test_constant_life_lines_solve_the_equations_of_morrow_and_swt(mean):
    def strain(stress):
        return stress / 203000 + (stress / 1200.6) ** 5

    elastic, plastic = 2e6**-0.095 / 203000, 0.26 * 2e6**-0.47
    morrow = brentq(lambda s: strain(s) - (915 - mean) * elastic - plastic, 1, 900)
    swt = brentq(lambda s: (s + mean) * strain(s) - 915 * 2e6**-0.095 * (915 * elastic + plastic), 1, 900)
    rows = {row["method"]: row for row in fatigue_limit(MAN_TEN, mean, cycles=1e6).rows}
    assert [rows[name]["allowable_amplitude"] for name in ("morrow", "swt")] == approx([morrow, swt])
    assert rows["morrow"]["regime"] == ("past-yield" if morrow + abs(mean) > 325 else "fatigue")


def test_a_notched_constant_life_line_agrees_with_the_notch_command():
    part = {"kt": 2.5, "finish": "machined"}
    row = fatigue_limit(MAN_TEN, 60, amplitude=50, cycles=1e5, method="swt", **part)
    k, amplitude = row.proportional_safety_factor, row.allowable_amplitude
    for high, low in ((60 + amplitude, 60 - amplitude), (110 * k, 10 * k)):
        assert notch_life(MAN_TEN, high, low, mean_model="swt", **part).cycles == approx(1e5)


def test_constant_life_by_goodman_a_weld_class_and_past_the_limit():
    goodman = fatigue_limit(MAN_TEN, [113, 565], cycles=1e6, method="goodman")
    assert goodman.columns["allowable_amplitude"] == approx([0.8 * 915 * 2e6**-0.095, 0])
    assert goodman.columns["regime"] == ["fatigue", "static-failure"]
    assert fatigue_limit(load_material("ec3-90"), 50, cycles=1e9).allowable_amplitude == approx(
        33.16, abs=0.01
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("-m man-ten", "--cycles 1e6"),
        ("-m aisi-1008 --method swt", "Give --cycles"),
        ("-m a36 --cycles 1e6 --method little", "does not go with --cycles"),
        ("-m a36 --cycles 1e6 --local-yield 1.2", "--local-yield"),
        ("-m a36 --cycles 0", "--cycles is 0"),
    ],
)
def test_what_limit_refuses(fatigue, words, message):
    assert message in fatigue.error("limit", words)


@pytest.mark.parametrize(
    "result",
    [
        lambda: fatigue_limit(MAN_TEN, [100, 950], cycles=1e6, method="morrow"),
        lambda: history_life(2 * HISTORY, STEEL, **FKM),
        lambda: history_life(HISTORY / 5, load_material("ec3-71"), input="stress"),
    ],
)
def test_each_method_is_drawn_and_explained(result, tmp_path):
    save_report(result(), tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "reversals" in page
    assert "nan " not in page


def test_the_report_names_both_safety_factors(fatigue, tmp_path):
    card = "-m rqc-100 --set fatigue_limit=400 --set Sy=800 --set Su=900"
    fatigue("limit", card, "--mean 200 --amplitude 100 --method goodman --report r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert f"{400 * (1 - 200 / 900) / 100:.4g}, by Goodman, on the amplitude alone" in page
    assert f"the amplitude and the mean together it is {1 / (100 / 400 + 200 / 900):.4g}" in page
