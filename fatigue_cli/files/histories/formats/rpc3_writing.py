"""Writing RPC III time histories, which test rigs read. Values are 32-bit floats, so nothing is rescaled."""

import time
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.core.arrays import Floats
from fatigue_cli.core.signals.recording import Column
from fatigue_cli.files.histories.formats.rpc3 import BLOCK_BYTES, KEY_BYTES, RECORD_BYTES

FRAME, GROUP = 1024, 2048  # points
MOST_CHANNELS = 128
COARSEST = 1e-5  # of a channel's range: the largest rounding error that leaves its damage as it is
_ASCII = str.maketrans({"µ": "u", "μ": "u", "·": " ", "²": "^2", "ε": "e", "‰": "mm/m"})


def rpc_bytes(
    path: str, channels: Sequence[tuple[Column, Floats]], step: float, source: Mapping[str, str]
) -> Iterator[bytes]:
    """The file in pieces. `step` is the time between samples, in s.

    `source` is the header of the RPC III file that they came from, if any. It says how a rig plays them.
    The format holds whole frames, so the last value is held to fill them. Zeros there would add a cycle.
    """
    if len(channels) > MOST_CHANNELS:
        raise InputError(
            f"{path}: RPC III holds at most {MOST_CHANNELS} channels. Use --column, or write CSV."
        )
    size = channels[0][1].size
    header: dict[str, object] = {
        "FORMAT": "BINARY_IEEE_LITTLE_END",
        "NUM_HEADER_BLOCKS": 0,
        "NUM_PARAMS": 0,
        "FILE_TYPE": "TIME_HISTORY",
        "TIME_TYPE": source.get("TIME_TYPE") or ("DRIVE" if path.lower().endswith(".drv") else "RESPONSE"),
        "DATE": time.strftime("%d-%b-%Y %H:%M:%S"),
        "DATA_TYPE": "FLOATING_POINT",
        "DELTA_T": f"{step:.12E}",
        "CHANNELS": len(channels),
        "PTS_PER_FRAME": FRAME,
        "PTS_PER_GROUP": GROUP,
        "FRAMES": padded(size) // FRAME,
        "SAMPLES": size,
        "HALF_FRAMES": 0,
        "REPEATS": source.get("REPEATS") or 1,
        "BYPASS_FILTER": source.get("BYPASS_FILTER") or 0,
        "OPERATION": "fatigue condition",
        "PARTITIONS": 1,
        "PART.CHAN_1": 1,
        "PART.NCHAN_1": len(channels),
    }
    for number, (column, values) in enumerate(channels, 1):
        _check(path, column, values)
        about = {"DESC": column.name, "UNITS": (column.unit_text or "").translate(_ASCII), "SCALE": 1.0}
        about |= {"UPPER_LIMIT": f"{values.max():.8E}", "LOWER_LIMIT": f"{values.min():.8E}"}
        about["MAP"] = source.get(f"MAP.CHAN_{column.number}") or (source and column.number) or number
        header |= {f"{key}.CHAN_{number}": value for key, value in about.items()}
    blocks = -(-len(header) * RECORD_BYTES // BLOCK_BYTES)
    header |= {"NUM_HEADER_BLOCKS": blocks, "NUM_PARAMS": len(header)}
    yield b"".join(_record(path, key, str(value)) for key, value in header.items()).ljust(
        blocks * BLOCK_BYTES, b"\0"
    )
    for start in range(0, size, GROUP):
        group = np.array([values[start : start + GROUP] for _, values in channels], "<f4")
        yield np.pad(group, ((0, 0), (0, GROUP - group.shape[1])), "edge").tobytes()


def padded(size: int) -> int:
    """The points in a file of `size` samples. Some programs misread a last group that lacks frames."""
    return -(-size // GROUP) * GROUP


def _check(path: str, column: Column, values: Floats) -> None:
    if np.isnan(values).any():
        raise InputError(
            f"{path}: {column.name} has gaps, which RPC III cannot hold. Fill them, or write CSV."
        )
    with np.errstate(over="ignore"):
        error = np.abs(values.astype(np.float32) - values).max()
    if error > COARSEST * (np.ptp(values) or abs(values[0])):
        raise InputError(
            f"{path}: RPC III holds seven significant figures, which would change the cycles of "
            f"{column.name}. Leave that channel out with --column, subtract its mean, or write CSV."
        )


def in_latin(text: str) -> str:
    """`text` with each Greek letter spelled out, as other programs read a header as Latin-1."""
    names = (unicodedata.name(each, "").split() for each in text)
    return "".join(
        name[-1].lower() if name[:1] == ["GREEK"] else each for each, name in zip(text, names, strict=True)
    )


def _record(path: str, key: str, text: str) -> bytes:
    if max(text := in_latin(text), default="") > "\xff":
        raise InputError(
            f"{path}: an RPC III header cannot hold '{text[:40]}'. Write that heading in Latin letters."
        )
    value = text.encode("latin-1")
    if len(value) >= RECORD_BYTES - KEY_BYTES:
        raise InputError(f"{path}: '{text[:40]}…' is too long for an RPC III header. Shorten that heading.")
    return key.encode().ljust(KEY_BYTES, b"\0") + value.ljust(RECORD_BYTES - KEY_BYTES, b"\0")
