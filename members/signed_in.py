from django.http import HttpRequest

from members.models import User


class SignedInRequest(HttpRequest):
    """For annotations only: a request that has been let in, so that its user is not anonymous."""

    user: User
