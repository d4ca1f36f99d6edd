"""The width of a segment at any depth, and of the bend between two segments."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from navplan.channel.parts import Width
from navplan.methods import turning, width
from navplan.methods.ship import Ship
from navplan.metocean.classes import Condition
from navplan.notes import Term, Value
from navplan.study.fields import Banks
from navplan.study.settings import Settings
from navplan.units import SHORTFALL, Array, Number, round_up


@dataclass(frozen=True)
class Lanes:
    """A segment's width table. `level` is an adverse level, below datum; a tide never narrows a channel."""

    ships: Sequence[Ship]
    settings: Settings
    conditions: Sequence[Condition]
    level: float

    @property
    def classes(self) -> dict[str, str]:
        return {condition.variable: condition.adopted for condition in self.conditions}

    @property
    def banks(self) -> Banks:
        return self.settings.banks or width.bank_class(self.settings.side_slope, self.settings.bottom)

    def _factors(self, ship: Ship, depth: Number) -> dict[str, Number]:
        return width.factors(
            self.classes,
            exposure=self.settings.exposure,
            manoeuvrability=ship.manoeuvrability,
            aids=self.settings.aids,
            bottom=self.settings.bottom,
            banks=self.banks,
            depth_to_draught=(depth + self.level) / ship.draught,
            cargo_hazard=self.settings.cargo_hazard,
        )

    def _required(self, ship: Ship, depth: Number) -> Number:
        return ship.beam * width.total(self._factors(ship, depth), self.settings.lanes)

    def built(self, depths: Array) -> Array:
        if self.settings.width:
            return np.full(depths.shape, self.settings.width)
        required = np.max([np.asarray(self._required(ship, depths)) for ship in self.ships], axis=0)
        distinct, which = np.unique(required, return_inverse=True)
        return np.array([round_up(value, self.settings.width_step) for value in distinct])[which]

    def at(self, depth: float) -> Width:
        ship = max(self.ships, key=lambda ship: float(self._required(ship, depth)))
        ratio = (depth + self.level) / ship.draught
        classes: dict[str, Value] = {
            **self.classes,
            "basic": ship.manoeuvrability,
            "aids": self.settings.aids,
            "bottom": self.settings.bottom,
            "banks": self.banks,
            "passing": self.settings.exposure,
        }
        terms = {}
        for name, factor in self._factors(ship, depth).items():
            if times := width.times(name, self.settings.lanes):
                inputs: dict[str, Value] = {"n": times, "k": float(factor), "B": ship.beam, "class": classes.get(name)}
                if name in ("bottom", "depth"):
                    inputs["h/T"] = ratio
                value = times * float(factor) * ship.beam
                terms[name] = Term(name, value, "n·k·B", "given" if name == "cargo_hazard" else "P", inputs)
        built = float(self.built(np.array([depth]))[0])
        required = round(float(self._required(ship, depth)), 9)
        given = self.settings.width is not None
        return Width(built, required, given, built >= required - SHORTFALL, self.settings.lanes, ship.name, terms)


def bend_width(before: Lanes, after: Lanes, neighbours: tuple[Width, Width], radius: float) -> Width:
    """The wider neighbour's width, plus each lane's widening for the vessel that needs most [P]."""
    settings = before.settings
    lanes = max(neighbour.lanes for neighbour in neighbours)

    def widening(ship: Ship) -> tuple[Term, Term]:
        a = settings.bend_divisor or turning.bend_divisor(ship)
        drift, response = turning.drift_widening(ship, radius, a), turning.response_widening(ship)
        return (
            Term("drift", lanes * drift, "n·LOA²/(a·R)", "P", {"n": lanes, "LOA": ship.loa, "a": a, "R": radius}),
            Term("response", lanes * response, "n·0.4·B", "P", {"n": lanes, "B": ship.beam}),
        )

    ship = max((*before.ships, *after.ships), key=lambda ship: sum(term.value for term in widening(ship)))
    extra = sum(term.value for term in widening(ship))
    straight = Term("straight", max(neighbour.required for neighbour in neighbours), "wider neighbour", "P")
    # A computed neighbour counts before its rounding, so that the bend is rounded up only once.
    base = max(neighbour.built if neighbour.given else neighbour.required for neighbour in neighbours)
    built = max(round_up(base + extra, settings.width_step), *(neighbour.built for neighbour in neighbours))
    terms = {term.symbol: term for term in (straight, *widening(ship))}
    built, required = settings.bend_width or built, round(straight.value + extra, 9)
    return Width(
        built, required, settings.bend_width is not None, built >= required - SHORTFALL, lanes, ship.name, terms
    )
