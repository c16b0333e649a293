"""The regions of a model, each with its own card and finish. A node in two regions takes the shorter life."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Flags
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.mesh.hot_spots import worst_first
from fatigue_cli.core.mesh.model import LEFT_OUT, NO_REGION, Model
from fatigue_cli.core.mesh.stress_field import Mesh
from fatigue_cli.files.cards.overrides import overridden
from fatigue_cli.files.cards.reading import Card, load_card
from fatigue_cli.files.job_entries import Weld, read_welds
from fatigue_cli.files.jobs import Job
from fatigue_cli.files.meshes.job_sets import named_set
from fatigue_cli.files.yaml_nodes import Node
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.interface import Method
from fatigue_cli.methods.multiaxial import TensorEvaluator
from fatigue_cli.options.declared import Options
from fatigue_cli.run.model.nodes import SiteJob
from fatigue_cli.run.model.screening import FieldRun
from fatigue_cli.run.model.weld_options import WELD, for_parent_metal, for_weld, included_survival
from fatigue_cli.run.pipeline import prepare

REST = "rest"  # the name of the region of all the nodes that the job's regions leave


@dataclass(frozen=True)
class Region:
    """Nodes that share a card and a finish. A job with no `regions` has one, which has no name."""

    name: str | None
    key: Node | None  # where the job names its set; None for the rest of the model
    material: Material
    options: Options
    card: Card | None = None  # where the job names it
    weld: Weld | None = None  # where it is the toe of a weld
    jobs: Sequence[SiteJob] = ()  # one for each criterion


def prepare_regions(
    job: Job, material: Material | None, options: Options, load: Loading, method: Method[Any] | None = None
) -> list[Region]:
    """The job's regions, and then the rest of the model if there is a `material` for it."""
    # Workers get the samples, but not the histories that those were made from.
    samples, regions = replace(load, events={}, program=None), list[Region]()
    welds = read_welds(job)
    if material is None and not (job.regions or welds):
        raise InputError("Give a card with -m (--material), or its constants with --set KEY=VALUE.")
    # Each region's place in the job, and the region before its options are shared out.
    entries: list[tuple[Node | None, Region]] = []
    if material is not None:
        entries.append((None, Region(REST if job.regions or welds else None, None, material, options)))
    for each in job.regions:
        with _errors_at(each.node):
            card = load_card(each.material) if each.material else None
            if (metal := card.material if card else material) is None:
                raise InputError("It has no card. Give it a 'material', or give -m.")
            metal, own = overridden(metal, each.constants) if each.constants else metal, options
            # A weld class includes its surface, so a finish for the whole model passes it by.
            if each.options or (card and metal.quality == "standard"):
                own = replace(replace(options, finish=None, surface_factor=None), **each.options)
            entries.append((each.node, Region(each.name, each.key, metal, own, card)))
    has_parent = bool(entries)
    for weld in welds:
        with _errors_at(weld.node):
            metal = (card := load_card(weld.card)).material
            metal = overridden(metal, weld.constants) if weld.constants else metal
            own = for_weld(weld, metal, options, has_parent)
            entries.append((weld.node, Region(WELD + weld.name, weld.toe, metal, own, card, weld)))
    has_class = bool(welds) or any(each.material.quality == "standard" for _, each in entries)
    has_median = not all(each.material.is_design_curve for _, each in entries)
    for node, region in entries:
        metal, own = region.material, region.options
        if regions and not own.stress_unit and metal.units != regions[0].material.units:
            own = replace(own, stress_unit=regions[0].material.units)
        with _errors_at(node, region.card is not None):
            if has_class and metal.quality != "standard" and not region.weld:
                own = for_parent_metal(metal, own, bool(welds))
            if metal.quality == "standard" and any(
                each.material.quality != "standard" for _, each in entries
            ):
                own = replace(own, endurance_cycles=None)  # it is for the parent metal
            if has_median and included_survival(metal, own):
                own = replace(own, survival=None, confidence=None)
            jobs = [
                SiteJob(cast(TensorEvaluator, each), samples) for each in prepare(load, metal, own, method)
            ]
        regions.append(replace(region, options=own, jobs=jobs))
    return regions[1:] + regions[:1] if material is not None else regions


@contextmanager
def _errors_at(node: Node | None, has_card: bool = True) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if node is None:
            raise
        raise node.error(f"cannot be used. {for_own_card(str(error)) if has_card else error}") from error


def for_own_card(text: str) -> str:
    """A message about a card that the job names, which --set does not reach."""
    if re.search(r"-m \S+ --set", text):  # it is about another card
        return f"{text} For a region, give those as its 'material' and its 'constants'."
    text = re.sub(r"--set (\w+)=([-\w.]*\w)", r"'constants: {\1: \2}'", text)
    return text.replace("--set", "'constants'")


