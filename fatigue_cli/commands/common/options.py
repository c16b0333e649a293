"""The flags that commands share. Those of the calculation are built from `fatigue_cli.options`."""

from collections.abc import Callable, Collection
from dataclasses import fields
from typing import Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.quantities import KINDS
from fatigue_cli.commands.common.help import AMPLITUDE, FILES, MATERIAL, OWN
from fatigue_cli.commands.common.types import (
    LIFE,
    LOAD,
    NUMBER,
    SHARE,
    STRAIN,
    STRESS,
    Action,
    CardPath,
    Choice,
    Grouped,
    InputPath,
    Quantity,
    number_or,
)
from fatigue_cli.files.tables.options import ReadOptions
from fatigue_cli.options.declared import DEFAULTS, OPTIONS, Conditioning, Default

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]
_KINDS: dict[str, dict[str, Any]] = {
    "number": {"type": NUMBER},
    "pair": {"type": Quantity("length"), "nargs": 2},
    "load": {"type": LOAD},
    "share": {"type": SHARE},
    "life": {"type": LIFE},
    "amount": {},
    "text": {},
    "flag": {"is_flag": True},
    **{kind: {"type": Quantity(kind)} for kind in KINDS},
}


def group(*decorators: Decorator) -> Decorator:
    def apply(callback: Callback) -> Callback:
        for decorator in reversed(decorators):
            callback = decorator(callback)
        return callback

    return apply


def number(name: str, metavar: str, help: str, kind: Any = NUMBER, **more: Any) -> Decorator:
    return click.option(flag(name), cls=Grouped, type=kind, metavar=metavar, help=help, **more)


def option(group: str, *flags: str, **more: Any) -> Decorator:
    """An option that --help lists under the heading `group`."""
    return click.option(*flags, cls=Grouped, group=group, **more)


def choice(name: str, help: str) -> Decorator:
    """One of the shared options, with a help line of the command's own."""
    return _flag(name, help, OWN)


def flags(keywords: type, *, several: Collection[str] = (), but: Collection[str] = ()) -> Decorator:
    """A flag for each of a function's `keywords`. Those named in `several` may be given more than once."""
    names = [name for name in OPTIONS if name in keywords.__annotations__ and name not in but]
    return group(*(_flag(name, OPTIONS[name].help, OPTIONS[name].group, name in several) for name in names))


def _flag(name: str, help: str, heading: str, multiple: bool = False) -> Decorator:
    about = OPTIONS[name]
    how: dict[str, Any] = {"metavar": about.metavar or None, **_KINDS[about.kind]}
    if about.choices:
        how["type"] = number_or(about.choices) if about.range else Choice(about.choices, case_sensitive=False)
    if DEFAULTS[name]:
        how |= {"default": DEFAULTS[name], "show_default": True}
    if isinstance(DEFAULTS[name], Default):
        how["callback"] = _mark_default
    repeating = "Repeat it to compare several." * multiple
    return option(heading, flag(name), help=help, multiple=multiple, repeating=repeating, **how)


def _mark_default(ctx: click.Context, param: click.Parameter, value: str) -> str:
    is_default = ctx.get_parameter_source(str(param.name)) is click.core.ParameterSource.DEFAULT
    return Default(value) if is_default else value


def material_options(multiple: bool = False) -> Decorator:
    """-m and --set. The command hands both to `commands.cards.take_cards`."""
    return group(
        option(
            MATERIAL,
            "-m",
            "--material",
            type=CardPath(),
            metavar="CARD",
            multiple=multiple,
            help="The material card, by its name or path. A weld class such as iiw-90, ec3-71 or dnv-d is a "
            "card too.",
            repeating="Repeat it, or give a folder, to compare several." * multiple,
        ),
        option(
            MATERIAL,
            "--set",
            metavar="KEY=VALUE",
            multiple=True,
            help="Replace or add one constant, such as b=-0.09. Repeat it for each constant. With enough "
            "constants, -m is not needed.",
        ),
    )


reading_options = group(
    option(FILES, "--encoding", metavar="NAME", help="The text encoding, such as cp1251 or shift-jis."),
    option(FILES, "--separator", metavar="NAME", help="The separator: comma, semicolon, tab, space or bar."),
    option(FILES, "--decimal", metavar="NAME", help="The decimal mark: point or comma."),
    option(
        FILES,
        "--header-line",
        type=click.IntRange(min=0),
        metavar="LINE",
        help="The line that names the columns, or 0 for none. Reading starts at that line.",
    ),
    option(
        FILES,
        "--sheet",
        metavar="NAME|NUMBER",
        help="The workbook sheet to read. It also chooses a Tecplot zone or an LS-PrePost curve.",
    ),
    option(
        FILES,
        "--split-by",
        metavar="NAME|NUMBER",
        help="Split a long table, such as time,node,stress, into a channel for each id in this column.",
    ),
)


def missing_option(**more: Any) -> Decorator:
    help = "Refuse the file, or skip the sample, where a cell holds no number. [default: refuse]"
    return option(FILES, "--missing", type=Choice(["refuse", "skip"]), help=help, **more)


column_options = group(
    option(
        FILES,
        "--column",
        metavar="NAME|NUMBER",
        multiple=True,
        help="The column that holds the load. Numbers count from 1. Repeat it for several columns, or give "
        "'all'.",
    ),
    missing_option(default="refuse"),
    reading_options,
)


process_options = group(
    click.option(
        "-j",
        "--jobs",
        cls=Action,
        type=int,
        metavar="N",
        help="The number of processes. [default: up to one per core, on a long run]",
    ),
    click.option("--scheduler", cls=Action, metavar="ADDRESS", help="Run on this Dask cluster."),
)


batch_options = group(
    click.option(
        "--files-from",
        cls=Action,
        type=InputPath(),
        help="Read more paths from this file, one on each line; - is standard input.",
    ),
    process_options,
    click.option(
        "--resume",
        cls=Action,
        is_flag=True,
        help="With -o, continue a batch that was interrupted or had errors. Finished files are skipped "
        "unless they have changed.",
    ),
)


amplitude_options = group(
    number(
        "strain_amplitude",
        "STRAIN",
        "A constant amplitude, such as 0.004 or 0.4%. It is the local strain, or the nominal strain if you "
        "give a notch.",
        STRAIN,
        group=AMPLITUDE,
    ),
    number(
        "stress_amplitude",
        "STRESS",
        "A constant amplitude, such as 250MPa. It is the true local stress, or the nominal stress if you "
        "give a notch or --input stress.",
        STRESS,
        group=AMPLITUDE,
    ),
)


def conditioning_of(options: dict[str, Any]) -> Conditioning:
    return Conditioning(**{field.name: options[field.name] for field in fields(Conditioning)})


def take_reading(options: dict[str, Any]) -> ReadOptions:
    """Move the options that say how a file is written out of `options`."""
    return ReadOptions(**{field.name: options.pop(field.name) for field in fields(ReadOptions)})
