"""The tidal windows as a calendar: for each vessel and direction, each day's departures in local time."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from typing import TYPE_CHECKING

from navplan.result import Design
from navplan_maps.text import Words
from navplan_maps.views.plain import View

if TYPE_CHECKING:
    from navplan.operations.answers import Period, Windows

_MINUTE = timedelta(minutes=1)


def calendar_view(design: Design, words: Words) -> View | None:
    """None where nothing varies by the clock."""
    from navplan_maps.figures.operations import STATE_COLOURS

    operations = design.operations
    if operations is None or operations.period is None:
        return None
    period = operations.period
    return {
        "zone": period.time_zone,
        "step_min": period.step_min,
        "states": [{"name": words(f"cause.{state}"), "colour": STATE_COLOURS[state]} for state in operations.states],
        "sailings": [
            {
                "name": f"{route.name} · {sailing.vessel} · {words.word(sailing.direction)}",
                "available_pct": sailing.available_pct,
                "transit_min": sailing.transit_min,
                **{key: getattr(windows, key) for key in ("open_pct", "count", "median_h", "longest_wait_h")},
                "months": list(_months(period, windows)),
            }
            for route in operations.routes
            for sailing in route.sailings
            if (windows := sailing.windows)
        ],
    }


def _months(period: "Period", windows: "Windows") -> Iterator[View]:
    months: dict[str, list[View]] = defaultdict(list)
    for day, runs in days(period, windows.runs).items():
        months[f"{day:%Y-%m}"].append({"day": day.isoformat(), "runs": runs})
    for month, own in months.items():
        yield {"month": month, "open_pct": windows.monthly_pct.get(month), "days": own}


def days(period: "Period", runs: tuple[int, ...]) -> dict[date, list[tuple[int, int, int]]]:
    """Each run is the minutes after midnight of its first and last departures on that day, and their state."""
    step = period.step_min * _MINUTE
    first = datetime.fromisoformat(period.start).replace(tzinfo=None) + timedelta(hours=period.time_zone)
    found = defaultdict(list)
    for count, state in zip(runs[::2], runs[1::2], strict=True):
        while count:
            midnight = datetime.combine(first.date(), time())
            today = min(count, -((first - midnight - timedelta(days=1)) // step))
            start = (first - midnight) // _MINUTE
            found[first.date()].append((start, start + (today - 1) * period.step_min, state))
            first, count = first + today * step, count - today
    return found
