"""Each floating pier, sized."""

from dataclasses import dataclass

import shapely

from navplan.notes import Notes, Place
from navplan.site import Site


@dataclass(frozen=True)
class SizedPier:
    place: Place
    polygon: shapely.Polygon


def design_piers(site: Site, given: object, notes: Notes) -> tuple[SizedPier, ...]:
    return tuple(SizedPier(Place("pier", name, at=at), shapely.Point(at).buffer(5)) for name, at, _ in site.piers)
