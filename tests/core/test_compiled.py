from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.db import connection

from core import clock
from core.compiled import compiled, each_time
from core.models import DayOverride
from core.reading import reading, shared
from members.models import Account, Member
from tests.support.market import deposit, make_series, make_trader
from tests.support.queries import statements


def margin_accounts(member):
    return Account.objects.filter(member=member, kind=Account.Kind.MARGIN).select_related("member")


def test_it_is_built_once_and_asks_the_database_at_every_call(db, exchange_clock):
    make_series()
    alfa, beta, built = make_trader("ALFA", "100"), make_trader("BETA", "200"), []
    query = compiled(lambda member: built.append(member) or margin_accounts(member))

    with statements() as made:
        found = [(account.member.code, account.balance) for firm in (alfa, beta) for account in query(firm)]
    assert found == [("ALFA", 100), ("BETA", 200)] and len(made) == 2
    deposit(alfa, "0.01")
    assert str(query.first(alfa).balance) == "100.01"
    assert len(built) == 1


def test_an_argument_stays_a_value(db):
    Member.objects.create(code="ALFA", name="x' OR 'a' = 'a %s")
    query = compiled(lambda name: Member.objects.filter(name=name).values_list("code", flat=True))
    assert (query("x' OR 'a' = 'a"), query("x' OR 'a' = 'a %s")) == ([], ["ALFA"])
    with pytest.raises(TypeError, match="no None"):
        query(None)


def test_each_time_follows_the_clock(db, exchange_clock):
    DayOverride.objects.create(day=date(2025, 4, 9), is_working=False)

    def overridden():
        return DayOverride.objects.filter(day=each_time(clock.today))

    query = compiled(overridden)
    assert query() == list(overridden()) == []
    exchange_clock.set("2025-04-09 08:00")
    assert query() == list(overridden()) != []


def test_what_would_go_stale_is_refused(db):
    with pytest.raises(TypeError, match="keep its date"):
        compiled(lambda: DayOverride.objects.filter(day=clock.today()))()

    count = shared(Member.objects.count)
    with reading(), pytest.raises(TypeError, match="keep what it has read"):
        count()
        compiled(lambda: Member.objects.filter(pk=count()))()


def test_threads_share_the_sql_and_each_uses_its_own_connection(transactional_db):
    codes = [Member.objects.create(code=f"FIRM{number}", name="Firm").code for number in range(4)]
    query = compiled(lambda code: Member.objects.filter(code=code))
    query("FIRM0")

    def ask(code):
        try:
            return {query.first(code).code for _ in range(20)}
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(ask, codes)) == [{code} for code in codes]


def test_a_list_of_ids_may_be_of_any_length(db):
    ids = [Member.objects.create(code=f"FIRM{number}", name="Firm").pk for number in range(3)]
    query = compiled(
        lambda among: Member.objects.filter(pk__in=among).order_by("pk").values_list("pk", flat=True)
    )
    assert [query(among) for among in ([], ids[:1], ids + ids)] == [[], ids[:1], ids]
