"""The `Loading` of a sequence of results.

The results are written as a sum of a few stress fields, each times a history (a singular value
decomposition). These then serve as load cases, so a sequence is assessed as any other job is.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.quantities import parse_amount
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats, Indices, chunks
from fatigue_cli.core.counting.reversals import find_reversals
from fatigue_cli.core.signals.quality import missed_peaks
from fatigue_cli.files.jobs import Job
from fatigue_cli.files.meshes.cases import Cases
from fatigue_cli.files.meshes.sequences import Steps
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.loads.service import Service
from fatigue_cli.options.declared import Options

ROUNDING = (
    1e-5  # of a site's largest value. A term that is smaller at every site is the rounding of the file.
)
UNSETTLED = 0.1  # of the strain range, by which the strain may differ between the two ends of a repeat
MOST_MISSED = 0.04  # of the stress range, between the results; that is about six results in a cycle
UNEVEN = 1.2  # the ratio of two increments; a solver lengthens them by 1.5
LARGE_TERM = 0.3  # of the largest term's stress range
_NOT_FOR_YIELDED = ("scale", "target_life", "load_scatter", "extra_hardening")


def sequence_loading(job: Job, steps: Steps, options: Options) -> tuple[Job, Loading, Cases]:
    """The job with its load cases, their loads, and their stresses."""
    stress, loads = _separated(steps.cases.stress)
    if not (np.ptp(loads, axis=1) > ROUNDING).any():
        raise steps.case.node.error(
            "has the same stresses in every result, so nothing cycles. Check 'steps'."
        )
    samples, warnings = LoadSamples(loads), [*_one_way(steps, loads), *_too_few_results(steps, stress, loads)]
    if steps.strain is not None:
        given = [flag(name) for name in _NOT_FOR_YIELDED if getattr(options, name) is not None]
        for name in (*given, *(f"'{key}'" for key in ("support", "welds") if key in job.keys)):
            raise steps.case.node.error(
                f"has yielded, so its stresses and strains are used as they are, and {name} does not apply. "
                "Leave that out, or solve the model with an elastic material."
            )
        # The strains go to each node as further cases, whose loads add nothing to the stress.
        strain, of_strain = _separated(steps.strain)
        stress = np.hstack((stress, strain))
        samples = LoadSamples(np.vstack((loads, 0 * of_strain)), strain=np.vstack((0 * loads, of_strain)))
        warnings += _unsettled(steps, steps.strain)
    count, length = len(samples.values), parse_amount(options.block_length or "")
    load = Loading(
        input="stress" if steps.strain is None else "true-stress",
        content=replace(
            samples, origin=f"{len(steps.labels):,} results, {steps.labels[0]} to {steps.labels[-1]}"
        ),
        place=steps.case.path,
        service=Service(steps.duration, length, "the sequence has no duration. Give it 'duration'"),
        cases=np.full(count, np.nan),
    )
    cases = steps.cases._replace(stress=stress, warnings=(*steps.cases.warnings, *warnings))
    return replace(job, cases=(steps.case,) * count), load, cases


def _separated(values: Floats) -> tuple[Floats, Floats]:
    """Fields, as sites × terms × 6, and histories whose peaks are 1, which together give `values`."""
    square = np.zeros((values.shape[1],) * 2)
    for some in chunks(len(values)):
        square += np.tensordot(part := values[some].astype(float), part, ((0, 2), (0, 2)))
    histories = np.linalg.eigh(square).eigenvectors.T[::-1]
    peaks = np.take_along_axis(histories, np.abs(histories).argmax(axis=1)[:, None], axis=1)
    sizes, matters = np.maximum(values.max(axis=(1, 2)), -values.min(axis=(1, 2))), np.zeros(len(peaks), bool)
    least = ROUNDING * np.maximum(sizes, 1e-3 * sizes.max())
    for some in chunks(len(values)):
        matters |= (np.abs(histories * peaks @ values[some]) > least[some, None, None]).any(axis=(0, 2))
    fields = [(histories * peaks)[matters] @ values[some] for some in chunks(len(values))]
    return np.concatenate(fields), (histories / peaks)[matters]


def _one_way(steps: Steps, loads: Floats) -> Iterator[Notice]:
    """A solver does not write the state before its first increment, so a ramp lacks part of its range."""
    is_ramp = len(steps.labels) > 2 or (not steps.step.any() and loads[0].min() > 0)
    if is_ramp and ((moves := np.diff(loads[0])).min() > 0 or moves.max() < 0):
        text = (
            f"{steps.case.path}: the stress only rises, or only falls, from {steps.labels[0]} to "
            f"{steps.labels[-1]}. The state before the first of them is not part of the repeat, so the life "
            "may be too long. Solve for a whole cycle, with the unloading."
        )
        yield Notice("one-way-sequence", text, steps.case.path)


def _too_few_results(steps: Steps, stress: Floats, loads: Floats) -> Iterator[Notice]:
    """Where a step has whole cycles, their peaks fall between results. A ramp ends at its peak."""
    sizes = np.abs(stress[steps.assessed]).max(axis=(0, 2), initial=0) * np.ptp(loads, axis=1)
    for load in loads[sizes > LARGE_TERM * sizes.max()]:
        found = find_reversals(load)
        peaks, samples, ranges = found.values, found.samples, np.abs(np.diff(found.values))
        step = steps.step[samples - 1]
        cycles = np.bincount(step[1:-1], minlength=step.max() + 1)[step] > 1
        missed = missed_peaks(peaks, samples, np.arange(peaks.size)) * cycles
        missed[1:-1] = np.maximum(missed[1:-1], _stepped_over(steps, load, samples[1:-1] - 1))
        missed[[0, -1]] = 0
        if (loss := (missed[1:] + missed[:-1]) @ ranges**4 / (ranges**5).sum()) > MOST_MISSED:
            text = (
                f"{steps.case.path}: the cycles have too few results to catch their peaks. Their ranges may "
                f"be {loss:.0%} too small, so the life may be too long. Write at least 20 results in a "
                "cycle, or end a step at each peak."
            )
            yield Notice("too-few-samples", text, steps.case.path)
            return


def _stepped_over(steps: Steps, load: Floats, at: Indices) -> Floats:
    """How far a pointed peak could lie beyond these reversals, where the solver chose uneven increments."""
    spans = np.diff(steps.time)[[at - 1, at]]
    uneven = (steps.step[at] == steps.step[at + 1]) & (spans.max(axis=0) > UNEVEN * spans.min(axis=0))
    uneven &= spans.min(axis=0) > 0
    slopes = np.abs(np.diff(load))[[at - 1, at]] / np.where(uneven, spans, np.inf)
    uneven &= slopes.min(axis=0) > 0.01 * slopes.max(axis=0)  # a peak that is held cannot be missed
    return np.where(uneven, ((slopes.max(axis=0) - slopes) * spans).max(axis=0) / 2, 0)


def _unsettled(steps: Steps, strain: Floats) -> Iterator[Notice]:
    if steps.before is None:
        return
    ranges = np.ptp(strain, axis=1).max(axis=1) * steps.assessed
    drifts = np.abs(strain[:, -1] - steps.before).max(axis=1) * steps.assessed
    if (drift := drifts[site := drifts.argmax()]) > UNSETTLED * ranges.max():
        text = (
            f"{steps.case.path}: at {steps.cases.mesh.name(steps.cases.sites.node[site])}, the strain ends "
            f"the repeat {drift:.3g} from where it began. Choose 'steps' that make a whole cycle, once the "
            "model has settled. If it never settles, the part ratchets, which this life does not allow for."
        )
        yield Notice("unsettled-sequence", text, steps.case.path)
