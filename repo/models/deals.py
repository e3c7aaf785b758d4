from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from core import clock, texts
from core.db import money_field, state_field
from core.rules.money import ZERO
from core.rules.text import Working
from repo.models.accounts import DepositoryAccount
from repo.models.fields import Machine, Mandate, Side, SideTerms, fine_field
from repo.models.securities import Security
from repo.models.trading import Instrument, Order
from repo.rules import direct
from repo.rules.figures import Figure

_CHANGEABLE = (
    "security_id",
    "quantity",
    "opening_price",
    "opening_amount",
    "closing_price",
    "closing_amount",
    "agreed_date",
    "closing_date",
    "fee",
    "early_ground",
)


class Deal(Machine, SideTerms):
    """Both legs of one repo. The seller gives securities and borrows money."""

    class Method(models.TextChoices):
        DIRECT = "direct", _("Direct repo")
        AUTOMATIC = "automatic", _("Automatic repo")

    class State(models.TextChoices):
        CONCLUDED = "concluded", _("Concluded")
        OPEN = "open", _("Opened")
        CLOSED = "closed", _("Closed")
        OPENING_FAILED = "opening_failed", _("Opening failed")
        CLOSING_FAILED = "closing_failed", _("Closing broken")
        ANNULLED = "annulled", _("Annulled")

    class Ground(models.TextChoices):
        MISSED_COMPENSATION = "missed_compensation", _("Compensation was missed")
        NO_VALUATION = "no_valuation", _("No valuation for two weeks")
        REORGANISATION = "reorganisation", _("Reorganisation of the issuer")
        CORPORATE_ACTION = "corporate_action", _("A corporate action can't be settled")

    LIVE = (State.CONCLUDED, State.OPEN)
    STATE_TONES = {"concluded": "warn", "closed": "good", "opening_failed": "bad", "closing_failed": "bad"}

    method = models.CharField(_("method"), max_length=10, choices=Method.choices)
    seller = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("seller"))
    buyer = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("buyer"))
    security = models.ForeignKey(Security, models.PROTECT, related_name="deals", verbose_name=_("security"))
    quantity = models.BigIntegerField(_("quantity"))
    concluded_at = models.DateTimeField(_("concluded"), default=clock.now)
    opened_on = models.DateField(_("opening date"), db_index=True)
    opening_price = fine_field(_("opening price"))
    opening_amount = money_field(_("opening amount"))
    # These three stay as first agreed, and so fix the unrounded rate.
    term = models.PositiveSmallIntegerField(_("term, days"))
    year = models.PositiveSmallIntegerField(_("days in the year"))
    closing_price = fine_field(_("closing price"))
    rate = fine_field(_("rate, %"))
    agreed_date = models.DateField(_("agreed closing date"))
    closing_date = models.DateField(_("closing date"), db_index=True)
    closing_amount = money_field(_("closing amount"))
    fee = money_field(_("each side's fee"))

    coverage_pct = fine_field(_("coverage k, %"), null=True)
    risk_level_pct = fine_field(_("risk level, %"), null=True)
    early_ground = models.CharField(
        _("ground for early closing"), max_length=20, choices=Ground.choices, blank=True
    )

    # The demand on whose missing an early closing rests, and the terms that come back if it was not missed.
    early_demand = models.ForeignKey(
        "repo.Demand", models.PROTECT, null=True, related_name="+", editable=False
    )
    former_terms = models.JSONField(null=True, editable=False)

    instrument = models.ForeignKey(
        Instrument, models.PROTECT, null=True, related_name="deals", verbose_name=_("instrument")
    )
    matched_amount = money_field(_("matched amount"), null=True)

    penalty = money_field(_("penalty"), default=ZERO)
    final_payment = money_field(_("net sum at the close"), null=True)
    ended_on = models.DateField(_("ended on"), null=True)
    workings = models.JSONField(default=dict, editable=False)
    state = state_field(_("state"), State, State.CONCLUDED)

    class Meta:
        verbose_name = _("repo deal")
        verbose_name_plural = _("repo deals")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("repo:deal", args=[self.pk])

    @property
    def number(self) -> str:
        return f"RP-{self.pk:06d}"

    @property
    def is_direct(self) -> bool:
        return self.method == self.Method.DIRECT

    @property
    def is_blocked(self) -> bool:
        """RR 17, 30: whether the securities are blocked with the buyer."""
        return not self.is_direct and self.state == self.State.OPEN

    @property
    def may_close_sooner(self) -> bool:
        """RA 11: on these grounds the closing date is only the last day allowed."""
        return self.early_ground not in ("", self.Ground.MISSED_COMPENSATION)

    @property
    def is_opening_instructed(self) -> bool:
        return any(
            row.kind == "opening" and row.state in ("awaiting", "settled") for row in self.instructions.all()
        )

    @property
    def first_agreed_date(self) -> date:
        return self.opened_on + timedelta(days=self.term)

    @property
    def exact_rate(self) -> Fraction:
        if not self.is_direct:
            return Fraction(self.rate)
        return direct.exact_rate(self.opening_price, self.closing_price, self.term, self.year)

    @property
    def held(self) -> Decimal:
        """Compensation paid by the buyer, less compensation paid by the seller."""
        return sum((payment.amount for payment in self.compensations.all()), ZERO)

    def days_to(self, day: date) -> int:
        return (day - self.opened_on).days

    def party(self, side: str) -> "Party":
        return next(party for party in self.parties.all() if party.side == side)

    def set_figure(self, name: str, figure: Figure) -> None:
        setattr(self, name, figure.value)
        self.explain(name, figure.working)

    def explain(self, name: str, working: Working) -> None:
        self.workings[name] = texts.store(working)

    def terms(self) -> dict[str, object]:
        """All that a proposal or a demand can change, in a form that can be stored."""
        return {name: str(getattr(self, name)) for name in _CHANGEABLE} | {"workings": dict(self.workings)}

    def return_to(self, terms: dict[str, Any]) -> None:
        for name in _CHANGEABLE:
            field: Any = self._meta.get_field(name)
            setattr(self, name, field.to_python(terms[name]))
        self.workings = dict(terms["workings"])

    @transition(state, State.CONCLUDED, State.OPEN)
    def open(self) -> None: ...

    @transition(state, State.CONCLUDED, State.OPENING_FAILED)
    def fail_opening(self) -> None:
        self.ended_on = clock.today()

    @transition(state, State.OPEN, State.CLOSED)
    def close(self) -> None:
        self.ended_on = self.closing_date

    @transition(state, State.OPEN, State.CLOSING_FAILED)
    def break_closing(self) -> None:
        self.ended_on = min(self.closing_date, clock.today())

    @transition(state, State.OPEN, State.ANNULLED, conditions=[lambda deal: deal.is_direct])
    def annul(self) -> None:
        self.ended_on = clock.today()

    @transition(state, State.OPENING_FAILED, State.CONCLUDED, conditions=[lambda deal: deal.ended_on])
    def resume_opening(self) -> None:
        self._forget_the_end()

    @transition(state, State.OPEN, State.CONCLUDED, conditions=[lambda deal: deal.pk])
    def undo_opening(self) -> None: ...

    @transition(
        state,
        [State.CLOSED, State.CLOSING_FAILED, State.ANNULLED],
        State.OPEN,
        conditions=[lambda deal: deal.ended_on],
    )
    def resume(self) -> None:
        self._forget_the_end()

    def _forget_the_end(self) -> None:
        self.ended_on, self.penalty = None, ZERO
        self.final_payment = None  # type: ignore[assignment]
        for name in ("penalty", "final_payment"):
            self.workings.pop(name, None)


