"""The table of file formats. A new one is a line here, and a module beside this one."""

import re
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from fatigue_cli.base.errors import InputError
from fatigue_cli.files.encoding import detect_encoding
from fatigue_cli.files.stream import Stream

if TYPE_CHECKING:
    from fatigue_cli.files.histories.recordings import FileRecording
    from fatigue_cli.files.tables.options import ReadOptions


class Format(NamedTuple):
    name: str
    suffixes: str  # those that a scan of a folder takes; the signature alone decides the format
    signature: bytes  # a pattern for the first bytes
    opener: str  # called with the stream and the options, and imported only then
    guessable: bool = False  # it is also plain text, so that --header-line can overrule its own header
    extra: str = ""  # that installs the library which the opener imports

    def open(self, stream: Stream, options: "ReadOptions") -> "FileRecording":
        module, _, opener = f"fatigue_cli.files.histories.{self.opener}".rpartition(".")
        try:
            recording: FileRecording = getattr(import_module(module), opener)(stream, options)
        except ImportError as error:
            if not self.extra:
                raise
            raise InputError(
                f"{stream.name}: reading {self.name} needs an extra package. "
                f'Run pip install "fatigue-cli[{self.extra}]", or save the file as CSV.'
            ) from error
        recording.facts = {"format": self.name, **recording.facts}
        return recording


_DATASET = (
    rb" {4}-1 *\r?\n[ \d]{5}\d(b|\s*?\n(?=(?s:.*?)([A-Za-z]{3}|\d +[-\d])))"  # and no lone column of numbers
)
# A Universal File that ends before the first words of its first dataset.
_CUT_DATASET = rb" {4}-1 *(\r?\n([ \d]{0,5}|( {4}(15|18|55|58|82)| {3}(151|164)|  24[12]\d)\D*))?\r?\Z"
_TECPLOT = rb"(?i)(\s|(#|TITLE *=|FILETYPE *=).*+)*+VARIABLES *="
_OUTB = rb"(?s)([\x01-\x03]\0|\x04\0[\x01-\xff]\0)..\0\0"
FORMATS = (
    Format("RPC III", ".rsp .rpc .drv", rb"FORMAT(\0| {26})", "formats.rpc3.RpcRecording"),
    Format("npy", ".npy", rb"\x93NUMPY", "formats.npy.NpyRecording"),
    Format("xlsx", ".xlsx", rb"PK\x03\x04", "formats.xlsx.open_workbook", extra="xlsx"),
    Format("TDMS", ".tdms", rb"TDSm", "formats.tdms.TdmsRecording", extra="formats"),
    Format("MDF 4", ".mf4", rb"(MDF {5}|UnFinMF )4", "formats.mdf.MdfRecording", extra="formats"),
    Format(
        "Parquet", ".parquet", rb"PAR1[\0-\x08\x0e-\x1f]", "formats.parquet.ParquetRecording", extra="formats"
    ),
    Format(
        "UFF",
        ".uff .unv",
        rb"\s*?(%b|%b)" % (_DATASET, _CUT_DATASET),
        "formats.uff.UffRecording",
        extra="formats",
    ),
    Format("MATLAB", ".mat", rb"(?s)MATLAB .{117}(\0\x01IM|\x01\0MI)", "formats.mat.MatRecording"),
    Format("OpenFAST", ".outb", _OUTB, "formats.outb.OutbRecording"),
    Format("LabVIEW", ".lvm", rb'"?LabVIEW Measurement', "formats.lvm.LvmRecording"),
    Format("MTS 793", "", rb'"?MTS793\|', "formats.mts.open_mts"),
    Format("TOA5", "", rb'"?TOA5"?[,;\t]', "formats.loggers.open_toa5", guessable=True),
    Format("catman", "", rb"HBM_CATMAN_DATAFILE", "formats.loggers.open_catman", guessable=True),
    Format("Graphtec", "", rb'.{1,12}[,;\t]"?GRAPHTEC', "formats.loggers.open_graphtec", guessable=True),
    Format("Keyence", "", rb"#BeginHeader[,;\t]", "formats.loggers.open_keyence", guessable=True),
    Format("LS-PrePost", "", rb"Curveplot\s", "formats.curves.open_curves", guessable=True),
    Format(
        "Rigol",
        "",
        rb"(?i).*\Wstart\W{1,4}increment\W*\n.*\d[eE]",
        "formats.loggers.open_oscilloscope",
        guessable=True,
    ),
    Format("Tecplot", ".tec", _TECPLOT, "formats.tecplot.open_tecplot", guessable=True),
    Format("text", ".csv .tsv .txt .dat .asc .prn .out", rb"", "text_recording.open_text"),
)
_UNREAD = {
    rb"\xd0\xcf\x11\xe0": "an .xls or password-protected workbook. Save it as plain .xlsx or CSV",
    rb"TDSh": "the index of a TDMS file. Give the .tdms file itself",
    rb"(MDF {5}|UnFinMF )[23]": "an MDF file older than version 4. Convert it to MDF 4",
    rb"MATLAB 7\.3 MAT": "a MATLAB file of version 7.3. Save it again with the option -v7",
    rb"(?s)[\0\n\x14\x1e\x28\x32\x33]\0{3}.{8}[\0\x01]\0{3}[\x02-\x40]\0{3}[A-Za-z]\w*\0": (
        "a MATLAB file of version 4. Load it, and save it again with the option -v7"
    ),
    rb"(?s)MATLAB 5(\.0 MAT(?!.{110}(\0\x01IM|\x01\0MI))|[.0 ]*\Z)": (
        "a damaged MATLAB file. Copy or save it again"
    ),
    rb'"TOB[123]"': "a Campbell binary table. Convert it to TOA5",
    rb"#!TDV": "a binary Tecplot file. Export it as text, in POINT format",
    rb"\x89HDF": "an HDF5 file. Export it as CSV or .npy",
    rb"%PDF": "a PDF. Export the table as CSV",
    rb"\xfd7zXZ": "compressed with xz. Decompress it, or compress it with gzip",
    rb"BZh91AY": "compressed with bzip2. Decompress it, or compress it with gzip",
}
SUFFIXES = tuple(end + gz for gz in ("", ".gz") for each in FORMATS[::-1] for end in each.suffixes.split())


def find_format(stream: Stream, options: "ReadOptions") -> Format:
    """The first format whose signature the file has. Text has none, and comes last."""
    start = stream.peek(4096)
    for signature, what in _UNREAD.items():
        if re.match(signature, start):
            raise InputError(f"{stream.name}: is {what}.")
    formats = [each for each in FORMATS if not each.guessable or options.header_line is None]
    # A signature in text may follow a byte-order mark, be in UTF-16, or have any line ending.
    text = start.decode(detect_encoding(start), "replace").replace("\r\n", "\n").replace("\r", "\n").encode()
    return next(each for each in formats if re.match(each.signature, start) or re.match(each.signature, text))
