"""The tide at even steps between two times, for the command line and the service."""

from datetime import UTC, datetime
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BaseModel, BeforeValidator, Field

from navplan.errors import InputError
from navplan.metocean.tide import MINUTE, Constituent, Harmonics, Times, stamps
from navplan.study.fields import Mistake, Name, Table
from navplan.study.operations import MeanLevel, Zone, in_our_time

_MOST_IN_AN_ANSWER = 200_000


def _in_utc(moment: datetime) -> datetime:
    return moment.astimezone(UTC).replace(tzinfo=None) if moment.tzinfo else moment


def _not_a_count(moment: Any) -> Any:
    """pydantic would take 2025 or 20250301 for seconds since 1970."""
    if isinstance(moment, int | float) or (isinstance(moment, str) and moment.strip(" +-").replace(".", "").isdigit()):
        raise Mistake(f"found {moment}", "Write it as 2025-03-01, or as 2025-03-01T06:00.")
    return moment


Moment = Annotated[datetime, BeforeValidator(_not_a_count), AfterValidator(in_our_time), AfterValidator(_in_utc)]


class Steps(Table):
    """Times are UTC unless they carry an offset. The end is included."""

    start: Moment
    end: Moment
    step_min: float = Field(10, ge=1 / 60, le=100_000)

    def times(self, most: int) -> Times:
        start, end = np.datetime64(self.start, "s"), np.datetime64(self.end, "s")
        step = np.timedelta64(round(self.step_min * (MINUTE / np.timedelta64(1, "s"))), "s")
        if end < start:
            raise InputError("", "end", f"{end} comes before the start, {start}", "Swap them.")
        if (count := int((end - start) // step) + 1) > most:
            found = f"{count:,} times are asked for, and the limit is {most:,}"
            raise InputError("", "end", found, "Take a longer step or a shorter span.")
        return start + np.arange(count) * step


class GivenConstituent(Table):
    name: Name
    amplitude_m: float = Field(ge=0)
    phase_deg: float = Field(ge=-360, le=360)


class TideRequest(Steps):
    """`phase_zone` is the time zone of the phases, in hours ahead of UTC: −3 for Brasília, 0 for Greenwich."""

    constituents: tuple[GivenConstituent, ...] = Field(min_length=1, max_length=300)
    mean_level: MeanLevel
    phase_zone: Zone
    exclude: tuple[Name, ...] = Field((), max_length=300)


class TidePrediction(BaseModel):
    times: list[str]
    heights_m: list[float]


def predict_tide(request: TideRequest) -> TidePrediction:
    times = request.times(_MOST_IN_AN_ANSWER)
    constituents = [Constituent(**item.model_dump()) for item in request.constituents]
    try:
        tide = Harmonics.of(constituents, request.mean_level, request.phase_zone, request.exclude)
    except Mistake as mistake:
        raise InputError("", "constituents", str(mistake), mistake.remedy) from None
    return TidePrediction(times=stamps(times), heights_m=(tide.heights(times).round(3) + 0.0).tolist())
