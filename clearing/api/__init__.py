"""The futures API."""

from django.urls import path
from rest_framework.routers import SimpleRouter

import core.web.converters  # noqa: F401
from clearing.api import certificates, feed, members, money, sessions

CERTIFICATE = "certificates/<isoday:day>"
SESSION = "staff/sessions/<isoday:day>"

router = SimpleRouter()
router.register("staff/payments", money.Payments, basename="staff-payment")
router.register("staff/margin-calls", money.MarginCalls, basename="staff-margin-call")

urlpatterns = [
    *router.urls,
    path("staff/sessions/", sessions.SessionList.as_view(), name="sessions"),
    path("staff/sessions/next/", sessions.NextSession.as_view(), name="next_session"),
    path(f"{SESSION}/", sessions.SessionDetail.as_view(), name="session"),
    path(f"{SESSION}/results/", sessions.Results.as_view(), name="session_results"),
    path(f"{SESSION}/preview/", sessions.Preview.as_view(), name="session_preview"),
    path(f"{SESSION}/run/", sessions.Run.as_view(), name="session_run"),
    path(f"{SESSION}/doubt/", sessions.Doubt.as_view(), name="session_doubt"),
    path(f"{SESSION}/release/", sessions.ReleaseDoubt.as_view(), name="session_release"),
    path(f"{SESSION}/staff-inputs/", sessions.StaffInputs.as_view(), name="session_staff_inputs"),
    *feed.urlpatterns,
    path("overview/", members.Overview.as_view(), name="overview"),
    path("positions/", members.NetPositions.as_view(), name="net_positions"),
    path("accounts/", members.Accounts.as_view(), name="trading_accounts"),
    path("accounts/<int:pk>/positions/", members.AccountPositions.as_view(), name="account_positions"),
    path("statement/", members.StatementLines.as_view(), name="statement"),
    path("statement/totals/", members.StatementTotals.as_view(), name="statement_totals"),
    path("days/<isoday:day>/trades/", members.Trades.as_view(), name="member_trades"),
    path("certificates/", certificates.CertificateList.as_view(), name="certificates"),
    path(f"{CERTIFICATE}/", certificates.CertificateDetail.as_view(), name="certificate"),
    path(f"{CERTIFICATE}/causes/", certificates.CertificateCauses.as_view(), name="certificate_causes"),
    path(
        f"{CERTIFICATE}.<str:extension>", certificates.CertificateDownload.as_view(), name="certificate_file"
    ),
    path(f"{CERTIFICATE}/accounts/", certificates.AccountMargins.as_view(), name="certificate_accounts"),
    path(
        f"{CERTIFICATE}/accounts/<int:account>/",
        certificates.AccountDetail.as_view(),
        name="certificate_account",
    ),
    path(f"{CERTIFICATE}/positions/", certificates.AccountPositions.as_view(), name="certificate_positions"),
]
