"""The names of companies."""

import re
import unicodedata
from itertools import accumulate

from corpactions.notices.prose.traced import Traced

LEGAL_FORM = (
    r"(?:AG|SE|KGaA|GmbH|S\.?A\.?|N\.?V\.?|S\.?[pP]\.?A\.?|(?i:plc|ltd|limited|inc|corp|corporation|oyj)|AB"
    r"|ASA|A/S)"
)
WORD = r"[\w&'.+-]"
CAPITAL = "A-ZÀ-ÖØ-Þ"
NAME = (
    rf"(?:[{CAPITAL}0-9]|[a-z]+-?[A-Z]){WORD}*(?: (?:[{CAPITAL}0-9&]{WORD}*|plc|of|de|dei|di|und|and)){{0,6}}"
)
KEEPS_ITS_STOP = r"(?:\b[A-Z]\.[A-Za-z](?:\.A)?|Inc|Corp|Ltd|Co)\.$"
NEXT_SENTENCE = (
    r"(?<=\.) (?=(?:The|This|Die|Der|Das|As|For|More)\b)|(?<=[a-z]{3}\.)(?<!Corp\.) |(?<=[A-Z]{2}\.) "
)


def stem_of(name: str) -> str:
    return re.sub(rf",? {LEGAL_FORM}$", "", name.removesuffix("."))


def name_words(name: str) -> list[str]:
    """Without legal form, case and accents."""
    plain = unicodedata.normalize("NFKD", stem_of(name).casefold()).encode("ascii", "ignore").decode()
    return re.findall(r"\w+", re.sub("(?<=[aou])e", "", plain))


def are_alike(one: str, other: str) -> bool:
    """One name is the other, or its first words."""
    shorter, longer = sorted((name_words(one), name_words(other)), key=lambda words: len("".join(words)))
    return "".join(shorter) in accumulate(longer)


def trimmed(name: Traced) -> Traced:
    """Without the sentence's full stop, or what follows it."""
    if stop := re.search(NEXT_SENTENCE, name):
        name = name.cut(0, stop.start())
    name = name.sub(r"(?: (?:of|dei?|di|und|and|ISIN|(?:EUR|CHF|USD|GBP)(?: [0-9.]+)?))+$|-$", "")
    return name if re.search(KEEPS_ITS_STOP, name) else name.sub(r"\.$", "")
