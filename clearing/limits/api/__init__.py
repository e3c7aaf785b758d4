from django.urls import path

from clearing.limits.api import market, trading_system

urlpatterns = [
    path("order-checks/", trading_system.OrderCheck.as_view(), name="order-check"),
    path("trading-parameters/", trading_system.TradingParameters.as_view(), name="trading-parameters"),
    path(
        "trading-parameters/<str:name>",
        trading_system.ParametersFile.as_view(),
        name="trading-parameters-file",
    ),
    path("room/", trading_system.OwnRoom.as_view(), name="room"),
    path("market/", market.Quotes.as_view(), name="market"),
    path("market/<str:code>/", market.SeriesMarket.as_view(), name="market-series"),
    path("limit-shifts/", market.Shifts.as_view(), name="limit-shifts"),
]
