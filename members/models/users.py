from typing import Any

from django.conf import settings
from django.contrib.auth.models import AbstractUser
from django.contrib.postgres.fields import ArrayField
from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.roles import MEMBER_ROLES, STAFF_ROLES, Role


class User(AbstractUser):
    """Works for one member, or for none: staff, the trading system, the depository, confirmers."""

    member = models.ForeignKey(
        "members.Member",
        models.PROTECT,
        null=True,
        blank=True,
        related_name="users",
        verbose_name=_("member"),
    )
    roles = ArrayField(
        models.CharField(max_length=20, choices=Role.choices),
        default=list,
        blank=True,
        verbose_name=_("roles"),
    )
    language = models.CharField(_("language"), max_length=2, choices=settings.LANGUAGES, blank=True)
    # The routine notices that this user leaves out of their e-mail: `members.notice_kinds.Topic`.
    unmailed_topics = ArrayField(models.CharField(max_length=20), default=list, db_default=[], editable=False)
    date_joined = models.DateTimeField(_("date joined"), default=clock.now)

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                name="roles_fit_the_employer",
                condition=models.Q(
                    member__isnull=False,
                    is_staff=False,
                    is_superuser=False,
                    roles__contained_by=[role.value for role in MEMBER_ROLES],
                )
                | models.Q(member__isnull=True)
                & ~models.Q(roles__overlap=[role.value for role in MEMBER_ROLES]),
                violation_error_message=_("A member's user holds a member's roles, and no other user does."),
            )
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        # Django's admin reads this column; the roles are what decides it.
        self.is_staff = self.is_superuser or not set(self.roles).isdisjoint(STAFF_ROLES)
        super().save(*args, **kwargs)
