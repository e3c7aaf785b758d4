from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from core import clock
from core.db import money_field, state_field
from core.rules.money import ZERO
from repo.models.accounts import DepositoryAccount
from repo.models.fields import Machine, Mandate, Side, SideTerms, fine_field
from repo.models.securities import Security


class Offer(Machine, Mandate, SideTerms):
    """One member's offer of a direct repo to another. It stands for its trading day."""

    class State(models.TextChoices):
        OFFERED = "offered", _("Offered")
        ACCEPTED = "accepted", _("Accepted")
        DECLINED = "declined", _("Declined")
        WITHDRAWN = "withdrawn", _("Withdrawn")
        LAPSED = "lapsed", _("Lapsed")

    STATE_TONES = {"offered": "warn"}

    key = models.CharField(_("key"), max_length=100)
    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="+", verbose_name=_("offered by")
    )
    counterparty = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="+", verbose_name=_("offered to")
    )
    account = models.ForeignKey(
        DepositoryAccount, models.PROTECT, related_name="+", verbose_name=_("depository account")
    )
    side = models.CharField(_("side"), max_length=6, choices=Side.choices)
    security = models.ForeignKey(Security, models.PROTECT, related_name="+", verbose_name=_("security"))
    quantity = models.BigIntegerField(_("quantity"))
    market_price = fine_field(_("market price"))
    coverage_pct = fine_field(_("coverage k, %"))
    closing_price = fine_field(_("closing price"))
    closing_date = models.DateField(_("closing date"))
    risk_level_pct = fine_field(_("risk level, %"))
    made_at = models.DateTimeField(_("time"), default=clock.now)
    deal = models.OneToOneField(
        "repo.Deal", models.PROTECT, null=True, related_name="offer", verbose_name=_("deal")
    )
    state = state_field(_("state"), State, State.OFFERED)

    class Meta:
        verbose_name = _("repo offer")
        verbose_name_plural = _("repo offers")
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(name="repo_offer_key", fields=["member", "key"])]

    def __str__(self) -> str:
        return f"OF-{self.pk:06d}"

    def get_absolute_url(self) -> str:
        return reverse("repo:offer", args=[self.pk])

    @transition(state, State.OFFERED, State.ACCEPTED)
    def accept(self, deal_id: int) -> None:
        self.deal_id = deal_id

    @transition(state, State.OFFERED, State.DECLINED)
    def decline(self) -> None: ...

    @transition(state, State.OFFERED, State.WITHDRAWN)
    def withdraw(self) -> None: ...

    @transition(state, State.OFFERED, State.LAPSED)
    def lapse(self) -> None: ...


class Instrument(models.Model):
    """What the automatic market trades: a term, eligible securities and a haircut (RR 8)."""

    code = models.SlugField(_("code"), max_length=40, unique=True)
    term = models.PositiveSmallIntegerField(
        _("term, days"), validators=[MinValueValidator(1), MaxValueValidator(366)]
    )
    securities = models.ManyToManyField(Security, related_name="instruments", verbose_name=_("securities"))
    haircut_pct = fine_field(_("haircut, %"), validators=[MinValueValidator(0)])
    lowest_rate = fine_field(
        _("lowest rate, %"), null=True, blank=True, help_text=_("An order outside the band is refused.")
    )
    highest_rate = fine_field(_("highest rate, %"), null=True, blank=True)
    is_traded = models.BooleanField(_("traded"), default=True)

    class Meta:
        verbose_name = _("repo instrument")
        verbose_name_plural = _("repo instruments")
        ordering = ["term", "code"]
        constraints = [
            models.CheckConstraint(
                name="haircut_below_100",
                condition=models.Q(haircut_pct__lt=100),
                violation_error_message=_("The haircut must be below 100."),
            ),
            models.CheckConstraint(
                name="rate_band_in_order",
                condition=models.Q(lowest_rate__lte=models.F("highest_rate")),
                violation_error_message=_("The lowest rate can't be above the highest."),
            ),
        ]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("repo:book", args=[self.code])


class Order(Machine, Mandate):
    class Side(models.TextChoices):
        BORROW = "borrow", _("Borrow")
        LEND = "lend", _("Lend")

    class State(models.TextChoices):
        RESTING = "resting", _("In the book")
        FILLED = "filled", _("Filled")
        CANCELLED = "cancelled", _("Cancelled")
        LAPSED = "lapsed", _("Lapsed")

    STATE_TONES = {"resting": "info", "filled": "good"}

    key = models.CharField(_("key"), max_length=100)
    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    account = models.ForeignKey(
        DepositoryAccount, models.PROTECT, related_name="+", verbose_name=_("depository account")
    )
    instrument = models.ForeignKey(
        Instrument, models.PROTECT, related_name="orders", verbose_name=_("instrument")
    )
    side = models.CharField(_("side"), max_length=6, choices=Side.choices)
    security = models.ForeignKey(
        Security, models.PROTECT, null=True, related_name="+", verbose_name=_("security")
    )
    amount = money_field(_("amount"))
    remaining = money_field(_("remaining"))
    rate = fine_field(_("rate, %"))
    day = models.DateField(_("date"), default=clock.today)
    placed_at = models.DateTimeField(_("time"), default=clock.now)
    state = state_field(_("state"), State, State.RESTING)

    class Meta:
        verbose_name = _("repo order")
        verbose_name_plural = _("repo orders")
        ordering = ["-pk"]
        indexes = [
            models.Index(name="repo_book", fields=["instrument", "day"], condition=models.Q(state="resting"))
        ]
        constraints = [
            models.UniqueConstraint(name="repo_order_key", fields=["member", "key"]),
            models.CheckConstraint(
                name="repo_order_not_overfilled",
                condition=models.Q(remaining__gte=0, remaining__lte=models.F("amount")),
            ),
        ]

    def __str__(self) -> str:
        return f"OR-{self.pk:06d}"

    def get_absolute_url(self) -> str:
        return reverse("repo:order", args=[self.pk])

    @transition(state, State.RESTING, State.FILLED)
    def fill(self) -> None:
        self.remaining = ZERO

    @transition(state, State.RESTING, State.CANCELLED)
    def cancel(self) -> None: ...

    @transition(state, State.RESTING, State.LAPSED)
    def lapse(self) -> None: ...
