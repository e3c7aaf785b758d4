from clearing.risk.models.backtests import BackTest, PastPrice
from clearing.risk.models.stress import Shock, ShockResult, StressRun, TypeMove

__all__ = ["BackTest", "PastPrice", "Shock", "ShockResult", "StressRun", "TypeMove"]
