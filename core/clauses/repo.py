"""The repo rules and their agreement on direct repo, in our own words."""

from django.utils.translation import gettext_lazy as _

from core.clauses.summary import Summary

RR = [
    Summary(
        "1-4",
        _("What a repo is"),
        _(
            "A repo is two deals in the same securities between the same sides: an opening, and an "
            "opposite closing on a later day. The seller gives the securities and receives the money."
        ),
        _("The portal says borrow and lend, because “buy” means opposite things in the two methods."),
    ),
    Summary(
        "4-1-6",
        _("Who may deal, and fees"),
        _(
            "A repo is made by members entitled to trade the security. A broker dealing for a client "
            "needs a commission agreement and the client's order. Both sides pay the exchange's fee."
        ),
        _(
            "A suspended member's orders lapse. Insolvency on the futures market does not by itself close "
            "repo to it."
        ),
    ),
    Summary(
        "7-9-3",
        _("The two methods, and eligible securities"),
        _(
            "A repo is made directly between two sides, or automatically in an auction, in securities "
            "admitted to that method. The Board bans a security from direct repo on set grounds, such as "
            "its issuer's failure to pay or the lack of a valuation, and lifts the ban when the ground "
            "has gone."
        ),
        _("A ban stops new deals; open ones run on. The trading hours are assumed."),
    ),
    Summary(
        "10",
        _("The term"),
        _(
            "The sides choose a direct repo's term, and the exchange sets those of automatic repo. A "
            "security that is redeemed within the term, wholly or partly, can't be used."
        ),
        _("The list of automatic terms and the longest direct term are assumed."),
    ),
    Summary(
        "11-12",
        _("Making a direct repo"),
        _(
            "One side offers the terms and the other accepts them. The annexed agreement on direct repo "
            "then binds both."
        ),
    ),
    Summary(
        "13",
        _("Making an automatic repo"),
        _(
            "Orders name an amount and a rate, and the borrower names the security. The trading system "
            "works out the quantity and the opening and closing amounts."
        ),
        _(
            "We assume best rate first, then time, at the resting order's rate. The quantity is rounded "
            "up, and a year has 365 days."
        ),
    ),
    Summary(
        "14-17",
        _("Certificates and settlement"),
        _(
            "Each repo gets an exchange certificate. The Central Depository settles both legs on the "
            "exchange's instructions. In an automatic repo the securities stay blocked with the buyer; in "
            "a direct one they do not."
        ),
        _(
            "The depository's report is the authority, however late it comes. Repo money never touches "
            "margin accounts."
        ),
    ),
    Summary(
        "18-19",
        _("Income, and days off"),
        _(
            "Income on the securities of an automatic repo goes to the seller; in a direct one the "
            "agreement decides. A closing date on a day off moves to the next working day."
        ),
        _(
            "An automatic repo's interest runs to the moved date. A direct repo's closing amount stays as "
            "agreed."
        ),
    ),
    Summary(
        "20-22-2",
        _("Readiness and confirmation"),
        _(
            "On the closing day each side declares that it is ready, except an automatic repo's buyer. "
            "For an account under the Confirmation System its controller confirms instead. Silence or "
            "refusal breaks the closing, and that side is at fault."
        ),
        _("If both are silent, both are at fault and neither pays the other. The cut-off hour is assumed."),
    ),
    Summary(
        "23-26",
        _("Changing a deal"),
        _(
            "The sides of a direct repo may together change its closing date, or annul the closing with "
            "two signatures each. An automatic repo's seller that lacks the securities may offer others. "
            "The exchange tells the depository of each change."
        ),
        _(
            "A new closing amount uses the rate first agreed. After an annulment, compensation stays "
            "where it is."
        ),
    ),
    Summary(
        "27-30",
        _("Failed legs"),
        _(
            "The side that fails an opening pays the other 0.1% of its amount, and both fees; there is no "
            "penalty if the buyer refused a substitute. The side that breaks a closing pays both fees. "
            "In a direct repo it also owes the agreement's penalty; in an automatic one the securities "
            "are unblocked for the buyer."
        ),
    ),
    Summary(
        "31-32",
        _("Sanctions and disputes"),
        _(
            "The Council may expel a member for a broken closing. It may fine a broker that dealt with no "
            "commission agreement 1,000 monthly calculation indices, and expel it for a repeat. The last "
            "point says how disputes are settled."
        ),
    ),
]

