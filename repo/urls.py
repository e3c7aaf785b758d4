from django.urls import path

from repo.pages import acting, auction, claims, deals, limits, offers, outside, securities

urlpatterns = [
    path("repo/deals/", deals.Deals.as_view(), name="deals"),
    path("repo/deals/<int:pk>/", deals.DealPage.as_view(), name="deal"),
    path("repo/deals/<int:pk>/certificate/", deals.Certificate.as_view(), name="certificate"),
    path("repo/deals/<int:pk>/certificate.pdf", deals.CertificatePdf.as_view(), name="certificate_pdf"),
    path("repo/deals/<int:pk>/do/<slug:name>/", acting.Act.as_view(), name="act"),
    path("repo/closings/", deals.Closings.as_view(), name="closings"),
    path("repo/offers/", offers.Offers.as_view(), name="offers"),
    path("repo/offers/new/", offers.NewOffer.as_view(), name="new_offer"),
    path("repo/offers/quote/", offers.Quote.as_view(), name="quote"),
    path("repo/offers/<int:pk>/", offers.OfferPage.as_view(), name="offer"),
    path("repo/offers/<int:pk>/accept/", offers.AcceptOffer.as_view(), name="accept"),
    path("repo/market/", auction.Market.as_view(), name="market"),
    path("repo/market/<slug:code>/", auction.Book.as_view(), name="book"),
    path("repo/orders/", auction.Orders.as_view(), name="orders"),
    path("repo/orders/<int:pk>/", auction.OrderPage.as_view(), name="order"),
    path("repo/claims/", claims.Claims.as_view(), name="claims"),
    path("repo/claims/<int:pk>/", claims.ClaimPage.as_view(), name="claim"),
    path("repo/claims/<int:pk>/receive/", claims.Receive.as_view(), name="receive"),
    path("repo/claims/<int:pk>/waive/", claims.Waive.as_view(), name="waive"),
    path("repo/limits/", limits.Limits.as_view(), name="limits"),
    path("repo/limits/set/", limits.SetLimit.as_view(), name="set_limit"),
    path("repo/securities/", securities.Securities.as_view(), name="securities"),
    path("repo/securities/<int:pk>/", securities.SecurityPage.as_view(), name="security"),
    path("repo/accounts/", securities.Accounts.as_view(), name="accounts"),
    path("repo/confirmations/", outside.Confirmations.as_view(), name="confirmations"),
    path("repo/confirmations/<int:pk>/", outside.Confirm.as_view(), name="confirm"),
    path("repo/instructions/", outside.DepositoryInstructions.as_view(), name="instructions"),
]
