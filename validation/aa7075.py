"""The 7075-T651 tests of Zhao and Jiang (2008)."""

from functools import cache
from statistics import geometric_mean

from fatigue_cli import amplitude_life, load_material
from validation.tables import markdown, program_life, read

CARD = load_material("aa7075-t651")
SMALL_MEAN = 0.1  # of the amplitude; the tests under this are those that the card is fitted to


@cache
def failures(sign):
    """The constant-amplitude failures with a tensile mean (1), a compressive one (-1), or hardly any (0)."""
    ratios = [
        (test, test["mean_stress_MPa"] / test["stress_amplitude_MPa"])
        for test in read("aa7075_constant_amplitude.csv")
        if not test["runout"]
    ]
    return [test for test, ratio in ratios if (ratio >= SMALL_MEAN) - (ratio <= -SMALL_MEAN) == sign]


def cycles(test, **options):
    return amplitude_life(
        CARD, test["strain_amplitude"], mean_stress=test["mean_stress_MPa"], **options
    ).cycles


def with_mean_stress(**options):
    """Measured and predicted cycles, for the tests that the card is not fitted to."""
    return [(test["cycles"], cycles(test, **options)) for test in failures(1) + failures(-1)]


def two_steps(**options):
    """Measured and predicted cycles to failure, over both steps together."""
    pairs = []
    for test in read("aa7075_two_step.csv"):
        first, second = (
            {"amplitude": test[f"stress_amplitude_{step}_MPa"], "mean_stress": test[f"mean_{step}_MPa"]}
            for step in (1, 2)
        )
        before, one = test["cycles_1"], {"cycles": 1}
        program = {"input": "true-stress", "initial": [first | {"cycles": before}], "block": [second | one]}
        after = program_life(program, CARD, **options).blocks
        if after == 0:  # it is predicted to fail in the first step
            before = program_life({"input": "true-stress", "block": [first | one]}, CARD, **options).blocks
        pairs.append((test["cycles_1"] + test["cycles_2_to_failure"], before + after))
    return pairs


def mean_models():
    rows = []
    for model in ("morrow", "manson-halford", "swt"):
        ratios = [cycles(test, mean_model=model) / test["cycles"] for test in failures(1)]
        within = f"{sum(1 / 3 <= ratio <= 3 for ratio in ratios)} of {len(ratios)}"
        rows.append([model, within, f"{geometric_mean(ratios):.2f}", f"{max(ratios):.1f}"])
    return markdown(["mean-stress correction", "within a factor of 3", "mean ratio", "largest"], rows)
