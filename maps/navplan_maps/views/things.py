"""What the chart draws, back to front. A thing that has `blocks` can be picked, and then shows them."""

from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from navplan.exports.layers.marks import marks_layers
from navplan.result import Design
from navplan_maps import buoy
from navplan_maps.chart import marks
from navplan_maps.chart.bed import lightened
from navplan_maps.chart.popups import Popups
from navplan_maps.views.plain import View, shape


def things(design: Design, popups: Popups) -> list[View]:
    return [*_channel(design, popups), *_marks(design, popups)]


def symbols(drawn: Sequence[View]) -> dict[str, str]:
    """Each mark's picture, once for all that look alike."""
    return {name: buoy.svg(*name.split(" ")) for name in {thing["symbol"] for thing in drawn if "symbol" in thing}}


def _thing(key: object, kind: str, geometry: shapely.Geometry, popup: View | None = None, **more: Any) -> View:
    return {"key": str(key), "kind": kind, "shape": shape(geometry), **(popup or {}), **more}


def _channel(design: Design, popups: Popups) -> Iterator[View]:
    for part in design.parts:
        yield _thing(part.place, "part", part.polygon, popups.part(part), fails=not part.holds)
    for basin in design.basins:
        yield _thing(basin.place, "basin", basin.polygon, popups.basin(basin))
    for room in design.anchorages:
        yield _thing(room.place, "anchorage", room.polygon, popups.anchorage(room))
    for crossing in design.bridges:
        yield _thing(f"{crossing.place}, {crossing.route}", "bridge", crossing.line, popups.bridge(crossing))
    existing = {part.place for part in design.parts if part.existing}
    if shoals := [shoal.polygon for route in design.routes for shoal in route.shoals if shoal.place in existing]:
        yield _thing("shoals", "shoal", lightened(shapely.MultiPolygon(shoals), 0.2, 8000))


def _marks(design: Design, popups: Popups) -> Iterator[View]:
    layers = {layer.name: layer for layer in marks_layers(design)}
    for mark, record in zip(design.marks, layers["marks"].records, strict=True):
        label = str(record.get("label", record["number"]))
        symbol = " ".join(record.get(key) or "" for key in ("shape", "colour", "topmark"))
        popup = marks.popup(popups, mark)
        yield _thing(
            f"mark {label}", "mark", shapely.Point(mark.at), popup, label=label, symbol=symbol, swing=record["swing_m"]
        )
