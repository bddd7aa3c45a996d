"""A row of each list for the schema, after the rights issue of circular 110/08."""

from typing import Any

AT = "2008-05-14T22:00:00Z"
HOLDING = {
    "member": "ALPHA", "account": "P1", "series_id": 1, "product": "RBSF", "expiry": "2008-06-20",
    "call_put": None,
}  # fmt: skip
RUN = {
    "action": 1,
    "circular": "110/08",
    "ex_date": "2008-05-15",
    "is_reversal": False,
    "corrects_circular": None,
}
CHANGE = {
    "old_strike": None, "new_strike": None, "old_version": 0, "new_version": 0, "old_size": "1000.0000",
    "new_size": "1165.0727", "old_price": "321.0000", "new_price": "275.5193", "r_factor": "0.85831556",
    "rulebook": "fractional-sizes",
}  # fmt: skip

EXAMPLES: dict[str, dict[str, Any]] = {
    "PositionSerializer": {
        "id": 1, **HOLDING, "strike": None, "version": 0, "contract_size": "1165.0727", "long": 120,
        "short": 0, "date": "2008-05-14",
    },
    "AdjustmentSerializer": {
        "id": 1, **HOLDING, **RUN, "long": 120, "short": 0, **CHANGE, "currency": "GBX", "corrects": None,
    },
    "CashFlowSerializer": {
        "id": 1, **HOLDING, **RUN, "kind": "variation_margin", "net": 120, "settlement_price": "277.5000",
        "amount": "2769.19", "currency": "GBP", "corrects": None,
    },
    "SeriesSerializer": {
        "id": 1, "product": "RBSF", "expiry": "2008-06-20", "call_put": None, "strike": None, "version": 0,
        "contract_size": "1165.0727", "style": "standard", "currency": "GBX", "listed_date": None,
        "changed_at": AT, "dividends_paid": None,
    },
    "SeriesChangeSerializer": {
        "id": 1, **RUN, **CHANGE, "equalisation": None, "exact_equalisation": None,
        "signed_by": ["First Officer", "Second Officer"],
    },
    "EventSerializer": {
        "id": 4, "kind": "applied", "action": 1, "circular": "110/08", "message": 2, "products": ["RBSF"],
        "occurred_at": AT,
    },
}  # fmt: skip
