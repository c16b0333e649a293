"""The weld classes against tests of as-welded steel joints, from the database of Deng and others (2025).

    make validation WELD_DATA=TESTS.csv

The table has the columns cycles, stress_range_MPa, runout, thickness_mm, detail and assumed_fat. That class
is model-labelled from the joint's name: 80 for the two transverse details, and 63 for the longitudinal one.
"""

import csv
from statistics import median

from fatigue_cli import amplitude_life, load_material
from validation.tables import markdown

LONGEST = 5e6  # cycles; beyond them the standards' curves part
# For each detail: its name, the DNV curve nearest to its class, and the IIW's thickness exponent.
DETAILS = {
    "transverse-butt": ("transverse butt", "dnv-e", 0.2),
    "transverse-attachment-or-cruciform-toe": ("transverse attachment", "dnv-e", 0.3),
    "longitudinal-attachment": ("longitudinal attachment", "dnv-f1", 0.1),
}


def failures(path):
    with open(path, encoding="utf-8", newline="") as file:
        return [
            row for row in csv.DictReader(file) if row["runout"] == "0" and float(row["cycles"]) <= LONGEST
        ]


def ratios(tests, standard, thick=True):
    """Each tested life over its design life."""
    cards, found = {}, []
    for test in tests:
        _, dnv, exponent = DETAILS[test["detail"]]
        name = dnv if standard == "dnv" else f"{standard}-{float(test['assumed_fat']):g}"
        card = cards[name] = cards.get(name) or load_material(name)
        options = {"thickness": float(test["thickness_mm"])} if thick else {}
        options |= {"thickness_exponent": exponent} if thick and standard == "iiw" else {}
        design = amplitude_life(card, stress_amplitude=float(test["stress_range_MPa"]) / 2, **options)
        found.append(float(test["cycles"]) / design.cycles)
    return found


def table(path):
    tests, rows = failures(path), []
    found = {standard: ratios(tests, standard) for standard in ("iiw", "ec3", "dnv")}
    for detail, (name, *_) in (*DETAILS.items(), (None, ["all"])):
        chosen = [at for at, test in enumerate(tests) if detail in (None, test["detail"])]
        shares = [sum(each[at] >= 1 for at in chosen) / len(chosen) for each in found.values()]
        middle = median(found["iiw"][at] for at in chosen)
        rows.append([name, f"{len(chosen):,}", *(f"{share:.1%}" for share in shares), f"{middle:.1f}"])
    return markdown(["detail", "failures", "IIW", "Eurocode", "DNV", "median of test / IIW"], rows)
