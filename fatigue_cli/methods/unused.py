"""Warnings about what is given, but cannot change the life by the method in force."""

from collections.abc import Callable, Iterator

from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.damage.mean_stress import MeanStressCorrection
from fatigue_cli.core.materials.material import Material
from fatigue_cli.options.declared import ALL, Default, Options

WhyUnused = Callable[[str, Material], str | None]


def unused_constants(card: Material, options: Options, by_method: WhyUnused) -> Iterator[Notice]:
    """A warning for each reason that a constant from --set goes unused."""
    by_reason: dict[str, list[str]] = {}
    for name in card.typed:
        if reason := _why_unused(name, card, options, by_method):
            by_reason.setdefault(reason, []).append(name)
    for reason, names in by_reason.items():
        text = f"--set {', '.join(names)} does not change the result. {reason}"
        yield Notice(f"unused-constant-{names[0]}", text, card.name)


def _why_unused(name: str, card: Material, options: Options, by_method: WhyUnused) -> str | None:
    if name in ("family", "temperature", "ultimate_strength", "yield_strength"):
        return None
    if name.startswith("fracture."):
        return "Only `fatigue crack` uses it."
    if reason := by_method(name, card):
        return reason
    if name == "fatigue_limit":
        return "Only `fatigue limit` and `fatigue shaft` use it. For a cut-off, give --endurance-cycles."
    uses_scatter = options.survival or options.load_scatter is not None
    needed = {
        "d": options.rule not in ("plastic-work", ALL) and "--rule plastic-work",
        "m": options.rule not in ("delta-j", ALL) and "--rule delta-j",
        "C": not options.crack_depths and "--crack-depths",
        "walker_gamma": options.mean_model not in ("walker", ALL) and "--mean-model walker",
        "log_life_sd": not uses_scatter and "--survival",
        "stress_life_sd": not uses_scatter and "--survival",
        "thickness_exponent": not options.thickness and "--thickness",
    }.get(name)
    return f"It is used only with {needed}." if needed else None


def unused_mean(
    card: Material, models: list[MeanStressCorrection], options: Options, flag: str
) -> Iterator[Notice]:
    """Warn that the mean stress from `flag` is ignored, which is the default with only an S-N curve."""
    if not isinstance(options.mean_model, Default) or any(model.corrects for model in models):
        return
    if not card.is_design_curve:
        text = (
            f"The life ignores the mean stress, because the card '{card.name}' has no correction for it "
            "by default. Unless its curve allows for that mean, give --mean-model goodman or swt."
        )
        yield Notice("unused-mean", text, card.name)
    elif flag == "--residual-stress":
        text = (
            f"{flag} does not change the life, because the curve of '{card.name}' is used with no "
            "correction for mean stress. A weld class already allows for a high tensile residual stress."
        )
        yield Notice("unused-mean", text, card.name)
