"""Crack growth laws, and the `fracture` section of a card that holds their constants.

A law gives da/dN in metres from ΔK in MPa√m, the stress ratio R, and the crack length a in metres. It is
written in plain arithmetic, so that one function serves for arrays of cycles and inside the compiled kernel.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fatigue_cli.base.units import STRESS_UNITS

METRES = {"MPa": 1.0, "ksi": 0.0254}  # the unit of length on a card, by its unit of stress
INTENSITY_UNITS = {"MPa": "MPa√m", "ksi": "ksi√in"}
RATE_UNITS = {"MPa": "m/cycle", "ksi": "in/cycle"}
INTRINSIC_LENGTH = 38.1e-6  # m, of NASGRO's short-crack threshold


class Constants(NamedTuple):
    """A card's constants in MPa and metres, with nothing left out."""

    C: float
    m: float
    gamma: float
    threshold: float
    toughness: float
    p: float
    q: float
    Cth: float
    Cth_minus: float
    A: tuple[float, float, float, float]  # of Newman's opening ratio
    bends: tuple[tuple[float, float], ...]  # of a table: ln ΔK at a point, and the change of slope there


def paris(k: Constants, dK: Any, R: Any, a: float) -> Any:
    return k.C * dK**k.m * (dK > k.threshold)


def walker(k: Constants, dK: Any, R: Any, a: float) -> Any:
    return k.C * (dK / (1 - R) ** (1 - k.gamma)) ** k.m * (dK > k.threshold)


def forman(k: Constants, dK: Any, R: Any, a: float) -> Any:
    return k.C * dK**k.m / ((1 - R) * k.toughness - dK) * (dK > k.threshold)


def nasgro(k: Constants, dK: Any, R: Any, a: float) -> Any:
    A0, A1, A2, A3 = k.A
    tensile = R * (R > 0)
    f = A0 + A1 * (R + (-2 - R) * (R < -2)) + A2 * tensile**2 + A3 * tensile**3
    f = f + (R - f) * ((f < R) & (R > 0))
    open_share = (1 - f) / (1 - R)
    power = 1 + k.Cth * tensile + k.Cth_minus * (R - tensile)
    threshold = k.threshold * math.sqrt(a / (a + INTRINSIC_LENGTH)) * ((1 - A0) / open_share) ** power
    above = (1 - threshold / dK) * (dK > threshold)
    return k.C * (dK * open_share) ** k.m * above**k.p * (above > 0) / (1 - dK / (1 - R) / k.toughness) ** k.q


def table(k: Constants, dK: Any, R: Any, a: float) -> Any:
    """Straight lines between the points on log axes, which go on beyond the first and the last."""
    x = np.log(dK / (1 - R) ** (1 - k.gamma))
    y = k.m * x
    for knot, change in k.bends:
        y = y + change * (x - knot) * (x > knot)
    return k.C * np.exp(y) * (dK > k.threshold)


class Law(NamedTuple):
    rate: Callable[[Constants, Any, Any, float], Any]
    equation: str
    needs: tuple[str, ...]  # the keys that a card must give
    takes: tuple[str, ...] = ()  # and those that it may give, besides ANY_LAW
    divisors: int = 0  # the powers of K below the line, which enter the unit of C
    has_closure: bool = False  # the law itself says how much of a compressive load counts


