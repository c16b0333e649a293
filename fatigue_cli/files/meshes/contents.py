"""The results in a stress file, the choice of one of them, and the limits on the size of a file."""

import io
import math
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Self

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.units import Unit
from fatigue_cli.base.warnings import Notice
from fatigue_cli.core.arrays import Floats, Indices
from fatigue_cli.core.mesh.stress_field import Field
from fatigue_cli.files.stream import Stream

LARGEST_VALUE = 1e30  # of a stress or a coordinate
LARGEST_NUMBER = 2**53  # of a node or an element
FILE_BYTES = 4 * 2**30  # of a file that is read whole, after decompression
SMALL_BYTES = 256 * 2**20  # data up to this size may be compressed by any ratio
COMPRESSION_RATIO = 50  # for larger data; real results compress by 3 to 20 times


class AtNodes(Notice):
    """A warning that may concern only some nodes. A job that assesses none of them does not get it."""

    nodes: Indices | None = None  # their numbers; the text names the first

    def at(self, nodes: Indices) -> Self:
        self.nodes = nodes
        return self


class Unusable(AtNodes):
    """The reason why a result cannot be a load case. A job is refused with it, and `inspect` warns of it."""


class Loaded(NamedTuple):
    """A result that has been read, in the unit of its file."""

    field: Field
    unit: Unit | None = None  # where the file states it
    warnings: tuple[Notice, ...] = ()


@dataclass(frozen=True)
class Stored:
    """One result in a file. Its numbers are parsed only when `load` is called."""

    load: Callable[[str | None], Loaded]  # takes the job's `order`
    step: str = "1"  # a number or a name
    time: float | None = None
    needs_order: bool = False
    title_unit: Unit | None = None  # named above a table's header, and so not applied
    # Compares the stresses with the file's strains. It takes the card's E in the file's unit, if known.
    check_strains: Callable[[float | None], list[Notice]] = lambda modulus: []
    mode: int | None = None  # its number, if it is a mode and the file numbers them
    term: str = "step"  # the solver's word for a step
    # Gives the numbers of nodes, and a row of COMPONENTS of the mechanical or total strain for each.
    strain: Callable[[], tuple[Indices, Floats]] | None = None
    displacement: Callable[[], tuple[Indices, Floats]] | None = None  # the same, with rows of x, y and z
    shows_yield: bool = False  # the file holds a strain, in which any yielding would be found

    @property
    def label(self) -> str:
        name = f"{self.term} {self.step}" + ("" if self.mode is None else f" mode {self.mode}")
        return name + ("" if self.time is None else f" at time {self.time:.10g}")


def cut_off(place: str, sign: str) -> InputError:
    """The error for a file that ends too soon. `sign` says how that shows."""
    return InputError(
        f"{place}: is cut off: {sign}. Copy or export it again, and check that the solver finished."
    )


def check_size(name: str, size: int, compressed_size: int) -> None:
    """Refuse data of `size` bytes that is too large to hold, or far larger than its compressed form."""
    if size > FILE_BYTES:
        raise InputError(f"{name}: is over {FILE_BYTES // 2**30} GiB, the limit. Write fewer results to it.")
    if size > max(SMALL_BYTES, COMPRESSION_RATIO * compressed_size):
        raise InputError(
            f"{name}: expands to over {SMALL_BYTES // 2**20} MiB and over {COMPRESSION_RATIO} times its own "
            "size, the limit for compressed data. If the file is correct, decompress it first."
        )


def read_whole(stream: Stream) -> bytes:
    """All the bytes of the file, decompressed. The limits are checked as they are read."""
    on_disk = os.path.getsize(stream.name) if os.path.isfile(stream.name) else 0
    check_size(stream.name, on_disk, on_disk)
    data = io.BytesIO()
    while data.write(stream.read(2**20)):
        check_size(stream.name, data.tell(), on_disk if stream.compressed else FILE_BYTES)
    return data.getvalue()


def choose(
    results: list[Stored], name: str, step: str | None, time: float | None, mode: int | None = None
) -> tuple[Stored, tuple[Notice, ...]]:
    """The one result that a job's `step`, `time` and `mode` name in the file `name`."""
    found = results if step is None else of_step(results, step)
    term, is_one_step = results[0].term, len({each.step for each in results}) == 1
    if not found and time is None and mode is None and is_one_step and term == "step":
        # Viewers number the increments of a single step as if they were steps.
        for each in (each for count, each in enumerate(results, 1) if count > 1 and str(count) == step):
            text = (
                f"{name}: has no step {step}, so its result number {step} is used, which is {each.label}. "
                "If that is right, choose it with 'time' in place of 'step'."
            )
            return each, (Notice("field-step", text, name),)
    if mode is not None:
        found = [each for each in found if each.mode == mode]
    if time is not None:
        found = _at_time(found, time)
    if len(found) == 1:
        return found[0], ()
    if not found:
        asked = [f"{term} {step}"] * (step is not None) + [f"mode {mode}"] * (mode is not None)
        asked += [f"time {time or 0:.10g}"] * (time is not None)
        raise InputError(
            f"{name}: has no stresses for {' at '.join(asked)}. It holds {listed(results)}. Choose one of "
            "these results."
        )
    if len({each.step for each in found}) > 1:
        raise InputError(f"{name}: holds {listed(found)}. Choose one with '{term}'.")
    if None not in (modes := {each.mode for each in found}) and len(modes) > 1:
        raise InputError(f"{name}: holds {listed(found)}. Choose one with 'mode'.")
    if len({each.time for each in found}) > 1:
        raise InputError(f"{name}: holds {listed(found)}. Choose one with 'time'.")
    raise InputError(
        f"{name}: holds {found[0].label} more than once. Write the one you need to its own file."
    )


def listed(results: list[Stored]) -> str:
    return ", ".join(each.label for each in results[:12]) + (" and more" if len(results) > 12 else "")


def _at_time(results: list[Stored], time: float) -> list[Stored]:
    """The results at exactly this time, or else those whose time rounds to it at four or more figures.

    `inspect` prints a time to four figures.
    """
    timed = [(each, each.time) for each in results if each.time is not None]
    return (
        [each for each, held in timed if held == time]
        or [each for each, held in timed if math.isclose(held, time, rel_tol=1e-5)]
        or [each for each, held in timed if time in (float(f"{held:.4g}"), float(f"{held:.5g}"))]
    )


def of_step(results: list[Stored], step: str) -> list[Stored]:
    """The results of the step with this name. The number 2 also finds 'Step-2'.

    A number is not a position in the file, since a report may leave out some of the solver's steps.
    """
    named = [each for each in results if each.step.lower() == step.lower()]
    return named or [each for each in results if re.sub(r"(?i)^step[-_ ]?0*", "", each.step) == step]
