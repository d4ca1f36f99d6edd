"""Each berth, sized."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.surface import Cut
from navplan.notes import Notes, Place
from navplan.site import Site


@dataclass(frozen=True)
class SizedBerth:
    place: Place
    polygon: shapely.Polygon


def design_berths(
    site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], given: object, notes: Notes
) -> tuple[SizedBerth, ...]:
    return tuple(SizedBerth(Place("berth", name, at=at), shapely.Point(at).buffer(50)) for name, at, _ in site.berths)


def pockets(berths: Sequence[SizedBerth]) -> list[Cut]:
    return []
