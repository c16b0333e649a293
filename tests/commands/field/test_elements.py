"""Linear elements, in a cantilever under tension and bending. The reference is beam theory."""

import itertools

import numpy as np
import pytest

from fatigue_cli import field_life, load_material
from fatigue_cli.core.mesh.stress_field import Mesh
from tests.commands.field.joints import Deck, solve
from tests.commands.field.test_welds import needs_solver
from tests.files.meshes.test_vtu import vtu_bytes


def cantilever(folder, kind):
    """At x = 20 mm, the stress is 50 MPa of tension and 96 MPa of bending."""
    deck = Deck()
    for (a, b), (c, d) in itertools.product(
        itertools.pairwise(np.linspace(0, 100, 21)), itertools.pairwise(np.linspace(-10, 10, 5))
    ):
        ring = [(a, c), (b, c), (b, d), (a, d)]
        if kind[0] == "S":
            deck.add(kind, "A", [(*each, 0) for each in ring], "01 12 23 30" * (kind == "S8R"))
        for layer in ((-2.5, 0), (0, 2.5)) * (kind[0] == "C"):
            deck.add(kind, "A", [(*each, z) for z in layer for each in ring], "")
    text = deck.text({"CLAMP": lambda x, y, z: x == 0, "ENDS": lambda x, y, z: not 20 <= x <= 80})
    section = (
        "SHELL SECTION, ELSET=A, MATERIAL=STEEL\n5"
        if kind[0] == "S"
        else "SOLID SECTION, ELSET=A, MATERIAL=STEEL"
    )
    tip = deck.where(lambda x, y, z: x == 100)
    loads = "".join(f"{node}, 1, {5000 / len(tip):.8g}\n{node}, 3, {100 / len(tip):.8g}\n" for node in tip)
    text += f"*{section}\n*BOUNDARY\nCLAMP, 1, {6 if kind[0] == 'S' else 3}\n"
    path = solve(folder, kind, f"{text}*STEP\n*STATIC\n*CLOAD\n{loads}*EL FILE\nS\n*END STEP\n")
    return {"units": "MPa", "history": {"F": [1, -1]}, "cases": [{"file": str(path), "column": "F"}]}


def codes(result):
    return {each.code for each in result.warnings}


@needs_solver
@pytest.mark.parametrize(
    ("kind", "is_right"),
    [("S8R", True), ("S4", True), ("C3D8I", True), ("S4R", False), ("C3D8R", False), ("C3D8", False)],
)
def test_a_life_is_right_or_is_warned_of(tmp_path, kind, is_right):
    job = cantilever(tmp_path, kind) | {"sets": str(tmp_path / f"{kind}.inp"), "exclude": ["ENDS"]}
    result = field_life(job, load_material("iiw-100"))
    assert (result.repeats == pytest.approx(2e6 * (100 / (2 * 146)) ** 3, rel=0.05)) == is_right
    assert ("linear-elements" in codes(result)) != is_right


@needs_solver
@pytest.mark.parametrize(("kind", "warns"), [("C3D8R", True), ("S8R", False)])
def test_the_results_alone_show_linear_elements(tmp_path, kind, warns):
    result = field_life(cantilever(tmp_path, kind), load_material("iiw-100"))
    assert ("linear-elements" in codes(result)) == warns


@pytest.mark.parametrize(("kind", "warns"), [("CPS4R", True), ("S4R", False)])
def test_the_input_file_gives_the_elements_of_a_table(tmp_path, kind, warns):
    """Abaqus's S4R keeps its bending."""
    (tmp_path / "a.inp").write_text(f"*ELEMENT, TYPE={kind}, ELSET=A\n1, 1, 2, 3, 4\n")
    rows = "".join(f"{node},100,0,0,0,0,0\n" for node in range(1, 5))
    (tmp_path / "a.csv").write_text(f"node,sxx,syy,szz,sxy,syz,szx\n{rows}")
    job = {"units": "MPa", "history": {"F": [1, -1]}, "sets": str(tmp_path / "a.inp")}
    job["cases"] = [{"file": str(tmp_path / "a.csv"), "column": "F"}]
    assert codes(field_life(job, load_material("iiw-100"))) == ({"linear-elements"} if warns else set())


@pytest.mark.parametrize(("stress", "warns"), [(90, True), (10, False)])
@pytest.mark.parametrize("load", [1, 0.1], ids=["finite life", "infinite life"])
def test_linear_elements_may_hide_the_worst_node(tmp_path, stress, warns, load):
    """The worst node, at 100 MPa, is on a quadratic element."""
    (tmp_path / "a.inp").write_text(
        "*PART, NAME=P\n*ELEMENT, TYPE=CPS6\n1, 1, 2, 3, 4, 5, 6\n*ELEMENT, TYPE=CPS3\n2, 7, 8, 9\n"
        "*END PART\n*INSTANCE, NAME=I, PART=P\n*END INSTANCE\n"
    )
    rows = "".join(f"{node},{100 if node < 7 else stress},0,0,0,0,0\n" for node in range(1, 10))
    (tmp_path / "a.csv").write_text(f"node,sxx,syy,szz,sxy,syz,szx\n{rows}")
    job = {"units": "MPa", "history": {"F": [load, -load]}, "sets": str(tmp_path / "a.inp")}
    job["cases"] = [{"file": str(tmp_path / "a.csv"), "column": "F"}]
    result = field_life(job, load_material("ec3-100"))
    assert np.isfinite(result.columns["repeats"][0]) == (load == 1)
    assert ("linear-elements" in codes(result)) == warns


def test_a_vtu_shows_linear_tetrahedra(tmp_path):
    points = np.vstack([np.zeros(3), np.eye(3)])
    mesh = Mesh(np.arange(1, 5), np.full(4, ""), points, {"tetra": np.array([[0, 1, 2, 3]])})
    (tmp_path / "a.vtu").write_text(vtu_bytes(mesh, {"stress": np.tile([100.0, 0, 0, 0, 0, 0], (4, 1))}))
    case = {"file": str(tmp_path / "a.vtu"), "column": "F", "order": "vtk"}
    job = {"units": "MPa", "history": {"F": [1, -1]}, "cases": [case]}
    assert "linear-elements" in codes(field_life(job, load_material("iiw-100")))
