"""Opening an input file or standard input, and the SHA-256 hash that identifies its content."""

import errno
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, BinaryIO

from fatigue_cli.base.errors import InputError

STANDARD_INPUT = "-"
TOO_MANY_FILES = "Too many open files. Raise the limit (ulimit -n), or give fewer --jobs."


class MemoryFile(str):
    """Values from Python, which go wherever a path goes. The text is the name that messages give them."""

    data: bytes
    root: Any  # the `Node` of a program or a job; None for a table, whose `data` is CSV
    series_names: tuple[str, ...] = ()  # of a pandas Series, which is not written as a heading

    @classmethod
    def of(cls, name: str, data: bytes, root: Any = None) -> "MemoryFile":
        file = cls(name)
        file.data, file.root = data, root
        return file


def line_name(path: str, line: int) -> str:
    """How a summary names a line of a table. A table in memory has rows, counted from below its headings."""
    return f"row {line - 1}" if isinstance(path, MemoryFile) else f"line {line}"


def can_reread(path: str) -> bool:
    """Whether a second reading gives the same bytes, which a pipe does not."""
    return isinstance(path, MemoryFile) or os.path.isfile(path)


@dataclass(frozen=True)
class Source:
    """A file that a result depends on."""

    path: str  # as the user gave it; for a bundled card, its name
    known_sha256: str | None = None  # set if the bytes cannot be read twice
    bundled: bool = False
    content: bytes | None = field(default=None, repr=False)  # of a small file, as it was read

    def sha256(self) -> str:
        """The hash in hexadecimal. It is calculated on demand, as it adds a tenth to the reading time."""
        import hashlib

        if self.known_sha256 is not None:
            return self.known_sha256
        if self.content is not None:
            return hashlib.sha256(self.content).hexdigest()
        with open_input(self.path) as file:
            return hashlib.file_digest(file, "sha256").hexdigest()  # type: ignore[call-overload]


@contextmanager
def open_input(path: str) -> Iterator[BinaryIO]:
    """Open a file for reading. An OSError in the block becomes an InputError that names the file."""
    if "\0" in path:
        raise InputError(f"{path!r} is not a file name. Check the path.")
    try:
        with io.BytesIO(path.data) if isinstance(path, MemoryFile) else open(path, "rb") as file:
            yield file
    except FileNotFoundError as error:
        raise InputError(f"{path}: no such file. Check the path.") from error
    except OSError as error:
        if error.errno == errno.EMFILE:
            raise InputError(f"{path}: cannot be read. {TOO_MANY_FILES}") from error
        reason = "it is a folder; name a file in it" if os.path.isdir(path) else error.strerror or error
        raise InputError(f"{path}: cannot be read: {reason}.") from error


@contextmanager
def open_standard_input() -> Iterator[BinaryIO]:
    """Standard input as bytes, with errors reported as by `open_input`."""
    if sys.stdin is None:
        raise InputError("standard input: is closed. Pipe the data in, or name a file.")
    try:
        yield sys.stdin.buffer
    except OSError as error:
        raise InputError(f"standard input: cannot be read: {error.strerror or error}.") from error


def read_small(path: str, limit: int, what: str) -> tuple[bytes, Source]:
    """The bytes and the source of a file of at most `limit` bytes. `what` names its kind in the error."""
    with open_input(path) as file:
        data = file.read(limit + 1)
    if len(data) > limit:
        raise InputError(
            f"{path}: is over {limit // 2**20} MiB, the limit for {what}. Check that it is the right file."
        )
    return data, Source(path, content=data)
