"""`material estimate --method shigley`: the textbook S-N curve of a steel, from its tensile strength."""

from dataclasses import replace
from typing import Any

from fatigue_cli.base.checks import Range, check_choice, check_range
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.figures import figure
from fatigue_cli.base.quantities import quantity
from fatigue_cli.base.warnings import Notice
from fatigue_cli.commands.material.work import Estimates
from fatigue_cli.core.materials.material import SHIGLEY_SOURCE, Material
from fatigue_cli.core.materials.shigley import HOTTEST, LONG_LIFE, SHORT_LIFE, Endurance
from fatigue_cli.methods.part import bare_lengths
from fatigue_cli.options.declared import Options
from fatigue_cli.report.sections import Facts, Section
from fatigue_cli.report.views import Views
from fatigue_cli.run.result import Row

_WARM = Range(
    lambda x: 20 <= x <= HOTTEST + 1e-9, "from 20 °C to 1000 °F, where the temperature factor holds"
)
_SHORT_LIVES = (
    "Its survival factor ke lowers only the endurance limit, so a short life is close to the median. For a "
    "finite life, estimate the card without --survival, and give that option with --set log_life_sd=0.2."
)


def shigley_estimate(
    given: Material, loading: str | None, non_rotating: bool, temperature: float | str | None, **part: Any
) -> tuple[Estimates, Row, list[str]]:
    """The estimate, its row and its warnings. `part` holds the finish, the diameter and the survival."""
    if given.family != "steel":
        raise InputError(f"The shigley method is for steel, not {given.family}. Choose another --method.")
    if given.ultimate_strength is None:
        raise InputError("No estimate: shigley needs --ultimate-strength.")
    options = Options(**part)
    check_choice("loading", loading or "bending", ("bending", "tension"))
    check_range("survival", options.survival or 0.5, lambda x: x >= 0.5, "50% or more")
    if non_rotating and options.diameter is None:
        raise InputError("--non-rotating changes the size factor, and so needs --diameter. Give that too.")
    line = Endurance(
        replace(given, fatigue_limit=None),
        options.finish,
        diameter=options.diameter,
        rotating=not non_rotating,
        axial=loading == "tension",
        temperature=None
        if temperature is None
        else quantity("temperature", temperature, "temperature", _WARM),
        survival=options.survival,
    )
    card = replace(
        given,
        source=SHIGLEY_SOURCE,
        notes=f"The curve is for {loading or 'bending'}, with {_factors(line)}.",
        warning=_SHORT_LIVES if (options.survival or 0) > 0.5 else None,
        quality="estimated",
        fatigue_limit=line.limit,
        stress_life=line.curve(),
        tested_reversals=(2 * SHORT_LIFE, 2 * LONG_LIFE),
    )
    row = {"method": "shigley", "specimen_limit": line.specimen_limit, **line.factors}
    row |= {"endurance_limit": line.limit, "f": line.fraction, "a": line.a, "b": line.b, "slope": -1 / line.b}
    warnings: list[str] = [Notice(*each) for each in (*line.warnings(), *bare_lengths(given, options))]
    return Estimates(given, {"shigley": card}, {}, line), row, warnings


def _factors(line: Endurance) -> str:
    listed = ", ".join(f"{name} {figure(value)}" for name, value in line.factors.items())
    return f"Marin's factors {listed}" if listed else "none of Marin's factors, as for a polished specimen"


class ShigleyViews(Views[Estimates]):
    def summary(self) -> list[Section]:
        line, unit = self.work.endurance, self.work.given.units
        assert line
        items = [
            ("Tensile strength", f"{figure(line.strength)} {unit}"),
            ("Endurance limit", f"{figure(line.limit)} {unit}, with {_factors(line)}"),
            (
                "At 1,000 cycles",
                f"{figure(line.short_life_strength)} {unit}, with f = {figure(line.fraction)}",
            ),
            ("S-N line", f"S = {figure(line.a)}·N^{figure(line.b)} {unit}, from 1,000 to 1,000,000 cycles"),
            ("Loading", "tension" if line.axial else "bending. For an axial load, give --loading tension"),
        ]
        return [Facts("An S-N curve estimated by Shigley's method", items)]

    def explanation(self) -> list[Section]:
        from fatigue_cli.report.explanations.endurance import endurance_steps

        assert self.work.endurance
        return [Facts("The calculation", []), *endurance_steps(self.work.endurance)]
