"""The help of a command: one screen for -h, and every option under its heading for --help."""

import re
from collections.abc import Sequence
from typing import Any

import click

from fatigue_cli.commands.common.types import Action, Choice, Grouped
from fatigue_cli.options.declared import AXES, CODE, DEMAND, LOAD, MODEL, NOTCH, PART, TIME, VIBRATION

OWN, MATERIAL, CRACK, CARD = "Options", "Material options", "Crack options", "Card-writing options"
FILES, BATCH, REPORT, OUTPUT = "File options", "Batch options", "Report options", "Output options"
AMPLITUDE = "Amplitude options"
HEADINGS = (
    *(OWN, MATERIAL, AMPLITUDE, CRACK, VIBRATION, LOAD, NOTCH, PART, MODEL, DEMAND, CODE, AXES, TIME),
    *(FILES, BATCH, CARD, REPORT, OUTPUT),
)
NOTES = {TIME: "These options apply to a history, in this order and before --scale."}
UNITS = (
    "A quantity may be written with its unit, such as 40ksi, 0.1in or 6min. A stress with no unit is in "
    "--stress-unit."
)
_ACTIONS = {
    **dict.fromkeys(("files_from", "jobs", "scheduler", "resume"), BATCH),
    **dict.fromkeys(("card", "name", "force"), CARD),
    **dict.fromkeys(("explain", "plot", "report", "title", "part", "author", "date"), REPORT),
    **dict.fromkeys(("format", "output", "quiet", "ignore", "warnings_as_errors", "debug"), OUTPUT),
}
LONGEST_INLINE = 24  # characters of choices that are shown beside their flag, and not after its help


def _show(ctx: click.Context, param: click.Parameter, asked: bool) -> None:
    if asked and not ctx.resilient_parsing:
        assert isinstance(ctx.command, Documented)
        click.echo(ctx.command.one_screen(ctx) if param.name == "h" else ctx.get_help())
        ctx.exit()


HELP_FLAGS = [
    Grouped([flag], group=OUTPUT, is_flag=True, is_eager=True, expose_value=False, callback=_show, help=help)
    for flag, help in (("-h", "Show the usual options."), ("--help", "Show every option."))
]


class Documented(click.Command):
    """A command with a short and a full help.

    -h shows the first two `examples`, and the first sentence of each of the `usual` flags. `hidden` names
    flags, or choices such as "--rule all", that the command always refuses. They still parse, so that the
    refusal can give its reason, but neither help nor completion offers them.
    """

    def __init__(
        self, *args: Any, examples: Sequence[str], usual: str = "", hidden: Sequence[str] = (), **more: Any
    ) -> None:
        super().__init__(*args, **more)
        self.add_help_option = False  # HELP_FLAGS take its place
        self.examples, self.usual = examples, usual.split()
        for flag, *choices in map(str.split, hidden):
            option = self.option(flag)
            if isinstance(option.type, Choice) and choices:
                option.type.offered = [each for each in option.type.offered if each not in choices]
            else:
                option.hidden = True

    def option(self, flag: str) -> click.Option:
        (found,) = (each for each in self.params if isinstance(each, click.Option) and flag in each.opts)
        return found

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*self.params, *HELP_FLAGS]

    def groups(self, ctx: click.Context) -> dict[str, list[click.Option]]:
        """The options that the command offers, by their headings."""
        shown = [each for each in self.get_params(ctx) if isinstance(each, click.Option) and not each.hidden]
        groups = {heading: [each for each in shown if _heading(each) == heading] for heading in HEADINGS}
        return {heading: options for heading, options in groups.items() if options}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if any(each.name == "stress_unit" for each in self.params):
            formatter.write_paragraph()
            with formatter.indentation():
                formatter.write_text(UNITS)
        for heading, options in self.groups(ctx).items():
            with formatter.section(heading):
                if heading in NOTES:
                    formatter.write_text(NOTES[heading])
                formatter.write_dl([(term(each, ctx), described(each)) for each in options], col_max=26)

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        _write_examples(self.examples, formatter)

    def format_usual(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if options := [self.option(flag) for flag in self.usual]:
            with formatter.section("Usual options"):
                formatter.write_dl([(term(each, ctx), first_sentence(each.help)) for each in options])

    def one_screen(self, ctx: click.Context) -> str:
        formatter = ctx.make_formatter()
        self.format_usage(ctx, formatter)
        formatter.write_paragraph()
        with formatter.indentation():
            formatter.write_text(first_sentence(self.help))
        self.format_usual(ctx, formatter)
        _write_examples(self.examples[:2], formatter)
        return f"{formatter.getvalue()}\nFor the full help, run `{ctx.command_path} --help`."


class DocumentedGroup(Documented, click.Group):
    def jobs(self) -> dict[str, Sequence[str]]:
        """The names of the commands, by their headings."""
        return {"Commands": list(self.commands)}

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List each command with its whole first sentence, which click would cut short."""
        for heading, names in self.jobs().items():
            commands = {name: self.get_command(ctx, name) for name in names}
            with formatter.section(heading):
                formatter.write_dl(
                    [(f"{name:10}", first_sentence(each.help)) for name, each in commands.items() if each]
                )

    def format_usual(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_commands(ctx, formatter)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_commands(ctx, formatter)
        with formatter.section(OWN):
            options = [each for group in self.groups(ctx).values() for each in group]
            formatter.write_dl([(term(each, ctx), described(each)) for each in options])


def first_sentence(text: str | None) -> str:
    return re.split(r"(?<=\.) ", " ".join((text or "").split()))[0]


def term(option: click.Option, ctx: click.Context) -> str:
    """An option's flags, and what follows them."""
    flags = ", ".join(option.opts)
    if isinstance(option.type, Choice):
        return f"{flags} {_inline(option.type) or 'NAME'}"
    return flags if option.is_flag else f"{flags} {option.make_metavar(ctx)}"


def described(option: click.Option) -> str:
    """An option's help, then any choices that are too long for its `term`, and then its default."""
    text, mark, default = (option.help or "").partition(" [default: ")
    if isinstance(option.type, Choice) and not _inline(option.type):
        text += f" Choices: {', '.join(option.type.offered)}."
    if isinstance(option, Grouped):
        text += option.repeating
    return text + (f" [default: {option.default}]" if option.show_default else mark + default)


def _inline(choice: Choice) -> str:
    return listed if len(listed := "|".join(choice.offered)) <= LONGEST_INLINE else ""


def _heading(option: click.Option) -> str:
    if isinstance(option, Action):
        return _ACTIONS.get(str(option.name), OWN)
    return getattr(option, "group", "") or OWN


def _write_examples(examples: Sequence[str], formatter: click.HelpFormatter) -> None:
    """The lines are not wrapped, so that they can be pasted."""
    formatter.write("\nExamples:\n" + "".join(f"  {example}\n" for example in examples))
