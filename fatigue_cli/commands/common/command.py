"""What all commands share: a callback returns a `Result`, and this module delivers it."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.checks import flag
from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import split_number
from fatigue_cli.base.warnings import Notice, code_of
from fatigue_cli.commands.common import showing, warning_options
from fatigue_cli.commands.common.help import Documented
from fatigue_cli.commands.common.stored import stored_input, stored_options
from fatigue_cli.commands.common.types import Action, Choice, InputPath, OutputPath
from fatigue_cli.files.writing import check_writable, whole_file
from fatigue_cli.report.text import printable

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

CHECK_FAILED, BAD_INPUT, SOME_FILES_FAILED = 1, 2, 3
SHOWING = ("explain", "plot", "report", *showing.HEADING)
DELIVERY = ("format", "output", *SHOWING, *warning_options.NAMES)
AFTER_DELIVERY = "fatigue.after_delivery"  # in `Context.meta`: what to call once the result is written
REPEATED = "fatigue.repeated"  # in `Context.meta`: the warnings about options that are given twice
STDERR_FAULTS: list[OSError] = []  # why `say` could not write, for the exit code


class Analysis(Documented):
    """A command whose callback takes its own options and returns a `Result`."""

    def __init__(
        self,
        *args: Any,
        shows_work: bool = False,
        explains: bool = False,  # it has --explain, but no plot or report
        several_numbers: str | None = None,
        **kwargs: Any,
    ) -> None:
        super().__init__(*args, **kwargs)
        self.several_numbers = several_numbers
        formats = Choice(["table", "csv", "json"], case_sensitive=False)
        self.params += [
            Action(["--format"], type=formats, help="How to print the result. [default: table]"),
            Action(["-o", "--output"], type=OutputPath(), help="Write the result to a .csv or .json file."),
        ]
        if shows_work or explains:
            self.params.append(Action(["--explain"], is_flag=True, help="Show the calculation step by step."))
        if shows_work:
            self.params += [
                Action(["--plot"], type=OutputPath(), help="Draw the result to a .png, .svg or .pdf file."),
                Action(
                    ["--report"],
                    type=OutputPath(),
                    help="Write a printable report to an .html file.",
                ),
                Action(["--title"], metavar="TEXT", help="The title of the report."),
                Action(["--part"], metavar="TEXT", help="The part's name or number, for the report."),
                Action(["--author"], metavar="NAME", help="The author of the report."),
                Action(["--date"], metavar="TEXT", help="The date on the report. [default: today]"),
            ]
        self.params += [*warning_options.warning_options(), debug_option()]

    def compute(self, ctx: click.Context) -> "Result":
        """Run the analysis and return its result, without printing or writing it."""
        assert self.callback is not None
        return ctx.invoke(
            self.callback, **{key: value for key, value in ctx.params.items() if key not in DELIVERY}
        )

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """No click option takes any number of values, so `--mean 0 10` becomes `--mean 0 --mean 10`."""
        spread: list[str] = []
        for word in args:
            if (
                self.several_numbers
                and spread[-2:-1] == [self.several_numbers]
                and split_number(word)[0] is not None
            ):
                spread.append(self.several_numbers)
            spread.append(word)
        if not ctx.resilient_parsing:
            _, _, given = self.make_parser(ctx).parse_args(list(spread))
            ctx.meta[REPEATED] = [
                Notice("repeated-option", f"{option.opts[-1]} takes one value here. Only the last is used.")
                for option in dict.fromkeys(given)
                if given.count(option) > 1 and not option.multiple and not isinstance(option, Action)
            ]
        return super().parse_args(ctx, spread)

    def invoke(self, ctx: click.Context) -> None:
        """Check the outputs, compute, deliver the result and its warnings, and set the exit code."""
        from fatigue_cli.report.views import views_of

        early = [each for each in ctx.meta.get(REPEATED, ()) if each.code not in ctx.params["ignore"]]
        warn(early, ctx)
        self.form(ctx.params["format"], ctx.params["output"])
        outputs = self._paths(ctx, OutputPath)
        check_writable(outputs, self._paths(ctx, InputPath))
        if any(map(ctx.params.get, SHOWING)):
            showing.check(ctx.params)
        result = self.compute(ctx)
        check_writable(outputs, result.paths)
        kept = result.ignoring(*ctx.params["ignore"])
        self.deliver(ctx, kept)
        if any(map(ctx.params.get, SHOWING)):
            prints_data = ctx.params["output"] is None and ctx.params["format"] in ("csv", "json")
            options = stored_options(self, ctx.params, "")
            showing.show_work(result.shown, ctx.params, options, sys.stderr if prints_data else sys.stdout)
        warn(kept.warnings, ctx)
        ctx.meta.get(AFTER_DELIVERY, lambda: None)()
        lives, views = result.shown, views_of(result)
        if result.failed and (
            below := [name for name in ("min_life", "safety_factor") if ctx.params.get(name)]
        ):
            some = f"{lives.columns['passed'].count(False):,} of {len(lives):,} rows are"
            some = some if len(lives) > 1 else "the result is"
            say(f"Failed: {some} below {' or '.join(map(flag, below))}.")
        if reason := warning_options.failure([*early, *kept.warnings], ctx.params):
            say(f"Failed: {reason}", wrap=True)
        if result.failed or reason:
            ctx.exit(CHECK_FAILED)
        if views.has_failed_files():
            ctx.exit(SOME_FILES_FAILED)

    def deliver(self, ctx: click.Context, result: "Result") -> None:
        """Write the result to -o or to standard output, and show its summary where one is due."""
        output = ctx.params["output"]
        form = self.form(ctx.params["format"], output)
        if output:
            with whole_file(output) as file:
                file.writelines(
                    piece.encode() for piece in self.text(ctx, result, form, os.path.dirname(output))
                )
        elif form != "table":
            sys.stdout.buffer.writelines(piece.encode() for piece in self.text(ctx, result, form, ""))
        if form == "table" or (output and self.shows_summary()):
            show_summary(result)
        sys.stdout.flush()
        if output and sys.stderr.isatty():
            say(f"Wrote {len(result):,} {'row' if len(result) == 1 else 'rows'} to {output}")

    def shows_summary(self) -> bool:
        """Whether the summary is printed though the result goes to a file."""
        return sys.stdout.isatty()

    def form(self, asked: str | None, output: str | None) -> str:
        """The format of the result, from --format and -o."""
        if output is None:
            return asked or "table"
        by_name = {".csv": "csv", ".json": "json"}.get(os.path.splitext(output)[1].lower())
        if by_name and asked not in (None, by_name):
            raise InputError(f"--format {asked} contradicts -o {output}. Leave --format out.")
        if by_name is None and asked not in ("csv", "json"):
            raise InputError(f"-o {output}: end the name with .csv or .json, or give --format csv or json.")
        return by_name or str(asked)

    def text(self, ctx: click.Context, result: "Result", form: str, folder: str) -> Iterable[str]:
        """The result as CSV, or as the JSON of a file in `folder`."""
        if form == "csv":
            from fatigue_cli.report.csv_file import csv_text

            return csv_text(result)
        from fatigue_cli.report.json_file import json_text

        inputs = [stored_input(source, folder) for source in dict.fromkeys(result.sources)]
        return json_text(result, stored_options(self, ctx.params, folder), inputs)

    def _paths(self, ctx: click.Context, kind: type[click.Path]) -> list[str]:
        values = [ctx.params[str(param.name)] for param in self.params if isinstance(param.type, kind)]
        return [path for value in values for path in (value if isinstance(value, tuple) else [value]) if path]


def warn(warnings: Iterable[str], ctx: click.Context) -> None:
    for warning in () if ctx.params["quiet"] else warnings:
        say(f"Warning: {warning} [{code_of(warning)}]", wrap=True)


def show_summary(result: "Result") -> None:
    from fatigue_cli.report.plain import plain_text
    from fatigue_cli.report.sections import without_empty_columns
    from fatigue_cli.report.views import views_of

    sections = list(map(without_empty_columns, views_of(result).summary()))
    if (text := plain_text(sections, sys.stdout)) is not None:
        sys.stdout.write(text)
    else:
        from fatigue_cli.report.terminal import show

        show(sections, sys.stdout)


def analysis(
    name: str, *, examples: Sequence[str], **more: Any
) -> Callable[[Callable[..., "Result"]], Analysis]:
    """Make a command of a function that returns a `Result`. The tests run every example."""
    return click.command(name, cls=Analysis, examples=examples, **more)


def debug_option() -> click.Option:
    # `main` looks for this flag itself, as it must also work when parsing fails.
    return Action(["--debug"], is_flag=True, expose_value=False, help="Show a traceback with an error.")


def say(message: str, wrap: bool = False) -> None:
    """Print a message on standard error. `wrap` wraps it on a terminal, but never in a log."""
    if wrap and sys.stderr.isatty():
        import shutil
        import textwrap

        width = shutil.get_terminal_size().columns
        message = textwrap.fill(message, width, subsequent_indent="  ", break_on_hyphens=False)
    try:
        print(printable(message), file=sys.stderr)
    except OSError as error:  # the run goes on, so that its result is not lost too
        STDERR_FAULTS.append(error)
