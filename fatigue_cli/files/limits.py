"""Limits on input, far above real use, so that a wrong file is refused quickly and in little memory."""

CARD_BYTES = 1 * 2**20
PROGRAM_BYTES = 4 * 2**20
YAML_DEPTH = 40
YAML_VALUES = 500_000  # with every alias written out

LINE_CHARACTERS = 1 * 2**20
PREAMBLE_CHARACTERS = 1 * 2**20  # searched for the first row of numbers; --header-line goes further
BLANK_LINES = 2**20  # or comments, one after another; a spreadsheet may save this many empty rows
STRESS_LINES = 20_000_000  # of a table, report or listing of stresses, which is held as numbers
COLUMNS = 16_384  # as many as a spreadsheet has
REVERSALS = 50_000_000  # over all the columns read from one file
SMALL_TABLE_CHARACTERS = 8 * 2**20  # test tables and CSV programs, which are held as text
SMALL_TABLE_CELLS = 1_000_000
HELD_VALUES = 100_000_000  # of a long table that is split, which is held as numbers
MAT_BYTES = 2 * 2**30  # after decompression
RPC_HEADER_BYTES = 16 * 2**20
WORKBOOK_BYTES = 256 * 2**20
WORKBOOK_DECOMPRESSED_BYTES = 2 * 2**30
WORKBOOK_PART_BYTES = 32 * 2**20  # each part other than a sheet, as these are held whole
WORKBOOK_ROWS = 2**20  # as many as a sheet has
WORKBOOK_ROW_TAGS = 500_000  # XML tags in one row, which is held whole; a full row has about 100,000
WORKBOOK_EMPTY_CELLS = 500_000  # in a part that is compressed over 100 times, as no spreadsheet's is

PROGRAM_STEPS = 100_000  # with every included program written out
PROGRAM_POINTS = 20_000_000  # reversals, with each repeated part written three times
PROGRAM_NUMBER = 1e30  # a count or a load
LIST_BYTES = 64 * 2**20  # for --files-from
RESULT_BYTES = 64 * 2**20  # a baseline for `check`
