"""The tide through the year, the calendar of windows, the trade-off of depth, and siltation by part."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from navplan.operations.operate import STATES
from navplan_maps.figures.svg import FULL_WIDTH, HALF_WIDTH, INK, Axes, Style, ticks
from navplan_maps.text import Words

if TYPE_CHECKING:
    from navplan.operations.answers import Accretion, Period, RouteOperation, TideLevels, Windows

_HEIGHT = 160
_KEY = 22
_DAY = 1440
_WATER, _SPOIL = "#0072b2", "#d55e00"
_LINES = ("#0072b2", "#009e73", "#cc79a7", "#3b2a82", "#56b4e9", "#888888")
STATE_COLOURS = dict(
    zip(STATES, ("#e3f2e6", "#24557e", "#cc79a7", "#56b4e9", "#e69f00", "#d55e00", "#b9b9b9"), strict=True)
)
_DASHED: dict[str, Style] = {"stroke": INK, "stroke_width": 0.7, "stroke_dasharray": "3 2"}


def _padded(low: float, high: float) -> tuple[float, float]:
    margin = max(0.05 * (high - low), 0.05)
    return low - margin, high + margin


def _year(period: "Period", y_range: tuple[float, float], title: str, words: Words) -> Axes:
    """Days along the bottom, named by their months where there are several."""
    first = np.datetime64(period.start.removesuffix("Z")) + np.timedelta64(round(60 * period.time_zone), "m")
    days = np.arange(period.departures * period.step_min // _DAY) + first.astype("datetime64[D]")
    caption = words("operations.days_from", day=str(days[0]), zone=period.time_zone)
    months = days.astype("datetime64[M]")
    by_month = 60 < len(days) <= 400
    size, named = (HALF_WIDTH, _HEIGHT), () if by_month else None
    axes = Axes(size, (0, len(days)), y_range, (caption, title), words, below=_KEY, x_ticks=named)
    if by_month:
        for month in np.unique(months):
            (within,) = np.nonzero(months == month)
            left = axes.at(within[0], 0)[0]
            axes.path([[(left, axes.bottom), (left, axes.bottom + 3)]], stroke=INK, stroke_width=0.5)
            if len(within) > 15:
                name = words("operations.months").split()[month.astype(int) % 12]
                axes.text(axes.at(within.mean(), 0)[0], axes.bottom + 10, name, size=7)
    return axes


def tide_year(tide: "TideLevels", period: "Period", words: Words) -> str:
    axes = _year(period, _padded(min(tide.lowest, 0), tide.highest), words("operations.level"), words)
    entries = []
    for key, colour in (("daily_high", _WATER), ("daily_low", _SPOIL)):
        style: dict[str, Style] = {"stroke": colour, "stroke_width": 0.7}
        levels = np.array(getattr(tide, key), float)
        axes.line(np.arange(len(levels)) + 0.5, levels, **style)
        entries.append((words(f"operations.{key}"), style))
    axes.line(axes.x_range, [0, 0], **_DASHED)
    axes.key(4, axes.height - 12, [*entries, (words("operations.datum"), _DASHED)], 7)
    return axes.svg()


def tide_exceeded(tide: "TideLevels", words: Words) -> str:
    titles = words("operations.exceeded"), words("operations.level")
    axes = Axes((HALF_WIDTH, _HEIGHT), (0, 100), _padded(min(tide.lowest, 0), tide.highest), titles, words, below=_KEY)
    axes.line(np.arange(101), np.array(tide.exceeded, float), stroke=_WATER, stroke_width=1.4)
    axes.line(axes.x_range, [0, 0], **_DASHED)
    return axes.svg()


def calendar(windows: "Windows", period: "Period", words: Words) -> str:
    """A column for each day, with each departure at its hour."""
    axes = _year(period, (0, 24), words("operations.hour"), words)
    counts, states = np.reshape(windows.runs, (-1, 2)).T
    starts = np.r_[0, np.cumsum(counts)] * period.step_min
    cuts = np.union1d(starts, np.arange(0, starts[-1], _DAY))
    state = states[np.searchsorted(starts, cuts[:-1], "right") - 1]
    day = cuts[:-1] // _DAY
    axes.fill(axes.x_range, [24, 24], 0, fill=STATE_COLOURS["open"])
    entries: list[tuple[str, dict[str, Style]]] = []
    breadth = (axes.right - axes.left) / axes.x_range[1]
    for index, (name, colour) in enumerate(STATE_COLOURS.items()):
        shown = state == index
        if index and shown.any():
            hours = np.column_stack([cuts[:-1], cuts[1:]])[shown] / 60 - 24 * day[shown, None]
            # A little too broad, or rounding would leave a hairline between days.
            axes.path(axes.points(day[shown, None] + 0.5, hours), stroke=colour, stroke_width=breadth + 0.12)
        if shown.any():
            entries.append((words(f"cause.{name}"), {"fill": colour}))
    axes.key(4, axes.height - 12, entries, 7)
    return axes.svg()


def trade_off(route: "RouteOperation", words: Words) -> str:
    """Availability against the left axis, and volume against the right."""
    options, least = route.trade_off.options, route.trade_off.least
    depths, volumes = np.array([(option.depth, option.volume_m3 / 1000) for option in options]).T
    titles = words("operations.design_depth"), words("operations.available")
    entries: list[tuple[str, dict[str, Style]]] = []
    below = 4 + 10 * ((len(route.sailings) + 5) // 4)
    axes = Axes((FULL_WIDTH - 34, 160 + below), _padded(depths[0], depths[-1]), (0, 104), titles, words, below=below)
    axes.width = FULL_WIDTH
    scale = 100 / max(volumes.max(), 1)
    for value in ticks(0, 100 / scale, 6):
        axes.text(axes.right + 4, axes.at(0, value * scale)[1] + 2.5, words.format("{:,.10g}", value), "start", 7.5)
    turned = f"translate({FULL_WIDTH - 3} {(axes.top + axes.bottom) / 2:.0f}) rotate(-90)"
    axes.text(0, 0, words("operations.volume"), fill=_SPOIL, transform=turned)

    vessels = list(dict.fromkeys(sailing.vessel for sailing in route.sailings))
    for index, sailing in enumerate(route.sailings):
        style: dict[str, Style] = {"stroke": _LINES[vessels.index(sailing.vessel) % len(_LINES)], "stroke_width": 1.2}
        style |= {"stroke_dasharray": "4 2"} if sailing.direction == "outbound" else {}
        axes.line(depths, [option.sailings_pct[index] for option in options], **style)
        entries.append((f"{sailing.vessel}, {words.word(sailing.direction)}", style))
    spoil: dict[str, Style] = {"stroke": _SPOIL, "stroke_width": 1.6}
    axes.line(depths, volumes * scale, **spoil)
    axes.line(axes.x_range, [route.trade_off.target_pct] * 2, **_DASHED)
    designed = next(option for option in options if option.change == 0)
    marked = {"as_designed": designed} | ({"least_depth": least} if least and least != designed else {})
    for key, option in marked.items():
        axes.line([option.depth] * 2, axes.y_range, stroke=INK, stroke_width=0.5)
        axes.dot(option.depth, option.available_pct)
        axes.dot(option.depth, option.volume_m3 / 1000 * scale)
        x, y = axes.at(option.depth, 6)
        spots = [(x + 3, y, "start"), (x - 3, y, "end"), (x - 3, y - 10, "end")]
        on_the_left = x > axes.right - 60 or any(other.depth > option.depth for other in marked.values())
        axes.label(spots[on_the_left:], words(f"operations.{key}", depth=option.depth), 7.5)
    entries += [(words("operations.volume_key"), spoil), (words("operations.target"), _DASHED)]
    axes.key(axes.left, axes.bottom + 32, entries, 7)
    return axes.svg()


def siltation_rates(parts: Sequence["Accretion"], names: Sequence[str], words: Words) -> str:
    """A bar for each part's mean rate, and a dot for its fastest stretch."""
    rates = [rate for part in parts for rate in (part.rate_m_yr, part.peak_rate_m_yr) if rate is not None]
    y_range = min(1.1 * min(rates), 0), max(1.1 * max(rates), 0.05)
    axes = Axes((FULL_WIDTH, 140), (0, len(parts)), y_range, ("", words("operations.rate")), words, x_ticks=())
    for index, (part, name) in enumerate(zip(parts, names, strict=True)):
        if part.rate_m_yr is not None and part.peak_rate_m_yr is not None:
            axes.fill([index + 0.2, index + 0.8], [part.rate_m_yr] * 2, 0, fill=_SPOIL, fill_opacity=0.7)
            axes.dot(index + 0.5, part.peak_rate_m_yr)
        if len(parts) <= 12 or index % (len(parts) // 12 + 1) == 0:
            axes.text(axes.at(index + 0.5, 0)[0], axes.bottom + 10, name[:14], size=7)
    axes.line(axes.x_range, [0, 0], stroke=INK, stroke_width=0.6)
    return axes.svg()
