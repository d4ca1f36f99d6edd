"""The tide: from harmonic constants, a table of highs and lows, or a gauge record.

Times are UTC. Heights are metres above chart datum, and NaN where they are not known.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, TypeAlias

import numpy as np
from numpy.typing import NDArray

from navplan.errors import suggest
from navplan.metocean import astronomy
from navplan.study.fields import Mistake
from navplan.text import plain
from navplan.units import Array, Mask

Times: TypeAlias = NDArray[np.datetime64]

MINUTE = np.timedelta64(60, "s")
HOUR = 60 * MINUTE

# Other catalogues' spellings, and hatyan's.
_ALIASES = {
    **dict.fromkeys(("LAM2", "LDA2", "LAMBDA2", "LAMDA2", "Λ2"), "LABDA2"),
    **dict.fromkeys(("RHO", "RHO1", "Ρ1"), "RO1"),
    **dict.fromkeys(("SIG1", "Σ1"), "SIGMA1"),
    **dict.fromkeys(("THE1", "TETA1", "Θ1"), "THETA1"),
    **dict.fromkeys(("PHI1", "Φ1"), "FI1"),
    **dict.fromkeys(("QUI1", "Χ1"), "CHI1"),
    **dict.fromkeys(("MI2", "Μ2"), "MU2"),
    **dict.fromkeys(("NI2", "Ν2"), "NU2"),
    **{"MTM": "MFM", "UPS1": "KQ1", "Π1": "PI1", "Ψ1": "PSI1", "Z0": "A0"},
}
# No coast's constituents add up to more. Beyond it, they are in centimetres.
_GREATEST_AMPLITUDES = 15.0
_TIMES_AT_ONCE = 50_000
# Even a diurnal tide turns within this time.
_LONGEST_TURN = 18 * HOUR
_WHOLE_TIDE = 11 * HOUR


@dataclass(frozen=True)
class Constituent:
    name: str
    amplitude_m: float
    phase_deg: float


def standard_name(name: str) -> str:
    spelt = plain(name).upper().replace(" ", "")
    return _ALIASES.get(spelt, spelt)


def speeds_deg_h(names: Iterable[str]) -> Array:
    return np.array([astronomy.speeds()[standard_name(name)] for name in names])


@dataclass(frozen=True)
class Harmonics:
    """h = Z0 + Σ f·H·cos(V + u − G), by Schureman's arguments and nodal factors as hatyan gives them [S].

    The phases are for the time zone `phase_zone` hours ahead of UTC, so G = g − zone·speed.
    """

    kind: ClassVar[str] = "constants"
    span: ClassVar[None] = None

    constituents: tuple[Constituent, ...]
    mean_level: float
    phase_zone: float

    @classmethod
    def of(
        cls, constituents: Sequence[Constituent], mean_level: float, phase_zone: float, exclude: Sequence[str] = ()
    ) -> "Harmonics":
        """Or raises `Mistake`. A constituent that is left out need not be a known one."""
        given: dict[str, Constituent] = {}
        for item in constituents:
            if given.setdefault(standard_name(item.name), item) is not item:
                raise Mistake(f"the constituent '{item.name}' comes twice", "Keep one station's constants, each once.")
        for name in exclude:
            if standard_name(name) not in given:
                remedy = suggest(name, (item.name for item in constituents))
                raise Mistake(f"'{name}' is to be left out, but is not among the constituents", remedy)
        kept = {name: item for name, item in given.items() if name not in map(standard_name, exclude)}
        for name, item in kept.items():
            if name not in astronomy.speeds():
                hint = suggest(name, astronomy.speeds())
                remedy = f"{hint if hint.endswith('?') else ''} Mend its name, or leave it out with exclude."
                raise Mistake(f"unknown constituent '{item.name}'", remedy.strip())
        if not kept:
            raise Mistake("no constituent is left", "Keep at least one.")
        if (total := sum(item.amplitude_m for item in kept.values())) > _GREATEST_AMPLITUDES:
            raise Mistake(f"the amplitudes add up to {total:.0f} m", 'Check their unit, such as unit = "cm".')
        return cls(tuple(kept.values()), mean_level, phase_zone)

    def heights(self, times: Times) -> Array:
        """The arguments are worked for each day's noon, and carried to the hour at each constituent's speed."""
        names = [standard_name(item.name) for item in self.constituents]
        amplitude, phase = np.array([(item.amplitude_m, item.phase_deg) for item in self.constituents]).T
        speed = np.radians(speeds_deg_h(names))
        days, day = np.unique(times.astype("datetime64[D]"), return_inverse=True)
        factor, argument = astronomy.at_noon(names, days)
        size, at_noon = amplitude * factor, (argument - np.radians(phase) + self.phase_zone * speed) % (2 * np.pi)
        hours = (times - days[day]) / HOUR - 12
        heights = np.empty(len(times))
        for first in range(0, len(times), _TIMES_AT_ONCE):
            batch = slice(first, first + _TIMES_AT_ONCE)
            # Single precision is several times quicker, and right to a hundredth of a millimetre.
            angle = (at_noon[day[batch]] + hours[batch, None] * speed).astype(np.float32)
            heights[batch] = np.einsum("ij,ij->i", size[day[batch]], np.cos(angle))
        return self.mean_level + heights


@dataclass(frozen=True, eq=False)
class _Sampled:
    """Heights at distinct times, in order."""

    times: Times
    levels: Array

    @property
    def span(self) -> tuple[np.datetime64, np.datetime64]:
        return self.times[0], self.times[-1]

    @property
    def gaps(self) -> Mask:
        """For each interval, whether the tide within it is unknown."""
        raise NotImplementedError

    def _between(self, interval: NDArray[np.intp], share: Array) -> Array:
        raise NotImplementedError

    def heights(self, times: Times) -> Array:
        interval = np.clip(np.searchsorted(self.times, times, "right") - 1, 0, len(self.times) - 2)
        share = (times - self.times[interval]) / np.diff(self.times)[interval]
        known = (share == 0) | (share == 1) | ((share > 0) & (share < 1) & ~self.gaps[interval])
        return np.where(known, self._between(interval, np.clip(share, 0, 1)), np.nan)


class TideTable(_Sampled):
    """Highs and lows, joined by half a cosine [U]."""

    kind = "table"

    @property
    def gaps(self) -> Mask:
        """Also between two highs, or two lows, a whole tide apart: the turn between them has been lost."""
        steps, high = np.diff(self.times), self.levels > self.levels.mean()
        return np.asarray((steps > _LONGEST_TURN) | ((high[:-1] == high[1:]) & (steps > _WHOLE_TIDE)))

    def _between(self, interval: NDArray[np.intp], share: Array) -> Array:
        return np.asarray(self.levels[interval] + np.diff(self.levels)[interval] * (1 - np.cos(np.pi * share)) / 2)


class Gauge(_Sampled):
    """Measured levels, joined by cubics: straight lines between hourly values would fill in each low water."""

    kind = "gauge"

    @property
    def gaps(self) -> Mask:
        steps = np.diff(self.times)
        return np.asarray(steps > max(1.5 * np.median(steps / MINUTE), 60) * MINUTE)

    def _between(self, interval: NDArray[np.intp], share: Array) -> Array:
        steps, rise = np.diff(self.times) / HOUR, np.diff(self.levels)
        rates = np.where(self.gaps, np.nan, rise / steps)
        before, after = np.r_[np.nan, rates], np.r_[rates, np.nan]
        slope = np.nan_to_num((np.fmin(before, after) + np.fmax(before, after)) / 2)
        first, last = ((slope[interval + end] * steps[interval] - rise[interval]) for end in (0, 1))
        bow = share * (1 - share) * ((1 - share) * first - share * last)
        return np.asarray(self.levels[interval] + share * rise[interval] + bow)

    def without_spikes(self, jump: float) -> "Gauge":
        """Without each lone value that lies this far beyond both of its neighbours."""
        rise = np.where(self.gaps, 0, np.diff(self.levels))
        lone = (rise[:-1] * rise[1:] < 0) & (np.minimum(np.abs(rise[:-1]), np.abs(rise[1:])) > jump)
        kept = np.r_[True, ~lone, True]
        return replace(self, times=self.times[kept], levels=self.levels[kept])


Curve: TypeAlias = Harmonics | TideTable | Gauge


def turning_points(heights: Array) -> NDArray[np.intp]:
    """The indexes of the highs and lows of a smooth curve."""
    moving = np.flatnonzero(np.diff(heights))
    rise = np.diff(heights)[moving]
    return np.asarray(moving[1:][rise[:-1] * rise[1:] < 0])


def stamps(times: Times) -> list[str]:
    """Such as 2025-01-01T03:00:00Z."""
    return list(np.datetime_as_string(times, "s", "UTC").tolist())
