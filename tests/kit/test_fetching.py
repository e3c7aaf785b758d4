"""Lists read what their rows need together, and the watch on the demo's pages sees when they don't."""

from datetime import date

import pytest

from clearing.market.live import live_series
from core.fetching import Together
from core.web import Column, Table
from core.web.exports import export
from members.models import Client
from tests.support.market import make_series, make_trader
from tests.support.queries import statements
from tests.support.row_queries import queries_for_each_row


@pytest.fixture
def clients(db):
    make_trader("ALFA", clients=["A1", "A2"])
    make_trader("BETA", clients=["B1"])
    return Client.objects.order_by("code")


@Together
def colleagues(clients):
    firms = list(Client.objects.values_list("member", flat=True))
    return [firms.count(client.member_id) - 1 for client in clients]


def firm_of(client):
    return client.member.code


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        (Column("Firm", "member.code"), ["ALFA", "ALFA", "BETA"]),
        (Column("Firm", firm_of, needs=["member"]), ["ALFA", "ALFA", "BETA"]),
        (Column("Name", str), ["ALFA/A1", "ALFA/A2", "BETA/B1"]),
        (Column("Colleagues", colleagues), ["1", "1", "0"]),
    ],
)
def test_a_column_costs_one_query_on_a_page_and_in_an_export(clients, column, cells):
    with statements() as made:
        drawn = Table([column], clients.all()).body()
    assert len(made) == 2
    assert all(f">{cell}<" in row for cell, row in zip(cells, drawn, strict=True))

    with queries_for_each_row() as found:
        lines = export("clients", [column], clients.all(), "csv").getvalue().decode().splitlines()
    assert (lines[1:], found) == (cells, set())


def test_a_row_that_was_not_fetched_is_read_afresh(clients):
    client = clients.last()
    assert colleagues(client) == 0
    Client.objects.create(member=client.member, code="B2")
    assert colleagues(client) == 1


def test_the_watch_needs_one_row_in_a_loop_and_three_outside_one(clients):
    with queries_for_each_row() as in_a_loop:
        Table([Column("Firm", firm_of)], clients[:1]).body()
    with queries_for_each_row() as mapped:
        list(map(firm_of, clients.all()))
    assert [table for table, _callers in (*in_a_loop, *mapped)] == ["members_member"] * 2


def test_terms_that_were_read_with_a_series_give_way_to_a_change(db, exchange_clock):
    make_series()
    day = date(2025, 5, 5)
    (series,) = live_series(day)
    kind = series.contract_type
    with statements() as made:
        terms, _ = series.terms_on(day), kind.terms_on(day)
    assert made == []

    later = series.terms.create(valid_from=day, price_limit=7)
    assert series.terms_on(day) == later != terms

    kind.terms.update(guarantee=123)
    kind.refresh_from_db()
    assert kind.terms_on(day).guarantee == 123
