"""The structural hot-spot stress along a weld toe, by linear extrapolation of the stress on the plate.

The rules are the IIW's for a hot spot on the surface of a plate (Hobbacher; Niemi, Fricke and Maddox).
"""

from typing import NamedTuple

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.mesh.cells import CELL_KINDS
from fatigue_cli.core.mesh.faces import PLACES, Faces, depths, normals_of, shape_functions
from fatigue_cli.core.mesh.stress_field import Mesh, NamedSet, Sites, matrices
from fatigue_cli.core.mesh.surface import Surface, unit_vectors

# For each kind of mesh: the distance of each read-out point from the toe, in thicknesses, and its weight.
READ_OUT = {"fine": ((0.4, 1.67), (1.0, -0.67)), "coarse": ((0.5, 1.5), (1.5, -0.5))}
ELEMENT_LENGTH = {"fine": 0.4, "coarse": 1.0}  # beside the toe, in thicknesses, that each rule is for
SAME_THICKNESS = 0.15  # the largest logarithm of the ratio of two thicknesses that count as equal
# How far a read-out point may be from its ideal place, in thicknesses: away from the toe, along it, as where
# the plate tapers, and off the surface, as on a tube.
_LEEWAY = np.array([0.05, 0.15, 0.3])
_LINE = "Give a set with only the nodes along one toe, or along the joint between shells."


class Toe(NamedTuple):
    """Each array has a row for every node of each element edge on the toe, on each side that is a plate."""

    node: Indices
    axes: Floats  # away from the toe, along it, and the plate's normal, as rows × 3 × 3
    line: Indices  # the number of its unbroken line
    distance: Floats  # along that line
    wall: Floats  # the thickness of the plate in the mesh; NaN on a shell, and infinite where it is no plate
    thickness: Floats  # the t of its read-out points
    length: Floats  # of the element, away from the toe
    linear: Flags  # the face has no mid-side nodes
    shell: Flags  # the face is a shell element
    on_edge: Flags  # the face is narrower than the wall is deep, as the edge of a plate is
    other_plate: Flags  # it is on the second plate of a joint with no fillet, and t is that plate's own
    beyond_end: Flags  # it is read straight on from the end of a joint between shells

    def only(self, kept: Flags | Indices) -> "Toe":
        return Toe._make(each[kept] for each in self)


def on_elements(mesh: Mesh) -> Flags:
    """Whether each node is on an element. The mid-side nodes of an .op2 or an .rst file are not."""
    return (
        np.bincount(np.concatenate([each.ravel() for each in mesh.cells.values()]), minlength=len(mesh)) > 0
    )


