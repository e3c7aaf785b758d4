"""Certificates by date, and their margins and positions account by account."""

from datetime import date
from functools import cached_property
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from clearing.documents import files, tables
from clearing.documents.contents import FIGURES, Contents, find_certificate
from clearing.models import Certificate, MarginCall
from clearing.money import margin_calls
from clearing.pages.causes import cause_blocks
from clearing.pages.paying import margin_payment
from clearing.rules.margin_call import top_up
from core import formats
from core.rules.text import Tenge, Text
from core.web import (
    Badge,
    Block,
    Button,
    Column,
    DateRangeFilter,
    Fact,
    Facts,
    ListPage,
    MemberPage,
    Note,
    Stat,
    Stats,
    Table,
)

# As much of each long list as the certificate's own page shows.
FIRST_ROWS = 10
HEADLINES = ("variation_margin", "margin", "initial_margin", "top_up")


def certificate_url(day: date) -> str:
    return reverse("clearing:certificate", args=[day])


def _revision_query(certificate: Certificate) -> dict[str, int]:
    return {"revision": certificate.session.revision} if certificate.replaced_at else {}


def address_of(certificate: Certificate) -> str:
    return reverse("clearing:certificate", args=[certificate.day], query=_revision_query(certificate))


def revision_badge(certificate: Certificate) -> Badge | None:
    if certificate.replaced_at:
        return Badge(_("Replaced"), "warn")
    return Badge(_("Corrected"), "info") if certificate.session.revision > 1 else None


def replacement_notes(contents: Contents) -> list[Block]:
    notice = contents.replacement_notice()
    return [Note(notice, "bad")] if notice else []


def _no_call(certificate: Certificate) -> Any:
    """A member in default gets no call however short it is, which is no all-clear."""
    figures = certificate.initial_margin, certificate.maintenance_margin, certificate.margin, certificate.debt
    return _("Only an active member is called") if top_up(*figures) else _("None is due")


def figure_blocks(contents: Contents) -> list[Block]:
    """The headline figures, then all of them."""
    certificate = contents.certificate
    notes = {
        "variation_margin": _("You pay") if certificate.variation_margin < 0 else _("You receive"),
        "top_up": Text(_("By %(due)s"), due=certificate.top_up_due_at)
        if certificate.top_up
        else _no_call(certificate),
    }
    stats = [
        Stat(
            FIGURES[name],
            getattr(certificate, name),
            "money",
            working=certificate.workings[name],
            note=notes.get(name, ""),
            tone="bad" if name == "top_up" and certificate.top_up else "neutral",
        )
        for name in HEADLINES
    ]
    facts = [Fact(each.label, each.value, working=each.working) for each in contents.figures()]
    return [Stats(stats), Facts(facts, _("Balances and obligations"))]


def net_positions_table(contents: Contents, more: str = "") -> Table:
    columns = tables.position_columns(contents)
    totals = [_("Total"), *[None] * (len(columns) - 2), contents.certificate.variation_margin]
    return Table(columns, contents.net_positions, _("Net positions"), _("No positions."), totals, more)


def prices_table(contents: Contents) -> Table:
    return Table(tables.PRICES, contents.prices.values(), _("Settlement prices"))


class Certificates(MemberPage, ListPage):
    model = Certificate
    title = _("Certificates")
    intro = _("One is issued after each clearing session, and never changes.")
    columns = [
        Column(_("Trading day"), "day", "date", link=address_of),
        *(Column(FIGURES[name], name, "money") for name in HEADLINES),
        Column(_("Top-up due"), "top_up_due_at", "moment"),
        Column(_("Correction"), revision_badge),
    ]
    filters = [DateRangeFilter("day")]
    empty = _("Your first certificate comes after the next clearing session.")

    def get_queryset(self) -> Any:
        issued = Certificate.with_replaced.filter(member=self.member).select_related("session")
        return issued.defer("workings", "entries", "session__margin_model").order_by("-day", "-pk")


class CertificatePart(MemberPage):
    """A page about the member's certificate for the day in its address."""

    @cached_property
    def contents(self) -> Contents:
        return Contents(find_certificate(self.member, self.kwargs["day"], self.request.GET.get("revision")))

    def url(self, name: str, *args: Any) -> str:
        certificate = self.contents.certificate
        return reverse(f"clearing:{name}", args=[certificate.day, *args], query=_revision_query(certificate))

    def account_url(self, row: Any) -> str:
        return self.url("certificate_account", row.account_id)

    def get_title(self) -> str:
        return f"{self.title}, {formats.day(self.contents.certificate.day)}"

    def get_blocks(self) -> list[Block]:
        return replacement_notes(self.contents)

    def get_buttons(self) -> list[Button]:
        return [Button(_("The whole certificate"), self.url("certificate"), icon="description")]


