"""One vessel passing through a segment or bend in one direction, with the wind and waves that she meets."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from navplan.channel.swell import Swell, swells, worst_motion
from navplan.methods import heel, waves
from navplan.methods.ship import Ship
from navplan.metocean.climate import Effect, Event
from navplan.metocean.stations import Variable, Weather
from navplan.notes import Term, Value
from navplan.study.fields import Water
from navplan.study.schema import Levels
from navplan.study.settings import Settings
from navplan.units import KNOT, Array


@dataclass(frozen=True)
class Encounter:
    """A design wind or sea, and its angle off the bow. With no control point, it is a stand-in."""

    magnitude: float
    from_deg: float
    angle_deg: float
    control_point: str | None

    @property
    def inputs(self) -> dict[str, Value]:
        return {"from_deg": self.from_deg, "control_point": self.control_point}


@dataclass(frozen=True)
class Passage:
    """`segment` is the one whose settings apply. `turn` is the speed and radius that heel her, if she is turning.

    ROM's method takes `sea`; the Japanese method takes `swells`, with their lengths at `outside_depths`.
    """

    ship: Ship
    direction: str
    segment: int
    settings: Settings
    levels: Levels
    speed_kn: float
    turn: tuple[float, float] | None
    wind: Encounter
    sea: Encounter
    swells: tuple[Swell, ...] = ()
    outside_depths: tuple[float, ...] = ()

    @property
    def by_japanese_method(self) -> bool:
        return self.settings.wave_response.method == "japanese" and self.settings.allowances.waves is None

    @cached_property
    def swell_motion(self) -> Term:
        given = self.settings.wave_response
        return worst_motion(self.ship, self.swells, self.outside_depths, self.speed_kn, self.direction, given)

    @property
    def squat_options(self) -> dict[str, bool]:
        return {"next_row": self.settings.k1 == "next_row", "limit": self.settings.barrass_limit}

    @property
    def water(self) -> Water:
        return self.settings.water if self.settings.density_on in ("both", self.direction) else "salt"

    @property
    def speed(self) -> float:
        return self.speed_kn * KNOT

    def at_speed(self, speed_kn: float) -> "Passage":
        # Listed cases were chosen for the old speed, and say nothing of the new one.
        response = self.settings.wave_response.model_copy(update={"cases": ()})
        turn = self.turn and (min(self.turn[0], self.speed * speed_kn / self.speed_kn), self.turn[1])
        settings = self.settings.model_copy(update={"wave_response": response})
        return replace(self, speed_kn=speed_kn, turn=turn, settings=settings)

    @cached_property
    def heel(self) -> Term:
        ship, given = self.ship, self.settings.heel
        density = heel.WATER_DENSITY[self.water]
        wind = float(heel.wind_heel(ship, self.wind.magnitude, self.wind.angle_deg, density))
        turning = heel.turning_heel(ship, *self.turn, given.turning_factor) if self.turn else 0.0
        sinkage = heel.sinkage(ship, wind + turning, given.keel_factor)
        inputs: dict[str, Value] = {
            "Fk": given.keel_factor,
            "B": ship.beam,
            "φW": math.degrees(wind),
            "φR": math.degrees(turning),
            "Vw": self.wind.magnitude,
            "θ": self.wind.angle_deg,
            "CWy": float(heel.wind_coefficient(ship, self.wind.angle_deg)),
            "ρw": density,
            **self.wind.inputs,
        }
        if self.turn:
            inputs |= {"Cφ": given.turning_factor, "Vc": self.turn[0], "R": self.turn[1]}
        if given.cap is not None and sinkage > given.cap:
            return Term("heel", given.cap, "cap", "given", inputs | {"uncapped": sinkage})
        return Term("heel", sinkage, "Fk·(B/2)·sin(φW + φR)", "S", inputs)


def passages(
    ships: Sequence[Ship],
    segment: int,
    settings: Settings,
    levels: Levels,
    weather: Weather,
    bearings_deg: Sequence[float],
    radius: float | None,
) -> Iterator[Passage]:
    """Each ship in each of her directions. In a bend, the worst of its true bearings counts."""
    bend_speed_kn = settings.bend_speed_kn or settings.speed_kn
    for ship in ships:
        turn = None
        if radius or settings.heel.turning_everywhere:
            turn = (bend_speed_kn * KNOT, radius or settings.bend_radius or ship.turning_radius.value)
        for direction in ship.directions:
            headings = [bearing + (180 if direction == "outbound" else 0) for bearing in bearings_deg]
            passage = Passage(
                ship,
                direction,
                segment,
                settings,
                levels,
                bend_speed_kn if radius else settings.speed_kn,
                turn,
                wind=_worst(weather, "wind", headings, _heeling(ship)),
                sea=_worst(weather, "waves", headings, _heaving(ship, settings)),
            )
            yield replace(passage, swells=swells(weather, headings)) if passage.by_japanese_method else passage


def _heeling(ship: Ship) -> Effect:
    # The root is linear in the wind's speed, which a frequency table then interpolates exactly.
    return lambda speed, angle: np.sqrt(heel.wind_heel(ship, speed, angle))


def _heaving(ship: Ship, settings: Settings) -> Effect:
    # Speed and depth scale the motion alike for every sea, so any will do for ranking the seas.
    return lambda hs, angle: waves.motion(ship, hs, angle, 0.0, ship.draught, settings.wave_response)


def _worst(weather: Weather, variable: Variable, headings: Sequence[float], effect: Effect) -> Encounter:
    def on(heading: float) -> tuple[float, str | None, Event]:
        def from_direction(magnitude: Array, direction: Array) -> Array:
            return effect(magnitude, waves.off_the_bow(heading, direction))

        return heading, *weather.worst(variable, from_direction)

    found = [on(heading) for heading in headings]
    heading, point, event = found[int(np.argmax([event.effect for _, _, event in found]))]
    return Encounter(
        event.magnitude, event.direction_deg, float(waves.off_the_bow(heading, event.direction_deg)), point
    )
