"""Date changes, annulments and substitutions: proposed by one side, agreed by all (RR 23-26, 28)."""

from collections.abc import Iterator
from copy import deepcopy
from datetime import date
from functools import partial

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from core import calendar, clock
from core.reckoning import Difference
from core.refusals import Forbidden, Refusal
from core.rules.text import Phrase, Tenge, Text, Words
from core.states import advance, lock
from repo import hooks, timeline
from repo.checks import has_passed, passes, require_running_direct
from repo.locking import fresh
from repo.market import dealers, eligibility
from repo.models import Amendment, Consent, Deal, Instruction, Security, Side, other
from repo.rule_settings import CUT_OFF
from repo.settlement import closing, endings, instructions, opening
from repo.trading import holdings, quotes

Kind, Capacity = Amendment.Kind, Consent.Capacity
CLAUSES = {Kind.DATE_CHANGE: "RR 23", Kind.ANNULMENT: "RR 24", Kind.SUBSTITUTION: "RR 25"}


def pending(deal: Deal) -> Amendment | None:
    return next((each for each in deal.amendments.all() if each.state == Amendment.State.PROPOSED), None)


def missing_consents(amendment: Amendment) -> list[tuple[str, str]]:
    """(side, capacity) pairs. A substitute needs no controller here: it confirms the new opening instead."""
    signers = [Capacity.FIRST, Capacity.SECOND] if amendment.kind == Kind.ANNULMENT else [Capacity.MEMBER]
    needed: list[tuple[str, str]] = []
    for party in amendment.deal.parties.all():
        needed += [(party.side, capacity) for capacity in signers]
        if party.is_controlled and amendment.kind != Kind.SUBSTITUTION:
            needed.append((party.side, Capacity.CONTROLLER))
    given = {(consent.side, consent.capacity) for consent in amendment.consents.all()}
    return [pair for pair in needed if pair not in given]


def describe(amendment: Amendment) -> Text:
    label, detail = Kind(amendment.kind).label, amendment.closing_date or amendment.security
    return Text(_("%(kind)s (%(detail)s)"), kind=label, detail=detail) if detail else Text(label)


def check_proposal(deal: Deal, side: str, kind: str) -> None:
    _require_amendable(deal, kind)
    if kind == Kind.SUBSTITUTION and side != Side.SELLER:
        raise Refusal("seller_only", _("Only the seller may offer a substitute."), "RR 25")
    if pending(deal):
        raise Refusal("proposal_pending", _("Another proposal awaits its answer."))


@transaction.atomic
def propose(
    deal: Deal, side: str, kind: str, *, closing_date: date | None = None, security: Security | None = None
) -> Amendment:
    deal = fresh(deal)
    amendment = Amendment(deal=deal, side=side, kind=kind, closing_date=closing_date, security=security)
    check_new(amendment)
    amendment.save()
    _record(amendment, side, _("%(member)s proposes: %(what)s."))
    if kind != Kind.ANNULMENT:
        amendment.consents.create(side=side, capacity=Capacity.MEMBER)
    if kind == Kind.SUBSTITUTION:
        instructions.revoke(deal, Instruction.Kind.OPENING)
    return amendment


def check_new(amendment: Amendment) -> None:
    """All that `propose` checks. The holding is not looked at again, as the buyer must not learn of it."""
    check_proposal(amendment.deal, amendment.side, amendment.kind)
    _check_details(amendment)
    deal = preview(amendment)
    if amendment.security:
        holdings.require_free(dealers.of(deal.party(Side.SELLER).account), deal.security, deal.quantity)


def preview(amendment: Amendment) -> Deal:
    """An unsaved copy of the deal as amended. Refuses an amendment that the rules don't allow now."""
    deal = deepcopy(amendment.deal)
    _require_amendable(deal, amendment.kind)
    if day := amendment.closing_date:
        _check_date(deal, day)
        deal.set_figure("closing_amount", closing.amount_on(deal, day))
        deal.closing_date = calendar.working_day_from(day)
    if security := amendment.security:
        _check_substitute(deal, security)
        quotes.secure_with(deal, security)
    return deal


def check_consent(deal: Deal, side: str, capacity: str) -> Amendment:
    amendment = pending(deal)
    if amendment is None or (side, capacity) not in missing_consents(amendment):
        raise Refusal("nothing_to_agree", _("No proposal awaits this consent."), "RR 23-25")
    _require_amendable(deal, amendment.kind)
    return amendment


@transaction.atomic
def consent(deal: Deal, side: str, capacity: str, signer: str = "") -> None:
    """The last consent applies the amendment. `signer` is the user's name."""
    deal = fresh(deal)
    amendment = check_consent(deal, side, capacity)
    if signer and amendment.consents.filter(signer=signer, side=side).exists():
        raise Forbidden("same_signer", _("The two signatures must be two different people's."), "RR 24")
    preview(amendment)
    amendment.consents.create(side=side, capacity=capacity, signer=signer)
    _record(
        amendment, side, _("%(member)s (%(capacity)s) agrees: %(what)s."), capacity=Capacity(capacity).label
    )
    if not missing_consents(amendment):
        _apply(advance(amendment, "apply"), deal)


def check_answer(deal: Deal, side: str, *, own: bool) -> Amendment:
    """The standing proposal: this side's own, or the other's."""
    amendment = pending(deal)
    if amendment is None or (amendment.side == side) != own:
        raise Refusal("no_proposal", _("There is no such proposal."))
    if amendment.kind == Kind.SUBSTITUTION:
        opening.require_opening_day(deal)
    return amendment


