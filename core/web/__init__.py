"""The page kit. docs/pages.md has an example of each piece."""

from core.web.blocks import (
    Block,
    Button,
    Column,
    Fact,
    Facts,
    Folded,
    Note,
    Payee,
    Prose,
    SideBySide,
    Stat,
    Stats,
    Table,
)
from core.web.charts import Band, LineChart, Segment, Series, StackedBar, Threshold
from core.web.details import DetailPage, action
from core.web.fields import MoneyField, NumberField
from core.web.filters import ChoiceFilter, DateRangeFilter
from core.web.lists import ListPage
from core.web.pages import MemberPage, Page, PublicPage, UserPage
from core.web.service_forms import ServiceFormPage
from core.web.values import Badge, FactRow, Link

__all__ = [
    "Badge",
    "Band",
    "Block",
    "Button",
    "ChoiceFilter",
    "Column",
    "DateRangeFilter",
    "DetailPage",
    "Fact",
    "FactRow",
    "Facts",
    "Folded",
    "LineChart",
    "Link",
    "ListPage",
    "MemberPage",
    "MoneyField",
    "Note",
    "NumberField",
    "Page",
    "Payee",
    "Prose",
    "PublicPage",
    "Segment",
    "Series",
    "ServiceFormPage",
    "SideBySide",
    "StackedBar",
    "Stat",
    "Stats",
    "Table",
    "Threshold",
    "UserPage",
    "action",
]
