"""What administrators, officers and newcomers do to a login, through the screens."""

import re
from base64 import b32decode

from django.contrib.auth.models import User
from django.test import Client
from django_otp.oath import totp

from tests.staff import PASSWORD, client_of, proof_of

USERS = "/admin/auth/user"
LINK = re.compile(r"/admin/auth/user/set-password/[\w-]+/[\w-]+/")


def link_in(text):
    return LINK.search(text)[0]


def use_link(link, password=PASSWORD):
    client = Client()
    form = client.get(link).headers.get("Location", link)
    return client.post(form, {"new_password1": password, "new_password2": password}, follow=True)


def invite(administrator, name, *roles, **details):
    form = {"username": name, "roles": roles, "is_active": "on", **details}
    return client_of(administrator).post(f"{USERS}/add/", form, follow=True)


def made_by(administrator, name, *roles):
    """A new login whose invitation has been taken up."""
    use_link(link_in(invite(administrator, name, *roles).text))
    return User.objects.get(username=name)


def reset(administrator, user):
    return client_of(administrator).post(f"{USERS}/{user.pk}/reset-password/", follow=True)


def taken_over(administrator, user):
    use_link(link_in(reset(administrator, user).text))
    user.refresh_from_db()
    return user


def edit(administrator, user, **changes):
    user.refresh_from_db()
    form = {name: getattr(user, name) for name in ("first_name", "last_name", "email", "is_active")}
    form["roles"] = list(user.groups.values_list("name", flat=True))
    response = client_of(administrator).post(f"{USERS}/{user.pk}/edit/", form | changes, follow=True)
    user.refresh_from_db()
    return response


def vouch(officer, user, **changes):
    form = {"seen": user.changes.latest("id").pk, **proof_of(officer), **changes}
    return client_of(officer).post(f"/approvals/logins/{user.pk}/", form, follow=True)


def enrol(client):
    """Sets up the authenticator of whoever is logged in, and returns its key."""
    key = b32decode(re.search(r"<code>(\w+)</code>", client.get("/approvals/authenticator/").text)[1])
    client.post("/approvals/authenticator/", {"password": PASSWORD, "code": code_of(key, -1)})
    return key


def code_of(key, steps_ahead=0):
    return f"{totp(key, drift=steps_ahead):06}"
