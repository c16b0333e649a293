"""What --report writes: one HTML page that needs no other file, and runs no script."""

import datetime
import os
from collections.abc import Iterator, Mapping
from typing import Any

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.version import __version__
from fatigue_cli.files.writing import whole_file
from fatigue_cli.options.public import public
from fatigue_cli.report import plots
from fatigue_cli.report.method_names import with_names
from fatigue_cli.report.page import inputs, markup
from fatigue_cli.report.sections import Facts, without_empty_columns
from fatigue_cli.report.views import numbered, views_of
from fatigue_cli.run.result import Result


def check_report_name(path: str) -> None:
    if os.path.splitext(path)[1].lower() not in (".html", ".htm"):
        raise InputError(f"--report {path}: end the name with .html. For a PDF, print that page.")


@public
def save_report(
    result: Result,
    path: str | os.PathLike[str],
    options: Mapping[str, Any] | None = None,
    *,
    title: str | None = None,
    part: str | None = None,
    author: str | None = None,
    date: str | None = None,
    strain_unit: str | None = None,
) -> None:
    """Write a result as one page to print and sign, with its verdict, loads, plots, inputs and working.

    Args:
        result: What an analysis returned.
        path: The file to write. Its name ends in .html.
        options: The options to list, in place of those that the result remembers.
        title: The report's title. Without one, it says what was calculated.
        part: The name or number of the part.
        author: Who made the calculation.
        date: The date to print. It is today's unless you give one.
        strain_unit: The unit of strain in the plots, such as "%". It is the history's own unless you give
            one.
    """
    path = os.fspath(path)
    check_report_name(path)
    plots.check_shown(result)
    result, views = result.shown, views_of(result)
    results = [with_names(without_empty_columns(section)) for section in views.page_summary()]
    subject = views.subject or results[0].title
    if results[0].title == subject:
        results[0] = results[0]._replace(title="")
    loads = views.loads()
    if loads and isinstance(results[0], Facts) and isinstance(loads[0], Facts):
        results[0] = results[0]._replace(
            items=[item for item in results[0].items if item not in loads[0].items]
        )
    # A long list of steps would put the results many pages in.
    appendix = [each for each in loads if markup.is_long(each)]
    listed = [markup.note(f"{each.title} are listed in the appendix.") for each in appendix]
    about = {"Subject": title and subject, "Part": part, "Author": author}
    about |= {"Date": date or datetime.date.today().isoformat(), "Software": f"fatigue {__version__}"}
    heading = list(markup.sections([Facts("", [(label, text) for label, text in about.items() if text])]))
    if verdict := views.verdict():
        count = len(result.warnings)
        reminder = f" Read the warning{'s' * (count > 1)} below before relying on this." if count else ""
        heading.append(markup.verdict(verdict.text + reminder, verdict.met))
    listed_options = inputs.options(views.options() if options is None else options, options is None)
    parts = {
        "Warnings": markup.warnings(result.warnings),
        "Loads": [*markup.sections(each for each in loads if not markup.is_long(each)), *listed],
        "Results": list(markup.sections(results)),
        "Plots": list(_plots(result, strain_unit)),
        "Material": list(markup.sections(views.cards())),
        "Explanation": list(markup.sections(numbered(views.explanation()))),
        "Inputs": list(markup.sections([inputs.files(result)])),
        "Options": list(markup.sections([listed_options])),
        "Approval": [markup.signatures(author or "")],
        "Appendix": list(markup.sections(appendix)),
    }
    text = markup.document(title or subject, heading, {name: each for name, each in parts.items() if each})
    with whole_file(path) as file:
        file.write(text.encode())


def _plots(result: Result, strain_unit: str | None) -> Iterator[str]:
    if not plots.can_draw():
        yield markup.note(f"This report has no plots, as matplotlib is not installed. {plots.INSTALL}")
        return
    from fatigue_cli.report.plots.canvas import panel_picture
    from fatigue_cli.report.plots.sheets import sheet_of

    sheet = sheet_of(result, strain_unit)
    if len(result) > 1 and views_of(result).draws_one_case:
        yield markup.note(" ".join(sheet.about))
    yield markup.gallery(markup.picture(each.title, *panel_picture(each), each.wide) for each in sheet.panels)
    yield from map(markup.note, sheet.notes)
