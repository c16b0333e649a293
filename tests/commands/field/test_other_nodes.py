"""What `life` says of a node, `field` must say too where that matters, though the node is not the worst."""

import math
from statistics import NormalDist

import numpy as np
import pytest

from fatigue_cli import field_life, load_material
from tests.commands.field.test_regions import bars  # noqa: F401
from tests.commands.field.test_welds import BRACKET, codes, job_of

STEEL, WELD = load_material("man-ten"), load_material("iiw-90")
TIME = np.arange(1200)
WAVE = np.sin(0.2 * TIME) * (1 + 0.4 * np.sin(0.031 * TIME))


@pytest.mark.parametrize("top", ["history: loads.csv", "program: schedule.csv"])
def test_a_clipped_channel_is_judged_at_the_node_that_it_loads(job, write, top):
    """Unclipped, the second node has 1.1 times the stress of the first. Clipped, it has less."""
    write("schedule.csv", "history,repeats\nloads.csv,10")
    stress = [[[50, 0, 0], [0, 0, 0]], [[0, 0, 0], [55, 0, 0]]]
    assert not field_life(job(stress, [WAVE, WAVE], top), WELD).warnings
    result = field_life(job(stress, [WAVE, WAVE.clip(-0.9, 0.9)], top), WELD)
    (warning,) = result.warnings
    assert (result.rows[0]["node"], warning.code) == (1, "clipping")
    assert warning.startswith("This is about node 2,")
    stress[1][1][0] = 5
    assert not field_life(job(stress, [WAVE, WAVE.clip(-0.9, 0.9)], top), WELD).warnings


def test_a_steady_stress_past_the_ultimate_strength_gets_a_warning(job):
    path = job([[[200, 0, 0], [0, 0, 0]], [[1, 0, 0], [700, 0, 0]]], [[1, -1]], more=["constant: 1"])
    result = field_life(path, STEEL, method="stress-life")
    assert (result.node, result.rows[0]["warnings"]) == (1, "past-ultimate not-elastic")
    assert "node 2" in result.warnings[0] and "701 MPa" in result.warnings[0]


def test_the_risk_is_that_of_the_node_nearest_to_its_fatigue_limit(job):
    """Both lives are infinite. The less stressed node has a tensile mean. Its margin is by Goodman."""
    path = job([[[110, 0, 0], [220, 0, 0]], [[120, 0, 0], [-300, 0, 0]]], [[1, -1]], more=["constant: 1"])
    how = {"method": "stress-life", "mean_model": "goodman", "endurance_cycles": 1e6}
    margin = STEEL.sigma_f * 2e6**STEEL.b * (1 - 220 / STEEL.ultimate_strength) / 110
    expected = NormalDist().cdf(-math.log(margin) / math.sqrt(math.log1p(0.2**2)))
    found = field_life(path, STEEL, min_life=1e7, load_scatter=0.2, **how)
    assert found.failure_probability == pytest.approx(expected, rel=0.01)


def test_the_risk_is_the_highest_of_any_region(bars):  # noqa: F811
    """The class has the shorter life, but that is for 95% survival, and the other card's is a median."""
    path = bars("regions: [{set: MIDDLE, material: iiw-160, constants: {log_life_sd: 0.2}}]")
    steel, how = load_material("a36"), {"min_life": 5e4, "load_scatter": 0.05, "scale": 0.9}
    result = field_life(path, steel, method="stress-life", **how)
    alone = [field_life(path, steel, method="stress-life", node=node, **how).rows[0] for node in (1, 3)]
    assert alone[1]["repeats"] < alone[0]["repeats"]
    assert alone[1]["failure_probability"] < alone[0]["failure_probability"]
    assert result.rows[0]["failure_probability"] == pytest.approx(alone[0]["failure_probability"])


def test_the_endurance_limit_of_the_parent_metal_passes_a_class_by(bars):  # noqa: F811
    path = bars("regions: [{set: MIDDLE, material: iiw-90}]")
    result = field_life(path, STEEL, scale=0.2, endurance_cycles=1e6)
    assert result.rows[0]["repeats"] == pytest.approx(2e6 * (90 / 80) ** 3)


@pytest.mark.parametrize("nodes", [False, True])
def test_a_row_has_only_the_warnings_of_its_own_weld(nodes):
    toes = [{"toe": f"{plate}_{side}"} for plate in ("BASE", "UPRIGHT") for side in ("LEFT", "RIGHT")]
    toes[0]["class"] = "iiw-125"
    result = field_life(job_of(BRACKET, toes, exclude=["CLAMP", "LOADED"]), STEEL, nodes=nodes)
    assert "weld-class" in codes(result) and list(result.columns)[-2:] == ["infinite_life", "warnings"]
    assert {row["weld"] for row in result.rows if "weld-class" in (row["warnings"] or "")} == {"BASE_LEFT"}


def test_a_row_has_only_the_warnings_of_its_own_criterion(job):
    path = job([[[200, 0, 0], [0, 0, 120]]], [np.sin(TIME[:12] * np.pi / 6), np.cos(TIME[:12] * np.pi / 6)])
    found = {row["criterion"]: row["warnings"] for row in field_life(path, STEEL, criterion="all").rows}
    assert "not-proportional" in found["signed-von-mises"] and not found["brown-miller"]
