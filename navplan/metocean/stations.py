"""Control points, and which of them speak for a stretch of water."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import shapely

from navplan.metocean.climate import Climate, DesignValue, Effect, Event, magnitude
from navplan.notes import Notes, Place
from navplan.study.fields import Exposure
from navplan.units import KNOT, Point

Variable: TypeAlias = Literal["wind", "current", "waves"]
VARIABLES: tuple[Variable, ...] = ("wind", "current", "waves")

# A point speaks for all that passes within NEAR of it, and for its closest segment within BESIDE [N].
NEAR = 500.0
BESIDE = 2000.0
FAR = 5000.0


@dataclass(frozen=True)
class Station:
    """A control point with its data read."""

    name: str
    at: Point
    climate: Mapping[Variable, Climate]
    design_values: Mapping[Variable, float] = field(init=False)

    def __post_init__(self) -> None:
        sizes = {variable: known.design_event(magnitude).effect for variable, known in self.climate.items()}
        object.__setattr__(self, "design_values", sizes)


@dataclass(frozen=True)
class Weather:
    """Each variable's climates by control point. The key None holds a stand-in for a variable that nobody gave."""

    climates: Mapping[Variable, Mapping[str | None, Climate]]

    def worst(self, variable: Variable, effect: Effect) -> tuple[str | None, Event]:
        # Points often share one table; the first of them answers for it.
        distinct = {id(climate): (name, climate) for name, climate in reversed([*self.climates[variable].items()])}
        events = [(name, climate.design_event(effect)) for name, climate in distinct.values()]
        return max(events, key=lambda item: (item[1].effect, item[1].magnitude))

    def is_stand_in(self, variable: Variable) -> bool:
        return None in self.climates[variable]


def stand_in(variable: Variable, exposure: Exposure) -> DesignValue:
    """A middling value from the worst direction: unknown weather is never taken as calm [N]."""
    sizes = {"wind": 25 * KNOT, "current": 1 * KNOT, "waves": 1.5 if exposure == "outer" else 1.0}
    return DesignValue(sizes[variable])


def weather_on(
    water: shapely.Geometry,
    stations: Sequence[Station],
    *,
    named: Sequence[str] | None,
    route: shapely.Geometry | None,
    exposure: Exposure,
    place: Place,
    notes: Notes,
) -> Weather:
    """From the points named, else those near; each variable falls back on the nearest point that has it."""
    distance = {station.name: water.distance(shapely.Point(station.at)) for station in stations}

    def speaks(station: Station) -> bool:
        if named is not None:
            return station.name in named
        away = distance[station.name]
        closest_here = route is not None and away <= route.distance(shapely.Point(station.at)) + 0.01
        return bool(away <= (BESIDE if closest_here else NEAR))

    climates: dict[Variable, Mapping[str | None, Climate]] = {}
    for variable in VARIABLES:
        known = [station for station in stations if variable in station.climate]
        chosen = [station for station in known if speaks(station)]
        if known and not (named and chosen):
            nearest = min(known, key=lambda station: distance[station.name])
            chosen.append(nearest)
            away = distance[nearest.name]
            if named:
                notes.find("control_point_borrowed", place, variable=variable, point=nearest.name)
            if away > FAR:
                notes.find("control_point_far", place, point=nearest.name, distance_km=away / 1000)
        given: dict[str | None, Climate] = {station.name: station.climate[variable] for station in chosen}
        climates[variable] = given or {None: stand_in(variable, exposure)}
    return Weather(climates)
