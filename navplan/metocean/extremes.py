"""The worst that a climate holds, for what stays moored in all weathers and so can leave out no share of the time."""

import numpy as np

from navplan.metocean.climate import Climate, DesignValue
from navplan.metocean.series import TimeSeries
from navplan.units import Array


def extreme(climate: Climate) -> float:
    """Its greatest value, or a long record's 50-year value if that is more [N]."""
    return max(climate.greatest, (climate.fifty_year or 0) if isinstance(climate, TimeSeries) else 0)


def apart(first_deg: Array, second_deg: Array | float) -> Array:
    """The angle between two directions, from 0 to 180°."""
    return np.asarray(np.abs((first_deg - second_deg + 180) % 360 - 180))


def extreme_by_bearing(climate: Climate, bearings: Array, within_deg: float) -> Array:
    """The extreme, scaled by the greatest that the climate holds within so many degrees of each bearing."""
    if isinstance(climate, DesignValue):
        directions = climate.directions
        shares = np.ones(directions.shape)
    else:
        tops = np.where(np.array(climate.shares) > 0, np.array(climate.classes)[:, 1:], 0).max(axis=0)
        directions, shares = np.arange(len(tops)) * 360 / len(tops), tops / (tops.max() or 1)
        within_deg += 180 / len(tops)
    near = apart(bearings[:, None], directions) <= within_deg + 1e-6
    return np.asarray(extreme(climate) * (near * shares).max(axis=1))
