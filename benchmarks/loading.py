"""Loading the positions, against COPY of the finished rows through our own tables, indexes and guards."""

from functools import partial

from benchmarks.exchange import ACCOUNTS_EACH, KEY, LAST_CUM_DATE, MEMBERS, Exchange, csv_file, settle
from benchmarks.measuring import (
    HISTORY,
    Databases,
    Figures,
    Prints,
    bare_transaction,
    fingerprint,
    require_same,
    seconds,
)
from products.models import Account, Member, Position, Series
from products.services.audit import operation
from products.services.bulk import history_model

TABLES = dict.fromkeys([Position, history_model(Position)], "TRUE")
COLUMNS = "id, account_id, series_id, date, long, short, changed_at"
CHUNK = 2**20


def measure(databases: Databases, exchange: Exchange) -> Figures:
    accounts = _open_accounts(exchange)
    settle()
    with databases.copy():
        bare, baseline = _by_copy(exchange, accounts)
    ours, written = _by_load(exchange, accounts)
    require_same(written, baseline)
    return {"load_vs_copy": ours / bare, "load_seconds": ours, "copy_seconds": bare}


def _by_load(exchange: Exchange, accounts: list[Account]) -> tuple[float, Prints]:
    names = [f"{LAST_CUM_DATE},{account.member.code},{account.code}" for account in accounts]
    lines = (
        f"{names[account]},{series},{long},{short}" for account, series, long, short in exchange.holdings()
    )
    file = csv_file(f"date,member,account,{KEY},long,short", lines)
    return seconds(partial(exchange.load, "positions", file)), fingerprint(TABLES)


def _by_copy(exchange: Exchange, accounts: list[Account]) -> tuple[float, Prints]:
    ids = dict(
        zip(exchange.series(), Series.objects.order_by("id").values_list("id", flat=True), strict=True)
    )
    day, now = str(LAST_CUM_DATE), str(exchange.now)
    rows = [
        f"{n}\t{accounts[account].pk}\t{ids[series]}\t{day}\t{long}\t{short}\t{now}"
        for n, (account, series, long, short) in enumerate(exchange.holdings(), 1)
    ]
    stamp = f"\t{now}\t+\t{exchange.cast.supervisor.pk}\tloaded from positions.csv\n"
    copies = {
        f"products_position ({COLUMNS})": "\n".join([*rows, ""]).encode(),
        f"products_historicalposition ({COLUMNS}, {HISTORY})": stamp.join([*rows, ""]).encode(),
    }
    return seconds(partial(_copy, copies)), fingerprint(TABLES)


def _open_accounts(exchange: Exchange) -> list[Account]:
    with operation(actor=exchange.cast.supervisor, now=exchange.now, reason="admitted") as op:
        members = [op.save(Member(code=f"M{n}")) for n in range(MEMBERS)]
        return [op.save(Account(member=m, code=f"P{n}")) for m in members for n in range(ACCOUNTS_EACH)]


def _copy(copies: dict[str, bytes]) -> None:
    with bare_transaction() as cursor:
        for target, data in copies.items():
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for start in range(0, len(data), CHUNK):
                    copy.write(data[start : start + CHUNK])
