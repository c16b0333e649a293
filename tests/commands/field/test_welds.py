"""Seam welds. The reference values are from the solver's nodal stresses, by other code."""

import json
import os
import shutil
from dataclasses import replace

import numpy as np
import pytest

from fatigue_cli import InputError, field_life, gauge_strains, load_material
from fatigue_cli.core.mesh.sets import node_set
from fatigue_cli.core.mesh.stress_field import Mesh, Sites
from fatigue_cli.core.mesh.surface import find_surface
from fatigue_cli.core.mesh.weld_toes import find_toe, hot_spots
from fatigue_cli.files.meshes.vtu_writing import grid_text
from tests.commands.field.joints import Deck, shell_joint, solid_joint, solve
from tests.models import bricks, loaded
from tests.solver_builders import op2, op2_rows, op2_table, words

needs_solver = pytest.mark.skipif(
    not (shutil.which("ccx") or os.environ.get("NEED_SOLVER")), reason="CalculiX (ccx) is not installed"
)
BRACKET = os.path.join(os.path.dirname(__file__), "..", "..", "..", "sample_models", "bracket")


def job_of(path, weld, step=1, load=(1, 0), suffix=".gz", **more):
    welds = [
        {"class": "iiw-100", "thickness": 8} | each for each in (weld if isinstance(weld, list) else [weld])
    ]
    case = {"file": f"{path}.frd{suffix}", "step": step, "column": "F"}
    job = {"units": "MPa", "length_unit": "mm", "sets": f"{path}.inp{suffix}", "history": {"F": list(load)}}
    return {key: each for key, each in (job | {"cases": [case], "welds": welds} | more).items() if each}


def codes(result):
    return {each.code for each in result.warnings} - {"no-region"}


def weld_row(result):
    return next(row for row in result.shown.rows if row["weld"])


@pytest.mark.parametrize("name", ["tension", "bending"])
def test_the_reference_joint(shared, name):
    known = json.loads((shared / "models/values.json").read_text())["weld"]
    values = known["steps"][name]
    job = job_of(shared / "models/weld", {"toe": "TOE", "thickness": 10}, values["step"])
    result = field_life(job, nodes=True)
    rows = {row["node"]: row for row in result.rows}
    assert len(rows) == known["nodes"] and codes(result) == set()
    toe = [rows[node] for node in known["toe_nodes"]]
    assert [row["stress_range"] for row in toe] == pytest.approx(values["hot_spot_along_toe"], rel=1e-5)
    assert [row["z"] for row in toe] == pytest.approx(known["toe_z"])
    assert rows[known["mid_width_toe_node"]]["stress_range"] == pytest.approx(
        values["hot_spot_mid_width"], 1e-5
    )
    worst = weld_row(result)
    assert worst["node"] in values["hot_spot_max_nodes"] and (worst["weld"], worst["x"]) == (
        "TOE",
        known["toe_x"],
    )
    assert worst["repeats"] == pytest.approx(2e6 * (100 / values["hot_spot_max"]) ** 3, rel=1e-4)
    assert [(each["side"], each["read_out"]) for each in result.details["welds"]] == [("+x", [4, 10])]
    spots = result.work.shortest.weld.spots
    numbers = result.work.shortest.model.mesh.numbers[spots.toe.node]
    middle = spots.stress[numbers == 2592][0, 0]
    assert spots.readings[numbers == 2592][0, :, 0] == pytest.approx(
        [values["sxx_at_0_4t"], values["sxx_at_1_0t"]], 1e-5
    )
    field = loaded(shared / "models/weld.frd.gz", values["step"] - 1).field
    sxx = dict(zip(field.mesh.numbers[field.sites.node].tolist(), field.stress[:, 0], strict=True))
    assert [
        sxx[known[f"mid_width_{key}"]] for key in ("node_0_4t", "node_1_0t", "toe_node")
    ] == pytest.approx(
        [values[key] for key in ("sxx_at_0_4t", "sxx_at_1_0t", "singular_sxx_at_toe_mid_width")], 1e-5
    )
    assert middle[:2] == pytest.approx(
        [values["extrapolated_tensor_mid_width"][key] for key in ("sxx", "szz")], 1e-5
    )
    any_way = field_life(job | {"welds": [job["welds"][0] | {"stress": "principal"}]}, node=2592)
    assert any_way.stress_range == pytest.approx(values["max_principal_of_that_tensor"], rel=1e-4)


