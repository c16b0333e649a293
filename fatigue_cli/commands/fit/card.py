"""Turning the result of a fit into a material card."""

import os
from dataclasses import replace

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import MPA_PER_KSI
from fatigue_cli.commands.fit.rows import FitWork
from fatigue_cli.commands.material.derived_values import LIFE_CONSTANTS
from fatigue_cli.core.fitting.fit import REGRESSIONS
from fatigue_cli.core.materials.material import CARD_KEYS, Material
from fatigue_cli.core.materials.plausibility import MODULUS_RANGE_MPA
from fatigue_cli.options.public import public
from fatigue_cli.run.result import Result


@public
def fitted_material(result: Result, name: str | None = None) -> Material:
    """What `fit_material` found, as a material to calculate with or to save.

    Args:
        result: From `fit_material`.
        name: The name on the card. By default it is that of the first file.
    """
    if not isinstance(work := getattr(result, "work", None), FitWork):
        raise InputError("fitted_material takes the result of fit_material.")
    if work.series:
        coldest, *further = (fitted_material(each, name) for each in work.series.values())
        return replace(coldest, temperatures=tuple(further))
    m = work.material
    stresses = m.E or m.sigma_f or m.K or m.fatigue_limit
    if stresses and not work.unit_is_known and (m.E or 0) * MPA_PER_KSI < MODULUS_RANGE_MPA[1]:
        raise InputError(
            "A card must state its unit, and these stresses could be MPa or ksi. Give --stress-unit."
        )
    if not any(getattr(m, field) for field in (*LIFE_CONSTANTS, "K", "yield_strength", "fatigue_limit")):
        raise InputError(
            "These columns give only a line of total strain against life, which a card cannot hold. Give "
            "--modulus, or add a column of stress."
        )
    files = [os.path.basename(source.path) for source in result.sources]
    hashes = " and ".join(
        f"{file} (SHA-256 {source.sha256()[:12]})" for file, source in zip(files, result.sources, strict=True)
    )
    notes = (
        [f"Regression: {REGRESSIONS[work.fatigue.regress]}."] if work.fatigue and work.fatigue.lines else []
    )
    if work.fatigue and work.fatigue.split:
        notes = ["The life constants were fitted together, to total strain alone, with the life dependent."]
    if m.stress_life:
        notes.append("The S-N curve is a median. Only a load wholly below its limit does no damage.")
    if work.tension and work.tension.law and work.tension.uniform_strain is None:
        reach = work.tension.engineering_strain[work.tension.hardening].max()
        notes.append(f"The monotonic K and n rest on strains up to {reach:.1%} only.")
    if m.fracture_strength:
        notes.append("The fracture strength is not corrected for necking.")
    return replace(
        m,
        name=name or os.path.splitext(files[0])[0],
        source=f"Fitted to {hashes}",
        notes=" ".join(notes) or None,
        quality="measured",
    )


def missing_from_card(m: Material) -> list[str]:
    """The keys that a life calculation needs and `m` lacks."""
    if m.stress_life and m.sigma_f is None:  # a whole card, for the stress-life method
        return []
    return [CARD_KEYS[field] for field in ("E", *LIFE_CONSTANTS) if getattr(m, field) is None]
