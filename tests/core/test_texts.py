import json
from datetime import date
from decimal import Decimal

from django.utils import translation
from django.utils.translation import gettext_lazy as _

from core import texts
from core.rules.text import Tenge, Text


def test_stored_words_are_shown_in_the_readers_language_not_the_writers():
    with translation.override("kk"):
        text = Text(
            "%(what)s %(amount)s %(day)s",
            what=_("Yes"),
            amount=Tenge(Decimal("-1234.5")),
            day=date(2025, 4, 7),
        )
        stored = json.loads(json.dumps(texts.store(text)))

    with translation.override("ru"):
        assert texts.show(stored) == "Да -1\u00a0234,50\u00a0₸ 07.04.2025"
    with translation.override("en"):
        assert texts.show(stored) == "Yes -1,234.50\u00a0₸ 7 Apr 2025"


def test_a_users_words_are_neither_translated_nor_formatted():
    with translation.override("ru"):
        assert texts.show(Text("%(a)s %(b)s", a="Yes", b="100%(a)s")) == "Yes 100%(a)s"
