from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.roles import Role


class Controller(models.Model):
    """A participant in the Confirmation System, such as a custodian (RR 4.8)."""

    name = models.CharField(_("name"), max_length=200, unique=True)
    users = models.ManyToManyField(
        settings.AUTH_USER_MODEL,
        blank=True,
        related_name="controllers",
        limit_choices_to={"roles__contains": [Role.CONFIRMER.value]},
        verbose_name=_("users"),
    )

    class Meta:
        verbose_name = _("controller")
        verbose_name_plural = _("controllers")
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class DepositoryAccount(models.Model):
    number = models.CharField(_("number"), max_length=50, unique=True)
    member = models.ForeignKey(
        "members.Member", models.PROTECT, related_name="depository_accounts", verbose_name=_("member")
    )
    client = models.ForeignKey(
        "members.Client", models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("client")
    )
    controller = models.ForeignKey(
        Controller,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="accounts",
        verbose_name=_("controller"),
    )
    barred = models.ManyToManyField(
        "repo.Security", blank=True, related_name="+", verbose_name=_("securities that it can't take")
    )
    is_open = models.BooleanField(_("in use"), default=True)

    NAMED_BY = ["client", "member"]

    class Meta:
        verbose_name = _("depository account")
        verbose_name_plural = _("depository accounts")
        ordering = ["number"]

    def __str__(self) -> str:
        return f"{self.number} ({self.client or self.member})"

    def clean(self) -> None:
        if self.client and self.client.member_id != self.member_id:
            raise ValidationError({"client": _("This is another member's client.")})


class Sanction(models.Model):
    """The Council's fine or expulsion (RR 31 to 31-2)."""

    class Kind(models.TextChoices):
        FINE = "fine", _("Fine: no commission agreement")
        EXPELLED_FOR_REPEAT = "expelled_for_repeat", _("Expulsion: again no commission agreement")
        EXPELLED_FOR_BREAK = "expelled_for_break", _("Expulsion: broken closing")

    member = models.ForeignKey("members.Member", models.PROTECT, related_name="+", verbose_name=_("member"))
    deal = models.ForeignKey("repo.Deal", models.PROTECT, related_name="sanctions", verbose_name=_("deal"))
    kind = models.CharField(_("kind"), max_length=20, choices=Kind.choices)
    complaint = models.CharField(_("complaint"), max_length=300, blank=True)
    decision = models.ForeignKey(
        "core.Decision", models.PROTECT, related_name="+", verbose_name=_("decision")
    )
    invoice = models.ForeignKey(
        "members.Invoice", models.PROTECT, null=True, related_name="+", verbose_name=_("invoice")
    )
    imposed_at = models.DateTimeField(_("time"), default=clock.now)

    class Meta:
        verbose_name = _("repo sanction")
        verbose_name_plural = _("repo sanctions")
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.member}: {self.get_kind_display()}"
