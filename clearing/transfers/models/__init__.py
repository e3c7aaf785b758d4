from clearing.transfers.models.credits import CreditOrder
from clearing.transfers.models.orders import Destination, PaymentFile, Payout, Release, TransferOrder
from clearing.transfers.models.receipts import Receipt

__all__ = ["CreditOrder", "Destination", "PaymentFile", "Payout", "Receipt", "Release", "TransferOrder"]
