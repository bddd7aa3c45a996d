"""Takes off what a PDF, a web page or Markdown has put around the words. Line ends stay."""

import html
import re
import unicodedata

# An exchange's letterhead, which text from a PDF has wherever a page ends.
LETTERHEAD = (
    r"Eurex\s(?:Deutschland|Frankfurt\sAG|Zürich\sAG)\s(?=[^.:]{0,40}(?:platz|stra(?:ß|ss)e|allee)\s\d)"
    r"(?s:.{0,600}?)(?:ARBN:?[\d\s]{9,14}|(?=\s(?:Procedure|Prozedere|e ?u ?r ?e ?x\s(?:circ|rund))))"
)
REPLACEMENTS = (
    ("[\u200b-\u200f\u2060®™\ue000-\uf8ff]", ""),
    ("\xad\n?", ""),
    ("[\u2010-\u2015\u2212]", "-"),
    ("[\u2018\u2019`\xb4]", "'"),
    ("[\u201c-\u201e]", '"'),
    (r"</?(?:b|i|em|strong|sup|span)>|\*\*|__|\$\$", ""),
    (r"\[([^\]\n]{0,200})\]\([^)\s]{1,300}\)", r"\1"),
    (r"\\(?:text|mathrm)\{([^{}]{0,200})\}", r"\1"),
    (r"\\frac\{([^{}]{1,200})\}\{([^{}]{1,200})\}", r"(\1 / \2)"),
    (r"\\(?:times|cdot)|[×\u2217·]", "*"),
    (r"\\left|\\right|\\|\[\]", ""),
    (r"\{,\}", ","),
    (r"<br ?/?>|\|", "\n"),
    (r"[^\S\n]+", " "),
    (r"(?m)^ ?(?:#{1,6} |> |[-:]{3,} ?$)?| $", ""),
    (r"(?<![\w*)])\*(?=\w)|(?<=[\w:])\*(?![\w(])", ""),
    (r"(?mi)^(?:page|seite) \d+(?: ?(?:of|von|/) ?\d+)?$", ""),
    (r"\n{3,}", "\n\n"),
    (r"(?<=[a-zäöüß])-\n(?!und\b|oder\b|and\b|or\b|for\b|to\b)(?=[a-zäöüß])", ""),
    (r"(?<=\w)-\n(?!und\b|oder\b|and\b|or\b)(?=\w)", "-"),
    (LETTERHEAD, "\n"),
)
FUNCTION_WORDS = {
    "en": r"\b(?:the|of|and|for|with|shares?|date|company|corporate|circular)\b",
    "de": r"\b(?:der|die|das|und|für|von|aktien?|\w*datum|gesellschaft|kapitalma\w+|rundschreiben)\b",
}


def tidied(text: str) -> str:
    text = re.sub(r"&#?\w{2,8};", lambda entity: html.unescape(entity[0]), text)
    text = unicodedata.normalize("NFC", text)
    text = re.sub("[\ufb00-\ufb06]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]), text)
    for pattern, replacement in REPLACEMENTS:
        text = re.sub(pattern, replacement, text)
    return text.strip()


def language_of(text: str) -> str:
    return max(FUNCTION_WORDS, key=lambda language: len(re.findall(FUNCTION_WORDS[language], text, re.I)))


def flat(text: str) -> str:
    return " ".join(text.split())
