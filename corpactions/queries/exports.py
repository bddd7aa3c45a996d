"""Actions, the ledger and the cash as tables, beside those of the book."""

from corpactions.models import CashFlow, CashKind, CorporateAction, PositionAdjustment, SeriesAdjustment
from products.queries import exports
from products.queries.exports import Export, Figure

Columns = dict[str, str | Figure]


def _change(path: str) -> Columns:
    """Which run and series a ledger row is about. `ex_date` is the effective date of a reversal."""
    return {
        "ex_date": f"{path}adjustment__effective_date",
        "circular": f"{path}adjustment__circular__number",
        "is_reversal": f"{path}adjustment__is_reversal",
        "product": f"{path}series__product__code",
        "series_id": f"{path}series_id",
        "expiry": f"{path}series__expiry",
        "call_put": f"{path}series__call_put",
    }


def _old_and_new(path: str) -> Columns:
    places: dict[str, int | str] = {
        "strike": f"{path}series__product__strike_decimals",
        "size": 4,
        "price": 4,
    }
    return {
        column: Figure(path + column, places[name]) if name in places else path + column
        for name in ("strike", "version", "size", "price")
        for column in (f"old_{name}", f"new_{name}")
    }


def _corrects(path: str) -> Columns:
    return {"id": "id", "corrects": "corrects", "corrects_circular": f"{path}adjustment__corrects_circular"}


HOLDER: Columns = {"member": "account__member__code", "account": "account__code"}
CASH: Columns = {
    **_change("change__"),
    **HOLDER,
    **{name: column for name, column in _old_and_new("change__").items() if name.startswith("new_")},
    "settlement_price": Figure("settlement_price", 4),
    "kind": "kind",
    "net": "net",
    "currency": "currency",
    "amount": Figure("amount", 2),
    **_corrects("change__"),
}

SETTLEMENT: Columns = {
    **_change("change__"),
    "strike": Figure("change__old_strike", "change__series__product__strike_decimals"),
    "version": "change__old_version",
    "contract_size": Figure("change__old_size", 4),
    "last_price": Figure("change__old_price", 2),
    "fair_value": Figure("change__new_price", 2),
    **HOLDER,
    **{name: CASH[name] for name in ("net", "amount", "currency")},
}

EXPORTS = {
    **exports.EXPORTS,
    "actions": Export(
        CorporateAction.objects.order_by("ex_date", "sequence", "id"),
        {
            "id": "id",
            "circular": "circular",
            "isin": "isin",
            "company": "underlying__name",
            **{name: name for name in ("kind", "last_cum_date", "ex_date", "sequence", "status")},
            "close": Figure("determination__close", 2),
            "r_factor": Figure("determination__r_factor", 8),
            "rulebook": "determination__rulebook",
            "reversal_date": "reversal_date",
            "blocked_reason": "blocked_reason",
        },
    ),
    "adjustments": Export(
        SeriesAdjustment.objects.all(),
        {
            **_change(""),
            **_old_and_new(""),
            "equalisation": Figure("equalisation", 2),
            "r_factor": Figure("adjustment__determination__r_factor", 8),
            "rulebook": "adjustment__determination__rulebook",
            "exact_equalisation": Figure("exact_equalisation", 2),
            **_corrects(""),
        },
    ),
    "position_adjustments": Export(
        PositionAdjustment.objects.all(),
        {
            **_change("change__"),
            **HOLDER,
            "long": "long",
            "short": "short",
            **_old_and_new("change__"),
            **_corrects("change__"),
        },
    ),
    "settlements": Export(CashFlow.objects.all(), SETTLEMENT, only={"kind": CashKind.SETTLEMENT}),
    "cash_flows": Export(CashFlow.objects.all(), CASH),
    **{
        kind.value: Export(CashFlow.objects.all(), CASH, only={"kind": kind})
        for kind in (CashKind.VARIATION_MARGIN, CashKind.EQUALISATION)
    },
}
