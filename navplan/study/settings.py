"""The settings of a route, each of which a segment can override."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from navplan.study.fields import (
    Aids,
    Allowance,
    Banks,
    Bottom,
    Choice,
    Depth,
    Directions,
    Exposure,
    Factor,
    Length,
    Mistake,
    Names,
    OffTheBow,
    Period,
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


class WaveCase(Table):
    """One sea for the Japanese method to try."""

    tp: Period
    angle_deg: OffTheBow
    speed_kn: Speed | None = None
    direction: Annotated[Directions, Choice] = "both"


class ResponseTable(Table):
    """Z2 per metre of Hs: a value for each angle off the bow, in a row for each period if periods are given."""

    angles_deg: tuple[OffTheBow, ...] = Field(min_length=2)
    periods: tuple[Period, ...] | None = Field(None, min_length=2)
    per_hs: tuple[tuple[Factor, ...], ...]

    @field_validator("per_hs", mode="before")
    @classmethod
    def _one_row(cls, rows: Any) -> Any:
        return [rows] if isinstance(rows, list | tuple) and rows and not isinstance(rows[0], list | tuple) else rows

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        for key in ("angles_deg", "periods"):
            if any(low >= high for low, high in pairwise(getattr(self, key) or ())):
                raise Mistake("they do not rise", "List them in order, each once.", key)
        if [len(row) for row in self.per_hs] != [len(self.angles_deg)] * len(self.periods or (0,)):
            raise Mistake("it has the wrong size", "Give a value for each angle, in a row for each period.", "per_hs")
        return self


_JAPANESE_KEYS = {"least_speed_kn", "cases", "z2", "z2_table"}


class WaveResponse(Table):
    method: Annotated[Literal["rom", "rom_quick", "japanese"], Choice] = "rom"
    least_speed_kn: float | None = Field(None, ge=0, le=60)
    cases: tuple[WaveCase, ...] = ()
    z2: Allowance | None = None
    z2_table: ResponseTable | None = None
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
    def _is_consistent(self) -> Self:
        used = {"rom": set(type(self).model_fields) - _JAPANESE_KEYS, "rom_quick": {"c2"}, "japanese": _JAPANESE_KEYS}
        if unused := sorted(self.model_fields_set - used[self.method] - {"method"}):
            raise Mistake(f"the method '{self.method}' does not use it", "Remove it, or set method.", unused[0])
        if self.z2 is not None and self.z2_table:
            raise Mistake("both z2 and z2_table are given", "Keep one of them.")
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
    density_on: Annotated[Directions, Choice] = "both"
    control_points: Names | None = None
    classes: Classes = Classes()

    existing: bool | None = None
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
