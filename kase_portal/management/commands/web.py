from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from kase_portal.runtime import roles
from kase_portal.runtime.system import claim_port


class Command(BaseCommand):
    help = "Runs the web server alone, against an outside database and broker."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        roles.add_address_arguments(parser)
        parser.add_argument("--processes", type=int, default=roles.WEB_PROCESSES)

    def handle(self, *args: Any, host: str, port: int, processes: int, **options: Any) -> None:
        roles.become(roles.web(host, claim_port(host, port), processes))
