"""Staff at the screens, without a browser."""

from django.contrib.auth.models import User
from django.test import Client
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import TOTPDevice

from corpactions.services.officers import grant

PASSWORD = "a long enough phrase"
ACTIONS = "/admin/corpactions/corporateaction"


def with_password(user):
    user.set_password(PASSWORD)
    user.save()
    return user


def user_in(*roles, name="colleague"):
    user = with_password(User(username=name))
    for role in roles:
        grant(user, role)
    return user


def client_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def proof_of(officer):
    """The password and a good code, from an authenticator that is enrolled afresh."""
    TOTPDevice.objects.filter(user=officer).delete()
    device = TOTPDevice.objects.create(user=officer)
    return {"password": PASSWORD, "code": f"{totp(device.bin_key):06}"}
