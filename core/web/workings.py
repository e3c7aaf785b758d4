"""A working as HTML. A certificate has hundreds, so they are drawn without the template engine."""

from html import escape
from secrets import token_hex
from typing import Any

from django.utils.safestring import SafeString
from django.utils.translation import gettext

from core import texts
from core.clauses.citations import linked


def working_html(working: Any) -> SafeString:
    """Spans only, so that a figure may stand inside a sentence."""
    shown = texts.show_working(working)
    parts = [
        f'<span class="k-formula">{escape(shown["formula"])}</span>',
        *(_line(item["label"][:1].upper() + item["label"][1:], item["value"]) for item in shown["inputs"]),
        _line(gettext("Result"), shown["result"], "k-line k-result"),
    ]
    if shown["clause"]:
        parts.append(f'<span class="k-muted">{escape(gettext("Clause"))}: {linked(shown["clause"])}</span>')
    return SafeString(f'<span class="k-working">{" ".join(parts)}</span>')


def figure_html(value: SafeString, working: Any) -> SafeString:
    """A value that opens to its working."""
    key, title = f"w{token_hex(6)}", escape(gettext("How this was worked out"))
    return SafeString(
        f'<button type="button" class="k-figure" popovertarget="{key}" title="{title}">{value}</button>'
        f'<span class="k-popover" id="{key}" popover><span class="k-popover-head">{title}'
        f'<button type="button" class="k-tool" popovertarget="{key}" popovertargetaction="hide" '
        f'aria-label="{escape(gettext("Close"))}">'
        '<span class="k-icon" data-icon="close" aria-hidden="true"></span></button></span>'
        f"{working_html(working)}</span>"
    )


def _line(label: str, value: str, classes: str = "k-line") -> str:
    return f'<span class="{classes}"><span>{escape(label)}</span> <span>{escape(value)}</span></span>'