ANY_LAW = ("threshold", "toughness", "tested")
LAWS = {
    "paris": Law(paris, "C·ΔK^m", ("C", "m"), ("R",)),
    "walker": Law(walker, "C·[ΔK/(1 − R)^(1 − γ)]^m", ("C", "m", "gamma"), ("R",)),
    "forman": Law(forman, "C·ΔK^m/[(1 − R)·Kc − ΔK]", ("C", "m", "toughness"), divisors=1),
    "nasgro": Law(
        nasgro,
        "C·[ΔK·(1 − f)/(1 − R)]^n·(1 − ΔKth/ΔK)^p/(1 − Kmax/Kc)^q",
        ("C", "m", "p", "q", "threshold", "toughness", "Cth", "alpha", "s"),
        ("Cth_minus",),
        has_closure=True,
    ),
    "table": Law(table, "straight lines between the card's points, on log axes", ("points",), ("R", "gamma")),
}
# Each number in the section, and its bounds.
NUMBERS: dict[str, tuple[Callable[[float], bool], str]] = {
    "C": (lambda x: 1e-60 < x < 1, "above 0 and below 1"),
    "m": (lambda x: 0 < x <= 20, "above 0 and at most 20"),
    "gamma": (lambda x: 0 <= x <= 1, "from 0 to 1"),
    "threshold": (lambda x: x >= 0, "0 or more"),
    "toughness": (lambda x: x > 0, "above 0"),
    "p": (lambda x: 0 <= x <= 5, "from 0 to 5"),
    "q": (lambda x: 0 <= x <= 5, "from 0 to 5"),
    "Cth": (lambda x: 0 <= x <= 10, "from 0 to 10"),
    "Cth_minus": (lambda x: 0 <= x <= 10, "from 0 to 10"),
    "alpha": (lambda x: 1 <= x <= 3, "from 1, for plane stress, to 3, for plane strain"),
    "s": (lambda x: 0 <= x < 1, "the largest stress over the flow stress, from 0 to below 1"),
    "R": (lambda x: 0 <= x < 1, "from 0 to below 1. Give 0 for tests that went into compression"),
}
ALIASES = {"n": "m", "Kc": "toughness"}


@dataclass(frozen=True)
class Fracture:
    """A growth law in m/cycle and MPa√m. On a card in ksi, it is in in/cycle and ksi√in."""

    law: str = ""
    C: float | None = None
    m: float | None = None  # NASGRO calls it n
    gamma: float | None = None  # Walker's exponent
    threshold: float | None = None  # of ΔK; for NASGRO it is ΔK0, at R = 0
    toughness: float | None = None
    p: float | None = None
    q: float | None = None
    Cth: float | None = None
    Cth_minus: float | None = None  # for R below 0, where it is Cth unless given
    alpha: float | None = None  # the constraint factor
    s: float | None = None  # Smax over the flow stress
    R: float | None = None  # of the tests behind a Paris law or a table; for Walker's law, their highest
    points: tuple[tuple[float, float], ...] | None = None  # ΔK and da/dN
    tested: tuple[float, ...] | None = None  # the lowest and the highest ΔK of the tests

    def __post_init__(self) -> None:
        if self.points is not None:  # a material must be hashable
            object.__setattr__(self, "points", tuple(map(tuple, self.points)))
        if self.tested is not None:
            object.__setattr__(self, "tested", tuple(self.tested))

    def given(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}

    def faults(self) -> Iterator[tuple[str, str]]:
        """The key and the message of each error."""
        if self.law not in LAWS:
            yield "law", f"must be given, as one of: {', '.join(LAWS)}."
            return
        law, given = LAWS[self.law], self.given()
        for key in (key for key in law.needs if key not in given):
            yield key, f"is missing, and the {self.law} law needs it. Add it."
        for key, value in given.items():
            if key not in ("law", *law.needs, *law.takes, *ANY_LAW):
                yield key, f"is not used by the {self.law} law. Remove it, or change the law."
            elif key in NUMBERS and not NUMBERS[key][0](value):
                yield key, f"is {value:g}, but must be {NUMBERS[key][1]}."
        if (self.threshold or 0) >= (self.toughness or math.inf):
            yield "threshold", "must be below the toughness. Check both."
        if (points := self.points) is not None and not (
            len(points) > 1
            and all(len(point) == 2 and 0 < point[1] < 1 and point[0] > 0 for point in points)
            and all(one[0] < two[0] and one[1] < two[1] for one, two in pairwise(points))
        ):
            yield "points", "must be two or more pairs of [ΔK, da/dN], which are above 0 and both rise."
        if points and self.gamma is not None and self.R is None:
            yield "R", "is missing. With gamma, a table needs the stress ratio of its points."
        if self.tested is not None and not (len(self.tested) == 2 and 0 < self.tested[0] <= self.tested[1]):
            yield "tested", "must be the [lowest, highest] ΔK of the tests, both above 0."

    def converted(self, old: str, new: str) -> "Fracture":
        """The same law, from a card in the `old` unit of stress to one in the `new`."""
        length = METRES[old] / METRES[new]
        k = STRESS_UNITS[old] / STRESS_UNITS[new] * math.sqrt(length)
        return replace(
            self,
            C=self.C and self.m and self.C * length / k ** (self.m - LAWS[self.law].divisors),
            threshold=self.threshold and self.threshold * k,
            toughness=self.toughness and self.toughness * k,
            points=self.points and tuple((dK * k, rate * length) for dK, rate in self.points),
            tested=self.tested and tuple(dK * k for dK in self.tested),
        )

    def constants(self) -> Constants:
        """What the law's function takes. This must already be in MPa and metres."""
        C, m, gamma = self.C or 0.0, self.m or 0.0, 1.0 if self.gamma is None else self.gamma
        bends = [(0.0, 0.0)]
        if self.points:
            x, y = np.log(self.points).T
            x -= (1 - gamma) * math.log(1 - (self.R or 0))  # to R = 0, by Walker's equation
            slopes = np.diff(y) / np.diff(x)
            C, m = math.exp(y[0] - slopes[0] * x[0]), slopes[0]
            bends += zip(x[1:-1].tolist(), np.diff(slopes).tolist(), strict=True)
        alpha, s = self.alpha or 1.0, self.s or 0.0  # Newman (1984)
        A0 = (0.825 - 0.34 * alpha + 0.05 * alpha**2) * math.cos(math.pi * s / 2) ** (1 / alpha)
        A1 = (0.415 - 0.071 * alpha) * s
        A3 = 2 * A0 + A1 - 1
        numbers = (C, m, gamma, self.threshold, self.toughness or math.inf, self.p, self.q, self.Cth)
        minus = self.Cth if self.Cth_minus is None else self.Cth_minus
        floats: list[Any] = [float(each or 0) for each in (*numbers, minus)]
        return Constants._make([*floats, (A0, A1, 1 - A0 - A1 - A3, A3), tuple(bends)])


