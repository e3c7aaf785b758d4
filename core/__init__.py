"""What knows no member: money, calendar, clock, dated settings, timetable, audit, files."""
