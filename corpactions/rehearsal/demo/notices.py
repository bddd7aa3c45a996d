"""Writes the notices of the demo's made-up companies, in prose as they would arrive."""

from collections.abc import Mapping
from datetime import date
from typing import Any

# By kind: the title, and the sentence that states the terms.
EVENTS = {
    "special_dividend": (
        "Special Dividend",
        "{company} will pay a special dividend of {currency} {special_dividend} per share.",
    ),
    "capital_repayment": (
        "Capital Repayment",
        "{company} will make a capital repayment of {currency} {cash} per share.",
    ),
    "split": ("Stock Split", "{company} will split its shares. Each share becomes {shares_after} shares."),
    "bonus_issue": (
        "Bonus Issue",
        "{company} will issue bonus shares. {shares_before} shares become {shares_after} shares.",
    ),
    "rights_issue": (
        "Rights Issue",
        "{company} is raising capital. {held} old shares give the right to subscribe to {offered} new shares "
        "at a subscription price of {currency} {subscription_price}.",
    ),
}
ORDINARY_DIVIDEND = " It also pays an ordinary dividend of {currency} {ordinary_dividend} per share."
NOTICE = """\
Date: Frankfurt, {date}
Recipients: All members
{priority}
{company}: {title}

Measure:
{story}

Last cum trading day:
{last_cum_date}

Ex date:
{ex_date}

Affected Products:
{products}

ISIN:
The share keeps the ISIN {isin}.

Introduction of a new Contract
A new futures contract with the product code {code} and the standard contract size {contract_size} \
takes over from {replaces}.
"""


def notice_text(action: Mapping[str, Any]) -> str:
    """`action` is what `Company.action` gives, with the `date` of the notice."""
    title, story = EVENTS[action["kind"]]
    story += ORDINARY_DIVIDEND * ("ordinary_dividend" in action["terms"])
    days = {name: date.fromisoformat(action[name]) for name in ("date", "last_cum_date", "ex_date")}
    return NOTICE.format(
        **{name: f"{day:%B} {day.day}, {day.year}" for name, day in days.items()},
        **action["successors"][0],
        company=action["company"],
        isin=action["isin"],
        priority="High priority\n" * bool(action.get("high_priority")),
        title=title,
        story=story.format(**action, **action["terms"]),
        products=", ".join(action["products"]),
    )
