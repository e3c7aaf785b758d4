from django.db import connection

from benchmarks import clearing_day, floor, portal
from benchmarks.market import DAY, Market
from clearing.models import PositionLine, Session
from tests.support.books import assert_books_hold


def test_the_portal_agrees_with_the_floor_and_a_difference_is_named(db, exchange_clock, tmp_path):
    file = clearing_day.build(Market(trades=400, members=4, clients=12, contract_types=4), tmp_path)
    floor.clear(file)
    portal.load(file, DAY)
    certificates = portal.hold_session(DAY)
    session = Session.objects.get(day=DAY)

    assert len(certificates) == 4
    assert (
        PositionLine.objects.filter(session=session).exclude(opening=0).exclude(variation_margin=0).exists()
    )
    assert floor.differences(session) == []
    assert_books_hold()

    with connection.cursor() as cursor:
        cursor.execute(
            "UPDATE floor.positions SET variation_margin = variation_margin + 0.01 "
            "WHERE account = 'M001' AND series = 'F_ASSETA2506'"
        )
    assert {what for what, _ours, _floors in floor.differences(session)} == {
        "M001 F_ASSETA2506",
        "certificate of M001",
    }