def find_toe(
    mesh: Mesh, surface: Surface, sites: Sites, seam: NamedSet, plate: Flags, thickness: float, rule: str
) -> tuple[Toe, Faces]:
    """The toe through the nodes of `seam`, and the faces near it. Only faces within `plate` are used.

    Elements that have no stress, such as composites, are no plates.
    """
    from scipy.spatial import KDTree

    if mesh.points is None or not any(CELL_KINDS[shape].faces for shape in mesh.cells):
        raise InputError("The results have no elements. Give a result file that has its mesh.")
    if not np.ptp(mesh.points[:, 2]) and (np.ptp(mesh.points[seam.nodes], axis=0) == 0).all():
        raise InputError("A toe is a line, so a plane or axisymmetric model has none. Use solids or shells.")
    members = seam.nodes
    points, faces, inside = mesh.points, Faces.of(mesh), np.isin(np.arange(len(mesh)), members)
    inside &= on_elements(mesh)
    tree = KDTree(points[members])

    def within(reach: float, rows: Indices) -> Flags:
        size = np.linalg.norm(np.ptp(points[rows], axis=1), axis=1)
        return tree.query(points[rows[:, 0]])[0] < reach * thickness + size

    faces = faces.only(within(10, faces.nodes))
    edges, is_joint = _edges(mesh, faces, inside, seam.expanded)
    line, distance = _lines(points, edges[:, 2:])
    if not (edges := edges[plate[faces.nodes[edges[:, 0]]].all(axis=1)]).size:
        raise InputError("No face of its 'plate' touches the toe. Name the set of the plate's elements.")
    usable = np.isin(faces.element, sites.element) | ~(sites.element.any() & faces.element.any())
    if not (kept := usable[edges[:, 0]]).any():
        raise InputError(
            f"The results have no stress in element {faces.element[edges[0, 0]]} or the others at the toe. "
            "Write their stresses too. Composites cannot be assessed."
        )
    beside = faces.only((edges := edges[kept])[:, 0])
    wall, near = np.full(len(edges), np.nan), points[surface.triangles[within(10, surface.triangles)]]
    centres, slopes = beside.at(points, np.full((len(edges), 2), 0.4))
    inward = -normals_of(slopes)
    if seam.expanded:  # its plates overlap, so a ray would not do: measure from the element's own middle
        cell = np.unique(beside.cell, return_inverse=True)[1]
        middles = np.column_stack([np.bincount(cell, each) / np.bincount(cell) for each in centres.T])
        wall = 2 * np.abs(((centres - middles[cell]) * inward).sum(axis=1))
        wall[wall == 0] = np.nan
    else:
        wall[~beside.shell] = depths(near, centres[~beside.shell], inward[~beside.shell])
    on_edge, other = np.zeros((2, len(edges)), bool)
    if not is_joint:
        below = centres + 0.02 * np.minimum(wall, thickness)[:, None] * inward
        along = unit_vectors(points[edges[:, 4]] - points[edges[:, 2]])
        width = depths(near, below, along) + depths(near, below, -along)
        on_edge = width < np.where(wall < np.inf, 0.99 * wall, np.exp(SAME_THICKNESS) * thickness)
        other = ~_on_plate(edges, line, wall, thickness)
        kept = ~other | (((wall < np.inf) | on_edge) & _has_no_fillet(edges, inward))
        edges, wall, on_edge, other, beside = (
            edges[kept],
            wall[kept],
            on_edge[kept],
            other[kept],
            beside.only(kept),
        )
    corners = beside.corners
    start, end = (
        np.array([PLACES[count][at % count] for count, at in zip(corners, edges[:, 1] + step, strict=True)])
        for step in (0, 1)
    )
    axes = []
    for share in (0, 0.5, 1):
        slopes = beside.at(points, start + share * (end - start))[1]
        along, normal = unit_vectors(np.einsum("ek,eki->ei", end - start, slopes)), normals_of(slopes)
        axes.append(np.stack((np.cross(normal, along), -along, normal), axis=1))
    node = edges[:, 2:].T.ravel()
    length = np.einsum("eni,ei->en", points[beside.nodes] - points[edges[:, 2:3]], axes[1][:, 0]).max(axis=1)
    own = np.where(other & ~on_edge, wall, thickness)
    of_faces = (wall, own, length, beside.size <= 4, beside.shell, on_edge, other, other & False)
    toe = Toe(
        node, np.concatenate(axes), line[node], distance[node], *(np.tile(each, 3) for each in of_faces)
    )
    faces = faces.only(usable)
    if is_joint:
        ends = _beyond_ends(mesh, faces, toe, edges)
        toe = Toe._make(map(np.concatenate, zip(toe, ends, strict=True)))
    toe = toe.only(toe.node >= 0)
    kept = ~toe.other_plate  # a face too short for its own read-out points is a step, and no plate
    if (others := np.flatnonzero(toe.other_plate)).size:
        kept[others] = _read_out(mesh, faces, toe.only(others), READ_OUT[rule][-1][0]).found
    return toe.only(np.flatnonzero(kept)[toe.node[kept].argsort(kind="stable")]), faces


def _has_no_fillet(edges: Indices, normals: Floats) -> Flags:
    """Whether the two faces at each edge meet at about a right angle, from 60° to 110°."""
    pair = np.unique(np.sort(edges[:, [2, 4]]), axis=0, return_inverse=True)[1].ravel()
    cosine = sum(np.bincount(pair, each) ** 2 for each in normals.T) / 2 - 1
    return np.abs(np.asarray(cosine)[pair] - 0.08) < 0.42


