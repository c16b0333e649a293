"""Gradient support. The reference gradients are from the solver's nodal stresses, by other code."""

import json
from dataclasses import replace

import numpy as np
import pytest

from fatigue_cli import InputError, field_life, history_life, load_material
from fatigue_cli.core.materials.support import support_factor
from fatigue_cli.core.mesh.gradients import relative_gradients
from fatigue_cli.core.mesh.surface import find_surface
from tests.models import bricks

STEEL = load_material("man-ten")


def test_the_factors_that_pylife_gives():
    steel = replace(STEEL, ultimate_strength=600)
    found = support_factor(steel, np.array([0.05, 0.5, 4, 0, np.nan, 101]))
    assert found == pytest.approx([1.029974, 1.134049, 1.268098, 1, 1, 1], abs=1e-6)
    aluminium = replace(load_material("aa7075-t651"), ultimate_strength=300)
    assert support_factor(aluminium, np.array(1.15)) == pytest.approx(1.409481, abs=1e-6)


def test_a_key_of_the_card_chooses_the_constants_and_its_name_does_not(write):
    text = "format: 1\nname: no casting\nfamily: aluminium\nunits: MPa\nmonotonic: {ultimate_strength: 300}\n"
    wrought, cast = (
        load_material(write("a.yaml", text + more)) for more in ("", "support_group: cast-aluminium")
    )
    assert support_factor(wrought, np.array(1.15)) == pytest.approx(1.409481, abs=1e-6)
    assert support_factor(cast, np.array(1.0)) == pytest.approx(1 + 10 ** (0.05 - 300 / 3200))
    with pytest.raises(InputError, match="'family: steel' but 'support_group"):
        support_factor(replace(cast, family="steel"), np.array(1.0))


def on_face(fields, loads=((0.0, 1.0),), layers=6):
    """The gradient in the middle of the face z = 0 of a graded block, where σxx is each of `fields` of z."""
    mesh = bricks(np.ones((4, 4, layers)))
    z = mesh.points[:, 2] = 0.1 * (1.3 ** mesh.points[:, 2] - 1) / 0.3
    stress = np.array([each(z) for each in fields]).T[:, :, None] * [1, 0, 0, 0, 0, 0]
    found = relative_gradients(mesh, find_surface(mesh), stress, np.array(loads, float))
    (node,) = np.flatnonzero((mesh.points == [2, 2, 0]).all(axis=1))
    return found.relative[node], found.too_coarse[node]


def test_gradients_of_known_fields():
    assert on_face([lambda z: -5 * (1 - 0.8 * z + 0.5 * z**2)]) == (pytest.approx(0.8), False)
    assert on_face([lambda z: 1 + z]) == (0, False)  # no support where the stress grows inwards
    assert on_face([lambda z: np.exp(-20 * z)]) == (pytest.approx(np.nan, nan_ok=True), True)
    assert on_face([lambda z: 1 - 20 * z], layers=1)[1]
    # Bending beside a tension that is steady, and beside one that cycles with it.
    fields = [lambda z: 1 - 2 * z, np.ones_like]
    assert on_face(fields, [[0, 1], [1, 1]])[0] == pytest.approx(2)
    assert on_face(fields, [[0, 1], [0, 3]])[0] == pytest.approx(0.5)
    # An independent tension gets no support from bending, whether it is rare and large or frequent and small.
    often, once = np.tile([1, -1], 500), np.eye(1000)[7]
    for loads in ([40 * often, 600 * once], [600 * once, 60 * often], [150 * often, 400 * once]):
        assert on_face(fields, loads)[0] == pytest.approx(0, abs=1e-9)
    assert on_face(fields, [often, 0.01 * once])[0] == pytest.approx(2, rel=0.01)


@pytest.fixture
def plate(shared):
    case = {"file": shared / "models" / "gradient.frd.gz", "column": "F", "solved_for": 9000}
    return {
        "units": "MPa",
        "history": {"F": [9000, 0]},
        "cases": [case],
        "length_unit": "mm",
        "support": "siebel-stieler",
    }


