"""An elastic chain from an anchor on a flat bed, without friction, to a fairlead above it. Forces are in newtons."""

from dataclasses import dataclass

import numpy as np

from navplan.units import Array, Number

_NEWTON_STEPS = 50
_BISECTIONS = 30


def axial_stiffness(diameter_mm: float) -> float:
    """EA = 101,000·d² for stud-link chain [U]."""
    return 1.01e5 * diameter_mm**2


def hanging_length(pull: Number, height: Number, weight: float, stiffness: float) -> Array:
    """The chain that a horizontal pull lifts off the bed: √(h² + 2·h·H/w), less a little for its stretch.

    >>> print(f"{hanging_length(1000, 20, 100, 1e15):.2f}")
    28.28
    """
    # The rise is (T − H)/w + (T² − H²)/(2·w·EA), a quadratic in T − H.
    stretch = 1 + pull / stiffness
    added = 2 * weight * height / (stretch + np.sqrt(stretch**2 + 2 * weight * height / stiffness))
    return np.asarray(np.sqrt(added * (added + 2 * pull)) / weight)


@dataclass(frozen=True)
class Chain:
    """`weight` is that of a metre in water, and `height` is the fairlead's above the anchor."""

    length: float
    weight: float
    stiffness: float
    height: float

    def lift(self, pull: Number) -> Array:
        """The vertical force at the fairlead, for a level pull. What exceeds the chain's weight lifts the anchor."""
        whole = self.weight * self.length
        lift = self.weight * hanging_length(pull, self.height, self.weight, self.stiffness)
        clear = lift > whole
        # The rise is concave in the lift, so from the chain's whole weight Newton's steps never overshoot.
        top = np.full(lift.shape, whole)
        for _ in range(_NEWTON_STEPS if clear.any() else 0):
            upper, lower = np.hypot(pull, top), np.maximum(np.hypot(pull, top - whole), 1e-9)
            rise = self.length * (top - whole / 2) * (2 / (upper + lower) + 1 / self.stiffness)
            slope = (top / upper - (top - whole) / lower) / self.weight + self.length / self.stiffness
            short = np.where(clear, self.height - rise, 0)
            if np.abs(short).max() < 1e-9:
                break
            top = top + short / slope
        return np.where(clear, top, lift)

    def span(self, pull: Number) -> Array:
        """The level distance from anchor to fairlead, for a pull above zero."""
        lift = self.lift(pull)
        uplift = np.maximum(lift - self.weight * self.length, 0)
        lying = np.maximum(self.length - lift / self.weight, 0)
        hanging = pull / self.weight * (np.arcsinh(lift / pull) - np.arcsinh(uplift / pull))
        return np.asarray(lying + hanging + pull * self.length / self.stiffness)

    def profile(self, pull: float, count: int = 40) -> tuple[Array, Array]:
        """Points of the part that hangs, from the bed up: their level distance from the fairlead, and their height."""
        lift = float(self.lift(pull))
        forces = np.linspace(max(lift - self.weight * self.length, 0), lift, count)
        stretch = (forces - forces[0]) / (self.weight * self.stiffness)
        along = pull / self.weight * np.arcsinh(forces / pull) + pull * stretch
        up = np.hypot(pull, forces) / self.weight + (forces + forces[0]) / 2 * stretch
        return along[-1] - along, up - up[0]


def length_for(span: float, pull: float, height: float, weight: float, stiffness: float) -> float:
    """The length that reaches so far under a pull."""
    hanging = float(hanging_length(pull, height, weight, stiffness))
    length = float((span + hanging - pull / weight * np.arcsinh(weight * hanging / pull)) / (1 + pull / stiffness))
    if length >= hanging:
        return length
    # It hangs clear of the bed, which has no closed form.
    short, long = 0.9 * float(np.hypot(span, height)), hanging
    for _ in range(_BISECTIONS):
        length = (short + long) / 2
        short, long = (length, long) if Chain(length, weight, stiffness, height).span(pull) < span else (short, length)
    return length
