"""Decimal numbers, converted many at a time to exactly the floats that `float` gives.

Converting text to floats one by one is nine tenths of what `numpy.loadtxt` costs. But a whole number
under 2⁵³ and a power of ten up to 10²² are both exact as floats, so one multiplication or division gives
the correctly rounded value (Clinger's fast path). Numbers of up to 19 digits take a product in twice the
precision (Dekker's), and the few whose rounding is still uncertain go to `float`.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fatigue_cli.core.arrays import Flags, Floats, Indices
from fatigue_cli.core.exact import exact_product, powers_of_ten

Bytes = NDArray[np.uint8]

WIDEST = 30  # characters in a cell; the text must start with at least as many before its first cell
_POWERS = np.array([float(10**power) for power in range(23)])
_SIGNED_POWERS = np.append(_POWERS, -_POWERS)
_EXACT_DIGITS = 15  # a whole number of so many is under 2⁵³
_FURTHEST_POWER = 60
_SPACE = ord(" ")


def convert(text: Bytes, starts: Indices, ends: Indices, decimal: str) -> Floats | None:
    """The number in each `text[start:end]`. None if any is no plain decimal, or many are too long."""
    lengths = ends - starts
    width = int(lengths.max())
    if not 0 < width <= WIDEST:
        return None
    # One column for each cell, aligned at its end, so that every step below runs along whole rows.
    letters, corners = np.empty((width, ends.size), np.uint8), ends - width
    for offset, row in enumerate(letters):
        text[offset:].take(corners, out=row, mode="wrap")  # no index wraps, but this mode is the quickest
    place = np.arange(1, width + 1, dtype=np.uint8)[:, None]
    inside = place > width - lengths.astype(np.uint8)
    letters *= inside.view(np.uint8)
    figures = letters - np.uint8(ord("0"))
    is_figure, initials = figures < 10, text.take(starts)

    # Most files have only digits, a point and a sign. Such short numbers need none of the steps after this.
    negative = initials == ord("-")
    known = sum(map(np.count_nonzero, (is_figure, negative, initials == ord("+"))))
    others, dot = np.count_nonzero(inside) - known, letters[:, 0].tobytes().find(ord(decimal))
    is_short = width <= _EXACT_DIGITS
    # A logger gives every cell the same number of decimals, which is quicker still.
    if (
        is_short
        and others == ends.size
        and dot >= 0
        and ((letters[dot] == ord(decimal)) & is_figure[-1]).all()
    ):
        scale = (1 - 2 * negative.view(np.int8)) * _POWERS[width - 1 - dot]
        return _without_point(figures * is_figure.view(np.uint8), dot) / scale
    point = _last(letters == ord(decimal), place)
    if is_short and others == np.count_nonzero(point) and is_figure.any(axis=0).all():
        scale = _SIGNED_POWERS.take((width - point) * (point > 0) + negative * np.uint8(_POWERS.size))
        return _whole_numbers(figures, is_figure, np.float64) / scale

    letters += ~inside * np.uint8(_SPACE)
    is_space, is_minus = letters == _SPACE, letters == ord("-")
    is_sign = is_minus | (letters == ord("+"))
    padding = _last(is_space, place)
    exponent = _last((letters | 0x21) == ord("e"), place)  # any of d, e, D and E
    has_point, has_exponent = point > 0, exponent > 0
    exponent[~has_exponent] = width + 1
    first, after_exponent = place == padding + 1, place == exponent + 1
    in_mantissa = is_figure & (place < exponent)
    in_exponent = is_figure ^ in_mantissa

    # Every character must be accounted for: a second point, a stray sign or a letter leaves the sum short.
    allowed = is_figure | (is_sign & (first | after_exponent))
    sound = (_count(allowed) + padding + has_point + has_exponent == width) & (_count(is_space) == padding)
    sound &= (point < exponent) & in_mantissa.any(axis=0) & (in_exponent.any(axis=0) == has_exponent)
    if not sound.all():
        return None

    mantissa = _whole_numbers(figures, in_mantissa, np.float64)
    power = -((exponent - point - 1) * has_point).astype(np.intp)
    if has_exponent.any():
        tail = slice(int(exponent.min()), None)
        stated = np.minimum(_whole_numbers(figures[tail], in_exponent[tail], np.float64), 999).astype(np.intp)
        power += np.where((is_minus & after_exponent).any(axis=0), -stated, stated)
    uncertain = (mantissa >= 2.0**53) | (np.abs(power) >= _POWERS.size)
    if np.count_nonzero(uncertain) > uncertain.size // 64:
        values, uncertain = _long_products(mantissa, _whole_numbers(figures, in_mantissa, np.uint64), power)
    else:
        scale = _POWERS.take(np.abs(power), mode="clip")
        values = np.where(power > 0, mantissa * scale, mantissa / scale)
    values *= 1.0 - 2.0 * (is_minus & first).any(axis=0)

    inexact = np.flatnonzero(uncertain)
    if inexact.size > values.size // 16:
        return None
    for at in inexact:
        cell = letters[:, at].tobytes().decode().lower()
        values[at] = float(cell.replace("d", "e").replace(decimal, "."))
    return values


def _long_products(near: Floats, exact: NDArray[np.uint64], power: Indices) -> tuple[Floats, Flags]:
    """mantissa × 10^power, and flags where its rounding is uncertain. `near` is the mantissa as a float."""
    out_of_range = (near >= 1e19) | (np.abs(power) > _FURTHEST_POWER)
    near = np.minimum(near, 1e19)
    rest = (exact - near.astype(np.uint64)).view(np.int64).astype(float)
    powers = powers_of_ten(range(-_FURTHEST_POWER, _FURTHEST_POWER + 1))
    scale, scale_rest = (part.take(power + _FURTHEST_POWER, mode="clip") for part in powers)
    product, tail = exact_product(near, scale)
    tail += near * scale_rest + rest * scale
    # The tail is good to about 1e-14 of a float's last place, so only a near tie is uncertain.
    values = product + tail * (1 + 1e-9)
    return values, out_of_range | (values != product + tail * (1 - 1e-9))


def _last(flags: Flags, place: Bytes) -> Bytes:
    """The place of the last flag in each cell, from 1; 0 where there is none."""
    return (flags.view(np.uint8) * place).max(axis=0)


def _count(flags: Flags) -> Bytes:
    return flags.view(np.uint8).sum(axis=0, dtype=np.uint8)


def _whole_numbers(figures: Bytes, counted: Flags, kind: type[np.number[Any]]) -> NDArray[Any]:
    """The whole number that the `counted` digits of each cell form, by Horner's rule on pairs of digits."""
    figures, shifts = figures * counted.view(np.uint8), counted.view(np.uint8) * np.uint8(9) + np.uint8(1)
    odd = len(figures) % 2
    total: NDArray[Any] = figures[0].astype(kind) if odd else np.zeros(figures.shape[1], kind)
    pairs = figures[odd::2] * shifts[odd + 1 :: 2] + figures[odd + 1 :: 2]
    for shift, pair in zip(shifts[odd::2] * shifts[odd + 1 :: 2], pairs, strict=True):
        total *= shift
        total += pair
    return total


def _without_point(figures: Bytes, at: int) -> Floats:
    """`_whole_numbers` for cells that all have their point in row `at`, and 0 wherever there is no digit."""
    figures[1 : at + 1], figures[0] = figures[:at], 0
    odd = len(figures) % 2
    first, *pairs = figures[odd::2] * np.uint8(10) + figures[odd + 1 :: 2]
    total: Floats = first.astype(float)
    for pair in pairs:
        total *= 100
        total += pair
    return total
