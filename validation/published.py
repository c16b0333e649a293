"""Worked examples from the literature."""

from fatigue_cli import Material, amplitude_life, block_life, hysteresis, load_material, rainflow
from validation.tables import HERE, markdown, program_life

PROGRAMS = HERE.parent / "sample_histories" / "programs"


def examples():
    steel = Material(units="ksi", E=30000, K=174.6, n=0.202)
    stress = hysteresis(None, steel, strain_amplitude=0.02).rows[0]["stress"]
    rows = [["Strain-Life, Example 2.1: stress, ksi", "77.1", f"{stress:.3f}"]]

    cycles = rainflow([-2, 1, -3, 5, -1, 3, -4, 4, -2]).rows
    counts = [f"{sum(row['count'] for row in cycles if row['range'] == size):g}" for size in (3, 4, 6, 8, 9)]
    rows.append(["ASTM E1049: cycles of range 3, 4, 6, 8, 9", "0.5, 1.5, 0.5, 1, 0.5", ", ".join(counts)])

    history, fkm = [100, -200, 100, -250, 200, 0, 200, -200], Material(E=206000, K=1184, n=0.187)
    options = {"input": "stress", "scale": 1.43696, "notch_rule": "seeger-heuler", "kp": 3.5}
    loops = hysteresis(history, fkm, loops=True, **options).rows
    ours = sorted({f"{row['stress_amplitude']:.2f} at {row['mean_stress']:.2f}" for row in loops})
    published = ("142.47 at 118.87", "206.7 at -49.79", "280.54 at -19.2")
    rows += [["FKM 2.7.1: amplitude at mean, MPa", *pair] for pair in zip(published, ours, strict=True)]

    course = Material(E=200000, K=903, n=0.0905, sigma_f=938, b=-0.0648, epsilon_f=1.38, c=-0.704)
    for model, published in {
        "none": 8124.16,
        "morrow": 6597.47,
        "manson-halford": 1426.40,
        "swt": 5090.88,
    }.items():
        cycles = amplitude_life(course, 0.004, mean_stress=100, mean_model=model).cycles
        rows.append([f"Smith: cycles by {model}", f"{published:.2f}", f"{cycles:.2f}"])

    for name, table, rule, published in (
        ("varying-mean", 11, "miner", 8043),
        ("varying-mean", 11, "plastic-work", 2269),
        ("zero-mean", 14, "plastic-work", 295),
        ("zero-mean", 14, "delta-j", 1889),
        ("edited", 15, "plastic-work", 2138),
    ):
        blocks = block_life(
            PROGRAMS / f"{name}.yaml", load_material("a36"), rule=rule, mean_model="none"
        ).blocks
        rows.append(
            [
                f"Deves, Table {table}: `{name}.yaml` by {rule}",
                str(published),
                f"{blocks:.0f}",
            ]
        )

    # A miss: the report takes half of the subcycles as wholly tensile, and we put each on the large loop.
    block = [{"amplitude": 0.005, "cycles": 1, "subcycles": {"amplitude": 0.002, "count": 1000}}]
    program = {"input": "strain", "block": block}
    blocks = program_life(program, load_material("a36"), rule="delta-j", mean_model="none").blocks
    rows.append(["Deves: varying mean, 0.005/0.002 × 1000, by delta-j", "58", f"{blocks:.0f}"])
    return markdown(["example", "published", "ours"], rows)
