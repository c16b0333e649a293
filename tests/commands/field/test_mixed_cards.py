"""Models in which welds, classes and parent metals meet, and the options that they share."""

import re
from dataclasses import replace

import numpy as np
import pytest

from fatigue_cli import InputError, field_life, gauge_strains, load_material
from fatigue_cli.commands.field.part_plot import _is_hidden
from fatigue_cli.report.views import views_of
from fatigue_cli.run.model.regions import for_own_card
from tests.commands.field.joints import shell_joint, solve
from tests.commands.field.test_regions import bars, life  # noqa: F401
from tests.commands.field.test_welds import BRACKET, codes, job_of, needs_solver, shell_job, weld_row

STEEL = load_material("man-ten")
TOES = [{"toe": f"{plate}_{side}"} for plate in ("BASE", "UPRIGHT") for side in ("LEFT", "RIGHT")]


def bracket(welds):
    return job_of(BRACKET, welds, load=(2, -2), exclude=["CLAMP", "LOADED"])


def lives(result):
    return {row["region"]: row["repeats"] for row in reversed(result.rows)}


def test_a_forgotten_toe_gets_a_warning():
    assert "unlisted-toe" in codes(field_life(bracket(TOES[:2]), STEEL, method="stress-life"))
    assert "unlisted-toe" not in codes(field_life(bracket(TOES), STEEL, method="stress-life"))


def test_a_forgotten_joint_between_shells_gets_a_warning(write):
    job = shell_job(write, 2)
    assert "unlisted-toe" not in codes(field_life(job, STEEL, method="stress-life"))
    rows = field_life(job, nodes=True).rows
    job["welds"][0]["toe"] = [row["node"] for row in rows if row["x"] == 2]
    job["welds"][0]["thickness"] = 2
    assert "unlisted-toe" in codes(field_life(job, STEEL, method="stress-life"))


@needs_solver
@pytest.mark.parametrize("kind", ["S8R", "S4"])
def test_a_forgotten_joint_between_expanded_shells_gets_a_warning(tmp_path, kind):
    text = shell_joint(600, 300, 80, kind=kind)
    butt = "\n".join(re.findall(r"(?m)^(\d+), 0, 14.4,", text))
    solve(tmp_path, "a", text.replace("*MATERIAL,", f"*NSET, NSET=BUTT\n{butt}\n*MATERIAL,"))
    for toes in (["BUTT"], ["BUTT", "JOINT"]):
        job = job_of(tmp_path / "a", [{"toe": each} for each in toes], suffix="")
        assert ("unlisted-toe" in codes(field_life(job, STEEL, method="stress-life"))) == (toes == ["BUTT"])


def test_each_region_has_its_own_safety_factor_at_a_shared_node(bars):  # noqa: F811
    path = bars("regions: [{set: MIDDLE, material: iiw-90}, {set: MIDDLE, name: B, material: iiw-36}]")
    result = field_life(path, target_life=2e6)
    factors = {row["region"]: row["safety_factor"] for row in result.rows}
    assert factors == pytest.approx({"MIDDLE": 45 / 200, "B": 18 / 200}, rel=2e-3)


def test_a_warning_at_the_safety_factor_of_another_weld_says_so():
    warnings = field_life(bracket(TOES) | {"history": {"F": [1, -1]}}, target_life=5e3).warnings
    assert any(each.startswith("At the weld BASE_LEFT: At its safety factor") for each in warnings)


def test_a_free_edge_in_bending_is_no_support():
    model = field_life(bracket(TOES), STEEL, method="stress-life").work.shortest.model
    x, y, z = np.abs(model.mesh.points.T)
    assert not model.flags["across"][(x == 4) & (z == 30) & (y > 8) & (y < 30)].any()


