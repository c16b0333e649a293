"""The life of a model, from the job to the rows:

fields → surface → plane stress for each load case → screening → the life of a site → hot spots
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import check_range, flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import STRESS_UNITS
from fatigue_cli.base.warnings import Notice, as_notice, code_of, codes_text, grouped
from fatigue_cli.commands.field.views import FieldViews
from fatigue_cli.commands.field.work import FieldWork
from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.mesh.model import LEFT_OUT, Model, build_model
from fatigue_cli.files.in_memory import as_document
from fatigue_cli.files.jobs import Job, read_job
from fatigue_cli.files.meshes.cases import Cases, read_cases
from fatigue_cli.files.meshes.job_sets import excluded_nodes
from fatigue_cli.files.source import Source
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.harmonic import with_phase
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.assessment import Assessment
from fatigue_cli.methods.tensor_response import samples_of
from fatigue_cli.options.declared import ALL, Options
from fatigue_cli.options.keywords import FieldKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.history_life import HISTORY_ROWS
from fatigue_cli.run.life_result import LifeResult
from fatigue_cli.run.model.inputs import read_inputs
from fatigue_cli.run.model.nodes import SiteExecutor, SiteJob
from fatigue_cli.run.model.other_nodes import channel_warnings, static_warnings
from fatigue_cli.run.model.regions import (
    Region,
    by_criterion,
    combined,
    for_own_card,
    mixed_materials,
    place_regions,
    prepare_regions,
    region_warnings,
)
from fatigue_cli.run.model.rows import case_rows, joined, node_columns, spot_columns
from fatigue_cli.run.model.safety_factors import SafetyFactors
from fatigue_cli.run.model.screening import FieldRun, run_field, worst_at
from fatigue_cli.run.model.support import support_warnings, with_gradients, with_support
from fatigue_cli.run.model.validity import element_warnings, flag_warnings, model_warnings, unlisted_toes
from fatigue_cli.run.model.weld_options import WELD, unshared
from fatigue_cli.run.model.welds import WeldRun, place_welds
from fatigue_cli.run.pipeline import Outcome, Requirements, option_keys, outcome_of
from fatigue_cli.run.result import Row

Placed = list[tuple[Region, Flags]]  # each region, with its nodes
Worst = list[tuple[FieldRun, Outcome[Any]]]  # the run of each region and criterion, with its worst node


class FieldLife(LifeResult[FieldWork]):
    node: int
    x: float | None
    y: float | None
    z: float | None
    damage: float | None
    repeats: float | None
    assessed: str
    hot_spot: int | None
    hot_spot_nodes: int | None
    flags: str | None
    plane_angle: float | None
    plane_tilt: float | None
    part: str
    element: int | None
    face: str | None
    region: str | None
    weld: str | None
    stress_range: float | None
    gradient: float | None
    support_factor: float | None
    safety_factor: float | None
    safety_factor_is_bound: bool | None
    rms: float | None  # this and the next three are keys of a random vibration
    zero_crossing_rate: float | None
    peak_rate: float | None
    irregularity: float | None


@public
def field_life(
    job: str | os.PathLike[str] | Mapping[str, Any],
    material: Material | None = None,
    *,
    nodes: bool = False,
    node: int | None = None,
    exact: bool = False,
    missing: str | None = None,
    reading: ReadOptions | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
    **options: Unpack[FieldKeywords],
) -> FieldLife:
    """The hot spots of a finite-element model, worst first, each with its life in repeats of the loads.

    `details["cases"]` has each load case's part in the worst one, and `details["nodes"]` counts the nodes.

    Args:
        job: The path of a YAML job, which names the stress fields and the loads. Or a mapping as in
            the YAML, in which `history` and each case's `file` may be mappings of headings to columns.
        material: The card, from `load_material`. If the job has `regions`, it is for the rest of the model.
        nodes: Give a row for every node, in order of their numbers.
        node: Assess the node with this number alone.
        exact: Give every node the full calculation, with no screening.
        missing: What to do with a load that is no number: "refuse" or "skip".
        reading: How the history is written, where its content does not show that.
        jobs: The number of processes, or None to choose it by the amount of work.
        scheduler: The address of a Dask scheduler, whose workers then take the place of processes.
    """
    settings = Options(**options)
    executor = SiteExecutor(None if scheduler and jobs == 1 else jobs, scheduler)
    if node is not None and nodes:
        raise InputError("--node and --nodes contradict each other. Give only one of them.")
    for name in ("spectral_method", "mean_model", "rule"):
        if getattr(settings, name) == ALL:
            raise InputError(f"{flag(name)} all does not go with a finite-element model. Choose one.")
    read = read_job(as_document(job, "the job"))
    if read.is_modal:
        return _modal_life(read, material, settings, missing, reading or ReadOptions(), node, nodes)
    for name in (name for name in ("duration", "spectral_method") if getattr(settings, name)):
        raise InputError(f"{flag(name)} is for a job with 'modes' and 'psd'. Leave it out.")
    read, load, fields, regions = read_inputs(read, material, settings, missing, reading, node)
    if fields.imaginary:
        read, load, fields = with_phase(read, load, fields)
        regions = prepare_regions(read, material, settings, load)
    loads, unit = regions[0].jobs[0].loads.values, regions[0].jobs[0].evaluator.response.setup.material.units
    exact = exact or samples_of(load).strain is not None  # the upper bounds are for elastic stresses
    model = with_gradients(read, fields, _model(read, fields, loads, unit), loads)
    model, placed, welds = place_welds(read, fields, model, regions, unit)
    model, placed, warnings = _chosen(model, placed, node, material, settings)
    regions, warnings = [region for region, _ in placed], [*fields.warnings, *warnings]
    required = Requirements.of(load, settings).minimum
    shared = np.sum([inside for _, inside in placed], axis=0) > 1

    def run_of(region: Region, inside: Flags, site_job: SiteJob) -> FieldRun:
        weld = welds[region.weld.name] if region.weld else None
        part = weld.model_in(model) if weld else model.only(inside) if placed[1:] else model
        part = with_support(read, part, site_job)
        run = run_field(part, site_job, executor, exact or node is not None, required, shared=shared)
        return replace(WeldRun.of(run, weld) if weld else run, region=region.name)

    runs = [
        combined(model, [run_of(*where, each) for where, each in zip(placed, site_jobs, strict=True)])
        for site_jobs in by_criterion(regions)
    ]
    runs = [_with_safety(run, load, settings, executor) for run in runs]
    shortest = max(runs, key=lambda run: run.damage[run.spots[0]])
    first = shortest.by_region[shortest.owners[shortest.spots[0]]]
    seams = [part for part in shortest.by_region if isinstance(part, WeldRun)]

    def worst_of(run: FieldRun, region: Region) -> Outcome[Any]:
        """From here on, the worst node of each region and criterion is a site like any other."""
        life = replace(run.life, load=load, detail=replace(run.worst, load=load))
        search = partial(worst_at, run, executor)
        found = outcome_of(run.evaluator, load, region.options, HISTORY_ROWS, run is first, search, life)
        of_model = [*support_warnings(run), *model_warnings(run, fields.units)]
        of_weld = run.warnings() if isinstance(run, WeldRun) else ()
        return _of_region(found, region, [*of_weld, *of_model], static_warnings(run, found.warnings))

    worst = [list(map(worst_of, run.by_region, regions)) for run in runs]
    pairs = [
        pair for run, each in zip(runs, worst, strict=True) for pair in zip(run.by_region, each, strict=True)
    ]
    outcome = next(each for run, each in pairs if run is first)
    warnings += (
        *element_warnings(shortest, fields),
        *unlisted_toes(shortest),
        *_warnings(pairs, first),
        *channel_warnings(shortest, load, outcome.warnings),
    )
    keys = [_region_keys(each, regions, settings, warnings, pairs) for each in worst]
    cases = [(region.material, region.options) for region in regions]

    def columns(of_nodes: Indices | None) -> dict[str, Any]:
        """The rows of some nodes, or else of the hot spots."""
        return joined(
            [
                spot_columns(run, load.service, own)
                if of_nodes is None
                else node_columns(run, of_nodes, load.service, own)
                for run, own in zip(runs, keys, strict=True)
            ]
        )

    spots = columns(np.unique(model.sites.node) if node is not None else None)
    every_node = columns(np.arange(len(model.mesh))) if nodes else None
    work = FieldWork(read, runs, shortest, outcome, cases, node is not None, every_node)
    details = {"cases": [] if "sequence" in read.keys else case_rows(shortest, read)}
    details |= {"welds": [each.facts() for each in seams]} if seams else {}
    return _result(work, FieldViews, spots, regions, warnings, (*fields.sources, *load.sources), details)


def _result(
    work: FieldWork,
    views: type[FieldViews],
    spots: dict[str, Any],
    regions: list[Region],
    warnings: list[str],
    sources: Iterable[Source],
    details: Row,
) -> FieldLife:
    cards = dict.fromkeys(region.card.source for region in regions if region.card)
    result = FieldLife(
        "field",
        spots,
        {"stress": work.worst.detail.setup.material.units},
        grouped(warnings),
        (work.job.source, *cards, *sources),
        failed=False in spots.get("passed", ()),
        details={"nodes": work.shortest.counts} | details,
        work=work,
        views=views,
    )
    return result.with_detail_rows(work.every_node) if work.every_node else result


def _model(job: Job, fields: Cases, loads: Floats, unit: str) -> Model:
    stress = fields.stress / STRESS_UNITS[unit]
    model = build_model(fields.mesh, fields.sites, stress, loads, excluded_nodes(job, fields.mesh))
    if not model.sites.node.size:
        raise InputError(
            f"{job.source.path}: no node on the surface has a stress. Check the cases and 'exclude'."
        )
    return model


def _chosen(
    model: Model, placed: Placed, node: int | None, material: Material | None, settings: Options
) -> tuple[Model, Placed, list[str]]:
    """The model and its regions, or those of the one `node`, and the warnings about their cards."""
    regions, used = [region for region, _ in placed], model.left_out == 0
    asked = used if node is None else _asked_for(model, node)
    warnings: list[str] = [*mixed_materials(model.mesh, regions, used, asked)]
    if node is None:
        warnings += region_warnings(model, regions, material)
    else:
        model, placed = model.only(asked), [each for each in placed if (each[1] & asked).any()]
    return model, placed, [*warnings, *unshared([region for region, _ in placed], settings)]


def _of_region(outcome: Outcome[Any], region: Region, before: list[str], after: list[str]) -> Outcome[Any]:
    """The outcome with all its region's warnings. Advice on the region's own card says where to follow it."""
    own = [
        _at(region.name, each, for_own_card(each)) if region.card and for_own_card(each) != each else each
        for each in map(as_notice, outcome.warnings)
    ]
    return replace(outcome, warnings=[*before, *own, *after])


def _at(name: str | None, warning: Notice, text: str) -> Notice:
    """A warning that begins with its region or its weld."""
    where = "At the" if str(name).startswith(WELD) else "In the region"
    text = text.replace("At the scale factor", "At its safety factor")  # that of the model may be smaller
    return Notice(warning.code, f"{where} {name}: {text}", str(name))


def _asked_for(model: Model, node: int) -> Flags:
    """Each part may have a node of this number."""
    check_range("node", node, lambda number: number == int(number), "a whole number")
    numbers = model.mesh.numbers
    if not (asked := numbers == node).any():
        known = f"Its nodes are numbered from {numbers.min()} to {numbers.max()}."
        raise InputError(f"--node {node} is not in the model. {known}")
    if (reasons := model.left_out[asked]).all():
        raise InputError(f"--node {node} {LEFT_OUT[reasons[0] - 1]}, so it is not assessed. Choose another.")
    return asked


def _with_safety(run: FieldRun, load: Loading, settings: Options, executor: SiteExecutor) -> FieldRun:
    target = Requirements.of(load, settings).target
    if target is None:
        return run
    parts = tuple(_with_safety(each, load, settings, executor) for each in run.parts)  # for their own rows
    return replace(run, parts=parts, safety=SafetyFactors(run, target, executor))


def _warnings(worst: Worst, first: FieldRun) -> list[str]:
    """The warnings about each region and criterion. `first` has the shortest life."""
    found: list[str] = []
    for run, outcome in sorted(worst, key=lambda pair: pair[0].region != first.region):
        found += _in_region(outcome.warnings, run, first, found)
    return found


def _in_region(warnings: Iterable[str], run: FieldRun, first: FieldRun, earlier: list[str]) -> list[str]:
    """Warnings name their region, unless it has the shortest life. Others may well be lightly loaded."""
    if run.region == first.region:
        return list(warnings)
    return [
        each if each.place else _at(run.region, each, each)
        for each in map(as_notice, warnings)
        if each not in earlier
        and each.code not in ("implausible-stress", "always-longer", "flagged-hot-spot")
    ]


def _region_keys(
    worst: list[Outcome[Any]],
    regions: list[Region],
    settings: Options,
    warnings: list[str],
    everywhere: Worst,
) -> list[Row]:
    """What the rows of each region share. The scale factor and the risk are those of the whole model.

    A row has the codes of the run's `warnings`, but for those that only other regions or criteria have.
    """
    keys = [_shared_keys(each, region.options) for each, region in zip(worst, regions, strict=True)]
    local = {
        code_of(text) for _, each in everywhere for text in each.warnings if text not in each.signal_faults
    }
    for row, each in zip(keys, worst, strict=True):
        others = local - {*map(code_of, each.warnings)}
        row["warnings"] = codes_text(text for text in warnings if code_of(text) not in others)
        if "failure_probability" in each.row:
            row["failure_probability"] = max(other.row["failure_probability"] for other in worst)
    if settings.target_life is not None:
        never = any(as_notice(text).code == "always-shorter" for each in worst for text in each.warnings)
        factor = None if never else min(filter(None, (each["scale_factor"] for each in keys)), default=None)
        keys = [each | {"scale_factor": factor} for each in keys]
    return [
        each | ({"weld": region.weld.name} if region.weld else {"region": region.name} if region.name else {})
        for each, region in zip(keys, regions, strict=True)
    ]


def _shared_keys(worst: Outcome[Assessment], settings: Options) -> Row:
    """What all the rows of one criterion share. The models are those that ran."""
    models = worst.life.models
    keys = {"material": models.material, "scale": models.scale, **worst.detail.applied_keys}
    keys |= option_keys(settings, keys | {"criterion": None})
    keys |= {key: value for key, value in worst.row.items() if key == "scale_factor"}
    return keys | {"method": models.method, "mean_model": models.mean_model, "rule": models.rule}


def _modal_life(
    job: Job,
    material: Material | None,
    settings: Options,
    missing: str | None,
    reading: ReadOptions,
    node: int | None,
    every_node: bool,
) -> FieldLife:
    """The same steps for a random vibration of the base. Only such a job waits for these imports."""
    from fatigue_cli.commands.field.modal_views import ModalViews, ModalWork
    from fatigue_cli.commands.vibration.api import VIBRATION_ROWS
    from fatigue_cli.files.modes import read_modal
    from fatigue_cli.methods.spectral import METHOD
    from fatigue_cli.run.model import modal

    modal.check_options(settings, missing)
    read, settings = read_modal(job, reading), replace(settings, method="stress-life")
    regions = prepare_regions(job, material, settings, modal.unit_load(read, settings), METHOD)
    fields = read_cases(read.job, node)
    whole = modal.ModalModel.of(read, fields, excluded_nodes(job, fields.mesh))
    model, placed = place_regions(whole.model, regions)
    model, placed, warnings = _chosen(model, placed, node, material, settings)
    warnings = [*read.warnings, *modal.field_warnings(job, fields), *warnings]
    regions, parts = [region for region, _ in placed], [whole.of_region(model, *each) for each in placed]
    run = _with_safety(combined(model, parts), parts[0].site_job.load, settings, SiteExecutor(1, None))
    first, service = parts[at := run.owners[run.spots[0]]], parts[0].site_job.load.service
    worst = [
        outcome_of(
            part.evaluator,
            part.site_job.load,
            region.options,
            VIBRATION_ROWS,
            False,
            part.worst_at,
            part.life,
        )
        for part, region in zip(parts, regions, strict=True)
    ]
    worst = [
        _of_region(
            each, region, [*flag_warnings(part)], [*part.weld_warnings(), *part.other_warnings(each.warnings)]
        )
        for each, part, region in zip(worst, parts, regions, strict=True)
    ]
    pairs: Worst = list(zip(parts, worst, strict=True))
    warnings += [*element_warnings(run, fields), *_warnings(pairs, first)]
    keys = _region_keys(worst, regions, settings, warnings, pairs)
    keys = [each | {"spectral_method": first.evaluator.name} for each in keys]
    alone = np.unique(model.sites.node) if node is not None else None
    spots = spot_columns(run, service, keys) if alone is None else node_columns(run, alone, service, keys)
    nodes = node_columns(run, np.arange(len(model.mesh)), service, keys) if every_node else None
    cases = [(region.material, region.options) for region in regions]
    work = ModalWork(read.job, [run], run, worst[at], cases, node is not None, nodes, modal=read, first=first)
    details = {"cases": [], "modes": first.mode_rows()}
    return _result(work, ModalViews, spots, regions, warnings, (*fields.sources, *read.sources), details)
