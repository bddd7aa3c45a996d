"""Every change to a login is in the audit chain, and the audit finds one that is not."""

from datetime import date, timedelta

import pytest
from django.contrib.auth.hashers import make_password
from django.contrib.auth.models import Group, User
from django.core.management import call_command
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions import tasks
from corpactions.models import AuditCheck, LoginState, Signature, UserChange
from corpactions.queries.rights import periods
from corpactions.queries.roles import Role
from corpactions.queries.verification import audit_faults
from corpactions.services import officers
from corpactions.services.audit_checks import check_audit_trail
from products.models import AuditLink, Rehearsal, Series
from products.services import bulk
from products.services.audit import operation
from tests.desk import frankfurt
from tests.logins import USERS, edit, enrol, made_by, taken_over, vouch
from tests.staff import PASSWORD, client_of, proof_of, user_in
from tests.tampering import unnoticed

SUPERVISOR = "WHERE username = 'supervisor'"
DOES_NOTHING = "RETURNS trigger AS 'BEGIN RETURN NEW; END' LANGUAGE plpgsql"


def pgid(model, name):
    return next(trigger for trigger in model._meta.triggers if trigger.name == name).get_pgid(model)


FOUR_EYES, APPEND_ONLY = pgid(Signature, "four_eyes"), pgid(Signature, "append_only")
CONDITIONAL = next(trigger for trigger in Series._meta.triggers if trigger.condition)
TAMPERING = {
    "INSERT INTO auth_user_groups (user_id, group_id) SELECT u.id, g.id FROM auth_user u, auth_group g "
    f"{SUPERVISOR} AND name = 'Administrator'": "login supervisor: roles changed",
    f"DELETE FROM auth_user_groups WHERE user_id = (SELECT id FROM auth_user {SUPERVISOR})": "roles changed",
    f"UPDATE auth_user SET is_superuser = true {SUPERVISOR}": "login supervisor: superuser flag changed",
    f"UPDATE auth_user SET password = 'md5$salt$other' {SUPERVISOR}": "login supervisor: password changed",
    f"UPDATE auth_user SET username = 'other' {SUPERVISOR}": "login other: user name changed",
    "UPDATE otp_totp_totpdevice SET key = repeat('0', 40)": "login officer1: authenticator changed",
    f"CREATE OR REPLACE FUNCTION {FOUR_EYES}() {DOES_NOTHING}": "function of the trigger four_eyes has been",
    # Others of the same kinds.
    "UPDATE auth_group SET name = 'Auditor' WHERE name = 'Administrator'": "administrator: roles changed",
    f"UPDATE auth_user SET email = 'other@exchange.example' {SUPERVISOR}": "e-mail address changed",
    f"UPDATE auth_user SET is_active = false {SUPERVISOR}": "right to log in changed",
    "UPDATE auth_user SET first_name = 'Other' WHERE username = 'officer1'": "first name changed",
    "UPDATE auth_user SET is_active = true WHERE NOT is_active": "command-line: created or given rights",
    "UPDATE auth_user SET username = 'other' WHERE NOT is_active": "command-line: user name changed",
    "INSERT INTO auth_user (username, password, is_superuser, is_staff, is_active, first_name, last_name, "
    "email, date_joined) VALUES ('ghost', '', true, true, true, '', '', '', now())": "login ghost: created",
    f"DELETE FROM auth_user {SUPERVISOR}": "login supervisor: removed",
    "UPDATE otp_totp_totpdevice SET tolerance = 30000": "authenticator changed",
    "DELETE FROM otp_totp_totpdevice": "authenticator changed",
    "UPDATE corpactions_loginstate SET is_superuser = true": "loginstate: a row has been changed",
    "CREATE OR REPLACE FUNCTION _pgtrigger_should_ignore(trigger_name name) RETURNS boolean "
    "AS 'SELECT true' LANGUAGE sql": "which every guard calls",
    f"ALTER FUNCTION {FOUR_EYES} SET search_path = elsewhere": "function of the trigger four_eyes has been",
    f"CREATE FUNCTION idle() {DOES_NOTHING}; CREATE OR REPLACE TRIGGER {FOUR_EYES} BEFORE INSERT "
    "ON corpactions_signature FOR EACH ROW EXECUTE FUNCTION idle()": "function of the trigger four_eyes",
    f"CREATE OR REPLACE TRIGGER {FOUR_EYES} BEFORE INSERT ON corpactions_signature FOR EACH ROW "
    f"WHEN (false) EXECUTE FUNCTION {FOUR_EYES}()": "four_eyes no longer fires",
    f"CREATE OR REPLACE TRIGGER {APPEND_ONLY} BEFORE UPDATE OF name OR DELETE OR TRUNCATE "
    f"ON corpactions_signature EXECUTE FUNCTION {APPEND_ONLY}()": "append_only no longer fires",
    f"CREATE OR REPLACE TRIGGER {APPEND_ONLY} BEFORE TRUNCATE "
    f"ON corpactions_signature EXECUTE FUNCTION {APPEND_ONLY}()": "append_only no longer fires",
    f"CREATE OR REPLACE TRIGGER {CONDITIONAL.get_pgid(Series)} BEFORE {CONDITIONAL.operation} "
    "ON products_series FOR EACH ROW WHEN (NEW.version > 99) "
    f"EXECUTE FUNCTION {CONDITIONAL.get_pgid(Series)}()": f"{CONDITIONAL.name} no longer fires",
    f"CREATE FUNCTION idle() {DOES_NOTHING}; CREATE TRIGGER zz BEFORE INSERT "
    "ON corpactions_signature FOR EACH ROW EXECUTE FUNCTION idle()": "the trigger zz has been added",
    "ALTER TABLE corpactions_signature DROP CONSTRAINT officer_signs_once": "signs_once has been dropped",
    "ALTER TABLE corpactions_officer DROP CONSTRAINT officer_four_eyes, "
    "ADD CONSTRAINT officer_four_eyes CHECK (true)": "officer_four_eyes has been changed",
    "ALTER ROLE CURRENT_USER SET session_replication_role = replica": "switched off",
}


