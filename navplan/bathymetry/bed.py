"""Several surveys as one bed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
import shapely

from navplan.units import Array, Point

_MOST_EDGE_POINTS = 400_000
_UNSURVEYED_RESOLUTION = 10.0  # A study of berths alone may have no survey.


class Surface(Protocol):
    """One survey, seen in the study's CRS."""

    @property
    def resolution(self) -> float:
        """The usual distance between its soundings, in metres."""

    def depth(self, x: Array, y: Array) -> Array:
        """Interpolated at points given as flat arrays."""

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        """The measured x, y and depth inside an area, a batch at a time."""

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        """Likewise, the soundings that stand out from all their neighbours, with how far they do."""


def spike_heights(depth: Array, shoalest: Array, deepest: Array, spacing: float) -> Array:
    """How far a sounding lies above its shoalest neighbour or below its deepest; 0 where that is no surprise [N]."""
    height = np.where(depth < shoalest, shoalest - depth, np.where(depth > deepest, deepest - depth, 0))
    surprising = np.maximum(0.2 * np.abs(depth + height), max(1.0, 0.1 * spacing))
    return np.where(np.abs(height) > surprising, height, 0.0)


@dataclass(frozen=True)
class Sounding:
    depth: float
    at: Point


@dataclass(frozen=True)
class Bed:
    """Where surveys overlap, the first wins. `land` is dry whatever they say, and at least as high as they say."""

    surveys: Sequence[Surface]
    land: Surface | None = None

    @property
    def resolution(self) -> float:
        return min((survey.resolution for survey in self.surveys), default=_UNSURVEYED_RESOLUTION)

    def depth(self, x: Array, y: Array) -> Array:
        flat_x, flat_y = np.ravel(x), np.ravel(y)
        first = self.surveys[0] if self.surveys and flat_x.size else None
        depths = first.depth(flat_x, flat_y) if first else np.full(flat_x.shape, np.nan)
        for survey in self.surveys[1:]:
            unknown = np.flatnonzero(np.isnan(depths))
            if unknown.size:
                depths[unknown] = survey.depth(flat_x[unknown], flat_y[unknown])
        if self.land:
            depths = np.fmin(depths, self.land.depth(flat_x, flat_y))
        return depths.reshape(np.shape(x))

    def resolutions(self, x: Array, y: Array) -> Array:
        """That of the survey which gives the depth at each point; NaN where none does."""
        found = np.full(x.shape, np.nan)
        for survey in reversed(self.surveys):
            found[~np.isnan(survey.depth(x, y))] = survey.resolution
        return found

    def depth_at(self, point: Point) -> float | None:
        depth = float(self.depth(np.array([point[0]]), np.array([point[1]]))[0])
        return None if np.isnan(depth) else depth

    def soundings(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        yield from self._of_the_first([survey.soundings(area) for survey in self.surveys])
        yield from self.land.soundings(area) if self.land else ()

    def spikes(self, area: shapely.Geometry) -> Iterator[tuple[Array, Array, Array]]:
        return self._of_the_first([survey.spikes(area) for survey in self.surveys])

    def _of_the_first(
        self, batches: Sequence[Iterator[tuple[Array, Array, Array]]]
    ) -> Iterator[tuple[Array, Array, Array]]:
        """Each survey's, but for those that an earlier survey covers."""
        for rank, own in enumerate(batches):
            for x, y, values in own:
                counts = np.isnan(Bed(self.surveys[:rank]).depth(x, y)) if rank else slice(None)
                yield x[counts], y[counts], values[counts]

    def least(self, area: shapely.Geometry, step: float = 0.5) -> Sounding | None:
        """The shoalest spot: among every sounding inside the area, and the bed at steps along its edge."""
        if area.is_empty:
            return None
        step = max(min(self.resolution / 4, step), area.length / _MOST_EDGE_POINTS)
        edge_x, edge_y = shapely.get_coordinates(shapely.segmentize(area, step)).T
        return _least([self.least_sounding(area), _shoalest(edge_x, edge_y, self.depth(edge_x, edge_y))])

    def least_sounding(self, area: shapely.Geometry) -> Sounding | None:
        """The shoalest of the survey's own values inside the area, with no interpolation."""
        return None if area.is_empty else _least(_shoalest(*batch) for batch in self.soundings(area))


def _least(found: Iterable[Sounding | None]) -> Sounding | None:
    return min(filter(None, found), key=lambda sounding: sounding.depth, default=None)


def _shoalest(x: Array, y: Array, depth: Array) -> Sounding | None:
    if np.isnan(depth).all():
        return None
    index = np.nanargmin(depth)
    # To a tenth of a millimetre: single precision stores 15.2 as 15.1999998, which is not a shoal.
    return Sounding(round(float(depth[index]), 4), (float(x[index]), float(y[index])))
