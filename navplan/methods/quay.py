"""The room that a berth needs, by ROM 3.1-99, and the level of its deck."""

from bisect import bisect_left

_LOA_BREAKS = (150, 200, 300)
# The crest of the design wave, as a share of the 50-year Hs [P].
CREST_SHARE = 0.8


def _size_class(loa: float) -> int:
    return 0 if loa < 100 else 1 + bisect_left(_LOA_BREAKS, loa)


def ship_gap(loa: float) -> float:
    """Between two ships in line, by the longer of them [P].

    >>> [ship_gap(loa) for loa in (99, 100, 150, 151, 300, 301)]
    [10, 15, 15, 20, 25, 30]
    """
    return (10, 15, 20, 25, 30)[_size_class(loa)]


def end_gap(loa: float) -> float:
    """From a ship to the quay's open end [U]."""
    return (5, 10, 20, 25, 30)[_size_class(loa)]


def tug_reach(displacement_t: float) -> float:
    """The length of a tug with her line [P]; from 20,000 to 30,000 t it is [U]."""
    return (45, 60, 70, 85)[bisect_left((5_000, 30_000, 60_000), displacement_t)]
