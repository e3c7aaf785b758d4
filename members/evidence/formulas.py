"""What is hashed, and how, in SQL. Stored hashes depend on this: add to it, but change nothing."""

# A column that is added to one of these tables later is not covered.
_COLUMNS = {
    "core_auditevent": "id, extract(epoch FROM at), actor, action, subject_type, subject_id, subject_name, "
    "summary, details",
    "members_account": "id, kind, member_id, fund",
    "members_entry": "id, key, kind, description, extract(epoch FROM booked_at), "
    "extract(epoch FROM value_at), posting_count, reverses_id",
    "members_posting": "id, entry_id, line, account_id, amount, balance_after",
}


def digest(table: str) -> str:
    return f"sha256(convert_to(jsonb_build_array({_COLUMNS[table]})::text, 'UTF8'))"


def link(previous: str, fingerprint: str) -> str:
    """`previous` is the hash before this one, and NULL at the start."""
    row = f"convert_to({fingerprint}.source, 'UTF8') || int8send({fingerprint}.row_id)"
    return f"sha256(coalesce({previous}, '') || {row} || {fingerprint}.digest)"
