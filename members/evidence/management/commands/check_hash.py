from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser

from core import texts
from core.refusals import Refusal
from members.evidence import chain


class Command(BaseCommand):
    help = "Checks that the audit trail and the journal still lead to a hash that an auditor was sent."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("hash")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            self.stdout.write(texts.show(chain.confirm(options["hash"])))
        except Refusal as refusal:
            raise CommandError(str(refusal)) from refusal
