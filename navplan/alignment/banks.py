"""How shallow the overbanks may be. Between higher ones a ship squats more, and her critical speed is lower."""

import numpy as np

from navplan.channel.depth import Reach
from navplan.channel.depth_checks import check_passages
from navplan.channel.profiles import Profiles
from navplan.channel.sizing import Sized, size_depth
from navplan.notes import Notes
from navplan.units import SHORTFALL

# The violations that deeper overbanks can cure.
OF_THE_BANKS = frozenset({"critical_speed", "too_shallow", "part_too_shallow"})

_RUNGS, _HALVINGS = 6, 4


def least_overbank(element: Sized) -> float:
    """The least Dout down to which an element's depth is free of violations; 0 if the overbanks decide nothing."""
    settings, profiles = element.lanes[0].settings, element.reach.profiles

    def complies(overbank: float) -> bool:
        level = Profiles.flat(overbank, profiles.offsets[-1], profiles.band)
        reach, notes = Reach(level, element.reach.width, element.reach.side_slope), Notes()
        # With no depth given at first, since the mends for one that falls short are slow to find.
        passages, depth = size_depth(element.passages, reach, settings.allowances, given=None)
        if settings.depth:
            if depth.required > settings.depth + SHORTFALL:
                return False
            passages, depth = size_depth(element.passages, reach, settings.allowances, given=settings.depth)
        check_passages(element.place, depth, passages, reach, notes)
        return not any(found.severity == "violation" for found in notes.findings)

    # From open water upwards, since a formula that leaves its range can make a still higher bank comply.
    rungs = np.linspace(element.depth.built, 0, _RUNGS).tolist()
    failing = next((index for index, rung in enumerate(rungs) if not complies(rung)), 0)
    if not failing:
        return 0.0
    deep, shallow = rungs[failing - 1 : failing + 1]
    for _ in range(_HALVINGS):
        middle = (deep + shallow) / 2
        deep, shallow = (middle, shallow) if complies(middle) else (deep, middle)
    return float(deep)
