"""The sets of CalculiX and Abaqus input files."""

from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

from fatigue_cli import InputError
from fatigue_cli.core.mesh.sets import node_set
from fatigue_cli.core.mesh.stress_field import Mesh
from fatigue_cli.files.meshes.input_sets import read_input, with_input
from fatigue_cli.files.meshes.job_sets import named_set
from fatigue_cli.files.meshes.vtu_writing import grid_text
from tests.models import bricks, loaded

SOLVED = Path(__file__).with_name("solver_files")
ASSEMBLY = """*Heading
** a comment
*Part, name=Bar
*Node
1, 0., 0.\n2, 1., 0.\n3, 2., 0.
*Element, type=T2D2
1, 1, 2\n2, 2, 3
*Elset, elset=All, generate
1, 2, 1
*Nset, nset=End
3,
*Solid Section, elset=All, material="Mild steel"
*End Part
*Assembly, name=A
*Instance, name=Bar-1, part=Bar
*End Instance
*Instance, name=Bar-2, part=Bar
 0., 5., 0.
*End Instance
*Nset, nset=Face,
 instance=Bar-2
1
** a comment among the data
2
*Elset, elset=Face, instance=Bar-2
1, 2
*Nset, nset=Mixed
Bar-1.End, Bar-2.1
*End Assembly
"""


def mesh_of(numbers, parts=("",), points=None):
    return Mesh(np.tile(numbers, len(parts)), np.repeat(parts, len(numbers)), points, {})


def members(mesh, path):
    return {name: each.nodes.tolist() for name, each in with_input(mesh, read_input(str(path))).sets.items()}


def test_an_assembly_keeps_its_instances_apart(write):
    found = members(mesh_of([1, 2, 3], ["BAR-1", "BAR-2"]), path := write("a.inp", ASSEMBLY))
    assert (found["BAR-1.END"], found["BAR-2.ALL"], found["MIXED"]) == ([2], [3, 4, 5], [2, 3])
    assert (found["FACE (NODES)"], found["FACE (ELEMENTS)"], len(found["MILD STEEL"])) == (
        [3, 4],
        [3, 4, 5],
        6,
    )
    with pytest.raises(InputError, match="instances BAR-1, BAR-2"):
        members(mesh_of([1, 2, 3]), path)


def test_included_data_continues_its_block(write):
    write("more.nam", "2,\n*NSET, NSET=B\nA, 4\n")
    path = write("a.inp", "*nset,nset=a\n1\n*INCLUDE, INPUT=more.nam\n5\n*NSET,NSET=C,GENERATE\n1,5,2\n")
    assert members(mesh_of([1, 2, 3, 4, 5]), path) == {"A": [0, 1], "B": [0, 1, 3, 4], "C": [0, 2, 4]}


def test_the_set_of_a_shell_finds_the_nodes_that_calculix_makes(write):
    mesh = loaded(SOLVED / "plane-stress.frd").field.mesh
    model = read_input(str(SOLVED / "plane-stress.inp"))
    nodes = np.concatenate(model.nodes)
    for name, found in with_input(mesh, model).sets.items():
        if found.kind == "nodes":
            written = nodes[np.isin(nodes[:, 0], model.labels("nodes", name)), 1:3]
            assert set(map(tuple, mesh.points[found.nodes, :2].round(3))) == set(map(tuple, written.round(3)))


TWO = "*ELEMENT,TYPE=C3D4,ELSET=ALL\n1,1,2,3,4,9,9\n2,2,3,\n4,5\n"  # with spare numbers, and a broken line


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("*NSET,NSET=A 1\n1\n*NSET,NSET=A1\n2\n*NSET,NSET=B\nA 1", {"A1": [0, 1], "B": [0, 1]}),
        ("*NSET,NSET=A,GENERATED,INSTANCE=PART-1\n1,3,1", {"A": [0, 1, 2]}),
        (TWO + "*SOLID SECTION,ELSET=R,MATERIAL=ALU\n*ELSET,ELSET=R\n2", {"ALU": [1, 2, 3, 4]}),
        (
            TWO + "*ELSET,ELSET=R\n2\n*SOLID SECTION,ELSET=ALL,MATERIAL=S\n*SOLID SECTION,ELSET=R,MATERIAL=A",
            {"S": [0, 1, 2, 3], "A": [1, 2, 3, 4]},
        ),
    ],
)
def test_an_input_is_read_as_calculix_reads_it(write, text, expected):
    found = members(mesh_of([1, 2, 3, 4, 5]), write("a.inp", text))
    assert {name: found[name] for name in expected} == expected


def test_a_set_does_not_replace_the_material_of_its_name(write):
    own = {"Alu": node_set(np.arange(3), "material")}
    text = TWO + "*NSET,NSET=ALU\n5\n*NSET,NSET=MY SET\n4\n*SOLID SECTION,ELSET=ALL,MATERIAL=ALU"
    mesh = replace(mesh_of([1, 2, 3, 4, 5]), sets=own)
    mesh = with_input(mesh, read_input(str(write("a.inp", text))))

    def nodes(name, **more):
        return named_set(mesh, Mock(text=lambda: name, error=InputError), **more).nodes.tolist()

    assert (nodes("alu (material)"), nodes("alu", nodes_first=True), nodes("My set")) == ([0, 1, 2], [4], [3])
    with pytest.raises(InputError, match=r"Write one of: ALU \(NODES\), ALU \(MATERIAL\)"):
        nodes("alu")


def test_an_integer_array_of_a_vtu_names_sets(write):
    mesh = bricks(np.ones((2, 1, 1)))
    text = "".join(grid_text(mesh, {"stress": np.ones((12, 6))}))
    labels = '<CellData><DataArray Name="material" type="Int32" format="ascii">7 9</DataArray></CellData>'
    sets = loaded(write("a.vtu", text.replace("</Piece>", labels + "</Piece>"))).field.mesh.sets
    assert sets["material=9"].nodes.tolist() == list(range(4, 12))
    assert sets["material=7"].shares.tolist() == [1] * 4 + [0.5] * 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*NSET,NSET=A\n1\n*NSET,NSET=B\nC", "line 3: .NSET cannot be read: 'C' is neither"),
        ("*NSET\n1", "it lacks NSET="),
        ("*NSET,NSET=A,GENERATE\n5,1", "is not a first number"),
        ("*INCLUDE,INPUT=a.inp", "includes itself"),
        ("*INCLUDE,INPUT=b.inp", "line 1: there is no file"),
        ("*NGEN,NSET=A\n1,5", "not supported"),
        ("*NODE,NSET=A\n1,0\n2,9", "node 2 at other coordinates"),
        ("*NODE,NSET=A\n1,0\n3,9", "does not have node 2"),
        ("*END INSTANCE", "no .PART or .INSTANCE is open"),
        ("*NODE\n1,nan", "is not a number"),
        ("*NODE\n1,x", "'X' is not a number"),
        ("*NSET,NSET=A,GEN\n1,2,1", "GENERATE is cut short"),
        ("*ELEMENT,TYPE=C3D4\n7,1,2", "element 7 has fewer than 4 nodes"),
        ("*SOLID SECTION,ELSET=A,MATERIAL=B", "the set 'A', which has no .ELSET"),
        ("1,2,3", "defines no set"),
    ],
)
def test_faults_are_named(write, text, message):
    with pytest.raises(InputError, match=message):
        members(mesh_of([1, 2], points=np.array([[0, 0, 0], [1.0, 0, 0]])), write("a.inp", text))
