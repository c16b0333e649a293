"""Linear combinations of channels, such as 1.2*Fx - 0.4*"Bending moment" + 30. No code is evaluated."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.signals.recording import Column

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_NAME = r"""[^\W\d][\w.]*(?: +\w[\w.]*)*|"[^"]+"|'[^']+'"""
_TERM = (  # compiled on first use
    rf"\s*(?P<sign>[-+])?\s*(?P<inner>[-+](?=[\d.]))?"
    rf"(?:(?:(?P<before>{_NUMBER})\s*\*\s*)?(?P<name>{_NAME})(?:\s*(?P<by>[*/])\s*(?P<after>-?{_NUMBER}))?"
    rf"|(?P<constant>{_NUMBER}))\s*(?=[-+]|$)"
)


class Term(NamedTuple):
    """One channel of a linear combination, with its factor."""

    name: str  # of a column, or its number
    factor: float
    bare: bool  # no factor is written


class Combination(NamedTuple):
    """A constant plus a sum of terms, with the text that the user wrote."""

    text: str
    terms: tuple[Term, ...]
    constant: float = 0.0

    @classmethod
    def of_column(cls, name: str) -> "Combination":
        return cls(name, (Term(name, 1.0, True),))

    @property
    def is_column(self) -> bool:
        """Whether this is only the name of one column."""
        return len(self.terms) == 1 and self.terms[0].bare and self.terms[0].factor == 1 and not self.constant


def parse_sum(text: str, flag: str = "--combine") -> Combination:
    """The linear combination that `text` writes. An error names `flag` as the option at fault."""
    plain, terms, constant, at = text.replace("−", "-").strip(), [], 0.0, 0
    while at < len(plain):
        found = re.compile(_TERM).match(plain, at)
        if not found or (found["by"] == "/" and not float(found["after"])):
            raise InputError(
                f"{flag} cannot be read from '{plain[at:].strip()[:40]}' on. Write a sum of factors times "
                "columns, such as 1.2*Fx - 0.4*My + 30, with no brackets. Put a name in quotes if it has "
                "more than letters, digits and spaces, and likewise a column's number."
            )
        sign, at = (-1.0) ** [found["sign"], found["inner"]].count("-"), found.end()
        if found["constant"]:
            constant += sign * float(found["constant"])
            continue
        factor, after = sign * float(found["before"] or 1), float(found["after"] or 1)
        factor = factor / after if found["by"] == "/" else factor * after
        name = found["name"][1:-1] if found["name"][0] in "\"'" else found["name"]
        terms.append(Term(name, factor, not (found["before"] or found["after"])))
    if not terms:
        raise InputError(
            f"{flag} names no column. Write it like 1.2*Fx + 30, with a column's number in quotes."
        )
    if not all(map(math.isfinite, [constant, *(term.factor for term in terms)])):
        raise InputError(f"{flag} holds a number that is too large. Check it.")
    return Combination(text.strip(), tuple(terms), constant)


def summed_column(
    total: Combination, columns: Sequence[Column], place: str, unit_given: bool = False
) -> Column:
    """A column that gives the name and the unit of a linear combination of `columns`.

    Stresses or strains of one unit keep that unit. Other quantities lose theirs, as the factors convert
    them.
    """
    if total.is_column:
        return columns[0]
    first, name = columns[0], total.text
    alike = len({(each.quantity, each.unit or each.unit_text) for each in columns}) == 1
    loads = [each for each in columns if each.quantity in ("stress", "strain")]
    bare = [each for each, term in zip(columns, total.terms, strict=True) if term.bare]
    if unit_given or not (loads or bare):
        return Column(0, name, heading=name)
    if alike:
        key = min(each.unit_column for each in columns)  # stress_unit only if every column is local
        return Column(0, name, first.unit_text, first.unit, first.quantity, heading=name, unit_column=key)
    if not loads and not any(each.unit_text for each in bare):
        return Column(0, name, heading=name)
    units = ", ".join(
        dict.fromkeys(f"{each.name} is in {each.unit_text or 'no stated unit'}" for each in columns)
    )
    remedy = (
        "If your factors already bring them to one unit, name that with --unit."
        if loads
        else f"Give {bare[0].name} the factor that turns it into the stress or strain."
    )
    raise InputError(f"{place}: the combined columns do not match: {units}. {remedy}")
