"""The layers that the map draws just as QGIS does, with their fields in a popup."""

from collections.abc import Mapping, Sequence
from typing import Any

from navplan.exports.gis import to_geojson
from navplan.exports.layers import Layer
from navplan_maps.chart.popups import Block, Popups
from navplan_maps.styles import STYLES, Style, drawn, in_order, term, title
from navplan_maps.tables import Cell, Num, Table

# The layers of each entry in the map's list.
GROUPS = {
    "berths": (
        *("berths", "quays", "fenders", "bollards", "moored_ships", "mooring_lines"),
        *("piers", "anchor_lines", "anchors"),
    ),
    "routing": ("no_go", "rock", "through", "alternatives"),
}
# The layers that hold a place of the study, and its kind. Findings lead to these.
PLACES = {"berths": "berth", "piers": "pier"}
_USERS_OWN = ("name", "berth", "pier", "route", "vessel", "fender", "loading")
_YES_OR_NO = ("generic", "compliant")
_DECIMALS = 7  # A centimetre.
_PIXELS_A_MILLIMETRE = 4


def content(layers: Sequence[Layer], popups: Popups) -> list[dict[str, Any]]:
    """Back to front."""
    groups = {name: group for group, names in GROUPS.items() for name in names}
    return [_overlay(layer, groups[layer.name], popups) for layer in in_order(layers)[::-1] if layer.name in groups]


def _overlay(layer: Layer, group: str, popups: Popups) -> dict[str, Any]:
    style = STYLES[layer.name]
    return {
        "name": layer.name,
        "title": title(layer.name, popups.words),
        "group": group,
        "kind": layer.geometry_type,
        "colour": style.colour,
        **pen(style),
        "features": [
            {
                "shape": to_geojson(shape, popups.design.from_wgs84, _DECIMALS),
                "label": record[style.label] if style.label else None,
                "popup": popup(layer, record, popups),
            }
            for shape, record in drawn(layer)
        ],
    }


def pen(style: Style) -> dict[str, Any]:
    return {"size": max(_PIXELS_A_MILLIMETRE * style.size, 1), "dashed": style.dashed, "fill": style.fill}


def popup(layer: Layer, record: Mapping[str, Any], popups: Popups) -> Block:
    words = popups.words

    def cell(key: str) -> Cell:
        kind = layer.kinds[key]
        if key in _YES_OR_NO:
            return words.word("yes" if record[key] else "no")
        if kind == "text":
            return str(record[key]) if key in _USERS_OWN else term(record[key], words)
        return Num(record[key], kind if isinstance(kind, int) else 0)

    shown = [key for key in record if record[key] is not None and key not in ("name", STYLES[layer.name].only)]
    head = [title(layer.name, words) if record.get("name") else "", ""]  # With no name, it is the popup's title.
    table = Table(head, [[words(f"attribute.{key}"), cell(key)] for key in shown])
    name = record.get("name") or title(layer.name, words)
    kind = PLACES.get(layer.name)
    found = [item for item in popups.design.findings if (item.place.kind, item.place.name) == (kind, name)]
    return popups.popup(name, popups.table(table), *popups.findings(found))
