"""The room that a ship needs to turn, and to swing at anchor."""

from navplan.methods.ship import Ship

BASIN_HS_LIMIT = 1.5


def bend_divisor(ship: Ship) -> float:
    """a in the drift widening: 8, or 4.5 for a full hull [P]."""
    return 4.5 if ship.block_coefficient >= 0.8 else 8.0


def drift_widening(ship: Ship, radius: float, divisor: float) -> float:
    """LOA²/(a·R), for each lane [P]."""
    return ship.loa**2 / (divisor * radius)


def response_widening(ship: Ship) -> float:
    """0.4·B, for each lane [P]."""
    return 0.4 * ship.beam


def least_straight_loa(*, same_way: bool) -> float:
    """The straight between two bends, in ship's lengths [U]."""
    return 3.0 if same_way else 5.0


def basin_diameter(ship: Ship, *, tugs: bool) -> float:
    """2 LOA, or 3 LOA without tugs [P]."""
    return (2 if tugs else 3) * ship.loa


def anchorage_radius(ship: Ship, depth: float, scope: float = 5.0, margin: float = 30.0) -> float:
    """LOA + 5·h + 30 m [U]."""
    return ship.loa + scope * depth + margin
