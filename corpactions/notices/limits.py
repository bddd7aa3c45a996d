"""All far above any real notice."""

MOST_BYTES = 10_000_000
MOST_PAGES = 100
MOST_CHARACTERS = 100_000  # of prose: a circular has about 4,000
MOST_ELEMENTS = 100_000  # of XML, or fields of an MT564
MOST_WARNINGS = 50
