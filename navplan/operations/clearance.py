"""One passage's clearance at every state of the tide, from the same build-up that sized the channel."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from navplan.channel.depth import Reach, Trial, trial
from navplan.channel.passage import Passage
from navplan.methods import waves
from navplan.methods.clearance import manoeuvrability_margin
from navplan.units import EPSILON, Array, Number

_STEP = 0.1
_MOST_STEPS = 30
_FINER = 20
# A formula may enter its range in deeper water and ask for more, so the search goes on by these shares of the draught.
_BEYOND = np.array([0.05, 0.1, 0.15, 0.2, 0.3])
# An error of the level or the bed may leave her this far below the lowest tide.
_BELOW = np.array([0.25, 0.5, 1.0, 1.5])
# The formulas need some channel. A bank that dries is worked as this floor under a lower tide.
_LEAST_FLOOR = 0.1


def responds_to_the_sea(passage: Passage) -> bool:
    """Whether her wave allowance is ROM's, which follows each sea. One that is given or searched for does not."""
    return passage.settings.allowances.waves is None and not passage.by_japanese_method


def severity(passage: Passage, hs: Number, angle_deg: Number) -> Array:
    """A sea's motion before the factors for speed and depth, which are the same for every sea."""
    return waves.motion(passage.ship, hs, angle_deg, 0.0, passage.ship.draught, passage.settings.wave_response)


def at_tides(passage: Passage, reach: Reach, floor: float, tides: Array) -> tuple[Trial, Array]:
    """The build-up, and the water left once every allowance is met, over a floor of any depth."""
    worked = max(floor, _LEAST_FLOOR)
    # The formulas mean nothing for a ship aground: she is worked as just afloat, and short of water by the rest.
    aground = passage.levels.adverse + passage.ship.draught - (passage.settings.assumed_depth or worked)
    afloat = np.maximum(tides + floor - worked, aground)
    result = trial(passage, reach, np.array([worked]), afloat)
    return result, floor + tides - afloat - result.total


@dataclass(frozen=True)
class Clearance:
    """Figures at each of a rising ladder of tides, between which they change evenly.

    `spare` is the water left in the design sea once every allowance is met. The rest are allowances.
    """

    passage: Passage
    tides: Array
    water: Array
    spare: Array
    squat: Array
    motion: Array
    net: Array
    manoeuvring: Array

    @classmethod
    def of(cls, passage: Passage, reach: Reach, floor: float, lowest: float, highest: float) -> "Clearance":
        steps = min(math.ceil((highest - lowest) / _STEP), _MOST_STEPS)
        draught = passage.ship.draught
        beyond = max(highest, passage.levels.adverse + draught - floor) + _BEYOND * draught
        tides = np.unique(np.r_[lowest - _BELOW, np.linspace(lowest, highest, steps + 1), beyond, passage.levels.tide])
        result, spare = at_tides(passage, reach, floor, tides)
        formula = result.formula[np.arange(len(tides)), result.section]
        # Squat jumps where one formula gives way to another.
        jumps = np.flatnonzero(np.diff(formula)) if passage.settings.allowances.squat is None else np.empty(0, int)
        if jumps.size:
            tides = np.union1d(tides, np.linspace(tides[jumps], tides[jumps + 1], _FINER + 1))
            result, spare = at_tides(passage, reach, floor, tides)
        terms = (result.allowances[key] + 0 * tides for key in ("squat", "waves", "net_ukc", "manoeuvring"))
        return cls(passage, tides, result.water_depth, spare, *terms)

    @cached_property
    def _room(self) -> Array:
        """For the motion in waves."""
        return self.spare + self.motion + self.manoeuvring

    @cached_property
    def least_tide(self) -> float:
        """In the design sea."""
        return self._from_which_it_holds(self.spare)

    def least(self, in_design_sea: bool) -> float:
        """The tide that she needs in the design sea, or else in a calm."""
        if in_design_sea:
            return self.least_tide
        steering = np.maximum(manoeuvrability_margin(self.passage.ship.draught) - self.net, 0)
        return self._from_which_it_holds(self._room - steering)

    def _from_which_it_holds(self, spare: Array) -> float:
        """And goes on holding at every higher tide, as for the design depth. Past the ladder it is an estimate."""
        failing = np.flatnonzero(spare < -EPSILON)
        if not failing.size:
            return float(self.tides[0] - max(spare[0], 0)) - EPSILON
        if (last := failing[-1]) == len(spare) - 1:
            return float(self.tides[-1] - spare[-1])
        return float(np.interp(0, spare[last : last + 2], self.tides[last : last + 2])) - EPSILON

    @cached_property
    def motion_per_severity(self) -> Array:
        passage, hs = self.passage, waves.C2_HS[-1]
        motion = waves.motion(passage.ship, hs, 90.0, passage.speed, self.water, passage.settings.wave_response)
        return np.asarray(motion / max(float(severity(passage, hs, 90.0)), EPSILON) + 0 * self.water)

    def severity_borne(self, tides: Array) -> Array:
        """The worst sea that leaves her clearance whole."""
        borne = (self._room + EPSILON) / np.maximum(self.motion_per_severity, EPSILON)
        return np.asarray(np.interp(tides, self.tides, np.minimum.accumulate(borne[::-1])[::-1]))

    def under_keel(self, tides: Array) -> Array:
        """In still water, with nothing set aside for waves, errors or net clearance."""
        given = self.passage.settings.allowances.draught_uncertainty
        return np.asarray(tides + np.interp(tides, self.tides, self._room + self.net + given - self.tides))
