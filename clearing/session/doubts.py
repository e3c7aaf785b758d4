"""A session in doubt waits until someone other than the sender has vouched for its inputs."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property
from hashlib import sha256

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from clearing import hooks
from clearing.intake import senders, warnings
from clearing.market import days, outside
from clearing.market.live import SeriesDay, market_on
from clearing.models import Release, SeriesResult, Session, Submission, SuppliedPrice
from clearing.rule_settings import RELEASE_STAFF_INPUTS
from clearing.session.prices import work_out_prices
from clearing.session.readiness import missing_inputs, obstacles
from core import audit, stage, texts
from core.queueing import enqueue
from core.refusals import Conflict, Forbidden, Refusal
from core.roles import Role, require_role
from core.rules.text import Text
from core.tasks import run_timetable
from core.timetable import Wait
from core.validation import save_valid
from members import ledger
from members.access import custody
from members.models import User

RELEASERS = (Role.CLEARING, Role.RISK)
_MOST_NAMED = 20
_FROM_ORDERS = (SeriesResult.Source.BID, SeriesResult.Source.OFFER, SeriesResult.Source.MIDPOINT)


@dataclass
class Doubts:
    """`prices` lie outside the limits. `staff_inputs` is empty unless the setting asks for their release."""

    day: date
    prices: list[SeriesResult]
    trades: outside.OutsideTrades
    staff_inputs: list[Submission]

    def __bool__(self) -> bool:
        return bool(self.prices or self.trades.count or self.staff_inputs)

    @cached_property
    def fingerprint(self) -> str:
        """Changes with anything that is in doubt, so that a release covers only what was seen."""
        prices = sorted(f"{result.series_id}:{result.price.normalize()}" for result in self.prices)
        seen = (self.day, prices, self.trades.digest, [each.pk for each in self.submissions])
        return sha256(repr(seen).encode()).hexdigest()

    @cached_property
    def submissions(self) -> list[Submission]:
        """The calls and files that brought the doubtful inputs."""
        ids = {*self.trades.submission_ids, *(each.pk for each in self.staff_inputs)}
        if any(result.source in _FROM_ORDERS for result in self.prices):
            ids.update(each.pk for each in senders.from_staff(self.day).filter(kind=Submission.Kind.ORDERS))
        for result in self.prices:
            supplied = SuppliedPrice.objects.filter(day=self.day, series=result.series, kind=result.source)
            ids.update(each.submission_id for each in supplied if each.submission_id)
        return list(Submission.objects.filter(pk__in=ids).select_related("load").order_by("pk"))

    @property
    def has_senders(self) -> bool:
        return bool(self) and any(each.sender for each in self.submissions)

    @cached_property
    def texts(self) -> list[Text]:
        found = [
            warnings.price_outside(
                _("Final price") if result.source == SeriesResult.Source.FINAL else _("Settlement price"),
                result.series,
                result.price,
                (result.day_lower, result.day_upper),
            )
            for result in self.prices
        ]
        found += warnings.trades_outside(self.trades)
        if unnamed := self.trades.count - len(self.trades.furthest):
            found.append(Text(_("Further trades outside the limits: %(count)s."), count=unnamed))
        if self.staff_inputs:
            found.append(Text(_("Inputs sent by staff: %(count)s"), count=len(self.staff_inputs)))
        return found

    def releases(self) -> QuerySet[Release]:
        return Release.objects.filter(day=self.day, fingerprint=self.fingerprint).select_related(
            "released_by"
        )

    def is_released(self) -> bool:
        """One person will do who sent none of it. Otherwise it takes two, so that each has a second."""
        users = {release.released_by for release in self.releases()}
        return len(users) > 1 or any(
            not self._may_be_sent_by(user.username) or stage.acts_alone(user) for user in users
        )

    def is_only_sender(self, user: User) -> bool:
        by_hand = [each for each in self.submissions if each.source in Submission.BY_HAND]
        return {each.sender for each in by_hand} == {user.username} and not stage.acts_alone(user)

    def wait(self) -> Wait | None:
        if not self or self.is_released():
            return None
        message = _("It is in doubt, and a second person must release it. %(first)s")
        return Wait("in_doubt", message, first=self.texts[0])

    def _may_be_sent_by(self, name: str) -> bool:
        """Whoever made the trading system's token can send in its name."""
        named = {each.sender for each in self.submissions}
        is_anyones = any(each.source == Submission.Source.COMMAND_LINE for each in self.submissions)
        return is_anyones or name in named or name in custody.token_makers(named)


def doubts_in(day: date, market: dict[str, SeriesDay], results: list[SeriesResult]) -> Doubts:
    has_outside = any(result.trades_outside_limits for result in results)
    return Doubts(
        day,
        [result for result in results if not result.day_lower <= result.price <= result.day_upper],
        outside.outside_trades(day, market, most=_MOST_NAMED) if has_outside else outside.NONE,
        list(senders.from_staff(day)) if RELEASE_STAFF_INPUTS.on(day) else [],
    )


def doubts_on(day: date) -> Doubts:
    """As the day stands now. It writes nothing and takes no lock."""
    market = market_on(day)
    return doubts_in(day, market, work_out_prices(Session(day=day), None, market))


def unreleased(day: date) -> Wait | None:
    """Clearing a reopened day again takes two people anyway, and they are shown its doubts."""
    return None if days.reopened_day() else doubts_on(day).wait()


def reasons_to_wait(day: date) -> list[Wait]:
    return [*obstacles(day), *filter(None, [unreleased(day)])]


def no_doubt(day: date) -> Refusal:
    return Refusal("no_doubt", _("Nothing in the session of %(day)s is in doubt."), day=day)


@transaction.atomic
def release(day: date, user: User, fingerprint: str, reason: str) -> Doubts:
    """`fingerprint` is that of the doubts which the user was shown. Releasing again changes nothing."""
    require_role(user, *RELEASERS)
    ledger.lock_books()
    days.require_open(day)
    # Without these nobody can have seen who would pay what.
    for obstacle in missing_inputs(day):
        raise obstacle
    # Shifts that are due come first, as they will in the session.
    hooks.session_starting(day)
    doubts = doubts_on(day)
    if not doubts:
        raise no_doubt(day)
    if fingerprint != doubts.fingerprint:
        raise Conflict(
            "doubts_changed", _("What is in doubt has changed since you looked. Look at it again.")
        )
    if doubts.is_only_sender(user):
        raise Forbidden("four_eyes", _("You sent what is in doubt, so another person must release it."))
    if not doubts.releases().filter(released_by=user).exists():
        shown = [texts.store(text) for text in doubts.texts]
        given = Release(day=day, fingerprint=fingerprint, doubts=shown, released_by=user, reason=reason)
        audit.record("release", save_valid(given), Text(_("Session released: %(reason)s"), reason=reason))
        enqueue(run_timetable)
    return doubts
