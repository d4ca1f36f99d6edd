"""Each layer's style in QGIS's own XML, which a QML file, a GeoPackage and a project all hold alike."""

import base64
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from xml.etree.ElementTree import Element

from PIL import ImageColor

from navplan.exports.layers import Layer
from navplan.result import Design
from navplan_maps import buoy, mark_tables, palette
from navplan_maps.markup import node
from navplan_maps.styles import STYLES, Style, light_field, term
from navplan_maps.text import Words

VERSION = "3.22.0"
_KINDS = {"Point": "marker", "LineString": "line", "Polygon": "fill"}
_DEEPEST = 12_000


def _rgba(colour: str, opacity: float = 1.0) -> str:
    return ",".join(map(str, (*ImageColor.getrgb(colour), round(255 * opacity))))


def _symbol(name: int, kind: str, painter: str, /, **options: object) -> Element:
    listed = [node("Option", name=key, value=value, type="QString") for key, value in options.items()]
    layer = node("layer", node("Option", listed, type="Map"), **{"class": painter, "enabled": 1, "pass": 0})
    return node("symbol", layer, name=name, type=kind, alpha=1, clip_to_extent=1)


def _plain(name: int, layer: Layer, style: Style, colour: str) -> Element:
    kind, stroke = _KINDS[layer.geometry_type], "dash" if style.dashed else "solid"
    if kind == "marker":
        return _symbol(name, kind, "SimpleMarker", color=_rgba(colour), outline_color=_rgba("#fff"), size=style.size)
    if kind == "line":
        return _symbol(name, kind, "SimpleLine", line_color=_rgba(colour), line_width=style.size, line_style=stroke)
    outline = {"outline_color": _rgba(colour), "outline_width": style.size, "outline_style": stroke}
    return _symbol(name, kind, "SimpleFill", color=_rgba(colour, style.fill), **outline)


def _categories(by: str, labels: Mapping[str, str], symbols: Iterable[Element]) -> Element:
    listed = [
        node("category", value=value, symbol=number, label=label, render="true")
        for number, (value, label) in enumerate(labels.items())
    ]
    return node("renderer-v2", node("categories", listed), node("symbols", symbols), type="categorizedSymbol", attr=by)


def _buoys(layer: Layer, style: Style, words: Words) -> Element:
    """The last category, with no value, takes a mark that the user adds or alters in QGIS."""
    looks = sorted(set(map(buoy.look, layer.records)))
    labels = {
        "|".join(look): f"{words(f'mark_body.{look[0]}')}, {mark_tables.colour(look[1], words)}" for look in looks
    }
    pictures = (base64.b64encode(buoy.svg(*look).encode()).decode() for look in looks)
    symbols = [
        _symbol(number, "marker", "SvgMarker", name=f"base64:{picture}", size=style.size)
        for number, picture in enumerate(pictures)
    ]
    other = _plain(len(looks), layer, Style(size=2), style.colour)
    by = "concat(" + ", '|', ".join(f'"{key}"' for key in buoy.FIELDS) + ")"
    return _categories(by, labels | {"": ""}, [*symbols, other])


def _renderer(layer: Layer, style: Style, words: Words) -> Element:
    if layer.name == "marks":
        return _buoys(layer, style, words)
    if style.by:
        symbols = [_plain(number, layer, style, colour) for number, colour in enumerate(style.colours.values())]
        return _categories(style.by, {value: term(value, words) for value in style.colours}, symbols)
    symbol = _plain(0, layer, style, style.colour)
    if style.only:
        return _categories(style.only, {"1": ""}, [symbol])
    return node("renderer-v2", node("symbols", symbol), type="singleSymbol")


def _labels(layer: Layer, style: Style, words: Words) -> Element | None:
    text = style.label and f'"{style.label}"'
    if layer.name == "marks":
        text = f"concat({text}, '  ', \"{light_field(words)}\")"
    elif layer.name == "channel":
        text = f"format_number(\"depth_m\", 1, '{words.language}') || ' m'"
    if not text:
        return None
    halo = node("text-buffer", bufferDraw=1, bufferSize=0.6, bufferSizeUnits="MM", bufferColor=_rgba("#fff"))
    font = node(
        "text-style",
        halo,
        fieldName=text,
        isExpression=1,
        fontFamily="Arial",
        fontSize=9,
        fontWeight=50 if layer.name == "marks" else 75,
        fontSizeUnit="Point",
        fontItalic=int(layer.name == "marks"),
        textColor=_rgba(style.colour),
        textOpacity=1,
    )
    # Around a point, along a line, and level within an area.
    where = {"Point": 0, "LineString": 2, "Polygon": 4}[layer.geometry_type]
    distance = 3 if layer.name == "marks" else 1
    placement = node(
        "placement",
        placement=where,
        dist=distance,
        distUnits="MM",
        placementFlags=10,
        priority=9 if distance > 1 else 5,
    )
    rendering = node("rendering", drawLabels=1, obstacle=int(where == 0), obstacleFactor=1, minFeatureSize=0)
    return node("labeling", node("settings", font, placement, rendering), type="simple")


def styled(tag: str, layer: Layer, words: Words, *more: Element, **attributes: object) -> Element:
    style = STYLES[layer.name]
    labels = _labels(layer, style, words)
    return node(tag, more, _renderer(layer, style, words), labels, labelsEnabled=int(labels is not None), **attributes)


def raster_pipe(name: str, design: Design, words: Words) -> Element:
    """Each class holds up to its value."""
    if name == "dredge_thickness":
        tops = list(design.dredging.thicker_than)
        classes = [(tops[0], "", "0"), *_classes(tops, palette.THICKNESS, words)]
    else:
        # A bed that lies just at a chart's contour takes the deeper tint, as on the map.
        dry = [
            (-design.study.levels.highest, palette.LAND, words("map.land")),
            (0, palette.DRYING, words("map.drying")),
        ]
        classes = dry + _classes(list(palette.DEPTHS), list(palette.DEPTHS.values()), words)
        classes = [(value - 5e-4, colour, label) for value, colour, label in classes]
    items = [
        node("item", value=value, color=colour or "#ffffff", alpha=255 if colour else 0, label=label)
        for value, colour, label in classes
    ]
    shader = node(
        "rastershader", node("colorrampshader", items, colorRampType="DISCRETE", classificationMode=2, clip=0)
    )
    return node("pipe", node("rasterrenderer", shader, type="singlebandpseudocolor", band=1, opacity=1, alphaBand=-1))


def _classes(edges: Sequence[float], colours: Sequence[str], words: Words) -> list[tuple[float, str, str]]:
    figures = [words.format("{:g}", round(edge, 1)) for edge in edges]
    labels = [*(f"{low} – {high} m" for low, high in pairwise(figures)), f"> {figures[-1]} m"]
    return list(zip([*edges[1:], _DEEPEST], colours, labels, strict=True))