def test_each_tampering_with_a_login_or_a_guard_is_found(desk, administrator):
    proof_of(desk.officers[0])

    assert unnoticed(TAMPERING) == []


@pytest.mark.parametrize("route", ["an administrator", "a program"])
def test_a_later_change_does_not_wash_a_tampering_clean_until_an_officer_vouches(desk, administrator, route):
    bulk.execute(f"UPDATE auth_user SET is_superuser = true {SUPERVISOR}")
    if route == "a program":
        User.objects.get(username="supervisor").save()
    else:
        edit(administrator, desk.supervisor, last_name="Renamed")

    assert audit_faults() == [
        "login supervisor: superuser flag changed with no record, and no officer has vouched for it since"
    ]
    assert "superuser flag changed with no record" in client_of(desk.officers[0]).get("/approvals/").text
    vouch(desk.officers[0], desk.supervisor)
    assert audit_faults() == []


def test_createsuperuser_and_changepassword_are_on_record(db, monkeypatch):
    monkeypatch.setattr("getpass.getpass", lambda prompt: PASSWORD)

    call_command("createsuperuser", "--noinput", username="root", email="root@exchange.example")
    call_command("changepassword", "root")

    assert list(UserChange.objects.order_by("id").values_list("description", "changed_by__username")) == [
        ("created; email: root@exchange.example; is_superuser: True", "system:command-line"),
        ("password: set", "system:command-line"),
    ]
    assert (AuditLink.objects.count(), audit_faults()) == (2, [])
    Rehearsal.objects.create()  # logins alone make no book


def test_what_a_program_does_to_a_login_is_on_record(desk):
    user, group = desk.supervisor, Group.objects.get(name=Role.SUPERVISION)
    earlier = user.changes.latest("id").pk

    group.user_set.clear()
    group.user_set.add(user)
    TOTPDevice.objects.create(user=user)
    user.totpdevice_set.all().delete()
    with operation(**desk.by(), reason="a program's own"):
        user.groups.clear()

    assert [change.description for change in user.changes.filter(pk__gt=earlier).order_by("id")] == [
        *("roles: none", "roles: Market supervision", "authenticator: set", "authenticator: none"),
        "roles: none",
    ]
    assert audit_faults() == []


def test_logging_in_is_no_change_and_a_stronger_hash_is_no_tampering(desk, administrator, client):
    desk.supervisor.password = make_password(PASSWORD, hasher="pbkdf2_sha256")
    desk.supervisor.save()
    links = AuditLink.objects.count()

    for name in ("administrator", "supervisor"):
        assert client.post("/admin/login/", {"username": name, "password": PASSWORD}).status_code == 302

    assert "a new hash" in desk.supervisor.changes.latest("id").description
    assert (AuditLink.objects.count(), audit_faults()) == (links + 1, [])


def test_the_record_holds_no_secret(desk, administrator):
    user = made_by(administrator, "newcomer", Role.SUPERVISION)
    key = enrol(client_of(user))

    record = str([list(model.objects.values()) for model in (LoginState, UserChange, AuditLink)])

    assert "authenticator: set" in record
    assert [
        s for s in (PASSWORD, key.hex(), *user.password.split("$")[1:], "set-password") if s in record
    ] == []


