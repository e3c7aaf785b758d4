"""Filters and tags that every template has without `{% load %}`."""

from decimal import Decimal
from typing import Any

from django import template
from django.db.models import Model
from django.urls import reverse
from django.utils.dates import MONTHS_ALT, WEEKDAYS_ABBR
from django.utils.html import format_html, json_script
from django.utils.safestring import SafeString
from django.utils.translation import get_language, gettext

from core import audit, formats, texts
from core.clauses.citations import CITATION
from core.web import values
from core.web.blocks import Facts, Stats, Table
from core.web.fields import use_native_pickers
from core.web.periods import presets
from core.web.workings import working_html

register = template.Library()


@register.filter
def tenge(amount: Any) -> str:
    return values.as_text(amount, "money")


@register.filter
def number(value: Any, places: int | None = None) -> str:
    if isinstance(value, Decimal | int):
        return formats.number(value, places)
    return values.as_text(value, "number")


@register.filter
def day(value: Any) -> str:
    return values.as_text(value, "date")


@register.filter
def moment(value: Any) -> str:
    return values.as_text(value, "moment")


@register.filter
def show(value: Any) -> str:
    return texts.show(value)


@register.simple_tag
def icon(name: str) -> SafeString:
    return format_html('<span class="k-icon" data-icon="{}" aria-hidden="true"></span>', name)


@register.simple_tag
def badge(subject: Any, option: Any = None) -> SafeString:
    """`{% badge row %}`, `{% badge row "status" %}`, or words and a tone: `{% badge label "good" %}`."""
    if isinstance(subject, Model):
        subject = values.state_badge(subject, option or "state")
    elif not isinstance(subject, values.Badge):
        subject = values.Badge(subject, option or "neutral")
    return values.as_html(subject)


@register.simple_tag
def figure(value: Any, working: Any = None, kind: values.Kind | None = None) -> SafeString:
    """Opens to its working. A number is shown as money if the working's result is, or there is no working."""
    result = texts.store(working)["result"] if working else {"tenge": None}
    is_money = isinstance(result, dict) and "tenge" in result
    return values.as_html(value, kind or ("money" if is_money else "number"), working=working)


@register.simple_tag(name="working")
def open_working(working: Any) -> SafeString:
    return working_html(working)


@register.simple_tag
def facts(items: Any, title: Any = "") -> SafeString:
    return (items if isinstance(items, Facts) else Facts(items, title)).__html__()


@register.simple_tag
def stats(items: Any) -> SafeString:
    return (items if isinstance(items, Stats) else Stats(items)).__html__()


@register.simple_tag
def table(block: Table) -> SafeString:
    return block.__html__()


@register.inclusion_tag("kit/history.html")
def history(subject: Any, limit: int = 100) -> dict[str, Any]:
    return {"events": audit.history(subject).reverse()[:limit] if isinstance(subject, Model) else ()}


@register.inclusion_tag("kit/buttons.html", takes_context=True)
def buttons(context: template.Context, items: Any) -> dict[str, Any]:
    return {"items": [button for button in items or () if button.is_shown_to(context["request"].user)]}


@register.inclusion_tag("kit/form_fields.html")
def form_fields(form: Any) -> dict[str, Any]:
    use_native_pickers(form)
    return {"form": form}


@register.inclusion_tag("kit/periods.html", takes_context=True)
def periods(context: template.Context, form: Any) -> dict[str, Any]:
    return {"presets": presets(form, context["request"].GET) if form is not None else []}


@register.simple_tag
def script_words() -> SafeString:
    """What kit/reading.js needs to know of the reader's language."""
    is_english = (get_language() or "en")[:2] == "en"
    case = str if is_english else str.lower
    words = {
        "months": [case(str(name)) for name in MONTHS_ALT.values()],
        "weekdays": [case(str(name)) for name in WEEKDAYS_ABBR.values()],
        "marks": "[.]" if is_english else "[-./]",
        "hints": None
        if is_english
        else {"date": gettext("dd.mm.yyyy"), "datetime-local": gettext("dd.mm.yyyy hh:mm")},
        "calendar": gettext("Choose in the calendar"),
        "citation": CITATION.pattern,
        "rules": reverse("rules"),
    }
    return json_script(words, "k-words")
