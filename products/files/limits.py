"""How much a file may ask of us. Each limit lies well above real use."""

MB = 2**20

MOST_BYTES = 2048 * MB
MOST_LINES = 20_000_000
LONGEST_ROW = 65_536  # characters
MOST_COLUMNS = 1_024
HEADER_WITHIN = 50  # lines
MOST_FAULTS = 100

# Of a workbook. Sheets are streamed; every other part is held in memory.
MOST_PARTS = 1_000
MOST_SHEET_ROWS = 1_048_576
LARGEST_SHEETS = 1024 * MB
LONGEST_SHEET_ROW = 4 * MB
LARGEST_STRINGS = 64 * MB
LARGEST_OTHER_PARTS = 16 * MB
MOST_INFLATION = 100
