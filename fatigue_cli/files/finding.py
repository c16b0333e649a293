"""Expanding the files, folders, patterns and lists that a user names into a list of paths."""

import os
from collections.abc import Iterable, Sequence

from fatigue_cli.base.errors import InputError
from fatigue_cli.base.warnings import Notice
from fatigue_cli.files import limits
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.source import STANDARD_INPUT, open_standard_input, read_small

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
# `dir > list.txt` writes in the console's code page. Windows names its own two; the rest are the usual ones.
LIST_ENCODINGS = ("oem", "mbcs", "cp850", "cp437", "cp852", "cp866", "cp932", "cp936")


def in_order(paths: Iterable[str]) -> list[str]:
    """`paths` sorted with / as their separator, so that the order is the same on every system."""
    return sorted(paths, key=lambda path: path.replace("\\", "/"))


def is_pattern(name: str) -> bool:
    """Whether `name` is a wildcard pattern, which Windows shells do not expand, and not an existing file."""
    return any(mark in name for mark in "*?[") and not os.path.lexists(name)


def find_files(
    names: Paths, suffixes: Sequence[str], left_out: list[str] | None = None, own: Sequence[str] = ()
) -> list[str]:
    """The paths for `names`, in the order given, with each folder and pattern sorted by name.

    A folder gives the files in and below it that end in one of `suffixes`. What it leaves out is told
    in `left_out`. Neither a folder nor a pattern gives the files in `own`.
    """

    def others(found: list[str]) -> list[str]:
        suspects, real = set(map(os.path.basename, own)), set(map(os.path.realpath, own))
        return [
            path
            for path in found
            if os.path.basename(path) not in suspects or os.path.realpath(path) not in real
        ]

    paths: list[str] = []
    for name in [os.fspath(each) for each in ([names] if isinstance(names, str | os.PathLike) else names)]:
        matches = others(_matches(name)) if is_pattern(name) else [name]
        if not matches:
            raise InputError(f"{name}: matches no file. Check the pattern.")
        for match in matches:
            if not os.path.isdir(match):
                paths.append(match)
            elif "**" not in name:  # or the pattern has been through the folder already
                paths += _in_folder(
                    match, others(_below(match)), tuple(suffixes), [] if left_out is None else left_out
                )
    if not paths:
        raise InputError("There is no file to read. Name a file or a folder.")
    return paths


def _matches(pattern: str) -> list[str]:
    import glob

    return in_order(glob.glob(pattern, recursive=True))


def _below(folder: str) -> list[str]:
    def refuse(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}.") from error

    paths = []
    for parent, folders, files in os.walk(folder, onerror=refuse):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths += [os.path.join(parent, name) for name in files if not name.startswith(".")]
    return paths


def _in_folder(folder: str, paths: list[str], suffixes: tuple[str, ...], left_out: list[str]) -> list[str]:
    taken = in_order(path for path in paths if path.lower().endswith(suffixes))
    if not taken:
        raise InputError(f"{folder}: holds no {' or '.join(suffixes[:2])} file. Check the folder.")
    if others := in_order(set(paths).difference(taken)):
        more = f" and {len(others) - 3:,} more" if len(others) > 3 else ""
        text = (
            "These files are left out, because their extensions are not known: "
            f"{', '.join(others[:3])}{more}. To read them, name them or give a pattern."
        )
        left_out.append(Notice("files-left-out", text, folder))
    return taken


def read_list(path: str) -> list[str]:
    """The names in a text file, one to a line."""
    if path != STANDARD_INPUT:
        data, _ = read_small(path, limits.LIST_BYTES, "a list of files")
    else:
        with open_standard_input() as file:
            data = file.read(limits.LIST_BYTES + 1)
    if len(data) > limits.LIST_BYTES:
        raise InputError(f"The list on standard input is over {limits.LIST_BYTES // 2**20} MiB. Split it.")
    names = _decoded_names(data, path)
    if not names or any("\0" in name for name in names):
        raise InputError(f"{path}: is not a list of files. Write one path on each line.")
    return names


def _decoded_names(data: bytes, path: str) -> list[str]:
    """The names in a list, decoded with the code page under which most of those files exist."""
    encoding = detect_encoding(data)
    readings, fault = [], None
    for each in (encoding, *(() if data.isascii() else LIST_ENCODINGS)):
        try:
            names = _names(data.decode(each))
        except LookupError:  # not on Windows
            continue
        except UnicodeDecodeError as error:
            fault = fault or error
            continue
        exist = [os.path.lexists(name) for name in names if not name.isascii()]
        if each == encoding and all(exist):
            return names
        if each == encoding or any(exist):
            readings.append((sum(exist), names))
    if fault and not readings:
        raise InputError(f"{path}: byte {fault.start} is not text. Save the list as UTF-8.") from fault
    return max(readings, key=lambda reading: reading[0])[1]


def _names(text: str) -> list[str]:
    names = [
        line.strip().strip('"') for line in text.splitlines() if line.strip() and not line.startswith("#")
    ]
    # Elsewhere than on Windows a backslash can be part of a name, but hardly ever is.
    return [
        name.replace("\\", os.sep) if "\\" in name and not os.path.lexists(name) else name for name in names
    ]
