"""Options that have no meaning under a multiaxial load, or under the criterion in force."""

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.core.damage.criteria import OWN_CORRECTIONS
from fatigue_cli.core.damage.mean_stress import ALIASES
from fatigue_cli.core.damage.signed_equivalents import SIGNED_EQUIVALENTS
from fatigue_cli.methods.setup import CurveMethod
from fatigue_cli.options.declared import ALL, DEFAULTS, Default, Options

_REMEDIES = {
    "offset": 'Add the offset to the component that it acts on, as in "bending + 50". At a constant '
    "amplitude, use `fatigue life --mean-stress`.",
    "gate": "Each plane has cycles of its own. To leave out small cycles, use --endurance-cycles.",
    "biaxiality": "The components give the biaxiality, so leave the option out.",
    "triaxiality": "The criterion allows for the state of stress, so leave the option out.",
    "hole_diameter": "The hole's Kt is for a plate in tension. Give --kt and --kts.",
    "kp": "The notch yields by Neuber's rule, so leave the option out.",
    "crack_depths": "Crack growth is for uniaxial loads, so leave the option out.",
}


def check_options(method: CurveMethod, options: Options, input: str) -> None:
    for name, remedy in _REMEDIES.items():
        if getattr(options, name) is not None:
            raise InputError(f"{flag(name)} does not go with a multiaxial load. {remedy}")
    if options.notch_rule not in (None, "neuber"):
        raise InputError("Under a multiaxial load a notch yields by Neuber's rule. Leave --notch-rule out.")
    if input != "stress" and (options.notched or options.kts):
        raise InputError(
            f"A multiaxial {input.replace('-', ' ')} is a local value, so no notch factor applies to it. "
            "Leave out --kt, --kf, --kts and --shape, or give nominal stresses."
        )
    chosen = options.criterion or method.criteria[0]
    if chosen not in (*method.criteria, ALL):
        raise InputError(
            f"--criterion {chosen} does not go with --method {method.name}. Use: "
            f"{', '.join(method.criteria)}."
        )
    criteria = method.criteria if chosen == ALL else (chosen,)
    if options.fatemi_socie_k is not None and "fatemi-socie" not in criteria:
        raise InputError("--fatemi-socie-k needs --criterion fatemi-socie or all, and --method strain-life.")
    on_planes = [name for name in criteria if name not in SIGNED_EQUIVALENTS]
    remedy = f"Leave that option out, or give --criterion {' or '.join(SIGNED_EQUIVALENTS)}."
    own = OWN_CORRECTIONS.get(on_planes[0]) if on_planes else None
    if own and not isinstance(asked := options.mean_model, Default) and ALIASES.get(asked, asked) != own:
        raise InputError(
            f"--mean-model {asked} does not go with the {on_planes[0]} criterion, which allows for the mean "
            f"stress itself. {remedy}"
        )
    if on_planes and options.rule != DEFAULTS["rule"]:
        raise InputError(
            f"--rule does not go with a critical-plane criterion, which uses Miner's rule. {remedy}"
        )
