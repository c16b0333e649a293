"""From a job to what is assessed: its loads, its stresses, and the cards of its regions."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.mesh.stress_field import principal_stresses
from fatigue_cli.files.jobs import Job
from fatigue_cli.files.meshes.cases import Cases, read_cases
from fatigue_cli.files.meshes.sequences import Steps, read_sequence
from fatigue_cli.files.programs.events import ReadSettings
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.jobs import in_column_units, job_loading
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.loads.sequences import sequence_loading
from fatigue_cli.options.declared import Conditioning, Options
from fatigue_cli.run.model.regions import Region, prepare_regions

NEAR_YIELD = 0.9  # of the card's yield strength


class Inputs(NamedTuple):
    job: Job
    load: Loading
    cases: Cases
    regions: list[Region]


def read_inputs(
    job: Job,
    material: Material | None,
    options: Options,
    missing: str | None,
    reading: ReadOptions | None,
    node: int | None = None,
) -> Inputs:
    """The cards are checked first, as the stress files may take long to read."""
    if "sequence" not in job.keys:
        given = ReadSettings(missing, reading or ReadOptions(), Conditioning(**options.steps))
        load = job_loading(job, given, options)
        regions, job = prepare_regions(job, material, options, load), in_column_units(job, load)
        return Inputs(
            job, load, read_cases(job, node, _modulus(regions), regions[0].jobs[0].loads.values), regions
        )
    unused = [flag(name) for name, _ in Conditioning(**options.steps).given()] + ["--missing"] * bool(missing)
    for name in unused + ["an option on how to read a history"] * (reading not in (None, ReadOptions())):
        raise InputError(f"The job has a 'sequence' and no history, so {name} does not apply. Leave it out.")
    trial = Loading(input="stress", content=LoadSamples(np.zeros((1, 1))), cases=np.full(1, np.nan))
    regions = prepare_regions(job, material, options, trial)
    steps = read_sequence(job, node, _modulus(regions))
    job, load, cases = sequence_loading(job, steps, options)
    cases = cases._replace(warnings=(*cases.warnings, *_check_steps(steps, regions)))
    return Inputs(job, load, cases, prepare_regions(job, material, options, load))


def _modulus(regions: list[Region]) -> float | None:
    """The least E of the cards, in MPa. A weld class has only a nominal one."""
    return min((card.to_mpa(card.E) for card in _metals(regions) if card.E), default=None)


def _metals(regions: list[Region]) -> list[Material]:
    """The cards of the parent metal, at --temperature."""
    return [each.jobs[0].evaluator.response.setup.part.specimen for each in regions if each.weld is None]


def _check_steps(steps: Steps, regions: list[Region]) -> Iterator[Notice]:
    """Refuse strains that the cards cannot rate, and warn where a model may have yielded unseen."""
    stress, path, mesh = steps.cases.stress, steps.case.path, steps.cases.mesh
    if steps.strain is None:
        cards = _metals(regions)
        least = min(
            (card.to_mpa(card.yield_strength) for card in cards if card.yield_strength), default=np.inf
        )
        largest = stress[np.arange(len(stress)), np.abs(stress).max(axis=2).argmax(axis=1)]
        if not steps.shows_yield and np.ptp(principal_stresses(largest), axis=1).max() > NEAR_YIELD * least:
            text = (
                f"{path}: has stresses near yield or above it, which are taken as elastic. If the model's "
                "material can yield, the life may be far too long. Write the plastic strain (PEEQ) and the "
                "total strain too, which show whether it has yielded."
            )
            yield Notice("maybe-yielded", text, path)
        return
    for by in (job.evaluator for region in regions for job in region.jobs):
        if by.criterion is None or by.response.setup.method.elastic:
            raise steps.case.node.error(
                f"has yielded, and --method {by.response.setup.method.name} with --criterion {by.name} "
                "cannot take its local stresses and strains. Use --method strain-life, with the criterion "
                "brown-miller, fatemi-socie or swt."
            )
    # Yielding keeps the volume, so the mean strain is the elastic one: (1 − 2ν)/E times the mean stress.
    elastic, size = stress / (_modulus(regions) or np.inf), np.abs(steps.strain).max(axis=2)
    swelling, pull = steps.strain[..., :3].sum(axis=2), elastic[..., :3].sum(axis=2)
    excess = np.abs(swelling - 0.3 * pull) - 0.3 * np.abs(pull) - 0.05 * size - 3 * size**2
    if excess.max() > 0.2 * np.abs(elastic).max():
        site, at = divmod(int(excess.argmax()), excess.shape[1])
        raise steps.case.node.error(
            f"has a change of volume at {mesh.name(steps.cases.sites.node[site])} in {steps.labels[at]} that "
            "its stress does not explain. Thermal strain does no damage, so ask for the mechanical "
            "strain, ME, under *EL FILE. If the model is not heated, check 'units' and the card's E."
        )