def place_regions(model: Model, regions: Sequence[Region]) -> tuple[Model, list[tuple[Region, Flags]]]:
    """The model less the nodes that have no card, and each region that has any with its assessed nodes.

    A node on the border of a set of elements also belongs to the elements beyond it.
    """
    assessed, covered, placed = model.left_out == 0, np.zeros(len(model.mesh)), []
    for region in regions:
        if region.key is None:
            inside = covered < 1 - 1e-9
        else:
            members, inside = named_set(model.mesh, region.key), np.zeros(covered.size, bool)
            inside[members.nodes] = True
            covered[members.nodes] += members.shares
            if not (inside & assessed).any():
                reasons = " or ".join(LEFT_OUT[each - 1] for each in np.unique(model.left_out[inside]))
                raise region.key.error(
                    f"names '{region.key.text()}', which has no node to assess: each {reasons}. Remove this "
                    "region, or name another set."
                )
        if (inside := inside & assessed).any():
            placed.append((region, inside))
    has_card = np.logical_or.reduce([assessed & False, *(inside for _, inside in placed)])
    if (lacking := assessed & ~has_card).any():
        model = replace(model.only(has_card), left_out=np.where(lacking, NO_REGION, model.left_out))
    return model, placed


def by_criterion(regions: Sequence[Region]) -> list[tuple[SiteJob, ...]]:
    """For each criterion, the job of every region. Unless one is named, each has its own default."""
    names = [[job.evaluator.name for job in region.jobs] for region in regions]
    if all(len(each) == 1 for each in names):
        return [tuple(region.jobs[0] for region in regions)]
    if any(each != names[0] for each in names):
        raise InputError(
            "--criterion all needs the same criteria in every region, but their cards differ. Name one "
            "criterion."
        )
    return list(zip(*(region.jobs for region in regions), strict=True))


def combined(model: Model, runs: Sequence[FieldRun]) -> FieldRun:
    """The run of the whole model, in which each node has the shortest life that any region gives it."""
    if len(runs) == 1:
        return runs[0]
    owner = np.array([np.nan_to_num(run.damage, nan=-1, posinf=np.inf) for run in runs]).argmax(axis=0)
    site, damage, full, planes = (
        getattr(runs[0], name).copy() for name in ("site", "damage", "full", "planes")
    )
    for at, run in enumerate(runs):
        own = (owner == at) & (run.site >= 0)
        sites = np.flatnonzero(np.isin(model.plane.origin, run.model.plane.origin))
        site[own], damage[own] = sites[run.site[own]], run.damage[own]
        full[own], planes[own] = run.full[own], run.planes[own]
    whole = FieldRun(model, runs[0].job, site, damage, full, planes, 1.0, runs[0].required)
    worst = runs[owner[whole.spots[0]]]
    return replace(
        whole, job=worst.job, slack=worst.slack, region=worst.region, parts=tuple(runs), owner=owner
    )


def region_warnings(model: Model, regions: Sequence[Region], material: Material | None) -> Iterator[Notice]:
    """`regions` are those that have nodes, and `material` is the card for the rest."""
    yield from (notice for region in regions if region.card for notice in region.card.warnings)
    if (lacking := model.left_out == NO_REGION).any():
        text = (
            f"{lacking.sum():,} nodes on the surface are in no region, so they are not assessed. The most "
            f"stressed is {model.mesh.name(worst_first(model.size, lacking)[0])}. Give their card with "
            "-m, or list them under 'exclude' in the job."
        )
        yield Notice("no-region", text)
    if material and material.typed and all(region.card for region in regions):
        text = "--set changes only the card of -m, which no node uses. Give a region its 'constants'."
        yield Notice("unused-card", text)


def mixed_materials(mesh: Mesh, regions: Sequence[Region], used: Flags, asked: Flags) -> Iterator[Notice]:
    """Warn where the card of -m stands for several of the model's materials, and an `asked` node has it."""
    if not (rest := [each for each in regions if each.key is None]):
        return
    left = used.copy()
    for key in (each.key for each in regions if each.key and not each.weld):
        left[named_set(mesh, key).nodes] = False
    names = {  # a material may have one name in the results and another in the input file
        members.nodes.tobytes(): name
        for name, members in mesh.sets.items()
        if (members.kind == "material" or name.lower().startswith("material=")) and left[members.nodes].any()
    }
    if len(names) > 1 and (left & asked).any():
        listed = ", ".join([*names.values()][:5]) + ", …" * (len(names) > 5)
        text = (
            f"The model has {len(names)} materials ({listed}), which all take the card "
            f"'{rest[0].material.name}'. List each under 'regions', with its own card. A region with no "
            "'material' keeps that of -m."
        )
        yield Notice("several-materials", text)
