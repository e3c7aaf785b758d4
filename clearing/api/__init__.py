"""The futures API."""

from django.urls import path

import core.web.converters  # noqa: F401
from clearing.api import certificates, feed, member

CERTIFICATE = "certificates/<isoday:day>"

urlpatterns = [
    *feed.urlpatterns,
    path("overview/", member.Overview.as_view(), name="overview"),
    path("positions/", member.NetPositions.as_view(), name="net_positions"),
    path("accounts/", member.Accounts.as_view(), name="trading_accounts"),
    path("accounts/<int:pk>/positions/", member.AccountPositions.as_view(), name="account_positions"),
    path("statement/", member.StatementLines.as_view(), name="statement"),
    path("statement/totals/", member.StatementTotals.as_view(), name="statement_totals"),
    path("days/<isoday:day>/trades/", member.Trades.as_view(), name="member_trades"),
    path("certificates/", certificates.CertificateList.as_view(), name="certificates"),
    path(f"{CERTIFICATE}/", certificates.CertificateDetail.as_view(), name="certificate"),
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
