"""Tensors and their principal values, sample by sample, for `hysteresis`."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from fatigue_cli.base.warnings import grouped
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.plasticity.tensors import (
    TensorPath,
    lengths,
    mises_vector,
    principal_strains,
    principal_stresses,
)
from fatigue_cli.loads.histories import COMPONENTS, History
from fatigue_cli.loads.loading import Loading, LoadSamples
from fatigue_cli.loads.signal_quality import missing_code_warnings
from fatigue_cli.methods.multiaxial_validity import notch_warnings
from fatigue_cli.methods.tensor_response import TensorResponse, samples_of
from fatigue_cli.methods.validity import static_warnings
from fatigue_cli.options.declared import Case
from fatigue_cli.run.pipeline import option_keys
from fatigue_cli.run.result import Row

ANGLE_UNIT = "deg"
ROUNDING = 1e-13  # of the largest component in the history


@dataclass(frozen=True)
class TensorWork:
    """The working of `hysteresis` under a multiaxial load."""

    response: TensorResponse
    load: Loading
    path: TensorPath

    @property
    def samples(self) -> LoadSamples:
        return samples_of(self.load)

    @property
    def history(self) -> History | None:
        return self.load.history

    @property
    def cases(self) -> list[Case]:
        return [(self.response.setup.part.specimen, self.response.setup.options)]


def local_tensors(response: TensorResponse, load: Loading) -> dict[str, Any]:
    """The parts of a result with a row for each sample: the local stress and strain."""
    setup, path, history, labels = response.setup, response.path(load), load.history, samples_of(load).labels
    stress, strain = path.stress[:, path.given], path.strain[:, path.given]
    samples = np.arange(1, stress.shape[1] + 1) if labels is None else labels
    columns = {"sample": samples, **(history.times(time=samples) if history else {})}
    columns |= {f"stress_{name}": row for name, row in zip(COMPONENTS, stress, strict=True)}
    columns |= {f"strain_{name}": row for name, row in zip((*COMPONENTS, "zz"), strain, strict=True)}
    for name, principal, rows in (
        ("stress", principal_stresses, stress),
        ("strain", principal_strains, strain),
    ):
        columns |= zip((f"{name}_1", f"{name}_2"), principal(rows)[:2], strict=True)
        columns[f"{name}_angle"] = principal(_deviation(rows))[2]
    columns["von_mises_stress"] = lengths(mises_vector(stress))
    columns["stress_unit"] = np.broadcast_to(setup.material.units, samples.size)
    peak = float(columns["von_mises_stress"].max())
    applied: Row = {"input": setup.input, **setup.part.notch_keys, **response.notch_keys}
    applied |= option_keys(setup.options, applied | {"method": None}) | (history.changes if history else {})
    return {
        "columns": columns,
        "units": setup.units | {"angle": ANGLE_UNIT},
        "warnings": grouped(
            [
                *missing_code_warnings(load.history),
                *load.warnings(setup.options),
                *setup.warnings,
                *static_warnings(setup, load, peak, {"local": peak}, float(np.abs(strain[:3]).max())),
                *notch_warnings(response, load),
            ]
        ),
        "sources": load.sources,
        "details": {"applied": applied},
        "work": TensorWork(response, load, path),
    }


def _deviation(tensor: Floats) -> Floats:
    """Rows xx − yy, 0 and xy, which have the same principal directions.

    Rounding errors are set to 0. They differ with and without Numba, and would choose the angle of a sample
    that is unloaded or equibiaxial, and between 90° and −90°.
    """
    rows = np.array([tensor[0] - tensor[1], np.zeros(tensor.shape[1]), tensor[2]])
    return np.where(np.abs(rows) > ROUNDING * np.abs(tensor).max(), rows, 0.0)
