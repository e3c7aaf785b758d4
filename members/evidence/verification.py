"""Recomputes every hash. It calls none of the functions stored in the database, which could be replaced."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext_lazy as _

from core.rules.text import Text
from core.verification import check, query
from members.evidence import formulas

_RECORDS = {
    "core_auditevent": _("audit event"),
    "members_account": _("ledger account"),
    "members_entry": _("journal entry"),
    "members_posting": _("posting"),
}
_CHANGED_ROWS = """
    SELECT coalesce(stored.id, row_id), stored.id IS NULL, row_id IS NULL
    FROM (SELECT id, {digest} AS digest FROM {table}) AS stored
    FULL JOIN (SELECT row_id, digest FROM evidence_fingerprint WHERE source = '{table}') AS taken
        ON row_id = stored.id
    WHERE stored.digest IS DISTINCT FROM taken.digest ORDER BY 1
"""
_BROKEN_LINKS = f"""
    SELECT position FROM (
        SELECT *, lag(hash) OVER chain AS previous, lag(position, 1, 0::bigint) OVER chain AS before
        FROM evidence_fingerprint WHERE position IS NOT NULL WINDOW chain AS (ORDER BY position)
    ) AS item
    WHERE position <> before + 1 OR hash IS DISTINCT FROM {formulas.link("previous", "item")}
    ORDER BY position
"""
_LOST_END = """
    SELECT coalesce(last.position, 0), coalesce(head.position, 0)
    FROM (SELECT true AS only_row, position, hash FROM evidence_fingerprint
          WHERE position IS NOT NULL ORDER BY position DESC LIMIT 1) AS last
    FULL JOIN evidence_head AS head USING (only_row) WHERE last.hash IS DISTINCT FROM head.hash
"""
_LOST_DAYS = """
    SELECT day FROM evidence_dayhash AS sent LEFT JOIN evidence_fingerprint AS item USING (position)
    WHERE sent.hash IS DISTINCT FROM encode(item.hash, 'hex') ORDER BY day
"""


@check(_("The audit trail and the journal are as they were written"))
def rows_are_as_written(since: date) -> Iterator[Text]:
    for table, record in _RECORDS.items():
        for pk, deleted, added in query(_CHANGED_ROWS.format(table=table, digest=formulas.digest(table))):
            if deleted:
                words = _("A record was deleted: %(record)s %(number)s")
            elif added:
                words = _("A record is not in the chain: %(record)s %(number)s")
            else:
                words = _("A record was altered: %(record)s %(number)s")
            yield Text(words, record=record, number=str(pk))


@check(_("Their chain of hashes is whole"))
def chain_is_whole(since: date) -> Iterator[Text]:
    for (position,) in query(_BROKEN_LINKS):
        yield Text(_("The chain is broken at link %(position)s"), position=position)
    for found, expected in query(_LOST_END):
        words = _("The chain's end has changed: it has %(found)s links, and had %(expected)s")
        yield Text(words, found=found, expected=expected)
    for (day,) in query(_LOST_DAYS):
        yield Text(_("The chain no longer leads to the hash of %(day)s"), day=day)
