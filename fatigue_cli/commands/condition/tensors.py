"""The components of a multiaxial history and their principal values, sample by sample."""

from dataclasses import replace

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.plasticity.tensors import principal_strains, principal_stresses
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.histories.channels import SampledChannel
from fatigue_cli.loads.events import Event
from fatigue_cli.loads.histories import COMPONENTS, History


def tensor_channels(history: History) -> list[SampledChannel]:
    """The components and their principal values, in the unit of the first channel."""
    event = Event.of(history, None, None, "MPa")
    input, factors, warnings = event.input, event.factors, list(event.warnings())
    channels = [each for each in history.channels if isinstance(each, SampledChannel)]
    if input is None:
        raise InputError(
            f"{history.place}: these could be strains or stresses, whose principal values differ. Give their "
            "unit, such as --unit MPa or --unit um/m."
        )
    first = next((each for each in channels if each.column and each.column.unit), channels[0])
    unit = history.conditioning.unit or (first.column and first.column.unit_text) or None
    factors = factors / next(factor for factor, each in zip(factors, channels, strict=True) if each is first)
    tensor = (history.matrix * factors) @ np.array([each.values for each in channels])
    found = dict(zip(COMPONENTS, tensor, strict=True))
    if history.lacks_lateral_strain(input):
        del found["yy"]
        text = "Without --yy the principal strains depend on the metal. `fatigue hysteresis` gives them."
        warnings.append(Notice("no-principal-strains", text))
    else:
        principal = (principal_strains if input == "strain" else principal_stresses)(tensor)
        found |= zip(("principal_1", "principal_2", "principal_angle"), principal, strict=True)
    return [
        replace(
            first,
            values=values,
            column=Column(0, name, "deg")
            if name == "principal_angle"
            else Column(0, name, unit, unit_column=first.column.unit_column if first.column else ""),
            warnings=tuple(warnings),
            changes=history.changes,
        )
        for name, values in found.items()
    ]
