"""The study's floating piers. Places on a hull are from its aft end, to starboard of its middle and above its keel."""

from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from navplan.study.fields import Choice, Direction, Mistake, Name, Names, Table, Water
from navplan.study.places import Spot

Mass: TypeAlias = Annotated[float, Field(ge=0.001, le=500_000)]
Area: TypeAlias = Annotated[float, Field(ge=0, le=50_000)]
Coefficient: TypeAlias = Annotated[float, Field(gt=0, le=10)]
AboveKeel: TypeAlias = Annotated[float, Field(ge=0, le=100)]
BedDepth: TypeAlias = Annotated[float, Field(ge=-40, le=300)]

# A gangway or a crane may overhang the hull, but a weight farther out than this share of it is a slip.
_OVERHANG = 0.5


class Weight(Table):
    """It is amidships unless placed. Its areas are those that it shows to the wind above the deck."""

    name: Name
    mass_t: Mass
    above_keel: AboveKeel
    from_aft: float | None = None
    off_centre: float = 0.0
    free_surface_tm: float = Field(0, ge=0, le=1e6)
    frontal_windage_m2: Area = 0.0
    lateral_windage_m2: Area = 0.0


class Drag(Table):
    """ROM 2.0-11's coefficients: CL for a flow along the hull, and CT for one across it."""

    wind_cl: Coefficient | None = None
    wind_ct: Coefficient | None = None
    current_cl: Coefficient | None = None
    current_ct: Coefficient | None = None


class Loading(Drag):
    """Its weights come on top of the pier's own."""

    name: Name
    weights: tuple[Weight, ...] = Field((), max_length=500)


class Scenario(Table):
    """The angles, clockwise from the bow, from which the design wind and current come."""

    wind_angle_deg: Direction
    current_angle_deg: Direction


class AnchorLine(Table):
    """From its fairlead it leads at `angle_deg`, clockwise from the bow, to an anchor `reach` away."""

    from_aft: float
    off_centre: float
    angle_deg: Direction
    reach: float | None = Field(None, ge=1, le=2000)
    length: float | None = Field(None, ge=1, le=3000)
    depth: BedDepth | None = None

    @model_validator(mode="after")
    def _a_length_has_its_anchor(self) -> Self:
        if self.length and not self.reach:
            raise Mistake("a length is given without 'reach'", "Give the level distance to its anchor too.")
        if self.length and self.reach and self.length <= self.reach:
            found = f"{self.length:g} m of chain cannot reach an anchor {self.reach:g} m away"
            raise Mistake(found, "Lengthen it, or leave the length out to have it sized.", "length")
        return self


class Anchoring(Table):
    lines: tuple[AnchorLine, ...] | None = Field(None, min_length=2, max_length=24)
    fairlead_height: AboveKeel | None = None
    chain_mm: float | None = Field(None, ge=6, le=180)
    grade: Annotated[Literal["U1", "U2", "U3"], BeforeValidator(lambda text: str(text).strip().upper())] = "U2"
    safety_factor: float = Field(3, ge=1, le=10)
    pretension_pct: float = Field(10, ge=1, le=100)
    eccentricity: float = Field(0.15, ge=0, le=0.5)
    max_offset: float | None = Field(None, gt=0, le=1000)


class Criteria(Table):
    """The least that each loading must have. The defaults are NORMAM-202's, as the published case applies it [P]."""

    gm: float = Field(0.35, ge=0, le=20)
    gz: float = Field(0.20, ge=0, le=20)
    gz_angle_deg: float = Field(25, ge=0, le=90)


class Hull(Drag):
    """A box. `height` is from keel to deck."""

    length: float = Field(ge=1, le=500)
    beam: float = Field(ge=0.5, le=100)
    height: float = Field(ge=0.2, le=30)
    water: Annotated[Water, Choice] = "salt"
    criteria: Criteria = Criteria()
    anchoring: Anchoring = Anchoring()

    @model_validator(mode="after")
    def _is_a_hull(self) -> Self:
        if self.beam > self.length:
            found = f"the beam, {self.beam:g} m, exceeds the length, {self.length:g} m"
            raise Mistake(found, "Give the longer side as the length: stability is worked across the beam.", "beam")
        if (self.anchoring.fairlead_height or 0) > 2 * self.height:
            found = f"the fairleads are far above a hull {self.height:g} m high"
            raise Mistake(found, "Give their height above the keel, in metres.", "anchoring", "fairlead_height")
        for index, line in enumerate(self.anchoring.lines or ()):
            self.require_aboard(line.from_aft, line.off_centre, 0.1, "anchoring", "lines", index)
        return self

    def require_aboard(
        self, from_aft: float | None, off_centre: float, overhang: float = _OVERHANG, *within: str | int
    ) -> None:
        if from_aft is not None and abs(from_aft / self.length - 0.5) > 0.5 + overhang:
            found = f"{from_aft:g} m from aft is off a hull {self.length:g} m long"
            raise Mistake(found, "Measure forward from its aft end, in metres.", *within, "from_aft")
        if abs(off_centre / self.beam) > 0.5 + overhang:
            found = f"{off_centre:g} m off centre is off a hull {self.beam:g} m wide"
            raise Mistake(found, "Measure from its centreline, positive to starboard.", *within, "off_centre")


class Pontoon(Hull):
    """A pier, wherever it lies. Its own weights are aboard in every loading."""

    weights: tuple[Weight, ...] = Field(min_length=1, max_length=500)
    loadings: tuple[Loading, ...] = Field((Loading(name="1"),), min_length=1, max_length=12)
    scenarios: tuple[Scenario, ...] = Field((), max_length=36)

    @model_validator(mode="after")
    def _weights_are_aboard(self) -> Self:
        for index, weight in enumerate(self.weights):
            self.require_aboard(weight.from_aft, weight.off_centre, _OVERHANG, "weights", index)
        for number, loading in enumerate(self.loadings):
            if loading.name in (earlier.name for earlier in self.loadings[:number]):
                raise Mistake(f"two are named '{loading.name}'", "Give each a name of its own.", "loadings")
            for index, weight in enumerate(loading.weights):
                self.require_aboard(weight.from_aft, weight.off_centre, _OVERHANG, "loadings", number, "weights", index)
        return self


class Pier(Pontoon, Spot):
    """`at` is the middle of its deck, and `heading_deg` the true bearing of its bow. `depth` stands in for a survey."""

    heading_deg: Direction
    depth: BedDepth | None = None
    control_points: Names | None = None
    directions: Annotated[Literal["all", "climate"], Choice] = "all"
