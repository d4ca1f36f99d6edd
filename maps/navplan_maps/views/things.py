"""What the chart draws, back to front. A thing that has `blocks` can be picked, and then shows them."""

from collections.abc import Iterator, Sequence
from typing import Any

import shapely

from navplan.exports.layers import Layer
from navplan.exports.layers.alignment import alignment_layers
from navplan.exports.layers.berths import berths_layers
from navplan.exports.layers.marks import marks_layers
from navplan.exports.layers.piers import piers_layers
from navplan.notes import Place
from navplan.result import Design
from navplan_maps import buoy, styles
from navplan_maps.chart import bed, marks, overlays
from navplan_maps.chart.popups import Popups
from navplan_maps.views.plain import View, shape

_OF_SIGNALLING = ("leading_lines", "leading_towers", "audit")


def things(design: Design, popups: Popups) -> list[View]:
    signalling = {layer.name: layer for layer in marks_layers(design)}
    told = {name for group in overlays.GROUPS.values() for name in group}
    others = [*berths_layers(design), *piers_layers(design), *alignment_layers(design), *signalling.values()]
    styled = styles.in_order([layer for layer in others if layer.name in told or layer.name in _OF_SIGNALLING])
    return [
        *_channel(design, popups),
        *(thing for layer in styled[::-1] for thing in _overlay(layer, popups, told=layer.name in told)),
        *_marks(design, signalling["marks"], popups),
    ]


def symbols(drawn: Sequence[View]) -> dict[str, str]:
    """Each mark's picture, once for all that look alike."""
    looks = {thing["symbol"]: thing["symbol"].split(" ") for thing in drawn if "symbol" in thing}
    return {name: buoy.svg(body, colour, topmark) for name, (body, colour, topmark) in looks.items()}


def _thing(key: object, kind: str, geometry: shapely.Geometry, popup: View | None = None, **more: Any) -> View:
    return {"key": str(key), "kind": kind, "shape": shape(geometry), **(popup or {}), **more}


def _channel(design: Design, popups: Popups) -> Iterator[View]:
    for part in design.parts:
        yield _thing(part.place, "part", part.polygon, popups.part(part))
    for basin in design.basins:
        yield _thing(basin.place, "basin", basin.polygon, popups.basin(basin))
    for room in design.anchorages:
        yield _thing(room.place, "anchorage", room.polygon, popups.anchorage(room))
    for index, crossing in enumerate(design.bridges):
        yield _thing(f"{crossing.place} {index}", "bridge", crossing.line, popups.bridge(crossing))
    if not (shoals := bed.shoals(design)).is_empty:
        yield _thing("shoals", "shoal", shoals)


def _overlay(layer: Layer, popups: Popups, *, told: bool) -> Iterator[View]:
    """Drawn as on the map and in QGIS. Fittings are `minor`: shown only close up, and in no list."""
    style, kind = styles.STYLES[layer.name], overlays.PLACES.get(layer.name)
    for index, (geometry, record) in enumerate(styles.drawn(layer)):
        name = record[style.label] if style.label else None
        title = " ".join(filter(None, [styles.title(layer.name, popups.words), name]))
        yield _thing(
            Place(kind, record["name"]) if kind else f"{layer.name} {index}",
            layer.name,
            geometry,
            overlays.popup(layer, record, popups) if told else {"title": title},
            colour=style.colour_of(record),
            **overlays.pen(style),
            minor=told and not style.label,
            sheet=layer.name if kind else None,
        )


def _marks(design: Design, layer: Layer, popups: Popups) -> Iterator[View]:
    for mark, record in zip(design.marks, layer.records, strict=True):
        yield _thing(
            mark.place,
            "mark",
            shapely.Point(mark.at),
            marks.popup(popups, mark),
            label=mark.label,
            symbol=f"{mark.shape} {mark.colour} {mark.topmark}",
            swing=record["swing_m"],
            draft=mark.draft,
        )
