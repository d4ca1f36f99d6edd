"""The bed as a chart shows it: depth tints under a soft hill shade."""

import numpy as np
from numpy.typing import NDArray
from PIL import ImageColor

from navplan.units import Array
from navplan_maps import palette

_EXAGGERATION = 12.0
_SHADE = 0.14


def shaded(depth: Array, cell: float, highest_level: float) -> NDArray[np.uint8]:
    """RGBA, clear where unsurveyed. Ground between datum and the highest level dries; above that it is land."""
    names = palette.LAND, palette.DRYING, *palette.DEPTHS.values()
    colours, depth = np.array([ImageColor.getrgb(name) for name in names], np.float32), depth.astype(np.float32)
    tint = colours.take(np.digitize(depth + 5e-4, [-highest_level, *palette.DEPTHS]), axis=0)
    down, right = np.gradient(np.maximum(depth, 0), cell)
    # Lit from the north-west: a bed that deepens towards the south-east lies in shadow.
    light = 1 - _SHADE * np.tanh(np.nan_to_num(down + right) * _EXAGGERATION)
    rgb = np.minimum(tint * np.minimum(light, 1.06)[..., None], 255).astype(np.uint8)
    return np.dstack([rgb, np.where(np.isnan(depth), np.uint8(0), np.uint8(255))])
