from datetime import date

from django.db import models
from django.utils.translation import gettext_lazy as _
from django_fsm import ConcurrentTransitionMixin, FSMModelMixin, transition

from core import clock
from core.db import state_field
from members.validators import validate_bin, validate_code


class Member(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """A firm. Its status is its standing on the futures market (CR 3, 5.1, 21-24)."""

    class Kind(models.TextChoices):
        BANK = "bank", _("Bank")
        NON_BANK = "non_bank", _("Non-bank organisation")
        NATIONAL_BANK = "national_bank", _("National Bank")

    class Status(models.TextChoices):
        APPLICANT = "applicant", _("Applicant")
        ADMITTED = "admitted", _("Admitted, first payments due")
        ACTIVE = "active", _("Active")
        INSOLVENT = "insolvent", _("Insolvent")
        LIQUIDATING = "liquidating", _("In liquidation")
        DEFAULTED = "defaulted", _("Defaulted")
        EXPELLED = "expelled", _("Expelled")
        LEFT = "left", _("Left the market")

    # Those whose trades are cleared.
    TRADING = (Status.ACTIVE, Status.INSOLVENT, Status.LIQUIDATING)

    # The C collation sorts as Python does, and ties in a split go to the lower code.
    code = models.CharField(
        _("code"), max_length=20, unique=True, validators=[validate_code], db_collation="C"
    )
    name = models.CharField(_("name"), max_length=200)
    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices, default=Kind.BANK)
    bin = models.CharField(_("BIN"), max_length=12, blank=True, validators=[validate_bin])
    repo_admitted = models.BooleanField(_("admitted to repo"), default=False)
    status = state_field(_("status"), Status, Status.APPLICANT)

    class Meta:
        verbose_name = _("member")
        verbose_name_plural = _("members")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                name="one_member_per_bin",
                fields=["bin"],
                condition=~models.Q(bin=""),
                violation_error_message=_("Another member has this BIN."),
            )
        ]

    def __str__(self) -> str:
        return self.code

    @property
    def is_national_bank(self) -> bool:
        return self.kind == self.Kind.NATIONAL_BANK

    def is_suspended(self, day: date | None = None) -> bool:
        return Suspension.in_force(day or clock.today()).filter(member=self).exists()

    @transition(status, [Status.APPLICANT, Status.LEFT], Status.ADMITTED)
    def admit(self) -> None: ...

    @transition(status, Status.ADMITTED, Status.ACTIVE)
    def activate(self) -> None: ...

    @transition(status, Status.ACTIVE, Status.INSOLVENT)
    def declare_insolvent(self) -> None: ...

    @transition(status, Status.INSOLVENT, Status.ACTIVE)
    def cure(self) -> None: ...

    @transition(status, [Status.ACTIVE, Status.INSOLVENT], Status.LIQUIDATING)
    def liquidate(self) -> None: ...

    @transition(status, Status.LIQUIDATING, Status.DEFAULTED)
    def declare_default(self) -> None: ...

    @transition(status, Status.DEFAULTED, Status.LIQUIDATING)
    def resume_liquidation(self) -> None: ...

    @transition(status, Status.DEFAULTED, Status.ACTIVE)
    def reinstate(self) -> None: ...

    @transition(status, [Status.APPLICANT, Status.ADMITTED, Status.ACTIVE, Status.DEFAULTED], Status.EXPELLED)
    def expel(self) -> None: ...

    @transition(status, [Status.ADMITTED, Status.ACTIVE, Status.DEFAULTED], Status.LEFT)
    def leave(self) -> None: ...


class Suspension(models.Model):
    """The Board's suspension of a member from every market, repo included."""

    class Ground(models.TextChoices):
        UNPAID = "unpaid", _("Overdue fees or penalties (CR 27.3)")
        REQUIREMENTS = "requirements", _("No longer meets the requirements (CR 3.2)")

    member = models.ForeignKey(Member, models.PROTECT, related_name="suspensions", verbose_name=_("member"))
    ground = models.CharField(_("ground"), max_length=15, choices=Ground.choices)
    decision = models.ForeignKey(
        "core.Decision", models.PROTECT, related_name="+", verbose_name=_("decision")
    )
    starts_on = models.DateField(_("from"))
    lifted_on = models.DateField(_("lifted on"), null=True, blank=True)

    class Meta:
        verbose_name = _("suspension")
        verbose_name_plural = _("suspensions")

    def __str__(self) -> str:
        return f"{self.member} {self.starts_on}"

    @classmethod
    def in_force(cls, day: date) -> "models.QuerySet[Suspension]":
        return cls.objects.filter(starts_on__lte=day).exclude(lifted_on__lte=day)


class Client(FSMModelMixin, ConcurrentTransitionMixin, models.Model):
    """A member's client, with the particulars of CR appendix 3."""

    class Person(models.TextChoices):
        LEGAL = "legal", _("Legal person")
        NATURAL = "natural", _("Natural person")

    class LegalForm(models.TextChoices):
        JOINT_STOCK = "joint_stock", _("Joint-stock company")
        PARTNERSHIP = "partnership", _("Limited liability partnership")

    class Activity(models.TextChoices):
        BANKING = "banking", _("Banking")
        INSURANCE = "insurance", _("Insurance")
        PENSION = "pension", _("Pension asset management")
        BROKERAGE = "brokerage", _("Broking and dealing")
        PRODUCTION = "production", _("Production")
        OTHER = "other", _("Other activity")

    class State(models.TextChoices):
        REGISTERED = "registered", _("Registered")
        STRUCK_OFF = "struck_off", _("Struck off")

    member = models.ForeignKey(Member, models.PROTECT, related_name="clients", verbose_name=_("member"))
    code = models.CharField(_("code"), max_length=20, validators=[validate_code], db_collation="C")
    name = models.CharField(_("name"), max_length=200, blank=True)
    person = models.CharField(_("legal status"), max_length=10, choices=Person.choices, default=Person.LEGAL)
    legal_form = models.CharField(_("legal form"), max_length=15, choices=LegalForm.choices, blank=True)
    activity = models.CharField(_("activity"), max_length=15, choices=Activity.choices, blank=True)
    is_resident = models.BooleanField(_("resident"), default=True)
    state = state_field(_("state"), State, State.REGISTERED)

    NAMED_BY = ["member"]

    class Meta:
        verbose_name = _("client")
        verbose_name_plural = _("clients")
        ordering = ["member_id", "code"]
        constraints = [models.UniqueConstraint(name="client_code_per_member", fields=["member", "code"])]

    def __str__(self) -> str:
        return self.trading_code

    @property
    def trading_code(self) -> str:
        return f"{self.member.code}/{self.code}"

    @property
    def money_code(self) -> str:
        return f"{self.trading_code}/KZT"

    @transition(state, State.REGISTERED, State.STRUCK_OFF)
    def strike_off(self) -> None: ...
