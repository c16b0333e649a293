"""The figures that the advice in docs/theory/validation.md, and in summaries, rests on."""

from dataclasses import replace
from statistics import geometric_mean

import numpy as np
import pytest
from pytest import approx

from validation import a36, aa7075, keyhole, overview
from validation.__main__ import EXPERIENCE, with_experience

DELTA_J, P_RAM = {"rule": "delta-j"}, {"method": "fkm"}
ESED, SEEGER = {"notch_rule": "esed"}, {"notch_rule": "seeger-heuler", "kp": 5}


def scored(pairs):
    ratios = overview.ratios(pairs)
    return round(geometric_mean(ratios), 2), round(max(ratios), 1)


# The expected means and extremes were calculated apart from this program.
@pytest.mark.parametrize(
    ("options", "score"), [({}, (2.23, 7.2)), (DELTA_J, (1.89, 4.1)), (P_RAM, (0.81, 1.5))]
)
def test_a36_blocks(options, score):
    assert scored(a36.measured_and_predicted(replace(a36.A36, C=None, m=None), **options)) == score


@pytest.mark.parametrize(
    ("options", "score"),
    [
        ({}, (0.63, 2.8)),
        (ESED | DELTA_J, (0.82, 2.4)),
        (P_RAM | SEEGER, (0.37, 1.0)),
        (P_RAM | ESED, (0.68, 1.8)),
    ],
)
def test_keyholes(shared, options, score):
    assert scored(keyhole.measured_and_predicted(shared / "sae_keyhole", **options)) == score


@pytest.mark.parametrize(("model", "mean"), [("morrow", 3.85), ("swt", 1.06)])
def test_7075_under_a_tensile_mean(model, mean):
    pairs = [(test["cycles"], aa7075.cycles(test, mean_model=model)) for test in aa7075.failures(1)]
    assert (len(pairs), scored(pairs)[0]) == (39, mean)


def test_the_7075_card_is_the_fit_to_its_tests():
    card, tests = aa7075.CARD, aa7075.failures(0)
    strain, stress, cycles = (
        np.array([test[key] for test in tests])
        for key in ("strain_amplitude", "stress_amplitude_MPa", "cycles")
    )
    plastic = strain - stress / 71700
    kept = plastic > 0.0005
    for x, y, constants in (
        (plastic[kept], stress[kept], (card.K, card.n)),
        (2 * cycles, stress, (card.sigma_f, card.b)),
        (2 * cycles[kept], plastic[kept], (card.epsilon_f, card.c)),
    ):
        exponent, intercept = np.polyfit(np.log(x), np.log(y), 1)
        assert (np.exp(intercept), exponent) == approx(constants, rel=2e-4)
    residuals = np.log10(card.strain_life_curve().reversals_to_failure(strain) / (2 * cycles))
    assert np.sqrt(residuals @ residuals / 60) == approx(card.log_life_sd, abs=1e-3)
    assert (len(tests), 2 * cycles.min(), 2 * cycles.max()) == (card.specimens, *card.tested_reversals)


def test_the_experience_that_summaries_quote_is_current(shared):
    module = EXPERIENCE.read_text(encoding="utf-8")
    assert with_experience(module, shared / "sae_keyhole") == module
