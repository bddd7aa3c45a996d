"""The book that release de8c1a6 kept. `make-fixtures` runs this with that release's code and its test desk.

Positions come in partial files, one member at a time, and for Elm only ALPHA's ever came. Each share has a
rights issue of 1 for 4 at 30. The backup is taken on the evening of 14 April 2026, when they stand so:

    Ash  applied, with equalisation and variation margin booked, and a successor future
    Oak  applied, then reversed
    Fir  determined, for the next morning
    Elm  announced, for 22 April
    Yew  signed by one officer of two
"""

import json
from datetime import date
from pathlib import Path
from unittest.mock import patch

from answers import api_page, exported, pdf_digest
from django.contrib.auth.models import User
from django_otp.plugins.otp_totp.models import TOTPDevice
from stdnum import isin

import corpactions
from corpactions.models import Circular, CorporateAction
from corpactions.queries.exports import EXPORTS
from corpactions.queries.roles import Role
from corpactions.rehearsal.cast import Cast
from corpactions.services import drafting
from corpactions.services.officers import grant
from products.models import ApiToken, AuditLink, Series
from products.services.tokens import revoke_token
from tests.desk import Desk, frankfurt
from tests.members import token_of
from tests.staff import PASSWORD, user_in, with_password

LISTS = "products series corporate-actions circulars messages events positions adjustments cash-flows".split()  # noqa: SIM905


class RealDesk(Desk):
    """Its book is not marked as a rehearsal, so the wall clock itself is set."""

    now = frankfurt("2026-03-10 09:00")

    def __init__(self):
        self.cast = Cast.assemble(self.now)
        self.supervisor = self.cast.supervisor
        self.officers = [self.cast.first_officer, self.cast.second_officer]

    def at(self, moment):
        RealDesk.now = frankfurt(moment)
        return self


def isin_of(code):
    return isin.from_natid("DE", f"000{code}000")


def list_share(desk, code, members=("ALPHA", "BRAVO")):
    share = f"{isin_of(code)},{code.title()} AG,XETR,EUR,100"
    call, future = f"{code},2026-12-18,C,40,0", f"{code}F,2026-12-18,,,0"
    desk.load("products", f"{code},option,{share}\n{code}F,future,{share}")
    desk.load("series", f"{call}\n{code},2026-12-18,P,36,0\n{future}")
    for member in members:
        calls, futures = ("1000,0", "0,5") if member == "ALPHA" else ("0,1000", "5,0")
        held = f"2026-03-09,{member},P1"
        desk.load("positions", f"{held},{call},{calls}\n{held},{future},{futures}")
    desk.load("orders", f"2026-03-09,{code}-1,ALPHA,quote,{future},sell,5,41")


def settle(desk, code, day):
    prices = (
        f"{code},2026-12-18,C,40,0,3.33",
        f"{code},2026-12-18,P,36,0,1.10",
        f"{code}F,2026-12-18,,,0,40.50",
    )
    desk.at(f"{day} 18:00").load("settlement_prices", "\n".join(f"{day},{price}" for price in prices))


def draft(desk, code, last_cum_date, ex_date):
    return desk.draft(
        company=f"{code.title()} AG",
        isin=isin_of(code),
        last_cum_date=last_cum_date,
        ex_date=ex_date,
        products=[code, f"{code}F"],
        successors=[{"replaces": f"{code}F", "code": f"{code}G", "contract_size": "100"}],
    )


def staff(desk):
    grant(desk.officers[1], Role.ADMINISTRATOR)
    user_in(Role.AUDITOR, name="auditor")
    user_in(Role.ADMINISTRATOR, name="administrator")
    for user in (desk.supervisor, *desk.officers):
        with_password(user)
    return {user.username: TOTPDevice.objects.create(user=user).key for user in desk.officers}


def spring_of_2026(desk):
    for code in ("ASH", "OAK", "FIR", "YEW"):
        list_share(desk, code)
    list_share(desk, "ELM", members=["ALPHA"])

    ash = desk.approve(draft(desk, "ASH", "2026-03-17", "2026-03-18"))
    desk.cast.start_successors_on_ex_date(desk.now, ash)
    settle(desk, "ASH", "2026-03-17")
    desk.run(ash)
    desk.at("2026-03-18 19:00").load("settlement_prices", "2026-03-18,ASHF,2026-12-18,,,0,38.10")

    oak = desk.approve(draft(desk.at("2026-03-19 09:00"), "OAK", "2026-03-24", "2026-03-25"))
    settle(desk, "OAK", "2026-03-24")
    desk.run(oak)
    desk.at("2026-03-26 19:00").load(
        "settlement_prices", "2026-03-26,OAK,2026-12-18,C,38,1,1.90\n2026-03-26,OAKF,2026-12-18,,,0,38.00"
    )
    drafting.propose_reversal(
        **desk.by(), action_id=oak.pk, reason="The issue was called off.", effective_date=date(2026, 3, 27)
    )
    desk.approve(oak)
    desk.at("2026-03-27 00:00").sweep()

    fir = desk.approve(draft(desk.at("2026-04-08 09:00"), "FIR", "2026-04-14", "2026-04-15"))
    desk.approve(draft(desk, "ELM", "2026-04-21", "2026-04-22"))
    desk.approve(draft(desk, "YEW", "2026-05-12", "2026-05-13"), signatures=1)
    settle(desk, "FIR", "2026-04-14")
    desk.confirm(fir)
    desk.at("2026-04-14 19:00").sweep()


def api_paths():
    one_each = [
        *(
            f"corporate-actions/{pk}"
            for pk in CorporateAction.objects.exclude(circular="").values_list("pk", flat=True)
        ),
        *(f"series/{pk}/history" for pk in Series.objects.filter(version__gt=0).values_list("pk", flat=True)),
        "products/ASHF/lineage",
        "circulars/001-26",
    ]
    earlier = [f"/api/v1/{table}/?as_of=2026-03-17" for table in ("series", "positions")]
    return sorted(f"/api/v1/{route}/" for route in (*LISTS, *one_each)) + earlier


def write(folder):
    assert Path(corpactions.__file__).is_relative_to(Path.cwd()), "this is not the release's code"
    with patch("django.utils.timezone.now", lambda: RealDesk.now):
        record(RealDesk(), folder)


def record(desk, folder):
    authenticators = staff(desk)
    spring_of_2026(desk)
    revoked = token_of("BRAVO")
    revoke_token(**desk.by(User.objects.get(username="administrator")), token_id=ApiToken.objects.get().pk)
    token = token_of("ALPHA")

    (exports := Path(folder, "exports")).mkdir()
    for kind in EXPORTS:
        (exports / f"{kind}.csv").write_text(exported(kind), newline="")
    slugs = sorted(number.replace("/", "-") for number in Circular.objects.values_list("number", flat=True))
    pdfs = [f"/circulars/{slug}.pdf{language}" for slug in slugs for language in ("", "?lang=de")]
    facts = {
        "taken_at": desk.now.isoformat(),
        "password": PASSWORD,
        "authenticators": authenticators,
        "token": token,
        "revoked_token": revoked,
        "head": AuditLink.objects.latest("number").digest,
        "pdfs": {path: pdf_digest(path) for path in pdfs},
    }
    pages = {path: api_page(path, token) for path in api_paths()}
    for name, content in {"facts": facts, "api": pages}.items():
        Path(folder, f"{name}.json").write_text(json.dumps(content, indent=1, ensure_ascii=False) + "\n")
