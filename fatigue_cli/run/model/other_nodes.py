"""Warnings that the worst node of a model does not show, from the nodes that are most likely to."""

from collections.abc import Iterable, Iterator

import numpy as np

from fatigue_cli.base.warnings import Notice, against_minimum, code_of
from fatigue_cli.core.mesh.hot_spots import worst_first
from fatigue_cli.core.mesh.screening import MATTERS
from fatigue_cli.core.plasticity.tensors import MISES
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.validity import STATIC_CHECKS
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.model.validity import MOST_TRIED, highest_stress


def about_node(run: FieldRun, node: int, found: Iterable[Notice], given: Iterable[str]) -> list[str]:
    """The warnings that are `found` at a node, but for the kinds that are already `given`."""
    start, known = (
        f"This is about {run.model.mesh.name(node)}, which is not the worst node.",
        {*map(code_of, given)},
    )
    new = [
        Notice(each.code, f"{start} {each}", each.place, each.repeats)
        for each in found
        if each.code not in known
    ]
    return against_minimum(new, run.life.repeats, run.required)


def static_warnings(run: FieldRun, given: Iterable[str]) -> list[str]:
    """The highest stress may be mostly steady, and do little damage. That of a flagged node is suspect."""
    nodes = run.model.sites.node
    if not (trusted := ~run.model.flagged[nodes]).any():
        return []
    if nodes[site := highest_stress(run, trusted)[0]] == run.spots[0]:
        return []
    by = run.evaluator_at(site)
    found = by.warnings(by.life(run.job.load, run.job.scale))
    return about_node(run, nodes[site], (each for each in found if each.code in STATIC_CHECKS), given)


def channel_warnings(run: FieldRun, load: Loading, given: Iterable[str]) -> Iterator[str]:
    """The faults of a recording that could make another node the worst, such as a clipped channel.

    In each region, each load case is judged at the most damaged of the nodes that it stresses most.
    """
    if not load.events:
        return
    from fatigue_cli.run.signal_checks import signal_warnings

    rivals, given, shortest = [], list(given), run.life.repeats
    for part in run.by_region:
        nodes = np.flatnonzero(part.site >= 0)
        sizes = np.linalg.norm(part.model.plane.stress[part.site[nodes]] @ MISES.T, axis=2)
        sizes *= np.ptp(part.job.loads.values, axis=1)
        damage, cases = np.maximum(part.damage[nodes], 1e-300 * sizes.max(axis=1)), sizes.argmax(axis=1)
        for case in np.unique(cases):
            if nodes[at := worst_first(damage, cases == case)[0]] != run.spots[0]:
                rivals.append((damage[at], part, nodes[at]))
    for _, part, node in sorted(rivals, key=lambda rival: -rival[0])[:MOST_TRIED]:
        life = (by := part.evaluator_at(part.site[node])).life(load)
        # A program's warning gives no life for the whole load, so it counts at any hot spot.
        counts = not load.history and MATTERS * life.repeats <= shortest
        found = (each for each in signal_warnings(by, life) if counts or each.repeats < shortest)
        given += (new := about_node(run, node, found, given))
        yield from new
