"""A finished design's layers, held ready to be cut by box and by page."""

import json
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import shapely
from numpy.typing import NDArray

Box = tuple[float, float, float, float]

_LAYERS_KEPT = 128


@dataclass(frozen=True)
class Layer:
    """`features` are JSON already, so that a page of them is only joined. A feature's id is its place, from 1."""

    features: list[str]
    shapes: NDArray[np.object_]

    @property
    def bounds(self) -> list[float] | None:
        drawn = self.shapes[~shapely.is_missing(self.shapes)]
        return shapely.total_bounds(drawn).tolist() if len(drawn) else None

    def within(self, box: Box | None) -> list[str]:
        """Those that touch the box, which may span the antimeridian. The standard has one with no place match too."""
        if box is None:
            return self.features
        west, south, east, north = box
        spans = [(west, east)] if west <= east else [(west, 180), (-180, east)]
        wanted = shapely.is_missing(self.shapes)
        for start, end in spans:
            corners = shapely.MultiPoint([(start, south), (start, north), (end, north), (end, south)])
            wanted |= shapely.intersects(self.shapes, corners.convex_hull)  # It may be a line or a point.
        return [self.features[index] for index in np.flatnonzero(wanted)]


@lru_cache(_LAYERS_KEPT)
def read_layer(file: Path) -> Layer:
    features = json.loads(file.read_bytes())["features"]
    shapes = [feature["geometry"] and shapely.geometry.shape(feature["geometry"]) for feature in features]
    texts = [json.dumps(feature, ensure_ascii=False, separators=(",", ":")) for feature in features]
    return Layer(texts, np.array(shapes, object))
