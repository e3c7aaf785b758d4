from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from members.access import lockout, rescue, second_factor
from members.models import User


class Command(BaseCommand):
    help = "Unlocks a user, and removes their second factor and tokens: for when no superuser can sign in."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    @transaction.atomic
    def handle(self, *args: Any, username: str, **options: Any) -> None:
        user = User.objects.filter(username=username).first()
        if user is None:
            raise CommandError(f"There is no user {username}.")
        lockout.forget_failures(user)
        second_factor.remove(user)
        rescue.disclose("reset_sign_in", user, _("Two-step sign-in removed"))
        self.stdout.write(f"{username} can sign in with the password, and set up an app afresh.")
