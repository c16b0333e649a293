"""Choosing the time column, and converting its numbers, dates or times of day to seconds."""

import math
import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import lru_cache
from itertools import pairwise

import numpy as np

from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Column, TimeBase
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.columns import words_of
from fatigue_cli.files.histories.columns import are_serial_dates

DAY = 86_400.0
_SECONDS = {
    word: seconds
    for seconds, spellings in {
        1e-9: "ns",
        1e-6: "us µs μs usec microseconds",
        1e-3: "ms msec msecs millis milliseconds",
        1.0: "s sec secs second seconds sek sekunden",
        60.0: "min mins minute minutes",
        3600.0: "h hr hrs hour hours",
        DAY: "d day days",
    }.items()
    for word in spellings.split()
}
_PLAIN_SECONDS = re.compile(r"[0-9]{2}(\.[0-9]+)?")
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_TIME_OF_DAY = (
    r"(?i)(?<![\d:])(\d{1,9}):(\d\d?)(?::(\d\d?))?(?:[.,:](\d+))? ?([ap]m)?[a-z ]*(?:([-+]\d\d):?(\d\d)?)?"
)


def seconds_in(unit: str) -> float | None:
    """The seconds in one `unit`, if that is one of time."""
    return _SECONDS.get(unit.strip(" .").lower())


def own_time_bases(
    columns: Sequence[Column], firsts: Mapping[Column, Sequence[float] | str]
) -> dict[Column, TimeBase | None]:
    """The time base of each column under a header such as `time 1, a, time 2, b`. Otherwise empty."""
    groups: list[list[Column]] = []
    for column in columns:
        if column in firsts:
            groups.append([column])
        elif groups:
            groups[-1].append(column)
    if len(groups) < 2 or min(map(len, groups)) < 2:
        return {}
    # `time_a` and `time_b` share a name, but `Time` and `Rise time` are not.
    if len({frozenset(words_of(time.name)) - {*words_of(load.name)} for time, load, *_ in groups}) > 1:
        return {}
    found: dict[Column, TimeBase | None] = {}
    time_bases: dict[object, TimeBase | None] = {}  # shared by columns that start with the same times
    for time, *loads in groups:
        time_base = time_bases.setdefault(
            (time.unit_text, *firsts[time]), find_time_base({time: firsts[time]})
        )
        found |= dict.fromkeys([time, *loads], time_base)
    return found if len(time_bases) > 1 else {}


def find_time_base(
    firsts: Mapping[Column, Sequence[float] | str], beside: Sequence[Column] = ()
) -> TimeBase | None:
    """The best time base among the time columns, each given with its first numbers or its first date.

    `beside` are the table's columns. Next to one of minutes, a column of seconds is only a part of the time.
    """
    time_bases: list[tuple[tuple[float, ...], TimeBase]] = []
    in_parts = {"hour", "minute"} <= {column.name.lower().removesuffix("s") for column in beside}
    for column, first in firsts.items():
        named = words_of(column.name) if column.heading else []
        if in_parts and column.name.lower() in _SECONDS:
            continue
        if named[1:] and named[-1] in ("step", "index") and not column.unit_text:
            continue  # a `Time step` is a count, or the length of one step
        # `Total time` and plain `Time` run on where `Step time` starts again.
        partial = 0 if "total" in named else 1 if vocabulary.TIME.issuperset(named) else 2
        stated = [column.unit_text] if column.unit_text not in (None, "-") else named
        if isinstance(first, str):
            # 12:30 alone could be hours or minutes.
            if not re.fullmatch(r"\d+:\d\d?", first) or len(firsts) > 1:
                time_bases.append(((False, 1 if ":" in first else 3), TimeBase(column, dated=True)))
            continue
        falls = any(after < before for before, after in pairwise(first))  # as a `Rise time` does
        if unit := next(filter(None, map(seconds_in, stated)), None):
            time_bases.append(((falls, 0 if len({*first}) > 1 else 4, partial), TimeBase(column, unit=unit)))
        elif {"date", "datum", "datetime"} & {*named} or are_serial_dates(first):
            continue  # a spreadsheet counts its dates in days
        elif stated is named and abs(first[0]) < 1e11:  # a larger stamp counts parts of a second
            time_bases.append(((falls, 2, partial), TimeBase(column, assumed=True)))
    return min(time_bases, key=lambda each: each[0])[1] if time_bases else None


