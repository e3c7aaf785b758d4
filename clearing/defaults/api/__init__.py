from rest_framework.routers import SimpleRouter

from clearing.defaults.api import members, trading_system

router = SimpleRouter(use_regex_path=False)
router.register("defaults", members.Defaults, "default")
router.register("guarantee-calls", members.GuaranteeCalls, "guarantee-call")
router.register("guarantee-draws", members.Draws, "guarantee-draw")
router.register("claim-changes", members.ClaimChanges, "claim-change")
router.register("transferred-positions", members.TransferredPositions, "transferred-position")
router.register("liquidation-orders", trading_system.LiquidationOrders, "liquidation-order")
router.register("blocked-members", trading_system.BlockedMembers, "blocked-member")
router.register("trading-suspensions", trading_system.TradingHalts, "trading-suspension")

urlpatterns = router.urls
