from django.urls import path

from members.announcements import pages

app_name = "announcements"
urlpatterns = [
    path("announcements/", pages.Announcements.as_view(), name="announcements"),
    path("announcements/<int:pk>/", pages.AnnouncementPage.as_view(), name="announcement"),
]
