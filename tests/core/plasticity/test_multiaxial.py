import numpy as np
import pytest
from scipy.optimize import brentq

from fatigue_cli import InputError, load_material
from fatigue_cli.core import compiling
from fatigue_cli.core.plasticity import multiaxial
from fatigue_cli.core.plasticity.local_stress import LocalStrain
from fatigue_cli.core.plasticity.loops import LoadBlock, Scaling, respond
from fatigue_cli.core.plasticity.multiaxial import from_elastic_stress, from_strain
from fatigue_cli.core.plasticity.tensors import Metal
from tests.multiaxial_loads import COSINE, METAL, SINE, ZERO, life, path_of, random_shape, tube

E, K, N, NU = 203000, 1200.6, 0.2, 0.3


def test_memory_from_rest():
    path = tube(np.array([0.006, -0.002, 0.003, -0.005]), np.zeros(4), repeating=False)
    assert path.stress[0, path.given] == pytest.approx([398.7, -310.9, 293.6, -379.9], rel=1e-3)


def test_torsion_follows_the_cyclic_curve_by_von_mises():
    tau = brentq(lambda t: 2 * (1 + NU) * t / E + 3**0.5 * (3**0.5 * t / K) ** (1 / N) - 0.006, 0, 500)
    assert tube(ZERO, 0.006 * SINE).stress[2].max() == pytest.approx(tau, rel=5e-4)


def test_an_axial_load_contracts_the_metal_alike_in_both_lateral_directions():
    path = from_elastic_stress(METAL, [600 * SINE, ZERO, ZERO])
    stress, strain = path.stress[0].max(), path.strain[0].max()
    assert stress * strain == pytest.approx(600**2 / E, rel=1e-3)  # Neuber
    assert path.strain[[1, 3]].min(axis=1) == pytest.approx(-NU * stress / E - (strain - stress / E) / 2)


@pytest.mark.parametrize("card", ["man-ten", "aa7075-t6", "sae-30304", "aa1100", "sae-52100"])
@pytest.mark.parametrize("size", [0.001, 0.01, 0.2])
def test_a_uniaxial_strain_gives_masing_loops(card, size):
    metal, strain = Metal.of(load_material(card)), size * random_shape(1, 30)[0]
    path, load_block = from_strain(metal, [strain, 0 * strain, 0 * strain], tube=True), LoadBlock.of(strain)
    masing = respond(load_block, LocalStrain(metal.curve), Scaling()).path.stress
    found = path.stress[0, path.given[load_block.count.samples - 1]]
    assert found == pytest.approx(masing, abs=3e-3 * np.abs(masing).max())


def test_a_turning_path_agrees_with_many_small_radial_returns():
    """The plain form of the model: 200 knots, and each centre drawn straight towards the load."""
    p = np.append(0, np.geomspace(1e-8, 1, 200))
    r = K * p**N
    R = np.sqrt(r * (r + E * p))
    shed = np.diff(np.diff(R - r) / np.diff(R), prepend=0)
    M = np.array([[1, -0.5, 0], [0, 0.75**0.5, 0], [0, 0, 3**0.5]])
    loads, centres, before, expected = 600 * random_shape(3, 5), np.zeros((200, 3)), np.zeros(3), []
    for load in loads.T:
        for q in np.linspace(before, load, 400) @ M.T:
            distance = np.linalg.norm(q - centres, axis=1) + 1e-30
            centres += (q - centres) * np.maximum(1 - R[:-1] / distance, 0)[:, None]
        before = load
        expected.append(load - np.linalg.solve(M, shed @ centres))
    path = from_elastic_stress(METAL, loads, repeating=False)
    assert path.stress[:, path.given] == pytest.approx(np.transpose(expected), abs=0.6)