def test_the_toe_leaves_the_parent_metal():
    job = job_of(BRACKET, {"toe": "UPRIGHT_RIGHT"}, exclude=["CLAMP", "LOADED"])
    rows = field_life(job, load_material("man-ten"), nodes=True, method="stress-life", finish="machined").rows
    for row in (row for row in rows if row["x"] == 4 and row["y"] >= 6 and row["y"] < 70):
        expected = ("UPRIGHT_RIGHT", None) if row["y"] == 6 else (None, None if row["y"] < 9.2 else "rest")
        assert (row["weld"], row["region"]) == expected
        assert (row["message"] == "is beside a weld toe") == (expected == (None, None))


def test_a_toe_may_be_a_list_of_nodes():
    named = field_life(job_of(BRACKET, {"toe": "BASE_LEFT"}), nodes=True)
    nodes = [row["node"] for row in named.rows if row["weld"]]
    listed = weld_row(field_life(job_of(BRACKET, {"toe": nodes}, sets=None)))
    assert (listed["weld"], listed["repeats"]) == ("1", weld_row(named)["repeats"])


def test_code_checks_apply_to_welds():
    job, metal = job_of(BRACKET, {"toe": "UPRIGHT_RIGHT"}, load=(2, 0)), load_material("man-ten")
    plain = weld_row(field_life(job))
    assert plain["repeats"] == pytest.approx(2e6 * (100 / plain["stress_range"]) ** 3)
    result = field_life(job, metal, thickness=50, gamma_mf=1.35, damage_sum=0.5, min_life=1e4, survival=None)
    life = plain["repeats"] * 0.5 * (0.5**0.3 / 1.35) ** 3
    assert [weld_row(result)[key] for key in ("repeats", "utilisation")] == pytest.approx([life, 1e4 / life])
    assert "welds-only" in codes(result)
    in_ksi = field_life(job, metal.in_units("ksi"))
    assert weld_row(in_ksi)["repeats"] == pytest.approx(plain["repeats"]) and "in mm" not in str(
        in_ksi.warnings
    )
    # What lengthens the life of the parent metal passes the weld by.
    assert (
        weld_row(field_life(job, metal, endurance_cycles=1e4, criterion="swt"))["repeats"] == plain["repeats"]
    )
    factor = weld_row(field_life(job, target_life=1e5))["safety_factor"]
    assert factor == pytest.approx((plain["repeats"] / 1e5) ** (1 / 3), rel=2e-3)
    with pytest.raises(InputError, match="already for 95%"):
        field_life(job, survival=0.99)


def test_a_thick_plate_in_other_units_is_corrected_unasked():
    """In inches, the same mesh has plates of 203 mm."""
    thin = weld_row(field_life(job_of(BRACKET, {"toe": "BASE_LEFT"}, load=(3, 0))))
    result = field_life(
        job_of(BRACKET, {"toe": "BASE_LEFT", "thickness": "8in"}, load=(3, 0), length_unit="in")
    )
    assert weld_row(result)["repeats"] == pytest.approx(thin["repeats"] * (25 / 203.2) ** 0.9)
    assert codes(result) == set()


def test_welds_that_share_nodes_keep_their_own_stresses():
    welds = [{"toe": "BASE_LEFT"}, {"toe": "BASE_LEFT", "name": "far", "mesh": "coarse", "class": "ec3-36"}]
    both = {row["weld"]: row for row in field_life(job_of(BRACKET, welds)).rows}
    for weld, name in zip(welds, ("BASE_LEFT", "far"), strict=True):
        alone = weld_row(field_life(job_of(BRACKET, weld)))
        assert (both[name]["repeats"], both[name]["stress_range"]) == (
            alone["repeats"],
            alone["stress_range"],
        )


@pytest.mark.parametrize("thickness", [4, 11.5, 16])
def test_a_wrong_thickness_does_not_turn_the_weld_into_the_plate(thickness):
    result = field_life(job_of(BRACKET, {"toe": "BASE_LEFT", "thickness": thickness}))
    assert result.details["welds"][0]["side"] == "-x" and "is 8 mm thick" in " ".join(result.warnings)


