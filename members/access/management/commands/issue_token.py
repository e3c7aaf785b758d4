from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from core.refusals import Refusal
from core.roles import PROGRAM_ROLES
from core.rules.text import Text
from members.access import rescue, tokens
from members.models import User


class Command(BaseCommand):
    help = "Prints a new API token for the trading system or the depository, making its user if need be."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("system", choices=[role.replace("_", "-") for role in PROGRAM_ROLES])
        parser.add_argument("--name", default="Command line")
        parser.add_argument("--days", type=int, default=tokens.LONGEST_DAYS)

    @transaction.atomic
    def handle(self, *args: Any, system: str, name: str, days: int, **options: Any) -> None:
        role = system.replace("-", "_")
        user = User.objects.filter(username=system).first() or User.objects.create_user(system, roles=[role])
        try:
            self.stdout.write(tokens.issue(user, name, roles=[role], days=days))
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
        rescue.alert_staff("issue_token", user, Text(_("API token made: %(token)s"), token=name))
