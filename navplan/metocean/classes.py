"""A segment's classes in the width table."""

from dataclasses import dataclass

from navplan.methods.width import SCALES, classify
from navplan.metocean import climate
from navplan.metocean.stations import Variable, Weather
from navplan.study.settings import Settings
from navplan.units import KNOT


@dataclass(frozen=True)
class Condition:
    """A value, the class that it falls in, and the class adopted, which differs only if the study pins it."""

    variable: str
    value: float
    unit: str
    computed: str
    adopted: str
    pinned: bool
    control_point: str | None
    stand_in: bool


def condition(
    name: str, value: float, settings: Settings, point: str | None = None, stand_in: bool = False
) -> Condition:
    computed, pinned = classify(name, value), getattr(settings.classes, name)
    return Condition(name, value, SCALES[name].unit, computed, pinned or computed, bool(pinned), point, stand_in)


def conditions(weather: Weather, bearing_deg: float, settings: Settings) -> tuple[Condition, ...]:
    """Resolved on the segment's true bearing; the worst control point governs [N]."""

    def resolved(name: str, variable: Variable, effect: climate.Effect, unit: float) -> Condition:
        point, event = weather.worst(variable, effect)
        # To a thousandth: 15 kn dead abeam must not drop a class to the search step or to float noise.
        return condition(name, round(event.effect / unit, 3), settings, point, point is None)

    return (
        condition("speed", settings.speed_kn, settings),
        resolved("cross_wind", "wind", climate.across(bearing_deg), KNOT),
        resolved("cross_current", "current", climate.across(bearing_deg), KNOT),
        resolved("along_current", "current", climate.along(bearing_deg), KNOT),
        resolved("waves", "waves", climate.magnitude, 1),
    )