class Party(Mandate):
    """One side of a deal. Its account and mandate are hidden from the other side."""

    deal = models.ForeignKey(Deal, models.PROTECT, related_name="parties", verbose_name=_("deal"))
    side = models.CharField(_("side"), max_length=6, choices=Side.choices)
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    account = models.ForeignKey(
        DepositoryAccount, models.PROTECT, related_name="parties", verbose_name=_("depository account")
    )
    order = models.ForeignKey(
        Order, models.PROTECT, null=True, related_name="parties", verbose_name=_("repo order")
    )
    opening_confirmed_at = models.DateTimeField(_("opening confirmed"), null=True)
    ready_at = models.DateTimeField(_("ready to close"), null=True)
    at_fault = models.BooleanField(_("at fault"), default=False)

    class Meta:
        verbose_name = _("side of a deal")
        verbose_name_plural = _("sides of the deal")
        ordering = ["deal_id", "-side"]
        constraints = [
            models.UniqueConstraint(name="one_party_a_side", fields=["deal", "side"]),
            models.UniqueConstraint(name="one_side_a_member", fields=["deal", "member"]),
        ]

    def __str__(self) -> str:
        return f"{self.deal} {self.member}"

    @property
    def is_controlled(self) -> bool:
        return self.account.controller_id is not None

    @property
    def owes_readiness(self) -> bool:
        """RR 21, 22: the buyer in an automatic repo never does."""
        return self.ready_at is None and (self.deal.is_direct or self.side == Side.SELLER)

    @property
    def owes_opening_confirmation(self) -> bool:
        """A controller that comes after the instruction went out is not asked."""
        return (
            self.is_controlled and self.opening_confirmed_at is None and not self.deal.is_opening_instructed
        )


class Revaluation(models.Model):
    deal = models.ForeignKey(Deal, models.PROTECT, related_name="revaluations", verbose_name=_("deal"))
    at = models.DateTimeField(_("time"), default=clock.now)
    market_price = fine_field(_("market price"))
    deficit_pct = fine_field(_("cover deviation DKP, %"), digits=32)
    entitled = models.CharField(_("may demand"), max_length=6, choices=Side.choices, blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.deal} {self.at}"
