from typing import Any

from django.core.management.base import BaseCommand, CommandError

from members.access import second_factor
from members.seals import keys


class Command(BaseCommand):
    help = "Encrypts stored secrets under the present secret key, so that old keys can be dropped."

    def handle(self, *args: Any, **options: Any) -> None:
        done, unreadable = second_factor.reencrypt()
        keys.reencrypt()
        if keys.is_unreadable():
            self.stderr.write(str(keys.KeyUnreadable()))
        self.stdout.write(f"Secrets encrypted under the present key: {done}.")
        if unreadable:
            raise CommandError(
                f"No key can read those of {', '.join(unreadable)}. "
                "Add the old key to KASE_OLD_SECRET_KEYS, or reset their two-step sign-in."
            )
