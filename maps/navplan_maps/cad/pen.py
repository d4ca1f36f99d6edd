"""Drawing on named, coloured layers of a DXF."""

import re
from typing import Any

import numpy as np
from ezdxf.document import Drawing
from ezdxf.enums import TextEntityAlignment
from ezdxf.layouts.base import BaseLayout
from numpy.typing import ArrayLike
from PIL import ImageColor

from navplan.units import Point

DASHED = "NAVPLAN_DASHED"
_BLACK_OR_WHITE = 7  # Whichever shows on the background.
_LINEWEIGHTS = (9, 13, 18, 25, 35, 50, 70, 100)  # In hundredths of a millimetre.


def add_layer(drawing: Drawing, name: str, colour: str, size: float = 0.18, *, dashed: bool = False) -> Any:
    weight = min(_LINEWEIGHTS, key=lambda weight: abs(weight - 100 * size))
    layer = drawing.layers.add(
        name, color=_BLACK_OR_WHITE, lineweight=weight, linetype=DASHED if dashed else "Continuous"
    )
    red, green, blue = ImageColor.getrgb(colour)[:3]
    if max(red, green, blue) > 0x60:
        layer.rgb = red, green, blue
    return layer


def polyline(space: BaseLayout, layer: str, points: ArrayLike, *, closed: bool = False, **attributes: Any) -> None:
    xy = np.asarray(points, float).round(3)
    line = space.add_lwpolyline([], close=closed, dxfattribs={"layer": layer, **attributes})
    line.lwpoints.extend(np.column_stack([xy, np.zeros((len(xy), 3))]))  # Far quicker than a point at a time.


def text(space: BaseLayout, layer: str, words: str, at: Point, height: float, align: str = "LEFT", **more: Any) -> None:
    """CAD reads `%%d`, `^J` and `\\U+0041` as codes, so each is escaped."""
    literal = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", " ".join(words.split()), flags=re.IGNORECASE)
    literal = re.sub(r"%{2,}", lambda run: "%%%" * len(run[0]), literal).replace("^", "^ ")
    entity = space.add_text(literal, height=height, dxfattribs={"layer": layer, **more})
    entity.set_placement(at, align=TextEntityAlignment[align])
