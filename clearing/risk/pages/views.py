from collections.abc import Iterator
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from clearing.risk.estimates import estimate_for
from clearing.risk.pages import blocks
from clearing.risk.pages.forms import WhatIfForm
from core.refusals import Refusal
from core.web import Block, Button, MemberPage, Note


class EstimatePage(MemberPage):
    title = _("Margin estimate")
    intro = _(
        "What the next session would give if trading closed now, you paid in nothing more, "
        "and all other members paid in full."
    )
    buttons = [Button(_("What if"), reverse_lazy("risk:what_if"), icon="calculate", primary=True)]

    def get_blocks(self) -> Iterator[Block]:
        estimate = estimate_for(self.member)
        yield from blocks.open_call_note(self.member)
        yield blocks.estimate_stats(estimate, self.member)
        yield from blocks.series_blocks(estimate)
        if chart := blocks.history_chart(self.member):
            yield chart


class WhatIfPage(MemberPage):
    """It changes nothing, so every user of the member may send it."""

    template_name = "risk/what_if.html"
    title = _("What if")
    intro = _(
        "Add trades or move prices, and see what the next session would ask. Nothing is placed or saved."
    )

    def get_blocks(self) -> list[Block]:
        return blocks.open_call_note(self.member)

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return self.render_to_response(self.get_context_data(form=WhatIfForm(now=estimate_for(self.member))))

    def post(self, request: HttpRequest) -> HttpResponse:
        form = WhatIfForm(request.POST, request.FILES, now=estimate_for(self.member))
        answer: list[Block] = []
        details: list[Block] = []
        if form.is_valid():
            try:
                supposed = form.supposed()
            except Refusal as refusal:
                for line in str(refusal).splitlines():
                    form.add_error(None, line)
            else:
                answer, details = (
                    [blocks.comparison(form.now, supposed)],
                    list(blocks.series_blocks(supposed)),
                )
                if form.upload.cleaned_data["file"]:
                    answer.append(Note(_("The file's trades are included. Choose it again for another try.")))
        return self.render_to_response(self.get_context_data(form=form, answer=answer, details=details))
