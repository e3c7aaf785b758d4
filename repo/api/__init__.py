"""The repo API, under /api/v1/repo/."""

from typing import Any

from rest_framework.routers import SimpleRouter

from repo.api import claims, corrections, dealing, deals, market, outside, trading

router = SimpleRouter()
VIEWSETS: dict[str, Any] = {
    "securities": market.Securities,
    "prices": market.Prices,
    "accounts": market.Accounts,
    "instruments": market.Instruments,
    "rates": market.Rates,
    "offers": trading.Offers,
    "orders": trading.Orders,
    "deals": deals.Deals,
    "claims": claims.Claims,
    "confirmations": outside.Confirmations,
    "instructions": outside.Instructions,
    "reports": outside.Reports,
    "limits": dealing.Limits,
    "holdings": dealing.Holdings,
    "corrections": corrections.Corrections,
}
for prefix, viewset in VIEWSETS.items():
    router.register(f"repo/{prefix}", viewset, basename=f"repo-{prefix}")
urlpatterns = router.urls
