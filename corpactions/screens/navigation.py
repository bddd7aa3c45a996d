from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from corpactions.queries.roles import Role
from corpactions.screens.access import DESK, has_role

STAFF = (Role.ADMINISTRATOR, Role.AUDITOR)
ANYONE = ()


def _list(model: str) -> str:
    return f"admin:{model}_changelist"


# Heading: title, icon, URL name and roles of each link.
MENU: dict[str, list[tuple[str, str, str, tuple[Role, ...]]]] = {
    "Desk": [
        ("Today", "today", "admin:index", DESK),
        ("Corporate actions", "event_note", _list("corpactions_corporateaction"), DESK),
        ("Approvals", "draw", "approvals:inbox", (Role.OFFICER, Role.AUDITOR)),
        ("Inbox", "inbox", _list("corpactions_inboxitem"), DESK),
        ("Files", "upload_file", _list("corpactions_upload"), DESK),
        ("Outbox", "outgoing_mail", _list("corpactions_maildelivery"), DESK),
    ],
    "Published": [
        ("Circulars", "description", "circulars:list", ANYONE),
        ("Messages", "campaign", "circulars:messages", ANYONE),
    ],
    "Book": [
        ("Shares", "domain", _list("products_underlying"), DESK),
        ("Products", "category", _list("products_product"), DESK),
        ("Series", "view_list", _list("products_series"), DESK),
        ("Positions", "account_balance", _list("products_position"), DESK),
        ("Orders and quotes", "swap_horiz", _list("products_order"), DESK),
        ("Settlement prices", "sell", _list("products_settlementprice"), DESK),
        ("Closing prices", "price_check", _list("products_closingprice"), DESK),
    ],
    "Record": [
        ("Adjusted series", "difference", _list("corpactions_seriesadjustment"), DESK),
        ("Adjusted positions", "receipt_long", _list("corpactions_positionadjustment"), DESK),
        ("Cash flows", "payments", _list("corpactions_cashflow"), DESK),
        ("Audit chain", "link", _list("products_auditlink"), DESK),
    ],
    "Connections": [
        ("Feed tokens", "input", _list("corpactions_feedtoken"), (*DESK, Role.ADMINISTRATOR)),
        ("Webhooks", "webhook", _list("corpactions_webhook"), (*DESK, Role.ADMINISTRATOR)),
        ("Webhook deliveries", "send", _list("corpactions_webhookattempt"), (*DESK, Role.ADMINISTRATOR)),
        ("Mailing list", "contact_mail", _list("corpactions_recipient"), (*DESK, Role.ADMINISTRATOR)),
    ],
    "Access": [
        ("Users", "group", _list("auth_user"), STAFF),
        ("Officers", "verified_user", _list("corpactions_officer"), STAFF),
        ("Who could do what", "policy", "admin:auth_user_rights", STAFF),
        ("API tokens", "key", _list("products_apitoken"), STAFF),
    ],
}


def menu_for(request: HttpRequest) -> dict[str, list[dict[str, Any]]]:
    menu = {
        heading: [
            {"title": title, "icon": icon, "url": reverse(name)}
            for title, icon, name, roles in links
            if not roles or has_role(request, *roles)
        ]
        for heading, links in MENU.items()
    }
    above = [link for links in menu.values() for link in links if request.path.startswith(str(link["url"]))]
    if above:
        max(above, key=lambda link: len(link["url"]))["current"] = "page"
    return {heading: links for heading, links in menu.items() if links}
