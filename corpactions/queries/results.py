"""What an action has done to contracts and cash, as the ledger stands after any correction or reversal."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from django.db.models import Count, Max, Min, Q, QuerySet, Sum
from django.db.models.functions import Greatest

from corpactions.models import Adjustment, CashFlow, CashKind, CorporateAction, SeriesAdjustment
from corpactions.queries.runs import standing_runs
from corpactions.queries.shares import products_named
from products.models import Account, Position, Product, Underlying

SERIES_SHOWN = 12
IDENTITY_LABELS = {
    "isin": "ISIN of {}",
    "name": "Name of the share",
    "code": "Product code",
    "underlying_id": "Underlying of {}",
    "contract_size": "Standard size of {}, shares",
    "quantity": "Shares in the basket, from {}",
    "dividends_paid": "Dividends counted so far in {}",
}


class ProductChanges(NamedTuple):
    product: Product
    series_count: int
    first_rows: list[SeriesAdjustment]


class IdentityChange(NamedTuple):
    field: str
    before: str
    after: str


class MemberCash(NamedTuple):
    member: str
    currency: str
    amounts: list[Decimal | None]  # one for each kind
    total: Decimal


class Cash(NamedTuple):
    kinds: list[str]
    members: list[MemberCash]
    totals: list[MemberCash]  # of all members, in each currency

    @property
    def has_margin(self) -> bool:
        return CashKind.VARIATION_MARGIN.label in self.kinds


@dataclass(frozen=True)
class Result:
    """`runs` are all of the action's. `shown` are those in force or, if there are none, the last reversal."""

    action: CorporateAction
    runs: Sequence[Adjustment]
    shown: Sequence[Adjustment]

    @property
    def is_reversed(self) -> bool:
        return self.shown[0].is_reversal

    @property
    def is_corrected(self) -> bool:
        return any(run.corrects_circular for run in self.runs)

    @property
    def has_changed_anything(self) -> bool:
        return any(run.product_codes or run.identity_changes for run in self.runs)

    def series_changes(self) -> list[ProductChanges]:
        """For each product, the first few series. A restated row gives way to the one that corrects it."""
        restatements = self._restatements(self.shown)
        original = SeriesAdjustment.objects.filter(adjustment__in=self.shown)
        counts = dict(original.values_list("series__product").annotate(Count("id")).order_by())
        changes = []
        for product in Product.objects.filter(pk__in=counts).order_by("code"):
            rows = original.filter(series__product=product).select_related("series")
            rows = rows.order_by("series__expiry", "old_strike", "series__call_put", "id")
            first = {row.series_id: row for row in rows[:SERIES_SHOWN]}
            later = SeriesAdjustment.objects.filter(adjustment__in=restatements, series__in=first)
            first |= {row.series_id: row for row in later.select_related("series").order_by("id")}
            changes.append(ProductChanges(product, counts[product.pk], list(first.values())))
        return changes

    def identity_changes(self) -> list[IdentityChange]:
        """ISINs, names, codes, underlyings, baskets and standard sizes."""
        changes = []
        for change in (change for run in self.shown for change in run.identity_changes):
            values = [change["old"], change["new"]]
            if change["field"] == "underlying_id":
                values = [str(Underlying.objects.get(pk=pk)) for pk in values]
            elif change["field"] in ("contract_size", "quantity", "dividends_paid"):
                values = [f"{Decimal(value).normalize():f}" for value in values]
            label = IDENTITY_LABELS[change["field"]].format(change["name"])
            changes.append(IdentityChange(label, *values))
        return changes

    def corrected_open_interest(self) -> dict[str, int]:
        """By the result's codes, for the products whose positions a late file may have replaced since."""
        action, result = self.action, self.action.determination
        if not result or not (self.is_corrected or action.missed_products):
            return {}
        forward = [run for run in self.runs if not run.is_reversal and not run.restates_id]
        interest = {}
        for code, product in products_named(action.underlying, (p["code"] for p in result.products)).items():
            names = {code, action.announcement.new_codes.get(code)}
            run = next((run for run in reversed(forward) if names & set(run.product_codes)), forward[0])
            if code in action.missed_products or self._restatements([run]):
                interest[code] = _open_interest(product, run)
        return interest

    def cash(self) -> Cash:
        """Everything that the action has booked, with its corrections and any reversal, net by member."""
        sums = [row for rows in self._cash_flows() for row in _sums_by_account(rows)]
        accounts = Account.objects.filter(pk__in={account for account, *_ in sums})
        member_of = dict(accounts.values_list("pk", "member__code"))
        members: dict[tuple[str, str], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        totals: dict[tuple[str, str], dict[str, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
        for account, currency, kind, amount in sums:
            members[member_of[account], currency][kind] += amount
            totals["All members", currency][kind] += amount
        kinds = [kind for kind in CashKind if any(kind in amounts for amounts in totals.values())]

        def lines(table: dict[tuple[str, str], dict[str, Decimal]]) -> list[MemberCash]:
            return [
                MemberCash(*key, [amounts.get(kind) for kind in kinds], sum(amounts.values(), Decimal(0)))
                for key, amounts in sorted(table.items())
            ]

        return Cash([kind.label for kind in kinds], lines(members), lines(totals))

    def _restatements(self, runs: Sequence[Adjustment]) -> list[Adjustment]:
        ids = {run.pk for run in runs}
        return [run for run in self.runs if run.restates_id in ids]

    def _cash_flows(self) -> Iterator[QuerySet[CashFlow]]:
        """With no join, which would be slow while the planner has no statistics of a night's new rows.

        Margins are booked later, and have an index. All other cash shares its run's operation, and the runs
        of one operation write their rows one after the other, so a range of ids tells them apart.
        """
        changes = SeriesAdjustment.objects.filter(adjustment__in=self.runs).order_by()
        futures = list(changes.filter(new_strike=None).values_list("pk", flat=True))
        yield CashFlow.objects.filter(kind=CashKind.VARIATION_MARGIN, change__in=futures)
        own = Q(pk__in=[])
        for operation, _, first, last in changes.values_list("operation", "adjustment").annotate(
            Min("id"), Max("id")
        ):
            own |= Q(operation=operation, change__gte=first, change__lte=last)
        yield CashFlow.objects.filter(own).exclude(kind=CashKind.VARIATION_MARGIN)


def result_of(action: CorporateAction) -> Result | None:
    """None until the action has run."""
    runs = action.adjustments.select_related("circular").order_by("id")
    runs = runs.defer("circular__documents", "circular__pdf_en", "circular__pdf_de")
    if not (found := list(runs)):
        return None
    standing = {run.pk for run in standing_runs(action)}
    last = [run for run in found if not run.restates_id][-1:]
    return Result(action, found, [run for run in found if run.pk in standing] or last)


def _sums_by_account(flows: QuerySet[CashFlow]) -> list[tuple[Any, ...]]:
    return list(flows.values_list("account", "currency", "kind").annotate(Sum("amount")).order_by())


def _open_interest(product: Product, run: Adjustment) -> int:
    day = run.book_date
    held: Any = Position.objects.on(day).filter(series__product=product, series__expiry__gt=day)
    by_series = held.values("series").annotate(open=Greatest(Sum("long"), Sum("short")))
    return by_series.aggregate(total=Sum("open"))["total"] or 0