@pytest.fixture
def wall_clock(monkeypatch):
    """Starts on a Monday, and moves on when told."""
    moment = [frankfurt("2026-03-09 06:00")]
    monkeypatch.setattr("django.utils.timezone.now", lambda: moment[0])
    return lambda **time: moment.append(moment.pop() + timedelta(**time))


def test_the_worker_verifies_daily_and_the_start_page_and_the_metrics_show_it(
    desk, wall_clock, client, monkeypatch
):
    monkeypatch.setattr(tasks.verify_audit_trail, "delay", tasks.verify_audit_trail)

    def after(**time):
        wall_clock(**time)
        tasks.sweep()
        return client_of(desk.supervisor).get("/admin/").text, client.get("/metrics").text

    page, metrics = after(hours=0)
    assert ">Intact<" in page
    assert "exdate_audit_faults 0.0" in metrics
    assert f"exdate_audit_verified_links {AuditLink.objects.count()}.0" in metrics
    bulk.execute(f"UPDATE auth_user SET is_superuser = true {SUPERVISOR}")
    assert ">Intact<" in after(hours=23)[0]
    page, metrics = after(hours=1)
    assert "login supervisor: superuser flag changed" in page
    assert "exdate_audit_faults 1.0" in metrics
    bulk.execute(f"UPDATE auth_user SET is_superuser = false {SUPERVISOR}")
    assert ">Intact<" in after(hours=1)[0]
    assert AuditCheck.objects.count() == 3
    wall_clock(hours=27)
    assert ">Overdue<" in client_of(desk.supervisor).get("/admin/").text


def test_a_day_reads_the_new_links_and_a_new_week_all(desk, wall_clock):
    def tamper(sql):
        bulk.execute(f"SET LOCAL session_replication_role = replica; {sql}; RESET session_replication_role")

    check_audit_trail()
    tamper("UPDATE products_historicalseries SET history_user_id = NULL")
    desk.draft()
    wall_clock(days=1)
    assert check_audit_trail().faults == []

    desk.draft(ex_date="2026-06-18", successors=[])
    tamper("UPDATE corpactions_revision SET reason = 'other'")
    for _ in range(2):
        assert [fault.partition(":")[0] for fault in check_audit_trail().faults] == ["corpactions_revision"]

    wall_clock(days=6)
    assert "products_historicalseries: a row has been changed" in "".join(check_audit_trail().faults)


def test_the_daily_check_finds_a_chain_cut_short(desk, wall_clock):
    head = check_audit_trail().head
    bulk.execute("SET LOCAL session_replication_role = replica")
    bulk.execute(f"DELETE FROM products_auditlink WHERE digest = '{head}'")

    assert check_audit_trail().faults == [f"the published head {head} is not in the chain"]


def test_the_auditor_sees_who_could_do_what_and_when(desk, administrator):
    auditor = client_of(user_in(Role.AUDITOR))
    taken_over(administrator, desk.at("2026-03-11 09:00").supervisor)
    vouch(desk.at("2026-03-12 09:00").officers[0], desk.supervisor)
    edit(administrator, desk.at("2026-03-14 09:00").supervisor, is_active=False)
    officers.revoke(**desk.by(administrator), officer_id=desk.officers[1].appointments.get().pk)

    assert [
        (p.user.username, p.role, p.second_eyes, p.start.at.day, p.end and (p.end.at.day, p.end.actor_name))
        for p in periods()
    ] == [
        ("administrator", "Administrator", "", 10, None),
        ("colleague", "Auditor", "", 10, None),
        ("officer1", "Officer", "yes", 10, None),
        ("officer2", "Officer", "yes", 10, (14, "administrator")),
        ("supervisor", "Market supervision", "yes", 10, (11, "administrator")),
        ("supervisor", "Market supervision", "not vouched for", 11, (12, "officer1")),
        ("supervisor", "Market supervision", "yes", 12, (14, "administrator")),
    ]
    assert [p.user.username for p in periods(date(2026, 3, 15))] == ["administrator", "colleague", "officer1"]
    assert "Not vouched for" in auditor.get(f"{USERS}/rights/", {"day": "11.03.2026"}).text
    assert "Not vouched for" not in auditor.get(f"{USERS}/rights/", {"day": "13.03.2026"}).text
    assert "Is not a date" in auditor.get(f"{USERS}/rights/", {"day": "soon"}).text
    exported = auditor.get(f"{USERS}/rights/export/", {"day": "2026-03-15"}).getvalue().decode()
    assert [line.split(",")[1] for line in exported.splitlines()] == [
        "role",
        "Administrator",
        "Auditor",
        "Officer",
    ]
