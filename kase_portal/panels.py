from django.utils.translation import gettext_lazy as _

from core.setting_guide import guide
from core.web.navigation import MemberGroup, StaffGroup, member_menu, staff_menu
from kase_portal.pages import member_file
from kase_portal.setting_guide import HELP, SUBJECTS
from kase_portal.staff_tasks import TASKS
from members.pages.hooks import member_blocks, member_records

member_menu.add(_("Overview"), "home", MemberGroup.OVERVIEW, icon="home", order=0)
member_menu.add(
    _("Public information"), "public", MemberGroup.MARKET, icon="public", order=90, visible=lambda user: True
)
member_menu.add(
    _("The rules"), "rules", MemberGroup.MARKET, icon="menu_book", order=95, visible=lambda user: True
)
staff_menu.add(_("The rules"), "rules", StaffGroup.EXCHANGE, order=30)
staff_menu.add(_("Today"), "admin:index", StaffGroup.TODAY, icon="today", order=0)
staff_menu.add(_("Decisions"), "admin:core_decision_changelist", StaffGroup.EXCHANGE, icon="gavel", order=21)

for order, (label, url_name, icon) in enumerate(
    [
        (_("Rule settings"), "admin:settings", "tune"),
        (_("Working days"), "admin:calendar", "calendar_month"),
        (_("Calendar overrides"), "admin:core_dayoverride_changelist", "edit_calendar"),
        (_("Timetable"), "admin:timetable", "schedule"),
        (_("Timetable runs"), "admin:core_jobrun_changelist", "history"),
        (_("Alerts"), "admin:core_alert_changelist", "warning"),
        (_("Audit trail"), "admin:core_auditevent_changelist", "fact_check"),
    ],
    30,
):
    staff_menu.add(label, url_name, StaffGroup.EXCHANGE, icon=icon, order=order)

member_blocks.add(member_file.owed_now)
member_records.add(member_file.records)

staff_menu.tasks = TASKS
guide.subjects, guide.help = SUBJECTS, HELP