def test_the_stress_of_a_measured_strain_gives_that_strain_back_by_radial_returns():
    p = np.append(0, np.geomspace(1e-8, 1, 200))
    r = K * p**N
    weights = np.diff(np.diff(p) / np.diff(r), prepend=0)
    M = np.array([[1, -0.5, 0], [0, 0.75**0.5, 0], [0, 0, 3**0.5]])
    compliance = np.array([[1, -NU, 0], [-NU, 1, 0], [0, 0, 2 + 2 * NU]]) / E
    measured, centres, before, found = 0.004 * random_shape(3, 5), np.zeros((200, 3)), np.zeros(3), []
    path = from_strain(METAL, np.c_[np.zeros(3), measured], repeating=False)
    for stress in path.stress.T:
        for q in np.linspace(before, stress, 30) @ M.T:
            distance = np.linalg.norm(q - centres, axis=1) + 1e-30
            centres += (q - centres) * np.maximum(1 - r[:-1] / distance, 0)[:, None]
        before = stress
        found.append(compliance @ stress + M.T @ (weights @ centres))
    assert np.transpose(found)[:, path.given[1:]] == pytest.approx(measured, abs=2e-5)


def test_the_path_keeps_the_measured_strain():
    strain = 0.004 * random_shape(2)
    path = from_strain(METAL, strain)
    assert path.strain[:3, path.given] == pytest.approx(strain, abs=1e-12)


def test_extra_hardening_needs_a_turning_path():
    def stress(shear, hardening):
        return np.ptp(tube(0.02 * SINE, 0.02 * 3**0.5 * shear, hardening=hardening).stress[0])

    assert stress(SINE, 0.3) == pytest.approx(stress(SINE, 0), rel=0.01)
    assert stress(COSINE, 0.3) / stress(COSINE, 0) == pytest.approx(1.3, abs=0.03)


@pytest.mark.parametrize("kind", ["stress", "strain"])
def test_a_long_history_settles_on_its_outline(kind, monkeypatch):
    shape = random_shape(4, 1500) + 0.2
    monkeypatch.setattr(multiaxial, "OUTLINE_END", 200)
    quick = path_of(kind, shape).stress
    monkeypatch.setattr(multiaxial, "LONG", 10**6)
    monkeypatch.setattr(multiaxial, "MOST_REPEATS", 4)
    assert np.abs(quick - path_of(kind, shape).stress).mean() < 1.0


@pytest.mark.parametrize("kind", ["stress", "strain", "tube"])
def test_the_answers_are_the_same_without_numba(kind, monkeypatch):
    pytest.importorskip("numba")
    shape = random_shape(5, 6)
    compiled = life(path_of(kind, shape), "brown-miller")
    monkeypatch.setattr(compiling, "_compiled", lambda kernel: None)
    assert life(path_of(kind, shape), "brown-miller") == pytest.approx(compiled, rel=1e-9)


def test_a_history_that_is_not_finite_is_refused():
    with pytest.raises(InputError, match="Sample 2"):
        from_strain(METAL, [[0, 0], [0, np.nan], [0, 0]])


def test_a_long_rough_history_is_divided_less_and_keeps_its_life(monkeypatch):
    shape = random_shape(6, 600)
    fine = path_of("strain", shape)
    monkeypatch.setattr(multiaxial, "MOST_POINTS", 100)
    coarse = path_of("strain", shape)
    assert len(coarse) <= 900 < len(fine) / 2
    assert life(coarse, "fatemi-socie") == pytest.approx(life(fine, "fatemi-socie"), rel=0.015)


def test_progress_is_shown_before_a_long_history_has_settled(monkeypatch):
    def interrupt(stage, done):
        raise KeyboardInterrupt

    calls = []
    monkeypatch.setattr(multiaxial, "run", lambda *arguments: calls.append(arguments) or True)
    with pytest.raises(KeyboardInterrupt):
        from_strain(METAL, 1e-3 * np.random.default_rng(1).normal(size=(3, 10_000)), progress=interrupt)
    assert len(calls) == 1  # from rest to the first point
