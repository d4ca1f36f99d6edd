"""The folium page, with Leaflet and the chart's own script inlined."""

import base64
import html
import json
import re
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path
from typing import Any

import folium
from branca.element import Element, Figure
from xstatic.pkg import leaflet

from navplan.exports.layers import Layer
from navplan.result import Design
from navplan_maps.chart.bed import Picture
from navplan_maps.chart.content import content
from navplan_maps.chart.overlays import GROUPS
from navplan_maps.text import Words

_OVERLAYS = (
    "bed",
    "contours",
    "soundings",
    "dredging",
    "sections",
    "channel",
    "shoals",
    *GROUPS,
    "marks",
    "swing",
    "control_points",
    "findings",
)
_BASE_MAP: dict[str, Any] = {"show": False, "max_zoom": 22, "max_native_zoom": 19}
_IMAGERY = "https://server.arcgisonline.com/ArcGIS/rest/services/World_Imagery/MapServer/tile/{z}/{y}/{x}"


class _Verbatim(Element):
    """folium runs what it is given through Jinja, which would evaluate a name such as `{{7*7}}`."""

    def __init__(self, text: str) -> None:
        super().__init__()
        self._text = text

    def render(self, **kwargs: Any) -> str:
        return self._text


class _OfflineMap(folium.Map):
    default_js = []  # noqa: RUF012
    default_css = []  # noqa: RUF012
    glyphicons_css = ""


def render_map(design: Design, layers: Sequence[Layer], bed: Picture, words: Words) -> str:
    chart = _OfflineMap(tiles=None, font_size="13px", zoom_control="topright", zoomSnap=0.25, minZoom=5, maxZoom=22)
    folium.FeatureGroup(words("layer.plain"), overlay=False).add_to(chart)
    folium.TileLayer("OpenStreetMap", name=words("layer.streets"), **_BASE_MAP).add_to(chart)
    folium.TileLayer(
        _IMAGERY, attr="Esri, Maxar, Earthstar Geographics", name=words("layer.imagery"), **_BASE_MAP
    ).add_to(chart)
    present = {key: any(layer.name in names for layer in layers) for key, names in GROUPS.items()}
    present |= dict.fromkeys(("contours", "soundings", "dredging"), bool(design.study.bathymetry))
    present |= dict.fromkeys(("marks", "swing"), bool(design.marks or design.signalling.leading_lines))
    present["sections"] = bool(design.parts)
    present["channel"] = bool(design.parts or design.basins or design.anchorages)
    present["shoals"] = any(part.existing for part in design.parts)
    shown = [key for key in _OVERLAYS if present.get(key, True)]
    groups = {key: folium.FeatureGroup(words(f"layer.{key}"), show=key != "swing").add_to(chart) for key in shown}
    image, corners = bed
    folium.raster_layers.ImageOverlay(image, corners, pixelated=False, pane="tilePane", zIndex=50).add_to(groups["bed"])
    folium.LayerControl().add_to(chart)

    page = chart.get_root()
    assert isinstance(page, Figure)
    head = f'<title>{html.escape(design.study.name)}</title><link rel="icon" href="data:,">'
    page.header.add_child(_Verbatim(f"{head}{_leaflet()}<style>{_own('chart.css')}</style>"))
    # With "<" escaped, no name can close the script element.
    data = json.dumps(content(design, layers, words), ensure_ascii=False, separators=(",", ":")).replace("<", "\\u003c")
    page.html.add_child(_Verbatim(f'<script type="application/json" id="design">{data}</script>'))
    named = ", ".join(f"{key}: {group.get_name()}" for key, group in groups.items())
    script = f"""<script>{_own("blocks.js")}\n{_own("marks.js")}\n{_own("chart.js")}
addEventListener("DOMContentLoaded", () => drawChart({chart.get_name()}, {{{named}}}));</script>"""
    page.html.add_child(_Verbatim(script))
    return page.render().replace("<html>", f'<html lang="{words.language}">', 1)


def _own(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _leaflet() -> str:
    folder = Path(leaflet.BASE_DIR)

    def inline(match: re.Match[str]) -> str:
        return f"url(data:image/png;base64,{base64.b64encode((folder / match[1]).read_bytes()).decode()})"

    styles = re.sub(r"url\((images/[\w.-]+)\)", inline, (folder / "leaflet.css").read_text(encoding="utf-8"))
    script = (folder / "leaflet.js").read_text(encoding="utf-8").split("//# sourceMappingURL")[0]
    return f"<style>{styles}</style><script>{script}</script>"
