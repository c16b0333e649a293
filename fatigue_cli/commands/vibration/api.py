"""The life at a point under random vibration, a sine sweep or a dwell."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any, Unpack

import numpy as np

from fatigue_cli.base.checks import several
from fatigue_cli.base.quantities import quantity
from fatigue_cli.base.units import Unit
from fatigue_cli.base.vibration_units import GRAVITY
from fatigue_cli.commands.vibration.views import VibrationBatchViews, VibrationViews
from fatigue_cli.core.materials.material import Material
from fatigue_cli.core.spectral.spectra import Spectrum
from fatigue_cli.files.finding import is_pattern
from fatigue_cli.files.in_memory import PathOrValues, as_file, as_files, is_mapping
from fatigue_cli.files.source import Source
from fatigue_cli.files.spectra import SpectrumTable, read_transfer
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.loads.vibration import (
    ACCELERATION,
    Excitation,
    read_excitations,
    record_faults,
    through,
    vibration_loading,
)
from fatigue_cli.methods.interface import Life
from fatigue_cli.methods.spectral import METHOD, SpectralAssessment
from fatigue_cli.options.declared import sweep_cases
from fatigue_cli.options.keywords import VibrationKeywords
from fatigue_cli.options.public import public
from fatigue_cli.run.batch.task import Job
from fatigue_cli.run.life_result import LifeResult, life_result, status_keys
from fatigue_cli.run.pipeline import Outcome, RowLayout, outcomes, stress_unit_of
from fatigue_cli.run.result import Result, Row


class VibrationLife(LifeResult[Any]):
    file: str | None
    column: str | None
    rms: float
    local_rms: float
    mean_stress: float
    zero_crossing_rate: float | None
    peak_rate: float | None
    irregularity: float | None
    kurtosis: float | None
    damage: float
    repeats: float


@public
def vibration_life(
    psd: PathOrValues | Iterable[PathOrValues] | None,
    material: Material | Sequence[Material],
    *,
    transfer: PathOrValues | None = None,
    mean_stress: float | str | None = None,
    kt: float | Sequence[float] | None = None,
    scale: float | Sequence[float] | None = None,
    column: str | int | Sequence[str | int] = (),
    missing: str = "refuse",
    reading: ReadOptions | None = None,
    jobs: int | None = None,
    **options: Unpack[VibrationKeywords],
) -> VibrationLife:
    """The life in hours under a PSD, a sine sweep or a dwell, on an S-N curve.

    Args:
        psd: A table of a PSD, or a history whose PSD is estimated: a path, or a mapping of headings to
            columns. A folder, a pattern or a list of several makes a batch. Give None for a sine.
        material: The card, from `load_material`; or several, to compare them.
        transfer: For an acceleration, a table of the stress for each unit of it, against frequency.
        mean_stress: A steady nominal stress, in the card's unit or with its own.
        kt: The elastic stress concentration factor, or several.
        scale: A factor on the amplitudes, or several. The PSD goes with its square.
        column: A column's name or its number from 1, several of those, or "all".
        missing: "refuse" or "skip" a sample of a history that is not a number.
        reading: How the file is written, where its content does not show that.
        jobs: The number of processes for a batch. By default it follows the amount of work.
    """
    job = vibration_job(
        material, transfer, mean_stress, column, missing, reading, kt=kt, scale=scale, **options
    )
    if isinstance(psd, str | os.PathLike):
        is_batch = os.path.isdir(psd) or is_pattern(os.fspath(psd))
    else:
        is_batch = isinstance(psd, list | tuple) and any(
            isinstance(each, str | os.PathLike) or is_mapping(each) for each in psd[:1]
        )
    if not is_batch:
        return job.life(None if psd is None else as_file(psd, "the PSD"), views=VibrationViews)
    from fatigue_cli.run.batch.lives import run_batch

    result: Any = run_batch(job, as_files(psd, "PSD"), VibrationBatchViews, jobs)
    return result.also_from(*job.transfer_sources)


@dataclass(frozen=True)
class VibrationJob(Job):
    """What is done to each file of a PSD or a history."""

    mean_stress: float = 0.0
    transfer_sources: tuple[Source, ...] = ()
    transfer_sha256: str | None = None  # by which a journal knows the transfer function
    transfer: SpectrumTable | None = field(default=None, repr=False)

    def life(
        self, path: str | None, loops: bool = False, views: Callable[[Result], Any] | None = None
    ) -> Any:
        options = self.cases[0][1]

        def of_each_column() -> Iterator[Outcome[Any]]:
            for each in read_excitations(path, self.columns, self.missing, self.reading, options):
                load = vibration_loading(each, self.transfer, options, self.mean_stress)
                # Peaks that are put back move a PSD much less than the clipping did, so a count judges it.
                clipping = [fault for fault in record_faults(each) if fault.code == "clipping"]
                for found in outcomes(load, self.cases, VIBRATION_ROWS, METHOD):
                    codes = [getattr(each, "code", "") for each in found.warnings]
                    # A PSD needs only two samples in a cycle, as it does not count peaks.
                    kept = compress(found.warnings, (code != "too-few-samples" for code in codes))
                    yield replace(found, warnings=[*clipping * ("clipping" not in codes), *kept])

        return life_result(VibrationLife, "vibration", views, of_each_column(), self.cases, keep_all=False)

    def rehearsal(self) -> Result | None:
        flat = Excitation(Spectrum(np.array([1.0, 2.0]), np.ones(2)), Unit("g", ACCELERATION, GRAVITY), "")
        load = through(flat, None, "stress", self.cases[0][1])
        found = outcomes(load, self.cases, VIBRATION_ROWS, METHOD)
        return life_result(VibrationLife, "vibration", None, found, self.cases)


def vibration_job(
    material: Material | Sequence[Material],
    transfer: PathOrValues | None,
    mean_stress: float | str | None,
    column: str | int | Sequence[str | int],
    missing: str,
    reading: ReadOptions | None,
    **options: Any,
) -> VibrationJob:
    cases = sweep_cases(material, method="stress-life", **options)
    unit = stress_unit_of(cases)
    table = None if transfer is None else read_transfer(as_file(transfer, "the transfer function"))
    return VibrationJob(
        tuple((card, replace(each, stress_unit=unit)) for card, each in cases),
        tuple(map(str, several(column))),
        missing,
        reading or ReadOptions(),
        once=False,
        mean_stress=quantity("mean_stress", mean_stress or 0.0, "stress", stress_unit=unit),
        transfer_sources=(table.source,) if table else (),
        transfer_sha256=table.source.sha256() if table else None,
        transfer=table,
    )


def _keys(life: Life[SpectralAssessment]) -> Row:
    found, excitation, moments = life.detail, life.detail.vibration.excitation, life.detail.vibration.moments
    rates = ("zero_crossing_rate", "peak_rate", "irregularity")
    return {
        "file": excitation.source and excitation.source.path,
        "column": excitation.column,
        **life.models._asdict(),
        "spectral_method": found.evaluator.name,
        "rms": found.rms / found.setup.part.kf,
        "local_rms": found.rms,
        "mean_stress": float(found.response.loops.mean_stress[0]),
        **{name: moments and getattr(moments, name) for name in rates},
        "kurtosis": excitation.record and excitation.record.statistics.kurtosis,
        **({"damage": found.damage.per_block} if found.setup.options.duration else {}),
        "repeats": life.repeats,
        **status_keys(found),
    }


VIBRATION_ROWS = RowLayout(_keys)