def test_the_reference_hole(plate, shared):
    known = json.loads((shared / "models" / "values.json").read_text())["gradient"]
    options = {"method": "stress-life", "mean_model": "goodman"}
    rows = field_life(plate, STEEL, nodes=True, **options).rows
    assert len(rows) == known["nodes"]
    amplitude = known["max_principal"] / 2
    for node in known["nodes_equal_to_worst"]:
        row = rows[node - 1]
        assert row["gradient"] == pytest.approx(known["relative_gradient"], rel=0.01)
        assert row["gradient"] == pytest.approx(known["relative_gradient_analytic"], rel=0.02)
        factor = 1 + row["gradient"] ** 0.5 * 10 ** -(0.5 + STEEL.ultimate_strength / 2700)
        reversed_amplitude = amplitude / (1 - amplitude / STEEL.ultimate_strength)
        life = (reversed_amplitude / factor / STEEL.sigma_f) ** (1 / STEEL.b) / 2
        assert (row["support_factor"], row["repeats"]) == pytest.approx((factor, life), rel=1e-3)
    assert field_life(plate, STEEL, node=node, **options).repeats == pytest.approx(life, rel=1e-3)
    in_inches = field_life(plate | {"length_unit": "in"}, STEEL, node=node, **options)
    assert in_inches.gradient == pytest.approx(row["gradient"] / 25.4)
    del plate["support"]
    plain = field_life(plate, STEEL, **options).rows[0]
    assert (plain["node"], "gradient" in plain) == (known["worst_node"], False)


def test_support_acts_as_a_notch_factor_in_strain_life(plate):
    result = field_life(plate, STEEL, node=2362, criterion="signed-von-mises")
    (row,) = result.rows
    assert not result.warnings
    von_mises = (309.013**2 - 309.013 * 4.21154 + 4.21154**2) ** 0.5  # in the surface
    life = history_life([von_mises / row["support_factor"], 0], STEEL, input="stress").repeats
    assert row["repeats"] == pytest.approx(life, rel=0.01)


def test_the_working_of_a_node_in_two_regions_has_its_support(plate, write):
    plate["sets"] = write("hole.inp", "*NSET, NSET=HOLE\n2362\n")
    plate["regions"] = [{"set": "HOLE", "name": name} for name in "AB"]
    result = field_life(plate, STEEL, node=2362)
    assert result.support_factor > 1.05
    assert result.details["cases"][0]["damage_alone"] == pytest.approx(result.damage)


def test_a_coarse_mesh_is_named_and_gets_no_support(plate, monkeypatch):
    monkeypatch.setattr("fatigue_cli.core.mesh.gradients.MOST_BEND", 0.01)
    monkeypatch.setattr("fatigue_cli.core.mesh.gradients.NOTABLE_DROP", 0.01)
    result = field_life(plate, STEEL, method="stress-life")
    assert (result.rows[0]["gradient"], result.rows[0]["support_factor"]) == (None, 1)
    assert any("too coarse to give the stress gradient at node 2362" in each for each in result.warnings)


def test_what_support_needs_is_named(plate, job):
    with pytest.raises(InputError, match="support needs the model's unit of length"):
        field_life({key: value for key, value in plate.items() if key != "length_unit"}, STEEL)
    with pytest.raises(InputError, match="only for the families"):
        field_life(plate, replace(STEEL, family="titanium"))
    with pytest.raises(InputError, match=r"does not go with .*fkm"):
        field_life(plate, STEEL, method="fkm")
    with pytest.raises(InputError, match="needs a mesh of solids"):
        field_life(
            job([[[1, 0, 0]]], [[1, -1]], "history: loads.csv\nlength_unit: mm\nsupport: siebel-stieler"),
            STEEL,
        )
    weld = field_life(plate, load_material("iiw-90"), node=2362)
    assert (weld.support_factor, [each.code for each in weld.warnings]) == (1, ["no-support"])
