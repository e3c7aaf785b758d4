from datetime import date

from clearing import hooks
from clearing.limits import selectors, shifting

hooks.shifted_limits.add(selectors.shifted_limits)
hooks.former_bounds.add(selectors.former_bounds)
hooks.orders_changed.add(shifting.ask_for_review)
# Trades change the shares of open positions, on which the 2010 rule depends.
hooks.trades_changed.add(shifting.ask_for_review)


@hooks.session_starting.add
def catch_up(day: date) -> None:
    """A session asked for by staff runs outside the futures lane, and may overtake a review."""
    shifting.review(day)
