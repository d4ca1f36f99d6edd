"""Physical constants, unit conversions and the array types that the formulas share."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Number: TypeAlias = float | Array
Point: TypeAlias = tuple[float, float]

G = 9.81
NAUTICAL_MILE = 1852.0
KNOT = NAUTICAL_MILE / 3600
METRES_PER = {"m": 1.0, "ft": 0.3048, "us-ft": 1200 / 3937, "dm": 0.1, "cm": 0.01}
METRES_PER_SECOND = {"m/s": 1.0, "kn": KNOT, "km/h": 1 / 3.6, "cm/s": 0.01, "mm/s": 0.001, "mph": 0.44704}

# Far below any engineering meaning, far above float noise: 1.5 * 12.2 m must count as 18.3 m.
EPSILON = 1e-9
# Below a millimetre, a shortfall is arithmetic.
SHORTFALL = 1e-3


def round_up(value: float, step: float) -> float:
    """The next multiple of `step`; a step of 0 leaves the value as it is."""
    return round(math.ceil(value / step - EPSILON) * step, 9) if step else value
