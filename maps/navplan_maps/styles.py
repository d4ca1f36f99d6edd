"""How each layer is drawn, in QGIS, CAD, Google Earth and the map's overlays alike."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from navplan.exports.layers import Layer
from navplan_maps import palette
from navplan_maps.text import Words, phrases

_INK, _SLATE, _BLUE, _AMBER, _GREEN = "#222222", "#3d4f5f", "#23569c", "#d98200", "#0b7a55"


@dataclass(frozen=True)
class Style:
    """`size` is a line's width or a point's diameter, in millimetres. `fill` is an opacity.

    `colours` go by the value of the field `by`. Where the field `only` is named, just the features with 1 are drawn.
    """

    colour: str = _SLATE
    size: float = 0.3
    dashed: bool = False
    fill: float = 0.0
    label: str | None = None
    shown: bool = True
    by: str | None = None
    colours: Mapping[str, str] = field(default_factory=dict)
    only: str | None = None

    def colour_of(self, record: Mapping[str, Any]) -> str:
        return self.colours.get(record[self.by], self.colour) if self.by else self.colour


_VERDICTS = {"holds": _GREEN, "fails": palette.FAILS}

# Front to back.
STYLES = {
    "marks": Style(_INK, 11, label="label"),
    "leading_towers": Style(palette.MAGENTA, 2.2, label="label"),
    "audit": Style(size=2.4, label="name", by="verdict", colours={"ok": _GREEN, "fault": palette.FAILS}),
    "findings": Style(
        size=1.8, by="severity", colours={"violation": palette.FAILS, "warning": _AMBER, "info": _SLATE}, shown=False
    ),
    "control_points": Style(_BLUE, 1.8, label="name"),
    "through": Style(_GREEN, 2.2, label="name"),
    "setting_out": Style(_INK, 1, label="point", shown=False),
    "bollards": Style(_INK, 1.2),
    "fenders": Style(_AMBER, 1.4),
    "anchors": Style(_BLUE, 1.6),
    "mooring_lines": Style(_SLATE, 0.2, only="longest"),
    "anchor_lines": Style(_BLUE, 0.25),
    "quays": Style(_INK, 0.8),
    "piers": Style(_INK, fill=0.5, label="name"),
    "moored_ships": Style(_SLATE, 0.2, fill=0.35, only="longest"),
    "bridges": Style(_INK, 0.9, label="name"),
    "leading_lines": Style(palette.MAGENTA, 0.25, dashed=True),
    "gates": Style(by="defends", colours={"yes": _GREEN, "no": palette.FAILS, "unknown": _AMBER}, shown=False),
    "swing": Style(_SLATE, 0.15, dashed=True, shown=False),
    "alternatives": Style(_GREEN, 0.45, dashed=True, label="name"),
    "centreline": Style(_INK, 0.2, dashed=True),
    "availability": Style(_GREEN, 0.6, label="avail_pct", shown=False),
    "siltation": Style(_AMBER, 0.2, fill=0.25, label="rate_m_yr", shown=False),
    "sections": Style(_SLATE, 0.1, shown=False),
    "shoals": Style(palette.FAILS, 0.2, fill=0.25, shown=False),
    "checks": Style(fill=0.25, by="verdict", colours=_VERDICTS, shown=False),
    "quarters": Style(_SLATE, 0.15, label="least_m", shown=False),
    "tug_room": Style(_SLATE, 0.15, dashed=True, shown=False),
    "berths": Style(palette.MAGENTA, 0.35, label="name"),
    "anchorages": Style(palette.MAGENTA, 0.35, dashed=True, label="name"),
    "basins": Style(palette.MAGENTA, 0.35, label="name"),
    "channel": Style(palette.MAGENTA, 0.35),
    "no_go": Style(palette.FAILS, 0.3, dashed=True, fill=0.12, label="name"),
    "rock": Style(palette.COAST, 0.2, dashed=True, fill=0.15, label="name"),
    "dredging": Style(palette.THICKNESS[-2], 0.1),
}


def in_order(layers: Sequence[Layer]) -> list[Layer]:
    """Front to back."""
    return sorted(layers, key=lambda layer: list(STYLES).index(layer.name))


def drawn(layer: Layer) -> list[tuple[Any, Mapping[str, Any]]]:
    """The geometry and the record of each feature that is drawn."""
    only = STYLES[layer.name].only
    features = zip(layer.geometries, layer.records, strict=True)
    return [(shape, record) for shape, record in features if not shape.is_empty and (not only or record[only] == 1)]


def title(name: str, words: Words) -> str:
    return words(f"gis.{name}")


def term(value: str, words: Words) -> str:
    """A value of a layer's field, in words where it is one of navplan's own."""
    return next((words(key) for key in (f"word.{value}", f"berth.{value}") if key in phrases()), value)


def light_field(words: Words) -> str:
    return "light_pt" if words.language == "pt" else "light"
