from clearing.transfers.models.credits import CreditOrder
from clearing.transfers.models.orders import Destination, PaymentFile, Payout, TransferOrder

__all__ = ["CreditOrder", "Destination", "PaymentFile", "Payout", "TransferOrder"]
