from django.urls import path

from clearing.limits.pages import market, room

urlpatterns = [
    path("market/", market.Market.as_view(), name="market"),
    path("market/shifts/", market.Shifts.as_view(), name="shifts"),
    path("market/series/<str:code>/", market.SeriesMarket.as_view(), name="series"),
    path("room/", room.RoomPage.as_view(), name="room"),
    path("room/try/", room.TryOrder.as_view(), name="try_order"),
]
