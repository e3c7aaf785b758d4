from clearing.models.accounts import ClearedType, PositionMove, TradingAccount
from clearing.models.contracts import ContractTerms, ContractType, Series, SeriesTerms, SpreadRate
from clearing.models.corrections import Correction, Release
from clearing.models.documents import CertificateFile
from clearing.models.feed import DayFlow, Order, OrderReduction, Submission, SuppliedPrice, Trade
from clearing.models.money import ClaimChange, DebtChange, MarginCall, Payment, PaymentReturn
from clearing.models.results import AccountResult, Certificate, MemberPosition, PositionLine, SeriesResult
from clearing.models.sessions import CompleteDay, Session

__all__ = [
    "AccountResult",
    "Certificate",
    "CertificateFile",
    "ClaimChange",
    "ClearedType",
    "CompleteDay",
    "ContractTerms",
    "ContractType",
    "Correction",
    "DayFlow",
    "DebtChange",
    "MarginCall",
    "MemberPosition",
    "Order",
    "OrderReduction",
    "Payment",
    "PaymentReturn",
    "PositionLine",
    "PositionMove",
    "Release",
    "Series",
    "SeriesResult",
    "SeriesTerms",
    "Session",
    "SpreadRate",
    "Submission",
    "SuppliedPrice",
    "Trade",
    "TradingAccount",
]
