"""The order check's part inside PostgreSQL: one function that reads a member, and the stamp's triggers.

A process remembers the market's slow-moving conditions together with the stamp that it saw. Every write to
a watched table replaces the stamp in the writer's own transaction, so what is remembered is never stale.
"""

from typing import Any

from django.apps import apps
from django.db import connections
from django.db.models import Model

# All that is remembered under the stamp. Accepted transfers come through a hook, so all their app counts.
_WATCHED = [
    "core.DayOverride",
    "core.SettingValue",
    "clearing.ContractType",
    "clearing.ContractTerms",
    "clearing.Series",
    "clearing.SeriesTerms",
    "clearing.SpreadRate",
    "clearing.Session",
    "defaults.TradingHalt",
    "limits.Shift",
]
_WATCHED_APP = "transfers"

# Writers never wait for each other here: a row that another has locked is left for it to delete.
_RESTAMP = """
    CREATE OR REPLACE FUNCTION limits_restamp() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        DELETE FROM limits_stamp WHERE token IN (SELECT token FROM limits_stamp FOR UPDATE SKIP LOCKED);
        INSERT INTO limits_stamp VALUES (gen_random_uuid());
        RETURN NULL;
    END $$
"""
_WATCH = """
    CREATE OR REPLACE TRIGGER limits_restamp AFTER INSERT OR UPDATE OR DELETE ON {table}
    FOR EACH STATEMENT EXECUTE FUNCTION limits_restamp()
"""

# A function, because PostgreSQL then keeps the plan: planning would cost more than running.
# The positions are those of `clearing.market.positions.net_positions`, read from sums and never from trades.
_EXPOSURE = """
    CREATE OR REPLACE FUNCTION limits_exposure(
        account_code text, series_code text, order_side text, today date
    ) RETURNS json LANGUAGE plpgsql STABLE SET plan_cache_mode = force_generic_plan SET jit = off AS $$
    DECLARE
        last_session bigint;
        last_cleared date;
    BEGIN
        SELECT id, day INTO last_session, last_cleared FROM clearing_session
        WHERE state = 'completed' ORDER BY day DESC LIMIT 1;
        last_cleared := coalesce(last_cleared, '-infinity');
        RETURN (
            SELECT json_build_object(
                'stamp', (SELECT string_agg(token::text, '' ORDER BY token) FROM limits_stamp),
                'member_id', member.id,
                'status', member.status,
                'struck_off', EXISTS (
                    SELECT FROM members_client WHERE id = account.client_id AND state <> 'registered'),
                'suspended', EXISTS (
                    SELECT FROM members_suspension WHERE member_id = member.id AND starts_on <= today
                    AND (lifted_on IS NULL OR lifted_on > today)),
                'admitted', EXISTS (
                    SELECT FROM clearing_clearedtype
                    WHERE member_id = member.id AND contract_type_id = series.contract_type_id),
                'margin', (SELECT coalesce(sum(balance), 0.00)::text FROM members_account
                           WHERE kind = 'margin' AND member_id = member.id),
                'debt', (SELECT coalesce(sum(amount), 0.00)::text FROM clearing_claimchange
                         WHERE debtor_id = member.id),
                'standing', (SELECT coalesce(sum(remaining), 0) FROM clearing_order
                             WHERE day = today AND member_id = member.id AND series_id = series.id
                             AND ended_at IS NULL AND side = order_side),
                'positions', (
                    SELECT coalesce(json_agg(ARRAY[series_id, quantity]), '[]') FROM (
                        SELECT series_id, closing AS quantity FROM clearing_memberposition
                        WHERE session_id = last_session AND member_id = member.id
                        UNION ALL
                        SELECT series_id, bought - sold FROM clearing_dayflow
                        WHERE day > last_cleared AND member_id = member.id
                        UNION ALL
                        SELECT series_id, quantity FROM clearing_positionmove AS moved
                        JOIN clearing_tradingaccount AS holder ON holder.id = moved.account_id
                        WHERE day > last_cleared AND holder.member_id = member.id
                    ) AS parts WHERE quantity <> 0)
            )
            FROM clearing_tradingaccount AS account
            JOIN members_member AS member ON member.id = account.member_id
            LEFT JOIN clearing_series AS series ON series.code = series_code COLLATE "C"
            WHERE account.code = account_code COLLATE "C" AND account.kind <> 'transferred'
        );
    END $$
"""


def watched_models() -> list[type[Model]]:
    return [*map(apps.get_model, _WATCHED), *apps.get_app_config(_WATCHED_APP).get_models()]


def install(using: str, **_signal: Any) -> None:
    """Runs after every `migrate`, as most of these tables belong to other apps' migrations."""
    connection = connections[using]
    present = set(connection.introspection.table_names())
    if "limits_stamp" not in present:
        return
    with connection.cursor() as cursor:
        cursor.execute(_RESTAMP)
        cursor.execute(_EXPOSURE)
        for table in sorted(present & {model._meta.db_table for model in watched_models()}):
            cursor.execute(_WATCH.format(table=connection.ops.quote_name(table)))
