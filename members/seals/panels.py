from datetime import timedelta

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.web import Facts, Link
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from core.web.panels import Need, needs_a_person, public_panels, staff_tally
from members.seals import keys
from members.seals.credentials import real_time
from members.seals.models import SealKey

_KEYS = "admin:seals_sealkey_changelist"
_WARNING = timedelta(days=30)
_ENDING = staff_tally.add(
    lambda request: SealKey.objects.filter(state=SealKey.State.IN_USE, expires_at__lt=real_time() + _WARNING)
)

member_menu.add(_("Check a certificate"), "seals:check", MemberGroup.MARKET, icon="verified", order=90)
staff_menu.add(_("Seal keys"), _KEYS, StaffGroup.EXCHANGE, icon="verified", order=70)


@public_panels.add(order=30)
def check_a_certificate(request: HttpRequest) -> Facts:
    return Facts(
        [
            (_("Is this PDF ours?"), Link(_("Check a certificate"), reverse("seals:check"))),
            (_("Key's certificate"), Link("PEM", reverse("seals:current_certificate"))),
        ],
        _("Seals"),
    )


@needs_a_person.add
def key_in_trouble(request: HttpRequest) -> list[Need]:
    label = _("The seal key's certificate is running out: change the key")
    lost = [Need(keys.KeyUnreadable().text, None, reverse(_KEYS), True)] if keys.is_unreadable() else []
    return [Need(label, _ENDING.count(request), reverse(_KEYS), True), *lost]
