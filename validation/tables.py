"""Reading the data here, and writing Markdown."""

import csv
import json
import tempfile
from pathlib import Path

from fatigue_cli import block_life
from fatigue_cli.base.figures import figure

HERE = Path(__file__).parent


def read(path):
    """The rows of a CSV file, with numbers as floats."""

    def value(text):
        try:
            return float(text)
        except ValueError:
            return text

    with open(HERE / path, encoding="utf-8") as file:
        rows = csv.DictReader(line for line in file if not line.startswith("#"))
        return [{key: value(text) for key, text in row.items()} for row in rows]


def program_life(program, card, **options):
    """The life under a block program that is given as a dictionary."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "program.yaml")
        path.write_text(json.dumps(program))
        return block_life(path, card, **options)


def markdown(headings, rows):
    first, *others = (f"| {' | '.join(map(figure, line))} |" for line in (headings, *rows))
    return "\n".join([first, "|---" * len(headings) + "|", *others])
