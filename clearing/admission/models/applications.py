from decimal import Decimal
from uuid import uuid4

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django_fsm import transition

from core.db import money_field, state_field
from core.models import Decision
from core.rules.money import ZERO
from core.rules.text import Input, Text, Words
from members.models import Member
from members.paperwork.models import DRAFT_LABEL, Paper, appendix
from members.validators import validate_bin


class Application(Paper):
    """For admission to futures trading, or to more contract types (CR 3.1-3.4, 5.1, appendix 2)."""

    PREFIX = "AP"
    FORM = appendix(2)
    PAGE = "admission:application"
    PARTS = ("contract_types",)
    CLAUSE = "CR 3.1"
    TWO_SIGNATURES = True
    STATE_TONES = {**Paper.STATE_TONES, "admitted": "warn", "trading": "good"}

    class State(models.TextChoices):
        DRAFT = "draft", DRAFT_LABEL
        SUBMITTED = "submitted", _("Before the Board")
        ADMITTED = "admitted", _("Admitted, first payments due")
        TRADING = "trading", _("Trading is open")
        REFUSED = "refused", _("Refused")
        CANCELLED = "cancelled", _("Cancelled")

    OPEN = (State.DRAFT, State.SUBMITTED, State.ADMITTED)

    # A firm that applies through the public form becomes a member only when it is admitted.
    member = models.ForeignKey(  # type: ignore[assignment]
        Member, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("member")
    )
    # Whoever has it can follow the application without signing in.
    token = models.UUIDField(default=uuid4, unique=True, editable=False)
    name = models.CharField(_("full name of the firm"), max_length=200)
    kind = models.CharField(_("kind of firm"), max_length=15, choices=Member.Kind.choices)
    bin = models.CharField(_("BIN"), max_length=12, blank=True, validators=[validate_bin])
    contract_types = models.ManyToManyField(
        "clearing.ContractType", related_name="+", verbose_name=_("contract types")
    )
    head_position = models.CharField(_("position of the head of the firm"), max_length=100)
    head_name = models.CharField(_("head's surname and initials"), max_length=100)
    accountant_name = models.CharField(_("chief accountant's surname and initials"), max_length=100)
    email = models.EmailField(_("contact e-mail"), blank=True)
    decision = models.ForeignKey(
        Decision, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("decision")
    )
    first_margin = money_field(_("first margin"), default=ZERO)
    state = state_field(_("state"), State, State.DRAFT)

    class Meta(Paper.Meta):
        verbose_name = _("application")
        verbose_name_plural = _("applications")

    @property
    def applicant(self) -> Member:
        """For an application made in the portal, or one that has been admitted."""
        assert self.member is not None
        return self.member

    @property
    def is_public(self) -> bool:
        return bool(self.email)

    @property
    def was_taken_back(self) -> bool:
        """By its sender. One that staff set aside is cancelled too, but with a reason."""
        return self.state == self.State.CANCELLED and self.reason is None

    @property
    def public_url(self) -> str:
        return reverse("admission:follow", args=[self.token])

    @property
    def firm_name(self) -> str:
        return f"{self.name} ({self.member.code})" if self.member else self.name

    @property
    def type_codes(self) -> list[str]:
        return sorted(contract_type.code for contract_type in self.contract_types.all())

    def wording(self) -> Words:
        return Text(_("Please admit %(firm)s to exchange trading in futures."), firm=self.name)

    def small_print(self) -> list[Words]:
        return [
            _(
                "We undertake to observe all of the exchange's internal documents, among them the clearing "
                "rules, the futures trading rules and the regulation on the reserve and guarantee funds."
            ),
            _("We answer in full for the obligations from our own futures and from our clients'."),
        ]

    def particulars(self) -> list[Input]:
        return [
            (_("Kind of firm"), Member.Kind(self.kind).label),
            (_("BIN"), self.bin),
            (_("Contract types"), ", ".join(self.type_codes)),
            (_("Head of the firm"), f"{self.head_position}, {self.head_name}"),
            (_("Chief accountant"), self.accountant_name),
            *([(_("Contact e-mail"), self.email)] if self.email else []),
            *([(_("Decision"), str(self.decision))] if self.decision else []),
            *([(_("Trading code"), self.member.code)] if self.member else []),
        ]

    def signers(self) -> list[tuple[Words, str]]:
        if self.is_public:
            return [
                (f"{self.head_position}, {self.head_name}", ""),
                (Text(_("Chief accountant, %(name)s"), name=self.accountant_name), ""),
            ]
        return super().signers()

    @transition(state, State.DRAFT, State.SUBMITTED)
    def submit(self) -> None: ...

    @transition(state, State.SUBMITTED, State.ADMITTED)
    def admit(self, decision: Decision, member: Member, first_margin: Decimal) -> None:
        self.decision, self.member, self.first_margin = decision, member, first_margin

    @transition(state, State.ADMITTED, State.TRADING)
    def open_trading(self) -> None: ...

    @transition(state, State.SUBMITTED, State.REFUSED)
    def refuse(self, reason: Words, decision: Decision) -> None:
        self.keep_reason(reason)
        self.decision = decision

    @transition(state, [State.DRAFT, State.SUBMITTED], State.CANCELLED)
    def cancel(self) -> None: ...

    @transition(state, list(OPEN), State.CANCELLED)
    def lapse(self, reason: Words) -> None:
        self.keep_reason(reason)
