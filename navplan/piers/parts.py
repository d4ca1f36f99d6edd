"""A floating pier's results. Forces are in kN. An angle off the bow is clockwise, and a flow comes from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
import shapely

from navplan.notes import Place, Term, Verdict
from navplan.study.piers import Pontoon, Weight
from navplan.units import Point

Level: TypeAlias = Literal["lowest", "highest"]

HEELS_DEG = np.arange(91.0)
ANGLES_DEG = np.arange(0.0, 360, 5)


@dataclass(frozen=True)
class Attitude:
    """How a hull sits. Heel is to starboard and trim by the head; freeboard and draught are at the worst corner."""

    heel_deg: float
    trim: float
    freeboard: float
    draught: float


@dataclass(frozen=True)
class Stability:
    """`arms` is GZ at each whole degree, towards the side of the list. With no `attitude`, it capsizes."""

    km: Term
    gm: Term
    attitude: Attitude | None
    arms: tuple[float, ...]
    greatest_gz: float
    greatest_gz_deg: float
    deck_edge_deg: float | None
    vanishing_deg: float | None
    meets: Mapping[str, bool]


@dataclass(frozen=True)
class LoadCase:
    """Each force is (astern, to port)."""

    wind_angle_deg: float
    current_angle_deg: float
    wind: Point
    current: Point
    friction: Point
    total: float


@dataclass(frozen=True)
class Exposed:
    """What a hull shows to one flow: AT and AL, with their coefficients."""

    frontal_m2: float
    lateral_m2: float
    cl: float
    ct: float


@dataclass(frozen=True)
class Loads:
    """The curves give the size of each load at every fifth degree; that of the current includes its friction."""

    to_wind: Exposed
    to_current: Exposed
    abeam: tuple[Term, Term]
    wind_curve: tuple[float, ...]
    current_curve: tuple[float, ...]
    worst: LoadCase
    scenarios: tuple[LoadCase, ...]


@dataclass(frozen=True)
class Laden:
    """The pier in one loading. `centre` is from aft, off centre and above the keel. One that sinks has no more."""

    name: str
    weights: tuple[Weight, ...] = field(metadata={"figure": False})
    mass_t: float
    centre: tuple[float, float, float]
    free_surface: float
    draught: Term
    stability: Stability | None = None
    loads: Loads | None = None

    @property
    def holds(self) -> bool:
        return self.stability is not None and all(self.stability.meets.values())


@dataclass(frozen=True)
class Pull:
    """A line under the load that strains it most, at one water level. `height` is its fairlead's above its anchor."""

    loading: str
    wind_angle_deg: float
    current_angle_deg: float
    height: float
    span: float
    tension: float
    horizontal: float
    uplift: float
    on_bed: float


@dataclass(frozen=True)
class Line:
    """`fairlead` and `anchor` are ahead and to starboard of the pier's middle, with the pier at its station."""

    number: int
    fairlead: Point
    anchor: Point
    angle_deg: float
    reach: float
    length: float
    depth: float
    pulls: Mapping[Level, Pull]

    @property
    def tension(self) -> float:
        return max(pull.tension for pull in self.pulls.values())

    @property
    def anchor_load(self) -> float:
        return max(pull.horizontal for pull in self.pulls.values())

    @property
    def uplift(self) -> float:
        return max(pull.uplift for pull in self.pulls.values())


@dataclass(frozen=True)
class Riding:
    """The worst of one loading at one level. `attitude` is under the load and the lines' pull; with none, it founders.

    `offset` is the farthest that the pier's middle moves, and `imbalance` the most force that the solution leaves over.
    """

    loading: str
    level: Level
    offset: float
    yaw_deg: float
    tension: float
    attitude: Attitude | None
    imbalance: float


@dataclass(frozen=True)
class Mooring:
    """`weight` is in kN for each metre in water, and `swept` is all that the hull covers, in the frame of the lines."""

    chain_mm: float
    grade: str
    weight: float
    stiffness: float
    pretension: float
    breaking_load: Term
    required: Term
    lines: tuple[Line, ...]
    riding: tuple[Riding, ...]
    swept: shapely.Polygon = field(metadata={"figure": False})

    @property
    def utilisation(self) -> float:
        return self.required.value / self.breaking_load.value

    @property
    def offset(self) -> float:
        return max(case.offset for case in self.riding)


@dataclass(frozen=True)
class Floating:
    """A pier worked out, wherever it lies. Speeds are in m/s, `density` is in kg/m³ and `levels` are above datum."""

    given: Pontoon = field(metadata={"figure": False})
    density: float
    wind_speed: float
    current_speed: float
    depth: float | None
    levels: Mapping[Level, float]
    loadings: tuple[Laden, ...]
    mooring: Mooring | None

    @property
    def design_load(self) -> float | None:
        return max((laden.loads.worst.total for laden in self.loadings if laden.loads), default=None)

    @property
    def deepest(self) -> tuple[float, str]:
        """The greatest draught at a corner, afloat freely or pulled down at the lowest water, and its loading."""
        sitting = [(laden.name, laden.stability.attitude) for laden in self.loadings if laden.stability]
        riding = self.mooring.riding if self.mooring else ()
        sitting += [(case.loading, case.attitude) for case in riding if case.level == "lowest"]
        return max(((attitude.draught, name) for name, attitude in sitting if attitude), default=(0.0, ""))


@dataclass(frozen=True)
class SizedPier:
    """In the study's CRS. `lines` run from fairlead to anchor, and `polygon` holds the hull and all of them."""

    place: Place
    heading_deg: float
    floating: Floating
    verdict: Verdict
    hull: shapely.Polygon
    lines: tuple[shapely.LineString, ...]
    swept: shapely.Polygon | None
    polygon: shapely.Polygon = field(metadata={"figure": False})
