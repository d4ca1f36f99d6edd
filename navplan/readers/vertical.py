"""A survey's values as depths on the study's datum."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pyproj import CRS

from navplan.errors import InputError
from navplan.study.schema import Survey
from navplan.text import plain
from navplan.units import METRES_PER

# No channel is this deep or this high, in feet or in metres; smaller fillers are known by their exact value.
_IMPOSSIBLE = 9000.0
_FILLERS = (999.0, 999.9, 999.99, 999.999)
_PACKED_FILLERS = (-9999, -32767, -32768, 32767, 65535)


@dataclass(frozen=True)
class Stated:
    """What a file says about its own values. `datum` holds each name that it gives the datum."""

    positive: str | None = None
    unit: str | None = None
    datum: tuple[str, ...] = ()
    heading: str = ""
    has_nodata: bool = False


class Vertical:
    """Converts values, and remembers any filler that it meets on the way."""

    def __init__(self, survey: Survey, stated: Stated, crs: CRS | None, file: str) -> None:
        known_unit = stated.unit if stated.unit in METRES_PER else None
        for key, given, own in (("positive", survey.positive, stated.positive), ("unit", survey.unit, known_unit)):
            if given and own and given.removeprefix("us-") != own.removeprefix("us-"):
                found = f'the file states {key} = "{own}", but it is given as "{given}"'
                raise InputError(file, "", found, f"Remove {key} from its entry, or mend the file.")
        positive = survey.positive or stated.positive
        if positive is None:
            headed = f" (they are headed '{stated.heading}')" if stated.heading else ""
            remedy = 'Add positive = "down" (values are depths) or positive = "up" (elevations) to its entry.'
            raise InputError(file, "", f"the sign of its depths is not stated{headed}", remedy)
        remedy = f"Add its unit to its entry: one of {', '.join(METRES_PER)}."
        if stated.unit and not (survey.unit or known_unit):
            raise InputError(file, "", f"its values are in '{stated.unit}'", f"Convert them to metres. {remedy}")
        in_feet = crs is not None and crs.is_projected and "foot" in crs.axis_info[0].unit_name.casefold()
        if in_feet and not (survey.unit or known_unit):
            raise InputError(file, "", "its positions are in feet, and the unit of its depths is not stated", remedy)
        self.stated = stated
        self.positive = positive
        self.unit = survey.unit or known_unit or "m"
        self.offset = survey.datum_offset or 0.0
        self.filler: float | None = None
        self._nodata = survey.nodata

    def is_on(self, datum: str) -> bool:
        """Unless the file names another."""
        return not self.stated.datum or _key(datum) in map(_key, self.stated.datum)

    def depths(self, values: NDArray[Any], scale: float = 1.0, shift: float = 0.0) -> NDArray[np.float64]:
        """`scale` and `shift` unpack stored values. Fillers are known as stored, and become NaN."""
        raw = values.astype(float)
        if self._nodata is not None:
            raw[np.isclose(raw, self._nodata, rtol=1e-6, atol=0)] = np.nan
        size = np.abs(raw)
        filler = size >= _IMPOSSIBLE / abs(scale or 1)
        if scale != 1:
            filler |= np.isin(raw, _PACKED_FILLERS)
        elif not self.stated.has_nodata and self.unit not in ("cm", "dm"):
            filler |= np.isin(np.minimum(size, _IMPOSSIBLE).round(3), _FILLERS)
        if filler.any():
            self.filler = float(raw[filler][0])
            raw[filler] = np.nan
        sign = 1 if self.positive == "down" else -1
        return np.asarray((raw * scale + shift) * sign * METRES_PER[self.unit] + self.offset)


def _key(name: str) -> str:
    return re.sub(r"[^a-z0-9]|height$|depth$", "", plain(name))
