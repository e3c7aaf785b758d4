from django.urls import path

from members.announcements import pages
from members.announcements.own_force_majeure import pages as own

app_name = "announcements"
urlpatterns = [
    path("announcements/", pages.Announcements.as_view(), name="announcements"),
    path("announcements/<int:pk>/", pages.AnnouncementPage.as_view(), name="announcement"),
    path("force-majeure/", own.Notices.as_view(), name="own_force_majeure_list"),
    path("force-majeure/new/", own.GiveNotice.as_view(), name="give_force_majeure"),
    path("force-majeure/<int:pk>/", own.NoticePage.as_view(), name="own_force_majeure"),
    path("force-majeure/<int:pk>/end/", own.EndNotice.as_view(), name="end_force_majeure"),
]
