"""Which job goes first, where several fall due at one moment. Any other job follows these, by name."""

RUNNING_ORDER = (
    # At any hour: the session must see a shift that falls due at the close.
    "limits.review",
    # 09:00
    "core.reckoning",  # tries again what could not be booked, so that the others start from the facts
    "transfers.pay",  # accepted transfers leave first, so a waterfall finds the balances as they will stay
    "admission.refunds",  # sees the refunds that have just been paid
    "defaults.morning",  # reinstatements, waterfalls, guarantee calls, reminders, the month's penalties
    "defaults.reserve",  # after the waterfalls, whose cap was fixed the day before
    "repo.morning",
    # 10:00 and 12:00, unless force majeure or downtime has moved them
    "defaults.mistakes",
    "defaults.suspensions",  # a suspended member is liquidated with no call or test
    "defaults.calls",
    "defaults.test",
    # 15:30
    "clearing.session",
    "defaults.close",
    "makers.day",
)
