"""A survey's values as depths on the study's datum."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from navplan.errors import InputError
from navplan.study.schema import Survey
from navplan.text import plain
from navplan.units import METRES_PER

# No channel is this deep or this high, in feet or in metres; smaller fillers are known by their exact value.
_IMPOSSIBLE = 9000.0
_FILLERS = (999.0, 999.9, 999.99, 999.999)


@dataclass(frozen=True)
class Stated:
    """What a file says about its own values. `datum` holds each name that it gives the datum."""

    positive: str | None = None
    unit: str | None = None
    datum: tuple[str, ...] = ()
    plan_in_feet: bool = False


class Vertical:
    """Converts values, and counts the fillers that it meets on the way."""

    def __init__(self, survey: Survey, stated: Stated, datum: str, file: str) -> None:
        for key, given, own in (("positive", survey.positive, stated.positive), ("unit", survey.unit, stated.unit)):
            if given and own and given.removeprefix("us-") != own.removeprefix("us-"):
                found = f'the file states {key} = "{own}", but the study gives "{given}"'
                raise InputError(file, "", found, f"Remove {key} from its entry, or mend the file.")
        positive = survey.positive or stated.positive
        if positive is None:
            remedy = 'Add positive = "down" (values are depths) or positive = "up" (elevations) to its entry.'
            raise InputError(file, "", "the sign of its depths is not stated", remedy)
        if stated.plan_in_feet and not (survey.unit or stated.unit):
            remedy = 'Add unit = "us-ft", "ft" or "m" to its entry.'
            raise InputError(file, "", "its positions are in feet, and the unit of its depths is not stated", remedy)
        if stated.datum and survey.datum_offset is None and _key(datum) not in map(_key, stated.datum):
            found = f"its vertical datum is {stated.datum[0]}, and the study's is {datum}"
            remedy = "Add datum_offset (metres to add to its depths) to its entry, or set the study's datum."
            raise InputError(file, "", found, remedy)
        self.positive = positive
        self.unit = survey.unit or stated.unit or "m"
        self.offset = survey.datum_offset or 0.0
        self.filler: float | None = None
        self._nodata = survey.nodata

    def depths(self, values: NDArray[Any], scale: float = 1.0, shift: float = 0.0) -> NDArray[np.float64]:
        """`scale` and `shift` unpack stored values. Fillers are known as stored, and become NaN."""
        raw = values.astype(float)
        if self._nodata is not None:
            raw[np.isclose(raw, self._nodata, rtol=1e-6, atol=0)] = np.nan
        size = np.abs(raw)
        filler = size * abs(scale) >= _IMPOSSIBLE
        if scale == 1:
            filler |= np.isin(np.minimum(size, _IMPOSSIBLE).round(3), _FILLERS)
        else:
            filler |= np.isin(raw, (-9999, -32767, -32768, 32767, 65535))
        if filler.any():
            self.filler = float(raw[filler][0])
            raw[filler] = np.nan
        sign = 1 if self.positive == "down" else -1
        return np.asarray((raw * scale + shift) * sign * METRES_PER[self.unit] + self.offset)


def _key(name: str) -> str:
    return re.sub(r"[^a-z0-9]|height$|depth$", "", plain(name))
