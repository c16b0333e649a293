"""Runs a kernel: compiled by Numba where the `fast` extra is installed, and otherwise as plain Python."""

import inspect
import sys
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from fatigue_cli.base.progress import PLAIN_SECONDS
from fatigue_cli.core import kernels

# Sums may be taken in any order, so that the loops over yield surfaces vectorise. Only rounding changes.
_COMPILING = {"error_model": "numpy", "fastmath": {"reassoc", "contract", "nsz"}}


def is_compiled() -> bool:
    """Whether the `fast` extra is installed, and works."""
    return _numba() is not None


@cache
def inline(function: Callable[..., Any]) -> None:
    """Let compiled kernels call `function`."""
    if numba := _numba():
        numba.extending.register_jitable(forceinline=True, **_COMPILING)(function)


def run(kernel: Callable[..., Any], *arguments: Any) -> Any:
    """Call a kernel. Arrays are passed flat, and must be contiguous where the kernel fills them."""
    flat = [each.reshape(-1) if isinstance(each, np.ndarray) else each for each in arguments]
    if not _stays_plain(kernel, np.size(flat[0])) and (compiled := _compiled(kernel)):
        return compiled(*flat)
    # A memory view gives Python's own floats, on which Python works several times faster than on NumPy's.
    return kernel(*(each.data if isinstance(each, np.ndarray) else each for each in flat))


def _stays_plain(kernel: Callable[..., Any], values: int) -> bool:
    """Whether a call on so many values, and a few more like it, would end before Numba had loaded.

    The time is estimated and not measured, so that the same command always gives the same last digits.
    """
    seconds, left = values * (0.6e-6 if kernel is kernels.loop_extremes else 40e-6), PLAIN_SECONDS.get()
    stays = 3 * seconds < left and ("numba" not in sys.modules or left == np.inf)
    PLAIN_SECONDS.set(left - seconds if stays else 0.0)
    return stays


@cache
def _compiled(kernel: Callable[..., Any]) -> Callable[..., Any] | None:
    """The compiled kernel, or None without Numba. It does without Numba's cache on disk if that fails."""
    if (numba := _numba()) is None:
        return None
    uncached = numba.njit(kernel, **_COMPILING)
    try:
        kernel.__qualname__ = _cache_name(kernel)
        current = numba.njit(kernel, cache=True, **_COMPILING)
    except (RuntimeError, OSError):  # the source cannot be read, or there is no folder for the cache
        return uncached

    def call(*arguments: Any) -> Any:
        nonlocal current
        if current is not uncached:
            try:
                return current(*arguments)
            except Exception:  # a damaged cache can raise anything, and the kernel's own error will recur
                with suppress(Exception):
                    current._cache.flush()  # reset the index, so that the next run can use the cache again
                current = uncached
        return uncached(*arguments)

    return call


def _cache_name(kernel: Callable[..., Any]) -> str:
    """A name for the kernel's cache files that changes with its source, and with that of its closure.

    Numba notices changes to the kernel's own file only. It also lists an entry before it writes the code, so
    a run that is stopped between the two would leave whatever older code had the same name.
    """
    functions = kernel, run, *(cell.cell_contents for cell in kernel.__closure__ or ())
    sources = "".join(each.__name__ + inspect.getsource(sys.modules[each.__module__]) for each in functions)
    return f"{kernel.__name__}_{zlib.crc32(sources.encode()):08x}"


@cache
def _numba() -> Any:
    """The `numba` module, or None if it cannot be imported."""
    try:
        import numba.extending
    except ImportError:  # also raised by a Numba that is too old for the NumPy beside it
        return None
    for called in kernels.CALLED:
        numba.extending.register_jitable(forceinline=True, **_COMPILING)(called)
    numba.extending.overload(kernels.unsigned)(lambda position: lambda position: np.uintp(position))
    return numba
