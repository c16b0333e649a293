"""Virtual strain gauges: the strains of a model, as a history to compare with a test."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice, grouped
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.mesh.plane_stress import into_surface, surface_axes
from fatigue_cli.core.mesh.stress_field import SKEWED_SHELL, matrices
from fatigue_cli.core.mesh.surface import Surface, find_surface, unit_vectors
from fatigue_cli.core.plasticity.tensors import POISSON
from fatigue_cli.core.signals.quadrature import with_quadrature
from fatigue_cli.files.in_memory import as_document
from fatigue_cli.files.job_entries import Gauge, read_gauges
from fatigue_cli.files.jobs import read_job
from fatigue_cli.files.meshes.cases import Cases
from fatigue_cli.files.meshes.job_sets import named_set
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.harmonic import off_frequency
from fatigue_cli.loads.recorded import event_samples
from fatigue_cli.methods.tensor_response import samples_of
from fatigue_cli.options.declared import Options
from fatigue_cli.options.keywords import FieldKeywords
from fatigue_cli.options.public import public
from fatigue_cli.report.panel import Panel, Sheet
from fatigue_cli.report.sections import Grid, Section, Step
from fatigue_cli.report.views import Views
from fatigue_cli.run.model.inputs import read_inputs
from fatigue_cli.run.model.regions import Region, mixed_materials
from fatigue_cli.run.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes

UNIT = "microstrain"
OFF_SURFACE = 0.26  # the sine of the largest angle between a gauge's direction and the surface: 15°


class GaugeStrains(Result[None]):
    """Besides these, each gauge is a key, such as `G1 (microstrain)`."""

    sample: int
    time: float | None


class GaugeViews(Views[None]):
    def summary(self) -> list[Section]:
        rows = [
            [
                each["name"],
                str(each["node"]),
                f"({', '.join(f'{x:.3g}' for x in each['direction'])})",
                each["minimum"],
                each["maximum"],
            ]
            for each in self.result.details["gauges"]
        ]
        headings = ["\ngauge", "\nnode", "\ndirection", f"minimum\n{UNIT}", f"maximum\n{UNIT}"]
        note = f"The history has {len(self.result):,} samples. -o FILE.csv writes it, for `fatigue compare`."
        return [Grid("Virtual strain gauges", headings, rows, note)]

    def explanation(self) -> list[Section]:
        lines = [
            "ε = ((1 + ν)·d·σ·d − ν·(σx + σy + σz))/E, by Hooke's law, where d is the gauge's direction",
            "In a sequence that has yielded, ε = d·ε·d, from the solver's strain.",
        ]
        return [Step("The strain along each gauge", lines)]

    def sheet(self) -> Sheet:
        return Sheet("Virtual strain gauges", [], [Panel("Strain", self._draw, wide=True)])

    def _draw(self, axes: "Axes") -> str:
        columns = self.result.columns
        for name in (each["name"] for each in self.result.details["gauges"]):
            axes.plot(columns.get("time", columns["sample"]), columns[f"{name} ({UNIT})"], label=name)
        axes.set(xlabel="Time (s)" if "time" in columns else "Sample", ylabel=f"Strain ({UNIT})")
        axes.legend()
        return ""


@public
def gauge_strains(
    job: str | os.PathLike[str] | Mapping[str, Any],
    material: Material | None = None,
    *,
    missing: str | None = None,
    reading: ReadOptions | None = None,
    **options: Unpack[FieldKeywords],
) -> GaugeStrains:
    """A row for each sample of a job's loads, with the strain at each of its `gauges` in microstrain.

    Args:
        job: The path of a YAML job, or a mapping as in the YAML.
        material: The card, for its E and Poisson's ratio. If the job has `regions`, it is for the rest.
        missing: What to do with a load that is no number: "refuse" or "skip".
        reading: How the history is written, where its content does not show that.
    """
    settings, read = Options(**options), read_job(as_document(job, "the job"))
    for name in (name for name, _ in settings.given() if name not in ("scale", *settings.steps)):
        raise InputError(f"{flag(name)} is for lives, and --gauges gives strains. Leave one of them out.")
    if not (gauges := read_gauges(read)):
        raise InputError(
            f"{read.source.path}: has no 'gauges'. Add gauges: [{{name: G1, node: 193, angle: 45}}]."
        )
    if "program" in read.keys:
        raise read.keys["program"].error(
            "is not one history, which --gauges needs. Give one event as 'history'."
        )
    read, load, cases, regions = read_inputs(read, material, settings, missing, reading)
    samples = event_samples(load, load.events[0]) if load.events else samples_of(load)
    loads, stress = samples.scaled(settings.scale or 1.0), cases.stress
    numbers: Any = np.arange(1, loads.shape[1] + 1) if samples.labels is None else samples.labels
    times = load.history.times(time=numbers).get("time") if load.history else None
    if cases.imaginary:
        loads, positions = with_quadrature(loads, list(cases.imaginary))
        stress = np.hstack((stress, -np.stack(list(cases.imaginary.values()), axis=1)))
        # Samples are added only to a list of peaks. Those of a recorded sine keep their times.
        if positions.size < 6 * numbers.size:
            loads = loads[:, positions % 1 == 0]
        else:
            numbers, times = np.arange(1, positions.size + 1), None
    columns: dict[str, Any] = {"sample": numbers} | ({} if times is None else {"time": times})
    surface, facts, warnings = find_surface(cases.mesh), [], [*load.warnings(settings), *cases.warnings]
    warnings += off_frequency(read, load, cases) if cases.imaginary else ()
    if samples.strain is None:
        asked = np.isin(cases.mesh.numbers, [each.number for each in gauges])
        warnings += mixed_materials(cases.mesh, regions, surface.holds, asked)
    for gauge in gauges:
        node, sites = _sites(gauge, cases, surface)
        if np.isin(cases.sites.element[sites], cases.mesh.skewed).any():
            warnings.append(Notice("skewed-shell", f"At the gauge {gauge.name}, {SKEWED_SHELL}", gauge.name))
        at_node = stress[sites].mean(axis=0)
        along, tensors = _direction(gauge, at_node, surface.normals[node], loads), matrices(at_node)
        if samples.strain is not None:
            strain = along @ tensors @ along @ samples.strain
        else:
            card = _card(gauge, node, cases, regions)
            nu = POISSON if (poisson := card.with_poisson().poisson) is None else poisson
            elastic = (1 + nu) * along @ tensors @ along - nu * at_node[:, :3].sum(axis=1)  # Hooke
            strain = elastic @ loads / card.to_mpa(card.need("E", "a strain gauge"))
            if card.yield_strength and np.abs(strain).max() * card.need("E", "") > card.yield_strength:
                text = (
                    f"The gauge {gauge.name} is beyond yield, but its strain is elastic. A real gauge may "
                    "read more. Move the gauge, or give an elastic-plastic run as a 'sequence'."
                )
                warnings.append(Notice("gauge-yields", text, gauge.name))
        columns[f"{gauge.name} ({UNIT})"] = strain = 1e6 * strain
        extremes = {"minimum": float(strain.min()), "maximum": float(strain.max())}
        facts.append(
            {"name": gauge.name, "node": gauge.number, "direction": (along.round(6) + 0).tolist()} | extremes
        )
    sources = (
        read.source,
        *dict.fromkeys(each.card.source for each in regions if each.card),
        *cases.sources,
        *load.sources,
    )
    return GaugeStrains(
        "field",
        columns,
        {"time": "s"},
        grouped(warnings),
        sources,
        details={"gauges": facts},
        views=GaugeViews,
    )


def _sites(gauge: Gauge, cases: Cases, surface: Surface) -> tuple[int, Indices]:
    """The gauge's node, and the sites whose mean it reads: those of each element there, on its face."""
    mesh, named = cases.mesh, f"is at node {gauge.number}, which"
    nodes = np.flatnonzero((mesh.numbers == gauge.number) & ((mesh.parts == gauge.part) | (not gauge.part)))
    if nodes.size != 1:
        fault = "several parts have. Name its 'part'." if nodes.size else "the model does not have. Check it."
        raise gauge.node.error(f"{named} {fault}")
    sites = np.flatnonzero(cases.sites.node == nodes[0])
    if not (surface.holds[nodes[0]] and sites.size):
        raise gauge.node.error(f"{named} is not on the surface or has no stress. Choose another node.")
    faces = dict.fromkeys(cases.sites.face[sites].tolist())
    if not (on_face := np.char.lower(cases.sites.face[sites]) == gauge.face).any():
        remedy = f"Give its 'face': {' or '.join(faces)}." if any(faces) else "Leave out 'face'."
        raise gauge.node.error(f"{named} is {'' if any(faces) else 'not '}on a shell with faces. {remedy}")
    return nodes[0], sites[on_face]


def _direction(gauge: Gauge, stress: Floats, normal: Floats, loads: Floats) -> Floats:
    """The gauge's unit vector. Its angle is measured as `plane_angle` is, about the outward normal."""
    if gauge.direction is not None:
        if abs((along := unit_vectors(np.array(gauge.direction))) @ normal) > OFF_SURFACE:
            raise gauge.node.error(
                f"points out of the surface, whose normal is {(normal.round(2) + 0).tolist()}."
            )
        return unit_vectors(along - normal * (along @ normal))
    x, y, _ = (
        surface_axes(normal[None])[0]
        if normal.any()
        else into_surface(stress[None], normal[None], loads).axes[0]
    )
    return x * np.cos(np.radians(gauge.angle)) + y * np.sin(np.radians(gauge.angle))


def _card(gauge: Gauge, node: int, cases: Cases, regions: list[Region]) -> Material:
    """The card of the first region that has the node."""
    for region in sorted(regions, key=lambda each: each.key is None):
        if not region.weld and (region.key is None or node in named_set(cases.mesh, region.key).nodes):
            return region.material
    raise gauge.node.error(f"is at node {gauge.number}, which has no card. Give one with -m.")
