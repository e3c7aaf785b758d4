"""The regulation on the funds, in our own words."""

from django.utils.translation import gettext_lazy as _

from core.clauses.summary import Summary

FR = [
    Summary(
        "1-5",
        _("General provisions"),
        _(
            "The funds are kept in tenge. Members are told of a change to this regulation 10 days ahead, "
            "and the exchange publishes the funds' sizes."
        ),
        _("Only totals are public; a member's own share is not."),
    ),
    Summary(
        "6-8",
        _("Building the reserve fund"),
        _(
            "The reserve fund is the exchange's own money. It grows by the Council's decisions, and by "
            "15% of each month's futures fees, paid in within 15 working days."
        ),
    ),
    Summary(
        "9-16",
        _("Guarantee contributions"),
        _(
            "Each contract type has its own fund, made of members' fixed contributions: 2,000,000 tenge "
            "for the dollar's rate and 1,000,000 for the KASE Index. The Council changes these sums. They "
            "earn no interest, and each certificate shows the balance."
        ),
        _(
            "A raised contribution is called on its first day, and we assume three working days to pay. "
            "The excess over a lowered one goes to margin."
        ),
    ),
    Summary(
        "17-19",
        _("What the funds are for"),
        _(
            "The funds pay the variation margin that insolvent members can't. A guarantee fund answers "
            "only for its own contract type."
        ),
        _("A debt is booked to contract types in proportion to what the debtor lost in each."),
    ),
    Summary(
        "20-21",
        _("Drawing on members' contributions"),
        _(
            "After the insolvent member's own money, the other members' contributions are drawn in equal "
            "shares, each no further than its balance. The reserve fund comes next."
        ),
        _(
            "Every active member with an account for the type counts for a share, even if the account is "
            "empty."
        ),
    ),
    Summary(
        "22",
        _("When the funds are not enough"),
        _(
            "What the funds can give is shared among several insolvent members in proportion to their "
            "debts, and then among those whom each owes in proportion to their claims."
        ),
        _(
            "With two or more of them, whatever is left in members' contributions after the reserve's "
            "part is drawn too. Shares are whole tiyn and add up exactly."
        ),
    ),
    Summary(
        "23-25",
        _("The reserve's limit, and notices"),
        _(
            "The funds are used after the liquidation, and one day's insolvencies may take at most 25% of "
            "the reserve fund. The exchange tells the insolvent member what it owes, and the others what "
            "was drawn from them."
        ),
        _(
            "The cap is taken on the balance after that day's session, rounded down, for all contract "
            "types together."
        ),
    ),
    Summary(
        "26-27",
        _("Restoring the funds"),
        _(
            "The insolvent member must pay back all that was used. Its money restores the reserve fund "
            "first, then the other members' contributions, then its own."
        ),
        _(
            "Every payment that it makes counts towards this, whatever its purpose says. What would "
            "overfill a contribution goes to that member's margin."
        ),
    ),
    Summary(
        "28-29",
        _("Guarantee calls"),
        _(
            "The insolvent member has three working days to restore the guarantee fund. If it does not, "
            "the other members are told, and each refills its own contribution within three working days."
        ),
        _(
            "A call is for the whole shortfall when it is made, and falls as the contribution is refilled "
            "from any source."
        ),
    ),
    Summary(
        "30-32",
        _("Unpaid claims, and disputes"),
        _(
            "What the funds do not cover stays the insolvent member's obligation, and not the exchange's. "
            "Disputes go to negotiation, and then to the exchange's arbitration commission."
        ),
    ),
    Summary(
        "33",
        _("Leaving the market"),
        _(
            "A firm that leaves owing nothing gets its contribution back within seven working days of the "
            "Council's decision."
        ),
    ),
]
