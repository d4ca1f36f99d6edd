"""Where a rigid hull comes to rest on its chains, for many loads at once.

The frame is fixed to the ground: ahead and to starboard of the pier's middle at its station, with yaw clockwise.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from navplan.methods.catenary import Chain
from navplan.units import Array

# Each chain's pull against its span is tabled at these, in newtons. Between them it is right within 0.005 %.
_PULLS = np.geomspace(1e-2, 1e9, 2000)
_STEPS = 300
_HALVINGS = 40
_GREATEST_TURN = 0.3
# The force that may be left over: a share of the load, and some newtons besides.
_TOLERANCE = (1e-6, 0.05)


@dataclass(frozen=True)
class Rest:
    """A row for each load: (ahead, to starboard, yaw); each line's span, level pull, and unit vector to its anchor."""

    position: Array
    spans: Array
    pulls: Array
    leads: Array
    imbalance: Array
    found: bool


class _Spread:
    """The chains as springs. Yaw is scaled by `radius`, and moments by its inverse, so that all three are alike."""

    def __init__(self, chains: Sequence[Chain], fairleads: Array, anchors: Array) -> None:
        self.radius = max(float(np.hypot(*fairleads.T).max()), 1.0)
        # As complex numbers, so that to turn is to multiply.
        self.fairleads, self.anchors = fairleads @ (1, 1j), anchors @ (1, 1j)
        self.pulls = np.concatenate([[0, 0], _PULLS])
        self.tables = []
        for chain in chains:
            spans = chain.span(_PULLS)
            spans = np.concatenate([[-1, spans[0] * 0.999999], spans])
            work = np.cumsum(np.diff(spans) * (self.pulls[1:] + self.pulls[:-1]) / 2)
            self.tables.append((spans, np.diff(self.pulls) / np.diff(spans), np.append(0, work)))

    def state(self, position: Array) -> tuple[Array, Array, Array, Array, Array, Array]:
        """Each line's arm and lead, span, pull and stiffness; and the energy in them all."""
        arms = self.fairleads * np.exp(1j * position[:, 2:] / self.radius)
        leads = self.anchors - arms - (position[:, :1] + 1j * position[:, 1:2])
        spans = np.maximum(np.abs(leads), 1e-9)
        pulls, slopes, energy = np.empty_like(spans), np.empty_like(spans), np.zeros(len(spans))
        for line, (knots, gradients, work) in enumerate(self.tables):
            at = np.searchsorted(knots[:-1], spans[:, line]) - 1
            beyond, slopes[:, line] = spans[:, line] - knots[at], gradients[at]
            pulls[:, line] = self.pulls[at] + gradients[at] * beyond
            energy += work[at] + beyond * (self.pulls[at] + pulls[:, line]) / 2
        return arms / self.radius, leads / spans, spans, pulls, slopes, energy


def come_to_rest(chains: Sequence[Chain], fairleads: Array, anchors: Array, loads: Array) -> Rest:
    """Loads are rows of (ahead, to starboard, clockwise moment), and keep their direction as the hull moves.

    Newton's method on the potential energy. Each step is cut back until the energy falls, since a slack chain has no
    stiffness and a taut one has a great deal.
    """
    spread = _Spread(chains, fairleads, anchors)
    loads = loads / (1, 1, spread.radius)
    allowed = _TOLERANCE[0] * np.abs(loads).max(axis=1) + _TOLERANCE[1]
    longest = max(chain.length for chain in chains) / 4
    position, imbalance = np.zeros(loads.shape), np.zeros(len(loads))
    moving = np.arange(len(loads))
    for _ in range(_STEPS):
        arms, leads, spans, pulls, slopes, energy = spread.state(position[moving])
        turning = arms.conj() * leads
        along = np.stack([leads.real, leads.imag, turning.imag], 1)
        left = loads[moving] + (along @ pulls[..., None])[..., 0]
        imbalance[moving] = np.abs(left).max(axis=1)
        on = imbalance[moving] > allowed[moving]
        moving = moving[on]
        # A hull that has gone right round has nothing to stop it.
        if not moving.size or np.abs(position[:, 2]).max() > 2 * np.pi * spread.radius:
            break
        leads, turning, along, pulls, left = leads[on], turning[on], along[on], pulls[on], left[on]
        across = np.stack([-leads.imag, leads.real, turning.real], 1)
        stiffness = (along * slopes[on, None]) @ along.transpose(0, 2, 1)
        stiffness += (across * (pulls / spans[on])[:, None]) @ across.transpose(0, 2, 1)
        stiffness[:, 2, 2] += np.abs((pulls * turning.real).sum(axis=1)) / spread.radius
        stiffness += np.eye(3) * (imbalance[moving] / longest)[:, None, None]
        step = np.linalg.solve(stiffness, left[..., None])[..., 0]
        step /= np.maximum(np.abs(step[:, 2:]) / (_GREATEST_TURN * spread.radius), 1)
        _descend(spread, position, moving, step, loads, energy[on])
    _, leads, spans, pulls, _, _ = spread.state(position)
    position[:, 2] /= spread.radius
    return Rest(position, spans, pulls, np.stack([leads.real, leads.imag], -1), imbalance, not moving.size)


def _descend(spread: _Spread, position: Array, rows: np.ndarray, step: Array, loads: Array, energy: Array) -> None:
    for _ in range(_HALVINGS):
        gain = spread.state(position[rows] + step)[-1] - energy - (loads[rows] * step).sum(axis=1)
        falls = gain <= 1e-12 * energy
        position[rows[falls]] += step[falls]
        rows, step, energy = rows[~falls], step[~falls] / 2, energy[~falls]
        if not rows.size:
            return
