"""Writing files safely: whole or not at all, and never over an input or a read-only file."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import chain
from typing import BinaryIO

from fatigue_cli.base.errors import InputError


@contextmanager
def whole_file(path: str) -> Iterator[BinaryIO]:
    """Open a temporary file that replaces `path` only if the block ends without an error."""
    _refuse_read_only(path)
    target = os.path.realpath(path)
    # A device or a pipe cannot be replaced, and has no old content to keep.
    draft = f"{target}.{os.getpid()}.tmp" if os.path.isfile(path) or not os.path.exists(path) else None
    try:
        with open(draft or path, "wb") as file:
            yield file
            if draft:
                file.flush()
                os.fsync(file.fileno())
        if draft:
            with suppress(FileNotFoundError):
                os.chmod(draft, os.stat(target).st_mode)
            os.replace(draft, target)
    except OSError as error:
        raise unwritable(path, error) from error
    finally:
        if draft:
            with suppress(OSError):
                os.remove(draft)


@contextmanager
def temporary_copy(pieces: Iterable[bytes], name: str) -> Iterator[str]:
    """The path of a temporary file that holds `pieces`, which are the bytes of the input `name`."""
    import tempfile

    @contextmanager
    def writing() -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"{name}: a temporary copy is needed to read it, but cannot be written: "
                f"{error.strerror or error}. Fix that, or set TMPDIR to another folder."
            ) from error

    with ExitStack() as stack:
        with writing():
            path = os.path.join(stack.enter_context(tempfile.TemporaryDirectory()), "copy")
        for piece in chain([b""], pieces):  # outside `writing`, as a failed read is the input's fault
            with writing(), open(path, "ab") as copy:
                copy.write(piece)
        yield path


def unwritable(path: str, error: OSError) -> InputError:
    """The error to raise for an output that the system could not write."""
    return InputError(
        f"{path}: cannot be written: {error.strerror or error}. Fix that, or choose another path."
    )


def check_writable(outputs: Iterable[str], inputs: Iterable[str]) -> None:
    """Refuse outputs that have no folder, are read-only, or would replace an input or each other."""
    read = list(inputs)
    written: set[str] = set()
    for path in outputs:
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise InputError(f"{path}: its folder does not exist. Create it first.")
        if os.path.realpath(path) in written:
            raise InputError(f"{path}: is named for two outputs. Give each its own file.")
        written.add(os.path.realpath(path))
        if os.path.isfile(path) and (
            _is_standard_input(path)
            or any(os.path.exists(each) and os.path.samefile(path, each) for each in read)
        ):
            raise InputError(f"{path}: is an input, and would be overwritten. Choose another name.")
        _refuse_read_only(path)


def _is_standard_input(path: str) -> bool:
    """Whether the shell has redirected standard input from this file."""
    try:
        return os.path.samestat(os.stat(path), os.fstat(sys.stdin.fileno()))
    except (AttributeError, OSError, ValueError):  # standard input is closed, or is not a real file
        return False


def _refuse_read_only(path: str) -> None:
    """Renaming a file over `path` ignores its permissions. The mode is checked too, as root may write all."""
    if os.path.isfile(path) and not (os.access(path, os.W_OK) and os.stat(path).st_mode & 0o222):
        raise InputError(f"{path}: is read-only. Make it writable, or choose another name.")
