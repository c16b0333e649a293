"""`fatigue check`: run stored results again, and compare."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import click

from fatigue_cli.base.warnings import Notice, code_of
from fatigue_cli.commands.common.command import analysis
from fatigue_cli.commands.common.failures import say_failures
from fatigue_cli.commands.common.types import SHARE, Action, InputPath, OutputPath

if TYPE_CHECKING:
    from fatigue_cli.run.result import Result

LARGE_TOLERANCE = 0.1


class _Bare(float):
    """A share that was written without a percent sign."""


class _Tolerance(click.ParamType):  # type: ignore[type-arg]
    name = SHARE.name

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        share = SHARE.convert(value, param, ctx)
        return share if "%" in str(value) else _Bare(share)


@analysis(
    "check",
    usual="--tolerance --update --junit --format",
    examples=["fatigue check baselines", "fatigue check baselines --tolerance 0.1% --junit junit.xml"],
)
@click.argument("baselines", nargs=-1, required=True, type=InputPath())
@click.option(
    "--tolerance",
    type=_Tolerance(),
    default="1%",
    show_default=True,
    help="The largest relative change that passes.",
)
@click.option("--update", cls=Action, is_flag=True, help="Accept the changes, and rewrite the baselines.")
@click.option("--junit", cls=Action, type=OutputPath(), help="Write a JUnit XML report for a CI server.")
def command(baselines: tuple[str, ...], tolerance: float, update: bool, junit: str | None) -> "Result":
    """Run stored results again, and show which values have changed.

    BASELINES are results that were saved with `-o FILE.json`, as files, folders or patterns. The exit code is
    1 if a value has changed by more than the tolerance, or if a baseline no longer runs.
    """
    from fatigue_cli.commands.check.api import check_baselines
    from fatigue_cli.commands.check.junit import baseline_cases
    from fatigue_cli.report.junit import write_junit

    result = check_baselines(baselines, tolerance=tolerance, update=update)
    if junit:
        write_junit(junit, "fatigue check", baseline_cases(result), result.paths)
    say_failures(
        f"{each.path}: {each.error or f'{len(each.moved):,} of {len(each.comparisons):,} values have moved.'}"
        + (f" {each.upgrade_note}" if each.upgrade_note else "")
        for each in result.work.verdicts
        if each.status in ("drift", "error")
    )
    # A baseline's warnings were read when it was made, so they are repeated only on request.
    if click.get_current_context().params["warnings_as_errors"]:
        runs = ((each.path, text) for each in result.work.verdicts for text in each.warnings)
        result = result.also_warning(*(Notice(code_of(text), f"{path}: {text}") for path, text in runs))
    if isinstance(tolerance, _Bare) and tolerance >= LARGE_TOLERANCE:
        text = (
            f"--tolerance {tolerance:g} lets a value move by {100 * tolerance:g}%. If you mean that, write "
            f"{100 * tolerance:g}%. For {tolerance:g}%, write {tolerance / 100:g}, because a Windows "
            "batch file drops a single percent sign."
        )
        return replace(result, warnings=(*result.warnings, Notice("large-tolerance", text)))
    return result
