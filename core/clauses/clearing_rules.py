"""The clearing rules, in our own words."""

from django.utils.translation import gettext_lazy as _

from core.clauses.summary import Summary

CR = [
    Summary(
        "1",
        _("Definitions"),
        _("Defines the words used in the rules, such as position, margin, net obligation and spread group."),
        _("A member's obligation and claim are net across all its accounts and contract types."),
    ),
    Summary(
        "2",
        _("General rules"),
        _(
            "The exchange is the other side of every futures trade, and settles in tenge through its "
            "correspondent account. It announces a change to the rules at least 10 working days ahead. "
            "The session's hours come from its trading schedule."
        ),
        _(
            "Times are Almaty's, and a deadline includes its last moment. Working days are Kazakhstan's, "
            "unless the exchange has declared otherwise."
        ),
    ),
    Summary(
        "3.1-3.4",
        _("Admission to trading"),
        _(
            "A firm applies on the set form. The Board admits it if it meets the requirements, and "
            "refuses otherwise. An admitted firm gets a trading code, and must go on meeting the "
            "requirements."
        ),
        _("The Board may suspend a member that no longer meets them."),
    ),
    Summary(
        "3.5-3.9",
        _("Clients"),
        _(
            "A member registers each client for which it trades, and the client gets a trading code and a "
            "money code. The member answers in full for its clients' margin. A client is struck off only "
            "when its positions are closed."
        ),
        _("A standing order or an uncleared trade also bars striking off."),
    ),
    Summary(
        "4",
        _("Accounting for positions"),
        _(
            "A member's own positions and each client's are kept on separate accounts, series by series. "
            "Long and short positions offset each other when margin is worked out."
        ),
    ),
    Summary(
        "5.1-5.6",
        _("Accounts and first payments"),
        _(
            "Each member has a margin account and a guarantee account, and trades only once both are "
            "paid. The National Bank pays margin alone. A member collects from each client the initial "
            "margin shown for it on the certificate."
        ),
        _(
            "The National Bank has no guarantee account, so nothing is drawn from it when another member "
            "fails."
        ),
    ),
    Summary(
        "5.7-5.10",
        _("Bank details"),
        _(
            "A bank is paid to one account; any other member may have several. The member gives the "
            "details, reports a change at once, and bears the loss if they are wrong."
        ),
        _("Nothing is paid to new details until the exchange's staff have verified them."),
    ),
    Summary(
        "5.11",
        _("Transfer orders"),
        _(
            "A signed order to pay money out is handed in between 16:00 and 18:00, and is paid by 10:00 "
            "on the next working day. A member with several bank accounts says in the same hours how to "
            "divide payouts."
        ),
        _("The order is checked again in the morning, and is paid whole or refused whole."),
    ),
    Summary(
        "5.12-5.13",
        _("Paying money in"),
        _(
            "A payment must say plainly whether it is margin or a guarantee contribution. By a signed "
            "order, money can also be credited from the member's other accounts with the exchange."
        ),
        _(
            "A payment that says neither waits for staff. A payment counts from when it reached the bank, "
            "however late it is recorded."
        ),
    ),
    Summary(
        "6-7",
        _("The price limit"),
        _(
            "The exchange sets each series' limit from its price history. The day's bounds are the "
            "settlement price plus and minus the limit, and an order outside them is refused."
        ),
        _(
            "We lack KASE's method. We assume a fixed amount, or a percentage of the settlement price "
            "rounded to the tick, and at least one tick."
        ),
    ),
    Summary(
        "8",
        _("Shifting a limit"),
        _(
            "If an order stands beyond 95% of the way to a bound for 30 minutes, in a series with at "
            "least half of its type's open positions, all trading halts for 15 minutes and that bound "
            "moves out. The coefficient is 0.25, or 0.10 while any member has a debt. This may happen "
            "twice a day. The Board may raise a limit at any time."
        ),
        _(
            "The bound moves by the morning's limit times the coefficient, rounded to the tick. The "
            "threshold is measured to the bound as it now stands."
        ),
    ),
    Summary(
        "9",
        _("The position limit"),
        _(
            "Each order is checked against the member's margin and open positions, and refused if the "
            "margin would not cover it. Money paid in during trading raises the limit at once."
        ),
        _(
            "We assume that the order and all standing orders on its side are filled. It passes if the "
            "initial margin is then covered, or is no higher than without it."
        ),
    ),
    Summary(
        "10",
        _("The margin system"),
        _(
            "The exchange guards against loss with initial, variation and maintenance margin, and reports "
            "them on a certificate after each session."
        ),
    ),
    Summary(
        "11",
        _("The settlement price"),
        _(
            "It is the weighted average of the day's trades. With none, orders that have stood for 30 "
            "minutes decide: a bid above the previous price or an offer below it, else their midpoint, "
            "else the theoretical price. On the execution day it is the final price. After five days "
            "without a trade the Board may suspend the series."
        ),
        _(
            "The price is rounded to the tick. If no source gives one, the previous price stands and "
            "staff are told. A session waits for a missing final price."
        ),
    ),
    Summary(
        "12",
        _("Initial margin"),
        _(
            "Each session multiplies the member's net position in a series by its rate, which is twice "
            "the price limit unless the Board sets another. Opposite positions in a spread group pay the "
            "spread's own rate."
        ),
        _(
            "A pair pays the spread rate once for each leg. Pairs that save most are made first, and none "
            "is made that saves nothing."
        ),
    ),
    Summary(
        "13",
        _("Variation margin"),
        _(
            "Each day a position gains or loses the change in its price, times its quantity and the value "
            "of a point. The change runs from the trade's price on the first day, and then from the "
            "previous settlement price. Losers' margin accounts pay the winners'."
        ),
        _(
            "No account goes below zero. What a payer lacks is its debt, and is withheld from that day's "
            "receivers in proportion; each then has a claim for it."
        ),
    ),
    Summary(
        "14",
        _("Maintenance margin"),
        _(
            "It is a percentage of the initial margin. A member whose margin falls to it must bring the "
            "margin back up to the whole initial margin."
        ),
        _("A call is made when margin less debt is at or below this level, whatever the cause."),
    ),
    Summary(
        "15",
        _("The reserve and guarantee funds"),
        _(
            "The funds serve only to meet an insolvent member's obligations. Whatever is paid above the "
            "required contribution goes to margin. The certificate shows the member's contribution, and "
            "the funds' totals are public."
        ),
    ),
    Summary(
        "16-17",
        _("Before and during trading"),
        _(
            "Before the open, the trading system is given each series' price, limit and rate, and each "
            "member's margin and positions. It refuses an order that breaks the price limit or the "
            "position limit. Members may add margin while trading goes on."
        ),
    ),
    Summary(
        "18.1-18.3",
        _("The session and the certificate"),
        _(
            "After each day's trading, the session works out settlement prices, variation and initial "
            "margin for each member and client, and the guarantee obligation. Each member gets them on "
            "its certificate."
        ),
        _(
            "A session is booked whole or not at all. It waits for staff if a price lies outside the "
            "day's limits."
        ),
    ),
    Summary(
        "18.4",
        _("The margin call"),
        _(
            "A member whose margin has fallen to the maintenance level or below must hold the whole "
            "initial margin by 10:00 on the next working day."
        ),
        _(
            "The top-up is the initial margin plus any debt, less the margin held. It falls as money "
            "arrives from any source, and the call opens again if the bank takes a payment back."
        ),
    ),
    Summary(
        "18.5",
        _("Positions after the session"),
        _(
            "When the session ends, positions are brought up to date with the day's trades and marked to "
            "the settlement price."
        ),
        _(
            "A cleared day takes no new trade. The rules are silent on mistakes: staff may clear the last "
            "day again until the next morning, and later void a trade by its opposite."
        ),
    ),
    Summary(
        "19",
        _("Paying margin in"),
        _("Margin is paid in tenge, at any time of the trading day, and earns no interest."),
    ),
    Summary(
        "20",
        _("Taking margin out"),
        _(
            "A member may take out what it holds above its initial margin; an order for more is refused. "
            "The money leaves by 10:00 on the next working day. The whole balance goes only to a member "
            "with no debt, and no position of its own or a client's."
        ),
        _(
            "Only an active member with no debt may order a transfer. Transfers already accepted reduce "
            "the excess."
        ),
    ),
    Summary(
        "21",
        _("Insolvency"),
        _(
            "A member is insolvent when it fails to pay variation margin, initial margin or a guarantee "
            "contribution on time. Its positions are then liquidated, as are those of a member suspended "
            "for unpaid fees or penalties."
        ),
        _(
            "An unmet margin call makes a member insolvent at its deadline, and an unmet guarantee call "
            "at 10:00 on the next working day. Nobody is made insolvent during force majeure."
        ),
    ),
    Summary(
        "22.1-22.3",
        _("The noon check and liquidation"),
        _(
            "An insolvent member has until 12:00 to close positions or pay. If it is still short, its "
            "accounts are blocked, its orders withdrawn, and its clients' positions moved to its own "
            "account to be closed. What is left that evening passes to other members."
        ),
        _(
            "It passes the check with no debt, no overdue contribution, and margin that covers its "
            "present positions after today's net loss."
        ),
    ),
    Summary(
        "22.4",
        _("Liquidation orders"),
        _(
            "The exchange offsets each position at the price that fills it whole, within the limits, or "
            "at the last trade's price if there are no opposite orders. These orders go first among "
            "equals, the larger before the smaller. After 60 minutes they may be split and repriced."
        ),
    ),
    Summary(
        "22.5-22.6",
        _("Transfer of positions"),
        _(
            "Positions that were not closed pass to other members in proportion to their own, at that "
            "day's settlement price, and are kept apart from their own. Members are told on the next "
            "trading day."
        ),
        _(
            "Only members on the opposite side receive them. The positions of all that day's insolvent "
            "members are netted first."
        ),
    ),
    Summary(
        "22.7",
        _("Liquidation on suspension"),
        _(
            "A member suspended for unpaid fees or penalties is liquidated from the open on its first day "
            "of suspension, with no time to close positions and no check at noon."
        ),
    ),
    Summary(
        "23",
        _("Who covers the loss"),
        _(
            "First the insolvent member's margin, then its own contribution, then other members' "
            "contributions, then the reserve fund. What it pays later restores the funds first, and then "
            "goes to the members whom it still owes. Using others' contributions is a ground for "
            "expulsion."
        ),
        _(
            "This runs on the morning after the liquidation, for all that day's insolvent members "
            "together. The exchange itself does not owe what stays uncovered."
        ),
    ),
    Summary(
        "24",
        _("Reinstatement"),
        _(
            "The Board may readmit a member that has paid everything, penalties included, once the last "
            "of its transferred series has reached execution. Its accounts and access open on the next "
            "working day."
        ),
    ),
    Summary(
        "25",
        _("Suspending and ending trading"),
        _(
            "If an insolvency threatens the market, the Board may suspend trading. The Council may end a "
            "series, and a last session then settles it."
        ),
    ),
    Summary(
        "26",
        _("Disputes"),
        _("Disputes are settled by negotiation, or else by the exchange's arbitration commission."),
    ),
    Summary(
        "27",
        _("Penalties for late payment"),
        _(
            "Late variation margin or a late contribution costs 0.1% a day, payable within three working "
            "days. The Board suspends a member with overdue penalties or other payments from all markets "
            "until it pays."
        ),
        _(
            "Each calendar day begun after the deadline counts whole. The penalty is invoiced, and is "
            "never taken from margin."
        ),
    ),
    Summary(
        "28",
        _("The exchange's own penalties"),
        _(
            "The exchange pays no more in penalties than the fees that it earned on the series from the "
            "breach to the payment."
        ),
    ),
    Summary(
        "29-30",
        _("Force majeure"),
        _(
            "Disasters, war, official bans, and failures of the interbank payment system or of the "
            "exchange's own systems excuse late settlement. Each needs its document. The side affected "
            "gives notice at once, and deadlines move by as long as it lasts."
        ),
        _(
            "No penalty runs meanwhile. A deadline never moves earlier than a member was told, even if "
            "the facts are recorded afterwards."
        ),
    ),
    Summary(
        "31",
        _("Confidentiality"),
        _(
            "The exchange discloses no member's balances, documents or trades without its written "
            "consent, unless the law requires it."
        ),
    ),
    Summary(
        "appendix 1",
        _("The exchange's account"),
        _("Gives the details of the correspondent account into which members pay."),
        _("The portal shows the details that the exchange has entered, and none until it has."),
    ),
    Summary(
        "appendix 2-7",
        _("Forms"),
        _(
            "Appendices 2 to 7 are the forms for admission, registering a client, bank details, a "
            "transfer, dividing payouts among accounts, and a credit from another account."
        ),
        _("Each form is filled in and signed in the portal, which can also print it."),
    ),
]
