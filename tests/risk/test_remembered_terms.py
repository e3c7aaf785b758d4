import re
from decimal import Decimal

from django.db import transaction

from clearing.limits.database import watched_models
from clearing.models import SeriesTerms, SpreadRate
from clearing.risk.estimates import estimate_for
from core import clock
from tests.risk.conftest import trade
from tests.support.queries import statements


def tables_read(member):
    with statements() as made:
        estimate_for(member)
    return set(re.findall(r'(?:FROM|JOIN) "(\w+)"', " ".join(made)))


def test_only_what_the_stamp_watches_is_remembered(market):
    SpreadRate.objects.create(first=market.series["USD"], second=market.series["FAR"], rate=3000)
    remembered = tables_read(market.alfa) - tables_read(market.alfa)
    watched = {model._meta.db_table for model in watched_models()}
    # A session's prices never change, and count only once its own row says that it is completed.
    assert remembered - watched == {"clearing_seriesresult"}
    assert "clearing_seriesterms" in remembered


def test_the_estimate_follows_changed_terms_and_forgets_an_undone_change(market):
    trade("USD", "ALFA", "BETA", 1, "500")
    assert estimate_for(market.alfa).required.initial == 20_000
    with transaction.atomic():
        SeriesTerms.objects.filter(valid_from=clock.today()).update(margin_rate=Decimal(30_000))
        assert estimate_for(market.alfa).required.initial == 30_000
        transaction.set_rollback(True)
    assert estimate_for(market.alfa).required.initial == 20_000
