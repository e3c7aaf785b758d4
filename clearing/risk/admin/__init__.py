from clearing.risk.admin import backtests, stress

__all__ = ["backtests", "stress"]
