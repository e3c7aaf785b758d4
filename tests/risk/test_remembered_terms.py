import re
from datetime import date
from decimal import Decimal

from django.db import transaction

from clearing.limits.database import watched_models
from clearing.models import SeriesTerms
from clearing.risk import tonight
from clearing.risk.estimates import estimate_for
from core import clock
from core.reading import reading
from tests.risk.conftest import trade
from tests.support.queries import statements


def initial_margin(member):
    with reading():
        return estimate_for(member).required.initial


def test_only_what_the_stamp_watches_is_remembered(market):
    with statements() as made:
        tonight._terms(date(2025, 4, 7), date(2025, 4, 8))
    read = set(re.findall(r'(?:FROM|JOIN) "?(\w+)', " ".join(made)))
    # A session's prices never change, and count only once its own row says that it is completed.
    assert read - {model._meta.db_table for model in watched_models()} == {"clearing_seriesresult"}


def test_a_second_look_reads_no_terms(market):
    for _look in range(2):
        with statements() as made:
            initial_margin(market.alfa)
    assert not any("clearing_seriesterms" in sql for sql in made)


def test_the_estimate_follows_changed_terms_and_forgets_an_undone_change(market):
    trade("USD", "ALFA", "BETA", 1, "500")
    assert initial_margin(market.alfa) == 20_000
    with transaction.atomic():
        SeriesTerms.objects.filter(valid_from=clock.today()).update(margin_rate=Decimal(30_000))
        assert initial_margin(market.alfa) == 30_000
        transaction.set_rollback(True)
    assert initial_margin(market.alfa) == 20_000