@pytest.mark.parametrize(
    ("weld", "more", "words"),
    [
        ({"toe": "BASE_LIFT"}, {}, "weld 1: toe names the set 'BASE_LIFT'.*BASE_LEFT"),
        ({"toe": "CLAMP"}, {}, r"not a line on the surface: node \d+"),
        ({"toe": "BASE"}, {}, r"not a line on the surface: node \d+"),
        (
            {"toe": "BASE_LEFT", "thickness": 60},
            {},
            r"point 1 t from node \d+, at \(-70, 0, -30\), is off the plate",
        ),
        ({"toe": "BASE_LEFT"}, {"length_unit": None}, "welds needs the model's unit of length"),
        (
            {"toe": "BASE_LEFT"},
            {"length_unit": "m", "exclude": ["BASE_LEFT"]},
            "whole toe is under 'exclude'",
        ),
        ({"toe": "BASE_LEFT", "plate": "UPRIGHT"}, {}, "No face of its 'plate'"),
        ({"toe": "BASE_LEFT", "class": "man-ten"}, {}, "has no S-N curve"),
        ({"toe": "BASE_LEFT", "thickness": 0}, {}, "thickness must be from 0.001"),
        ({"name": "A"}, {}, "weld 1 has no 'toe'"),
        ([{"toe": "BASE_LEFT"}] * 2, {}, "weld 2 is called 'BASE_LEFT'"),
    ],
)
def test_a_weld_that_cannot_be_assessed(weld, more, words):
    with pytest.raises(InputError, match=words):
        field_life(job_of(BRACKET, weld, **more))


def on_mesh(mesh, members, tensors, thickness, rule="fine", sites=None, both=False):
    sites = sites or Sites(np.arange(len(mesh)), np.zeros(len(mesh), int), np.full(len(mesh), ""))
    seam, plate = node_set(np.flatnonzero(members)), np.ones(len(mesh), bool)
    toe, faces = find_toe(mesh, find_surface(mesh), sites, seam, plate, thickness, rule)
    return hot_spots(mesh, sites, tensors[:, None], toe.only(both | ~toe.other_plate), faces, rule)


@pytest.mark.parametrize("rule", ["fine", "coarse"])
def test_a_turned_and_skewed_mesh_is_interpolated(rule):
    """A plate, 3 thick, runs into a block. A linear stress extrapolates to its value at the toe."""
    filled = np.ones((12, 9, 4), bool)
    filled[5:, 3:] = False
    mesh, rng = bricks(filled), np.random.default_rng(1)
    members = (mesh.points[:, 0] == 5) & (mesh.points[:, 1] == 3)
    points = mesh.points + np.outer(rng.uniform(-0.3, 0.3, len(mesh)) * (mesh.points[:, 0] > 5), [1, 0, 0])
    turn = np.linalg.qr(rng.normal(size=(3, 3))).Q
    tensors = (
        np.outer(turn[0], turn[0])[[0, 1, 2, 0, 1, 2], [0, 1, 2, 1, 2, 0]]
        * (200 - points @ [7, 0, 3])[:, None]
    )
    spots = on_mesh(replace(mesh, points=points @ turn), members, tensors, 3, rule)
    assert spots.stress[:, 0, 0] == pytest.approx(165 - 3 * points[spots.toe.node, 2], rel=3e-4)
    assert spots.toe.axes[:, 0] @ turn[0] == pytest.approx(1) and np.abs(spots.stress[:, 0, 1:]).max() < 1e-9
    assert sorted(set(spots.toe.distance.round(9))) == [0, 1, 2, 3, 4]


def test_a_toe_that_runs_round_a_stiffener_of_one_layer():
    """Such a stiffener looks like an expanded shell, but the plate beyond its ends must still be read."""
    filled = np.zeros((9, 4, 7), bool)
    filled[:, :2], filled[3:6, :, 3] = True, True
    mesh = bricks(filled)
    x, y, z = mesh.points.T
    spots = on_mesh(
        mesh, (y == 2) & (abs(x - 4.5) < 2) & (abs(z - 3.5) < 1), np.outer(y * 50, np.eye(6)[0]), 2
    )
    assert sorted(set(spots.stress[:, 0, 0].round(6))) == [0, 100] and (spots.toe.axes[:, 2, 1] == 1).all()


