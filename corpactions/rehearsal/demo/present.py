"""The demo's recent weeks and today's desk: something at every step of the workflow."""

from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from corpactions.models import CorporateAction
from corpactions.rehearsal.demo.clearing import deliver, deliver_late
from corpactions.rehearsal.demo.companies import Book, Company
from corpactions.rehearsal.demo.notices import notice_text
from corpactions.rehearsal.replay import Replay
from corpactions.rehearsal.script import Script
from corpactions.services import drafting, signing, waiving
from corpactions.services.corrections.late_files import propose_late_file
from corpactions.validation.doubts import open_holds
from products.calendars import next_trading_day, previous_trading_day
from products.queries.clock import business_date, last_closed_date

DIVIDEND = Company("KES", "Kestrel AG", "DE000KES0002", Decimal("41.30"))
REVERSED = Company("HER", "Heron SE", "DE000HER0008", Decimal("26.80"))
OVERDUE = Company("PLO", "Plover AG", "DE000PLO0002", Decimal("12.40"))
DETERMINED = Company("SWI", "Siskin Logistik AG", "DE000SWI0004", Decimal("186.00"))
UNPRICED = Company("TER", "Tern SE", "DE000TER0004", Decimal("58.20"))
ANNOUNCED = Company("MER", "Merlin Mills plc", "GB000MER0000", Decimal("412"), "XLON", "GBX")
HALF_SIGNED = Company("ZUR", "Żuraw Łódź S.A.", "PL000ZUR0005", Decimal("33.10"), "XWAR")
SUBMITTED = Company("WRE", "Wren AG", "DE000WRE0009", Decimal("74.50"))
REJECTED = Company("LAR", "Lark SE", "DE000LAR0006", Decimal("2.36"))
DRAFTED = Company("IBI", "Ibis Holding AG", "CH000IBI0006", Decimal("95.40"), "XSWX", "CHF")
COMPANIES = (
    DIVIDEND,
    REVERSED,
    OVERDUE,
    DETERMINED,
    UNPRICED,
    ANNOUNCED,
    HALF_SIGNED,
    SUBMITTED,
    REJECTED,
    DRAFTED,
)
# By trading day, so that one contract's chart has a course before and after its adjustment.
DIVIDEND_PRICES = {
    -18: "40.85",
    -17: "41.55",
    -12: "37.60",
    -10: "37.05",
    -7: "37.90",
    -5: "38.35",
    0: "38.10",
}


