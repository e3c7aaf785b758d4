"""A member's own part in defaults, its own or others'."""

from collections.abc import Iterator

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.defaults import shares
from clearing.defaults.models import Default, Draw, GuaranteeCall, Restoration, TransferredPosition
from clearing.defaults.pages import blocks
from clearing.models import ClaimChange
from core.rules.text import Tenge, Text
from core.web import Block, Column, DetailPage, MemberPage, Note, Stat, Stats, Table

CALL_COLUMNS = [
    Column(_("Contract type"), "fund"),
    Column(_("Called"), "amount", "money", working="working"),
    Column(_("Left to pay"), "remaining", "money"),
    Column(_("Due"), "deadline", "moment"),
    Column(_("State"), "state", "state"),
]
DRAW_COLUMNS = [
    Column(_("Contract type"), "fund"),
    Column(_("Drawn"), "amount", "money", working="working"),
    Column(_("Restored"), "restored", "money"),
    Column(_("Still to come"), "outstanding", "money"),
]


def share_stats(share: shares.Share) -> Stats:
    def of(total: object, back: object) -> Text:
        return Text(_("%(back)s of %(total)s has come back"), back=back, total=total)

    return Stats(
        [
            Stat(
                _("Still withheld from you"),
                share.claims,
                "money",
                note=of(Tenge(share.withheld), Tenge(share.claims_paid)),
            ),
            Stat(
                _("Drawn and not restored"),
                share.unrestored,
                "money",
                note=of(Tenge(share.drawn), Tenge(share.restored)),
            ),
            Stat(
                _("Guarantee calls to pay"),
                share.guarantee_due,
                "money",
                tone="bad" if share.guarantee_due else "neutral",
            ),
        ]
    )


class OwnPart(MemberPage):
    title = _("Defaults")
    intro = _("What defaults have cost your firm, and what has come back. Open a figure to see its working.")

    def get_blocks(self) -> list[Block]:
        tables = [table for table in self._tables() if table.rows]
        if not tables:
            return [Note(_("No default has touched your firm."), "good")]
        return [share_stats(shares.share_of(self.member)), *tables]

    def _tables(self) -> Iterator[Table]:
        member = self.member
        yield Table(
            [
                Column(pgettext_lazy("date", "Opened"), "opened_at", "moment", link=True),
                Column(_("Ground"), lambda case: case.get_ground_display()),
                Column(_("State"), "state", "state"),
            ],
            Default.objects.filter(member=member),
            _("Your own defaults"),
        )
        yield Table(CALL_COLUMNS, GuaranteeCall.objects.filter(member=member), _("Guarantee calls"))
        yield Table(
            [
                Column(_("Time"), "at", "moment"),
                Column(_("What"), lambda change: _("Withheld") if change.amount > 0 else _("Paid to you")),
                Column(_("Amount"), lambda change: abs(change.amount), "money", working="working"),
            ],
            ClaimChange.objects.filter(claimant=member).order_by("-pk"),
            _("Variation margin withheld, and paid later"),
        )
        yield Table(
            [Column(_("Time"), "waterfall.ran_at", "moment"), *DRAW_COLUMNS],
            Draw.objects.filter(member=member).select_related("waterfall"),
            _("Drawn from your contributions"),
        )
        yield Table(
            [
                Column(_("Time"), "repayment.at", "moment"),
                Column(_("Contract type"), "draw.fund"),
                Column(_("Restored"), "amount", "money", working="working"),
                Column(_("Of which to margin"), "to_margin", "money"),
            ],
            Restoration.objects.filter(draw__member=member).select_related("repayment", "draw"),
            _("Restored to you"),
        )
        yield Table(
            blocks.TRANSFER_COLUMNS,
            TransferredPosition.objects.filter(member=member, default=None).select_related(
                "series__contract_type"
            ),
            _("Positions transferred to you"),
        )


class OwnDefault(MemberPage, DetailPage):
    model = Default

    def get_blocks(self) -> list[Block]:
        case = self.object
        placed = list(case.orders.select_related("series__contract_type"))
        return [
            *blocks.standing(case),
            *blocks.waterfall(case),
            blocks.particulars(case),
            *blocks.records(case),
            *([Table(blocks.ORDER_COLUMNS, placed, _("Liquidation orders"))] if placed else []),
        ]
