"""What a signalling project is made of."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import shapely

from navplan.methods.buoys import Side
from navplan.methods.lights import Character
from navplan.notes import Place, Term
from navplan.study.marks import Kind, Structure
from navplan.units import Point

Edited: TypeAlias = Literal["pinned", "moved", "added"]


@dataclass(frozen=True)
class Wish:
    """What the engineer has fixed about a mark. `place` is the edit's, in the study."""

    edit: Edited | None = None
    place: str = ""
    name: str | None = None
    light: Character | None = None
    structure: Structure | None = None


@dataclass(frozen=True)
class Spot:
    """Where a mark is to stand. Only a lateral mark has a side, a gate and a number."""

    kind: Kind
    route: str
    station: float
    at: Point
    side: Side | None = None
    gate: int | None = None
    number: int | None = None
    label: str = ""
    draft: str | None = None
    wish: Wish = field(default_factory=Wish)


@dataclass(frozen=True)
class Position:
    """On WGS 84, in decimal degrees and in degrees and minutes."""

    lon_deg: float
    lat_deg: float
    longitude: str
    latitude: str


@dataclass(frozen=True)
class Lantern:
    """It must be seen from `seen_from` metres. Intensities are effective ones, but for `peak_cd`.

    `luminous_nm` is in the design visibility, and against the background.
    """

    character: Character
    phases: tuple[tuple[float, float], ...]
    seen_from: float
    needed_cd: float
    intensity_cd: float
    peak_cd: float
    nominal_nm: float
    luminous_nm: float
    focal_height: float
    geographic_nm: float


@dataclass(frozen=True)
class Mooring:
    """`low_water_swing` is the catenary's, under the design pull. `working` derives each figure."""

    chain_length: float
    chain_mm: float
    chain_kg: float
    breaking_kn: float
    sinker_kg: float
    low_water_swing: float
    working: tuple[Term, ...]


@dataclass(frozen=True)
class Mark:
    """Sides are those of a ship entering from seaward. `depth` is the existing bed's, None where unsurveyed.

    `least` is the least depth within its swing, once dredged and allowing for the survey's accuracy. A buoy in water
    of unknown depth has no mooring, and NaN for its swing. A beacon's `height` is from the bed to its light.
    """

    route: str
    number: int | None
    gate: int | None
    station: float
    side: Side | None
    colour: str
    shape: str
    light: str
    light_pt: str
    at: Point
    depth: float | None
    swing: Term
    label: str
    name: str
    kind: Kind
    structure: Structure
    topmark: str
    position: Position
    lantern: Lantern
    mooring: Mooring | None
    height: float | None
    least: float | None
    edit: Edited | None
    draft: str | None

    @property
    def colours(self) -> tuple[str, ...]:
        return tuple(self.colour.split("-"))

    @property
    def place(self) -> Place:
        return Place("mark", self.name, at=self.at)


@dataclass(frozen=True)
class Gate:
    """`width` is from toe to toe. `widening` is what the clear width lacks of the width required."""

    part: Place
    number: int
    station: float
    marks: tuple[str, ...]
    width: float
    required_width: float
    clear_width: float | None
    widening: float | None
    depth: float | None
    defended_depth: float | None
    defends: bool | None
    line: shapely.LineString


@dataclass(frozen=True)
class Widening:
    """The width to give a segment or a bend, so that the buoys of its gates leave the required width clear."""

    part: Place
    built: float
    required: float
    widening: float
    offered: float


@dataclass(frozen=True)
class Tower:
    """`above_datum` is its light's height. `height` is from the ground or the bed, where that is surveyed."""

    label: str
    name: str
    at: Point
    position: Position
    depth: float | None
    above_datum: float
    height: float | None
    lantern: Lantern


@dataclass(frozen=True)
class LeadingLine:
    """For a ship entering. `near` and `far` are the segment's ends, from the front tower."""

    label: str
    part: Place
    bearing_deg: float
    near: float
    far: float
    apart: float
    least_separation_mrad: float
    greatest_separation_mrad: float
    offset: Term
    offset_pct: float
    rating: Literal["good", "fair"]
    front: Tower
    rear: Tower
    line: shapely.LineString


@dataclass(frozen=True)
class Quantity:
    """A line of the bill. `variety` is made of navplan's own words, and `size` is in `size_unit`."""

    item: str
    variety: tuple[str, ...]
    size: float | None
    size_unit: str
    amount: float
    unit: str
