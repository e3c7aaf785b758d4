from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from core import clock
from kase_portal.demo.build import build
from members.models import Member


class Command(BaseCommand):
    help = "Fills the demo's empty database. `start --demo` does this by itself."

    def handle(self, *args: Any, **options: Any) -> None:
        if not settings.DEMO or Member.objects.exists():
            raise CommandError("The demo is built only with --demo, in an empty database.")
        clock.set_demo_time(build(clock.today()))