def test_both_faces_of_shells_round_a_tube():
    """A ring joint on a tube of triangles, of which some face inward. Each element has its own stresses."""
    angle, z = np.meshgrid(np.arange(48) * np.pi / 24, np.arange(-4, 5) * 3.0, indexing="ij")
    points, at = (
        np.stack((50 * np.cos(angle), 50 * np.sin(angle), z), -1).reshape(-1, 3),
        np.arange(432).reshape(48, 9),
    )
    a, b, c, d = (
        each.ravel()
        for each in (at[:, :-1], np.roll(at, -1, 0)[:, :-1], np.roll(at, -1, 0)[:, 1:], at[:, 1:])
    )
    cells = np.vstack((np.column_stack((a, b, c)), np.column_stack((a, d, c))))
    numbers = np.arange(1, len(cells) + 1)
    mesh = Mesh(
        np.arange(1, 433), np.full(432, ""), points, {"triangle": cells}, elements={"triangle": numbers}
    )
    rows = sorted(
        (n, e, face) for e, row in zip(numbers, cells, strict=True) for n in row for face in ("bottom", "top")
    )
    sites, tensors = Sites(*map(np.array, zip(*rows, strict=True))), np.zeros((len(rows), 6))
    outside, above = (
        (sites.face == "top") == (sites.element <= 384),
        points[cells[sites.element - 1], 2].sum(1) > 0,
    )
    tensors[:, 2] = 20 + np.where(outside, 1, -1) * np.where(above, 100, 40) * (
        1 - np.abs(points[sites.node, 2]) / 30
    )
    spots = on_mesh(mesh, points[:, 2] == 0, tensors, 8, sites=sites)
    assert sorted(set(spots.stress[:, 0, 0].round(0))) == [-80, -20, 60, 120] and not spots.from_toe.any()


def test_stress_along_the_weld_is_not_passed_over(write):
    """The bracket's mesh, with 100 MPa along its toes and nothing else."""
    rows = field_life(job_of(BRACKET, {"toe": "BASE_LEFT"}), nodes=True).columns["node"]
    along = {"node": rows} | {
        f"s{key}": [100 * (key == "zz")] * len(rows) for key in ["xx", "yy", "zz", "xy", "yz", "zx"]
    }
    job = job_of(BRACKET, {"toe": "BASE_LEFT"})
    job["cases"] = [job["cases"][0] | {"solved_for": 1e9}, {"file": along, "column": "F"}]
    assert "weld-direction" in codes(field_life(job))
    job["welds"][0]["stress"] = "principal"
    assert weld_row(field_life(job))["repeats"] == pytest.approx(2e6, rel=1e-4)
    # One larger cycle across the toe does the damage of 8 cycles along it.
    job["welds"][0]["stress"] = "across"
    job["cases"].append({"file": along | {"sxx": along["szz"], "szz": along["sxx"]}, "column": "G"})
    for cycles, warns in ((4, False), (20, True)):
        job["history"] = {"F": [0, 0] + [0, 1] * cycles, "G": [0, 2] + [0, 0] * cycles}
        assert ("weld-direction" in codes(field_life(job))) == warns


@needs_solver
def test_shells_agree_with_solids(tmp_path):
    for name, text in (("solid", solid_joint(600, 300, 80)), ("shell", shell_joint(600, 300, 80))):
        solve(tmp_path, name, text)
    for step, plate in ((1, "UPRIGHT"), (1, "BASE"), (2, "BASE")):
        solid = field_life(job_of(tmp_path / "solid", {"toe": f"{plate}_RIGHT"}, step, suffix=""))
        shell = field_life(job_of(tmp_path / "shell", {"toe": "JOINT", "plate": plate}, step, suffix=""))
        assert weld_row(shell)["stress_range"] == pytest.approx(weld_row(solid)["stress_range"], rel=0.1)
        # Above 324 MPa, the curve of FAT 100 lies above that of the unwelded plate.
        for each in (solid, shell):
            assert codes(each) == ({"parent-metal"} if weld_row(each)["stress_range"] > 332 else set())
    # With no plate named, both faces of the three plates count.
    whole = field_life(job_of(tmp_path / "shell", {"toe": "JOINT"}, suffix="")).work.shortest.weld.spots
    assert len({tuple(each) for each in whole.toe.axes[:, [0, 2]].round().reshape(-1, 6).tolist()}) == 6
    for kind, expected in (("S4", {"parent-metal"}), ("S4R", {"weld-elements", "implausible-stress"})):
        solve(tmp_path, kind, shell_joint(600, 300, 80, kind=kind))
        found = codes(field_life(job_of(tmp_path / kind, {"toe": "JOINT"}, suffix="")))
        assert found == expected
    solve(tmp_path, "coarse", shell_joint(600, 300, 80, coarse=True))
    assert "weld-mesh" in codes(field_life(job_of(tmp_path / "coarse", {"toe": "JOINT"}, suffix="")))


