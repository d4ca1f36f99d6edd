"""What a designed channel is made of. Every class here is a frozen result."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np
import shapely

from navplan.bathymetry.bed import Sounding
from navplan.channel.outline import Outline
from navplan.metocean.classes import Condition
from navplan.metocean.stations import Weather
from navplan.notes import Place, Source, Term
from navplan.study.fields import SectionType, SquatFormula
from navplan.units import Array, Point

if TYPE_CHECKING:
    from navplan.channel.depth import Reach
    from navplan.channel.passage import Passage

QUARTERS = ("port_outer", "port_inner", "starboard_inner", "starboard_outer")

Series: TypeAlias = tuple[float | None, ...]


def listed(values: Array, decimals: int = 2) -> Series:
    """Rounded, with None for unknown."""
    rounded = values.round(decimals).astype(object)
    rounded[np.isnan(values)] = None
    return tuple(rounded.tolist())


@dataclass(frozen=True)
class Mends:
    """The greatest speed, draught or Hs, or the least tide, at which a case holds; None if none would do."""

    speed_kn: float | None
    draught: float | None
    hs: float | None
    tide: float | None


@dataclass(frozen=True)
class LastFailure:
    """The build-up one step short of the required depth, which shows why no less will do."""

    depth: float
    total: float
    squat: float
    formula: str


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
    last_failure: LastFailure | None
    margin: float
    holds: bool
    safety_factor: float | None
    gross_clearance_pct: float
    meets_nbr_13246: bool
    mends: Mends | None = None


@dataclass(frozen=True)
class Depth:
    """`cases` come worst first. A bend may be deeper than its own cases need, to match a neighbour."""

    built: float
    required: float
    given: bool
    margin: float
    holds: bool
    dredge_level: float
    tolerances: Mapping[str, Term]
    cases: tuple[DepthCase, ...]

    @property
    def governing(self) -> DepthCase:
        return self.cases[0]

    @property
    def worst_cases(self) -> tuple[DepthCase, ...]:
        """One for each vessel and direction. A bend has two, under the settings of either neighbour."""
        worst: dict[tuple[str, str], DepthCase] = {}
        for case in self.cases:
            worst.setdefault((case.vessel, case.direction), case)
        return tuple(worst.values())


@dataclass(frozen=True)
class Width:
    """The terms, in metres, are the governing vessel's and add up to `required`."""

    built: float
    required: float
    given: bool
    holds: bool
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
    depths: Series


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
class Quarter:
    """A strip of a quarter of the width. `least`, the controlling depth, is its shoalest sounding.

    Between soundings, where the bank begins, the bed may be shoaler: the part's own `least` counts that too.
    """

    name: str
    least: Sounding | None
    nodata_pct: float
    polygon: shapely.Geometry


@dataclass(frozen=True)
class Shoal:
    """`height` is how far it rises above the design depth."""

    place: Place
    least: Sounding
    height: float
    area_m2: float
    polygon: shapely.Polygon


@dataclass(frozen=True)
class Trapezoid:
    """Fitted to a surveyed profile. `offset` is its middle's, to starboard of the channel's."""

    station: float
    width: float
    side_slope: float
    depth: float
    offset: float
    area: float
    blockage: float
    rms: float


@dataclass(frozen=True)
class SquatCurves:
    speeds_kn: Series
    values: Mapping[SquatFormula, Series]


@dataclass(frozen=True)
class WaveCurves:
    """A row of `values` for each period, or one if the method has no period. `met_deg` bounds the angles she meets."""

    angles_deg: Series
    periods: Series
    values: tuple[Series, ...]
    met_deg: tuple[float, float] | None


@dataclass(frozen=True)
class LongProfile:
    """The existing bed at even steps from station 0: on the axis, and the shoalest sampled between the toes."""

    step: float
    axis: Series
    shoalest: Series


@dataclass(frozen=True)
class Part:
    """A straight segment or a bend. `toe` is its whole floor; `polygon` leaves out what an earlier part covers.

    The working and the curves are the governing case's. Only a part whose depth is given, or that exists, has
    quarters and a trapezoid.
    """

    place: Place
    kind: Literal["straight", "bend"]
    start: float
    end: float
    length: float
    existing: bool
    bearing_deg: float
    side_slope: float
    conditions: tuple[Condition, ...]
    curve: Curve | None
    width: Width
    depth: Depth
    least: Sounding | None
    sections: tuple[Section, ...]
    quarters: tuple[Quarter, ...]
    trapezoid: Trapezoid | None
    working: Mapping[str, tuple[Term, ...]]
    squat_curves: SquatCurves
    wave_curves: WaveCurves | None
    toe: shapely.Geometry = field(metadata={"figure": False})
    polygon: shapely.Geometry
    passages: tuple["Passage", ...] = field(compare=False, repr=False, metadata={"figure": False})
    reach: "Reach" = field(compare=False, repr=False, metadata={"figure": False})
    weather: tuple[Weather, ...] = field(compare=False, repr=False, metadata={"figure": False})

    @property
    def most_restricted(self) -> Section:
        """The section that governs the squat."""
        return next(section for section in self.sections if section.station == self.depth.governing.station)


@dataclass(frozen=True)
class Channel:
    """One route, designed."""

    name: str
    waypoints: tuple[Point, ...]
    length: float
    axis: shapely.LineString
    parts: tuple[Part, ...]
    shoals: tuple[Shoal, ...]
    profile: LongProfile
    outline: Outline = field(metadata={"figure": False})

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
