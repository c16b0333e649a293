"""The stress and strain of the largest loop, or of the last reversal."""

from fatigue_cli.commands.hysteresis.tensors import TensorWork
from fatigue_cli.commands.hysteresis.work import HysteresisWork
from fatigue_cli.report.explanations.conditioning import conditioning_steps
from fatigue_cli.report.explanations.multiaxial import named_values, path_steps
from fatigue_cli.report.explanations.numbers import plain
from fatigue_cli.report.explanations.part import part_steps
from fatigue_cli.report.explanations.response import load_steps, loop_steps, reversal_steps
from fatigue_cli.report.sections import Facts, Section, Step
from fatigue_cli.report.summaries.multiaxial import STRAINS, STRESSES
from fatigue_cli.run.result import Result


def sections(result: Result[HysteresisWork]) -> list[Section]:
    work = result.work
    steps: list[Section] = [
        *conditioning_steps(work.signal),
        *part_steps(work.setup.part, work.setup.options),
        *load_steps(work.setup, work.scaling),
    ]
    followed = "nothing: there is no loop"
    for response in work.responses.values():
        loops, samples = response.loops, work.load_block.count.samples
        if len(loops):
            at = int(loops.strain_amplitude.argmax())
            followed = f"the largest cycle, from sample {loops.start[at]:,} to sample {loops.end[at]:,}"
            steps += loop_steps(response, at)
            if "plastic_work" in result.columns:
                curve, amplitude = work.setup.material.cyclic_curve(), loops.stress_amplitude[at]
                n, plastic = plain(curve.n), plain(2 * float(curve.plastic_strain(amplitude)))
                numbers = f"W = (1 − {n})/(1 + {n}) × {plain(2 * amplitude)} × {plastic}"
                lines = [
                    "W = (1−n′)/(1+n′)·Δσ·Δεp",
                    f"{numbers} = {plain(float(curve.loop_work(amplitude)))}",
                ]
                steps.append(Step("The plastic work in the loop (Morrow)", lines))
        elif samples.size:
            followed = f"sample {samples[-1]:,}"
            steps += reversal_steps(response.path, samples.size - 1)
    return [Facts("The calculation", [("Worked for", followed)]), *steps]


def tensor_sections(result: Result[TensorWork]) -> list[Section]:
    """The steps under a multiaxial load, for the sample with the largest von Mises stress."""
    work = result.work
    at, setup = int(result.columns["von_mises_stress"].argmax()), work.response.setup
    row, point = result.rows_between(at, at + 1)[0], work.path.given[at]
    lines = [
        named_values(STRESSES, work.path.stress[:, point]),
        named_values(STRAINS, work.path.strain[:, point]),
        "σ1, σ2 = (σx + σy)/2 ± √(((σx − σy)/2)² + τxy²)",
        f"σ1 = {plain(row['stress_1'])}, σ2 = {plain(row['stress_2'])}",
        f"σ1 lies at atan(2τxy/(σx − σy))/2 = {plain(row['stress_angle'])}° from x",
    ]
    return [
        Facts("The calculation", [("Worked for", f"sample {row['sample']:,}, which has the largest stress")]),
        *(conditioning_steps(work.history) if work.history else ()),
        *part_steps(setup.part, setup.options),
        *path_steps(work.response, work.load, work.path),
        Step("The local stress and strain, and the principal stresses (Mohr)", lines),
    ]