def test_a_joint_with_no_fillet_is_read_on_both_plates():
    """A stiffener, 3 thick, stands on a plate, 2 thick. Naming the stiffener's thickness misses nothing."""
    filled = np.zeros((12, 8, 5), bool)
    filled[:, :2], filled[4:7] = True, True
    mesh = bricks(filled)
    x, y, _ = mesh.points.T
    spots = on_mesh(mesh, (x == 7) & (y == 2), np.outer(170 - 10 * x, np.eye(6)[0]), 3, both=True)
    plate = spots.toe.other_plate
    assert spots.stress[plate, 0, 0] == pytest.approx(100, rel=1e-3)
    assert spots.stress[~plate, 0, 0] == pytest.approx(0)
    assert spots.readings[plate][0, :, 0] == pytest.approx([92, 80]) and spots.toe.thickness[
        plate
    ] == pytest.approx(2)


def shell_job(
    write, size, thickness=5, kind=4, skew=0.0, unstressed=False, upright=(0, 1, 2, 3), sx=10.0, **weld
):
    """An .op2 of a plate in z = 0, with an upright on x = 0. The plate has 100 MPa along its own y."""
    numbers, cells, rows = {}, [], []
    plate = [
        [(i, j, 0), (i + 1, j, 0), (i + 1, j + 1, 0), (i, j + 1, 0)]
        for i in range(-4, 4)
        for j in range(4 if 3 in upright else 8)
    ]
    wall = [[(0, j, k), (0, j + 1, k), (0, j + 1, k + 1), (0, j, k + 1)] for j in upright for k in range(4)]
    for number, corners in enumerate(plate + wall, 1):
        nodes = [numbers.setdefault(each, len(numbers) + 1) for each in corners]
        cells.append(words(number, 20, *nodes, *[0] * (8 if kind == 4 else 11)))
        face = [0.5, sx, 100.0 * (corners in plate), *[0.0] * 5]
        if corners in plate or not unstressed:
            rows.append(words(10 * number + 1, 0) + b"".join(words(node, *face * 2) for node in (4, *nodes)))
    points = {n: (size * i, size * (j + skew * abs(i)), size * k) for (i, j, k), n in numbers.items()}
    mesh = op2_table(
        "GEOM1",
        words(4501, 45, 1) + b"".join(words(n, 0, *map(float, p), 0, 0, 0) for n, p in points.items()),
    )
    mesh += op2_table("GEOM2", words(*((2958, 51, 177) if kind == 4 else (4701, 47, 326))) + b"".join(cells))
    heading = op2_rows(144 if kind == 4 else 64, rows[0])[0]
    path = write("a.op2", op2(mesh, op2_table("OES1", heading, b"".join(rows))))
    toe = [n for (i, j, k), n in numbers.items() if i == k == 0 and upright[0] <= j <= upright[-1] + 1]
    return {
        "units": "MPa",
        "length_unit": "mm",
        "history": {"F": [1, 0]},
        "cases": [{"file": path, "column": "F"}],
        "welds": [{"toe": toe, "class": "iiw-100", "thickness": thickness, "stress": "principal"} | weld],
    }


@pytest.mark.parametrize(
    ("size", "more", "expected"),
    [
        (2, {}, set()),
        (25, {}, {"weld-mesh"}),
        (5, {"mesh": "coarse"}, {"weld-mesh"}),  # that rule is not for linear elements
        (2, {"mesh": "coarse"}, {"weld-mesh"}),
        (2, {"class": "iiw-225"}, {"weld-class"}),
        (2, {"kind": 8}, set()),
        (2, {"unstressed": True}, {"stress-missing"}),  # as a composite upright is
    ],
)
def test_the_checks_of_a_weld_in_unaveraged_shells(write, size, more, expected):
    result = field_life(shell_job(write, size, **more))
    assert codes(result) == expected and weld_row(result)["stress_range"] == pytest.approx(100)


