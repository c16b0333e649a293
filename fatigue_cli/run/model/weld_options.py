"""How the options of a run are shared between its welds, its other design curves and its parent metal."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Protocol

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.materials.material import Material
from fatigue_cli.files.job_entries import Weld
from fatigue_cli.methods.registry import method_for
from fatigue_cli.options.declared import Options

WELD = "weld "  # how the name of a weld's region begins
_PARTIAL_FACTORS = ("gamma_mf", "gamma_ff")
_OF_PARENT = (
    *("method", "mean_model", "rule", "criterion", "fatemi_socie_k", "extra_hardening", "endurance_cycles"),
    *("finish", "surface_factor", "treatment_factor", "diameter"),
)


class HasCard(Protocol):
    @property
    def material(self) -> Material: ...

    @property
    def options(self) -> Options: ...


def for_weld(weld: Weld, card: Material, options: Options, has_parent: bool) -> Options:
    """A class includes its surface and its mean stress. With no parent metal, such options are its own."""
    if card.stress_life is None:
        raise InputError(f"Its 'class', {card.name}, has no S-N curve. Give a class such as iiw-100.")
    changed: dict[str, Any] = {name: getattr(Options(), name) for name in _OF_PARENT if has_parent}
    if card.thickness_exponent is not None or options.thickness is not None:
        changed["thickness"] = f"{max(weld.thickness, options.thickness or 0)!r}mm"
    own = replace(options, **changed)
    return own if not has_parent and "method" in dict(own.given()) else replace(own, method="stress-life")


def for_parent_metal(card: Material, options: Options, has_welds: bool) -> Options:
    """Beside a class. The thickness is for the class, and so are the partial factors without an S-N curve."""
    is_elastic = method_for(card, options.method, options.temperature).elastic
    names = [] if is_elastic else list(_PARTIAL_FACTORS)
    if has_welds or not (is_elastic and card.thickness_exponent is not None):
        names += ["thickness", "thickness_exponent"]
    changed: dict[str, Any] = dict.fromkeys(names)
    return replace(options, **changed)


def included_survival(card: Material, options: Options) -> float | None:
    """The survival that the card's curve is already for, if the method uses that curve."""
    share = card.stress_life.survival if card.stress_life else None
    return share if share and method_for(card, options.method, options.temperature).elastic else None


def unshared(regions: Sequence[HasCard], options: Options) -> Iterator[Notice]:
    """Warn of the options that some regions could not take."""
    for name in _PARTIAL_FACTORS:
        if any(getattr(each.options, name) != getattr(options, name) for each in regions):
            text = (
                f"{flag(name)} applies only to the welds and other S-N curves, as the parent metal is not "
                "assessed on an S-N curve. Give --method stress-life to apply the option there too."
            )
            yield Notice("welds-only", text, name)
    for card in (each.material for each in regions if options.survival and not each.options.survival):
        if (share := card.stress_life and card.stress_life.survival) and share < (options.survival or 0):
            text = (
                f"--survival does not apply to {card.name}, whose lives stay at {100 * share:g}% survival. "
                "For more safety there, give --gamma-mf."
            )
            yield Notice("survival-of-class", text, card.name)
