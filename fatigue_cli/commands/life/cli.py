import os
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.help import AMPLITUDE
from fatigue_cli.commands.common.multiaxial import shear_options, shown_progress
from fatigue_cli.commands.common.types import STRESS, InputPath
from fatigue_cli.options.keywords import ComponentKeywords, HistoryKeywords, ServiceKeywords, TensorKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

AMPLITUDE_ONLY = ("strain_amplitude", "stress_amplitude", "mean_stress", "shear_amplitude", "phase")
BATCH_ONLY = ("files_from", "jobs", "scheduler", "resume")


@analysis(
    "life",
    shows_work=True,
    usual="-m --strain-amplitude --stress-amplitude --mean-stress --column --scale --kt --min-life -o",
    examples=[
        "fatigue life -m a36 --strain-amplitude 0.4% --mean-stress 100",
        "fatigue life -m man-ten sample_histories/bracket.csv --kt 2.5",
        "fatigue life -m a36 --strain-amplitude 0.4% --mean-stress 100 --mean-model all",
        "fatigue life -m man-ten sample_histories/multiaxial/rosette.csv --rosette rectangular",
        'fatigue life -m man-ten -m rqc-100 "sample_histories/*.csv" --column all -o lives.csv',
    ],
)
@click.argument("histories", nargs=-1, type=InputPath(), metavar="[HISTORY]...")
@shared.material_options(multiple=True)
@shared.amplitude_options
@shared.number(
    "mean_stress",
    "STRESS",
    "The mean stress of a constant amplitude. It is nominal if the amplitude is a nominal stress, "
    "and otherwise local. --scale does not multiply it.",
    STRESS,
    group=AMPLITUDE,
)
@shear_options
@click.option("--once", is_flag=True, help="Count a single pass, in which unclosed ranges are half cycles.")
@click.option("--loops", is_flag=True, help="Give a row for each hysteresis loop, with its life and damage.")
@shared.flags(HistoryKeywords, several=("kt", "scale"))
@shared.flags(ServiceKeywords)
@shared.flags(ComponentKeywords)
@shared.column_options
@shared.batch_options
def command(histories: tuple[str, ...], **options: Any) -> "Result":
    """Find the life at a constant amplitude, or under load histories.

    A HISTORY is a file, a folder, a quoted pattern, or - for standard input. Each history repeats until
    failure. With --target-life and no load, the result is the constant amplitude that gives that life.
    """
    from fatigue_cli.commands.common.cards import take_cards

    cards = take_cards(options)
    amplitude = {name: options.pop(name) for name in AMPLITUDE_ONLY}
    how = {name: options.pop(name) for name in BATCH_ONLY}
    reading = shared.take_reading(options)
    if histories or how["files_from"]:
        _refuse(amplitude, "is for a constant amplitude, not a history (to which --offset adds a mean)")
        _refuse({"frequency": options.pop("frequency")}, "is for a constant amplitude; a history has --rate")
        _refuse({name: options.pop(name) for name in ("relaxation", "hold")}, "is for a constant amplitude")
        result = _histories(histories, cards.materials, how, reading=reading, **options)
    elif options["target_life"] is None and all(
        amplitude[f"{kind}_amplitude"] is None for kind in ("strain", "stress", "shear")
    ):
        raise InputError("Give a history file, or --strain-amplitude. See `fatigue life --help`.")
    else:
        from fatigue_cli.commands.life.amplitudes import amplitude_sweep
        from fatigue_cli.options.declared import sweep_cases

        del options["missing"]
        of_history = ("once", "column", "loops", "block_length", *TensorKeywords.__annotations__)
        _refuse(how | vars(reading) | {name: options.pop(name) for name in of_history}, "is for a history")
        with shown_progress():
            result = amplitude_sweep(sweep_cases(cards.materials, **options), **amplitude)
    return cards.credit(result)


def _refuse(options: dict[str, Any], reason: str) -> None:
    for name, value in options.items():
        if value is not None and value is not False and value != ():
            raise InputError(f"{flag(name)} {reason}. Leave it out.")


def _refuse_model(path: str) -> None:
    from fatigue_cli.files.meshes.formats import holds_field
    from fatigue_cli.files.spectra import states_psd

    if os.path.isfile(path) and holds_field(path):
        raise InputError(
            f"{path}: holds the stresses of a model, not a history. Name it in a job for `fatigue field`."
        )
    if os.path.isfile(path) and states_psd(path):
        raise InputError(f"{path}: holds a PSD, not a history. Give it to `fatigue vibration`.")


def _histories(
    names: tuple[str, ...], materials: list[Any], how: dict[str, Any], loops: bool, **options: Any
) -> "Result":
    from fatigue_cli.commands.life.views import HistoryViews
    from fatigue_cli.files.finding import is_pattern, read_list
    from fatigue_cli.run.batch.task import make_job

    job, listed = make_job(materials, **options), how.pop("files_from")
    if listed:
        names = (*names, *read_list(listed))
        click.get_current_context().params["histories"] = names  # so that a stored result needs no list
    one_file = len(names) == 1 and not (listed or os.path.isdir(names[0]) or is_pattern(names[0]))
    if one_file and not (how["scheduler"] or how["resume"]):
        try:
            with shown_progress():
                return job.life(names[0], loops, HistoryViews)
        except InputError:
            _refuse_model(names[0])
            raise
    if loops:
        raise InputError("--loops lists the loops of one file. Name that file alone.")
    from fatigue_cli.commands.life.batch_progress import watch_batch

    return watch_batch(job, names, **how)
