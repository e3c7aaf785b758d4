from repo.models.accounts import Controller, DepositoryAccount, Sanction
from repo.models.dealing import DealerLimit, Holding
from repo.models.deals import Deal, Party, Revaluation
from repo.models.fields import Side, other
from repo.models.requests import ActionReach, Amendment, Compensation, Consent, Demand
from repo.models.securities import Ban, CorporateAction, Issuer, MarketPrice, Redemption, Security
from repo.models.settlement import Claim, ClaimPayment, Fault, Instruction
from repo.models.trading import Instrument, Offer, Order

__all__ = [
    "ActionReach",
    "Amendment",
    "Ban",
    "Claim",
    "ClaimPayment",
    "Compensation",
    "Consent",
    "Controller",
    "CorporateAction",
    "Deal",
    "DealerLimit",
    "Demand",
    "DepositoryAccount",
    "Fault",
    "Holding",
    "Instruction",
    "Instrument",
    "Issuer",
    "MarketPrice",
    "Offer",
    "Order",
    "Party",
    "Redemption",
    "Revaluation",
    "Sanction",
    "Security",
    "Side",
    "other",
]