def _beyond_ends(mesh: Mesh, faces: Faces, toe: Toe, edges: Indices) -> Toe:
    """Rows that look straight on from each end of a joint between shells, where the plate goes on.

    That is where a gusset cracks. `toe` has the first, the middle and the last node of each of `edges`.
    """
    assert mesh.points is not None
    degree = np.bincount(np.unique(np.sort(edges[:, [2, 4]]), axis=0).ravel(), minlength=len(mesh))
    onward = np.repeat([1, 0, -1], len(edges))
    rows = np.flatnonzero((degree[toe.node] == 1) & (onward != 0))
    if not (ends := toe.only(rows)).node.size:
        return ends
    away, normal = ends.axes[:, 1] * onward[rows, None], ends.axes[:, 2]
    ahead = [
        ((mesh.points[faces.nodes[(faces.nodes == node).any(axis=1)]] - mesh.points[node]) @ each).max()
        for node, each in zip(ends.node, away, strict=True)
    ]
    axes = np.stack((away, np.cross(normal, away), normal), axis=1)
    ends = ends._replace(axes=axes, length=np.array(ahead), beyond_end=~ends.beyond_end)
    return ends.only(_read_out(mesh, faces, ends, READ_OUT["fine"][0][0]).found)


def place_text(point: Floats) -> str:
    return f"({', '.join(f'{each:.5g}' for each in point.round(9) + 0)})"


def _edges(mesh: Mesh, faces: Faces, inside: Flags, is_expanded: bool) -> tuple[Indices, bool]:
    """Rows of a face, its side on the toe, and that side's first, middle (or −1) and last node.

    Also whether the toe is a joint between shells.
    """
    corners, rows = faces.corners, np.arange(len(faces.size))
    found = [
        (rows, 0 * rows + side, faces.nodes[:, side], middle, faces.nodes[rows, (side + 1) % corners])
        for side in range(4)
        for middle in [np.where(faces.size > 4, faces.nodes[rows, corners + side], -1)]
    ]
    edges = np.vstack([np.column_stack(each) for each in found])
    edges = edges[(edges[:, 1] < corners[edges[:, 0]]) & (edges[:, 2] != edges[:, 4])]
    edges = edges[inside[edges[:, 2]] & inside[edges[:, 4]]]
    if (listed := (edges[:, 3] >= 0) & inside[edges[:, 3]]).any():  # otherwise the set has corners alone
        edges = edges[listed | (edges[:, 3] < 0)]
    # A joint between CalculiX's shells has become a line on the top of each plate, and one on its bottom.
    edges, loose = edges[faces.layer[edges[:, 0]] | (not is_expanded)], inside.copy()
    is_joint = is_expanded or bool(faces.shell[edges[:, 0]].any())
    loose[edges[:, 2:][edges[:, 2:] >= 0]] = False
    if is_expanded:
        for cells in (each for shape, each in mesh.cells.items() if shape in ("hexahedron20", "wedge15")):
            loose[cells[:, -4 if cells.shape[1] == 20 else -3 :]] = False  # half way through the thickness
    if not (edges.size or loose.any()):
        raise InputError(f"The toe is not a line on the surface: none of its nodes is on an element. {_LINE}")
    ends = np.unique(np.sort(edges[:, [2, 4]], axis=1), axis=0).ravel()
    whole = np.bincount(edges[:, 0], minlength=rows.size) >= corners
    for nodes, fault in (
        (np.flatnonzero(loose), "is not on the surface, or no edge there joins it to another of its nodes"),
        (faces.nodes[whole, 0], "is on a face that lies wholly in the toe's set"),
        (np.flatnonzero(np.bincount(ends) > (np.inf if is_joint else 2)), "is where the toe branches"),
    ):
        if nodes.size:
            assert mesh.points is not None  # CalculiX gives shells new numbers, so the place is named too
            named = f"{mesh.name(nodes[0])}, at {place_text(mesh.points[nodes[0]])},"
            raise InputError(f"The toe is not a line on the surface: {named} {fault}. {_LINE}")
    return edges, is_joint


