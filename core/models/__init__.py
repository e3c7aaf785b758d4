from core.models.audit import AuditEvent
from core.models.calendar import DayOverride, DemoClock, ForceMajeure, WorkedDay
from core.models.decisions import Decision
from core.models.settings import SeenDefault, SettingValue
from core.models.stage import SetUp
from core.models.timetable import Alert, JobCursor, JobRun

__all__ = [
    "Alert",
    "AuditEvent",
    "DayOverride",
    "Decision",
    "DemoClock",
    "ForceMajeure",
    "JobCursor",
    "JobRun",
    "SetUp",
    "SeenDefault",
    "SettingValue",
    "WorkedDay",
]
