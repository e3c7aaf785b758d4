import re

from django.urls import reverse
from django_otp.oath import totp
from django_otp.plugins.otp_totp.models import default_key
from rest_framework.test import APIClient

from members.access import second_factor

NEW_PASSWORD = {"new_password1": "steppe wind at dawn", "new_password2": "steppe wind at dawn"}


def code_of(key, ahead=0):
    return f"{totp(bytes.fromhex(key), drift=ahead):06}"


def enrol(user):
    """Returns the app's next code, and the recovery codes."""
    key = default_key()
    recovery_codes = second_factor.enrol(user, key, code_of(key))
    return code_of(key, ahead=1), recovery_codes


def give_password(client, user, password="password", **more):
    return client.post(reverse("access:login"), {"username": user.username, "password": password, **more})


def give_code(client, code):
    return client.post(reverse("access:code"), {"code": code})


def sign_in_fully(client, user):
    """Returns the recovery codes."""
    code, recovery_codes = enrol(user)
    give_password(client, user)
    give_code(client, code)
    return recovery_codes


def is_in(client):
    return client.get(reverse("access:profile")).status_code == 200


def program(secret):
    return APIClient(headers={"Authorization": f"Bearer {secret}"})


def choose_password(client, words):
    """Follows the password link in `words`."""
    link = re.search(r"/sign-in/password/\S+/", words).group()
    return client.post(client.get(link).url, NEW_PASSWORD)
