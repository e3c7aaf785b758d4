from django.urls import path

from clearing.risk.pages import views

urlpatterns = [
    path("estimate/", views.EstimatePage.as_view(), name="estimate"),
    path("what-if/", views.WhatIfPage.as_view(), name="what_if"),
]
