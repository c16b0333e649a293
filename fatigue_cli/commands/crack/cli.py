from functools import partial
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import parse_number
from fatigue_cli.commands.common import options as shared
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.help import CRACK
from fatigue_cli.commands.common.multiaxial import shown_progress
from fatigue_cli.commands.common.types import LENGTH, Choice, InputPath
from fatigue_cli.options.declared import LOAD, OPTIONS
from fatigue_cli.options.keywords import CrackKeywords

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result


def _load(ctx: click.Context, param: click.Parameter, text: str | None) -> float | str | None:
    """A load with a unit stays a text, as the geometry says whether it is a stress or a force."""
    return text if text is None or (number := parse_number(str(text))) is None else number


def take_geometry(options: dict[str, Any]) -> None:
    """Turn table:FILE into --y-table, so that a stored result holds that path as it does any other."""
    if options["geometry"] is None:
        raise InputError("Give the crack's --geometry, such as edge:W=100.")
    name, _, path = options["geometry"].partition(":")
    if name.lower() == "table" and path and not options["y_table"]:
        for each in (options, click.get_current_context().params):
            each.update(geometry="table", y_table=path)
    options.update(maximum=options.pop("max"), minimum=options.pop("min"))


specimen_options = shared.group(
    shared.option(
        CRACK,
        "--geometry",
        metavar="NAME:KEY=MM",
        help="The geometry, such as edge:W=100. Sizes are in mm, and W is the full width. The forms are "
        "centre:W=, edge:W=, edge-bending:W=, double-edge:W=, compact:W=,B=, hole:r=, hole-double:r=, "
        "bar:D=, bar-bending:D=, constant:Y= and table:FILE. `fatigue crack` also takes "
        "surface:t=,W=,c=.",
    ),
    shared.option(
        CRACK, "--y-table", type=InputPath(), help="The file for --geometry table, with the columns a and Y."
    ),
    shared.option(
        CRACK,
        "--max",
        metavar="LOAD",
        callback=_load,
        help="The maximum gross stress of a constant cycle. For a compact specimen it is a force, such as "
        "5kN.",
    ),
    shared.option(CRACK, "--min", metavar="LOAD", callback=_load, help="The minimum load of that cycle."),
)


@analysis(
    "crack",
    shows_work=True,
    usual="-m --geometry --initial --final --max --min --detectable --plot",
    hidden=("--input true-stress",),
    examples=[
        "fatigue crack -m sample_cracks/steel.yaml --geometry centre:W=150 --initial 5 --max 120 --min 12",
        "fatigue crack sample_cracks/lifts.yaml -m sample_cracks/steel.yaml --geometry bar:D=80 --initial 3",
    ],
)
@click.argument("histories", nargs=-1, type=InputPath(), metavar="[HISTORY or PROGRAM]...")
@shared.material_options(multiple=True)
@specimen_options
@shared.number(
    "initial", "MM", "The present crack length a, in mm. For a centre crack, give the half-length.", LENGTH
)
@shared.number("final", "MM", "End the life at this crack length, in mm. [default: at failure]", LENGTH)
@click.option(
    "--retardation",
    metavar="MODEL",
    help="The retardation after overloads, as willenborg:Rso=3 or wheeler:w=1.5. [default: none]",
)
@click.option(
    "--compression",
    type=Choice(["ignore", "include"], case_sensitive=False),
    help="Whether the compressive part of a cycle counts in full. NASGRO's crack closure may count some "
    "of it regardless. [default: include for a weld class, otherwise ignore]",
)
@click.option(
    "--solve", type=Choice(["initial"]), help="Find the largest initial crack that lasts --target-life."
)
@shared.number(
    "detectable",
    "MM",
    "The smallest crack that is surely found, in mm. It gives the inspection interval.",
    LENGTH,
)
@click.option(
    "--inspections",
    type=int,
    metavar="N",
    help="The number of inspections between --detectable and failure. [default: 2]",
)
@click.option("--curve", is_flag=True, help="Give the crack length against cycles.")
@shared.option(
    LOAD,
    "--input",
    type=Choice(OPTIONS["input"].choices, case_sensitive=False),
    help="What the loads are. [default: from their unit]",
)
@shared.flags(CrackKeywords, several=("scale",), but=("input",))
@shared.column_options
@shared.batch_options
def command(histories: tuple[str, ...], files_from: str | None, **options: Any) -> "Result":
    """Find the remaining life of a cracked part, and its inspection interval.

    The load is the gross-section stress. Give a uniaxial file that `life` or `block` reads, or a constant
    amplitude with --max. Without --min, the cycle is fully reversed. The card needs a `fracture` section.
    """
    from fatigue_cli.commands.common.cards import take_cards
    from fatigue_cli.commands.crack.api import crack_life, is_batch
    from fatigue_cli.commands.crack.views import CrackViews
    from fatigue_cli.files.finding import read_list

    take_geometry(options)
    cards, reading = take_cards(options), shared.take_reading(options)
    how = {name: options.pop(name) for name in ("jobs", "scheduler", "resume")}
    if files_from:
        histories = click.get_current_context().params["histories"] = (*histories, *read_list(files_from))
    load: Any = histories[0] if len(histories) == 1 else histories or None
    if files_from or how["scheduler"] or how["resume"] or is_batch(load):
        from fatigue_cli.commands.life.batch_progress import watch_batch

        batch = partial(watch_batch, names=histories, views=CrackViews, **how)
        return cards.credit(crack_life(cards.materials, load, reading=reading, batch=batch, **options))
    with shown_progress():
        return cards.credit(crack_life(cards.materials, load, reading=reading, **options))
