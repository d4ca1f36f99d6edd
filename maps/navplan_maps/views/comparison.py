"""Several designs side by side, from the view of each."""

from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from navplan_maps.text import Words
from navplan_maps.views.plain import View

_DECIMALS = {"depth_m": 2, "speed_kn": 1}
_VOLUMES = ("cut_m3", "slope_m3", "over_m3")
_DOUBTS = ("violation", "incomplete", "unproven")
_OTHERS = ("length_m", "width_m", "depth_m", "radius_m", "speed_kn", "vessels", "marks", "violation", "warning")


def comparison_view(views: Sequence[View], words: Words, changed: Sequence[Sequence[str]] = ()) -> View:
    """`changed` holds, for each design, those of its files that have since been replaced or deleted."""
    plans = [list(_plan(view)) for view in views]
    shapes = [shapely.geometry.shape(item["shape"]) for plan in plans for item in plan]
    return {
        "synthetic": any(view["synthetic"] for view in views),
        "plans": plans,
        "bounds": shapely.total_bounds(shapes).tolist() if shapes else [0, 0, 1, 1],
        "rows": list(_rows([view["summary"] for view in views], words, changed)),
    }


def _plan(view: View) -> Iterator[View]:
    drawn = [("dug", step["shape"]) for step in view["thickness"][:1]]
    drawn += [
        ("toe", thing["shape"]) for thing in view["things"] if thing["kind"] in ("part", "basin", "berths", "piers")
    ]
    return ({"kind": kind, "shape": shape} for kind, shape in drawn if shape)


def _rows(summaries: Sequence[View], words: Words, changed: Sequence[Sequence[str]]) -> Iterator[View]:
    def shown(value: Any, decimals: int) -> str:
        if not isinstance(value, list):
            return words.number(value, decimals)
        if all(isinstance(item, str) for item in value):
            return "; ".join(value)
        return "–".join(dict.fromkeys(words.number(end, decimals) for end in value))

    def row(key: str, cells: list[str] | None = None, **more: Any) -> View:
        cells = cells or [shown(summary[key], _DECIMALS.get(key, 0)) for summary in summaries]
        return {"label": words(f"ui.compare_{key}"), "cells": cells, "best": [], **more}

    # With no survey, the dredging is unknown, not nil.
    summaries = [item if item["surveyed"] else item | dict.fromkeys(("total_m3", *_VOLUMES)) for item in summaries]
    totals = {index: round(item["total_m3"]) for index, item in enumerate(summaries) if item["surveyed"]}
    # Less dredging is no merit in a design that breaks a rule, or that rests on what is not known.
    sound = [index for index in totals if not any(summaries[index][key] for key in _DOUBTS)]
    least = [index for index in sound if totals[index] == min(totals[other] for other in sound)]
    yield row("total_m3", strong=True, best=least if len(summaries) > 1 else [])
    if len(summaries) > 1:
        changes = {index: words.format("{:+,d}", total - totals[0]) for index, total in totals.items() if 0 in totals}
        yield row("change", ["–", *(changes.get(index, "–") for index in range(1, len(summaries)))])
    if any(summary["incomplete"] for summary in summaries):
        yield row("incomplete", [words.word("yes" if summary["incomplete"] else "no") for summary in summaries])
    if any(summary["unproven"] for summary in summaries):
        yield row("unproven")
    if any(changed):
        yield row("changed", [", ".join(names) or "–" for names in changed])
    yield from map(row, (*_VOLUMES, *_OTHERS))
