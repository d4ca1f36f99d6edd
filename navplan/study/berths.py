"""The study's berths: how ships come alongside, and what the fenders and moorings are chosen from."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, model_validator

from navplan.study.fields import (
    Bottom,
    Choice,
    DecimalMark,
    Depth,
    Direction,
    Mistake,
    Name,
    Names,
    SideSlope,
    Table,
    Water,
)
from navplan.study.places import Spot
from navplan.study.settings import Allowances

Structure: TypeAlias = Literal["solid", "semi", "open"]
EnergyMethod: TypeAlias = Literal["wg33", "nbr9782", "wg211"]
FenderType: TypeAlias = Literal["cone", "cell", "cylindrical", "pneumatic", "foam", "donut"]
Velocity: TypeAlias = Annotated[float, Field(ge=0.001, le=3)]
Coefficient: TypeAlias = Annotated[float, Field(gt=0, le=10)]
Correction: TypeAlias = Annotated[float, Field(ge=0.2, le=2)]

_AsList = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
# One value, or several; on a command line, with commas between them.
_Several = BeforeValidator(
    lambda value: value if isinstance(value, list | tuple) else value.split(",") if isinstance(value, str) else [value]
)


class Wg211(Table):
    """The characteristic speed and the partial factor on energy, from the engineer's copy of PIANC WG211."""

    velocity: Velocity
    factor: float = Field(ge=1, le=5)


class Risk(Table):
    """`one_in` says how rare each part of the design berthing is, such as its speed, its angle and its tide."""

    berthings_per_year: float = Field(ge=0.01, le=100_000)
    life_years: float = Field(gt=0, le=200)
    one_in: Annotated[tuple[Annotated[float, Field(ge=1, le=1e9)], ...], _Several] = Field(min_length=1, max_length=10)


class Berthing(Table):
    """How ships come alongside. `contact` is the point of contact, as a share of Lpp from the bow."""

    approach: Annotated[Literal["side", "dolphin", "end", "lock"], Choice] = "side"
    navigation: Annotated[Literal["a", "b", "c", "d", "e"] | None, Choice] = None
    tugs: bool = False
    no_tug_factor: float | None = Field(None, ge=1, le=3)
    velocity: Velocity | None = None
    forward_speed: float | None = Field(None, ge=0.01, le=5)
    tangent_deg: float = Field(5, ge=0, le=45)
    angle_deg: float | None = Field(None, ge=0, le=45)
    contact: float | None = Field(None, ge=0, le=1)
    dolphin_spacing: float | None = Field(None, ge=1, le=400)
    method: Annotated[EnergyMethod | None, Choice] = None
    added_mass: Annotated[Literal["pianc", "ueda", "vasco_costa"], Choice] = "pianc"
    hard_fenders: bool = False
    abnormal_factor: float | None = Field(None, ge=1, le=5)
    nbr_rigidity: float = Field(0.95, ge=0.9, le=1)
    nbr_factor: float = Field(1.4, ge=1, le=5)
    wg211: Wg211 | None = None
    risk: Risk | None = None

    @property
    def has_speed(self) -> bool:
        """For WG33 and NBR 9782. WG211 has its own."""
        return bool(self.navigation or self.velocity or self.forward_speed)

    @property
    def sized_by(self) -> EnergyMethod:
        return self.method or ("wg211" if self.wg211 else "wg33")

    @model_validator(mode="after")
    def _has_one_speed(self) -> Self:
        speeds = [key for key in ("navigation", "velocity", "forward_speed") if getattr(self, key)]
        if len(speeds) > 1:
            raise Mistake(f"both {speeds[0]} and {speeds[1]} set the berthing speed", "Keep one of them.")
        if self.sized_by == "wg211" and not self.wg211:
            remedy = "Give wg211.velocity and wg211.factor: the inputs of WG33 are not those of WG211."
            raise Mistake("WG211 needs its own speed and factor", remedy, "method")
        if not speeds and self.sized_by != "wg211":
            ways = "forward_speed" if self.approach == "lock" else "navigation (a to e)"
            raise Mistake("the berthing speed is missing", f"Give velocity, in m/s, or {ways}.")
        if self.forward_speed and self.angle_deg == self.tangent_deg == 0:
            raise Mistake("a ship parallel to the wall never meets it", "Give tangent_deg or angle_deg.", "angle_deg")
        needs = {
            "forward_speed": (self.approach == "lock", 'approach = "lock"'),
            "tangent_deg": (self.approach == "lock", 'approach = "lock"'),
            "dolphin_spacing": (self.approach == "dolphin", 'approach = "dolphin"'),
            "contact": (self.approach != "end", "a ship that meets the fender with her side"),
            "no_tug_factor": (bool(self.navigation) and not self.tugs, "navigation, without tugs"),
            **dict.fromkeys(("abnormal_factor", "hard_fenders"), (self.has_speed, "WG33, which has no speed here")),
        }
        for key, (used, when) in needs.items():
            if key in self.model_fields_set and not used:
                raise Mistake(f"it is only for {when}", "Remove it.", key)
        return self


