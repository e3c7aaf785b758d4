from itertools import groupby
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from kase_portal.demo.cast import PASSWORD
from members.models import User


class Command(BaseCommand):
    help = "Prints the demo's sign-ins."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Only the demo has printed sign-ins: add --demo.")
        self.stdout.write(
            f"Sign in as alfa.operator (a member) or clearing (staff). Every password is {PASSWORD}"
        )
        users = User.objects.select_related("member").order_by("member__code", "-is_staff", "pk")
        for employer, group in groupby(users, key=_employer):
            self.stdout.write(f"  {employer:<26} {', '.join(user.username for user in group)}")


def _employer(user: User) -> str:
    return user.member.name if user.member else "Exchange staff" if user.is_staff else "Outside systems"
