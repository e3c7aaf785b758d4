from django.urls import path

from members.banking import accounts, pages, standing_orders
from members.banking.models import BankAccount, StandingOrder
from members.paperwork.pages import paper_urls

urlpatterns = [
    path("bank-details/", pages.Accounts.as_view(), name="accounts"),
    path("bank-details/new/", pages.NewAccount.as_view(), name="new_account"),
    path("bank-details/<int:pk>/close/", pages.CloseAccount.as_view(), name="account_close"),
    *paper_urls(
        "bank-details/", BankAccount, accounts.sign, page=pages.AccountPage, sign_page=pages.SignAccount
    ),
    path("bank-details/standing-orders/new/", pages.NewStandingOrder.as_view(), name="new_standing_order"),
    *paper_urls(
        "bank-details/standing-orders/",
        StandingOrder,
        standing_orders.sign,
        sign_page=pages.SignStandingOrder,
    ),
]