class Fender(Table):
    """One rated unit. `size` is a cone's or a cell's height, and any other's outer diameter."""

    name: Name
    type: Annotated[FenderType, Choice]
    size: float = Field(ge=0.05, le=10)
    length: float | None = Field(None, ge=0.1, le=30)
    energy_knm: float = Field(ge=0.01, le=50_000)
    reaction_kn: float = Field(gt=0, le=50_000)
    deflection_pct: float | None = Field(None, ge=10, le=90)
    tolerance_pct: float | None = Field(None, ge=0, le=50)
    grade: Annotated[Literal["standard", "high", "extra_high", "super_high"] | None, Choice] = None

    @model_validator(mode="after")
    def _could_be_made(self) -> Self:
        if self.length is None and self.type not in ("cone", "cell"):
            raise Mistake("'length' is missing", f"A {self.type} fender's length sets its pressure on the hull.")
        if self.energy_knm > self.reaction_kn * self.size:
            found = f"{self.reaction_kn:g} kN cannot absorb {self.energy_knm:g} kNm within {self.size:g} m"
            raise Mistake(found, "Check the units, and that energy and reaction have not changed places.")
        if self.tolerance_pct and self.tolerance_pct < 1:
            raise Mistake(f"found {self.tolerance_pct:g}", "Give it in per cent, such as 10.", "tolerance_pct")
        return self


class Factors(Table):
    """The maker's own corrections, in place of the cone's. `hot` acts on energy, and `cold` on reaction."""

    angle: Correction | None = None
    hot: Correction | None = None
    cold: Correction | None = None
    speed: Correction | None = None


class Panel(Table):
    """The steel panel of cones and cells. `off_centre` is how far its fenders' centre lies from its own."""

    units: int = Field(1, ge=1, le=2)
    height: float | None = Field(None, ge=0.3, le=20)
    thickness: float = Field(0.25, ge=0, le=2)
    off_centre: float = Field(0, ge=0, le=10)
    mass_kg_m2: float = Field(300, ge=50, le=1500)
    facing: Annotated[Literal["uhmw-pe", "hd-pe", "timber", "rubber"], Choice] = "uhmw-pe"
    chains: int = Field(2, ge=1, le=8)
    chain_length: float | None = Field(None, ge=0.2, le=20)
    chain_angle_deg: float = Field(30, ge=0, le=75)


class Pile(Table):
    """The steel pile of a donut. `length` runs from its point of fixity up to the fender."""

    diameter: float = Field(ge=0.1, le=6)
    wall: float = Field(ge=0.003, le=0.3)
    length: float = Field(ge=1, le=80)
    allowable_mpa: float = Field(gt=0, le=1500)

    @model_validator(mode="after")
    def _is_a_tube(self) -> Self:
        if 2 * self.wall > self.diameter:
            raise Mistake("the wall is thicker than the pile's radius", "Give both in metres.", "wall")
        return self


