"""The logins of a book of release de8c1a6, whose second officer is also an administrator."""

import pytest
from django.contrib.auth.models import User

from corpactions.models import UserChange, VouchRequest
from corpactions.queries.rights import periods
from corpactions.queries.roles import Role, require_second_person
from corpactions.queries.verification import audit_faults
from corpactions.services import officers
from products.errors import Refusal
from products.services import bulk
from products.services.audit import operation
from tests.logins import USERS, edit
from tests.staff import client_of


def named(name):
    return User.objects.get(username=name)


def test_existing_logins_count_and_are_on_record(upgraded):
    require_second_person(upgraded.supervisor, upgraded.officers[0])
    assert not VouchRequest.objects.exists()
    assert {(p.user.username, p.role) for p in periods() if not p.end} >= {
        ("supervisor", Role.SUPERVISION),
        ("officer2", Role.OFFICER),
        ("officer2", Role.ADMINISTRATOR),
    }

    bulk.execute("UPDATE otp_totp_totpdevice SET key = repeat('0', 40)")

    assert "login officer2: authenticator changed with no record" in audit_faults()


def test_whoever_holds_both_roles_is_flagged_and_can_still_be_edited(upgraded):
    auditor = client_of(named("auditor"))
    for path in ("/admin/", f"{USERS}/rights/"):
        assert "Both administrator and officer: officer2." in auditor.get(path).text
    assert auditor.get(f"{USERS}/").text.count("Roles conflict") == 1

    assert "is saved" in edit(named("administrator"), named("officer2"), email="new@exchange.example").text
    edit(named("administrator"), named("officer2"), roles=[])
    assert "Both administrator" not in auditor.get("/admin/").text


def test_they_cannot_consent_to_a_login_that_they_made_before_the_upgrade(upgraded):
    maker, made = upgraded.officers[1], User.objects.create_user("made")
    with operation(**upgraded.by(maker), reason="as that release wrote it"):
        UserChange.objects.create(
            user=made, description="created; password: set", changed_by=maker, changed_at=upgraded.now
        )
    nomination = officers.nominate(**upgraded.by(named("administrator")), user=made)

    with pytest.raises(Refusal, match="had a hand in making"):
        officers.consent(**upgraded.by(maker), officer_id=nomination.pk)
    officers.consent(**upgraded.by(upgraded.officers[0]), officer_id=nomination.pk)
