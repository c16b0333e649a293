"""The parts of the screen, each against a plain calculation. test_damage_bounds.py tests the whole."""

from types import SimpleNamespace

import numpy as np
import pytest

from fatigue_cli.core.mesh.load_histograms import STEEPEST, Loads, count_histograms, enclosing_ball
from fatigue_cli.core.mesh.one_case import interpolating
from fatigue_cli.core.mesh.screening import screen_sites
from tests.reference import astm_count


def amplitudes(signal):
    signal = np.roll(signal, -np.abs(signal).argmax())
    signal = np.append(signal, signal[0])
    return np.array([(abs(signal[a - 1] - signal[b - 1]) / 2, count) for a, b, count in astm_count(signal)]).T


@pytest.mark.parametrize("channels, slack", [(1, 1.001), (2, 1.05), (3, 1.2), (6, 2)])
def test_the_histogram_of_any_sum_is_at_or_just_above_its_count(channels, slack):
    generator = np.random.default_rng(channels)
    sizes = 1000.0 ** np.arange(channels) % 999_983  # as of channels in different units
    values = (generator.normal(size=(channels, 200)).cumsum(axis=1) + 5) * sizes[:, None]
    likely, asked = np.split(generator.normal(size=(2020, channels)) / sizes, [2000])
    histograms = count_histograms(Loads(values), *enclosing_ball(values), likely)
    for factors, found, lowest, highest in zip(asked, *histograms.of(asked), strict=True):
        signal = factors @ values
        amplitude, cycles = amplitudes(signal)
        ratio = (histograms.cycles @ found**STEEPEST / (cycles @ amplitude**STEEPEST)) ** (1 / STEEPEST)
        assert 0.999 < ratio < slack
        assert lowest - 1e-6 <= signal.min() and signal.max() <= highest + 1e-6


def test_the_map_of_directions_finds_the_nearest():
    generator = np.random.default_rng(0)
    values, likely, asked = (generator.normal(size=size) for size in ((3, 40), (900, 3), (9000, 3)))
    histograms = count_histograms(Loads(values), *enclosing_ball(values), likely)
    asked[:1000, 2] = 0  # on the rim of the map
    asked = np.vstack((asked / np.linalg.norm(asked, axis=1)[:, None], np.eye(3), -np.eye(3), np.zeros(3)))
    cosines = np.abs(asked @ histograms.directions.T)
    found = cosines[np.arange(len(asked)), histograms.nearest(asked)]
    assert found == pytest.approx(cosines.max(axis=1), abs=1e-6)


def test_channels_that_are_constant_or_follow_from_others_add_no_axis():
    wave = np.sin(np.arange(50.0))
    centre, radii = enclosing_ball(np.array([wave, 3 - 2 * wave, np.full(50, 7.0)]))
    assert centre == pytest.approx([0, 3, 7], abs=1e-3)
    assert np.abs(radii) == pytest.approx(np.array([[1], [2], [0]]), abs=1e-3)


def test_the_repeats_of_a_duty_cycle_are_in_the_histogram():
    loads = Loads(np.array([[2, -2, 1, -1.0]]), np.array([1, 1, 1023, 1023.0]))
    histograms = count_histograms(loads, *enclosing_ball(loads.values), np.ones((1, 1)))
    assert histograms.cycles.sum() == 1024
    assert histograms.of(np.ones((1, 1))).amplitudes[0] == pytest.approx([2, *[1] * 10])


def screened(damage, bound, trusted=True):
    """Each site's stress is its number."""
    stress, asked = np.arange(damage.size)[:, None, None] * np.ones(3), []

    def bounds(stress):
        return bound[stress[:, 0, 0].astype(int)]

    screen = SimpleNamespace(rough=bounds, close=bounds, histograms=SimpleNamespace(radii=np.eye(1)))
    found = screen_sites(
        stress, screen, lambda sites: asked.extend(sites) or damage[sites], np.full(damage.size, trusted)
    )
    assert len(asked) == len(set(asked))
    return found


def test_bounds_that_prove_too_low_are_raised():
    damage = np.geomspace(1e-9, 1e-3, 600)
    found = screened(damage, damage / 5)
    assert found.full[damage > 1e-4].all() and (found.damage >= damage).all() and found.full.sum() < 200


def test_a_flagged_site_does_not_hide_the_others():
    damage = np.append(np.geomspace(1e-9, 1e-6, 300), 1.0)
    assert screened(damage, 2 * damage, damage < 1).full[damage > 1e-7].all()


def test_one_case_is_interpolated_to_a_thousandth_across_a_kink_and_a_step():
    generator = np.random.default_rng(0)
    first = generator.uniform(300, 400, 10_000)
    stress = np.column_stack((first, first * generator.uniform(-0.1, 0.2, first.size), 0 * first))
    damage = ((first - np.minimum(stress[:, 1], 0)) / 900) ** 8 * (first > 310)
    asked = []
    found = interpolating(stress, lambda sites: asked.extend(sites) or damage[sites])(np.arange(first.size))
    assert found == pytest.approx(damage, rel=1e-3)
    assert len(set(asked)) == len(asked) < first.size / 3
