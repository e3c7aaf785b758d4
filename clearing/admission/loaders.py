from typing import Any

from django.utils.translation import gettext_lazy as _

from clearing.admission import client_files
from core.files.tables import Table
from core.loads.kinds import Tally, file_kind
from core.refusals import Refusal
from members.paperwork.signing import PREPARERS


@file_kind(
    "clients",
    _("Clients"),
    roles=PREPARERS,
    columns=client_files.COLUMNS,
    read=client_files.read,
    listing=client_files.listing,
)
def load_clients(table: Table, sender: Any) -> Tally:
    if sender is None:
        raise Refusal("member_needed", _("A file of clients is handed in by a member's user."), "CR 3.5")
    request = client_files.prepare(sender.member, sender, table)
    return Tally(stored=request.entries.count(), facts=[(_("Request"), request.number)])
