"""One chain of hashes over the audit trail and the journal."""
