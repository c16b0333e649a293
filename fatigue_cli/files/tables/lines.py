"""Text in chunks of whole lines, whatever the encoding and the line endings."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

import numpy as np

from fatigue_cli.base.errors import InputError
from fatigue_cli.files import limits
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.stream import Stream

CHUNK_BYTES = 2**17
HEAD_BYTES = 2**17  # the encoding is detected from this many bytes
WIDE_LINE = 512  # characters
FEWEST_LINES = 512  # in a chunk of wide lines
LARGEST_CHUNK = 2**23  # characters
_FILLED = re.compile(r"(?m)^[ \t,;]*+(?:[^\s#!%]|#\d)")  # a line that is neither blank nor a comment


@dataclass(frozen=True, eq=False, repr=False)
class Chunk:
    """Some whole lines. They are split apart only on demand, because NumPy reads a regular chunk whole."""

    first_line: int
    text: str  # the lines, joined by \n
    count: int
    ended: bool = True  # false for a last line that has no line ending, which comes as a chunk of its own

    @cached_property
    def lines(self) -> list[str]:
        return self.text.split("\n")

    @property
    def opening(self) -> str:
        """The first line that is not empty."""
        text = self.text.lstrip("\n")
        return text[: text.find("\n")] if "\n" in text else text

    @property
    def closing(self) -> str:
        """The last line that is not empty."""
        text = self.text.rstrip()
        return text[text.rfind("\n") + 1 :]

    def filled(self, remark: str = "") -> int:
        """The number of lines that hold more than separators, and do not start with the mark `remark`."""
        return self.count - len(re.findall(rf"\n[ \t,]*(?=[\n{remark}])", f"\n{self.text}\n"))

    def after(self, count: int) -> "Chunk":
        """The chunk without its first `count` lines."""
        return Chunk(
            self.first_line + count, self.text.split("\n", count)[-1], self.count - count, self.ended
        )

    def with_lines(self, lines: list[str]) -> "Chunk":
        return Chunk(self.first_line, "\n".join(lines), len(lines), self.ended)

    def first(self, count: int) -> "Chunk":
        return self.with_lines(self.text.split("\n", count)[:count])

    def last(self, count: int) -> list[str]:
        return self.text.rsplit("\n", count)[-count:]

    def probes(self, count: int) -> Iterator[tuple[int, str]]:
        """About `count` lines from all over the chunk, in order, each with its position in the text."""
        step, text = len(self.text) // count + 1, self.text
        for start in dict.fromkeys(text.rfind("\n", 0, at) + 1 for at in (*range(0, len(text), step), None)):
            end = text.find("\n", start)
            yield start, text[start : end if end >= 0 else None]


def encoding_of(stream: Stream) -> str:
    return detect_encoding(stream.peek(HEAD_BYTES))


def decode(stream: Stream, encoding: str) -> Iterator[str]:
    """The text of `stream`, in pieces. A bad byte becomes U+FFFD, and so spoils only its own cell."""
    try:
        b"a".decode(encoding, "replace")  # refuses codecs that are not for text
        decoder = codecs.getincrementaldecoder(encoding)("replace")
    except (LookupError, ValueError) as error:
        raise InputError(
            f"--encoding cannot be '{encoding}'. Use a name such as utf-8, utf-16, cp1252 or shift-jis."
        ) from error
    newlines = io.IncrementalNewlineDecoder(decoder, translate=True)
    # Once glibc has freed a block this large, it stops handing each chunk's work arrays back to the system.
    np.empty(32 * CHUNK_BYTES, np.uint8)
    try:
        while data := stream.read(CHUNK_BYTES):
            yield newlines.decode(data)
        yield newlines.decode(b"", final=True)
    except UnicodeError as error:
        raise InputError(f"{stream.name}: is not {encoding} text. Check --encoding.") from error


def chunks(pieces: Iterable[str], name: str) -> Iterator[Chunk]:
    """The text in `pieces` as chunks of whole lines, within the limits on long lines and on blank ones."""
    line, rest, blank = 1, "", 0
    held: list[str] = []  # whole lines that wait for more
    count = size = 0
    for piece in chain(pieces, [None]):
        text = rest + (piece or "").replace("\ufeff", "")  # joined files have byte-order marks inside
        end = text.rfind("\n")
        # No piece is as long as the limit, so only a line that began in an earlier one can pass it.
        if (text.find("\n") if end >= 0 else len(text)) > limits.LINE_CHARACTERS:
            raise InputError(
                f"{name}, line {line + count}: is over {limits.LINE_CHARACTERS:,} characters long, the "
                "limit. Write one sample on each line."
            )
        rest = text[end + 1 :]
        if end >= 0:
            held.append(text[:end])
            letters = np.frombuffer(text.encode(errors="replace"), np.uint8)  # `str.count` is far slower
            count, size = count + int(np.count_nonzero(letters == ord("\n"))), size + end
        # Each channel costs a fixed time in each chunk, so a wide table needs more text in a chunk.
        wide = count < FEWEST_LINES and count * WIDE_LINE < size < LARGEST_CHUNK
        if not held or (wide and piece is not None):
            continue
        chunk = Chunk(line, "\n".join(held), count)
        blank = 0 if _FILLED.search(chunk.text) else blank + count
        if blank > limits.BLANK_LINES:
            raise InputError(
                f"{name}, line {line + count - blank}: over {limits.BLANK_LINES:,} blank lines or comments "
                "follow one another, which is the limit. Remove them, or check that it is the right file."
            )
        yield chunk
        line, held, count, size = line + count, [], 0, 0
    if rest := rest.rstrip("\x1a"):  # the end-of-file mark of DOS
        yield Chunk(line, rest, 1, ended=False)
