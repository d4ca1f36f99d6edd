"""What the study asks about operating the channel. A study that asks nothing loads no other module of this job."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from navplan.channel.dredging import Dredging
from navplan.channel.parts import Channel, Crossing, TurningBasin
from navplan.notes import Notes
from navplan.site import Site

if TYPE_CHECKING:
    from navplan.bathymetry.bed import Bed
    from navplan.metocean.tide import Curve
    from navplan.operations.answers import Period, RouteOperation, Siltation, TideLevels

# What closes the channel, in the order in which a lost departure is put down to them.
CAUSES = ("clearance", "air_draught", "cross_current", "wind", "waves")
STATES = ("open", *CAUSES, "unknown")


@dataclass(frozen=True)
class Records:
    """The files, read. `time_zone` is the one in which days are counted, in hours ahead of UTC."""

    tide: "Curve | None"
    time_zone: float
    surveys: "tuple[Bed, Bed] | None"


@dataclass(frozen=True)
class Operation:
    """There is no `period` where nothing varies by the clock: no tide, and no dated weather."""

    period: "Period | None"
    tide: "TideLevels | None"
    routes: "tuple[RouteOperation, ...]"
    siltation: "Siltation | None"
    states: tuple[str, ...] = STATES


def operate(
    site: Site,
    channels: Sequence[Channel],
    basins: Sequence[TurningBasin],
    bridges: Sequence[Crossing],
    records: Records | None,
    notes: Notes,
    dredging: Dredging,
) -> Operation | None:
    if records is None:
        return None
    from navplan.operations.routes import operate_route
    from navplan.operations.siltation import measure_siltation
    from navplan.operations.timeline import lay_timeline

    timeline = lay_timeline(site, channels, records, notes)
    routes = tuple(operate_route(site, channel, timeline, dredging, bridges, notes) for channel in channels)
    siltation = measure_siltation(site, channels, basins, records.surveys, notes) if records.surveys else None
    return Operation(timeline.period, timeline.summary, routes, siltation)
