"""Runs of open departures, and the waits between them."""

import numpy as np
from numpy.typing import NDArray

from navplan.operations.answers import Windows
from navplan.operations.operate import STATES
from navplan.operations.timeline import Timeline

_OPEN, _UNKNOWN = STATES.index("open"), STATES.index("unknown")


def _runs(values: NDArray[np.intp]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The length and the value of each run of equal values."""
    starts = np.flatnonzero(np.r_[True, values[1:] != values[:-1]])
    return np.diff(np.r_[starts, len(values)]), values[starts]


def windows(states: NDArray[np.intp], timeline: Timeline) -> Windows:
    """Each departure stands for one step. A gap in the records ends a window, and is left out of a wait."""
    judged, is_open, hours = states != _UNKNOWN, states == _OPEN, timeline.step / 60
    lengths, kinds = _runs(states)
    spans = lengths[kinds == _OPEN]
    waits, waiting = _runs((~is_open[judged]).astype(np.intp))
    local = (timeline.departures + 60 * timeline.time_zone).astype(np.int64).astype("datetime64[m]")
    months, month = np.unique(local.astype("datetime64[M]"), return_inverse=True)
    opened, counted = np.bincount(month, is_open), np.bincount(month, judged)
    return Windows(
        open_pct=100 * float(is_open.sum() / judged.sum()),
        unknown_pct=100 * float(np.mean(~judged)),
        count=len(spans),
        median_h=float(np.median(spans)) * hours if spans.size else None,
        longest_wait_h=float((waits * waiting).max()) * hours if spans.size else None,
        monthly_pct={
            str(name): 100 * float(some / every) if every else None
            for name, some, every in zip(months, opened, counted, strict=True)
        },
        runs=tuple(np.column_stack([lengths, kinds]).ravel().tolist()),
    )
