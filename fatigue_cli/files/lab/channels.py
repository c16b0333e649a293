"""What a column of a test machine's record measures, in a fatigue test or a tension test."""

import re

from fatigue_cli.base.units import MILLIMETRES
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.headings import vocabulary
from fatigue_cli.files.headings.meanings import terms
from fatigue_cli.files.lab.reading import LabColumns

QUANTITIES = ("force", "stress", "strain", "extension")
GAUGES = frozenset(["extensometer", "ext", "exten", "travel"])
_ALSO = {"load": "force"} | dict.fromkeys(GAUGES, "extension")
# What the controller asks for or works out is not what the specimen did.
_NOT_MEASURED = vocabulary.OTHER_QUANTITIES | {
    *("command", "cmd", "setpoint", "sollwert", "target", "demand", "valve", "output", "plastic", "elastic"),
    *("transverse", "lateral", "diametral", "thermal", "time", "frequency", "per"),
}
_RESPELLED = (
    (r"(?i)kraft", " force "),
    (r"(?i)(?<![a-z])(upper(?![a-z])|ober)", " max "),
    (r"(?i)(?<![a-z])(lower(?![a-z])|unter)|(peak|max\w*)\W+(?=compress)", " min "),
    (r"(?i)mittel(wert)?", " mean "),
    (r"(?i)lastwechsel|zyklenzahl", " cycles "),
    (r"(?i)segment[eo]?s?", " segments "),
    (r"^([Se])_?m$", lambda found: f"{'stress' if found[1] == 'S' else 'strain'} mean"),
)


def channel_terms(text: str) -> set[str]:
    """The words of a heading, with those that only a test machine uses."""
    for pattern, spelling in _RESPELLED:
        text = re.sub(pattern, spelling, text)
    return set(terms(text))


def is_measured(column: Column) -> bool:
    """Whether a column can be a measurement, and not a time, a text, a set point or a derived value."""
    found = channel_terms(column.name)
    return column.role not in ("time", "text") and column.name != "E" and not found & _NOT_MEASURED


def quantity_of(column: Column) -> str | None:
    """Which of QUANTITIES a column measures, or None."""
    if not column.heading or not is_measured(column):
        return None
    if column.unit:
        return column.quantity if column.quantity in QUANTITIES else None
    words = {_ALSO.get(term, term) for term in channel_terms(column.name)}.intersection(QUANTITIES)
    if words and words <= {"strain", "extension"}:  # Zwick's 'Dehnung' may be in mm
        is_strain = "strain" in channel_terms(column.heading) and column.unit_text not in MILLIMETRES
        return "strain" if is_strain else "extension"
    return words.pop() if len(words) == 1 else None


def is_true(column: Column) -> bool:
    """Whether a heading names true stress or strain, as opposed to engineering values."""
    return not {"true", "log"}.isdisjoint(terms(column.heading))


def without_copies(columns: list[Column]) -> list[Column]:
    """The candidate columns for one role, without true stresses or strains, or a gauge used by another."""
    columns = [column for column in columns if not is_true(column)] or columns
    named = [
        each for each in columns for other in columns if other != each and f"({each.name})" in other.heading
    ]
    return [column for column in columns if column not in named] or columns


def check_extension(table: LabColumns, role: str, used: Column, strains: list[Column]) -> None:
    """Warn if --gauge-length selects what may be crosshead travel, though a column of strain exists."""
    if strains and used not in table.chosen.values() and not GAUGES & channel_terms(used.name):
        table.warn(
            "extension-or-strain",
            f"the strain is calculated from {used.label}, which on some machines is the crosshead's travel. "
            f"Leave --gauge-length out to use {strains[0].label}, or confirm with --column "
            f"{role}={used.number}.",
            used,
        )
