"""The file formats that hold stress fields. A format is recognised by a file's content, not by its name."""

from collections.abc import Callable
from typing import NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.meshes import abaqus, ansys, delimited, frd, op2, rst, vtu
from fatigue_cli.files.meshes.contents import Stored
from fatigue_cli.files.source import Source
from fatigue_cli.files.stream import Stream, open_stream

HEAD_BYTES = 16_384


class FieldFormat(NamedTuple):
    name: str
    recognises: Callable[[str], bool]  # from the start of the file, as text
    read: Callable[[Stream], list[Stored]]
    is_binary: bool = False  # then `recognises` gets one character for each byte


FIELD_FORMATS = (
    FieldFormat("Nastran .op2", op2.is_op2, op2.read_op2, is_binary=True),
    FieldFormat("Ansys .rst", rst.is_rst, rst.read_rst, is_binary=True),
    FieldFormat("CalculiX .frd", frd.is_frd, frd.read_frd),
    FieldFormat("VTU", vtu.is_vtu, vtu.read_vtu),
    FieldFormat("Abaqus report", abaqus.is_report, abaqus.read_report),
    FieldFormat("Ansys listing", ansys.is_listing, ansys.read_listing),
    FieldFormat("table of stresses", delimited.is_table, delimited.read_table),  # also the default
)

# Files that cannot be read, by suffix: what each is, and what to export instead.
UNSUPPORTED = {
    ".rst": "not as Ansys writes a result file. Copy it again, or list the stresses with PRNSOL,S,COMP",
    ".op2": "not as Nastran writes a binary result file. Copy it again, or write it with PARAM,POST,-1",
    ".odb": "an Abaqus database. Write S at the nodes with Report > Field Output",
    ".inp": "a solver's input, which holds no stresses. Solve it, and give the result",
    ".vtk": "a legacy VTK file. Save it as .vtu from ParaView",
    ".xlsx": "a workbook. Save the sheet as CSV",
}
_FIELD_SUFFIXES = (".frd", ".vtu", ".rst", ".op2", ".odb")


class FieldFile(NamedTuple):
    format: str
    results: list[Stored]
    source: Source


def field_format(stream: Stream) -> FieldFormat | None:
    """The format that the start of the file matches. None for columns with no headings."""
    head = stream.peek(HEAD_BYTES)
    text = head.decode(detect_encoding(head[:6]), "replace")  # binary data may follow a line of text
    raw = head.decode("latin-1")
    return next((each for each in FIELD_FORMATS if each.recognises(raw if each.is_binary else text)), None)


def holds_field(path: str) -> bool:
    """Whether a file clearly holds stress fields, and not a load history."""
    with open_stream(path) as stream:
        name = path.lower().removesuffix(".gz")
        bare_report = name.endswith(".rpt") and delimited.is_bare(stream.peek(HEAD_BYTES))
        return field_format(stream) is not None or bare_report or name.endswith(_FIELD_SUFFIXES)


def read_field_file(path: str, decimal: str | None = None) -> FieldFile:
    """The stress fields in a file, which may be compressed with gzip. `decimal` names a table's mark."""
    with open_stream(path) as stream:
        kind = field_format(stream)
        for suffix, what in UNSUPPORTED.items():
            if kind is None and path.lower().removesuffix(".gz").endswith(suffix):
                raise InputError(f"{path}: is {what}.")
        kind = kind or FIELD_FORMATS[-1]
        if decimal and kind is not FIELD_FORMATS[-1]:
            raise InputError(f"{path}: is not a delimited table, so it takes no 'decimal'. Remove that key.")
        results = delimited.read_table(stream, decimal) if decimal else kind.read(stream)
        return FieldFile(kind.name, results, stream.finish())
