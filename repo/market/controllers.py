"""A change of an account's controller applies to what has not yet been instructed."""

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from repo import hooks, timeline
from repo.locking import fresh
from repo.models import Amendment, Consent, Controller, Deal, Demand, DepositoryAccount, Instruction, Party
from repo.settlement import instructions


@transaction.atomic
def change(account: DepositoryAccount, controller: Controller | None) -> DepositoryAccount:
    account = fresh(account)
    if account.controller == controller:
        return account
    account.controller = controller
    account.save(update_fields=["controller"])
    parties = account.parties.filter(deal__state__in=Deal.LIVE).select_related("deal")
    for party in parties if controller else ():
        _ask_again(party)
    hooks.facts_changed(
        Q(pk__in=[party.deal_id for party in parties]), _("An account's controller has changed.")
    )
    return account


def _ask_again(party: Party) -> None:
    """What the former controller, or the member itself, had agreed to is now for the new one to confirm."""
    deal, undone = party.deal, 0
    own = Party.objects.filter(pk=party.pk)
    if not deal.is_opening_instructed:
        undone += own.exclude(opening_confirmed_at=None).update(opening_confirmed_at=None)
    if not instructions.awaited(deal, Instruction.Kind.CLOSING):
        undone += own.exclude(ready_at=None).update(ready_at=None)
    pending = Q(amendment__deal=deal, amendment__state=Amendment.State.PROPOSED)
    if not instructions.awaited(deal, Instruction.Kind.COMPENSATION):
        pending |= Q(demand__deal=deal, demand__state__in=Demand.UNPAID)
    undone += Consent.objects.filter(pending, side=party.side, capacity=Consent.Capacity.CONTROLLER).delete()[
        0
    ]
    if undone:
        what = _("Your account has a new controller, which must confirm what has not yet been instructed.")
        timeline.announce(deal, what, tell=[party.side], clause="RR 20")
