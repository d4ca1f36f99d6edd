"""Positions as a list of lights gives them."""

from collections.abc import Sequence

import numpy as np

from navplan.crs import Transformation
from navplan.marks.parts import Position
from navplan.units import Point


def positions(from_wgs84: Transformation, points: Sequence[Point]) -> list[Position]:
    lons, lats = from_wgs84.inverse(*np.reshape(points, (-1, 2)).T)
    return [
        Position(lon, lat, degrees_and_minutes(lon, "EW"), degrees_and_minutes(lat, "NS"))
        for lon, lat in zip(lons.tolist(), lats.tolist(), strict=True)
    ]


def degrees_and_minutes(angle: float, letters: str) -> str:
    """To a thousandth of a minute, which is under two metres.

    >>> degrees_and_minutes(-48.55, "EW"), degrees_and_minutes(27.9999999, "NS")
    ("048°33.000'W", "28°00.000'N")
    """
    degrees, thousandths = divmod(round(abs(angle) * 60_000), 60_000)
    return f"{degrees:0{3 if letters == 'EW' else 2}d}°{thousandths / 1000:06.3f}'{letters[angle < 0]}"
