"""What two people must agree on about one firm: its BIN, its return to repo, and suspension for arrears."""

from datetime import date

from django.utils.translation import gettext_lazy as _

from core import audit, clock
from core.decisions import require_decision
from core.models import Decision
from core.refusals import Refusal
from core.roles import WORKING_STAFF, Role
from core.rules.money import ZERO
from core.rules.text import Input, Tenge, Text
from core.states import lock
from core.validation import save_valid
from members import expulsions, invoices
from members.approvals.acts import Act, old_to_new
from members.approvals.kinds import Effect
from members.models import Member
from members.notices import notify
from members.suspensions import arrears


def _readmit(member: Member, decision: Decision) -> None:
    require_decision(decision, Decision.Body.COUNCIL, "RR 31")
    member = lock(member)
    member.repo_admitted = True
    member.save(update_fields=["repo_admitted"])
    subject = Text(_("Admitted to repo again"))
    audit.record(expulsions.READMISSION, member, subject, decision=decision.pk)
    notify(member, "repo", subject, decision.in_words(), clause="RR 31")


def _describe_readmission(member: Member, decision: Decision) -> Effect:
    title = Text(_("Let %(member)s back into repo"), member=member.code)
    facts: list[Input] = [(_("Member"), member.name), (_("Status"), Member.Status(member.status).label)]
    if member.repo_admitted:
        raise Refusal("in_repo", _("%(member)s is admitted to repo already."), member=member.code)
    if (expulsion := expulsions.last_expulsion(member)) is None:
        return Effect(title, facts)
    if decision.decided_on < clock.day_of(expulsion.at):
        raise Refusal("stale_decision", _("The decision is older than the expulsion."), "RR 31")
    return Effect(title, [*facts, (_("Expelled"), expulsion.at)])


def _change_bin(member: Member, bin: str) -> None:
    member = lock(member)
    change = old_to_new(member.bin, bin or None)
    member.bin = bin
    save_valid(member)
    audit.record("change_bin", member, Text("%(what)s: %(change)s", what=_("BIN"), change=change))
    notify(member, "bin_changed", _("Your firm's BIN has been changed"), change, link="/membership/")


def _describe_bin(member: Member, bin: str) -> Effect:
    title = Text(_("Change the BIN of %(member)s"), member=member.code)
    return Effect(title, [(_("Member"), member.name), (_("BIN"), old_to_new(member.bin, bin or None))])


def _describe_suspension(member: Member, decision: Decision, starts_on: date) -> Effect:
    overdue = sum((invoice.outstanding for invoice in invoices.overdue(member)), ZERO)
    warning = _(
        "If it has not paid when trading opens that day, its futures positions are liquidated (CR 22.7)."
    )
    return Effect(
        Text(_("Suspend %(member)s"), member=member.code),
        [(_("Overdue"), Tenge(overdue)), (_("From"), starts_on), (_("What follows"), warning)],
    )


READMIT_TO_REPO = Act(
    "readmit_to_repo",
    _("An expelled firm's return to repo"),
    [Role.MEMBERSHIP],
    _readmit,
    _describe_readmission,
)
CHANGE_BIN = Act("change_bin", _("A firm's BIN"), [Role.MEMBERSHIP], _change_bin, _describe_bin)
SUSPEND_FOR_ARREARS = Act(
    "suspend_for_arrears", _("Suspension for arrears"), WORKING_STAFF, arrears.suspend, _describe_suspension
)
