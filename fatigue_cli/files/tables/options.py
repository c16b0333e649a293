"""The options that say how a file is written, for files whose content is ambiguous."""

from dataclasses import dataclass

from fatigue_cli.base.errors import InputError
from fatigue_cli.options.public import public

SPACES = " "  # as a separator, any run of spaces and tabs
SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": SPACES}
DECIMALS = {"point": ".", "comma": ","}


@dataclass(frozen=True)
class ReadOptions:
    """How a file is to be read. An option that is None is worked out from the file.

    Args:
        encoding: The name of the text's encoding, such as "cp1251".
        separator: "comma", "semicolon", "tab", "space" or "bar", or the character itself.
        decimal: "point" or "comma", or the character itself.
        header_line: The line of the header, counted from 1. 0 says that there is no header.
        sheet: The sheet of a workbook or the zone of a Tecplot file, by name or by number from 1.
        split_by: The column of ids of a long table, by name or number. Each id becomes a channel.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_line: int | None = None
    sheet: str | None = None
    split_by: str | None = None

    @public
    def __post_init__(self) -> None:
        if self.header_line is not None and self.header_line < 0:
            raise InputError("--header-line counts from 1. Give 0 for a file without a header.")

    @property
    def separator_mark(self) -> str | None:
        return _mark("--separator", "\t" if self.separator == "\\t" else self.separator, SEPARATORS)

    @property
    def decimal_mark(self) -> str | None:
        return _mark("--decimal", self.decimal, DECIMALS)


def _mark(option: str, given: str | None, marks: dict[str, str]) -> str | None:
    if given is None or given in marks.values():
        return given
    if given.lower() not in marks:
        raise InputError(f"{option} cannot be '{given}'. Use one of: {', '.join(marks)}.")
    return marks[given.lower()]


def without_unit_option(message: str) -> str:
    """`message` for a command that has no --unit."""
    return message.replace(", or give --unit.", ".")
