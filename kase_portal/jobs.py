from django.conf import settings

if settings.DEMO:
    from kase_portal.demo.build import put_routines_on_the_timetable

    put_routines_on_the_timetable()
