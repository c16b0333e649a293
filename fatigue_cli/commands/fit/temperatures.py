"""Tests at several temperatures: a fit for each, shown one after another."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice, as_notice
from fatigue_cli.commands.fit.keys import Fitted
from fatigue_cli.commands.fit.views import FitViews
from fatigue_cli.files.lab.fatigue_tests import FatigueTable
from fatigue_cli.report.panel import Sheet
from fatigue_cli.report.sections import Facts, Section, Verdict
from fatigue_cli.run.result import by_column


def at_each_temperature(
    tables: list[FatigueTable], fit: Callable[[FatigueTable], Fitted], one_modulus: bool
) -> Fitted:
    """A row for each temperature. The `work` is that of the coldest, with all the fits as `series`."""
    fits = {}
    for table in tables:
        label = f"At {table.temperature:g} °C"
        try:
            fits[label] = fit(table)
        except InputError as error:
            raise InputError(
                f"{label}: {error} To pool all the tests, give --column temperature=none."
            ) from error
    first: Any = next(iter(fits.values()))
    warnings = [
        each
        if all(each in x.warnings for x in fits.values())
        else Notice(each.code, f"{label}: {each}", label)
        for label, own in fits.items()
        for each in map(as_notice, own.warnings)
    ]
    if one_modulus:
        text = "--modulus is used at every temperature, though E falls with heat. Give a column of moduli."
        warnings.append(Notice("one-modulus", text))
    found: Fitted = replace(
        first,
        columns=by_column(row for each in fits.values() for row in each.rows),
        warnings=tuple(dict.fromkeys(warnings)),
        details={
            "temperatures": [{"temperature": x.work.material.temperature, **x.details} for x in fits.values()]
        },
        work=replace(first.work, series=fits),
        views=SeriesViews,
    )
    return found


class SeriesViews(FitViews):
    def _each(self) -> dict[str, FitViews]:
        return {label: FitViews(each) for label, each in (self.work.series or {}).items()}

    def _joined(self, view: Callable[[FitViews], list[Section]]) -> list[Section]:
        return [part for label, each in self._each().items() for part in (Facts(label, []), *view(each))]

    def summary(self) -> list[Section]:
        return self._joined(FitViews.summary)

    def explanation(self) -> list[Section]:
        return self._joined(FitViews.explanation)

    def cards(self) -> list[Section]:
        return self._joined(FitViews.cards)

    def verdict(self) -> Verdict:
        return Verdict(" ".join(f"{label}: {each.verdict().text}" for label, each in self._each().items()))

    def sheet(self) -> Sheet:
        sheets = {label: each.sheet() for label, each in self._each().items()}
        panels = [
            panel._replace(title=f"{label}: {panel.title}")
            for label, each in sheets.items()
            for panel in each.panels
        ]
        return next(iter(sheets.values()))._replace(about=[], panels=panels)
