from django.urls import path

import core.web.converters  # noqa: F401
from clearing.pages import certificates, entries, positions, statement, trades

CERTIFICATE = "certificates/<isoday:day>"

urlpatterns = [
    path("certificates/", certificates.Certificates.as_view(), name="certificates"),
    path(f"{CERTIFICATE}/", certificates.CertificatePage.as_view(), name="certificate"),
    path(
        f"{CERTIFICATE}.<str:extension>", certificates.CertificateDownload.as_view(), name="certificate_file"
    ),
    path(f"{CERTIFICATE}/accounts/", certificates.AccountMargins.as_view(), name="certificate_accounts"),
    path(
        f"{CERTIFICATE}/accounts/<int:account>/",
        certificates.AccountPage.as_view(),
        name="certificate_account",
    ),
    path(f"{CERTIFICATE}/positions/", certificates.AccountPositions.as_view(), name="certificate_positions"),
    path("positions/", positions.Positions.as_view(), name="positions"),
    path("positions/<int:pk>/", positions.AccountPage.as_view(), name="account"),
    path("trades/", trades.Trades.as_view(), name="trades"),
    path("statement/", statement.StatementPage.as_view(), name="statement"),
    path("statement.pdf", statement.StatementPdf.as_view(), name="statement_pdf"),
    path("statement/<int:pk>/", entries.PostingPage.as_view(), name="posting"),
]
