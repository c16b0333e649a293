"""The fatigue limits in Little (1963)."""

from statistics import mean

from fatigue_cli import Material, fatigue_limit, load_material
from validation.tables import markdown, read

MEASURED = {10: 10.0, 20: 10.0}  # his notched sheet: amplitude by mean stress, in ksi


def notched():
    sheet, notch = load_material("aisi-1008"), {"kt": 2.55, "kf": 2.4}
    rows = [["measured", *MEASURED.values()]]
    eased = fatigue_limit(sheet, list(MEASURED), method="little", local_yield=1.25, **notch)
    rows.append(["little, `--local-yield 1.25`", *eased.columns["allowable_amplitude"]])
    results = fatigue_limit(sheet, list(MEASURED), **notch).rows
    for method in dict.fromkeys(row["method"] for row in results):
        rows.append([method, *(row["allowable_amplitude"] for row in results if row["method"] == method)])
    return markdown(["amplitude, ksi", *(f"mean {stress} ksi" for stress in MEASURED)], rows)


def unnotched():
    rows = []
    for method in ("little", "goodman", "gerber", "soderberg"):
        ratios = []
        for test in read("little_table_3_1.csv"):
            strengths = {"ultimate_strength": test["ultimate"], "yield_strength": test["yield"]}
            steel = Material(family="steel", units="ksi", fatigue_limit=test["fatigue_limit"], **strengths)
            ours = fatigue_limit(steel, test["mean_over_ultimate"] * test["ultimate"], method=method)
            ratios.append(ours.allowable_amplitude / (test["amplitude_over_limit"] * test["fatigue_limit"]))
        within = f"{sum(abs(ratio - 1) <= 0.1 for ratio in ratios)} of {len(ratios)}"
        rows.append([method, within, *(f"{value:.2f}" for value in (mean(ratios), max(ratios), min(ratios)))])
    return markdown(["method", "within 10%", "mean ratio", "largest", "smallest"], rows)
