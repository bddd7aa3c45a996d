"""All far above any real notice."""

MAX_BYTES = 10_000_000
MAX_PAGES = 100
MAX_CHARACTERS = 100_000  # of prose: a circular has about 4,000
MAX_ELEMENTS = 100_000  # of XML, or fields of an MT564
MAX_WARNINGS = 50
