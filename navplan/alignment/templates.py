"""The cross-section that the channel would need at any place and on any heading, tabled from the ordinary sizing."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from navplan.alignment.banks import least_overbank
from navplan.alignment.plane import Indices, Positions, evenly, nearest_leg, points, positions
from navplan.bathymetry.areas import Areas
from navplan.bathymetry.bed import Bed
from navplan.channel.centreline import fit_centreline
from navplan.channel.sizing import Sized, Sizer
from navplan.channel.width import bend_width
from navplan.crs import true_bearing
from navplan.methods.turning import least_straight_loa
from navplan.metocean.classes import conditions
from navplan.notes import Notes
from navplan.site import Site
from navplan.study.places import Route
from navplan.study.settings import Settings
from navplan.units import SHORTFALL, Array, Mask

_DEGREES = np.arange(361)
# Depth changes smoothly with the heading, and is sized on this many. Width changes by classes, found to a degree.
_DEPTH_HEADINGS = 8
_WIDTH_STEP_DEG = 6
_CONTROL_POINTS = 8
_BESIDE = 300.0


@dataclass(frozen=True)
class Template:
    """Each field is an array. `depth` is the dredge level. `unfit_deg` is how far the heading lies from any on which
    the width and depth that the study gives are enough, if there is one."""

    half: Array
    depth: Array
    bend_half: Array
    bend_depth: Array
    unfit_deg: Array


@dataclass(frozen=True)
class Rules:
    """What does not depend on the heading. Each field is an array."""

    radius: Array
    same_way: Array
    reverse: Array
    side_slope: Array
    taper: Array
    price: Array

    def of(self, which: Indices) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))


def radius_of(site: Site, settings: Settings) -> float:
    return settings.bend_radius or max(site.ships[name].turning_radius.value for name in settings.vessels)


class Templates:
    """A region is the water nearest one of the study's own segments, and nearest one control point."""

    def __init__(self, site: Site, route: Route) -> None:
        self._site, self._route = site, route
        self._own = positions(site.waypoints[route.name])
        self._settings = [route.settings(number) for number in range(1, len(self._own))]
        self._first_alike = [self._settings.index(settings) for settings in self._settings]
        axis = shapely.LineString(site.waypoints[route.name])
        self._stations = sorted(site.stations, key=lambda it: axis.distance(shapely.Point(it.at)))[:_CONTROL_POINTS]
        self._regions: dict[tuple[int, str | None], int] = {}
        self._rings: list[list[Sized]] = []
        self._overbanks: list[Array] = []
        self._tables = np.empty((0, len(_DEGREES), len(fields(Template))))
        self._rules = np.empty((0, len(fields(Rules))))
        self.region(evenly(self._own, axis.length / 50))
        self.narrowest = 2 * float(self._tables[..., 0].min())
        self.widest = 2 * float(self._tables[..., 2].max())
        self.deepest = float(self._tables[..., 3].max())
        self.radius = float(self.rules.radius.max())

    @property
    def rules(self) -> Rules:
        """By region."""
        return Rules(*self._rules.T)

    @property
    def has_unfit_headings(self) -> bool:
        """Whether a given width or depth is enough on some headings and not on others."""
        return bool(self._tables[..., -1].any())

    @property
    def least_overbanks(self) -> Array:
        """By region and heading, for a straight and for a bend. They are slow to find, and few searches ask."""
        for ring in self._rings[len(self._overbanks) :]:
            straights, bends = np.reshape([least_overbank(element) for element in ring[:-1]], (-1, 2)).T
            least = np.column_stack([straights, np.max([straights, bends, np.roll(bends, 1)], axis=0)])
            self._overbanks.append(np.vstack([least, least[0]]))
        return np.array(self._overbanks)

    def least_overbank(self, region: Indices, heading: Array, in_bend: Mask | bool) -> Array:
        least = _between(self.least_overbanks, region, heading)
        return np.where(in_bend, least[..., 1], least[..., 0])

    def region(self, spots: Positions) -> Indices:
        segment = nearest_leg(self._own, spots) if self._route.segments else np.zeros(len(spots), int)
        station = np.zeros(len(spots), int)
        if self._stations:
            station = np.abs(spots[:, None] - positions([it.at for it in self._stations])).argmin(axis=1)
        pairs, which = np.unique(segment * _CONTROL_POINTS + station, return_inverse=True)
        return np.array([self._tabled(*divmod(int(pair), _CONTROL_POINTS)) for pair in pairs], int)[which]

    def at(self, region: Indices, heading: Array) -> Template:
        return Template(*np.moveaxis(_between(self._tables, region, heading), -1, 0))

    def _tabled(self, segment: int, station: int) -> int:
        settings = self._settings[segment]
        nearest = self._stations[station].name if self._stations and not settings.control_points else None
        key = self._first_alike[segment], nearest
        if key not in self._regions:
            named = settings.model_copy(update={"control_points": (nearest,)}) if nearest else settings
            self._regions[key] = len(self._regions)
            ring = self._round_the_compass(named)
            self._rings.append(ring)
            self._tables = np.concatenate([self._tables, self._table(named, ring)[None]])
            self._rules = np.vstack([self._rules, self._rules_of(settings)])
        return self._regions[key]

    def _rules_of(self, settings: Settings) -> list[float]:
        costs, given = self._site.study.alignment, settings.least_straight_loa
        loa = max(self._site.ships[name].loa for name in settings.vessels)
        straights = [loa * (least_straight_loa(same_way=same) if given is None else given) for same in (True, False)]
        price = costs.rock_cost_m3 if settings.bottom == "rock" else costs.soft_cost_m3
        return [radius_of(self._site, settings), *straights, settings.side_slope, settings.taper, price]

    @cached_property
    def _level_site(self) -> Site:
        """With a level bed, at the usual depth beside the study's own route."""
        spots = evenly(self._own, _BESIDE / 3)[:, None] + _BESIDE * np.array([1, 1j, -1, -1j, 0])
        depths = self._site.bed.depth(spots.real, spots.imag)
        usual = float(np.median(depths[depths > 0])) if (depths > 0).any() else 1.0
        return replace(self._site, bed=Bed([Areas([shapely.Point(self._site.origin).buffer(1e7)], [usual])]))

    def _round_the_compass(self, settings: Settings) -> list[Sized]:
        """A ring of straights and bends, whose first straight heads east."""
        radius, turn = radius_of(self._site, settings), 2 * math.pi / _DEPTH_HEADINGS
        legs = (2 * radius * math.tan(turn / 2) + 10) * np.exp(1j * turn * np.arange(_DEPTH_HEADINGS + 1))
        ring = fit_centreline(points(self._own[0] + np.r_[0, legs.cumsum()]), [radius] * _DEPTH_HEADINGS)
        route = self._route.model_copy(update={**{key: getattr(settings, key) for key in Settings.model_fields}})
        site = self._level_site
        few = site.study.model_copy(update={"sections": site.study.sections.model_copy(update={"spacing": 5000})})
        return Sizer(
            replace(site, study=few), route.model_copy(update={"segments": {}}), ring, None, Notes()
        ).every_element()

    def _table(self, settings: Settings, ring: list[Sized]) -> Array:
        headings = np.linspace(0, 360, len(ring))
        built, level, required = (
            np.interp(_DEGREES, headings[::2], [getattr(item.depth, key) for item in ring[::2]])
            for key in ("built", "dredge_level", "required")
        )
        in_bends = np.interp(_DEGREES, headings[1::2], [item.depth.dredge_level for item in ring[1::2]], period=360)
        north = true_bearing(self._site.crs, points(self._own)[0], 0)

        def widths(degree: int) -> tuple[float, ...]:
            met = conditions(ring[0].weather[0], (north + 90 - degree) % 360, settings)
            lanes = replace(ring[0].lanes[0], conditions=met)
            width = lanes.at(float(built[degree]))
            bend = bend_width(lanes, lanes, (width, width), radius_of(self._site, settings))
            return width.built / 2, bend.built / 2, width.holds

        half, bend_half, holds = _stepwise(widths)[_DEGREES % 180].T
        fit = _DEGREES[(holds > 0) & (built >= required - SHORTFALL)]
        unfit = np.abs((_DEGREES[:, None] - fit + 180) % 360 - 180).min(axis=1, initial=180 if fit.size else 0)
        return np.column_stack([half, level, bend_half, np.maximum(in_bends, level), unfit])


def _between(tables: Array, region: Indices, heading: Array) -> Array:
    """Interpolated in each region's table, whose rows run evenly from east round to east."""
    steps = tables.shape[1] - 1
    row = np.degrees(heading) % 360 * (steps / 360)
    below = np.minimum(row.astype(int), steps - 1)
    low, high = tables[region, below], tables[region, below + 1]
    return np.asarray(low + (high - low) * (row - below)[..., None])


def _stepwise(function: Callable[[int], tuple[float, ...]]) -> Array:
    """A function that seldom changes, at each degree from 0 to 180."""
    known = {degree: function(degree) for degree in range(0, 181, _WIDTH_STEP_DEG)}
    spans = [(degree, degree + _WIDTH_STEP_DEG) for degree in range(0, 180, _WIDTH_STEP_DEG)]
    while spans:
        low, high = spans.pop()
        if high - low > 1:
            middle = (low + high) // 2
            known[middle] = known[low] if known[low] == known[high] else function(middle)
            spans += [(low, middle), (middle, high)]
    return np.array([known[degree] for degree in range(181)], float)
