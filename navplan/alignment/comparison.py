"""What a search gives. Every class here is a frozen result."""

from dataclasses import dataclass, field

import shapely

from navplan.alignment.given import Compulsory, NoGo, Rock
from navplan.bathymetry.overview import Overview
from navplan.crs import Transformation
from navplan.notes import Assumption, Finding, Severity
from navplan.site import InputFile
from navplan.study.schema import Study
from navplan.units import Point


@dataclass(frozen=True)
class Alternative:
    """A route as the ordinary design sizes it, with the basins on its way. The study's own has rank 0.

    `segments` gives, for each segment, the number of the study's segment whose settings it takes. Savings are
    against the study's own route. `faults` are its violations, and its warnings about the rules of the search.
    """

    name: str
    rank: int
    waypoints: tuple[Point, ...]
    segments: tuple[int, ...]
    length: float
    bends: int
    widths: tuple[float, float]
    depths: tuple[float, float]
    soft_m3: float
    rock_m3: float
    total_m3: float
    dredging_cost: float
    sailing_cost: float
    cost: float
    saving_m3: float
    saving: float
    compliant: bool
    faults: tuple[Finding, ...]
    axis: shapely.LineString
    floor: shapely.Geometry = field(metadata={"figure": False})

    def codes(self, severity: Severity) -> list[str]:
        return list(dict.fromkeys(found.code for found in self.faults if found.severity == severity))


@dataclass(frozen=True, repr=False)
class Comparison:
    """The alternatives come best first. With none, `findings` say what blocks the way."""

    route: str
    own: Alternative
    alternatives: tuple[Alternative, ...]
    findings: tuple[Finding, ...]
    assumptions: tuple[Assumption, ...]
    through: tuple[Compulsory, ...]
    no_go: tuple[NoGo, ...] = field(metadata={"figure": False})
    rock: tuple[Rock, ...] = field(metadata={"figure": False})
    study: Study = field(metadata={"figure": False})
    inputs: tuple[InputFile, ...] = field(metadata={"figure": False})
    bed: Overview = field(metadata={"figure": False})
    grid_north_deg: float = field(metadata={"figure": False})
    from_wgs84: Transformation = field(metadata={"figure": False})

    @property
    def synthetic(self) -> bool:
        return any(survey.synthetic for survey in self.study.bathymetry)

    def __repr__(self) -> str:
        return f"<Comparison {self.route!r}: {len(self.alternatives)} alternatives>"


@dataclass(frozen=True)
class Routing:
    """A design's constraints, the rock in its routes and basins, and the searches that the study asks for."""

    no_go: tuple[NoGo, ...]
    rock: tuple[Rock, ...]
    through: tuple[Compulsory, ...]
    rock_m3: float
    comparisons: tuple[Comparison, ...]
