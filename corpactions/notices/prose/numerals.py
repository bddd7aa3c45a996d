"""Numbers in words become digits."""

import re

from corpactions.notices.prose.traced import Traced

SMALL = {
    word: number
    for words in (
        "one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen "
        "seventeen eighteen nineteen",
        "ein zwei drei vier fünf sechs sieben acht neun zehn elf zwölf dreizehn vierzehn fünfzehn sechzehn "
        "siebzehn achtzehn neunzehn",
    )
    for number, word in enumerate(words.split(), 1)
} | {
    word: 10 * number
    for words in (
        "twenty thirty forty fifty sixty seventy eighty ninety",
        "zwanzig dreissig vierzig fünfzig sechzig siebzig achtzig neunzig",
    )
    for number, word in enumerate(words.split(), 2)
}
LARGE = {"hundred": 100, "hundert": 100, "thousand": 1000, "tausend": 1000}
WORD = "|".join(sorted([*SMALL, *LARGE, "dreißig"], key=len, reverse=True))
JOINT = r"(?:(?<=ty)[- ]|[- ](?=hundred|thousand)|(?<=hundred|housand) (?:and )?|und)?"
NUMERAL = re.compile(rf"\b(?:{WORD})(?:{JOINT}(?:{WORD})){{0,8}}\b", re.I)
# An article is a number only where it counts shares.
ARTICLE = re.compile(
    r"\b(?:eine[rnms]?|an?)(?: (?:einzige[rn]?|single))?(?= (?:(?:neue|junge|alte|bestehende|bisherige|"
    r"gehaltene|weitere|zusätzliche)n?\b|(?:(?:new|additional|further|bonus|free) ){1,2}share\b|"
    r"\w{0,20}aktie\b|(?:\w{1,30}-){1,3}aktie\b))",
    re.I,
)
FRACTION = r"half|halves|thirds?|quarters?|fourths?|fifths?|tenths?|halben?|drittel|viertel|fünftel|zehntel"


def with_digits(text: Traced) -> Traced:
    text = text.sub(NUMERAL, _digits).sub(ARTICLE, "1").sub(r"\b([0-9]+) \(\1\)", r"\1")
    # Left as they are, "one and a half" and "1/2" would be taken for whole numbers.
    parts = rf"(?:[0-9]+ (?:and )?)?(?:(?:[0-9]+|an?|eine[rn]?)[- ])?(?:{FRACTION})(?: of)?(?: an?| 1)?"
    return text.sub(rf"(?i)\b(?:{parts}|[0-9]+/[0-9]+)(?= (?:\S+ ){{0,2}}\S*(?:share|aktie))", "0?5")


def _digits(numeral: re.Match[str]) -> str:
    words = re.findall(WORD, numeral[0].casefold())
    if words == ["ein"] or not words:
        return numeral[0]
    thousands = number = 0
    for word in words:
        if LARGE.get(word) == 1000:
            thousands, number = (number or 1) * 1000, 0
        else:
            number = (number or 1) * 100 if word in LARGE else number + SMALL[word]
    return str(thousands + number)
