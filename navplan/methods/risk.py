"""The chance of a rare event, once and over a lifetime."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import log_ndtr, ndtr, softmax

from navplan.units import Array

_PILOTS = 4
_PILOT_SAMPLES = 1000
# The search for the dangerous draws needs a slope to follow, even where no normal error smooths the margin.
_LEAST_PILOT_SD = 0.05
_SPREAD = 1.2
_PLAIN_SHARE = 0.2


def lifetime_chance(chance: float, trials: float) -> float:
    """1 − (1 − p)^N [P].

    >>> print(f"{lifetime_chance(1 / 50, 50):.3f}")
    0.636
    """
    return -math.expm1(trials * math.log1p(-chance)) if chance < 1 else 1.0


def greatest_motion(waves_met: float, normal: Array) -> Array:
    """The greatest of a transit's motions, as a multiple of the significant one, at standard normal quantiles.

    It is ROM's C1 read as a distribution [P]: exceeded with the chance 1 − exp(−N·exp(−2·C1²)).

    >>> print(f"{greatest_motion(500, np.array(3.0485)):.3f}")  # Exceeded in 0.115 % of transits.
    2.547
    """
    return np.asarray(0.707 * np.sqrt(np.log(np.maximum(waves_met / np.maximum(-log_ndtr(normal), 1e-300), 1))))


def chance_below_zero(
    margin: Callable[[Array], Array], draws: int, sd: float, samples: int, seed: int
) -> tuple[float, float]:
    """P(margin + a normal error < 0), and its standard error [N]. `margin` takes rows of standard normal draws.

    Plain sampling would see no event rarer than one in `samples`. So the last error is integrated exactly, and the
    draws are centred where pilot runs find the danger, each weighted by how much likelier that made it.
    """
    random, centre = np.random.default_rng(seed), np.zeros((draws, 1))

    def drawn(count: int) -> tuple[Array, Array]:
        plain = round(_PLAIN_SHARE * count)
        normal = random.standard_normal((draws, count))
        normal[:, plain:] = centre + _SPREAD * normal[:, plain:]
        shifted = (normal**2 - ((normal - centre) / _SPREAD) ** 2).sum(axis=0) / 2 - draws * math.log(_SPREAD)
        return normal, -np.logaddexp(math.log(_PLAIN_SHARE), math.log(1 - _PLAIN_SHARE) + shifted)

    for _ in range(_PILOTS):
        normal, log_weight = drawn(_PILOT_SAMPLES)
        centre = normal @ softmax(log_weight + log_ndtr(-margin(normal) / max(sd, _LEAST_PILOT_SD)))[:, None]
    normal, log_weight = drawn(samples)
    left = margin(normal)
    chances = np.exp(log_weight) * (ndtr(-left / sd) if sd else left < 0)
    return min(float(chances.mean()), 1.0), float(chances.std() / math.sqrt(samples))
