"""How much a file may ask of us. Each limit lies well above real use."""

MB = 2**20

MAX_BYTES = 2048 * MB
MAX_LINES = 20_000_000
LONGEST_ROW = 65_536  # characters
MAX_COLUMNS = 1_024
HEADER_WITHIN = 50  # lines
MAX_FAULTS = 100

# Of a workbook. Sheets are streamed; every other part is held in memory.
MAX_PARTS = 1_000
MAX_SHEET_ROWS = 1_048_576
LARGEST_SHEETS = 1024 * MB
LONGEST_SHEET_ROW = 4 * MB
LARGEST_STRINGS = 64 * MB
LARGEST_OTHER_PARTS = 16 * MB
MAX_INFLATION = 100
