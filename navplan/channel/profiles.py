"""The existing bed across the channel, and what each profile becomes when dredged to a trial depth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from navplan.bathymetry.bed import Bed
from navplan.channel.centreline import Centreline
from navplan.methods.section import TYPES, Waterway, section_type, waterway
from navplan.methods.ship import Ship
from navplan.study.fields import SectionType
from navplan.units import Array, Mask, Number

STEP = 2.0
_BAND_SAMPLES = 25
_VALUES_AT_ONCE = 2_000_000


@dataclass(frozen=True)
class Trenches:
    """Every array has a row for each trial depth and a column for each section; overbanks are (port, starboard)."""

    width: Array
    side_slope: float
    mean_depth: Array
    overbanks: tuple[Array, Array]
    band_surveyed: tuple[Mask, Mask]

    @property
    def outside_depth(self) -> Array:
        """Dout."""
        return (self.overbanks[0] + self.overbanks[1]) / 2

    def types(self, pinned: SectionType | None) -> NDArray[np.int_]:
        computed = section_type(self.mean_depth, *self.overbanks)
        return computed if pinned is None else np.full_like(computed, TYPES.index(pinned))

    def waterway(self, ship: Ship, water_depth: Array, level: Number, pinned: SectionType | None) -> Waterway:
        """As a ship meets them with the water at `level` above datum."""
        return waterway(
            ship,
            water_depth[:, None],
            kind=self.types(pinned),
            mean_depth=self.mean_depth + np.reshape(level, (-1, 1)),
            trench_height=self.mean_depth - self.outside_depth,
            width=self.width,
            side_slope=self.side_slope,
        )


@dataclass(frozen=True)
class Profiles:
    """`depth` has a row for each station and a column for each offset, from port to starboard."""

    stations: Array
    middles: Array
    offsets: Array
    depth: Array
    band: float

    @classmethod
    def sample(
        cls, bed: Bed, centreline: Centreline, stations: Array, middles: Array, reach: float, band: float
    ) -> "Profiles":
        """`middles` are the channel's own middles as offsets from the axis; the profiles are centred on them."""
        count = int(np.ceil(reach / STEP))
        offsets = np.linspace(-count * STEP, count * STEP, 2 * count + 1)
        depth = bed.depth(*centreline.locate(stations[:, None], middles[:, None] + offsets))
        return cls(stations, middles, offsets, depth, band)

    @classmethod
    def flat(cls, depth: float | None, reach: float, band: float = 100.0) -> "Profiles":
        """One profile of a level bed, or of an unsurveyed one."""
        count = int(np.ceil((reach + band) / STEP))
        offsets = np.linspace(-count * STEP, count * STEP, 2 * count + 1)
        return cls(np.zeros(1), np.zeros(1), offsets, np.full((1, len(offsets)), depth, float), band)

    def dredged(self, depths: Array, widths: Array, side_slope: float) -> Trenches:
        """`widths` is a column with one for each depth, or a row with one for each section."""
        width = np.broadcast_to(widths, (len(depths), len(self.stations)))
        mean = self._mean_depth(depths, np.broadcast_to(widths, (len(depths), widths.shape[1])))
        medians, surveyed = self._overbanks(width / 2 + side_slope * mean, width)
        return Trenches(width, side_slope, mean, (medians[0], medians[1]), (surveyed[0], surveyed[1]))

    def _mean_depth(self, depths: Array, widths: Array) -> Array:
        """H. Unsurveyed ground between the toes is at the trial depth, and no deeper."""
        near = np.abs(self.offsets) <= widths.max() / 2 + STEP
        bed, batch = self.depth[:, near], max(1, _VALUES_AT_ONCE // self.depth[:, near].size)
        means = np.repeat(depths[:, None], len(bed), axis=1).astype(float)
        above_some_bed = np.flatnonzero(depths < np.fmax.reduce(bed, axis=None))
        for at in range(0, len(above_some_bed), batch):
            rows = above_some_bed[at : at + batch]
            weights = np.clip((widths[rows, :, None] / 2 - np.abs(self.offsets[near])) / STEP + 0.5, 0, 1)
            means[rows] = (np.fmax(bed, depths[rows, None, None]) * weights).sum(axis=-1) / weights.sum(axis=-1)
        return means

    @cached_property
    def _sides(self) -> tuple[NDArray[np.float32], NDArray[np.intp]]:
        """Port and starboard, outwards to one unknown point more; and the last surveyed point up to each."""
        middle = len(self.offsets) // 2
        sides = np.full((2, len(self.stations), middle + 2), np.nan, np.float32)
        sides[..., :-1] = np.maximum([self.depth[:, middle::-1], self.depth[:, middle:]], 0)
        return sides, np.maximum.accumulate(np.where(np.isnan(sides), 0, np.arange(middle + 2)), axis=-1)

    def _overbanks(self, band_start: Array, widths: Array) -> tuple[Array, Mask]:
        """On each side, the median over the band, with dry ground as 0; and whether most of the band is surveyed.

        Where none of it is, the outermost depth between the toe and the band stands in, or 0 if there is none.
        """
        sides, surveyed_up_to = self._sides
        # A band is centred on a point of the profile, so several trial depths share one.
        within = np.rint(((np.arange(_BAND_SAMPLES) + 0.5) / _BAND_SAMPLES - 0.5) * self.band / STEP).astype(np.intp)
        centres = ((band_start + self.band / 2) / STEP + 0.5).astype(np.intp)
        bands, own = np.unique(centres * len(self.stations) + np.arange(len(self.stations)), return_inverse=True)
        centre, section = np.divmod(bands, len(self.stations))
        columns = np.minimum(centre[:, None] + within, sides.shape[-1] - 1)
        band = np.sort(sides[:, section[:, None], columns], axis=-1)  # NaN sorts last.
        known = np.count_nonzero(~np.isnan(band), axis=-1)
        middles = np.stack([np.maximum(known - 1, 0) // 2, known // 2], axis=-1)
        median = np.take_along_axis(band, middles, axis=-1).mean(axis=-1)

        outermost = surveyed_up_to[:, section, columns[:, -1]]
        beyond_toe = outermost[:, own] * STEP > widths / 2
        stand_in = np.where(beyond_toe, sides[[[0], [1]], section, outermost][:, own], 0)
        return np.where(known[:, own] > 0, median[:, own], stand_in).astype(float), known[:, own] > _BAND_SAMPLES // 2
