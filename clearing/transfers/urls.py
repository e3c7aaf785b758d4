from django.urls import path

from clearing.transfers import credits, orders, pages
from clearing.transfers.models import CreditOrder, TransferOrder
from members.paperwork.pages import paper_urls

urlpatterns = [
    path("transfers/", pages.Transfers.as_view(), name="orders"),
    path("transfers/new/", pages.NewTransfer.as_view(), name="new"),
    *paper_urls(
        "transfers/", TransferOrder, orders.sign, page=pages.TransferPage, sign_page=pages.SignTransfer
    ),
    path("credits/", pages.Credits.as_view(), name="credits"),
    path("credits/new/", pages.NewCredit.as_view(), name="new_credit"),
    *paper_urls("credits/", CreditOrder, credits.sign),
]
