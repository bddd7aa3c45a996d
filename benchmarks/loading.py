"""Loading the positions, against COPY of the same rows with their keys looked up beforehand."""

from functools import partial

from benchmarks.exchange import ACCOUNTS_EACH, KEY, LAST_CUM_DATE, MEMBERS, Exchange, csv_file, settle
from benchmarks.measuring import Databases, Figures, bare_transaction, fingerprint, require_same, seconds
from products.models import Account, Member, Position, Series
from products.services.audit import operation
from products.services.bulk import history_model

TABLES = dict.fromkeys([Position, history_model(Position)], "TRUE")
COLUMNS = "id, account_id, series_id, date, long, short, changed_at"
HISTORY = "history_date, history_type, history_user_id, history_change_reason"
CHUNK = 2**20


def measure(databases: Databases, exchange: Exchange) -> Figures:
    accounts = _open_accounts(exchange)
    holdings = [holding for share in exchange.shares for holding in share.holdings()]
    settle()

    listed = (series for share in exchange.shares for series in share.series())
    ids = dict(zip(listed, Series.objects.order_by("id").values_list("id", flat=True), strict=True))
    day, now = str(LAST_CUM_DATE), str(exchange.now)
    rows = [
        f"{n}\t{accounts[account].pk}\t{ids[series]}\t{day}\t{long}\t{short}\t{now}"
        for n, (account, series, long, short) in enumerate(holdings, 1)
    ]
    stamp = f"\t{now}\t+\t{exchange.cast.supervisor.pk}\tloaded from positions.csv\n"
    copies = {
        f"products_position ({COLUMNS})": "\n".join([*rows, ""]).encode(),
        f"products_historicalposition ({COLUMNS}, {HISTORY})": stamp.join([*rows, ""]).encode(),
    }
    with databases.copy():
        bare = seconds(partial(_copy, copies))
        baseline = fingerprint(TABLES)

    names = [f"{account.member.code},{account.code}" for account in accounts]
    lines = (f"{day},{names[account]},{series},{long},{short}" for account, series, long, short in holdings)
    file = csv_file(f"date,member,account,{KEY},long,short", lines)
    ours = seconds(partial(exchange.load, "positions", file))
    require_same(fingerprint(TABLES), baseline)
    return {"load_vs_copy": ours / bare, "load_seconds": ours, "copy_seconds": bare}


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