@dataclass
class Present:
    replay: Replay
    now: datetime

    def day(self, offset: int) -> date:
        """Trading days from the last one that has closed. Day 1 and later lie after today."""
        if offset > 0:
            return next_trading_day(self.day(offset - 1) if offset > 1 else business_date(self.now))
        if offset < 0:
            return previous_trading_day(self.day(offset + 1))
        return previous_trading_day(last_closed_date(self.now) + timedelta(1))

    def stage(self) -> None:
        book = self._book()
        with TemporaryDirectory() as folder:
            book.write(Path(folder))
            last_evening = self._recent_weeks(Script.read(Path(folder)))
        self._put_on_hold(book, last_evening)
        self._todays_desk()
        self._propose_a_correction(book)

    def _book(self) -> Book:
        book, day = Book(business_date(self.now)), self.day
        for company in COMPANIES:
            book.list_company(company, day(-20))
        dividend = {"special_dividend": "3.50", "ordinary_dividend": "0.90"}
        rights = {"held": "7", "offered": "2", "subscription_price": "9.00"}
        for company, notice in (
            (DIVIDEND, DIVIDEND.action("special_dividend", day(-14), dividend)),
            (REVERSED, REVERSED.action("special_dividend", day(-10), {"special_dividend": "1.75"})),
            (OVERDUE, OVERDUE.action("rights_issue", day(0), rights)),
            (DETERMINED, DETERMINED.action("split", next_trading_day(day(0)), _ratio(1, 4))),
            (UNPRICED, UNPRICED.action("capital_repayment", day(1), {"cash": "4.00"})),
        ):
            last_cum_date = date.fromisoformat(notice["last_cum_date"])
            book.notices.append(notice | {"date": str(day(-18))})
            latest = min(last_cum_date, day(0))  # until the close, today's files are still to come
            book.settle(company, latest, company.price)
            book.quote(company, latest)
            if company not in (OVERDUE, UNPRICED):
                book.close(company, last_cum_date)
        for company, offset, price in (
            (DIVIDEND, -14, "37.15"),
            (REVERSED, -10, "25.20"),
            (OVERDUE, 0, "11.70"),
        ):
            book.settle(company, day(offset), Decimal(price), futures_only=True)
        for offset, price in DIVIDEND_PRICES.items():
            book.settle(DIVIDEND, day(offset), Decimal(price), futures_only=True)
        return book

    def _recent_weeks(self, script: Script) -> datetime:
        replay, cast, day = self.replay, self.replay.cast, self.day
        replay.open_book(script, day(-20))
        now = replay.walk(script, day(-20), day(-7))
        action = CorporateAction.objects.get(underlying__isin=REVERSED.isin)
        reason = "The general meeting has cancelled the special dividend."
        drafting.propose_reversal(
            actor=cast.supervisor, now=now, action_id=action.pk, reason=reason, effective_date=day(-5)
        )
        cast.approve(now, action)
        return replay.walk(script, day(-6), last_closed_date(self.now))

    def _put_on_hold(self, book: Book, now: datetime) -> None:
        """After the result, a second file moves one price by a third. One person has asked for a waiver."""
        day = self.day(0)
        deliver(now, "settlement_prices", day, book.repriced(DETERMINED.code, day, Decimal("1.35")))
        action = CorporateAction.objects.get(underlying__isin=DETERMINED.isin)
        waiving.request_waiver(
            actor=self.replay.cast.supervisor,
            now=now,
            action_id=action.pk,
            key=open_holds(action)[0].doubt.key,
            reason="The clearing house has confirmed that its first file had a stale price for this call.",
        )

    def _propose_a_correction(self, book: Book) -> None:
        """An ex-day price is put right weeks later, when that is more than one person may do."""
        cast, day = self.replay.cast, self.day(-14)
        text = book.repriced(f"{DIVIDEND.code}F", day, Decimal("1.02"))
        late = deliver_late(self.now, "settlement_prices", day, text)
        reason = "The clearing house has corrected the ex day's settlement price of the front month."
        action = propose_late_file(actor=cast.supervisor, now=self.now, upload_id=late.pk, reason=reason)
        cast.approve(self.now, action, signatures=0)

    def _todays_desk(self) -> None:
        now, cast, day = self.replay.set_clock(self.now), self.replay.cast, self.day
        row = f"date,isin,price,currency\n{day(-1)},{OVERDUE.isin},{OVERDUE.price},{OVERDUE.currency}\n"
        deliver(now, "closing_prices", day(-1), row)

        def draft(
            company: Company, kind: str, offset: int, terms: dict[str, str], **more: Any
        ) -> CorporateAction:
            content, source = company.action(kind, day(offset), terms, **more), None
            if company in (ANNOUNCED, HALF_SIGNED):  # the others were typed in
                data = notice_text(content | {"date": str(day(0))}).encode()
                source = drafting.keep_notice(
                    actor=cast.supervisor, now=now, name=f"{company.isin}.txt", data=data
                )
            return drafting.capture(actor=cast.supervisor, now=now, content=content, source=source)

        rights = {"held": "9", "offered": "4", "subscription_price": "265"}
        cast.approve(now, draft(ANNOUNCED, "rights_issue", 4, rights, high_priority=True))
        cast.approve(now, draft(HALF_SIGNED, "bonus_issue", 3, _ratio(10, 11)), signatures=1)
        acquirer = {"new_isin": "DE000FIN0000", "new_name": "Finch AG"}
        cast.approve(now, draft(SUBMITTED, "merger", 6, _ratio(2, 3), **acquirer), signatures=0)
        rejected = cast.approve(now, draft(REJECTED, "reverse_split", 8, _ratio(5, 1)), signatures=0)
        reason = "The company's notice consolidates ten shares into one, not five."
        signing.reject(
            actor=cast.second_officer, now=now, revision_id=rejected.revisions.get().pk, reason=reason
        )
        draft(DRAFTED, "distribution", 12, {"shares_per_share": "0.25", "distributed_price": "31.80"})
        self.replay.run_tasks(now)


def _ratio(before: int, after: int) -> dict[str, str]:
    return {"shares_before": str(before), "shares_after": str(after)}
