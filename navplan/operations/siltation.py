"""How fast the bed rose between two surveys, and the allowance and dredging interval that follow [N]."""

import math
from collections.abc import Sequence

import numpy as np
import shapely

from navplan.bathymetry.bed import Bed
from navplan.channel.outline import polygonal
from navplan.channel.parts import Channel, TurningBasin
from navplan.channel.quadrature import over_area
from navplan.notes import Notes, Place
from navplan.operations.answers import Accretion, Siltation
from navplan.operations.stretches import strips
from navplan.site import Site
from navplan.study.operations import Siltation as Asked
from navplan.units import SHORTFALL, Array

_DAYS_A_YEAR = 365.25
_MOST_POINTS = 500_000
_WELL_COVERED = 90.0
# A stretch's own rate counts if the surveys share this much of it.
_STRETCH_COVERED = 0.25
_SHORT_YEARS = 0.9


def measure_siltation(
    site: Site, channels: Sequence[Channel], basins: Sequence[TurningBasin], surveys: tuple[Bed, Bed], notes: Notes
) -> Siltation:
    """Between the toes of each segment, bend and basin. The rate is taken as steady."""
    study = site.study
    asked = study.operations and study.operations.siltation
    assert asked
    years = (asked.later.date - asked.earlier.date).days / _DAYS_A_YEAR
    parts = {part.place: (channel, part) for channel in channels for part in channel.parts}
    found, net, counted = [], 0.0, shapely.Polygon()
    for place, polygon, reached_by in (
        *((part.place, part.polygon, part.place) for _, part in parts.values()),
        *((basin.place, basin.polygon, basin.reached_by) for basin in basins),
    ):
        channel, part = parts[reached_by]
        areas = [strip & polygon for strip in strips(channel, part)] if place == reached_by else [polygon]
        tolerances = {key: term.value for key, term in part.depth.tolerances.items()}
        found.append(_accretion(place, polygon, _sums(surveys, areas), years, asked, tolerances["siltation"]))
        _check(found[-1], asked, tolerances["survey"], notes)
        # A basin lies over its channel, and routes cross: in the total, such ground counts once.
        _, _, deposit, scour = _sums(surveys, [polygonal(polygon & counted)])
        net += (found[-1].net_m3_yr or 0) - float(deposit[0] - scour[0]) / years
        counted |= polygon
    if all(item.rise is None for item in found):
        remedy = "Check the crs of each, and that both cover the routes."
        raise study.error("operations.siltation", "the two surveys share no part of the channel", remedy)
    if years < _SHORT_YEARS:
        notes.find("siltation_short", channels[0].place, days=years * _DAYS_A_YEAR)
    return Siltation(years, asked.interval_years, net, tuple(found))


def _sums(surveys: tuple[Bed, Bed], areas: Sequence[shapely.Geometry]) -> Array:
    """Rows of each area's size, of how much of it both surveys cover, and of its deposit and its scour."""
    finest = min(survey.resolution for survey in surveys)
    step = max(min(finest / 2, 5), 0.5, math.sqrt(2 * sum(area.area for area in areas) / _MOST_POINTS))
    sums = []
    for area in areas:
        x, y, weight = over_area(area, step)
        rise = (surveys[0].depth(x, y) - surveys[1].depth(x, y)).round(5)
        sums.append([weight.sum(), weight @ ~np.isnan(rise), weight @ np.fmax(rise, 0), weight @ np.fmax(-rise, 0)])
    return np.array(sums).T


def _accretion(
    place: Place, polygon: shapely.Geometry, sums: Array, years: float, asked: Asked, given: float
) -> Accretion:
    area, covered, deposit, scour = sums
    net, counts = float(deposit.sum() - scour.sum()), covered > _STRETCH_COVERED * area
    rate = peak = None
    if covered.sum():
        rate = net / float(covered.sum()) / years
        peak = max([rate, *((deposit - scour)[counts] / covered[counts] / years).tolist()])
    return Accretion(
        place=place,
        covered_pct=100 * float(covered.sum() / area.sum()) if area.sum() else 0.0,
        rise=None if rate is None else rate * years,
        deposit_m3=float(deposit.sum()),
        scour_m3=float(scour.sum()),
        net_m3_yr=None if rate is None else net / years,
        rate_m_yr=rate,
        peak_rate_m_yr=peak,
        allowance=None if rate is None else max(rate, 0) * asked.interval_years,
        given_allowance=given,
        interval_years=given / rate if rate and rate > 0 else None,
        peak_interval_years=given / peak if peak and peak > 0 else None,
        polygon=polygon,
    )


def _check(part: Accretion, asked: Asked, survey_error: float, notes: Notes) -> None:
    place, wanted = part.place, asked.interval_years
    if part.covered_pct < _WELL_COVERED:
        notes.find("siltation_uncovered", place, covered_pct=part.covered_pct)
    if part.rise is None or part.allowance is None:
        return
    if part.rise < -survey_error - SHORTFALL:
        notes.find("siltation_deepened", place, fall=-part.rise)
    elif abs(part.rise) <= survey_error:
        notes.find("siltation_within_error", place, rise=part.rise, error=survey_error)
    if part.allowance > part.given_allowance + 0.005:
        notes.find("siltation_allowance", place, given=part.given_allowance, needed=part.allowance, years=wanted)
    elif (peak := part.peak_rate_m_yr) and 0.9 * peak * wanted > (part.given_allowance or survey_error):
        notes.find("siltation_shoal", place, rate=peak, needed=peak * wanted, given=part.given_allowance)
