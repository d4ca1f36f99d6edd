"""Leading lines, after IALA G1023 [U]. Distances are from the front light, and heights above the water."""

from navplan.units import Number

LEAST_SEPARATION = 1.5e-3
GREATEST_SEPARATION = 5e-3
# The offset that a pilot can see, as a share of the half-width.
KEEN = 0.15
GOOD = 0.30
UNACCEPTABLE = 0.75
THRESHOLD = 1e-6  # lx: two lights must be brighter to be lined up than one to be found.

# The sea falls away from the level by this times the distance squared, with the usual refraction.
_CURVATURE = 6.75e-8


def elevation(height: Number, eye: float, distance: Number) -> Number:
    """The angle at which a light stands above the eye's level, in radians."""
    return (height - eye) / distance - _CURVATURE * distance


def height_at(angle: Number, eye: float, distance: Number) -> Number:
    """The height that stands at such an elevation."""
    return eye + distance * (angle + _CURVATURE * distance)


def separation(front: Number, rear: Number, eye: float, distance: Number, apart: Number) -> Number:
    """γ, by which the rear light shows above the front one."""
    return elevation(rear, eye, distance + apart) - elevation(front, eye, distance)


def rear_height(front: Number, eye: float, distance: Number, apart: Number) -> Number:
    """That which gives the least separation at a distance."""
    return height_at(LEAST_SEPARATION + elevation(front, eye, distance), eye, distance + apart)


def offset(gamma: Number, distance: Number, apart: Number) -> Number:
    """y = θ·x·(1 + x/R), with θ = 0.16 mrad + 0.12·γ: how far off the line a ship is before it shows.

    >>> round(offset(2e-3, 3000, 600), 1)
    7.2
    """
    return (0.16e-3 + 0.12 * gamma) * distance * (1 + distance / apart)
