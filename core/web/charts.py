"""Charts drawn on the server as SVG. Floats only place the marks; each figure shown is the exact value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from functools import cached_property
from typing import Any

from core import clock, formats
from core.rules.text import Words
from core.web.blocks import Block, Column, Table
from core.web.values import Kind, Tone, as_text

COLOURS = 6
MAX_MARKED_POINTS = 40


@dataclass(frozen=True)
class Series:
    """`points` are (x, y) in order of x, which is a date, a datetime or a number."""

    label: Words
    points: Sequence[tuple[Any, Any]]
    dashed: bool = False
    stepped: bool = False


@dataclass(frozen=True)
class Band:
    """`points` are (x, low, high)."""

    label: Words
    points: Sequence[tuple[Any, Any, Any]]


@dataclass(frozen=True)
class Threshold:
    label: Words
    value: Any
    tone: Tone = "bad"


@dataclass
class LineChart(Block):
    title: Words
    series: Sequence[Series]
    band: Band | None = None
    thresholds: Sequence[Threshold] = ()
    kind: Kind = "number"
    x_label: Words = ""

    template_name = "kit/line_chart.html"

    @cached_property
    def xs(self) -> list[Any]:
        return sorted({point[0] for line in self._lines for point in line.points}, key=_position)

    @cached_property
    def ticks(self) -> list[Decimal]:
        heights = [y for line in self._lines for point in line.points for y in point[1:] if y is not None]
        heights += [threshold.value for threshold in self.thresholds]
        return round_ticks(float(min(heights, default=0)), float(max(heights, default=0)))

    def y_labels(self) -> list[str]:
        return [formats.number(tick) for tick in reversed(self.ticks)]

    def grid(self) -> list[str]:
        return [self._y(tick) for tick in self.ticks]

    def x_labels(self) -> list[str]:
        return [as_text(x, "number") for x in dict.fromkeys([self.xs[0], self.xs[-1]])]

    def paths(self) -> list[dict[str, Any]]:
        drawn = []
        for index, series in enumerate(self.series):
            spots = [(self._x(x), self._y(y)) for x, y in series.points if y is not None]
            if spots:
                joint = "H{} V{}" if series.stepped else "L{} {}"
                path = "M{} {} ".format(*spots[0]) + " ".join(joint.format(*spot) for spot in spots[1:])
                marked = spots if len(spots) <= MAX_MARKED_POINTS and not series.dashed else []
                dots = " ".join(f"M{x} {y} h0" for x, y in marked)
                drawn.append({"series": series, "colour": index % COLOURS, "path": path, "dots": dots})
        return drawn

    def band_outline(self) -> str:
        points = self.band.points if self.band else ()
        edge = [(x, high) for x, _low, high in points] + [(x, low) for x, low, _high in reversed(points)]
        return " ".join(f"{self._x(x)},{self._y(y)}" for x, y in edge)

    def levels(self) -> list[tuple[Threshold, str, str]]:
        return [(each, self._y(each.value), as_text(each.value, self.kind)) for each in self.thresholds]

    def table(self) -> Table:
        """The same figures, for those who can't see the lines or want them exact."""
        by_x = [{x: self._words(ys) for x, *ys in line.points} for line in self._lines]
        columns = [Column(line.label, index, "number") for index, line in enumerate(self._lines, 1)]
        rows = [(x, *(line.get(x) for line in by_x)) for x in self.xs]
        return Table([Column(self.x_label or self.title, 0), *columns], rows)

    @property
    def _lines(self) -> list[Any]:
        return [*self.series, *([self.band] if self.band else [])]

    def _words(self, heights: list[Any]) -> str:
        return " – ".join(as_text(height, self.kind) for height in heights)

    def _x(self, x: Any) -> str:
        first, last = _position(self.xs[0]), _position(self.xs[-1])
        return f"{(_position(x) - first) / (last - first) * 1000:.1f}" if last > first else "500"

    def _y(self, y: Any) -> str:
        low, high = float(self.ticks[0]), float(self.ticks[-1])
        return f"{(high - float(y)) / (high - low) * 300:.1f}"


@dataclass(frozen=True)
class Segment:
    label: Words
    value: Any


@dataclass
class StackedBar(Block):
    """Parts of a whole. With a `total` above their sum, the rest of the bar stays empty."""

    title: Words
    segments: Sequence[Segment]
    kind: Kind = "money"
    total: Any = 0

    template_name = "kit/stacked_bar.html"

    def parts(self) -> list[dict[str, Any]]:
        sizes = [max(float(segment.value), 0) for segment in self.segments]
        whole = max(sum(sizes), float(self.total)) or 1
        return [
            {
                "label": segment.label,
                "value": as_text(segment.value, self.kind),
                "colour": index % COLOURS,
                "x": f"{sum(sizes[:index]) / whole * 100:.3f}",
                "width": f"{sizes[index] / whole * 100:.3f}",
            }
            for index, segment in enumerate(self.segments)
        ]


def round_ticks(low: float, high: float) -> list[Decimal]:
    """A few round, evenly spaced numbers that cover the range."""
    if low == high:
        margin = abs(low) / 100 or 1
        low, high = low - margin, high + margin
    rough = (high - low) / 5
    power = Decimal(10) ** math.floor(math.log10(rough))
    step = next((power * factor for factor in (1, 2, 5) if power * factor >= rough), power * 10)
    first, last = math.floor(Decimal(str(low)) / step), math.ceil(Decimal(str(high)) / step)
    return [step * index for index in range(first, last + 1)]


def _position(x: Any) -> float:
    if isinstance(x, datetime):
        return x.timestamp()
    return clock.at(x).timestamp() if isinstance(x, date) else float(x)
