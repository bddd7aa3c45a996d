"""An example of every event kind, and the circular around it."""

from datetime import date
from html import unescape

import pypdfium2
from django.template.loader import render_to_string
from django.utils.html import strip_tags

from corpactions.calc.announcement import Announcement
from corpactions.documents.circular import Edition, compose
from corpactions.documents.pdf import to_pdf
from products.vocabulary import ProductType

OTHER_ISIN, THIRD_ISIN = "GB0008706128", "ES0113900J37"
RATIO = {"shares_before": "1", "shares_after": "1.307"}
RIGHTS = {"held": "18", "offered": "11", "subscription_price": "4.50"}
OPEN = {"last_cum_date": None, "ex_date": None}
SUCCESSOR = {"replaces": "EXAF", "code": "EXAG", "contract_size": "1000"}

# The kind, its terms, and any other fields.
EXAMPLES = {
    "rights": (
        "rights_issue",
        RIGHTS,
        {
            "successors": [SUCCESSOR],
            "subscription_from": "2026-03-16",
            "dividend_entitlement": "From the financial year 2026",
            "rule_reference": "Contract Specifications, 1.6.7 (3)",
            "authorized_by": "Head of Market Supervision",
            "high_priority": True,
        },
    ),
    "rights in pence": (
        "rights_issue",
        {"held": "1", "offered": "0.4347", "subscription_price": "1024.50", "dividend_disadvantage": "1.307"},
        {"currency": "GBX", "wind_down": ["EXAF", "EXAD"], "event_reference": "RHTS-2026/17"},
    ),
    "bonus": ("bonus_issue", RATIO, {"sequence": 2}),
    "split": ("split", {"shares_before": "1", "shares_after": "1000"}, {"standard_sizes": {"EXA": "1000"}}),
    "reverse split": (
        "reverse_split",
        {"shares_before": "10", "shares_after": "1"},
        {
            "new_isin": OTHER_ISIN,
            "standard_sizes": {"EXA": "10", "EXAD": "12.500"},
            "successors": [
                SUCCESSOR | {"isin": "DE000A0V8NM0", "trading_from": "2026-03-17"},
                {"replaces": "EXAD", "code": "EXAE", "contract_size": "1.307", "trading_from": "2026-12-01"},
            ],
        },
    ),
    "special dividend": ("special_dividend", {"special_dividend": "1.307"}, {}),
    "two dividends": ("special_dividend", {"special_dividend": "2.00", "ordinary_dividend": "0.85"}, {}),
    "repayment": ("capital_repayment", {"cash": "1024.50"}, {}),
    "repayment per old share": ("capital_repayment", {"cash": "3", **RATIO}, {}),
    "foreign repayment": (
        "capital_repayment",
        {"cash": "3.10", "shares_before": "8", "shares_after": "7", "cash_per": "new_share"}
        | {"cash_currency": "USD", "fx_rate": "1.307"},
        {},
    ),
    "merger": ("merger", RATIO, {"new_isin": OTHER_ISIN, "new_name": "Acquirer plc"}),
    "mixed offer": ("mixed_offer", {"shares_per_share": "0.5", "cash": "12", "acquirer_price": "48.20"}, {}),
    "distribution": ("distribution", {"shares_per_share": "0.25", "distributed_price": "17.30"}, {}),
    "distribution with cash": (
        "distribution",
        {"shares_per_share": "1", "distributed_price": "17.30", "cash": "0.40"},
        {},
    ),
    "basket": (
        "spin_off_basket",
        {"shares_per_share": "0.5"},
        {"new_isin": OTHER_ISIN, "distributed_isin": THIRD_ISIN, "distributed_name": "Offshoot SE"},
    ),
    "new ISIN": ("isin_change", {}, {"new_isin": OTHER_ISIN}),
    "new name": ("name_change", {}, {"new_name": "Renamed AG"}),
    "new code": ("code_change", {}, {"new_codes": {"EXA": "REN", "EXAF": "RENF"}}),
    "foreign dividend": (
        "special_dividend",
        {"special_dividend": "2.20", "ordinary_dividend": "0.55", "cash_currency": "USD", "fx_rate": "1.10"},
        {},
    ),
    "conversion": ("size_conversion", {}, {}),
    "open date": ("rights_issue", RIGHTS, OPEN | {"dates_to_follow": True}),
    "cash offer": (
        "cash_offer",
        {"offer_price": "1024.50"},
        {"currency": "GBX", "public_date": "2026-01-15"},
    ),
    "conditional offer": ("cash_offer", {"offer_price": "37.50"}, OPEN | {"conditional": True}),
    "delisting": ("delisting", {"reference_price": "1.307"}, {}),
}


def announcement(example="rights", **fields):
    kind, terms, more = EXAMPLES[example]
    basis = {
        "company": "Example Industries AG",
        "isin": "GB0007547838",
        "kind": kind,
        "terms": terms,
        "currency": "EUR",
        "last_cum_date": "2026-03-13",
        "ex_date": "2026-03-16",
        "products": ["EXA", "EXAF", "EXAD"],
    }
    return Announcement.from_json(basis | more | fields)


def edition(action=None, **fields):
    types = {"EXA": ProductType.OPTION, "EXAF": ProductType.FUTURE, "EXAD": ProductType.DIVIDEND_FUTURE}
    basis = {
        "exchange": "Example Derivatives Exchange",
        "city": "Frankfurt",
        "contact": "supervision@exchange.example",
        "number": "017/26",
        "date": date(2026, 3, 2),
        "purpose": "announce",
        "announcement": action or announcement(),
        "market": "XETR",
        "product_types": types,
        "signatures": ["First Officer", "Second Officer"],
    }
    return Edition(**basis | fields)


def follow_up(purpose, example="rights", **fields):
    """The second circular on an action."""
    earlier = {
        "last_cum_date": "2026-03-09",
        "ex_date": "2026-03-10",
        "dates_to_follow": None,
        "conditional": None,
    }
    extras = {
        "amend": {"previous": announcement(example, **earlier)},
        "reverse": {"effective_date": date(2026, 3, 24)},
    }
    basis = {"refers_to": "009/26", "reason": "The general meeting decided otherwise."}
    return edition(announcement(example), purpose=purpose, **basis | extras.get(purpose, {}) | fields)


def pdf(edition, language="en"):
    return to_pdf(compose(edition, language))


def pdf_text(edition, language="en"):
    with pypdfium2.PdfDocument(pdf(edition, language)) as pages:
        return " ".join(word for page in pages for word in page.get_textpage().get_text_range().split())


def page(edition, language="en"):
    return render_to_string("circulars/_document.html", {"document": compose(edition, language)})


def page_text(edition, language="en"):
    return " ".join(unescape(strip_tags(page(edition, language))).split())
