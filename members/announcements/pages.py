from typing import Any

from django.utils.translation import gettext_lazy as _

from core.web import ChoiceFilter, Column, DetailPage, ListPage, PublicPage
from members.announcements import publishing
from members.announcements.models import Announcement

TITLE = Column(_("Announcement"), "title", link=True)
PUBLISHED = Column(_("Published"), "published_at", "date")
EFFECTIVE = Column(_("In force from"), "effective_on", "date")


class Visible(PublicPage):
    def get_queryset(self) -> Any:
        return publishing.visible_to(self.request.user)


class Announcements(Visible, ListPage):
    title = _("Announcements")
    columns = [TITLE, Column(_("Kind"), "kind"), PUBLISHED, EFFECTIVE, Column(_("State"), "state", "state")]
    filters = [ChoiceFilter("kind", _("Kind"), Announcement.Kind.choices)]
    empty = _("Nothing has been announced.")


class AnnouncementPage(Visible, DetailPage):
    template_name = "announcements/announcement.html"
    # It names members of staff.
    show_history = False

    def get_facts(self) -> list[tuple[Any, ...]]:
        row = self.object
        facts = [
            (_("Kind"), row.get_kind_display()),
            (_("Published"), row.published_at, "moment"),
            (_("In force from"), row.effective_on, "date"),
            (_("Decision"), row.decision),
            (_("Clause"), row.clause),
        ]
        return [fact for fact in facts if fact[1]]
