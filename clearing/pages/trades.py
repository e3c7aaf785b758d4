from datetime import date
from functools import cached_property
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from clearing.documents.tables import trade_columns
from clearing.documents.trades import MemberTrades, Side, last_day_traded
from clearing.models import Series, Trade
from clearing.pages.positions import account_url
from core import clock, formats
from core.rules.text import Words
from core.web import Column, ListPage, MemberPage

ALL = ("", _("All"))


class TradeFilters(forms.Form):
    day = forms.DateField(label=_("From"), required=False)
    last_day = forms.DateField(label=_("To"), required=False)
    account = forms.CharField(label=_("Account"), required=False, max_length=50)
    series = forms.ChoiceField(
        label=_("Series"), required=False, choices=lambda: [ALL, *Series.objects.values_list("code", "code")]
    )
    side = forms.ChoiceField(label=_("Side"), required=False, choices=[ALL, *Side.choices])
    state = forms.ChoiceField(
        label=_("State"),
        required=False,
        choices=[
            ("", Trade.State.REPORTED.label),
            (Trade.State.CANCELLED.value, Trade.State.CANCELLED.label),
            (Trade.State.WITHDRAWN.value, Trade.State.WITHDRAWN.label),
        ],
    )

    def clean(self) -> None:
        first, last = self.cleaned_data.get("day"), self.cleaned_data.get("last_day")
        if first and last and last < first:
            self.add_error("last_day", _("The period ends before it begins."))

    def clean_account(self) -> str:
        return self.cleaned_data["account"].upper()


class Trades(MemberPage, ListPage):
    intro = _("Variation margin is shown once the day is cleared.")
    empty = _("No trades on this day.")
    per_page = 25

    @cached_property
    def filter_form(self) -> forms.Form:
        latest = last_day_traded(self.member) or clock.today()
        asked = self.request.GET.dict()
        first = asked.get("day") or asked.get("last_day") or latest.isoformat()
        return TradeFilters({**asked, "day": first}, initial={"day": latest})

    @property
    def _spans_days(self) -> bool:
        return bool(self.rows != [] and self.rows.last_day and self.rows.last_day != self.rows.day)

    def get_columns(self) -> list[Column]:
        first, *rest = trade_columns(account_url)
        return [first, Column(_("Trading day"), "day", "date"), *rest] if self._spans_days else [first, *rest]

    def sort_key(self, rows: Any, column: Column) -> str:
        is_stored = column.source in ("trade_id", "day", "quantity", "price")
        return str(column.source) if is_stored and isinstance(rows, MemberTrades) else ""

    @cached_property
    def rows(self) -> Any:
        if not self.filter_form.is_valid():
            return []
        return MemberTrades(
            self.member, **{name: value for name, value in self.filter_form.cleaned_data.items() if value}
        )

    def count_all(self) -> int:
        return len(self.rows)

    def get_title(self) -> Words:
        if self._spans_days:
            days = {"first": formats.day(self.rows.day), "last": formats.day(self.rows.last_day)}
            return _("Trades from %(first)s to %(last)s") % days
        day: date | None = getattr(self.rows, "day", None)
        return _("Trades of %(day)s") % {"day": formats.day(day)} if day else _("Trades")
