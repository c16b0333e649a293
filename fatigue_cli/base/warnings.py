"""Warnings that know what they are about, so that like ones can be gathered without reading their prose."""

import math
from collections.abc import Callable, Iterable
from typing import Self

NOTABLE = 1.25  # a change in a life by this factor, either way, is worth a warning
MOST_GATED = 0.03  # of the damage: a gate that drops more is worth a warning
FAILS = " The row passes, but with that life the part fails --min-life."


class Notice(str):
    """A warning. It is its own text, with a `code` for its kind and the `place` that it is about.

    The place is a file, a column of one, or a card. It is empty for a warning about the calculation.
    `repeats` is the other life that the text gives, if any.
    """

    code: str
    place: str
    repeats: float

    def __new__(cls, code: str, text: str, place: str = "", repeats: float = math.inf) -> Self:
        notice = super().__new__(cls, text)
        notice.code, notice.place, notice.repeats = code, place, repeats
        return notice

    def __getnewargs__(self) -> tuple[str, str, str]:  # type: ignore[override]
        return self.code, str(self), self.place


def as_notice(warning: str) -> Notice:
    """A plain string is a kind of its own."""
    return warning if isinstance(warning, Notice) else Notice(warning, warning)


def code_of(warning: str) -> str:
    """The code by which a user knows a warning. A plain string, as from a user's own reader, has none."""
    code = as_notice(warning).code
    return "other" if code == warning else code.lower().replace("_", "-")


def codes_text(warnings: Iterable[str], earlier: str | None = None) -> str:
    """A row's `warnings`: each code once, after any `earlier` ones, separated by spaces."""
    return " ".join(dict.fromkeys([*(earlier or "").split(), *map(code_of, warnings)]))


def reworded(warnings: Iterable[str], change: Callable[[str], str]) -> list[str]:
    """The warnings with `change` applied to their texts, for a route that takes other options."""
    return [Notice(each.code, change(each), each.place, each.repeats) for each in map(as_notice, warnings)]


def against_minimum(warnings: Iterable[str], repeats: float, minimum: float | None) -> list[str]:
    """Where a life of `repeats` passes --min-life, each warning whose own life fails it says so."""
    return [
        Notice(each.code, each + FAILS, each.place)
        if isinstance(each, Notice) and each.repeats < (minimum or 0) <= repeats
        else each
        for each in warnings
    ]


def grouped(warnings: Iterable[str]) -> tuple[Notice, ...]:
    """The first warning of each code at each place. The others differ from it only in their figures."""
    kinds: dict[tuple[str, str, bool], list[Notice]] = {}
    for notice in map(as_notice, dict.fromkeys(warnings)):
        kinds.setdefault((notice.code, notice.place, FAILS in notice), []).append(notice)
    return tuple(
        Notice(first.code, f"{first} The same holds for other rows.", first.place) if others else first
        for first, *others in kinds.values()
    )
