"""From the load to the stress and strain of one loop."""

from collections.abc import Iterator

import numpy as np

from fatigue_cli.core.counting.memory import REST
from fatigue_cli.core.plasticity.local_stress import (
    Elastic,
    LocalStrain,
    LocalStressModel,
    Notched,
    StrainAlone,
    TrueStress,
)
from fatigue_cli.core.plasticity.loops import STATED, Response, Scaling
from fatigue_cli.core.plasticity.masing import Path
from fatigue_cli.methods.setup import Setup
from fatigue_cli.report.explanations.numbers import filled, plain, term
from fatigue_cli.report.sections import Step

MOST_BRANCHES = 3  # worked in full on the way to a loop; earlier ones are given as a sum


def load_steps(setup: Setup, scaling: Scaling) -> Iterator[Step]:
    """The step that scales and offsets the loads, unless they are used as they are."""
    lines = []
    if setup.preload:
        divisor = "(Kf·E)" if setup.input == "strain" else "Kf"
        residual = plain(setup.options.residual_stress)
        lines.append(
            f"The residual stress σr = {residual} adds σr/{divisor} = {plain(setup.preload)} to every load."
        )
    if scaling.scale != 1 or scaling.offset:
        lines.append(f"load = value × {term(scaling.scale)} + {term(scaling.offset)}, in {setup.load_unit}")
    if lines:
        yield Step("The loads", lines)


def loop_steps(response: Response, at: int) -> Iterator[Step]:
    """The steps to the stress amplitude, strain amplitude and mean stress of loop number `at`."""
    loops, path = response.loops, response.path
    first, second = int(loops.first[at]), int(loops.second[at])
    amplitude, strain, mean = loops.stress_amplitude[at], loops.strain_amplitude[at], loops.mean_stress[at]
    if isinstance(path.local_model, StrainAlone):
        yield Step(
            "The loop", [f"εa = {plain(strain)}. The card has no cyclic curve, and so gives no stress."]
        )
        return
    if first == STATED:
        lines = _solved(path.local_model, loops.load_amplitude[at], amplitude, strain)
        yield Step(f"The amplitudes ({_author(path.local_model)})", lines)
        mean_line = f"σm = {plain(mean)}, as stated"
    else:
        yield from reversal_steps(path, first)
        if path.origins[second] == first:
            yield _branch(path, second)
        else:  # the end of a half cycle, back on the cyclic curve
            yield from reversal_steps(path, second)
        mean_line = f"σm = ({plain(path.stress[first])} + {term(path.stress[second])})/2 = {plain(mean)}"
    amplitudes = f"σa = {plain(amplitude)}" + ("" if np.isnan(strain) else f", εa = {plain(strain)}")
    yield Step("The loop", [amplitudes, mean_line, f"σmax = σm + σa = {plain(mean + amplitude)}"])


def reversal_steps(path: Path, point: int) -> Iterator[Step]:
    """The steps from rest to one reversal, along the branches that material memory keeps open."""
    if isinstance(path.local_model, StrainAlone):
        return
    origins = [point]
    while (origin := int(path.origins[origins[-1]])) != REST:
        origins.append(origin)
    root, *branches = reversed(origins)
    if path.lead_in:
        yield from reversal_steps(path.lead_in, path.lead_in.loads.size - 1)
    else:
        yield _first_loading(path, root)
    if skipped := branches[:-MOST_BRANCHES]:
        last = skipped[-1]
        lines = [
            f"Each is worked like the next. They end at load {plain(path.loads[last])}, {_state(path, last)}."
        ]
        yield Step(f"{len(skipped):,} more branches, one within another", lines)
    for end in branches[-MOST_BRANCHES:]:
        yield _branch(path, end)


def _first_loading(path: Path, point: int) -> Step:
    load, stress = path.loads[point], path.half_stresses[point]
    lines = _solved(path.local_model, abs(load), abs(stress), abs(_half_strain(path, point)))
    if load < 0:
        lines.append(f"In compression, {_state(path, point)}")
    return Step(f"First loading, to {plain(load)} ({_author(path.local_model)})", lines)


def _branch(path: Path, end: int) -> Step:
    start = int(path.origins[end])
    half_load, half_stress = path.half_loads[end], path.half_stresses[end]
    is_elastic = isinstance(path.local_model, Elastic)
    lines = [
        f"The {'stress is found' if is_elastic else 'cyclic curve is solved'} for half of the range, "
        f"{plain(abs(half_load))}:",
        *_solved(path.local_model, abs(half_load), abs(half_stress), abs(_half_strain(path, end))),
        f"At its end, σ = {plain(path.stress[start])} {'+' if half_load > 0 else '−'} 2 × "
        f"{plain(abs(half_stress))}"
        f" = {plain(path.stress[end])}",
    ]
    doubled = "" if is_elastic else " (Masing: the curve, doubled)"
    return Step(f"The branch from {plain(path.loads[start])} to {plain(path.loads[end])}{doubled}", lines)


def _half_strain(path: Path, point: int) -> float:
    return float(
        path.local_model.strain(path.half_loads[point : point + 1], path.half_stresses[point : point + 1])[0]
    )


def _state(path: Path, point: int) -> str:
    strain = path.strain[point]
    return f"σ = {plain(path.stress[point])}" + ("" if np.isnan(strain) else f", ε = {plain(strain)}")


def _author(local_model: LocalStressModel) -> str:
    if isinstance(local_model, Notched):
        return local_model.rule.author
    return "Hooke" if isinstance(local_model, Elastic) else "Ramberg and Osgood"


def _solved(local_model: LocalStressModel, load: float, stress: float, strain: float) -> list[str]:
    """The local stress model's equation, the same with its numbers, and the solution."""
    if isinstance(local_model, Elastic):
        return [
            f"σ = {plain(local_model.stress_per_load)} × {plain(load)} = {plain(stress)}, taken as elastic"
        ]
    assert isinstance(local_model, LocalStrain | TrueStress | Notched)
    E, K, n = (plain(value) for value in (local_model.curve.E, local_model.curve.K, local_model.curve.n))
    equation, curve = "ε = σ/E + (σ/K′)^(1/n′)", f"σ/{E} + (σ/{K})^(1/{n})"
    if isinstance(local_model, LocalStrain):
        return [equation, f"{plain(load)} = {curve}", f"σ = {plain(stress)}"]
    if isinstance(local_model, TrueStress):
        return [equation, f"ε = {curve.replace('σ', plain(stress))} = {plain(strain)}"]
    S, e = (float(value[0]) for value in local_model.nominal(np.array([load])))
    L, rule = local_model.kf * S, local_model.rule
    values = {
        "L": L,
        "S": S,
        "e": e,
        "ep": e - S / local_model.curve.E,
        "Kf": local_model.kf,
        "Kp": local_model.kp,
        **vars(local_model.curve),
    }
    values["net"] = float(local_model.curve.strain(L / local_model.kp))
    lines = [f"S = {plain(S)}, from the cyclic curve at e = {plain(e)}"] if local_model.from_strain else []
    if local_model.from_strain and rule.of_strain:
        equation, worked = rule.of_strain
    else:
        equation, worked = rule.equation, rule.worked
        lines.append(f"L = Kf·S = {plain(local_model.kf)} × {plain(S)} = {plain(L)}")
    return [*lines, equation, filled(worked, values), f"σ = {plain(stress)}, ε = {plain(strain)}"]
