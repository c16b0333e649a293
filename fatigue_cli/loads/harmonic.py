"""Harmonic load cases. Under a load a·cos θ, the stress is a·(real·cos θ − imaginary·sin θ).

So the imaginary part is a further load case, whose load is the quadrature of the column.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from fatigue_cli.base.figures import figure
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.counting.program import program_points
from fatigue_cli.core.counting.rainflow import count_cycles
from fatigue_cli.core.counting.reversals import find_reversals
from fatigue_cli.core.signals.quadrature import with_quadrature
from fatigue_cli.files.jobs import Job
from fatigue_cli.files.meshes.cases import Cases
from fatigue_cli.files.meshes.harmonic import peak_phases
from fatigue_cli.loads.events import Event
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.loads.recorded import event_samples, with_only

IN_PHASE = 1e-4  # of the largest stress; a smaller imaginary part is the rounding of the file
LEAST_KEPT = 0.9  # of the load's pseudo-damage, which its quadrature has if the load is nearly a sine
SLOPES = np.array([[5], [10]])  # of that pseudo-damage; at the higher one, a few large cycles do most of it
OFF_FREQUENCY = 1.1  # the largest ratio between the frequency of a result and that of its load


def with_phase(job: Job, load: Loading, cases: Cases) -> tuple[Job, Loading, Cases]:
    """The job, its loads and its stresses, with each imaginary part as a further case."""
    channels, stress = list(cases.imaginary), cases.stress
    if not channels:
        return job, load, cases
    cases = cases._replace(warnings=(*cases.warnings, *off_frequency(job, load, cases)))
    imaginary = np.stack(list(cases.imaginary.values()), axis=1)
    varying = [case.column for case in job.cases if case.column is not None]
    if len(varying) == len(channels) and all(each == varying[0] for each in varying):
        # Nothing else tells the time, so let it start at the peak of the largest stress. That stress then
        # follows the column exactly, whatever its shape.
        real = stress[:, channels]
        phases, sizes = peak_phases(real.sum(axis=1), imaginary.sum(axis=1))
        turned = (real + 1j * imaginary) * np.exp(-1j * phases[sizes.argmax()])
        stress[:, channels], imaginary = turned.real, turned.imag
        if np.abs(turned.imag).max() < IN_PHASE * np.abs(turned.real).max():
            return job, load, cases
    further = [job.cases[at]._replace(name=f"{job.cases[at].name} at 90°") for at in channels]
    whole = _with_quadrature(load, channels)
    stress, warnings = np.hstack((stress, -imaginary)), (*cases.warnings, *_not_sines(job, whole, channels))
    return (
        replace(job, cases=(*job.cases, *further)),
        replace(whole, from_event=partial(_of_event, replace(load, events={}, program=None), channels)),
        cases._replace(stress=stress, warnings=warnings),
    )


def _of_event(load: Loading, channels: list[int], event: Event) -> Loading:
    return _with_quadrature(with_only(load, event), channels)


def _with_quadrature(load: Loading, channels: list[int]) -> Loading:
    samples = load.content
    assert isinstance(samples, LoadSamples) and samples.constant is not None
    samples = replace(samples, constant=np.append(samples.constant, np.zeros(len(channels), bool)))
    if not load.program:
        values, positions = with_quadrature(samples.values, channels)
        at = positions.astype(np.intp)
        labels = at + 1 if samples.labels is None else samples.labels[at]
        return replace(load, content=replace(samples, values=values, labels=labels))
    # One copy of an event stands for most of its repeats, so all its copies must have the same quadrature.
    points = program_points(load.program.block)
    steps, weights = points.steps[points.loads == 0], points.weights[points.loads == 0]
    own = {
        step: with_quadrature(event_samples(load, load.events[step]).values, channels)[0]
        for step in set(steps.tolist())
    }
    copies = [own[step] for step in steps.tolist()]
    labels, weights = (np.repeat(each, [copy.shape[1] for copy in copies]) for each in (steps, weights))
    return replace(load, content=replace(samples, values=np.hstack(copies), labels=labels, weights=weights))


def off_frequency(job: Job, load: Loading, cases: Cases) -> Iterator[Notice]:
    """A harmonic result holds only at its own frequency, which the time base of its load may contradict."""
    for event in load.events.values():
        if not (duration := event.history.duration):
            continue
        values = event_samples(load, event).values
        for at, hertz in cases.frequencies.items():
            # Only the large swings are timed, so that noise and pauses do not count.
            swing = values[at] - (values[at].max() + values[at].min()) / 2
            large = np.flatnonzero(np.abs(swing) > swing.max() / 2)
            rises = large[(swing[large] > 0) & (np.roll(swing[large], 1) < 0)]
            if not (hertz and rises.size):
                continue
            periods = np.diff(rises, append=rises[0] + swing.size)
            usual = periods[periods <= np.median(periods) + 1].mean()
            own = swing.size / (usual * duration)
            if not 1 / OFF_FREQUENCY < own / hertz < OFF_FREQUENCY:
                path, source = job.cases[at].path, event.history.sources[0].path
                text = (
                    f"{path}: holds the stresses at {figure(hertz)} Hz, but its load in {source} cycles at "
                    f"{figure(float(own))} Hz. A life in hours follows the load, so it may be very wrong. "
                    "Choose the result at the load's frequency with 'time', or correct the load's time base."
                )
                yield Notice("harmonic-frequency", text, path)


def _not_sines(job: Job, load: Loading, channels: list[int]) -> Iterator[Notice]:
    """Noise, or a jump in amplitude, breaks a cycle into pieces, each with a small quadrature."""
    assert isinstance(load.content, LoadSamples)
    values = load.content.values

    def pseudo_damage(signal: Floats) -> Floats:
        count = count_cycles(find_reversals(signal), True)
        return (np.abs(count.values[count.first] - count.values[count.second]) ** SLOPES).sum(axis=1)

    for at, quadrature in zip(channels, values[len(job.cases) :], strict=True):
        size = np.ptp(values[at]) or 1.0
        if (pseudo_damage(quadrature / size) < LEAST_KEPT * pseudo_damage(values[at] / size)).any():
            text = (
                f"{job.cases[at].path}: is a harmonic result, but its load is not a sine whose amplitude "
                "changes slowly. The stresses that are out of phase with it come out too small, so the life "
                "may be too long. Remove any noise with 'lowpass', or give each amplitude several cycles."
            )
            yield Notice("harmonic-load", text, job.cases[at].path)