def test_survival_applies_to_the_parent_metal_of_a_weld():
    job, card = bracket(TOES), replace(STEEL, log_life_sd=0.2)
    median, rare = (field_life(job, card, method="stress-life", survival=each) for each in (None, 0.999))
    assert lives(rare)["rest"] == pytest.approx(lives(median)["rest"] * 10 ** (-0.2 * 3.0902), rel=1e-3)
    assert weld_row(rare)["repeats"] == weld_row(median)["repeats"] and "survival-of-class" in codes(rare)
    assert "in 'rest' the life is for as few as 50% of parts" in views_of(median).verdict().text
    assert "medians (rest)" in str(views_of(median).summary())


def test_a_class_in_a_region_shares_the_options_as_a_weld_does(bars):  # noqa: F811
    path = bars("regions: [{set: RIGHT, material: iiw-90}]")
    result = field_life(path, replace(STEEL, log_life_sd=0.2), gamma_mf=1.35, survival=0.95)
    assert lives(result)["RIGHT"] == pytest.approx(2e6 * (45 / 1.35 / 280) ** 3, rel=1e-3)
    assert "welds-only" in codes(result) and "survival-of-class" not in codes(result)


def test_advice_on_the_card_of_a_region_can_be_followed(bars):  # noqa: F811
    with pytest.raises(InputError, match=r"region 1 .*'constants: \{log_life_sd: "):
        field_life(bars("regions: [{set: RIGHT, material: man-ten}]"), survival=0.9)
    result = field_life(bars("regions: [{set: RIGHT, material: iiw-160, constants: {slope: 5}}]"))
    assert result.rows[0]["repeats"] == pytest.approx(2e6 * (80 / 280) ** 5, rel=1e-3)
    for constants, words in (("{slop: 5}", "'constants' has no key 'slop'"), ("5", "pairs")):
        with pytest.raises(InputError, match=words):
            field_life(bars(f"regions: [{{set: RIGHT, material: iiw-160, constants: {constants}}}]"))


def test_advice_on_another_card_keeps_its_flags():
    assert for_own_card(text := "Check the plate with -m iiw-160 --set slope=5.").startswith(text)


def test_what_a_weld_cannot_take():
    with pytest.raises(InputError, match="is for the shear stress"):
        field_life(bracket({"toe": "BASE_LEFT", "class": "iiw-shear-80"}))
    with pytest.raises(InputError, match=r"room temperature.*'constants: \{temperature: 120\}'"):
        field_life(bracket(TOES[0]), temperature=120)
    hot = field_life(bracket(TOES[0] | {"constants": {"temperature": 120}}), temperature=120)
    assert weld_row(hot)["repeats"] == weld_row(field_life(bracket(TOES[0])))["repeats"]
    with pytest.raises(InputError, match="each is beside a weld toe"):
        field_life(bracket(TOES[0]) | {"regions": [{"set": "BASE_LEFT"}]}, STEEL)


def test_two_materials_on_one_card(shared):
    case = {"file": shared / "models/regions.frd.gz", "column": "F"}
    job = {"units": "MPa", "history": {"F": [12, -12]}, "cases": [case]}
    job["gauges"] = [{"name": "G", "node": 4678, "direction": [1, 0, 0]}]
    for regions in ({}, {"regions": [{"set": "ALUMINIUM", "material": "aa7075-t651"}]}):
        for result in (field_life(job | regions, STEEL, node=4678), gauge_strains(job | regions, STEEL)):
            assert ("several-materials" in codes(result)) == (not regions)


def test_a_node_behind_a_face_is_hidden():
    seen = np.array([[0, 0, 0], [4, 0, 0], [0, 4, 0], [1, 1, -1], [1, 1, 1], [3, 3, -1]], float)
    assert [node for node in range(6) if _is_hidden(seen, np.array([[0, 1, 2]]), node)] == [3]


def test_the_two_views_show_the_toes_on_both_sides_of_a_plate():
    figures = pytest.importorskip("matplotlib.figure")
    numbered = []
    for panel in views_of(field_life(f"{BRACKET}.yaml", STEEL)).sheet().panels[:2]:
        panel.draw(axes := figures.Figure().add_subplot())
        numbered += [text.get_text() for text in axes.texts if text.get_text().isdigit()]
    assert sorted(numbered) == ["1", "2", "3", "4"]
