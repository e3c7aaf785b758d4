"""The books. PostgreSQL's triggers and constraints here hold whatever the application does."""

import pgtrigger
from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.db import append_only, money_field
from core.rules.money import ZERO


class Account(models.Model):
    """Balances are credits: the assets are negative, and all the accounts sum to zero."""

    class Kind(models.TextChoices):
        CORRESPONDENT = "correspondent", _("Correspondent account")
        MARGIN = "margin", _("Margin account")
        GUARANTEE = "guarantee", _("Guarantee account")
        RESERVE = "reserve", _("Reserve fund")
        SUSPENSE = "suspense", _("Suspense account")
        INCOME = "income", _("Fees and penalties received")
        RECEIVABLE = "receivable", _("Owed for payments taken back")

    ASSETS = (Kind.CORRESPONDENT, Kind.RECEIVABLE)

    kind = models.CharField(_("kind"), max_length=15, choices=Kind.choices)
    member = models.ForeignKey(
        "members.Member", models.PROTECT, null=True, related_name="accounts", verbose_name=_("member")
    )
    fund = models.CharField(_("contract type"), max_length=20, blank=True, db_collation="C")
    balance = money_field(_("balance"), default=ZERO, editable=False)

    NAMED_BY = ["member"]

    class Meta:
        verbose_name = _("ledger account")
        verbose_name_plural = _("ledger accounts")
        constraints = [
            models.UniqueConstraint(
                name="one_account", fields=["kind", "member", "fund"], nulls_distinct=False
            ),
            models.CheckConstraint(
                name="no_overdraft",
                condition=models.Q(balance__gte=0) | models.Q(kind__in=["correspondent", "receivable"]),
            ),
            models.CheckConstraint(
                name="member_accounts_have_a_member",
                condition=models.Q(kind__in=["margin", "guarantee"], member__isnull=False)
                | models.Q(member__isnull=True) & ~models.Q(kind__in=["margin", "guarantee"]),
            ),
        ]
        triggers = [
            pgtrigger.Protect(
                name="opens_empty", operation=pgtrigger.Insert, condition=~pgtrigger.Q(new__balance=0)
            ),
            pgtrigger.Trigger(
                name="only_postings_change_it",
                when=pgtrigger.Before,
                operation=pgtrigger.Update,
                func="""
                    IF pg_trigger_depth() < 2 THEN
                        RAISE EXCEPTION 'An account changes only through a posting';
                    END IF;
                    RETURN NEW;
                """,
            ),
        ]

    def __str__(self) -> str:
        return " ".join(str(part) for part in (self.member, self.get_kind_display(), self.fund) if part)


class Entry(models.Model):
    key = models.CharField(_("key"), max_length=300, unique=True)
    kind = models.CharField(_("kind"), max_length=40)
    description = models.JSONField(_("description"))
    booked_at = models.DateTimeField(_("booked"), default=clock.now, db_index=True)
    value_at = models.DateTimeField(_("money moved at"))
    # Fixed when the entry is made, so that no posting can be added to it later.
    posting_count = models.PositiveIntegerField()
    reverses = models.OneToOneField(
        "self", models.PROTECT, null=True, related_name="reversal", verbose_name=_("reverses")
    )

    class Meta:
        verbose_name = _("journal entry")
        verbose_name_plural = _("journal")
        constraints = [models.CheckConstraint(name="double_entry", condition=models.Q(posting_count__gte=2))]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="balances",
                when=pgtrigger.After,
                operation=pgtrigger.Insert,
                timing=pgtrigger.Deferred,
                func="""
                    IF (SELECT count(*) <> NEW.posting_count OR sum(amount) <> 0
                        FROM members_posting WHERE entry_id = NEW.id) THEN
                        RAISE EXCEPTION 'Entry % does not balance', NEW.key USING ERRCODE = 'check_violation';
                    END IF;
                    RETURN NULL;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"№ {self.pk}"


class Posting(models.Model):
    entry = models.ForeignKey(
        Entry, models.PROTECT, related_name="postings", db_index=False, verbose_name=_("journal entry")
    )
    line = models.PositiveIntegerField()
    account = models.ForeignKey(
        Account, models.PROTECT, related_name="postings", db_index=False, verbose_name=_("account")
    )
    amount = money_field(_("amount"))
    balance_after = money_field(_("balance"), default=ZERO)

    class Meta:
        verbose_name = _("posting")
        verbose_name_plural = _("postings")
        indexes = [models.Index(fields=["account", "id"])]
        constraints = [
            models.UniqueConstraint(name="one_posting_per_line", fields=["entry", "line"]),
            models.CheckConstraint(name="posting_moves_money", condition=~models.Q(amount=0)),
        ]
        triggers = [
            *append_only(),
            pgtrigger.Trigger(
                name="moves_the_balance",
                when=pgtrigger.Before,
                operation=pgtrigger.Insert,
                func="""
                    IF NOT EXISTS (SELECT FROM members_entry
                                   WHERE id = NEW.entry_id AND NEW.line < posting_count) THEN
                        RAISE EXCEPTION 'The entry has no such line' USING ERRCODE = 'check_violation';
                    END IF;
                    UPDATE members_account SET balance = balance + NEW.amount WHERE id = NEW.account_id
                    RETURNING balance INTO NEW.balance_after;
                    RETURN NEW;
                """,
            ),
        ]

    def __str__(self) -> str:
        return f"{self.account} {self.amount}"
