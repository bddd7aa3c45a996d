"""A member or account that a file names for the first time is created, and reported."""

from products.models import Account, Member
from products.services import bulk
from products.services.loading.batch import Batch

NEW_MEMBERS = "SELECT member FROM parties EXCEPT SELECT code FROM products_member ORDER BY 1"
ACCOUNTS = """(
    SELECT a.id, m.code AS member, a.code AS account
    FROM products_account a JOIN products_member m ON m.id = a.member_id
)"""
NEW_ACCOUNTS = f"(SELECT member, account FROM parties EXCEPT SELECT member, account FROM {ACCOUNTS} a) new"


def add_members(batch: Batch, parties: str = "member") -> None:
    bulk.create_temp_table("parties", f"SELECT DISTINCT {parties} FROM staged")
    batch.note("New members", NEW_MEMBERS)
    bulk.insert(batch.op, Member, ["code"], NEW_MEMBERS)


def add_accounts(batch: Batch) -> None:
    add_members(batch, "member, account")
    batch.note("New accounts", f"SELECT member || ' ' || account FROM {NEW_ACCOUNTS}")
    new = f"SELECT m.id, account FROM {NEW_ACCOUNTS} JOIN products_member m ON m.code = member ORDER BY 1, 2"
    bulk.insert(batch.op, Account, ["member_id", "code"], new)
