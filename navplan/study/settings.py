"""The settings of a route, each of which a segment can override."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from navplan.study.fields import (
    Aids,
    Allowance,
    Banks,
    Bottom,
    Choice,
    Depth,
    Exposure,
    Factor,
    Length,
    Mistake,
    Names,
    SectionType,
    SideSlope,
    Speed,
    SquatFormula,
    Table,
    Water,
    Width,
)


class Allowances(Table):
    """In metres. `density`, `squat`, `heel` and `waves` are computed unless they are given."""

    draught_uncertainty: Allowance = 0.0
    density: Allowance | None = None
    squat: Allowance | None = None
    heel: Allowance | None = None
    waves: Allowance | None = None
    net_ukc: Allowance | None = None
    net_ukc_rule: Annotated[Literal["pianc", "captaincy"], Choice] = "pianc"
    survey: Allowance = 0.1
    siltation: Allowance = 0.0
    dredging: Allowance = 0.3

    @property
    def tolerance(self) -> float:
        """From the design depth down to the dredge level."""
        return self.survey + self.siltation + self.dredging


class Classes(Table):
    """Classes of the width table that the engineer pins."""

    speed: Annotated[Literal["fast", "moderate", "slow"] | None, Choice] = None
    cross_wind: Annotated[Literal["mild", "moderate", "strong"] | None, Choice] = None
    cross_current: Annotated[Literal["negligible", "low", "moderate", "strong"] | None, Choice] = None
    along_current: Annotated[Literal["low", "moderate", "strong"] | None, Choice] = None
    waves: Annotated[Literal["low", "moderate", "high"] | None, Choice] = None


class Heel(Table):
    keel_factor: float = Field(0.9, ge=0.5, le=1)
    turning_factor: float = Field(1.7, ge=1, le=3)
    cap: Allowance | None = None
    turning_everywhere: bool = False


class WaveResponse(Table):
    method: Annotated[Literal["rom", "rom_quick"], Choice] = "rom"
    waves_met: float = Field(500, ge=10)
    transit_probability: float = Field(0.00115, ge=1e-12, le=0.8)
    life_probability: float | None = Field(None, ge=0.001, le=0.8)
    critical_transits: float | None = Field(None, ge=1, le=1e8)
    c1: Factor | None = None
    c2: Factor | None = None
    c3: Factor | None = None
    c4: Factor | None = None
    c5: Factor | None = None
    c6: Factor | None = None

    @model_validator(mode="after")
    def _one_probability(self) -> Self:
        if (self.life_probability is None) != (self.critical_transits is None):
            raise Mistake("life_probability and critical_transits go together", "Give both, or neither.")
        if self.life_probability and "transit_probability" in self.model_fields_set:
            raise Mistake("both life_probability and transit_probability are given", "Keep one of them.")
        return self


class Settings(Table):
    """All that sizes one segment. Those named `bend_` apply to the bend at the segment's landward end."""

    vessels: Names
    speed_kn: Speed
    exposure: Annotated[Exposure, Choice]
    bottom: Annotated[Bottom, Choice]
    side_slope: SideSlope
    lanes: int = Field(1, ge=1, le=2)
    water: Annotated[Water, Choice] = "salt"
    control_points: Names | None = None
    classes: Classes = Classes()

    depth: Depth | None = None
    assumed_depth: Depth | None = None
    depth_step: float = Field(0.1, ge=0.01, le=1)
    allowances: Allowances = Allowances()
    squat: Annotated[SquatFormula | None, Choice] = None
    section_type: Annotated[SectionType | None, Choice] = None
    k1: Annotated[Literal["interpolate", "next_row"], Choice] = "interpolate"
    barrass_limit: bool = True
    heel: Heel = Heel()
    wave_response: WaveResponse = WaveResponse()

    width: Width | None = None
    width_step: float = Field(5, ge=0, le=100)
    aids: Annotated[Aids, Choice] = "good"
    banks: Annotated[Banks | None, Choice] = None
    cargo_hazard: Factor = 0.0
    taper: float = Field(10, ge=1, le=100)
    least_straight_loa: Factor | None = None

    bend_speed_kn: Speed | None = None
    bend_radius: Length | None = None
    bend_width: Width | None = None
    bend_divisor: float | None = Field(None, ge=1, le=20)


def overlay(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """`changes` over `base`, key by key within inner tables too."""
    merged = dict(base)
    for key, value in changes.items():
        under = merged.get(key)
        merged[key] = overlay(under, value) if isinstance(under, dict) and isinstance(value, dict) else value
    return merged
