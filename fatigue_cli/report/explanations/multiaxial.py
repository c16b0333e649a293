"""The worst loop of a multiaxial load: from the tensors at its turning points to its life."""

from collections.abc import Callable, Iterator

from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.damage.criteria import Criterion
from fatigue_cli.core.damage.plane_cycles import Plane, resolving
from fatigue_cli.core.damage.plane_search import CriticalPlane
from fatigue_cli.core.damage.signed_equivalents import SIGNED_EQUIVALENTS
from fatigue_cli.core.damage.summation import Lives
from fatigue_cli.core.plasticity.tensors import TensorPath
from fatigue_cli.core.signals.rosettes import ROSETTES, rosette_matrix
from fatigue_cli.loads.loading import Loading
from fatigue_cli.methods.multiaxial import TensorAssessment
from fatigue_cli.methods.tensor_response import TensorResponse, samples_of
from fatigue_cli.report.arrays import without_noise
from fatigue_cli.report.explanations.lives import adjustment_steps, damage_step, life_step, no_loop_step
from fatigue_cli.report.explanations.numbers import filled, plain, term
from fatigue_cli.report.sections import Step
from fatigue_cli.report.summaries.multiaxial import STRAINS, STRESSES, plane_text

_ROUTES = {
    "strain": "The strain is given, and the stress is found from ε = C·σ + εp.",
    "stress": "The elastic stress is given, and the radii of the surfaces are set by Neuber's rule.",
    "true-stress": "The stress is given, and ε = C·σ + εp.",
}


def point_steps(
    assessment: TensorAssessment,
    repeat: str | None,
    counting: Callable[[Lives, int, str], Step] | None = None,
) -> Iterator[Step]:
    """From the loads to the life. `repeat` names one repeat, and `counting` places the worst loop."""
    yield from path_steps(assessment.evaluator.response, assessment.load, assessment.path)
    if (at := assessment.worst_loop) is None:
        yield no_loop_step(assessment)
        return
    elastic = assessment.setup.method.elastic
    criterion, found = assessment.evaluator.criterion, assessment.critical
    yield _plane_step(criterion, found.plane, elastic) if criterion and found else _signed_step(assessment)
    if repeat and counting:
        yield counting(assessment.lives, at, repeat)
    if criterion and found and not elastic:
        yield from _on_plane(assessment, criterion, found, at)
    yield life_step(assessment, assessment.lives, at)
    yield from adjustment_steps(assessment, at)
    if repeat:
        yield damage_step(assessment, at, repeat)


def path_steps(response: TensorResponse, load: Loading, path: TensorPath) -> Iterator[Step]:
    """From the loads to the local stress and strain."""
    setup, options, samples = response.setup, response.setup.options, samples_of(load)
    lines = [f"The components come from {samples.origin}."] if samples.origin else []
    if options.rosette:
        matrix = rosette_matrix(options.rosette, options.transverse_sensitivity or 0.0)
        gauges = tuple(f"e({angle}°)" for angle in ROSETTES[options.rosette])
        lines += [f"{name} = {_sum(row, gauges) or 0}" for name, row in zip(STRAINS, matrix, strict=False)]
    if setup.options.scale:
        lines.append(f"Each is multiplied by the scale, {plain(setup.options.scale)}.")
    if load.mean_stress:
        lines.append(f"A steady σx of {plain(load.mean_stress)} is added.")
    if setup.input == "stress" and response.notch_keys:
        kf, kfs = plain(setup.part.kf), plain(setup.site.kfs)
        lines.append(f"The elastic stresses are Kf = {kf} times σx and σy, and Kfs = {kfs} times τxy.")
    if residual := setup.site.residual_stress:
        lines.append(f"The residual stress, {plain(residual)}, is then added to σx as an elastic stress.")
    if setup.method.elastic and setup.input == "strain":
        metal = response.metal
        lines.append(
            f"Hooke's law gives the stresses, with E = {plain(metal.curve.E)} and ν = {plain(metal.poisson)}."
        )
    if lines:
        yield Step("The components", lines)
    if setup.method.elastic or samples.strain is not None:  # a solver has found the plastic strain
        return
    metal, how = path.metal, "repeats until it settles" if samples.repeating else "starts from rest"
    lines = [
        "Plasticity follows a multi-surface kinematic hardening model.",
        "εp = Σ w·a, over von Mises surfaces with centres a, and weights w that give the cyclic curve",
        f"{_ROUTES[setup.input]} ν = {plain(metal.poisson)}, and the load {how}.",
        "εz = (1 − 2ν)·(σx + σy)/E − εx − εy",
    ]
    if alpha := setup.options.extra_hardening:
        before, after = response.metal.curve.K, metal.curve.K
        lines.append(
            f"The path hardens the metal: K′·(1 + α·F) = {plain(before)} × (1 + {plain(alpha)} × "
            f"{plain((after / before - 1) / alpha)}) = {plain(after)}"
        )
    yield Step("Plasticity in plane stress (Prandtl and Ishlinskii; Iwan)", lines)


