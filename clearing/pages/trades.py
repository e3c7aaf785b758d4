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
from core.web import ListPage, MemberPage

ALL = ("", _("All"))


class TradeFilters(forms.Form):
    day = forms.DateField(label=_("Trading day"), required=False)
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

    def clean_account(self) -> str:
        return self.cleaned_data["account"].upper()


class Trades(MemberPage, ListPage):
    columns = trade_columns(account_url)
    intro = _("One day at a time. Variation margin is shown once the day is cleared.")
    empty = _("No trades on this day.")
    per_page = 25

    @cached_property
    def filter_form(self) -> forms.Form:
        latest = last_day_traded(self.member) or clock.today()
        asked = self.request.GET.dict()
        return TradeFilters({**asked, "day": asked.get("day") or latest.isoformat()}, initial={"day": latest})

    @cached_property
    def rows(self) -> Any:
        if not self.filter_form.is_valid():
            return []
        return MemberTrades(
            self.member, **{name: value for name, value in self.filter_form.cleaned_data.items() if value}
        )

    def count_all(self) -> int:
        return len(self.rows)

    def get_title(self) -> Any:
        day: date | None = getattr(self.rows, "day", None)
        return _("Trades of %(day)s") % {"day": formats.day(day)} if day else _("Trades")
