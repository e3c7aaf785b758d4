from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from stdnum import isin

from core import clock, formats
from core.db import append_only
from members.validators import validate_code
from repo.models.fields import MAX_PRICE, fine_field
from repo.rules.bonds import Bond
from repo.rules.figures import four_places

FIRST_DAY = date(1990, 1, 1)
PLAUSIBLE_DAYS = [MinValueValidator(FIRST_DAY), MaxValueValidator(date(2100, 1, 1))]


def validate_isin(value: str) -> None:
    if not isin.is_valid(value) or isin.compact(value) != value:
        raise ValidationError(_("An ISIN is 12 capital letters and digits, and ends in its check digit."))


class Issuer(models.Model):
    name = models.CharField(_("name"), max_length=200, unique=True)

    class Meta:
        verbose_name = _("issuer")
        verbose_name_plural = _("issuers")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class Security(models.Model):
    code = models.CharField(_("code"), max_length=20, unique=True, validators=[validate_code])
    isin = models.CharField("ISIN", max_length=12, blank=True, validators=[validate_isin])
    name = models.CharField(_("name"), max_length=200, blank=True)
    issuer = models.ForeignKey(Issuer, models.PROTECT, related_name="securities", verbose_name=_("issuer"))
    restricted_to = models.ManyToManyField(
        "members.Member",
        blank=True,
        related_name="+",
        verbose_name=_("only these members may trade it"),
        help_text=_("Leave empty if every member admitted to repo may."),
    )
    delisted_on = models.DateField(_("delisted from"), null=True, blank=True, validators=PLAUSIBLE_DAYS)
    # A bond has all five, and they change only through `repo.market.bonds`.
    nominal = fine_field(_("Nominal"), null=True, blank=True, editable=False)
    coupon_pct = fine_field(_("Coupon rate, %"), null=True, blank=True, editable=False)
    coupons_per_year = models.PositiveSmallIntegerField(
        _("Coupons a year"), null=True, blank=True, editable=False
    )
    maturity = models.DateField(_("Maturity"), null=True, blank=True, editable=False)
    day_count = models.CharField(_("Day count"), max_length=15, blank=True, editable=False)

    class Meta:
        verbose_name = _("security")
        verbose_name_plural = _("securities")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                name="one_security_per_isin",
                fields=["isin"],
                condition=~models.Q(isin=""),
                violation_error_message=_("Another security has this ISIN."),
            )
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def full_name(self) -> str:
        return " · ".join(filter(None, [self.code, self.name, self.isin]))

    @property
    def bond(self) -> Bond | None:
        if not (self.maturity and self.coupons_per_year):
            return None
        return Bond(self.nominal, self.coupon_pct, self.coupons_per_year, self.maturity, self.day_count)

    @property
    def standing_actions(self) -> list["CorporateAction"]:
        return [action for action in self.actions.all() if not action.withdrawn_at]

    @property
    def is_delisted(self) -> bool:
        return self.delisted_on is not None and self.delisted_on <= clock.today()

    def valuation(self, day: date | None = None) -> "MarketPrice | None":
        """The price that stands on `day`, by default today."""
        return self.prices.filter(day__lte=day or clock.today()).order_by("-day", "-pk").first()

    def bans_in_force(self) -> "models.QuerySet[Ban]":
        mine = models.Q(security=self) | models.Q(issuer=self.issuer_id)
        return Ban.objects.filter(mine, lifted_on=None)


class MarketPrice(models.Model):
    security = models.ForeignKey(Security, models.PROTECT, related_name="prices", verbose_name=_("security"))
    day = models.DateField(_("valued on"))
    # In tenge. A bond's is as of `day`, by the terms then on record; deals use its clean price instead.
    price = fine_field(_("market price"))
    clean_price = fine_field(_("Clean price, %"), null=True)
    received_at = models.DateTimeField(_("received"), default=clock.now)

    class Meta:
        verbose_name = _("market price")
        verbose_name_plural = _("market prices")
        ordering = ["-day", "-pk"]
        indexes = [models.Index(fields=["security", "day"])]
        triggers = append_only()

    def __str__(self) -> str:
        return f"{self.security} {formats.day(self.day)}"


class Redemption(models.Model):
    security = models.ForeignKey(
        Security, models.PROTECT, related_name="redemptions", verbose_name=_("security")
    )
    day = models.DateField(_("date"), validators=PLAUSIBLE_DAYS)
    is_partial = models.BooleanField(_("partial"), default=False)

    NAMED_BY = ["security"]

    class Meta:
        verbose_name = _("redemption")
        verbose_name_plural = _("redemptions")
        ordering = ["day"]

    def __str__(self) -> str:
        return f"{self.security} {formats.day(self.day)}"