@transaction.atomic
def decline(deal: Deal, side: str) -> None:
    deal = fresh(deal)
    amendment = advance(check_answer(deal, side, own=False), "decline")
    _record(amendment, side, _("%(member)s declines: %(what)s."))
    if amendment.kind == Kind.SUBSTITUTION:
        opening.fail(deal, [Side.SELLER], with_penalty=False)


@transaction.atomic
def withdraw(deal: Deal, side: str) -> None:
    deal = fresh(deal)
    amendment = advance(check_answer(deal, side, own=True), "withdraw")
    _record(amendment, side, _("%(member)s withdraws: %(what)s."))
    if amendment.kind == Kind.SUBSTITUTION:
        opening.instruct_if_confirmed(deal)


def check_confirmation(deal: Deal, side: str) -> Amendment:
    return check_consent(deal, side, Capacity.CONTROLLER)


@transaction.atomic
def confirm(deal: Deal, side: str, *, agree: bool) -> None:
    """The answer of that side's controller."""
    if agree:
        consent(deal, side, Capacity.CONTROLLER)
        return
    amendment = advance(check_confirmation(fresh(deal), side), "decline")
    timeline.record_confirmation(deal, side, describe(amendment), agree)


def lapse_outdated(day: date) -> None:
    """At the cut-off: a new closing date that has gone by can no longer be agreed."""
    for amendment in Amendment.objects.filter(state=Amendment.State.PROPOSED, closing_date__lte=day):
        _lapse(amendment)


def lapse_pending(deal: Deal) -> None:
    if amendment := pending(deal):
        _lapse(amendment)


def differences(deal: Deal) -> Iterator[Difference]:
    """A consent that is no longer needed holds nothing up."""
    for amendment in deal.amendments.all():
        if amendment.state == Amendment.State.PROPOSED and not missing_consents(amendment):
            yield Difference(instructions.overdue_words(deal), partial(_apply_or_lapse, amendment))


def _apply_or_lapse(amendment: Amendment, cause: Words) -> None:
    amendment = lock(amendment)
    if passes(preview, amendment):
        _apply(advance(amendment, "apply"), lock(amendment.deal))
    else:
        _lapse(amendment)


def _lapse(amendment: Amendment) -> None:
    advance(amendment, "lapse")
    timeline.record(amendment.deal, "lapse", Text(_("Lapsed: %(what)s."), what=describe(amendment)))


def _require_amendable(deal: Deal, kind: str) -> None:
    if kind != Kind.SUBSTITUTION:
        require_running_direct(deal, CLAUSES[Kind(kind)])
        return
    opening.require_opening_day(deal)
    if deal.is_direct:
        raise Refusal("automatic_only", _("This is possible in an automatic repo only."), "RR 25")


def _check_details(amendment: Amendment) -> None:
    """The kind says who must agree, and the details what is done. With none, the deal is annulled."""
    details = {Kind.DATE_CHANGE: amendment.closing_date, Kind.SUBSTITUTION: amendment.security}
    if any((kind == amendment.kind) != bool(given) for kind, given in details.items()):
        message = _(
            "A change of date names only the date, a substitution only the security, "
            "and an annulment neither."
        )
        raise Refusal("bad_proposal", message, "RR 23-25")


def _check_date(deal: Deal, day: date) -> None:
    eligibility.require_term(deal.opened_on, day)
    if day < clock.today() or has_passed(CUT_OFF, calendar.working_day_from(day)):
        raise Refusal("date_gone", _("It is too late to close on that date."), "RR 21, 23")
    if day == deal.agreed_date:
        raise Refusal("same_date", _("That is the closing date already."), "RR 23")
    if day > deal.agreed_date:
        for member in (deal.seller, deal.buyer):
            eligibility.require_member(member)
        eligibility.require_admitted(deal.security)
        first = deal.closing_date + calendar.DAY
        eligibility.require_no_redemption(deal.security, first, calendar.working_day_from(day))


def _check_substitute(deal: Deal, security: Security) -> None:
    if security == deal.security:
        raise Refusal("same_security", _("That is the deal's security already."), "RR 25")
    eligibility.require_can_take(deal.party(Side.BUYER).account, security)
    for member in (deal.seller, deal.buyer):
        eligibility.require_member(member, security)


def _apply(amendment: Amendment, deal: Deal) -> None:
    if amendment.closing_date:
        deal.early_ground = ""
        closing.reschedule(deal, amendment.closing_date)
        closing.record_terms(deal, "change_date", "RR 23")
        hooks.facts_changed(Q(pk=deal.pk), _("The closing date has been changed."))
    elif amendment.security:
        quotes.secure_with(deal, amendment.security).save()
        deal.parties.update(opening_confirmed_at=None)
        what = Text(
            _("The deal is now for %(quantity)s of %(security)s, and opens with %(amount)s."),
            quantity=deal.quantity,
            security=deal.security.code,
            amount=Tenge(deal.opening_amount),
        )
        timeline.record(deal, "substitute", what, clause="RR 25")
        instructions.notify(deal, Instruction.Kind.SUBSTITUTED)
        opening.instruct_if_confirmed(deal)
    else:
        deal = advance(deal, "annul")
        timeline.announce(deal, Deal.State.ANNULLED.label, clause="RR 24, RA 32")
        endings.wind_up(deal)
        instructions.notify(deal, Instruction.Kind.ANNULLED)


def _record(amendment: Amendment, side: str, message: Phrase, **values: object) -> None:
    deal = amendment.deal
    what = Text(message, member=timeline.code_of(deal, side), what=describe(amendment), **values)
    timeline.record(deal, amendment.kind, what, tell=[other(side)], clause=CLAUSES[Kind(amendment.kind)])
