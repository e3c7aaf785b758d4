from django.urls import path

from clearing.makers.pages import views

urlpatterns = [
    path("market-making/", views.Overview.as_view(), name="overview"),
    path("market-making/reports/", views.Reports.as_view(), name="reports"),
    path("market-making/reports/<int:pk>/", views.Report.as_view(), name="report"),
    path("market-making/apply/", views.Apply.as_view(), name="apply"),
    path("market-making/applications/<int:pk>/", views.Application.as_view(), name="application"),
    path("market-states/", views.MarketStates.as_view(), name="states"),
    path("fees/", views.Fees.as_view(), name="fees"),
]
