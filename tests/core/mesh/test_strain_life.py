"""The calculation of a block of sites, against the evaluator of one node."""

import numpy as np
import pytest

from fatigue_cli import field_life, load_material
from fatigue_cli.core import compiling
from fatigue_cli.core.mesh.load_histograms import Loads
from fatigue_cli.core.plasticity.multiaxial import from_elastic_stress, from_elastic_stresses
from fatigue_cli.core.plasticity.tensors import Metal
from fatigue_cli.run.model.nodes import SiteExecutor
from tests.core.mesh.random_models import LOADS, noise, random_model, site_job

pytest.importorskip("numba")


def compare(job, stress):
    alone = [job.assess(site) for site in stress]
    found = SiteExecutor(1).assess(job, stress)
    assert job.in_blocks
    assert found[:, 0] == pytest.approx([each.damage.per_block for each in alone], rel=1e-6, abs=0)
    return found, alone


@pytest.mark.parametrize("criterion", ["brown-miller", "fatemi-socie", "swt"])
@pytest.mark.parametrize("name", [name for name in LOADS if "program" not in name])
def test_the_damage_is_that_of_each_node_alone(name, criterion):
    compare(*random_model(name, criterion, 0, 16))


@pytest.mark.parametrize(
    "samples, options",
    [
        (40, {}),
        (40, {"residual_stress": 150, "scale": 1.3}),
        (40, {"damage_sum": 0.3}),
        (40, {"treatment_factor": 1.4}),
        (40, {"survival": 0.99}),
        (4400, {}),
    ],
)
def test_the_planes_are_the_same_too(samples, options):
    random = np.random.default_rng(1)
    loads = np.hstack([noise(random, 2) for _ in range(samples // 40)]).round(1)  # with holds and ties
    card = load_material("a36" if "survival" in options else "man-ten")
    stress = random.normal(size=(5, 2, 3)) * np.array([0, 2, 80, 200, 9000])[:, None, None]
    found, alone = compare(site_job(card, Loads(loads), **options), stress)
    assert found[0, 0] == 0 and found[-1, 0] == np.inf and np.isnan(found[0, 1:]).all()
    planes = [[each.plane_keys["plane_angle"], each.plane_keys["plane_tilt"]] for each in alone[1:]]
    assert found[1:, 1:].tolist() == planes


def test_long_paths_with_a_steady_stress_settle_as_they_do_alone():
    random, metal = np.random.default_rng(2), Metal.of(load_material("man-ten"))
    stress = random.normal(size=(3, 3, 5000)).cumsum(axis=2) % 7 * np.array([5, 40, 90])[:, None]
    rows, starts = from_elastic_stresses(metal, stress)
    for site, own in enumerate(np.split(rows, starts[1:-1], axis=1)):
        alone = from_elastic_stress(metal, stress[:, site])
        assert np.allclose(own[:4], alone.strain, 0, 1e-12) and np.allclose(own[4:], alone.stress, 0, 1e-7)


def test_a_small_model_is_not_screened_and_is_the_same_without_numba(job, monkeypatch):
    random = np.random.default_rng(2)
    stress = random.normal(size=(12, 2, 3)) * np.geomspace(5, 200, 12)[:, None, None]
    path, card = job(stress, noise(random, 2)), load_material("man-ten")
    compiled = field_life(path, card, nodes=True).columns
    monkeypatch.setattr(compiling, "_numba", lambda: None)
    monkeypatch.setattr(compiling, "_compiled", lambda kernel: None)
    plain = field_life(path, card, nodes=True).columns
    assert set(compiled["assessed"]) == set(plain["assessed"]) == {"full"}
    assert compiled["damage"] == pytest.approx(plain["damage"], rel=1e-9, abs=0)
