from django.db import models
from django.utils.translation import gettext_lazy as _

from core import texts
from core.rules.text import Text


class Decision(models.Model):
    """A minuted decision. Services that need one take it as an argument."""

    class Body(models.TextChoices):
        BOARD = "board", _("Management Board")
        COUNCIL = "council", _("Exchange Council")
        COMMITTEE = "committee", _("Valuation committee")

    body = models.CharField(_("decided by"), max_length=12, choices=Body.choices)
    decided_on = models.DateField(_("date"))
    minute_number = models.CharField(_("minute number"), max_length=40)
    subject = models.CharField(_("subject"), max_length=300)

    class Meta:
        verbose_name = _("decision")
        verbose_name_plural = _("decisions")
        ordering = ["-decided_on", "-pk"]

    def __str__(self) -> str:
        return texts.show(self.in_words())

    def in_words(self) -> Text:
        """For a history or a notice, which each reader sees in their own language."""
        body = self.Body(self.body).label
        return Text(
            "%(body)s, %(day)s, № %(number)s", body=body, day=self.decided_on, number=self.minute_number
        )
