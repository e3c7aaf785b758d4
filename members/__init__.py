"""Firms, their people and clients, the ledger, invoices and notices."""
