"""What a designed channel is made of. Every class here is a frozen result."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import shapely

from navplan.bathymetry.bed import Sounding
from navplan.channel.outline import Outline
from navplan.metocean.classes import Condition
from navplan.notes import Place, Source, Term
from navplan.study.fields import SectionType, SquatFormula
from navplan.units import Point


@dataclass(frozen=True)
class Squat:
    """One formula's answer. It `fits` if the channel type, Cb and h/T are within its range."""

    formula: SquatFormula
    title: str
    source: Source
    value: float
    fits: bool
    adopted: bool
    broken_limits: tuple[str, ...]


@dataclass(frozen=True)
class DepthCase:
    """One vessel in one direction. The terms are for the depth built, or the assumed one, and add up to `total`.

    `required` is the least depth at which this case holds, with the terms worked out anew for that depth.
    """

    vessel: str
    direction: str
    segment: int
    speed_kn: float
    water_depth: float
    froude: float
    station: float
    required: float
    total: float
    terms: Mapping[str, Term]
    squats: tuple[Squat, ...]


@dataclass(frozen=True)
class Depth:
    """`cases` come worst first. A bend may be deeper than its own cases need, to match a neighbour."""

    built: float
    required: float
    given: bool
    dredge_level: float
    tolerances: Mapping[str, Term]
    cases: tuple[DepthCase, ...]

    @property
    def governing(self) -> DepthCase:
        return self.cases[0]


@dataclass(frozen=True)
class Width:
    """The terms, in metres, are the governing vessel's and add up to `required`."""

    built: float
    required: float
    given: bool
    lanes: int
    vessel: str
    terms: Mapping[str, Term]


@dataclass(frozen=True)
class Curve:
    """`turn_deg` is positive to starboard, entering."""

    radius: float
    required_radius: Term
    turn_deg: float
    centre: Point


@dataclass(frozen=True)
class Profile:
    """The existing bed at even steps from port to starboard, each the least depth within its step."""

    first_offset: float
    step: float
    depths: tuple[float | None, ...]


@dataclass(frozen=True)
class Section:
    """`width` is the part's own, which sizes the trench; in a taper the toes stand `toe_width` apart."""

    station: float
    width: float
    toe_width: float
    mean_depth: float
    overbank_port: float
    overbank_starboard: float
    overbanks_surveyed: tuple[bool, bool]
    band: tuple[float, float]
    outside_depth: float
    trench_height: float
    area: float
    blockage: float
    type: SectionType
    line: shapely.LineString
    profile: Profile


@dataclass(frozen=True)
class Part:
    """A straight segment or a bend. `toe` is its whole floor; `polygon` leaves out what an earlier part covers."""

    place: Place
    kind: Literal["straight", "bend"]
    start: float
    end: float
    bearing_deg: float
    side_slope: float
    conditions: tuple[Condition, ...]
    curve: Curve | None
    width: Width
    depth: Depth
    least: Sounding | None
    sections: tuple[Section, ...]
    toe: shapely.Geometry
    polygon: shapely.Geometry


@dataclass(frozen=True)
class Channel:
    """One route, designed."""

    name: str
    waypoints: tuple[Point, ...]
    length: float
    axis: shapely.LineString
    parts: tuple[Part, ...]
    outline: Outline

    @property
    def place(self) -> Place:
        return Place("route", self.name, at=self.outline.centreline.point(self.length / 2))

    def part_at(self, station: float) -> Part:
        return self.parts[int(self.outline.centreline.index(station))]


@dataclass(frozen=True)
class TurningBasin:
    place: Place
    vessel: str
    tugs: bool
    diameter: float
    required_diameter: Term
    depth: float
    required_depth: float
    dredge_level: float
    side_slope: float
    reached_by: Place
    hs: float | None
    least: Sounding | None
    polygon: shapely.Polygon


@dataclass(frozen=True)
class SwingingRoom:
    """An anchorage. It is checked against the existing bed, and not dredged."""

    place: Place
    vessel: str
    radius: float
    required_radius: Term
    required_depth: float
    least: Sounding | None
    nodata_pct: float
    polygon: shapely.Polygon


@dataclass(frozen=True)
class Crossing:
    """A bridge or cable over a route. Heights are above the highest level; None where no air draught is known."""

    place: Place
    route: str
    station: float
    available: float
    required: Term | None
    vessel: str | None
    span: float | None
    assumed: bool
    line: shapely.LineString
