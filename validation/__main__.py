"""Rewrites the tables in the two validation pages. `make validation` runs it."""

import argparse
import re
from pathlib import Path

from validation import (
    a36,
    aa7075,
    keyhole,
    little,
    multiaxial,
    overview,
    published,
    vibration,
    virkler,
    welds,
)
from validation.tables import HERE

DOCS = HERE.parent / "docs"
PAGES = (DOCS / "theory" / "validation.md", DOCS / "contributing" / "validation-data.md")
EXPERIENCE = HERE.parent / "fatigue_cli" / "report" / "summaries" / "experience.py"


def quick_tables():
    """By name, the tables that need only the data in this folder, and take seconds."""
    return {
        "published": published.examples(),
        "a36 scores": a36.scores(),
        "a36 lives": a36.lives(),
        "crack growth": a36.crack_growth(),
        "aluminium": aa7075.mean_models(),
        "multiaxial": multiaxial.scores(),
        "virkler": virkler.lives(),
        "little notched": little.notched(),
        "little unnotched": little.unnotched(),
    }


def keyhole_tables(sae):
    """By name, the tables that need the folder of SAE keyhole data."""
    return {"keyhole": keyhole.lives(sae.resolve()), "overview": overview.table(sae.resolve())}


def rewritten(tables):
    """The text of each page by its path, with each of `tables` put under its `<!-- name -->` line."""
    texts = {page: page.read_text(encoding="utf-8") for page in PAGES}
    for name, table in tables.items():
        marker = f"<!-- {name} -->\n"
        holders = [page for page in PAGES if marker in texts[page]]
        if len(holders) != 1:
            raise SystemExit(f"Exactly one of the validation pages must have the line '{marker.strip()}'.")
        (page,) = holders
        # MkDocs needs a blank line before a table.
        texts[page] = re.sub(rf"{marker}(\n(\|.*\n)+)?", f"{marker}\n{table}\n", texts[page])
    return texts


def with_experience(module, sae):
    """The text of the module that summaries quote, with its entries made again."""
    head = module[: module.index("] = {\n")]
    return "\n".join([head + "] = {", *overview.experience(sae.resolve()), "}\n"])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Rewrite the tables in the validation pages.")
    parser.add_argument("--sae", type=Path, help="a folder with the SAE's transmission.txt and tests.csv")
    parser.add_argument("--welds", type=Path, help="the table of weld tests that welds.py describes")
    given = parser.parse_args()
    tables = quick_tables() | {"vibration": vibration.table()}
    if given.sae:
        module = with_experience(EXPERIENCE.read_text(encoding="utf-8"), given.sae)
        EXPERIENCE.write_text(module, encoding="utf-8", newline="\n")
        overview.draw(given.sae.resolve(), DOCS / "images" / "validation.png")
        tables |= keyhole_tables(given.sae)
    if given.welds:
        tables["welds"] = welds.table(given.welds)
    for page, text in rewritten(tables).items():
        page.write_text(text, encoding="utf-8", newline="\n")
    print(f"Rewrote the tables: {', '.join(tables)}.")