def _groups(pairs: Indices, size: int) -> Indices:
    """The number of the connected group of each of `size` things, of which `pairs` touch."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(pairs), bool), tuple(pairs.reshape(-1, 2).T)), shape=(size, size))
    return connected_components(graph, directed=False)[1]


def _lines(points: Floats, sides: Indices) -> tuple[Indices, Floats]:
    """For each node of the mesh, the number of its line of `sides`, and its distance along that line."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import depth_first_order

    middle = np.where(sides[:, 1] < 0, sides[:, 0], sides[:, 1])
    pairs = np.unique(
        np.sort(np.column_stack((sides[:, 0], middle, middle, sides[:, 2])).reshape(-1, 2)), axis=0
    )
    pairs, size = pairs[pairs[:, 0] != pairs[:, 1]], len(points)
    line, distance, degree = _groups(pairs, size), np.zeros(size), np.bincount(pairs.ravel(), minlength=size)
    graph = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(size, size)).tocsr()
    longest = np.ptp(points[degree > 0], axis=0).argmax()
    for number in np.unique(line[degree > 0]):
        nodes = np.flatnonzero(line == number)
        first = nodes[np.lexsort((points[nodes, longest], degree[nodes] > 1))[0]]
        order, before = depth_first_order(graph, first, directed=False)
        for node in order[1:]:
            distance[node] = distance[before[node]] + np.linalg.norm(points[node] - points[before[node]])
    return line, distance


def _on_plate(edges: Indices, line: Indices, wall: Floats, thickness: float) -> Flags:
    """Which of the edges of a solid's toe are on the plate, and not on the weld.

    The plate is the side where the wall has parallel faces and the stated thickness; or else the side with
    the thinner such wall. Where the two sides are alike, both count.
    """
    starts: dict[int, list[int]] = {}
    for at, node in enumerate(edges[:, 2].tolist()):
        starts.setdefault(node, []).append(at)
    # The faces on one side all run along the toe in the same direction.
    pairs = [
        (at, on) for at, row in enumerate(edges) for on in starts.get(row[4], ()) if edges[on, 4] != row[2]
    ]
    side, lines = _groups(np.array(pairs, np.intp), len(edges)), line[edges[:, 2]]
    usual = np.log(np.array([np.median(wall[side == each]) for each in range(side.max() + 1)]) / thickness)[
        side
    ]
    score = np.where(np.abs(usual) < SAME_THICKNESS, np.abs(usual), 100 + usual)
    best = np.full(lines.max() + 1, np.inf)
    np.minimum.at(best, lines, score)
    return (score <= best[lines] + 0.02) | (np.abs(np.log(wall / thickness)) < 0.02)


class HotSpots(NamedTuple):
    """Each array has a row for every row of a toe, and on a shell for every face of it."""

    toe: Toe
    face: list[str]
    stress: Floats  # normal to the toe, along it, and the shear: rows × cases × 3
    readings: Floats  # the stress normal to the toe at the read-out points: rows × points × cases
    points: Floats  # their places: rows × points × 3
    from_toe: Floats  # the weight in it of averaged stresses at the toe itself, which are not to be trusted
    skewed: Flags  # it is read in one of the mesh's `skewed` shells


