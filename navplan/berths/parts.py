"""A sized berth. Geometry is in the study's CRS, but for the lines' own ends, which are in the berth's frame."""

from dataclasses import dataclass, field

import shapely

from navplan.berths.energy import Energies
from navplan.berths.hulls import Hull
from navplan.berths.layout import Frame
from navplan.berths.lines import Holding
from navplan.berths.loads import Flows, Load
from navplan.berths.pocket import Deck, Pocket
from navplan.berths.selection import Selection
from navplan.notes import Place, Term, Verdict
from navplan.units import Point


@dataclass(frozen=True)
class Bollards:
    """The size for the greatest pull, and how many of it each station needs."""

    pull_t: float
    size_t: float
    count: int


@dataclass(frozen=True)
class Station:
    """Where a bollard stands, and the greatest pull on it, by this berth's ships or by one that overhangs it."""

    at: Point
    pull_t: float


@dataclass(frozen=True)
class MooredShip:
    """She leans on fenders `bearing` forward and aft of midships. `holding` is None if her lines cannot hold her."""

    hull: Hull
    required_length: Term
    overhangs: tuple[str, ...]
    bearing: float
    loads: tuple[Load, ...]
    holding: Holding | None
    polygon: shapely.Polygon


@dataclass(frozen=True)
class SizedBerth:
    """`stand_off` is from the face to a moored ship's side. `tug_room` lies within `tug_reach` of the ships."""

    place: Place
    structure: str
    heading_deg: float
    side: str
    length: float
    required_length: Term
    stand_off: float
    tugs: bool
    tug_reach: float
    dangerous_cargo: bool
    pocket: Pocket
    deck: Deck
    energy: Energies
    fenders: Selection
    fender_positions: tuple[Point, ...]
    flows: Flows
    ships: tuple[MooredShip, ...]
    bollards: Bollards | None
    bollard_stations: tuple[Station, ...]
    face: shapely.LineString
    tug_room: shapely.Geometry | None
    frame: Frame = field(metadata={"figure": False})
    verdict: Verdict = "unproven"

    @property
    def polygon(self) -> shapely.Polygon:
        return self.pocket.polygon

    @property
    def longest(self) -> MooredShip:
        return max(self.ships, key=lambda ship: ship.hull.loa)
