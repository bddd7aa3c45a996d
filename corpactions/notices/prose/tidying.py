"""Takes off what a PDF, a web page or Markdown has put around the words. Line ends stay."""

import html
import re
import unicodedata

from corpactions.notices.prose.traced import Traced

# An exchange's letterhead, which text from a PDF has wherever a page ends.
LETTERHEAD = (
    r"Eurex\s(?:Deutschland|Frankfurt\sAG|Zürich\sAG)\s(?=[^.:]{0,40}(?:platz|stra(?:ß|ss)e|allee)\s\d)"
    r"(?s:(?![a-z]{4}\.\s|\d[.,:]\d|\b[A-Z]{3} \d|[A-Z]{2}\w{9}\d).){0,600}?"  # it holds no sentence or term
    r"(?:ARBN:?[\d\s]{9,14}|(?=\s(?:Procedure|Pro[cz]edere|e ?u ?r ?e ?x\s(?:circ|rund))))"
)
REPLACEMENTS = (
    ("[\u200b-\u200f\u2060®™\ue000-\uf8ff]", ""),
    ("\xad\n?", ""),
    ("[\u2010-\u2015\u2212]", "-"),
    ("[→⇒]|(?<![-=])(?:-+|=) ?>", " → "),
    ("[\u2018\u2019`\xb4]", "'"),
    ("[\u201c-\u201e]", '"'),
    (r"</?(?:b|i|em|strong|sup|span)>|\*\*|__|\$\$", ""),
    (r"\[(?=[^\]\n]{0,200}\]\()|\]\([^)\s]{1,300}\)", ""),
    (r"\\(?:text|mathrm)\{([^{}]{0,200})\}", r"\1"),
    (r"\\frac\{([^{}]{1,200})\}\{([^{}]{1,200})\}", r"(\1 / \2)"),
    (r"\\(?:times|cdot)|[×\u2217·]", "*"),
    (r"\\left|\\right|\\|\[\]", ""),
    (r"\{,\}", ","),
    (r"<br ?/?>|\|", "\n"),
    (r"[^\S\n]{2,}|[^\S\n ]", " "),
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


def tidied(content: str) -> Traced:
    text = Traced(content).sub(r"&#?\w{2,8};", lambda entity: html.unescape(entity[0]))
    text = text.sub(".[\u0300-\u036f]+", lambda letter: unicodedata.normalize("NFC", letter[0]))
    text = text.sub("[\ufb00-\ufb06]", lambda ligature: unicodedata.normalize("NFKC", ligature[0]))
    for pattern, replacement in REPLACEMENTS:
        text = text.sub(pattern, replacement)
    return text.trimmed()


def language_of(text: str) -> str:
    return max(FUNCTION_WORDS, key=lambda language: len(re.findall(FUNCTION_WORDS[language], text, re.I)))
