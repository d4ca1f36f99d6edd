"""The study's tide, and what it asks about operating the channel."""

from datetime import date
from typing import Annotated, Any, Literal, Self, TypeAlias, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from navplan.study.fields import Allowance, Choice, DecimalMark, Mistake, Name, Table
from navplan.study.places import Survey

_FIRST_YEAR, _LAST_YEAR = 1900, 2199
_Day = TypeVar("_Day", bound=date)

Zone: TypeAlias = Annotated[float, Field(ge=-12, le=14)]
MeanLevel: TypeAlias = Annotated[float, Field(ge=-20, le=20)]
Spread: TypeAlias = Annotated[float, Field(ge=0, le=2)]


def in_our_time(day: _Day) -> _Day:
    if not _FIRST_YEAR <= day.year <= _LAST_YEAR:
        raise Mistake(f"found the year {day.year}", f"Give one from {_FIRST_YEAR} to {_LAST_YEAR}.")
    return day


def _parted(names: Any) -> Any:
    return names.replace(",", " ").split() if isinstance(names, str) else names


class Tide(Table):
    """Harmonic constants, a table of highs and lows, or a gauge record. Zones are in hours ahead of UTC."""

    path: str
    mean_level: MeanLevel | None = None
    phase_zone: Zone | None = None
    exclude: Annotated[tuple[Name, ...], BeforeValidator(_parted)] = ()
    time_zone: Zone | None = None
    unit: Annotated[Literal["m", "cm", "mm", "ft"] | None, Choice] = None
    datum_offset: float = Field(0, ge=-5000, le=5000)
    surge: Allowance | None = None
    column: Name | None = None
    layer: str | None = None
    decimal: DecimalMark | None = None


class Thresholds(Table):
    """The weather in which a ship does not sail."""

    wind_kn: float | None = Field(None, gt=0, le=200)
    cross_wind_kn: float | None = Field(None, gt=0, le=200)
    cross_current_kn: float | None = Field(None, gt=0, le=25)
    hs: float | None = Field(None, gt=0, le=20)


class Traffic(Thresholds):
    """`transits_per_year` are those in each direction, on each route."""

    transits_per_year: float = Field(365, gt=0, le=1e6)


class Risk(Table):
    """Standard deviations in metres; that of the squat is a share of it."""

    draught_sd: Spread = 0.1
    level_sd: Spread = 0.1
    bed_sd: Spread = 0.15
    squat_sd_pct: float = Field(20, ge=0, le=100)
    life_years: float = Field(25, gt=0, le=200)
    samples: int = Field(10_000, ge=1000, le=2_000_000)
    seed: int = Field(1, ge=0)


class DatedSurvey(Survey):
    date: date


class Siltation(Table):
    """Two surveys with no dredging between them. `interval_years` is the time wanted between dredgings."""

    earlier: DatedSurvey
    later: DatedSurvey
    interval_years: float = Field(2, gt=0, le=100)

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.later.date <= self.earlier.date:
            found = f"{self.later.date} is not after the earlier survey's date, {self.earlier.date}"
            raise Mistake(found, "Check the dates.", "later", "date")
        return self


class Operations(Traffic):
    """Availability, risk and siltation. An entry under `vessels` overrides the limits and traffic for one ship."""

    start: Annotated[date, AfterValidator(in_our_time)] | None = None
    days: int | None = Field(None, ge=1, le=3660)
    step_min: int = Field(10, ge=1, le=60)
    target_pct: float = Field(95, gt=0, le=100)
    weather_zone: Zone = 0
    vessels: dict[Name, Traffic] = Field(default_factory=dict)
    risk: Risk = Risk()
    siltation: Siltation | None = None

    def traffic(self, vessel: str) -> Traffic:
        own = self.vessels.get(vessel, Traffic()).model_dump(exclude_unset=True)
        return Traffic(**self.model_dump(include=set(Traffic.model_fields), exclude_unset=True) | own)