def test_a_weld_or_a_gauge_on_a_skewed_cquad8_is_warned_of(write):
    for kind, expected in ((8, {"skewed-shell"}), (4, set())):
        job = shell_job(write, 2, kind=kind, skew=0.1)
        assert codes(field_life(job)) == expected
        job["gauges"] = [{"name": "G", "node": 3, "angle": 0, "face": "Z1"}]
        assert codes(gauge_strains(job, load_material("man-ten"))) == expected


def test_the_end_of_a_gusset_in_shells_is_read(write):
    result = field_life(shell_job(write, 2, upright=(0, 1, 2), stress="across"))
    (facts,) = result.details["welds"]
    assert (facts["side"], facts["stress_range"], codes(result)) == ("+y", pytest.approx(100), {"weld-end"})
    for side, expected in ((110.0, {"weld-end"}), (130.0, set())):  # solids would give the end about 120 MPa
        assert codes(field_life(shell_job(write, 2, upright=(0, 1, 2), sx=side, stress="across"))) == expected


def test_a_toe_beside_composites_in_a_real_op2(shared):
    case = {"file": shared / "solvers/nastran/static_solid_shell_bar.op2", "column": "F"}
    job = job_of("", {"toe": [14, 15], "thickness": 0.5}, sets=None, cases=[case], units="psi")
    assert field_life(job).details["welds"][0]["side"] == "+z"
    job["welds"][0]["toe"] = [18, 19]
    with pytest.raises(InputError, match=r"no stress in element 16.*Composites"):
        field_life(job)


def test_a_toe_on_the_edge_of_a_plate_is_not_rated_as_if_on_its_face(write):
    """A plate, 2 thick and 4 wide, has a gusset in its own plane."""
    filled = np.ones((12, 10, 2), bool)
    filled[5:, 4:] = False
    mesh = bricks(filled)
    path = write(
        "a.vtu", "".join(grid_text(mesh, {"stress": np.tile([100.0, 0, 0, 0, 0, 0], (len(mesh), 1))}))
    )
    toe = mesh.numbers[(mesh.points[:, :2] == [5, 4]).all(axis=1)].tolist()
    job = job_of("", {"toe": toe, "thickness": 2}, sets=None, cases=[{"file": path, "column": "F"}])
    with pytest.raises(InputError, match="on the edge of a plate"):
        field_life(job)
    job["welds"][0]["thickness"] = 4
    assert "weld-edge" in codes(field_life(job))


def test_the_views_of_a_weld(fatigue, tmp_path):
    pytest.importorskip("matplotlib")
    done = fatigue(
        f"field {BRACKET}.yaml -m man-ten --explain --report {tmp_path / 'r.html'} -o {tmp_path / 'a.vtu'}"
    )
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert "1.67 σ(0.4 t) − 0.67 σ(1 t)" in page and "Damage along the weld UPRIGHT_RIGHT" in page
    assert "σ(0.4 t) = " in page and "σ(1 t) = " in page
    assert "stress_range" in (tmp_path / "a.vtu").read_text() and "arning" not in done.err


@needs_solver
def test_a_plane_model_has_no_toe(tmp_path):
    deck = Deck()
    deck.add("CPE4", "PLATE", [(0, 0, 0), (9, 0, 0), (9, 9, 0), (0, 9, 0)], "")
    text = deck.text({}) + "*SOLID SECTION, ELSET=PLATE, MATERIAL=STEEL\n*BOUNDARY\n1, 1, 2\n2, 1, 2\n"
    path = solve(tmp_path, "a", text + deck.loads(lambda x, y, z: y == 9, 2, 1000))
    job = {"units": "MPa", "length_unit": "mm", "history": {"F": [1, -1]}}
    job["cases"] = [{"file": path, "column": "F"}]
    job["welds"] = [{"toe": [3], "class": "iiw-100", "thickness": 9}]
    with pytest.raises(InputError, match="a plane or axisymmetric model has none"):
        field_life(job)