class Ban(models.Model):
    """The Board's ban on direct repo: of all an issuer's securities (RR 9-1), or of one (RR 9-3)."""

    class Ground(models.TextChoices):
        COUPON = "coupon", _("Interest not paid on time")
        PRINCIPAL = "principal", _("Principal not repaid on time")
        DIVIDEND = "dividend", _("Preferred dividends not paid on time")
        REPORTS = "reports", _("Financial statements three months late")
        DISCLOSURE = "disclosure", _("Material information ten days late")
        NO_VALUATION = "no_valuation", _("No valuation for two weeks")

    issuer = models.ForeignKey(
        Issuer, models.PROTECT, null=True, related_name="bans", verbose_name=_("issuer")
    )
    security = models.ForeignKey(
        Security, models.PROTECT, null=True, related_name="bans", verbose_name=_("security")
    )
    ground = models.CharField(_("ground"), max_length=15, choices=Ground.choices)
    decision = models.ForeignKey(
        "core.Decision", models.PROTECT, related_name="+", verbose_name=_("decision")
    )
    starts_on = models.DateField(_("from"), default=clock.today)
    lifted_on = models.DateField(_("lifted on"), null=True)
    lifting = models.ForeignKey(
        "core.Decision", models.PROTECT, null=True, related_name="+", verbose_name=_("decision to lift")
    )

    NAMED_BY = ["security", "issuer"]

    class Meta:
        verbose_name = _("ban")
        verbose_name_plural = _("bans")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.security or self.issuer}: {self.get_ground_display()}"


class CorporateAction(models.Model):
    class Kind(models.TextChoices):
        INCOME = "income", _("Payment of income")
        PRINCIPAL = "principal", _("Payment of principal")
        REORGANISATION = "reorganisation", _("Reorganisation of the issuer")
        MEETING = "meeting", _("Shareholders' meeting")
        OTHER = "other", _("Other corporate action")

    PAYMENTS = (Kind.INCOME, Kind.PRINCIPAL)

    security = models.ForeignKey(Security, models.PROTECT, related_name="actions", verbose_name=_("security"))
    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices)
    day = models.DateField(_("date"), validators=PLAUSIBLE_DAYS)
    per_security = fine_field(
        _("paid on each security"),
        default=Decimal(0),
        validators=[MinValueValidator(0), MaxValueValidator(MAX_PRICE)],
    )
    withholding_pct = fine_field(
        _("withheld, %"), default=Decimal(0), validators=[MinValueValidator(0), MaxValueValidator(100)]
    )
    description = models.CharField(_("description"), max_length=300, blank=True)
    applied_at = models.DateTimeField(_("applied to deals"), null=True, blank=True, editable=False)
    withdrawn_at = models.DateTimeField(_("Withdrawn"), null=True, blank=True, editable=False)
    # The date in a bond's schedule that this payment stands for. It follows the terms until staff change it.
    scheduled_for = models.DateField(_("due by the bond's terms on"), null=True, blank=True, editable=False)
    follows_terms = models.BooleanField(default=False, editable=False)

    class Meta:
        verbose_name = _("corporate action")
        verbose_name_plural = _("corporate actions")
        ordering = ["-day", "-pk"]
        constraints = [
            models.UniqueConstraint(
                name="one_corporate_action_of_a_kind_a_day",
                fields=["security", "kind", "day"],
                condition=models.Q(withdrawn_at=None),
                violation_error_message=_("This corporate action is already on record."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.security}: {self.get_kind_display()}, {formats.day(self.day)}"

    def clean(self) -> None:
        # A form does not check a constraint that names a field which it lacks.
        twins = CorporateAction.objects.filter(security=self.security_id, kind=self.kind, day=self.day)
        if not self.withdrawn_at and twins.filter(withdrawn_at=None).exclude(pk=self.pk).exists():
            raise ValidationError(_("This corporate action is already on record."))

    @property
    def exact_payment(self) -> Fraction:
        """On each security. A coupon, such as a twelfth of 100, may need more than 4 decimals."""
        bond = self.security.bond if self.scheduled_for else None
        if bond and self.per_security == four_places(bond.coupon):
            return bond.coupon
        return Fraction(self.per_security)
