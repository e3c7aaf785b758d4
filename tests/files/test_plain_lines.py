"""Cutting plain lines straight into columns must give what `csv` gives."""

from itertools import zip_longest

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from core.files.grids import blocks_of, grids_of
from core.files.source import Source
from core.refusals import Refusal

cells = st.sampled_from(["a", "b", "c", "d", "", " e", "f ", "ж", '"g,h"', '"i\nj"'])
rows = st.one_of(st.just("a,b"), st.lists(cells, max_size=3).map(",".join))
lines = st.builds(str.__add__, rows, st.sampled_from(["\n", "\n", "\r\n", "\r"]))


def grid_of(text):
    return grids_of(Source(text.encode()))[0]


def filled(row):
    return {place: cell for place, cell in enumerate(row) if cell}


@given(st.lists(lines, max_size=8), rows, st.integers(1, 3))
@example(["a,b\n", "a\n", "a,b,c\n"], "", 3)
def test_blocks_hold_the_rows_that_csv_reads(body, last, size):
    text = "".join(["x,y\n", *body, last])
    read = {number: filled(row) for number, row in enumerate(grid_of(text).rows(), 1) if row and number > 1}

    cut = {
        number: filled(row)
        for numbers, columns in blocks_of(grid_of(text), 1, size)
        for number, *row in zip_longest(numbers, *columns)
    }

    assert cut == read


def test_a_broken_quote_after_plain_lines_is_named_by_its_line():
    with pytest.raises(Refusal, match="line 7"):
        list(blocks_of(grid_of('"x\n",y\n' + "a,b\n" * 4 + '"a,b\n'), 1, 2))
