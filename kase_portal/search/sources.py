"""Everything that can be found, in the order in which it is shown."""

from collections.abc import Callable
from typing import Any

from django.db.models import Q
from django.urls import reverse

from clearing.admission.models import Application, ClientRequest, Departure
from clearing.defaults.models import GuaranteeCall
from clearing.limits.announcing import series_link
from clearing.models import Certificate, MarginCall, Payment, PaymentReturn, Series, Trade
from clearing.pages.certificates import address_of, revision_badge
from clearing.pages.entries import entry_url
from clearing.statements.models import BankLine, Match, Statement
from clearing.transfers.models import CreditOrder, PaymentFile, Receipt, TransferOrder
from kase_portal.search.finding import Source
from members.announcements.models import ForceMajeureNotice
from members.banking.models import BankAccount, StandingOrder
from members.models import Client, Invoice, Member, Posting, User
from members.paperwork.models import Paper
from repo.models import Claim, Deal, Instruction, Offer, Order, Security

_MEMBER = ["member"]


def _either(first: str, second: str) -> Callable[[Member], Q]:
    return lambda member: Q(**{first: member}) | Q(**{second: member})


def _page(name: str, query: Callable[[Any], dict[str, Any]] = lambda row: {}) -> Callable[[Any, Any], str]:
    return lambda row, member: reverse(name, query=query(row))


def _own_page(name: str, key: str = "pk") -> Callable[[Any, Any], str]:
    return lambda row, member: reverse(name, args=[getattr(row, key)])


def _paper(model: type[Paper], **more: Any) -> Source:
    return Source(model, model.PREFIX, day="prepared_at", related=_MEMBER, **more)


def _trade_url(trade: Trade, member: Member) -> str:
    account = trade.buyer if trade.buyer_member_id == member.pk else trade.seller
    query = {"day": trade.day, "series": trade.series.code, "account": account.code}
    return reverse("clearing:trades", query=query)


def _call_url(call: MarginCall, member: Member) -> str:
    """The certificate that made the call, though a corrected one may have replaced it."""
    session = call.session
    return reverse("clearing:certificate", args=[session.day], query={"revision": session.revision})


def _credited_to(member: Member) -> Q:
    """A line in suspense may be anyone's, and one whose payment was moved is another member's."""
    moved = PaymentReturn.objects.exclude(moved_to=None).values("payment__entry")
    anothers = Match.objects.filter(entry__in=moved).values("line")
    return Q(member=member, state=BankLine.State.CREDITED) & ~Q(pk__in=anothers)


SOURCES = [
    Source(
        Member,
        texts=["code", "name", "bin"],
        own=lambda member: Q(pk=member.pk),
        about="name",
        url=_page("admission:membership"),
    ),
    Source(
        Client,
        texts=["account__code", "name"],
        about="name",
        related=["member", "account"],
        url=lambda client, member: reverse("clearing:account", args=[client.account.pk]),
    ),
    Source(
        User, texts=["username", "first_name", "last_name", "email"], own=None, about="email", related=_MEMBER
    ),
    Source(
        Series, texts=["code"], is_public=True, day="execution_date", url=lambda row, member: series_link(row)
    ),
    Source(
        Security, texts=["code", "isin"], own=lambda member: Q(), about="isin", url=_own_page("repo:security")
    ),
    Source(
        Trade,
        exact=["trade_id"],
        own=_either("buyer_member", "seller_member"),
        about="series.code",
        day="day",
        related=["series", "buyer", "seller"],
        url=_trade_url,
    ),
    Source(
        Certificate,
        texts=["number"],
        amounts=["variation_margin", "margin", "initial_margin", "top_up"],
        day="day",
        manager="with_replaced",
        related=["session"],
        state=revision_badge,
        url=lambda row, member: address_of(row),
    ),
    Source(
        MarginCall,
        amounts=["amount"],
        name="member.code",
        day="issued_at",
        related=["member", "session"],
        url=_call_url,
    ),
    Source(GuaranteeCall, amounts=["amount"], name="fund", related=_MEMBER, url=_page("defaults:own_part")),
    Source(
        Invoice,
        "INV",
        amounts=["amount"],
        about="kind",
        day="issued_at",
        related=_MEMBER,
        url=_own_page("members:invoice"),
    ),
    _paper(TransferOrder, amounts=["amount"]),
    _paper(CreditOrder, amounts=["amount"]),
    _paper(BankAccount, texts=["iban"], about="iban"),
    *map(_paper, (StandingOrder, Application, ClientRequest, Departure)),
    Source(ForceMajeureNotice, "FM", related=_MEMBER, url=_page("announcements:own_force_majeure_list")),
    Source(
        Payment,
        texts=["key"],
        amounts=["amount"],
        name="purpose",
        day="received_at",
        related=_MEMBER,
        url=_page("clearing:statement", lambda payment: {"fund": payment.fund} if payment.fund else {}),
    ),
    Source(
        BankLine,
        "BL",
        texts=["reference", "number", "purpose", "party"],
        amounts=["amount"],
        own=_credited_to,
        about="reference",
        day="day",
        related=_MEMBER,
        url=_page("clearing:statement"),
    ),
    Source(
        Posting,
        amounts=["amount"],
        own=lambda member: Q(account__member=member),
        name="entry.description",
        about="account.kind",
        day="entry.booked_at",
        related=["entry", "account"],
        url=lambda posting, member: entry_url(posting),
    ),
    Source(Statement, "ST", own=None, day="last_day"),
    Source(PaymentFile, "PF", own=None),
    Source(Receipt, "RH", amounts=["amount"], own=None, day="recorded_at", related=_MEMBER),
    Source(
        Deal,
        "RP",
        texts=["security__code", "security__isin"],
        amounts=["opening_amount", "closing_amount", "final_payment"],
        own=_either("seller", "buyer"),
        about="security.code",
        day="opened_on",
        related=["security"],
    ),
    Source(Offer, "OF", own=_either("member", "counterparty"), day="made_at"),
    Source(Order, "OR", amounts=["amount"], related=_MEMBER, url=_own_page("repo:order")),
    Source(Claim, "RC", amounts=["amount"], own=_either("debtor", "creditor"), about="kind", day="raised_at"),
    Source(Instruction, "CD", amounts=["amount"], own=None, about="kind", day="value_date"),
]
