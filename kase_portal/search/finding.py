"""What was typed, and how one kind of row is searched for it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property, reduce
from operator import and_, or_
from typing import Any

from django.contrib import admin
from django.core.exceptions import ValidationError
from django.db.models import Model, Q, QuerySet

from core.admin import admin_url
from core.web import MoneyField
from core.web.values import Badge, read, state_badge
from members.models import Member, User

MOST_HITS = 10
_MOST_WORDS = 6
_NOTHING = Q(pk__in=[])
# Numbers are copied from letters and typed in a hurry: "№ tr 5", or with Cyrillic look-alikes.
_NUMBER = re.compile(r"[№# ]*(?:([A-Z]{2,3})[ \u2010-\u2015-]*)?([0-9]{1,12})(?:-[0-9]+)?")
_LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХ", "ABEKMHOPCTX")


@dataclass(frozen=True)
class Query:
    text: str

    @cached_property
    def words(self) -> list[str]:
        return self.text.split()[:_MOST_WORDS] if len(self.text) > 1 else []

    @cached_property
    def amounts(self) -> list[Decimal]:
        """With either sign. "1,234" may be two numbers to a form, but as a sum it can be only one."""
        typed = re.sub(r"(?i)^[-+−]|₸|kzt|тенге|теңге|тг\.?", "", self.text).strip()
        if re.fullmatch(r"[0-9]{1,3}([.,][0-9]{3})+", typed):
            typed = re.sub("[.,]", "", typed)
        try:
            amount = MoneyField().clean(typed)
        except ValidationError:
            return []
        return [amount, -amount]

    def key_after(self, prefix: str) -> int | None:
        found = _NUMBER.fullmatch(self.text.upper().translate(_LOOK_ALIKES))
        return int(found[2]) if found and prefix and found[1] in (None, prefix) else None


@dataclass(frozen=True)
class Hit:
    kind: Any
    name: Any
    url: str
    about: Any = ""
    day: date | None = None
    amount: Decimal | None = None
    state: Badge | None = None


def _state_of(row: Any) -> Badge | None:
    return next((state_badge(row, name) for name in ("state", "status") if hasattr(row, name)), None)


def _by_member(member: Member) -> Q:
    return Q(member=member)


@dataclass(frozen=True)
class Source:
    """A kind of row. `own` picks a member's rows, and None keeps them all for staff.

    `texts` are searched for each word, `exact` for the whole, and `amounts` for a sum. `name`, `about` and
    `day` are dotted paths or functions of the row. `url` is the member's page; staff go to their own.
    `manager` names the one to search, where the default one hides rows.
    """

    model: type[Model]
    prefix: str = ""
    texts: Sequence[str] = ()
    exact: Sequence[str] = ()
    amounts: Sequence[str] = ()
    own: Callable[[Member], Q] | None = _by_member
    is_public: bool = False
    manager: str = "_default_manager"
    name: Any = str
    about: Any = None
    day: Any = None
    related: Sequence[str] = ()
    state: Callable[[Any], Badge | None] = _state_of
    url: Callable[[Any, Any], str] = lambda row, member: row.get_absolute_url()

    def hits(self, query: Query, user: User) -> list[Hit]:
        """The newest, and one more than is shown if there are more."""
        rows = self._visible_to(user).filter(self._matching(query)).order_by("-pk")
        found = rows.select_related(*self.related) if self.related else rows
        return [self._hit(row, query, user) for row in found[: MOST_HITS + 1]]

    def _visible_to(self, user: User) -> QuerySet[Any]:
        rows: QuerySet[Any] = getattr(self.model, self.manager).all()
        if user.is_staff:
            return rows if admin.site.is_registered(self.model) else rows.none()
        if self.is_public:
            return rows
        return rows.filter(self.own(user.member)) if self.own and user.member else rows.none()

    def _matching(self, query: Query) -> Q:
        ways = [Q(**{f"{name}__in": {query.text, query.text.upper()}}) for name in self.exact]
        ways += [Q(**{f"{name}__in": query.amounts}) for name in self.amounts]
        if (key := query.key_after(self.prefix)) is not None:
            ways.append(Q(pk=key))
        if self.texts and query.words:
            ways.append(reduce(and_, map(self._mentioning, query.words)))
        return reduce(or_, ways, _NOTHING)

    def _mentioning(self, word: str) -> Q:
        return reduce(or_, (Q(**{f"{name}__icontains": word}) for name in self.texts))

    def _hit(self, row: Any, query: Query, user: User) -> Hit:
        sums = [getattr(row, name) for name in self.amounts]
        about = [read(row, self.about)] if self.about else []
        if user.is_staff and "member" in self.related:
            about.insert(0, row.member)
        return Hit(
            self.model._meta.verbose_name,
            read(row, self.name),
            admin_url(row) if user.is_staff else self.url(row, user.member),
            [part for part in about if part],
            read(row, self.day) if self.day else None,
            next((each for each in sums if each in query.amounts), sums[0] if len(sums) == 1 else None),
            self.state(row),
        )
