"""Alignment's part in an ordinary design."""

from collections.abc import Callable, Sequence

from navplan.alignment.checks import check_constraints, rock_volume
from navplan.alignment.comparison import Comparison, Routing
from navplan.alignment.given import Constraints
from navplan.channel.dredging import Dredging
from navplan.channel.parts import Channel, TurningBasin
from navplan.notes import Notes
from navplan.site import Site


def review_routes(
    site: Site,
    channels: Sequence[Channel],
    basins: Sequence[TurningBasin],
    dredging: Dredging,
    given: Constraints,
    search: Callable[[str], Comparison],
    notes: Notes,
) -> Routing:
    """Every design is held to the constraints. Only the routes listed under `compare` are searched for."""
    check_constraints(site, channels, dredging.cuts, given, notes)
    rock_m3 = rock_volume(site, channels, basins, dredging, given.rock)
    comparisons = tuple(search(name) for name in dict.fromkeys(site.study.alignment.compare))
    return Routing(given.no_go, given.rock, given.through, rock_m3, comparisons)
