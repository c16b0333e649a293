"""How predicted lives fell around measured ones, under variable amplitude: docs/theory/validation.md.

`python -m validation --sae FOLDER` writes the entries, and a test keeps them current.
"""

from typing import NamedTuple


class Experience(NamedTuple):
    tests: int
    within_three: int
    too_long: float  # the largest predicted life over the measured one
    too_short: float  # the largest measured life over the predicted one


# By method, notch rule, mean-stress correction and damage rule. With no notch rule, only the smooth
# specimens count.
EXPERIENCE: dict[tuple[str, str | None, str, str], Experience] = {
    ("strain-life", None, "morrow", "miner"): Experience(41, 24, 7.2, 22.0),
    ("strain-life", None, "morrow", "plastic-work"): Experience(41, 29, 1.5, 22.0),
    ("strain-life", None, "morrow", "delta-j"): Experience(41, 29, 4.1, 22.0),
    ("strain-life", None, "morrow", "double-linear"): Experience(41, 31, 2.5, 22.0),
    ("strain-life", None, "swt", "miner"): Experience(41, 24, 16.0, 0.83),
    ("strain-life", None, "swt", "plastic-work"): Experience(41, 27, 16.0, 9.1),
    ("strain-life", None, "swt", "delta-j"): Experience(41, 27, 16.0, 0.84),
    ("strain-life", None, "swt", "double-linear"): Experience(41, 30, 16.0, 0.95),
    ("strain-life", "neuber", "morrow", "miner"): Experience(53, 31, 7.2, 22.0),
    ("strain-life", "neuber", "morrow", "plastic-work"): Experience(53, 35, 1.9, 22.0),
    ("strain-life", "neuber", "morrow", "delta-j"): Experience(53, 37, 4.1, 22.0),
    ("strain-life", "neuber", "morrow", "double-linear"): Experience(53, 38, 2.7, 22.0),
    ("strain-life", "neuber", "swt", "miner"): Experience(53, 31, 16.0, 6.2),
    ("strain-life", "neuber", "swt", "plastic-work"): Experience(53, 28, 16.0, 29.0),
    ("strain-life", "neuber", "swt", "delta-j"): Experience(53, 34, 16.0, 7.2),
    ("strain-life", "neuber", "swt", "double-linear"): Experience(53, 37, 16.0, 6.4),
    ("strain-life", "esed", "morrow", "miner"): Experience(53, 33, 7.2, 22.0),
    ("strain-life", "esed", "morrow", "plastic-work"): Experience(53, 36, 2.2, 22.0),
    ("strain-life", "esed", "morrow", "delta-j"): Experience(53, 40, 4.1, 22.0),
    ("strain-life", "esed", "morrow", "double-linear"): Experience(53, 41, 3.3, 22.0),
    ("strain-life", "esed", "swt", "miner"): Experience(53, 34, 16.0, 3.0),
    ("strain-life", "esed", "swt", "plastic-work"): Experience(53, 30, 16.0, 15.0),
    ("strain-life", "esed", "swt", "delta-j"): Experience(53, 38, 16.0, 6.2),
    ("strain-life", "esed", "swt", "double-linear"): Experience(53, 40, 16.0, 3.1),
    ("fkm", None, "fkm", "miner"): Experience(41, 30, 1.5, 27.0),
    ("fkm", "neuber", "fkm", "miner"): Experience(53, 36, 1.5, 27.0),
    ("fkm", "esed", "fkm", "miner"): Experience(53, 40, 1.8, 27.0),
    ("fkm", "seeger-heuler", "fkm", "miner"): Experience(53, 35, 1.5, 27.0),
}
