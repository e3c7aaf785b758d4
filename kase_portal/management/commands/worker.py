from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from kase_portal.runtime import roles


class Command(BaseCommand):
    help = "Runs a Celery worker alone, against an outside database and broker."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--processes", type=int, default=roles.WORKER_PROCESSES)

    def handle(self, *args: Any, processes: int, **options: Any) -> None:
        roles.become(roles.worker(processes))
