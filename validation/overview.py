"""Predicted against measured life, for the main settings on every uniaxial data set."""

from dataclasses import replace
from functools import cache
from itertools import product
from statistics import geometric_mean

from validation import a36, aa7075, keyhole
from validation.tables import markdown

SETTINGS = {
    "default: Neuber, Morrow, Miner": {"notch_rule": "neuber"},
    "ΔJ: ESED, Morrow, `delta-j`": {"notch_rule": "esed", "rule": "delta-j"},
    "P_RAM: `fkm`, ESED": {"method": "fkm", "notch_rule": "esed"},
    "P_RAM: `fkm`, Seeger-Heuler, Kp 5": {"method": "fkm", "notch_rule": "seeger-heuler", "kp": 5},
}
NOTCHED = "SAE keyhole"
SMOOTH = {"A36 blocks": a36.measured_and_predicted, "7075 two steps": aa7075.two_steps}
CONSTANT = "7075 constant amplitude with a mean"


@cache
def _smooth(function, **options):
    return function(**options)


def data_sets(sae, notch_rule=None, kp=None, constant=False, **options):
    """For each data set, each test's measured and predicted life. With no notch rule, the smooth ones."""
    found = {name: _smooth(function, **options) for name, function in SMOOTH.items()}
    if notch_rule:
        found[NOTCHED] = keyhole.measured_and_predicted(sae, notch_rule=notch_rule, kp=kp, **options)
    return found | ({CONSTANT: _smooth(aa7075.with_mean_stress, **options)} if constant else {})


def ratios(*sets):
    return [predicted / measured for pairs in sets for measured, predicted in pairs]


def score(found):
    """The tests, those within a factor of 3, and the worst factors too long and too short."""
    within = sum(1 / 3 <= ratio <= 3 for ratio in found)
    return len(found), within, float(f"{max(found):.2g}"), float(f"{1 / min(found):.2g}")


def table(sae):
    rows = []
    for name, options in SETTINGS.items():
        sets = data_sets(sae, constant=True, **options)
        each = [ratios(pairs) for pairs in sets.values()]
        count, within, *_ = score(ratios(*(pairs for key, pairs in sets.items() if key != CONSTANT)))
        cells = [f"{geometric_mean(own):.2f} ({min(own):.2g} to {max(own):.3g})" for own in each]
        rows.append([name, *cells[:-1], f"{within} of {count}", cells[-1]])
    names = [f"{name}, {len(pairs)} tests" for name, pairs in sets.items()]
    return markdown(["setting", *names[:-1], "all three, within a factor of 3", names[-1]], rows)


def experience(sae):
    """The entries of the table that summaries quote, as lines of Python."""
    rules = ("miner", "plastic-work", "delta-j", "double-linear")
    cases = [
        *product(["strain-life"], (None, "neuber", "esed"), ("morrow", "swt"), rules),
        *product(["fkm"], (None, "neuber", "esed", "seeger-heuler"), ["fkm"], ["miner"]),
    ]
    for method, notch_rule, mean_model, rule in cases:
        kp = 5 if notch_rule == "seeger-heuler" else None
        sets = data_sets(sae, notch_rule, kp, method=method, mean_model=mean_model, rule=rule)
        if rule == "delta-j":  # nearly every card has a fitted exponent, which does less well than A36's own
            unmeasured = replace(a36.A36, m=None)
            sets["A36 blocks"] = a36.measured_and_predicted(unmeasured, mean_model=mean_model, rule=rule)
        key = repr((method, notch_rule, mean_model, rule)).replace("'", '"')
        yield f"    {key}: Experience{score(ratios(*sets.values()))},"


def draw(sae, path):
    from matplotlib.figure import Figure

    from fatigue_cli.report.plots.style import GREY, LOOKS, PALE

    figure, ends = Figure(figsize=(10.5, 4.2), layout="constrained"), (1, 1e8)
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (name, options) in zip(panels, SETTINGS.items(), strict=False):
        band = [end / 3 for end in ends], [end * 3 for end in ends]
        axes.fill_between(ends, *band, color=PALE, label="within a factor of 3")
        axes.plot(ends, ends, color=GREY, linewidth=0.8)
        for (label, pairs), look in zip(
            data_sets(sae, constant=True, **options).items(), LOOKS, strict=False
        ):
            measured, predicted = zip(*pairs, strict=True)
            shown = [min(life, ends[1]) for life in predicted]
            axes.plot(measured, shown, **look.point(clip_on=False), markersize=4, label=label)
        axes.set(xscale="log", yscale="log", xlim=ends, ylim=ends, title=name.replace("`", ""))
        axes.set_xlabel("Measured life (blocks, repeats or cycles)")
        axes.text(0.04, 0.9, "too long: unsafe", transform=axes.transAxes, color=GREY)
    panels[0].set_ylabel("Predicted life")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(path, dpi=90)
