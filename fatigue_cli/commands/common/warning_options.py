"""--quiet, --ignore and --warnings-as-errors: what becomes of a run's warnings."""

import re
from collections.abc import Sequence
from typing import Any

import click

from fatigue_cli.base.warnings import code_of
from fatigue_cli.commands.common.types import Action

NAMES = ("quiet", "ignore", "warnings_as_errors")
FAILED_FILES = ("failed-files", "not-reduced")  # these have an exit code of their own


def warning_options() -> list[click.Option]:
    return [
        Action(["--quiet"], is_flag=True, help="Print no warnings. The result still holds them."),
        Action(
            ["--ignore"],
            metavar="CODE",
            multiple=True,
            callback=_codes,
            help="Drop the warnings with this code, except from a report or a plot. "
            "A warning ends with its code in square brackets. May be repeated.",
        ),
        Action(["--warnings-as-errors"], is_flag=True, help="Exit with 1 if any warning remains."),
    ]


def _codes(ctx: click.Context, param: click.Parameter, values: Sequence[str]) -> tuple[str, ...]:
    """A value may be the `warnings` of a row, which holds several codes."""
    codes = tuple(code.strip("[]").lower() for value in values for code in value.replace(",", " ").split())
    for code in codes:
        if not re.fullmatch(r"[a-z][a-z0-9-]*", code):
            raise click.BadParameter(
                f"'{code}' is not the code of a warning. Give the words in square brackets that end the "
                "warning, such as clipping."
            )
    return codes


def failure(warnings: Sequence[str], params: dict[str, Any]) -> str | None:
    """Why --warnings-as-errors fails the run, if it does."""
    codes = [code for code in dict.fromkeys(map(code_of, warnings)) if code not in FAILED_FILES]
    if not (codes and params["warnings_as_errors"]):
        return None
    return f"--warnings-as-errors is given, and the run has these warnings: {', '.join(codes)}."
