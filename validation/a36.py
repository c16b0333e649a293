"""The A36 tests of Deves, Kurath, Sehitoglu and Morrow (1982)."""

from fatigue_cli import amplitude_life, load_material
from validation.tables import markdown, program_life, read

A36 = load_material("a36")
RULES = ["miner", "plastic-work", "delta-j", "double-linear"]
AS_PUBLISHED = {"rule": "all", "mean_model": "none"}


def carrying(test, cycles):
    subcycles = {"amplitude": test["sub_amplitude"], "count": test["subcycles"]}
    return {"amplitude": test["major_amplitude"], "cycles": cycles, "subcycles": subcycles}


def plain(test, cycles):
    return {"amplitude": test["major_amplitude"], "cycles": cycles}


def predictions(card=A36, **options):
    """For each test: its kind, the test, its measured blocks, and the blocks by each rule in force."""

    def blocks(program):
        return program_life({"input": "strain", **program}, card, **options).columns["blocks"]

    for test in read("a36_block_tests.csv"):
        kind, block = "varying mean", [carrying(test, 1)]
        if test["history"] == "zero-mean":
            small = {"amplitude": test["sub_amplitude"], "mean_stress": 0, "cycles": test["subcycles"]}
            kind, block = "zero mean", [plain(test, 1), small]
        if test["initial_cycles"]:
            kind = f"after {test['initial_cycles']:.0f}"
        initial = [plain(test, test["initial_cycles"])]
        yield kind, test, test["blocks_to_failure"], blocks({"initial": initial, "block": block})
    for test in read("a36_interspersed_tests.csv"):
        # The whole test is taken as one block, so its life is predicted over measured.
        ratios = blocks({"block": [carrying(test, test["blocks"]), plain(test, test["plain_cycles"])]})
        yield "interspersed", test, test["blocks"], [ratio * test["blocks"] for ratio in ratios]


def measured_and_predicted(card=A36, **options):
    return [(measured, predicted) for *_, measured, (predicted,) in predictions(card, **options)]


def lives():
    rows = [
        [kind, f"{t['major_amplitude']:g}/{t['sub_amplitude']:g} × {t['subcycles']:.0f}", round(measured)]
        + [round(each) for each in predicted]
        for kind, t, measured, predicted in predictions(**AS_PUBLISHED)
    ]
    return markdown(["history", "large/small strain amplitude × count", "measured", *RULES], rows)


def scores():
    ratios = [
        [each / measured for each in predicted] for *_, measured, predicted in predictions(**AS_PUBLISHED)
    ]
    rows = [
        [rule, f"{sum(0.5 <= r <= 2 for r in own)} of {len(own)}", f"{max(own):.2f}", f"{min(own):.2f}"]
        for rule, own in zip(RULES, zip(*ratios, strict=True), strict=True)
    ]
    return markdown(["rule", "within a factor of 2", "largest ratio", "smallest"], rows)


def crack_growth():
    rows = []
    for test in read("a36_crack_depths.csv"):
        depths, measured = (
            (test["first_mm"], test["last_mm"]),
            test["last_reversals"] - test["first_reversals"],
        )
        ours = amplitude_life(A36, test["strain_amplitude"], rule="delta-j", crack_depths=depths).reversals
        span = f"{depths[0]:g} to {depths[1]:g}"
        rows.append([test["strain_amplitude"], span, round(measured), round(ours), f"{ours / measured:.2f}"])
    return markdown(["strain amplitude", "crack, mm", "measured reversals", "ours", "ours / measured"], rows)
