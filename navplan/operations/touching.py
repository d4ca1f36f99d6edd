"""The chance of touching bottom, with the errors drawn that the deterministic design allows for [N].

The errors of draught, level and bed are normal, and one of each holds for a whole transit. So does the error of the
squat, which is a share of it, and the rank of the greatest wave. In the water that they leave her, she squats anew.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr

from navplan.methods import waves
from navplan.methods.risk import chance_below_zero, greatest_motion, lifetime_chance
from navplan.notes import Place
from navplan.operations.answers import Chance, Touching
from navplan.operations.clearance import Clearance, responds_to_the_sea
from navplan.operations.voyage import Leg, Outcome, Voyage
from navplan.operations.weather import Seas
from navplan.study.operations import Risk
from navplan.units import EPSILON, SHORTFALL, Array


@dataclass(frozen=True)
class _Shoal:
    """One passage through one part. `tides` are each departure's, and `design_tide` the design transit's."""

    place: Place
    clearance: Clearance
    seas: Seas
    tides: Array
    design_tide: float

    def _at(self, tides: Array, values: Array) -> Array:
        return np.asarray(np.interp(tides, self.clearance.tides, values))

    def squat(self, tides: Array) -> Array:
        return self._at(tides, self.clearance.squat)

    def design_motion(self, tides: Array) -> Array:
        return self._at(tides, self.clearance.motion)

    def motion(self, departures: NDArray[np.intp], sea_shares: Array) -> Array:
        """Her wave allowance in the sea that she meets."""
        tides, seas = self.tides[departures], self.seas
        severity = 0 * tides if seas.recorded is None else seas.recorded[departures]
        if seas.tables:
            severity = np.maximum(severity, seas.at_share(sea_shares))
        motion = severity * self._at(tides, self.clearance.motion_per_severity)
        return np.maximum(motion, self.design_motion(tides)) if seas.steady else motion

    @cached_property
    def _c1(self) -> float:
        """Her wave allowance over her significant motion. One of any origin is read as ROM's, in which that is C1.

        The quick table has neither C1 nor C3 to C6, but she moves no less for that: they count, for a beam sea.
        """
        passage = self.clearance.passage
        given, water = passage.settings.wave_response, self._at(np.array(self.design_tide), self.clearance.water)
        whole = given.model_copy(update={"method": "rom"})
        factors = waves.coefficients(passage.ship, 1.0, 90.0, passage.speed, water, whole)
        if given.method == "rom_quick" and responds_to_the_sea(passage):
            return 1 / math.prod(float(factors[name]) for name in ("C3", "C4", "C5", "C6"))
        return float(factors["C1"] or waves.c1(given.waves_met, given.transit_probability))

    def margin(self, tides: Array, motion: Array, squat_error: Array, greatest: Callable[[float], Array]) -> Array:
        """`greatest` gives the greatest motion among so many waves."""
        in_waves = motion / self._c1 * greatest(self.clearance.passage.settings.wave_response.waves_met)
        return np.asarray(self.clearance.under_keel(tides) - self.squat(tides) * squat_error - in_waves)

    @property
    def slack(self) -> Array:
        """Roughly, the water to spare from each departure."""
        in_waves = 0 if self.seas.recorded is None else self.seas.recorded * self.clearance.motion_per_severity.mean()
        return np.asarray(self.tides - self.clearance.least(self.seas.steady) - in_waves)


def _greatest(normal: Array) -> Callable[[float], Array]:
    return cache(lambda waves_met: greatest_motion(waves_met, normal))


def _likely_floors(leg: Leg) -> Array:
    """Dredging aims below the design depth by the survey and dredging tolerances. The siltation is taken as spent."""
    if leg.part.existing:
        return leg.stretches.in_service()
    tolerances = leg.part.depth.tolerances
    return leg.stretches.dredged(tolerances["survey"].value + tolerances["dredging"].value)


def touching(voyage: Voyage, outcome: Outcome, given: Risk) -> Touching:
    design_tide, shoals, spare = voyage.study.levels.tide, [], math.inf
    for leg, clearances, seas in zip(voyage.legs, outcome.clearances, voyage.seas, strict=True):
        extra = _likely_floors(leg) - leg.stretches.in_service().min()
        tides = leg.tides(voyage.timeline, extra)
        for clearance, sea in zip(clearances, seas, strict=True):
            shoals.append(_Shoal(leg.part.place, clearance, sea, tides, design_tide + float(extra.min())))
            spare = min(spare, float(np.interp(design_tide, clearance.tides, clearance.spare)))
    water_sd, squat_share = math.hypot(given.level_sd, given.bed_sd), given.squat_sd_pct / 100

    def in_design(normal: Array) -> Array:
        errors = squat_share * normal[0], _greatest(normal[1])
        tides, more = np.array([[shoal.design_tide] for shoal in shoals]), water_sd * normal[2]
        return np.array(
            [s.margin(at + more, s.design_motion(at), *errors) for s, at in zip(shoals, tides, strict=True)]
        )

    def design_margin(normal: Array) -> Array:
        return np.asarray(in_design(normal).min(axis=0))

    worst = shoals[int(in_design(np.array([[2.0], [2.0], [-2.0]])).argmin())]
    at_worst = np.array([worst.design_tide])
    transits = voyage.traffic.transits_per_year * given.life_years
    each = _in_service(voyage, outcome, shoals, water_sd, given)
    return Touching(
        place=worst.place,
        margin=spare,
        holds=spare >= -SHORTFALL,
        mean_clearance=float(worst.clearance.under_keel(at_worst)[0]),
        sd=math.hypot(given.draught_sd, water_sd, squat_share * worst.squat(at_worst)[0]),
        design_transit=Chance(*chance_below_zero(design_margin, 3, given.draught_sd, given.samples, given.seed)),
        per_transit=each,
        transits=transits,
        over_life=each and _over_life(each, transits),
    )


def _in_service(voyage: Voyage, outcome: Outcome, shoals: list[_Shoal], water_sd: float, given: Risk) -> Chance | None:
    """Every departure and sea in which she may sail is as likely as any other."""
    (sailed,) = np.nonzero(voyage.judged & (outcome.chance > EPSILON))
    if not sailed.size:
        return None
    # With the tightest departures first, the sampler can find them by one of its draws.
    sailed = sailed[np.argsort(np.min([shoal.slack for shoal in shoals], axis=0)[sailed], kind="stable")]
    ranks = np.cumsum(outcome.chance[sailed])

    def margin(normal: Array) -> Array:
        departures = sailed.take(np.searchsorted(ranks, ranks[-1] * ndtr(normal[3])), mode="clip")
        shares = outcome.chances["waves"][departures] * ndtr(normal[2])
        errors = given.squat_sd_pct / 100 * normal[0], _greatest(normal[1])
        more = water_sd * normal[4]
        found = [
            each.margin(each.tides[departures] + more, each.motion(departures, shares), *errors) for each in shoals
        ]
        return np.asarray(np.min(found, axis=0))

    return Chance(*chance_below_zero(margin, 5, given.draught_sd, given.samples, given.seed))


def _over_life(each: Chance, transits: float) -> Chance:
    low, high = (lifetime_chance(max(each.value + sign * each.error, 0), transits) for sign in (-1, 1))
    return Chance(lifetime_chance(each.value, transits), (high - low) / 2)
