"""Thin tubes under tension and torsion. `python -m validation.multiaxial` draws the picture again."""

import io
from functools import cache, partial

import numpy as np

from fatigue_cli import Material, amplitude_life, history_life, tensor_history
from validation.tables import HERE, markdown, read

PICTURE = HERE.parent / "docs" / "images" / "multiaxial-validation.png"
GROUPS = {
    "torsion": "torsion",
    "proportional": "in phase",
    "nonproportional": "out of phase",
    "torsion+static": "torsion, steady axial stress",
}


def lives(test, card):
    """The predicted life of one test in cycles, by the name of each criterion."""
    if test["vertices"]:
        axial, shear = np.array([corner.split() for corner in test["vertices"].split(";")], dtype=float).T
        history = tensor_history(xx=test["strain"] * axial, xy=test["shear"] * shear)
        rows = history_life(history, card, input="strain", criterion="all").rows
    else:
        rows = amplitude_life(
            card,
            test["strain"] or None,
            shear_amplitude=test["shear"],
            phase=test["phase"] or None,
            mean_stress=test["steady_stress"] or None,
            criterion="all",
        ).rows
    return {row["criterion"]: row.get("cycles", row.get("repeats")) for row in rows}


@cache
def predictions():
    """For each criterion and group of tests, the measured and the predicted lives."""
    cards = {
        row["name"]: Material(**row | {"name": str(row["name"])}) for row in read("multiaxial_constants.csv")
    }
    found, known = {}, {}
    for test in read("multiaxial_tests.csv"):
        load = tuple(value for key, value in test.items() if key != "life")
        known[load] = known.get(load) or lives(test, cards[test["material"]])
        for criterion, life in known[load].items():
            found.setdefault(criterion, {group: [] for group in GROUPS})[test["group"]].append(
                (test["life"], life)
            )
    return {
        name: {group: np.array(pairs).T for group, pairs in groups.items()} for name, groups in found.items()
    }


def score(measured, predicted):
    """How many are within a factor of 2 and of 3, and the largest predicted over measured life."""
    ratio = predicted / measured
    return *(int((np.abs(np.log(ratio)) <= np.log(factor)).sum()) for factor in (2, 3)), float(ratio.max())


def scores():
    found = predictions()
    headings = [f"{GROUPS[group]} ({pairs.shape[1]} tests)" for group, pairs in found["swt"].items()]
    rows = [
        [f"`{name}`", *("{}, {}, {:,.1f}".format(*score(*pairs)) for pairs in groups.values())]
        for name, groups in found.items()
    ]
    return markdown(["criterion", *headings], rows)


def draw_scatter(groups, axes):
    from fatigue_cli.report.plots.style import GREY, INK, LOOKS

    ends = np.array([10, 1e8])
    for (group, (measured, predicted)), look in zip(groups.items(), LOOKS, strict=False):
        axes.plot(
            measured, predicted.clip(*ends), **look.point(markersize=4, clip_on=False), label=GROUPS[group]
        )
    for factor, colour, dashes in ((1, INK, "-"), (3, GREY, "--"), (1 / 3, GREY, "--")):
        axes.plot(ends, ends * factor, color=colour, linewidth=0.8, linestyle=dashes)
    axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends)
    axes.set(xlabel="Measured life (cycles)", ylabel="Predicted life (cycles)")
    return ""


def draw():
    from PIL import Image

    from fatigue_cli.report.panel import Panel, Sheet
    from fatigue_cli.report.plots.canvas import picture

    about = (
        "Points above the line are unsafe. The dashes are a factor of 3. Lives past 10⁸ are drawn at the top."
    )
    panels = [
        Panel(name, partial(draw_scatter, groups), height=2.3) for name, groups in predictions().items()
    ]
    drawn = picture(Sheet("Thin tubes in tension and torsion", [about], panels), "png")
    Image.open(io.BytesIO(drawn)).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(PICTURE)


if __name__ == "__main__":
    draw()
    print(scores())
