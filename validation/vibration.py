"""Spectral lives over those of our own rainflow count of synthesised signals. The table is in
docs/theory/validation.md. It takes about a minute, so no test remakes it.
"""

import numpy as np

from fatigue_cli import Material, history_life, synthesise_history, vibration_life
from fatigue_cli.core.materials.life_curves import KneeCurve
from validation.tables import markdown

SLOPES, SEEDS, SECONDS = (3, 5, 8, 12), range(12), 600
SPECTRA = {
    "45 to 55 Hz": ([45, 55], [250, 250]),
    "10 to 210 Hz": ([10, 210], [12.5, 12.5]),
    "20 Hz and 200 Hz": ([15, 25, 25, 190, 190, 210], [200, 200, 0, 0, 25, 25]),
    "5 Hz and 200 Hz": ([4.5, 5.5, 5.5, 190, 190, 210], [1500, 1500, 0, 0, 50, 50]),
    "2 Hz and 200 Hz": ([1.8, 2.2, 2.2, 180, 180, 220], [4375, 4375, 0, 0, 18.75, 18.75]),
}


def ratios(frequencies, values):
    """For each slope, the ratio by each spectral method."""
    psd = {"frequency (Hz)": frequencies, "psd (MPa^2/Hz)": values}
    cards = [Material(stress_life=KneeCurve(100, 1e9, slope)) for slope in SLOPES]
    damage = np.zeros(len(cards))
    for seed in SEEDS:
        times, stress = synthesise_history(psd, SECONDS, seed=seed).columns.values()
        damage += [1 / history_life(stress, card, input="stress", rate=1 / times[1]).hours for card in cards]
    lives = [vibration_life(psd, card, spectral_method="all").columns["hours"] for card in cards]
    return np.array(lives) * damage[:, None] / len(SEEDS)


def table():
    rows = [
        [name, *(", ".join(f"{each:.2f}" for each in method) for method in ratios(*points).T)]
        for name, points in SPECTRA.items()
    ]
    return markdown(["stress PSD", "Dirlik", "Tovo-Benasciutti", "narrow band"], rows)
