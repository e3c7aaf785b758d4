"""The pages of a member's notices and invoices."""
