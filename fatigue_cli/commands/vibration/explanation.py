"""A life under vibration, step by step."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from fatigue_cli.base.figures import percent
from fatigue_cli.commands.vibration.work import excitation_items, time_words
from fatigue_cli.core.damage.model import OK
from fatigue_cli.core.spectral.moments import ORDERS, RAYLEIGH, SPECTRAL_METHODS
from fatigue_cli.loads.vibration import HOUR
from fatigue_cli.methods.spectral import SpectralAssessment
from fatigue_cli.report.cases import case_name
from fatigue_cli.report.explanations.lives import requirement_steps
from fatigue_cli.report.explanations.numbers import plain
from fatigue_cli.report.explanations.part import part_steps
from fatigue_cli.report.method_names import proper
from fatigue_cli.report.sections import Facts, Grid, Section, Step
from fatigue_cli.report.summaries.life_facts import life_text
from fatigue_cli.run.pipeline import Outcome

BANDS = 8  # of amplitude, in the table of damage


def sections(outcome: Outcome[Any], of_several: bool = False) -> list[Section]:
    found: SpectralAssessment = outcome.detail
    which = case_name(outcome.row, ("file", "material", "spectral_method", "mean_model"))
    title = "The calculation" + f", for the shortest life ({which})" * of_several
    return [Facts(title, []), *part_steps(found.setup.part, found.setup.options), *life_steps(outcome)]


def life_steps(outcome: Outcome[Any]) -> Iterator[Section]:
    found: SpectralAssessment = outcome.detail
    load, unit, model = found.vibration, found.setup.material.units, found.damage_model
    lines = [f"{label}: {text}" for label, text in excitation_items(load.excitation, found.setup.options)]
    if found.setup.options.resonance:
        lines.append("H = gain/√((1 − h²)² + (h/Q)²), with h = f/f0")
    if load.transfer:
        lines.append("The stress PSD is H² × the input PSD." if load.moments else "σa is H times the level.")
    yield Step("The vibration", lines)
    if moments := load.moments:
        to_local = found.rms**2 / moments.m0
        values = ", ".join(
            f"m{n} = {plain(each * to_local)}" for n, each in zip(ORDERS, moments, strict=True)
        )
        lines = [
            f"mn = ∫f^n·G df, with f in Hz and the local stress in {unit}, after any Kf and scale",
            values,
            f"RMS = √m0 = {plain(found.rms)} {unit}",
            f"ν0 = √(m2/m0) = {plain(moments.zero_crossing_rate)} upward zero crossings per second",
            f"νp = √(m4/m2) = {plain(moments.peak_rate)} peaks per second",
            f"α1 = m1/√(m0·m2) = {plain(moments.alpha1)}, α2 = ν0/νp = {plain(moments.irregularity)}",
        ]
        yield Step("The spectral moments", lines)
        lines = [
            f"{plain(float(rate))} cycles per second: {'Rayleigh' if shape == RAYLEIGH else 'exponential'}, "
            f"with s = {plain(float(scale) * found.rms)} {unit}"
            for rate, scale, shape in SPECTRAL_METHODS[str(found.evaluator.name)](moments)
        ]
        lines.append(
            "The share of cycles above σa is exp(−σa²/2s²) if Rayleigh, and exp(−σa/s) if exponential."
        )
        yield Step(f"The distribution of amplitudes ({proper(str(found.evaluator.name))})", lines)
    seconds = load.service.duration or HOUR
    lines = [f"{model.mean_model.equation}, with σm = {plain(float(found.loops.mean_stress[0]))} {unit}"]
    if found.setup.design_factor:
        lines.append(f"For --survival, each life is multiplied by about {plain(found.life_factor)}.")
    allowed = model.damage_sum
    lines.append(f"D = Σ n/N = {plain(found.damage.per_block * allowed)} in {time_words(seconds)}")
    lines.append(f"The life ends at D = {plain(allowed)}.")
    lines.append(f"Life: {life_text(outcome.row, f'{plain(found.hours)} hours')}")
    yield Step("The damage (Palmgren and Miner), with each N from the S-N curve", lines)
    if found.status == OK:
        edges, cycles, damage = amplitude_bands(found, BANDS)
        rows = [
            [low, high, n, n / each / allowed if each else np.inf, percent(each / damage.sum())]
            for low, high, n, each in zip(edges[:-1], edges[1:], cycles, damage, strict=True)
            if n
        ]
        yield Grid(
            "", [f"amplitude\nfrom, {unit}", "\nto", "cycles\nn", "mean life\nN", "damage\nshare"], rows
        )
    yield from requirement_steps(found, outcome.row)


def amplitude_bands(found: SpectralAssessment, count: int) -> tuple[Any, ...]:
    """The edges of even bands of amplitude, and their cycles and damage. The last band takes the tail."""
    amplitudes, damage = found.loops.stress_amplitude, found.damage.per_loop
    order = np.argsort(amplitudes)
    top = amplitudes[order][np.searchsorted(np.cumsum(damage[order]), 0.999 * damage.sum())]
    band = np.minimum(amplitudes * count / top, count - 1).astype(int)
    return np.linspace(0, top, count + 1), *(
        np.bincount(band, each, count) for each in (found.loops.cycles, damage)
    )