def hot_spots(mesh: Mesh, sites: Sites, stress: Floats, toe: Toe, faces: Faces, rule: str) -> HotSpots:
    """Extrapolate `stress`, which is sites × cases × 6, to the toe."""
    first, on_toe = np.searchsorted(sites.node, np.arange(len(mesh) + 1)), np.isin(sites.node, toe.node)
    points = [_read_out(mesh, faces, toe, far) for far, _ in READ_OUT[rule]]
    for (far, _), point in zip(READ_OUT[rule], points, strict=True):
        for lost in np.flatnonzero(~point.found)[:1]:
            raise InputError(
                f"The read-out point {far:g} t from {mesh.name(toe.node[lost])}, at "
                f"{place_text(point.target[lost])}, is off the plate. Check 'thickness' and 'length_unit', "
                "name the 'plate', or list that node under 'exclude'."
            )

    def weights(face: int, place: Floats, label: str) -> dict[int, float]:
        """The weight of each site at a point. Where a file has only the corners' stresses, it is linear."""
        for size in (faces.size[face], faces.corners[face]):
            found, shares = dict[int, float](), shape_functions(np.array([size]), place[None])[0]
            for node, share in zip(faces.nodes[face, :size], shares, strict=False):
                at = np.arange(first[node], first[node + 1])
                at = at[sites.face[at] == label]
                own = at[sites.element[at] == faces.element[face]]
                if not (at := own if own.size else at).size:
                    break
                for site in at.tolist():
                    found[site] = found.get(site, 0.0) + share / at.size
            else:
                return found
        raise InputError(f"The results have no stress at {mesh.name(node)}, beside the toe. Export it too.")

    rows, labels, read, from_toe = [], [], [], []
    factors = np.array([weight for _, weight in READ_OUT[rule]])
    for row in range(len(toe.node)):
        corner = faces.nodes[points[0].face[row], 0]
        named = np.unique(sites.face[first[corner] : first[corner + 1]]).tolist() if toe.shell[row] else []
        # The two faces change places on a shell that faces the other way.
        outer = [each for each in named if each and not each.startswith("mid")]
        for label, opposite in zip(outer or [""], outer[::-1] or [""], strict=True):
            suspect = []
            for point in points:
                found = weights(point.face[row], point.place[row], opposite if point.flipped[row] else label)
                at, shares, axes = np.array(list(found)), np.array(list(found.values())), point.axes[row]
                read.append(
                    (axes @ matrices(np.tensordot(shares, stress[at], 1)) @ axes.T)[:, [0, 1, 0], [0, 1, 1]]
                )
                suspect.append(shares[on_toe[at] & (sites.element[at] == 0)].sum())
            rows.append(row)
            labels.append(label)
            from_toe.append(abs(factors @ suspect))
    readings = np.reshape(read, (len(rows), len(points), -1, 3))
    return HotSpots(
        toe.only(np.array(rows)),
        labels,
        np.einsum("p,rpci->rci", factors, readings),
        readings[..., 0],
        np.stack([each.target[rows] for each in points], axis=1),
        np.array(from_toe),
        np.logical_or.reduce([np.isin(faces.element[each.face[rows]], mesh.skewed) for each in points]),
    )


class _ReadOut(NamedTuple):
    """A read-out point for each row of a toe. The last four arrays have only the rows that are `found`."""

    target: Floats
    found: Flags  # it is on the plate
    face: Indices
    place: Floats  # its natural coordinates
    axes: Floats  # away from the toe, and along it
    flipped: Flags  # it is on a shell that faces the other way


def _read_out(mesh: Mesh, faces: Faces, toe: Toe, far: float) -> _ReadOut:
    """The point `far` thicknesses from each row of a toe."""
    from scipy.spatial import KDTree

    assert mesh.points is not None
    targets, nodes = (
        mesh.points[toe.node] + far * toe.thickness[:, None] * toe.axes[:, 0],
        mesh.points[faces.nodes],
    )
    reach = (
        np.linalg.norm(nodes - nodes.mean(axis=1, keepdims=True), axis=2).max(axis=1)
        + 0.4 * toe.thickness.max()
    )
    near = KDTree(targets).query_ball_point(nodes.mean(axis=1), reach)
    face, row = np.repeat(np.arange(len(near)), list(map(len, near))), np.concatenate(near).astype(np.intp)
    tried = faces.only(face)
    places = tried.nearest(mesh.points, targets[row])
    here, slopes = tried.at(mesh.points, places)
    facing = ((normal := normals_of(slopes)) * toe.axes[row, 2]).sum(axis=1)
    normal *= np.sign(facing)[:, None]
    away = unit_vectors(np.cross(toe.axes[row, 1], normal))
    axes = np.stack((away, np.cross(normal, away), normal), axis=1)
    miss = np.abs(np.einsum("pij,pj->pi", axes, here - targets[row])) / toe.thickness[row, None]
    # A shell may lie in line with the face of a solid, but the two have no stresses in common.
    is_alike = (tried.shell == toe.shell[row]) & (np.where(tried.shell, abs(facing), facing) > 0.85)
    fits = np.flatnonzero((miss < _LEEWAY).all(axis=1) & is_alike)
    fits = fits[np.lexsort((np.linalg.norm(miss[fits], axis=1), row[fits]))]
    found, best = np.unique(row[fits], return_index=True)
    best = fits[best]
    is_found = np.isin(np.arange(len(targets)), found)
    return _ReadOut(targets, is_found, face[best], places[best], axes[best, :2], facing[best] < 0)
