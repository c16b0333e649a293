"""The bundled cards."""

from fatigue_cli.report.sections import Grid, Section
from fatigue_cli.run.result import Result, Row

KEY = (
    "A secondary card is copied from a compilation, and is not checked against tests.\n"
    "The mark E means an assumed modulus, and K′ a cyclic curve that is derived from\n"
    "the life constants. `fatigue material show CARD` gives a card's constants.\n"
    "Weld classes need no card: write -m iiw-90 or -m ec3-71, with any class number."
)


def sections(result: Result) -> list[Section]:
    headings = ["card", "name", f"Su\n{result.units['stress']}", "quality", "marks"]
    rows = [
        [row["card"], row["name"], row["ultimate_strength"], row["quality"], _marks(row)]
        for row in result.rows
    ]
    return [Grid(f"{len(rows)} bundled cards", headings, rows, KEY)]


def _marks(row: Row) -> str:
    marks = {"E": "E" in (row["nominal"] or "").split(), "K′": row["cyclic_curve"] == "derived"}
    return " ".join(mark for mark, applies in marks.items() if applies)