def _signed_step(assessment: TensorAssessment) -> Step:
    lines = [
        f"The history becomes one signal: {SIGNED_EQUIVALENTS[assessment.evaluator.name].description}.",
        "That follows the cyclic curve with Masing's rule and memory, as a uniaxial strain does.",
    ]
    if assessment.setup.method.elastic:
        lines = [lines[0].replace("strain", "stress")]
    return Step("The signed equivalent", lines)


def _plane_step(criterion: Criterion, plane: Plane, elastic: bool) -> Step:
    counted, stress, strain = (factors[0] for factors in resolving([plane]))
    lines = [
        f"The most damaged plane has θ = {plain(plane.angle)}° and φ = {plain(plane.tilt)}°: "
        f"{plane_text(plane, elastic)}.",
        "n = (cos θ·sin φ, sin θ·sin φ, cos φ)",
        f"σn = n·σ·n = {_sum(stress, STRESSES)}",
        *[f"εn = n·ε·n = {_sum(strain, STRAINS)}"] * (not elastic),
        *[f"γ = 2·d·ε·n = {_sum(counted, STRAINS)}, in the direction d"] * criterion.counts_shear,
    ]
    return Step("The critical plane", lines)


def _on_plane(
    assessment: TensorAssessment, criterion: Criterion, found: CriticalPlane, at: int
) -> Iterator[Step]:
    path, loops, plane = assessment.path, assessment.loops, found.plane
    turning_points = {"first": int(loops.first[at]), "second": int(loops.second[at])}
    lines = []
    for name, point in turning_points.items():
        lines += [
            f"At the {name} turning point: {named_values(STRESSES, path.stress[:, point])}",
            f"and {named_values(STRAINS, path.strain[:, point])}",
        ]
    yield Step("The local stress and strain at the loop's turning points", lines)

    symbol = "γ" if criterion.counts_shear else "εn"
    counted = resolving([plane])[0][0]
    plane_cycles = {name: float(values[at]) for name, values in found.on_plane.plane_cycles._asdict().items()}
    first, second = (float(counted @ path.strain[:, point]) for point in turning_points.values())
    until = "its second turning point" if found.on_plane.last[at] == turning_points["second"] else "it closes"
    lines = [
        f"{'γa' if criterion.counts_shear else 'εn,a'} = |{plain(first)} − {term(second)}|/2 = "
        f"{plain(plane_cycles['amplitude'])}, from {symbol} at the turning points",
        f"From its first turning point until {until}, "
        f"σn,max = {plain(plane_cycles['max_stress'])}, "
        f"σn,min = {plain(plane_cycles['min_stress'])} and εn,a = {plain(plane_cycles['normal_amplitude'])}",
    ]
    yield Step("The loop on that plane (Bannantine and Socie)", lines)

    values = plane_cycles | {name: value for name, value in vars(criterion).items() if name != "metal"}
    values |= {
        name: getattr(loops, name)[at] for name in ("strain_amplitude", "stress_amplitude", "mean_stress")
    }
    lateral = assessment.evaluator.response.metal.lateral_strain(
        loops.stress_amplitude, loops.strain_amplitude
    )
    values |= {"parameter": found.on_plane.parameter[at], "lateral": lateral[at]}
    worked = filled(criterion.worked, values).split("\n")
    yield Step(f"The damage parameter ({criterion.author})", [criterion.equation, *worked])


def named_values(names: tuple[str, ...], values: Floats) -> str:
    """The components of a tensor on one line, as in "σx = 120, σy = 0"."""
    return ", ".join(
        f"{name} = {plain(value)}" for name, value in zip(names, without_noise(values), strict=True)
    )


def _sum(factors: Floats, names: tuple[str, ...]) -> str:
    terms = [f"{plain(factor)}·{name}" for factor, name in zip(factors, names, strict=True) if factor]
    return " + ".join(terms).replace("+ -", "− ")
