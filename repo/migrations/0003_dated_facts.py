"""Ties the first release's claims and compensation to their causes, so that none is raised again."""

from fractions import Fraction

from django.db import migrations

from core import clock, deadlines
from core.rules.money import round_money
from core.snapshot import snapshot

DEMANDS = """
    UPDATE repo_demand SET demanded = amount, last_compensation_id = coalesce(
        (SELECT max(id) FROM repo_compensation WHERE deal_id = repo_demand.deal_id), 0)
"""
PENALTIES = """
    UPDATE repo_claim AS claim
    SET cause = kind || ':' || CASE WHEN debtor_id = deal.seller_id THEN 'seller' ELSE 'buyer' END
    FROM repo_deal AS deal WHERE deal.id = deal_id AND kind IN ('opening_penalty', 'closing_penalty')
"""


def paid_on(deal, action):
    each = action.per_security if action.kind in ("income", "principal") else 0
    return round_money(deal.quantity * Fraction(each) * (1 - Fraction(action.withholding_pct) / 100))


def record_reaches(apps, editor):
    for action in (
        apps.get_model("repo", "CorporateAction").objects.exclude(applied_at=None).order_by("day", "pk")
    ):
        deals = action.security.deals.filter(opened_on__lte=action.day)
        for deal in deals.exclude(state__in=["concluded", "opening_failed"]):
            amount = paid_on(deal, action)
            claim = deal.claims.filter(
                kind="income", cause="", amount=amount, raised_at__gte=clock.at(action.day)
            )
            claim = claim.order_by("pk").first()
            repaid = deal.compensations.filter(demand=None, day=action.day, amount=-amount)
            is_compensation = action.kind == "principal" and repaid.exists()
            moves_no_money = (
                not amount or deal.method != "direct" or (action.kind == "income" and deal.buyer_keeps_income)
            )
            if claim and not (is_compensation or moves_no_money):
                claim.cause, claim.runs_from = f"income:{action.pk}:{action.day}", clock.at(action.day)
                claim.save(update_fields=["cause", "runs_from"])
            elif not is_compensation and not (
                moves_no_money and action.day <= (deal.ended_on or deal.closing_date)
            ):
                continue
            deal.reaches.create(action=action, day=action.day, amount=amount, is_compensation=is_compensation)


@snapshot()
def count_working_days(apps, editor):
    for claim in apps.get_model("repo", "Claim").objects.all():
        claim.working_days = deadlines.working_days_until(claim.due_at, claim.runs_from or claim.raised_at)
        claim.save(update_fields=["working_days"])


class Migration(migrations.Migration):
    dependencies = [("repo", "0002_reckoning"), ("defaults", "0003_dated_facts")]
    operations = [
        migrations.RunSQL(DEMANDS),
        migrations.RunSQL(PENALTIES),
        migrations.RunSQL(
            "INSERT INTO core_workedday SELECT opened_on FROM repo_deal ON CONFLICT DO NOTHING"
        ),
        migrations.RunPython(record_reaches),
        migrations.RunPython(count_working_days),
    ]
