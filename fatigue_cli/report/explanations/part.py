"""The steps from a card's constants to those of the part: finish, size, stress state and notch factor."""

from collections.abc import Iterator

from fatigue_cli.core.materials.part_factors import FINISHES, von_mises_ratio
from fatigue_cli.methods.part import Effect, Part, thickness_exponent
from fatigue_cli.methods.strain_life import long_life_strength
from fatigue_cli.options.declared import Options
from fatigue_cli.report.card_text import CONSTANTS, curve_words
from fatigue_cli.report.explanations.numbers import plain, term
from fatigue_cli.report.sections import Step

_FIELDS = ("E", "K", "n", "sigma_f", "b", "epsilon_f", "c")
_LIMIT_FIELDS = ("fatigue_limit", "yield_strength", "ultimate_strength", "sigma_f")


def part_steps(part: Part, options: Options, for_limit: bool = False) -> Iterator[Step]:
    """The card, each effect on its constants, and Kf. `for_limit` shows the constants of `limit`."""
    card = part.specimen
    symbols = {field: CONSTANTS[field].symbol for field in (_LIMIT_FIELDS if for_limit else _FIELDS)}
    constants = [
        f"{symbol} = {plain(value)}" for field, symbol in symbols.items() if (value := getattr(card, field))
    ]
    lines = [card.name, *([f"Source: {card.source}"] if card.source else [])]
    lines += [", ".join(some) for some in (constants[:3], constants[3:]) if some]
    if card.stress_life:
        lines.append(f"S-N curve: {curve_words(card.stress_life, card.units)}")
        if slope := card.stress_life.constant_amplitude_slope:
            lines.append(f"Where all cycles are of one size, the slope is {slope:g} from the first knee.")
        if limit := card.stress_life.limit_cycles:
            lines.append(f"There is no damage if every cycle has a life beyond {plain(limit)} cycles.")
    if card.strain_points:
        lines.append(f"Strain-life curve: {curve_words(card.strain_points, '')}")
    if options.temperature is not None and card.temperature is not None:
        lines.append(
            f"That is at {plain(card.temperature)} °C. Between two of the card's temperatures, E and the "
            "exponents are interpolated linearly, the coefficients in logarithm, and curves in log life."
        )
    is_plastic = options.method == "strain-life" and not card.has_only_sn_curve
    start = part.effects[0].before if part.effects else part.material
    if start.K and not card.K:
        lines.append(f"n′ = b/c = {plain(start.n)}, K′ = σf′/εf′^n′ = {plain(start.K)}")
    yield Step(f"The card, with stresses in {card.units}", lines)
    for effect in part.effects:
        title, lines = _effect(effect, options, for_limit, is_plastic)
        changes = [
            f"{symbol}: {plain(getattr(effect.before, field))} → {plain(getattr(effect.after, field))}"
            for field, symbol in symbols.items()
            if getattr(effect.before, field) != getattr(effect.after, field)
        ]
        if (curve := effect.after.stress_life) and curve != effect.before.stress_life:
            changes.append(f"S-N curve: {curve_words(curve, card.units)}")
        yield Step(title, [*lines, *(changes or ["The constants stay as they are."])])
    if part.notch and (shape := part.notch.shape):
        from fatigue_cli.report.explanations.shape import kt_lines, shape_text

        yield Step(f"Kt of {shape_text(shape)}", kt_lines(shape, part.notch.loading))
    if lines := notch_lines(part, options):
        yield Step("The notch factor", lines)


