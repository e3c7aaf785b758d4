from clearing.defaults.models.cases import Default, LiquidationOrder, Outage, TransferredPosition
from clearing.defaults.models.decisions import EarlyEnd, ExchangePenalty, ReserveContribution, TradingHalt
from clearing.defaults.models.funds import Cover, Draw, Repayment, Restoration, Waterfall
from clearing.defaults.models.obligations import Arrear, GuaranteeCall, Obligation, PenaltyCharge

__all__ = [
    "Arrear",
    "Cover",
    "Default",
    "Draw",
    "EarlyEnd",
    "ExchangePenalty",
    "GuaranteeCall",
    "LiquidationOrder",
    "Obligation",
    "Outage",
    "PenaltyCharge",
    "Repayment",
    "ReserveContribution",
    "Restoration",
    "TradingHalt",
    "TransferredPosition",
    "Waterfall",
]
