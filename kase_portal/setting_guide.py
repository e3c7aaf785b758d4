"""The rule settings by subject, and what each does. A key may be a pattern; the first that fits is taken."""

from django.utils.translation import gettext_lazy as _

# A subject's settings are those whose key begins with one of its words.
SUBJECTS = [
    (_("Working day and nightly checks"), ["day", "timetable", "verify", "evidence", "loads"]),
    (_("Trading and the clearing session"), ["futures", "session", "margin_call"]),
    (_("Payments and fees"), ["transfers", "statements", "fees"]),
    (_("Members and announcements"), ["admission", "notice", "force_majeure"]),
    (_("Insolvency and the funds"), ["default", "reserve"]),
    (_("Shifts of price limits"), ["limits"]),
    (_("Market makers"), ["makers"]),
    (_("Stress tests and back-tests"), ["risk"]),
    (_("Repo"), ["repo"]),
    (_("The exchange's details"), ["bank"]),
]

HELP = {
    "day.end": _("A deadline counted in days, such as an invoice's, runs out at this hour of its last day."),
    "day.morning": _(
        "Insolvent members' debts are covered, guarantee calls go out and repos are revalued at this hour."
    ),
    "timetable.late_after_minutes": _("Work that has waited longer than this is reported to staff as late."),
    "verify.at": _("The books are worked out again at this hour, and any difference raises an alert."),
    "verify.days": _("More days find older faults, and make the nightly check longer."),
    "evidence.hash_at": _(
        "Auditors are sent a fingerprint of the records, by which a later change can be found."
    ),
    "loads.preview_minutes": _("A file that is not confirmed in this time has to be previewed again."),
    "futures.opens": _("Orders that are checked before this hour are refused."),
    "futures.closes": _("Standing orders lapse at this hour, and the day is cleared."),
    "session.hold": _(
        "If on, the session does not start by the clock alone, so late trades are not left out."
    ),
    "session.idle_days": _("Staff are told, as the Board may then suspend the series."),
    "session.release_staff_inputs": _(
        "If on, a session that would use anything entered by staff waits until another person releases it."
    ),
    "session.standing_minutes": _(
        "It matters only on a day with no trades in the series. Newer orders are passed over."
    ),
    "margin_call.due": _("A member that has not paid by this hour of the next working day is insolvent."),
    "margin_call.least_notice_minutes": _(
        "A late session moves the deadline, so that the member has at least this long to pay."
    ),
    "transfers.window_opens": _("A transfer order can't be handed in before this hour."),
    "transfers.window_closes": _("After this hour a transfer order has to wait for the next working day."),
    "transfers.paid_at": _("Each accepted order is checked again at this hour, and paid or refused."),
    "transfers.paid_by": _("This is the hour promised to members. Keep it later than the hour of payment."),
    "transfers.purpose_code": _("It is written on each payment in the file for the bank."),
    "transfers.credit_days_back": _("An earlier day is refused as a likely slip."),
    "transfers.standing_order_days_ahead": _("A later day is refused as a likely slip."),
    "statements.match_days": _("A line is matched only to an entry that is this close to it in time."),
    "fees.per_contract": _("Each side pays it, on a monthly invoice. Zero means no fee."),
    "fees.days_to_pay": _("After this the invoice is overdue, which is a ground for suspension."),
    "admission.first_margin": _(
        "This is what a new member is asked to pay in before it trades, unless its admission names "
        "another sum."
    ),
    "admission.public_applications": _(
        "It guards the form against flooding. Further applications are refused that day."
    ),
    "admission.refund_days": _("They are counted from the Council's decision."),
    "notice.*": _("A change can't take effect sooner than this after it is announced."),
    "force_majeure.certificate_days": _("They are calendar days, counted from the start of the failure."),
    "default.check": _("An insolvent member that is still short at this hour is liquidated."),
    "default.reminder": _("This is the last warning before liquidation. Keep it earlier than the check."),
    "default.grace_minutes": _("A member gets at least this long to act when the delay was not its own."),
    "default.penalty_pct": _(
        "It is charged on late variation margin or a late contribution, for each calendar day begun."
    ),
    "default.penalty_days": _("After this the invoice is overdue, which is a ground for suspension."),
    "default.refill_days": _("A member that has not refilled its contribution by then becomes insolvent."),
    "default.reprice_minutes": _("Until then staff can't change an unfilled liquidation order."),
    "default.reserve_cap_pct": _("It is taken on the fund's balance after the liquidation day's session."),
    "default.restore_days": _("After this the other members are called to refill their own contributions."),
    "reserve.fee_day": _("The previous month's part is moved on this day."),
    "reserve.fee_pct": _("The rest of the fees stays with the exchange."),
    "limits.2010.coefficient": _("The bound moves by the morning's limit times this."),
    "limits.2010.debt_coefficient": _(
        "It replaces the usual coefficient, so that bounds move less while a debt is unpaid."
    ),
    "limits.2010.halt_minutes": _("Every series of every type stops for this long when a bound moves."),
    "limits.*.most": _("After so many shifts, the series' bounds stay for the rest of the day."),
    "limits.2010.share_pct": _("A series with a smaller share is never shifted."),
    "limits.2010.threshold_pct": _("An order priced beyond this point starts the wait."),
    "limits.*.wait_minutes": _("Orders must press on the bound for this long with no break."),
    "limits.2016.coefficient": _("The shift is the distance between the bounds times this."),
    "limits.2016.distance_pct": _("A best order nearer to the bound than this starts the wait."),
    "makers.currency.*": _(
        "It is in tenge. While the offer is further above the bid, the maker does not comply."
    ),
    "makers.stock.*": _(
        "It is a percentage of the bid. While the spread is wider, the maker does not comply."
    ),
    "makers.discount.normal": _(
        "It comes off the fees of a day on which the maker kept the normal spread, in any market."
    ),
    "makers.discount.volatile": _(
        "It comes off the fees of a volatile day on which the maker kept only the wider spread."
    ),
    "makers.distance_pct": _("A quote further from the last trade's price does not count."),
    "makers.*.days": _("The test looks back over this many trading days."),
    "makers.*_move.pct": _(
        "A larger net move of the settlement price is a ground to declare the market volatile."
    ),
    "makers.size.*": _("It is in contracts, on each side of the best quote."),
    "makers.time_pct": _("Below this share of trading time, that series and day earn no discount."),
    "makers.volume.times": _("A maker that has traded so much has a ground to ask for a volatile market."),
    "risk.confidence_pct": _("A higher share gives a higher proposed limit, and so more margin."),
    "risk.fewest_moves": _("With a shorter price history, no limit is proposed."),
    "risk.largest_shock_pct": _("The search for the move that exhausts the funds stops here."),
    "risk.stress_at": _("Keep it after the session, so that it tests that day's positions."),
    "repo.opens": _("No repo is struck before this hour."),
    "repo.closes": _("No repo is struck after this hour, and unmatched orders lapse."),
    "repo.automatic_terms": _("List them with commas. An instrument may have only one of these terms."),
    "repo.automatic_year": _(
        "Interest is the amount times the rate times the days, divided by this, in leap years too."
    ),
    "repo.compensation_by": _(
        "Compensation not paid by this hour of the day of the demand lets the other side close early."
    ),
    "repo.cut_off": _("A side that is still silent at this hour of the closing day has broken the closing."),
    "repo.demands_by": _("After this hour, compensation or a same-day closing can't be demanded that day."),
    "repo.early_closing_days": _(
        "They are counted from a demand made on a ground that is neither side's fault."
    ),
    "repo.failed_opening_pct": _("The side at fault pays the other this part of the opening amount."),
    "repo.fee_pct": _(
        "It is invoiced to both sides, or twice to a side that breaks the deal. Zero means no fee."
    ),
    "repo.fine_indices": _("The Council's fine is this number times the index's value."),
    "repo.index_value": _("The law sets it each year, so change it from each 1 January."),
    "repo.income_days": _("Income that the buyer holds longer earns the repo rate."),
    "repo.late_return_pct": _("It is charged on the unpaid sum for each day of delay."),
    "repo.longest_term": _("Neither a new deal nor an extension may run longer, counted from the opening."),
    "repo.no_valuation_days": _(
        "After so long the Board may ban the security, and either side may close early."
    ),
    "repo.payment_days": _("They are counted from the day on which the sum is charged."),
    "repo.surcharge_pct": _(
        "They go against the side at fault in a broken closing, or an early one after missed compensation."
    ),
    "repo.stale_price_days": _("A security's price that is older than this is marked as stale."),
    "repo.far_price_pct": _(
        "A security's price or an issuer's payment that moves further than this is queried at entry."
    ),
    "repo.far_rate_points": _(
        "The dealer is warned before confirming a rate so far from the market. It catches a slip such as "
        "155 for 15.5."
    ),
    "bank.*.??": _("It is shown to readers of this language. If it is blank, they see the main spelling."),
    "bank.*": _("Members write it on their payments, and it heads the exchange's documents."),
}
