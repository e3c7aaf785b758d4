"""A member's notices and invoices."""

from django.urls import path
from rest_framework.routers import SimpleRouter

from core.api.decisions import Decisions
from members.api import firms, invoices, notices

router = SimpleRouter()
router.register("staff/members", firms.Firms, basename="staff-member")
router.register("staff/decisions", Decisions, basename="staff-decision")

urlpatterns = [
    *router.urls,
    path("notices/", notices.NoticeList.as_view(), name="notices"),
    path("notices/<int:pk>/", notices.NoticeDetail.as_view(), name="notice"),
    path("notices/<int:pk>/read/", notices.MarkRead.as_view(), name="notice_read"),
    path("invoices/", invoices.InvoiceList.as_view(), name="invoices"),
    path("invoices/<int:pk>/", invoices.InvoiceDetail.as_view(), name="invoice"),
    path("invoices/<int:pk>.pdf", invoices.InvoicePdf.as_view(), name="invoice_pdf"),
]