def _effect(effect: Effect, options: Options, for_limit: bool, is_plastic: bool) -> tuple[str, list[str]]:
    value = plain(effect.value)
    if effect.key == "surface_factor":
        lines = [f"Sn × ms, with ms = {value}"]
        if not for_limit:
            lines = [
                f"The S-N curve is made steeper, until its long-life strength is ms = {value} of its own."
            ]
            if effect.before.b:
                lines = [
                    f"The elastic line is made steeper, until it is ms = {value} of its own at 10^6 cycles.",
                    "b becomes b + log ms / log(2×10^6)",
                ]
            if is_plastic and (left := long_life_strength(effect)) > 0:
                lines.append(
                    f"The plastic line stays, so the stress amplitude there falls only to {plain(left)} of "
                    "its own."
                )
        if options.finish and FINISHES[options.finish][1]:
            a, b = FINISHES[options.finish]
            strength = plain(effect.before.to_mpa(effect.before.need("ultimate_strength")))
            lines.insert(
                0, f"ms = min(1, {plain(a)} × {strength}^{term(b)}), for {options.finish} steel (Marin)"
            )
        return "The surface finish", lines
    if effect.key == "treatment_factor":
        lines = [
            f"The elastic strength is multiplied by {value} from 10^6 cycles on, and by 1 at one reversal.",
            f"Between them, b becomes b + log {value} / log(2×10^6)",
        ]
        return "The surface treatment", [f"Sn × {value}"] if for_limit else lines
    if effect.key == "size_factor":
        return "The size", [
            f"md = min(1, (d/25.4)^−0.093) = min(1, ({plain(options.diameter)}/25.4)^−0.093) = {value}"
        ]
    if effect.key == "thickness_factor":
        t, n = plain(options.thickness), plain(thickness_exponent(effect.before, options))
        return "The thickness", [f"ks = min(1, 25/t)^n = min(1, 25/{t})^{n} = {value}"]
    if effect.key == "gamma_mf":
        return "The partial factor on the strength", [
            f"Every stress of the curve is divided by γMf = {value}."
        ]
    if effect.key == "gamma_ff":
        return "The partial factor on the loads", [
            f"Each range is multiplied by γFf = {value}. That is the same as to divide the curve by it."
        ]
    if effect.key == "biaxiality":
        return "Biaxial stress, in terms of the first principal stress (von Mises)", [
            f"λ = {value}, ν = {plain(effect.before.poisson)}, q = √(1−λ+λ²) = "
            f"{plain(von_mises_ratio(effect.value))}",
            "The constants that relate the first principal stress and strain are:",
            "E/(1−νλ), K′·(1−λ/2)^−n′·q^(n′−1), σf′/q, εf′·(1−λ/2)/q",
            "The yield, ultimate and fracture strengths are divided by q too.",
        ]
    return "Triaxiality (Marloff)", [
        f"εf′ becomes εf′ × 2^(1−T), with T = {'(1+λ)/q = ' if effect.origin else ''}{value}"
    ]


def notch_lines(part: Part, options: Options) -> list[str]:
    notch, card = part.notch, part.specimen
    if notch is None:
        return []
    lines = []
    if options.hole_diameter and options.width:
        lines.append(f"x = hole/width = {plain(options.hole_diameter)}/{plain(options.width)}")
        lines.append(f"Kt = 3 − 3.13x + 3.76x² − 1.71x³ = {plain(notch.kt)}, on the net section")
    if notch.blunter:
        lines.append(
            f"The formula for q gives its highest Kf at r = {plain(notch.blunter)}. That Kf is taken."
        )
    elif notch.method:
        Su, r = plain(card.to_mpa(card.need("ultimate_strength"))), plain(notch.radius)
        lines += {
            "peterson": [
                "q = 1/(1 + 0.025·(2070/Su)^1.8/r) (Peterson)",
                f"q = 1/(1 + 0.025 × (2070/{Su})^1.8/{r})",
            ],
            "neuber": [
                "q = 1/(1 + √(10^((134−Su)/586)/r)) (Neuber)",
                f"q = 1/(1 + √(10^((134−{Su})/586)/{r}))",
            ],
        }[notch.method]
        lines[-1] += f" = {plain(notch.q)}"
    if notch.q is not None:
        return [
            *lines,
            f"Kf = 1 + q(Kt − 1) = 1 + {plain(notch.q)} × ({plain(notch.kt)} − 1) = {plain(notch.kf)}",
        ]
    return [*lines, f"Kf = {plain(notch.kf)}, as given" if options.kf else f"Kf = Kt = {plain(notch.kf)}"]
