from django.urls import path

from members.seals import pages

urlpatterns = [
    path("seals/", pages.Check.as_view(), name="check"),
    path("seals/current.pem", pages.KeyCertificate.as_view(), name="current_certificate"),
    path("seals/<slug:fingerprint>.pem", pages.KeyCertificate.as_view(), name="certificate"),
]
