"""A mark's symbol as a chart draws it, for every medium. It stands at the origin, y is up, and it is 2 to 3 tall."""

import io
from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any

import shapely
from PIL import Image, ImageDraw
from shapely import affinity

from navplan_maps import palette

# Each picture spans this far from the mark's position, which is at its centre.
REACH = 3.2
FIELDS = ("shape", "colour", "topmark")

_INK = "#111111"
_COLOURS = {"white": "#ffffff", "black": "#1b1b1b", "yellow": "#f2c500"} | palette.BUOYS
_BODIES = {
    "can": shapely.Polygon([(-0.65, 0), (-0.65, 1.2), (0.65, 1.2), (0.65, 0)]),
    "cone": shapely.Polygon([(-0.8, 0), (0, 1.5), (0.8, 0)]),
    "sphere": shapely.Point(0, 0.45).buffer(0.8, 6).intersection(shapely.box(-1, 0, 1, 2)),
    "pillar": shapely.Polygon([(-0.8, 0), (-0.3, 0.5), (-0.2, 1.6), (0.2, 1.6), (0.3, 0.5), (0.8, 0)]),
    "pile": shapely.box(-0.22, 0, 0.22, 1.7),
}
_UP = shapely.Polygon([(-0.33, 0), (0, 0.52), (0.33, 0)])
_DOWN = affinity.scale(_UP, 1, -1)
_BALL = shapely.Point(0, 0.26).buffer(0.26, 4)
_TOPMARKS = {
    "cylinder": [shapely.box(-0.24, 0, 0.24, 0.55)],
    "cone": [_UP],
    "sphere": [_BALL],
    "two_spheres": [_BALL, _BALL],
    "cross": [shapely.MultiLineString([[(-0.3, 0), (0.3, 0.6)], [(0.3, 0), (-0.3, 0.6)]]).buffer(0.07, 1)],
    "cones_up": [_UP, _UP],
    "cones_down": [_DOWN, _DOWN],
    "cones_base": [_DOWN, _UP],
    "cones_point": [_UP, _DOWN],
}
_FLARE = shapely.union(shapely.Point(0.3, -0.3), shapely.Point(1.25, -1.25).buffer(0.36, 4)).convex_hull
_LEAN_DEG = 14


def look(record: Mapping[str, Any]) -> tuple[str, str, str]:
    """The arguments that draw a feature of the marks layer."""
    shape, colour, topmark = (record[key] or "" for key in FIELDS)
    return shape, colour, topmark


@cache
def pieces(shape: str, colour: str, topmark: str | None, lit: bool = True) -> tuple[tuple[str, shapely.Polygon], ...]:
    """Coloured outlines, back to front. `colour` is the marks layer's: bands from the top, joined by hyphens."""
    bands, body = colour.split("-"), _BODIES.get(shape, _BODIES["pillar"])
    top = body.bounds[3]
    if bands == ["red", "white"]:  # Safe water's stripes are vertical.
        found = [("red", body), ("white", body.intersection(shapely.box(-0.16, 0, 0.16, top)))]
    else:
        tops = [top * (1 - band / len(bands)) for band in range(len(bands))]
        found = [(band, body.intersection(shapely.box(-1, 0, 1, y))) for band, y in zip(bands, tops, strict=True)]
    painted = "black" if topmark and topmark.startswith("cones") else bands[0]
    for rank, piece in enumerate(_TOPMARKS.get(topmark or "", ())):
        found.append((painted, affinity.translate(piece, 0, top + 0.14 + 0.62 * rank)))
    lean = 0 if shape == "pile" else _LEAN_DEG  # A buoy leans, and a beacon stands upright.
    return (
        *([(palette.MAGENTA, _FLARE)] if lit else []),
        *((_COLOURS[name], affinity.skew(piece, lean, origin=(0, 0))) for name, piece in found),
        (_INK, shapely.box(-1.1, -0.03, 1.1, 0.03)),
        (_COLOURS["white"], shapely.Point(0, 0).buffer(0.2, 3)),
    )


def svg(shape: str, colour: str, topmark: str | None) -> str:
    outlines = "".join(
        f'<polygon points="{" ".join(f"{x:.2f},{-y:.2f}" for x, y in piece.exterior.coords)}" fill="{fill}"'
        + (' fill-opacity="0.6"/>' if fill == palette.MAGENTA else f' stroke="{_INK}" stroke-width="0.09"/>')
        for fill, piece in pieces(shape, colour, topmark)
    )
    box = f"{-REACH} {-REACH} {2 * REACH} {2 * REACH}"
    return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}" width="64" height="64">{outlines}</svg>'


def dot_png() -> bytes:
    """A white disc, for a viewer to tint."""
    return _png([("#ffffff", shapely.Point(0, 0).buffer(0.9 * REACH, 6))])


def png(shape: str, colour: str, topmark: str | None) -> bytes:
    return _png(pieces(shape, colour, topmark))


def _png(outlines: Sequence[tuple[str, shapely.Polygon]]) -> bytes:
    size, finer = 96, 4
    picture, scale = Image.new("RGBA", (size * finer,) * 2), size * finer / 2 / REACH
    pen = ImageDraw.Draw(picture)
    for fill, piece in outlines:
        points = [((REACH + x) * scale, (REACH - y) * scale) for x, y in piece.exterior.coords]
        pen.polygon(points, fill)
        pen.line(points, fill if fill == palette.MAGENTA else _INK, finer)
    file = io.BytesIO()
    picture.reduce(finer).save(file, "PNG")
    return file.getvalue()
