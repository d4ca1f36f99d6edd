"""The study's no-go areas, rock and compulsory points, in the study's CRS."""

from dataclasses import dataclass

import shapely

from navplan.units import Point


@dataclass(frozen=True)
class NoGo:
    name: str
    polygon: shapely.Geometry


@dataclass(frozen=True)
class Rock:
    """`depth` is that of the rock head; None where the rock is bare."""

    name: str
    depth: float | None
    polygon: shapely.Geometry


@dataclass(frozen=True)
class Compulsory:
    name: str
    route: str
    at: Point
    within: float


@dataclass(frozen=True)
class Constraints:
    """`strays` counts, for each file of areas that has any, the lines and points outside its polygons."""

    no_go: tuple[NoGo, ...] = ()
    rock: tuple[Rock, ...] = ()
    through: tuple[Compulsory, ...] = ()
    strays: tuple[tuple[str, int], ...] = ()