def as_seconds(moments: np.ndarray) -> Floats:
    """NumPy's dates or spans of time as seconds, which are NaN where one is missing."""
    spans = moments - np.datetime64("2020-01-01") if moments.dtype.kind == "M" else moments
    return np.asarray(spans.astype("m8[ns]") / np.timedelta64(1, "s"))


class Moments:
    """Reads the dates and times of day of one column, in order."""

    def __init__(self) -> None:
        self.period: float | None = None  # s, after which a time without a date starts again
        self._minute = "", math.nan
        self._first_date: str | None = None
        self._order: int | None = None  # of day and month, once a change of date has shown it

    def seconds(self, text: str) -> float:
        """The seconds from the start of the first day to a date, a time of day, or both. NaN if neither."""
        minute, _, seconds = text.rpartition(":")
        if minute[-3:-2] != ":" or minute.count(":") > 1 or not _PLAIN_SECONDS.fullmatch(seconds):
            return self._parsed(text)
        if minute != self._minute[0]:  # most rows share it with the row before
            self._minute = minute, self._parsed(f"{minute}:00")
        return self._minute[1] + float(seconds)

    def _parsed(self, text: str) -> float:
        found = re.search(_TIME_OF_DAY, text)
        day = (text[: found.start()] + text[found.end() :] if found else text).strip(" ,T_-")
        if not (found or day) or (day and not any(_days(day))):
            return math.nan
        if self._first_date is None:
            self._first_date = day
            if found and not day:
                self.period = 3600.0 if found[3] is None and found[4] else DAY
        return self._days_since_first(day) * DAY + (_seconds_of_day(found, bool(day)) if found else 0.0)

    def _days_since_first(self, day: str) -> float:
        if day == self._first_date:
            return 0.0
        pairs = zip(_days(self._first_date or ""), _days(day), strict=True)
        apart = {order: now - then for order, (then, now) in enumerate(pairs) if then and now}
        if self._order is None and apart:  # 01/03 is followed by 02/03 or by 01/04, a day later
            self._order = min(apart, key=lambda order: abs(apart[order]))
        return apart.get(self._order or 0, math.nan)


def _seconds_of_day(found: re.Match[str], dated: bool) -> float:
    hours, minutes, seconds, decimals, half, zone, zone_minutes = found.groups()
    if seconds is None and decimals and not dated:  # as in 59:59.9
        hours, minutes, seconds = "0", hours, minutes
    hour = float(hours) % 12 + 12 * (half.lower() == "pm") if half else float(hours)
    ahead = int(zone) * 60 + int(zone[0] + (zone_minutes or "0")) if zone else 0
    return (hour * 60 + int(minutes) - ahead) * 60 + float(f"{seconds or 0}.{decimals or 0}")


@lru_cache(maxsize=8)
def _days(text: str) -> tuple[int, ...]:
    """The number of a day, if its date has the day first and if it has the month first. 0 for no date."""
    numbers = re.findall(r"\d{1,4}", text)
    months = [word[:3] for word in words_of(text) if word[:3] in _MONTHS.split()]
    if len(numbers) + len(months[:1]) != 3:
        return 0, 0
    if months:
        numbers.insert(1, str(_MONTHS.index(months[0]) // 4 + 1))
    a, b, c = map(int, numbers)
    year = c if c > 99 else 2000 + c
    orders = [(a, b, c)] * 2 if a > 31 else [(year, b, a), (year, b, a) if months else (year, a, b)]
    return tuple(_ordinal(*each) for each in orders)


def _ordinal(year: int, month: int, day: int) -> int:
    try:
        return date(year, month, day).toordinal()
    except ValueError:
        return 0