class FenderChoice(Table):
    """What the fenders are chosen from, and under which conditions."""

    offered: Annotated[tuple[Fender, ...], _AsList] = Field((), max_length=2000)
    types: Annotated[tuple[Annotated[FenderType, Choice], ...], _Several] = ()
    use: Name | None = None
    coldest_c: float = Field(10, ge=-10, le=50)
    hottest_c: float = Field(40, ge=-10, le=50)
    factors: Factors = Factors()
    foam_cycle: int = Field(3, ge=1, le=100)
    greatest_reaction_kn: float | None = Field(None, gt=0)
    spacing: float | None = Field(None, ge=0.5, le=200)
    clearance_pct: float = Field(10, ge=5, le=15)
    below_deck: float | None = Field(None, ge=0, le=30)
    panel: Panel = Panel()
    pile: Pile | None = None

    @model_validator(mode="after")
    def _cold_is_colder(self) -> Self:
        if self.coldest_c > self.hottest_c:
            found = f"coldest_c, {self.coldest_c:g} °C, is above hottest_c, {self.hottest_c:g} °C"
            raise Mistake(found, "Give both, in °C.")
        return self


class Fenders(FenderChoice):
    """In a study they may come from a file, whose sheet is `layer`."""

    path: str | None = None
    layer: str | None = None
    decimal: DecimalMark | None = None

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else data


class Mooring(Table):
    """`current_angle_deg` is the most that the current lies off the berth's line. Lines are counted at each end."""

    wind_kn: float | None = Field(None, ge=0, le=200)
    current_kn: float | None = Field(None, ge=0, le=25)
    current_angle_deg: float | None = Field(None, ge=0, le=90)
    loads_by: Annotated[Literal["both", "nbr9782", "rom"], Choice] = "both"
    nbr_wind_factor: Coefficient = 1.2
    wind_along: Coefficient = 1.0
    wind_across: Coefficient = 1.25
    current_along: Coefficient = 0.6
    current_across: Coefficient | None = None
    eccentricity: float = Field(0.1, ge=0, le=0.3)
    head_lines: int = Field(2, ge=1, le=12)
    breast_lines: int = Field(2, ge=0, le=12)
    spring_lines: int = Field(2, ge=1, le=12)
    bollard_spacing: float | None = Field(None, ge=2, le=100)
    bollard_setback: float | None = Field(None, ge=0, le=100)
    bollard_t: float | None = Field(None, gt=0, le=1000)


class Berth(Berthing, Spot):
    """`at` is the middle of the structure's face. A ship lies on `heading_deg`, with her `side` against it."""

    heading_deg: Direction
    side: Annotated[Literal["port", "starboard"], Choice]
    structure: Annotated[Structure, Choice]
    vessels: Names
    length: float | None = Field(None, ge=5, le=5000)
    end_gap: float | None = Field(None, ge=0, le=200)
    dangerous_cargo: bool | None = None
    control_points: Names | None = None

    depth: Depth | None = None
    pocket_width: float | None = Field(None, ge=2, le=1000)
    bottom: Annotated[Bottom | None, Choice] = None
    water: Annotated[Water | None, Choice] = None
    side_slope: SideSlope | None = None
    allowances: Allowances = Allowances()
    deck_level: float | None = Field(None, ge=0, le=60)
    hs_50_years: float | None = Field(None, ge=0, le=20)

    fenders: Fenders = Fenders()
    mooring: Mooring = Mooring()

    @model_validator(mode="after")
    def _suits_a_ship_at_rest(self) -> Self:
        for key in sorted(self.allowances.model_fields_set & {"squat", "heel"}):
            raise Mistake("it is for a ship under way", "Remove it.", "allowances", key)
        if self.approach == "dolphin" and self.structure == "solid":
            raise Mistake("dolphins are no solid quay", 'Give structure = "open".', "structure")
        if self.approach == "dolphin" and (self.fenders.spacing or self.mooring.bollard_spacing):
            raise Mistake("the dolphins set where the fenders and bollards stand", "Give dolphin_spacing instead.")
        return self
