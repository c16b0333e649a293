import os
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.types import DURATION, STRESS, Choice, InputPath
from fatigue_cli.options.declared import Default, options_for
from fatigue_cli.options.keywords import (
    DamageSpectrumKeywords,
    ResponseKeywords,
    SweptKeywords,
    VibrationKeywords,
)

if TYPE_CHECKING:
    from fatigue_cli.core.materials.material import Material
    from fatigue_cli.run.result import Result

BATCH_ONLY = ("files_from", "jobs", "scheduler", "resume")
# Each result besides a life, by the option that asks for it, and the options of its own.
CONVERSIONS = {
    "synthesise": ("seed", "transfer", "mean_stress"),
    "psd": ("transfer",),
    "fds": ("slope", "frequencies", "test_duration"),
    "test_duration": ("slope", "frequencies"),
}
SLOPE_OPTIONS = ("finish", "surface_factor", "treatment_factor", "diameter", "temperature", "biaxiality")
OWN = (*CONVERSIONS, "seed", "slope", "frequencies")


@analysis(
    "vibration",
    shows_work=True,
    usual="-m --duration --resonance --quality --gain --transfer --min-life -o",
    hidden=("--mean-model manson-halford fkm",),
    examples=[
        "fatigue vibration sample_vibration/stress-psd.csv -m iiw-90 --duration 8h",
        "fatigue vibration sample_vibration/shaker.csv -m iiw-90 --resonance 120 --quality 25 --gain 2MPa/g",
        "fatigue vibration -m iiw-90 --sweep 10:500 --octaves-per-minute 1 --level 40MPa",
        "fatigue vibration sample_vibration/shaker.csv --slope 5 --duration 100h --test-duration 8h",
    ],
)
@click.argument("files", nargs=-1, type=InputPath(), metavar="[PSD or HISTORY]...")
@shared.material_options(multiple=True)
@click.option(
    "--transfer",
    type=InputPath(),
    metavar="FILE",
    help="A transfer function from acceleration to stress. It is a table of frequency and gain, in a "
    "unit such as MPa/g.",
)
@shared.number("mean_stress", "STRESS", "A steady nominal stress that is added to the vibration.", STRESS)
@click.option("--psd", is_flag=True, help="Give the PSD of the history or the response, in place of a life.")
@shared.number(
    "synthesise", "TIME", "Give a Gaussian history with this PSD and this length, such as 600s.", DURATION
)
@click.option("--seed", type=int, metavar="N", help="The random seed for --synthesise. [default: 0]")
@click.option(
    "--fds", is_flag=True, help="Give the fatigue damage and extreme response spectra of a base acceleration."
)
@shared.number(
    "test_duration",
    "TIME",
    "Give the test PSD that does the damage of --duration in this time, such as 8h.",
    DURATION,
)
@shared.number("slope", "K", "The S-N exponent for --fds and --test-duration. [default: the card's smallest]")
@click.option(
    "--frequencies",
    metavar="HZ",
    help="The natural frequencies for --fds, as 10:500 or 50,100,500. [default: the load's range]",
)
@click.option(
    "--input", type=Choice(["stress", "strain"]), help="What a history holds. [default: from its unit]"
)
@shared.flags(VibrationKeywords, but=("input",))
@shared.flags(SweptKeywords, several=("kt", "scale"))
@shared.column_options
@shared.batch_options
def command(files: tuple[str, ...], **options: Any) -> "Result":
    """Find the life under random vibration, a sine sweep or a dwell.

    A power spectral density (PSD) is a table with headings such as "frequency (Hz),psd (MPa^2/Hz)". A HISTORY
    is converted to a PSD. An acceleration also needs --transfer or --resonance. The method is always
    stress-life. One repeat is --duration, or else one hour. --scale multiplies amplitudes, and so a PSD by
    its square.
    """
    from fatigue_cli.commands.common.cards import take_cards
    from fatigue_cli.commands.vibration.api import vibration_job
    from fatigue_cli.commands.vibration.views import VibrationBatchViews, VibrationViews
    from fatigue_cli.files.finding import is_pattern, read_list

    options["reading"] = shared.take_reading(options)
    if asked := next((name for name in CONVERSIONS if _is_given(options[name])), None):
        return _conversion(asked, files, options)
    for name in OWN:
        if _is_given(options.pop(name)):
            raise InputError(
                f"{flag(name)} is for {'--synthesise' if name == 'seed' else '--fds'}. Leave it out."
            )
    cards, how = take_cards(options), {name: options.pop(name) for name in BATCH_ONLY}
    job = vibration_job(cards.materials, **options)
    if listed := how.pop("files_from"):
        click.get_current_context().params["files"] = files = (*files, *read_list(listed))
    several = listed or files[1:] or any(os.path.isdir(each) or is_pattern(each) for each in files)
    if not (several or how["scheduler"] or how["resume"]):
        return cards.credit(job.life(files[0] if files else None, views=VibrationViews))
    from fatigue_cli.commands.life.batch_progress import watch_batch

    return cards.credit(
        watch_batch(job, files, **how, views=VibrationBatchViews).also_from(*job.transfer_sources)
    )


