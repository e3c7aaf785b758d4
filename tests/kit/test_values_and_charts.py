from datetime import date
from decimal import Decimal

import pytest
from django.template import Context, Template
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from core import texts
from core.web import LineChart, Segment, Series, StackedBar
from core.web.charts import round_ticks
from tests.kit.sample_site import WORKING


def draw(source, **context):
    return Template(source).render(Context(context))


@pytest.mark.parametrize("working", [WORKING, texts.store(WORKING)])
def test_a_figure_carries_its_inputs_formula_and_clause(working):
    html = draw("{% figure amount working %}", amount=Decimal(1250), working=working)
    assert all(part in html for part in ("1,250.00\u00a0₸", "125.00", "Rate × contracts", "CR 18.4"))


def test_filters_follow_the_language_and_show_a_dash_for_nothing():
    with translation.override("ru"):
        html = draw(
            "{{ a|tenge }}|{{ d|day }}|{{ none|tenge }}", a=Decimal(-1250), d=date(2025, 4, 7), none=None
        )
    assert html == "-1\u00a0250,00\u00a0₸|07.04.2025|—"


@given(st.integers(-(10**15), 10**15), st.integers(0, 10**15))
def test_ticks_are_few_and_cover_the_range(low, spread):
    low, high = low / 100, (low + spread) / 100
    ticks = round_ticks(low, high)
    assert float(ticks[0]) <= low <= high <= float(ticks[-1]) and 2 <= len(ticks) <= 8


def test_a_line_is_placed_by_its_values_in_any_language():
    with translation.override("ru"):
        html = str(
            LineChart("Price", [Series("Close", [(0, Decimal(0)), (1, Decimal(5)), (4, Decimal(10))])])
        )
    assert "M0.0 300.0 L250.0 150.0 L1000.0 0.0" in html


def test_charts_take_one_point_or_none():
    assert "M500 " in str(LineChart("Price", [Series("Close", [(date(2025, 4, 7), Decimal(0))])]))
    assert "Nothing here yet" in str(LineChart("Price", [Series("Close", [])]))


def test_a_bar_leaves_the_uncovered_part_empty():
    parts = StackedBar("Cover", [Segment("a", 10), Segment("b", 20)], total=40).parts()
    assert [(part["x"], part["width"]) for part in parts] == [("0.000", "25.000"), ("25.000", "50.000")]
