from statistics import geometric_mean

import pytest

from validation import aa7075, multiaxial

# By an independent implementation: the tests within a factor of 2 and of 3, and the worst life too long.
REFERENCE = {
    "brown-miller": [(34, 43, 2.8), (26, 37, 2.0), (26, 34, 2.6)],
    "fatemi-socie": [(39, 46, 2.8), (27, 37, 2.2), (21, 33, 3.6)],
    "swt": [(7, 10, 50), (34, 38, 5.7), (3, 8, 33)],
    "signed-von-mises": [(30, 38, 1.6), (31, 38, 2.1), (7, 17, 25)],
}


@pytest.mark.parametrize("criterion", REFERENCE)
def test_the_published_tests_are_predicted_as_well_as_by_the_reference(criterion):
    for pairs, (two, three, worst) in zip(
        multiaxial.predictions()[criterion].values(), REFERENCE[criterion], strict=False
    ):
        within_two, within_three, too_long = multiaxial.score(*pairs)
        assert within_two >= two - 1
        assert within_three >= three - 1
        assert too_long <= 1.1 * worst


@pytest.mark.parametrize(
    ("criterion", "mean", "largest"), [("brown-miller", 1.1, 12), ("fatemi-socie", 6.0, 147), ("swt", 1.1, 7)]
)
def test_the_figures_quoted_for_aluminium_under_a_tensile_mean(criterion, mean, largest):
    """docs/theory/validation.md and a warning quote these, of predicted over measured life."""
    ratios = [aa7075.cycles(test, criterion=criterion) / test["cycles"] for test in aa7075.failures(1)]
    assert (len(ratios), round(geometric_mean(ratios), 1), round(max(ratios))) == (39, mean, largest)