RA = [
    Summary(
        "1-8",
        _("What the agreement covers"),
        _(
            "It governs every direct repo, and defines its terms. Sums are rounded to the tiyn. The sides "
            "set a deal's figures in their orders."
        ),
        _("From point 41 on, the text's references to its own points are off by one. We follow their sense."),
    ),
    Summary(
        "9-10",
        _("Prices, rate and closing amount"),
        _(
            "The opening price is the market price adjusted by the coverage. The rate follows from the "
            "two prices and the term, and gives the closing amount for any other date. At closing, "
            "compensation and its interest are settled together with that amount."
        ),
        _("The rate is kept unrounded. All of a deal's sums use the length of the year in which it opened."),
    ),
    Summary(
        "11-14",
        _("Early closing"),
        _(
            "On the grounds that the agreement lists, a side may demand closing within two working days. "
            "After missed compensation, a demand made by 12:30 closes the deal that day. Demands are made "
            "through the trading system."
        ),
        _(
            "That demand is open until 12:30 on the working day after the missed payment. A demand lapses "
            "open proposals."
        ),
    ),
    Summary(
        "15-21",
        _("Revaluation"),
        _(
            "The securities' value, adjusted by the coverage, is compared with the money outstanding. The "
            "gap in per cent is the compensation deficit, DKP. When it reaches the agreed risk level, "
            "the exposed side is told, and may demand compensation by 12:30: the buyer after a fall, the "
            "seller after a rise."
        ),
        _(
            "Deals are revalued each morning and on each new price. A demand may be made on any day on "
            "which the gap holds."
        ),
    ),
    Summary(
        "22-26",
        _("Paying compensation"),
        _(
            "The payment closes the whole gap, and is due by 17:00 on the day of the demand. It counts "
            "first as a return of any compensation that the payer has received."
        ),
        _("The deficit is not rounded on the way. A missed payment stays payable."),
    ),
    Summary(
        "27-32",
        _("Returning compensation"),
        _(
            "Compensation goes back at closing, with interest at the repo rate for the days it was held, "
            "and is netted with the closing amount. On a controlled account, payments need the "
            "controller's confirmation. An annulled closing ends these obligations."
        ),
        _("Interest is summed over calendar days and rounded once. Fault does not change its rate."),
    ),
    Summary(
        "33-40",
        _("Events of the security and its issuer"),
        _(
            "Principal paid by the issuer counts as compensation from the seller. The buyer passes other "
            "income on within 10 working days, net of tax, and has the votes, unless agreed otherwise. "
            "Two weeks with no valuation, a reorganisation, or an action that can't be settled lets "
            "either side close early."
        ),
        _(
            "A payment belongs to a deal if its day is after the opening day and not after the day on "
            "which the deal ended."
        ),
    ),
    Summary(
        "41-45",
        _("Breaches"),
        _(
            "The side that breaks a closing pays interest on the opening amount at the repo rate plus "
            "five points, and any loss in the securities' value that runs against it. After missed "
            "compensation the other side may close early, at a rate moved five points against the side at "
            "fault."
        ),
        _(
            "The text says “negative” for both sides. We charge the seller after a fall in value, and the "
            "buyer after a rise. Compensation already paid stays."
        ),
    ),
    Summary(
        "46-50",
        _("Late payment"),
        _(
            "Compensation or its interest returned late costs 0.15% a day, and income passed on late "
            "earns the repo rate. Money received pays the obligation first, and then the penalty. The "
            "last points are what the sides declare to each other."
        ),
    ),
]