def _is_given(value: Any) -> bool:
    return value is not None and value is not False and value != () and not isinstance(value, Default)


def _conversion(asked: str, files: tuple[str, ...], options: dict[str, Any]) -> "Result":
    from fatigue_cli.commands.common.cards import Cards, take_cards
    from fatigue_cli.commands.vibration import conversions
    from fatigue_cli.commands.vibration.damage_spectra import damage_spectrum

    is_fds = "slope" in CONVERSIONS[asked]
    cards = take_cards(options) if options["material"] or options["set"] else Cards([], [])
    given = {name: value for name, value in options.items() if _is_given(value)}
    taken = (DamageSpectrumKeywords if is_fds else ResponseKeywords).__annotations__
    if files[1:] or cards.materials[1:] or given.get("scale", ())[1:] or not (files or is_fds):
        raise InputError(f"{flag(asked)} takes one file, and at most one card and one --scale.")
    of_card: tuple[str, ...] = ()
    if is_fds and "slope" not in given:
        if not cards.materials:
            raise InputError(f"{flag(asked)} needs the S-N exponent. Give --slope, or a card with -m.")
        part = {name: given.pop(name) for name in SLOPE_OPTIONS if name in given}
        given["slope"], of_card = _smallest_slope(cards.material, part)
    for name in given.keys() - {asked, *CONVERSIONS[asked], *taken, "column", "missing", "reading"}:
        remedy = "Leave it out."
        if not is_fds and name not in (*OWN, *BATCH_ONLY):
            remedy = f"Give it to `fatigue {'vibration' if asked == 'psd' else 'life'}`, with the new file."
        elif name in SLOPE_OPTIONS:
            remedy = "It may change the S-N exponent, so give it with a card in place of --slope."
        raise InputError(f"{flag(name)} does not go with {flag(asked)}, which gives no life. {remedy}")
    given |= {"scale": given["scale"][0]} if "scale" in given else {}
    if not is_fds:
        given.setdefault("stress_unit", cards.material.units if cards.materials else None)
        if (length := given.pop(asked)) is True:
            return cards.credit(conversions.power_spectrum(files[0], **given))
        return cards.credit(conversions.synthesise_history(files[0], length, **given))
    profile = not given.pop("fds", False)
    result = damage_spectrum(files[0] if files else None, profile=profile, **given)
    return cards.credit(result.also_warning(*of_card))


def _smallest_slope(card: "Material", part: dict[str, Any]) -> tuple[float, tuple[str, ...]]:
    """The part's smallest S-N exponent, and its warnings. With any other, a shorter test may be too mild."""
    from fatigue_cli.methods.part import make_part

    made = make_part(card, options_for(card, **part), uses_curve=False)
    found, curve = made.material, made.material.stress_life
    slope = min(line[2] for line in curve.lines()) if curve else -1 / found.need("b", "an S-N exponent")
    if not 1 <= slope <= 25:
        raise InputError(f"'{card.name}' has an S-N exponent of {slope:.3g}. Give a --slope from 1 to 25.")
    return slope, made.warnings