class CertificatePage(CertificatePart):
    title = _("Certificate")

    def get_buttons(self) -> list[Button]:
        day = self.contents.certificate.day
        days = self.member.certificates.values_list("day", flat=True)
        neighbours = [
            (days.filter(day__lt=day).order_by("-day").first(), "chevron_left"),
            (days.filter(day__gt=day).order_by("day").first(), "chevron_right"),
        ]
        editions = Certificate.with_replaced.filter(member=self.member, day=day).order_by("pk")
        return [
            *(
                Button(f"№ {other.number}", address_of(other), "history")
                for other in editions.exclude(pk=self.contents.certificate.pk)
            ),
            *(
                Button(formats.day(other), certificate_url(other), icon)
                for other, icon in neighbours
                if other
            ),
            *(
                Button(each.upper(), self.url("certificate_file", each), "download")
                for each in files.Format.values
            ),
        ]

    def get_blocks(self) -> list[Block]:
        contents = self.contents
        trades = contents.trades()
        headlines, figures = figure_blocks(contents)
        return [
            *(replacement_notes(contents) or self._call_blocks()),
            headlines,
            *cause_blocks(contents),
            figures,
            net_positions_table(contents, self.url("certificate_positions")),
            Table(
                tables.account_columns(self.account_url),
                contents.accounts()[:FIRST_ROWS],
                _("Margins by account"),
                _("No positions."),
                more=self.url("certificate_accounts"),
            ),
            prices_table(contents),
            Table(
                tables.trade_columns(self.account_url),
                trades[:FIRST_ROWS],
                Text(_("Trades: %(count)s"), count=len(trades)),
                _("No trades on this day."),
                more=self.url("certificate_file", "xlsx")
                if contents.certificate.replaced_at
                else reverse("clearing:trades", query={"day": contents.certificate.day}),
            ),
        ]

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        certificate = self.contents.certificate
        intro = _(
            "№ %(number)s, issued %(issued)s. Select an underlined figure to see how it was worked out."
        )
        values = {"number": certificate.number, "issued": formats.moment(certificate.issued_at)}
        return super().get_context_data(intro=intro % values, **kwargs)

    def _call_blocks(self) -> list[Block]:
        """What has become of the call since: the one thing on this page that moves."""
        certificate = self.contents.certificate
        call = self.member.margin_calls.filter(session=certificate.session_id).first()
        if call is None:
            return []
        if call.state == MarginCall.State.MET:
            return [Note(Text(_("This margin call was met on %(when)s."), when=call.ended_at), "good")]
        if call.state == MarginCall.State.CLOSED:
            message = _(
                "This margin call was not paid in full. It was closed on %(when)s, "
                "when a liquidation or a later session took its place."
            )
            return [Note(Text(message, when=call.ended_at), "bad")]
        if call.state == MarginCall.State.WITHDRAWN:
            return [
                Note(Text(_("This margin call was withdrawn on %(when)s."), when=call.ended_at), "neutral")
            ]
        left = margin_calls.remaining(call)
        message = _("Margin call: %(amount)s is left to pay by %(due)s, Almaty time.")
        due = call.deadline or _("a day to be set once force majeure ends")
        return [Note(Text(message, amount=Tenge(left), due=due), "bad"), margin_payment(self.member, left)]


class CertificateDownload(CertificatePart):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return files.download(self.contents.certificate, kwargs["extension"])


class CertificateList(CertificatePart, ListPage):
    search = ["account__code"]
    per_page = 25
    empty = _("No positions.")


class AccountMargins(CertificateList):
    title = _("Margins by account")
    intro = _("Each account is margined as if it stood alone (CR 18.2). You pay on your net position.")

    def get_columns(self) -> list[Column]:
        return tables.account_columns(self.account_url)

    def get_queryset(self) -> Any:
        return self.contents.accounts()


class AccountPositions(CertificateList):
    title = _("Positions by account")

    def get_columns(self) -> list[Column]:
        return tables.line_columns(self.contents, self.account_url)

    def get_queryset(self) -> Any:
        return self.contents.lines()

    def count_all(self) -> int:
        return self.contents.line_count()


class AccountPage(CertificatePart):
    @cached_property
    def result(self) -> Any:
        return self.contents.explain_account(self.kwargs["account"])

    def get_title(self) -> str:
        self.title = self.result.account.code
        return super().get_title()

    def get_buttons(self) -> list[Button]:
        query = {"day": self.contents.certificate.day, "account": self.result.account.code}
        trades = Button(_("Trades"), reverse("clearing:trades", query=query), icon="swap_horiz")
        return [trades, *super().get_buttons()]

    def get_blocks(self) -> list[Block]:
        stats = [
            Stat(FIGURES[name], getattr(self.result, name), "money", working=working)
            for name, working in self.result.workings.items()
        ]
        return [
            *replacement_notes(self.contents),
            Stats(stats),
            Table(tables.position_columns(self.contents), self.result.positions, _("Positions")),
        ]
