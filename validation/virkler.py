"""The 68 centre-cracked panels of 2024-T3 that Virkler, Hillberry and Goel (1979) tested."""

from fatigue_cli import Fracture, Material, crack_life
from validation.tables import markdown

PANEL = {"geometry": "centre:W=152.4", "maximum": "60.35MPa", "minimum": "12.07MPa"}
# The FAA's constants (DOT/FAA/AR-05/15), second-hand. They owe nothing to these tests.
CARD = Material(units="ksi", fracture=Fracture("walker", C=0.167e-8, m=3.273, gamma=0.618))
# The cycles from 9 mm to each half-length: the fewest, the median and the most.
MEASURED = {
    13: (76841, 90020, 125722),
    20: (137097, 162761, 200130),
    30: (185397, 214844, 264050),
    49.8: (222792, 253467, 320996),
}
MEDIAN = MEASURED[49.8][1]


def blind_cycles(final=49.8):
    return crack_life(CARD, initial=9, final=final, **PANEL).cycles


def lives():
    rows = []
    for length, measured in MEASURED.items():
        ours = blind_cycles(length)
        rows.append([float(length), *measured, round(ours), f"{ours / measured[1]:.2f}"])
    return markdown(["from 9 mm to, mm", "fewest cycles", "median", "most", "predicted", "ratio"], rows)
