from django.urls import path
from rest_framework.routers import SimpleRouter

from clearing.risk.api import backtests, members, stress

router = SimpleRouter()
router.register("shocks", stress.Shocks, "shock")
router.register("stress-tests", stress.StressTests, "stress-test")
router.register("back-tests", backtests.BackTests, "back-test")

urlpatterns = [
    path("estimate/", members.OwnEstimate.as_view(), name="estimate"),
    path("what-if/", members.WhatIf.as_view(), name="what-if"),
    path("what-if/file/", members.WhatIfFile.as_view(), name="what-if-file"),
    path("margin-history/", members.MarginHistory.as_view(), name="margin-history"),
    *router.urls,
]
