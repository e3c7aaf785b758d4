"""The procedure for price limits, and the market makers' requirements, in our own words."""

from django.utils.translation import gettext_lazy as _

from core.clauses.summary import Summary

PL = [
    Summary(
        "1-6",
        _("When a bound moves"),
        _(
            "If the best order stays within 10% of a bound for 15 minutes, members are told and that "
            "bound moves. The other bound stays. The shift lasts for that day, and changes the margin "
            "rate too."
        ),
        _("The distance is a share of the morning's limit. The wait starts again after each shift."),
    ),
    Summary(
        "7-12",
        _("The new bound and rate"),
        _(
            "The shift is a quarter of the distance between the bounds. The new margin rate is the sum of "
            "the limits on the two sides."
        ),
        _("The shift is rounded to the tick and added to the morning's bound, so shifts do not pile up."),
    ),
    Summary(
        "13-18",
        _("After a shift"),
        _(
            "Room to trade is worked out again, and a higher rate may bring a margin call. A series "
            "shifts at most three times a day, and new rates are published. In high volatility the "
            "valuation committee may change limits and rates."
        ),
        _(
            "That day's session takes the larger of the raised rate and the ordinary one. The next day "
            "trades on the ordinary rate."
        ),
    ),
]

MM = [
    Summary(
        "1-2",
        _("Quotes and discounts"),
        _(
            "A maker quotes at least 100 three-month or 50 six-month contracts on each side, within the "
            "set spread and within 30% of the last trade. Its fees are cut by 50%, or by 30% if it uses a "
            "volatile market's wider spread. Section 1 is for share and index futures, and section 2 for "
            "the dollar's rate."
        ),
        _(
            "We assume that the nearest quarterly series is the three-month one, and that a discount is "
            "earned per series and day by complying for a set share of trading time."
        ),
    ),
    Summary(
        "3",
        _("A volatile market"),
        _(
            "The market is normal until the Board, on a maker's application, declares it volatile. The "
            "grounds are a move of over 50% of the limit in five trading days, or over 70% in three, or "
            "the maker's trading ten times its least quote in five. The decision is published by the next "
            "trading day."
        ),
        _("A move is the net change over those days. A trade counts once."),
    ),
]