# Round limits on da/dN in metres at ΔK = 10 MPa√m and R = 0. A C in other units falls outside them.
USUAL_RATE = {"steel": (1e-9, 1.5e-7), "cast-steel": (1e-9, 1.5e-7), "aluminium": (1e-8, 2e-6)}
ANY_RATE = (1e-9, 2e-6)
LARGEST_MPA_ROOT_M = {"threshold": 15.0, "toughness": 300.0}


def unit_slips(fracture: Fracture, units: str, family: str | None) -> Iterator[tuple[str, str]]:
    """The key and the message of each sign that a valid law was written in other units."""
    metric, remedy = fracture.converted(units, "MPa"), f"{RATE_UNITS[units]} and {INTENSITY_UNITS[units]}"
    k = metric.constants()
    k = k._replace(threshold=0.0, toughness=max(k.toughness, 20.0))
    rate, (low, high) = LAWS[fracture.law].rate(k, 10.0, 0.0, 1.0), USUAL_RATE.get(family or "", ANY_RATE)
    if not low <= rate <= high:
        usual = f"{family if family in USUAL_RATE else 'a metal'} usually has {low:g} to {high:g}"
        text = f"gives {rate:.2g} m/cycle at ΔK = 10 MPa√m, where {usual}. Check that it is for {remedy}."
        yield "points" if fracture.points else "C", text
    for key, largest in LARGEST_MPA_ROOT_M.items():
        if (getattr(metric, key) or 0) > largest:
            yield key, f"is unusually high. Give it in {INTENSITY_UNITS[units]}: 1 MPa√m is 31.6 N/mm^1.5."
