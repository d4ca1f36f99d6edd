"""A part's cross-sections, as built."""

import math

import numpy as np
import shapely

from navplan.channel.centreline import Element
from navplan.channel.depth import Reach
from navplan.channel.outline import Outline
from navplan.channel.parts import Profile, Section, listed
from navplan.channel.passage import Passage
from navplan.channel.profiles import STEP
from navplan.methods.section import TYPES
from navplan.units import Array

_PROFILE_POINTS = 260
_SAME_STATION = 1e-6


def section_stations(element: Element, spacing: float, *, last: bool) -> Array:
    """The round stations on an element, or its middle if it is too short to have one."""
    end = element.end + (_SAME_STATION if last else -_SAME_STATION)
    stations = spacing * np.arange(math.ceil((element.start - _SAME_STATION) / spacing), end / spacing)
    return stations if stations.size else np.array([(element.start + element.end) / 2])


def sections(reach: Reach, passage: Passage, depth: float, outline: Outline, length: float) -> tuple[Section, ...]:
    """Blockage is the given passage's."""
    built, level, profiles = np.array([depth]), passage.levels.in_formulas, reach.profiles
    trenches = reach.trenches(built)
    way = trenches.waterway(passage.ship, built + level, level, passage.settings.section_type)
    toe_widths = np.diff(outline.edges(profiles.stations), axis=0)[0]
    band_starts = trenches.width[0] / 2 + reach.side_slope * trenches.mean_depth[0]
    halves = np.maximum(length / 2, band_starts + profiles.band)
    ends = outline.centreline.locate(profiles.stations[:, None], profiles.middles[:, None] + np.outer(halves, (-1, 1)))
    lines, outside = shapely.linestrings(np.stack(ends, axis=-1)), trenches.outside_depth
    found = []
    for index, (station, band_start) in enumerate(zip(profiles.stations.tolist(), band_starts.tolist(), strict=True)):
        at = 0, index
        shown = np.abs(profiles.offsets) < halves[index] + STEP
        found.append(
            Section(
                station=station,
                width=float(trenches.width[at]),
                toe_width=float(toe_widths[index]),
                mean_depth=float(trenches.mean_depth[at]),
                overbank_port=float(trenches.overbanks[0][at]),
                overbank_starboard=float(trenches.overbanks[1][at]),
                overbanks_surveyed=(bool(trenches.band_surveyed[0][at]), bool(trenches.band_surveyed[1][at])),
                band=(band_start, band_start + profiles.band),
                outside_depth=float(outside[at]),
                trench_height=float(way.trench_height[at]),
                area=float(way.area[at]),
                blockage=float(way.blockage[at]),
                type=TYPES[way.type[at]],
                line=lines[index],
                profile=_thinned(profiles.offsets[shown], profiles.depth[index, shown]),
            )
        )
    return tuple(found)


def _thinned(offsets: Array, depths: Array) -> Profile:
    group = math.ceil(len(offsets) / _PROFILE_POINTS)
    least = np.fmin.reduceat(depths, np.arange(0, len(depths), group))
    return Profile(float(offsets[0]) + (group - 1) * STEP / 2, group * STEP, listed(least))
