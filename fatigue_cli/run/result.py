"""What every analysis returns."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar, cast

from fatigue_cli.base.warnings import code_of, codes_text
from fatigue_cli.files.source import MemoryFile, Source

if TYPE_CHECKING:
    import typing_extensions

    # An option that is given is a key of the result.
    from fatigue_cli.options.declared import Options as OptionKeys

    # The default lets a script write `Result` with no type argument. Only type checkers read it.
    Work = typing_extensions.TypeVar("Work", covariant=True, default=Any)
else:
    OptionKeys, Work = object, TypeVar("Work", covariant=True)

__all__ = ["OptionKeys", "Result", "Row", "Work", "by_column", "in_order", "known", "life_key"]
Row = dict[str, Any]
# These follow all others, whichever row comes first, so that the columns of 0.2.0 keep their places.
LAST_KEYS = ("utilisation", "failure_probability", "infinite_life", "warnings")


@dataclass(frozen=True)
class Result(Generic[Work]):
    """Rows of results, held by column so that a million loops stay arrays.

    `rows` gives them as dictionaries. Where there is one row, its keys are also attributes: `result.repeats`.
    """

    command: str
    columns: Mapping[str, Any]  # each a list or an array; None marks a value that does not apply
    units: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    sources: tuple[Source, ...] = ()
    failed: bool = False  # a check that was asked for did not pass
    details: Mapping[str, Any] = field(default_factory=dict)  # further plain data, for JSON
    # The intermediate values of the calculation, which the views show. Each kind of result has its type.
    work: Work = field(default=cast(Any, None), repr=False, compare=False)
    # Where the rows are the details of a result, such as the loops of a life: that result.
    overview: "Result[Work] | None" = field(default=None, repr=False)
    # The command's subclass of `report.views.Views`, which gives the summary, explanation and plots.
    views: "Callable[[Result[Work]], Any] | None" = field(default=None, repr=False, compare=False)

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    @property
    def rows(self) -> list[Row]:
        return self.rows_between(0, len(self))

    def rows_between(self, start: int, stop: int) -> list[Row]:
        parts = [column[start:stop] for column in self.columns.values()]
        lists = [part if isinstance(part, list) else part.tolist() for part in parts]
        return [dict(zip(self.columns, values, strict=True)) for values in zip(*lists, strict=True)]

    @property
    def paths(self) -> list[str]:
        """The user's files that were read, which no output may replace."""
        return [each.path for each in self.sources if not (each.bundled or isinstance(each.path, MemoryFile))]

    @property
    def shown(self) -> "Result[Work]":
        """The result that a summary, a plot or a report shows: the overview, if the rows are only details."""
        return replace(self.overview, sources=self.sources) if self.overview is not None else self

    def with_detail_rows(self, columns: Mapping[str, Any]) -> Self:
        """A result whose rows are the details of this one, such as the loops of a life."""
        return replace(self, columns=columns, overview=self)

    def also_from(self, *sources: Source) -> Self:
        return replace(self, sources=(*sources, *self.sources))

    def also_warning(self, *warnings: str) -> Self:
        """The result with more warnings, which come first and concern every row."""
        if not warnings:
            return self
        changed = self._with_codes(lambda codes: codes_text(warnings, codes))
        return replace(changed, warnings=(*warnings, *self.warnings))

    def ignoring(self, *codes: str) -> Self:
        """The result without the warnings that have these codes, in `warnings` and in its rows."""
        if not codes:
            return self
        changed = self._with_codes(lambda own: " ".join(each for each in own.split() if each not in codes))
        return replace(changed, warnings=tuple(each for each in self.warnings if code_of(each) not in codes))

    def _with_codes(self, change: Callable[[str], str]) -> Self:
        """The result with `change` applied to the `warnings` of each row, wherever the rows are kept."""
        columns, details = dict(self.columns), dict(self.details)
        if "warnings" in columns:
            columns["warnings"] = [change(each or "") for each in columns["warnings"]]
        if "lives" in details:
            details["lives"] = [row | {"warnings": change(row["warnings"])} for row in details["lives"]]
        overview = None if self.overview is None else self.overview._with_codes(change)
        return replace(self, columns=columns, details=details, overview=overview)

    if not TYPE_CHECKING:  # each kind of result declares its keys, so that a misspelt one is found

        def __getattr__(self, key: str) -> Any:
            if key not in self.__dict__.get("columns", ()):
                raise AttributeError(f"This result has no '{key}'.")
            if len(self) != 1:
                raise AttributeError(f"This result has {len(self)} rows. Use .rows, or .columns['{key}'].")
            return self.rows[0][key]


def known(value: float) -> float | None:
    """`value` as a float for a row, or None if it is NaN."""
    return None if math.isnan(value) else float(value)


def life_key(rows: Iterable[Row]) -> str:
    """The key by which lives are ranked. Several histories are ranked in hours, if all have a time base."""
    lives = [row for row in rows if row.get("status") != "error"]
    if len({row.get("file") for row in lives}) > 1 and all(
        row.get("hours") is not None and "service_life" not in row for row in lives
    ):
        return "hours"
    return next((key for key in ("repeats", "blocks", "cycles") if lives and key in lives[0]), "repeats")


def by_column(rows: Iterable[Row]) -> dict[str, list[Any]]:
    """Rows as columns, in the order in which their keys first appear."""
    listed = list(rows)
    keys = in_order(key for row in listed for key in row)
    return {key: [row.get(key) for row in listed] for key in keys}


def in_order(keys: Iterable[str]) -> list[str]:
    """Each key once, in the order in which they first appear, but with `LAST_KEYS` at the end."""
    distinct = dict.fromkeys(keys)
    return [key for key in distinct if key not in LAST_KEYS] + [key for key in LAST_KEYS if key in distinct]
