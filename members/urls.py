from django.urls import path

from members.pages import invoices, notices
from members.paperwork.signing_several import SignDrafts

urlpatterns = [
    path("notices/", notices.Notices.as_view(), name="notices"),
    path("notices/mail/", notices.MailChoice.as_view(), name="mail_choice"),
    path("notices/<int:pk>/", notices.NoticePage.as_view(), name="notice"),
    path("sign/", SignDrafts.as_view(), name="sign_drafts"),
    path("invoices/", invoices.Invoices.as_view(), name="invoices"),
    path("invoices/<int:pk>/", invoices.InvoicePage.as_view(), name="invoice"),
    path("invoices/<int:pk>.pdf", invoices.InvoicePdf.as_view(), name="invoice_pdf"),
]
