"""A light's character, in international and Portuguese notation, and how far it is seen."""

import math
import re
from dataclasses import dataclass

from navplan.units import NAUTICAL_MILE

NIGHT_THRESHOLD = 2e-7  # lx [S]
NOMINAL_VISIBILITY = 10.0  # NM [S]
# How many times brighter a light must be against the lights of a shore [U].
BACKGROUND = {"none": 1.0, "minor": 10.0, "substantial": 100.0}

# Each in Portuguese. F, Oc, Iso, Mo and the yellow light's letter are recalled [U]; the rest are [S].
RHYTHMS = {"F": "F.", "Fl": "Lp.", "LFl": "LpL.", "Q": "R.", "VQ": "MR.", "Iso": "Iso.", "Oc": "Oc.", "Mo": "Mo."}
COLOURS = {"white": ("W", "B."), "red": ("R", "E."), "green": ("G", "V."), "yellow": ("Y", "A.")}
# S-57's LITCHR, with a plus for a long flash after the group; and its COLOUR [S, U].
S57_RHYTHMS = {"F": 1, "Fl": 2, "LFl": 3, "Q": 4, "VQ": 5, "Iso": 7, "Oc": 8, "Mo": 12, "Q+": 25, "VQ+": 26}
S57_COLOURS = {"white": 1, "black": 2, "red": 3, "green": 4, "yellow": 6}

_RHYTHM_NAMED = {name.rstrip(".").lower(): key for key, local in RHYTHMS.items() for name in (key, local)}
_COLOUR_NAMED = {letter[0].lower(): key for key, letters in COLOURS.items() for letter in letters}
_NUMBER = r"\d{1,3}(?:[.,]\d{1,2})?"
_CHARACTER = re.compile(
    rf"(?P<rhythm>{'|'.join(sorted(_RHYTHM_NAMED, key=len, reverse=True))})\.?"
    r"(?:\((?P<group>[1-9](?:\+[1-9])?|[a-z])\))?\.?(?P<long>\+(?:lfl|lpl)\.?)?"
    rf"(?:(?P<colour>[{''.join(_COLOUR_NAMED)}])\.?)?(?:(?P<period>{_NUMBER})s\.?)?"
    rf"(?:{_NUMBER}m\.?){{0,2}}"  # A chart adds the height and the range, which are no part of the character.
)
_MORSE = {"A": ".-", "U": "..-"}
_LONG_FLASH = 2.0
_LONGEST_PERIOD = 60.0
# A flash and the eclipse after it, within a group [N].
_BEATS = {"Fl": (0.5, 1.0), "LFl": (_LONG_FLASH, 2.0), "Q": (0.3, 0.7), "VQ": (0.2, 0.3)}


@dataclass(frozen=True)
class Character:
    """`group` is what stands in the brackets. `long` adds the south cardinal's long flash."""

    rhythm: str
    colour: str
    period: float | None = None
    group: str = ""
    long: bool = False

    @property
    def international(self) -> str:
        group = f"({self.group})" * bool(self.group) + "+LFl" * self.long
        period = f" {self.period:g}s" if self.period else ""
        return f"{self.rhythm}{group} {COLOURS[self.colour][0]}{period}"

    @property
    def portuguese(self) -> str:
        group = f"({self.group})" * bool(self.group) + "+LpL." * self.long
        period = f" {self.period:g}s".replace(".", ",") if self.period else ""
        return f"{RHYTHMS[self.rhythm]}{group} {COLOURS[self.colour][1]}{period}"

    @property
    def cycle(self) -> float | None:
        """The period, which a quick light's character leaves unsaid; None for a fixed light."""
        return self.period or (sum(_BEATS[self.rhythm]) if self.rhythm in _BEATS else None)

    @property
    def phases(self) -> tuple[tuple[float, float], ...]:
        """Seconds of light and of eclipse, in turn. Fl 3s and Fl 6s are as in Brazil's lists [S]; others [N].

        >>> parse("Lp. V. 3s").phases, parse("Fl R 6s").phases
        (((0.3, 2.7),), ((0.5, 5.5),))
        """
        period = self.cycle
        if period is None:
            return ()
        beats = self._beats(period)
        if self.rhythm == "Oc":
            beats[0] = (period - sum(map(sum, beats)) + beats[0][0], beats[0][1])
        else:
            beats[-1] = (beats[-1][0], period - sum(map(sum, beats)) + beats[-1][1])
        return tuple((round(on, 3), round(off, 3)) for on, off in beats)

    def _beats(self, period: float) -> list[tuple[float, float]]:
        if self.rhythm == "Iso":
            return [(period / 2, period / 2)]
        if self.rhythm == "Mo":
            return [(0.5 if sign == "." else 1.5, 0.5) for sign in _MORSE[self.group]]
        if self.rhythm == "Fl" and not self.group and period <= 3:
            return [(0.3, period - 0.3)]
        on, off = (1.0, 1.0) if self.rhythm == "Oc" else _BEATS[self.rhythm]
        if self.rhythm == "Fl" and "+" in self.group:
            off = 0.5
        beats = []
        for count in map(int, (self.group or "1").split("+")):
            beats += [(on, off)] * (count - 1) + [(on, off if self.long or self.rhythm == "Oc" else 3 * off)]
        return beats + [(_LONG_FLASH, off)] * self.long


def parse(text: str) -> Character:
    """From either notation. No colour means white, as on a chart. Raises ValueError with the reason.

    >>> parse("Lp(2+1) E. 6s").international, parse("Fl.G.2.5s").portuguese, parse("R. E.").international
    ('Fl(2+1) R 6s', 'Lp. V. 2,5s', 'Q R')
    """
    found = None if re.search(r"\d\s+\d", text) else _CHARACTER.fullmatch("".join(text.lower().split()))
    if not found:
        raise ValueError("it is not a rhythm, then a colour, then a period")
    rhythm, group = _RHYTHM_NAMED[found["rhythm"]], (found["group"] or "").upper()
    period = float(found["period"].replace(",", ".")) if found["period"] else None
    group = "" if group == "1" else group
    if rhythm == "Mo" and group not in _MORSE:
        raise ValueError(f"a Morse light needs its letter, one of {', '.join(_MORSE)}")
    if (group.isalpha() and rhythm != "Mo") or (group and rhythm in ("F", "Iso")):
        raise ValueError(f"{rhythm} takes no group ({group})")
    if found["long"] and not (group and rhythm in ("Q", "VQ")):
        raise ValueError("only a group of quick flashes takes a long flash after it")
    timed = bool(group) or rhythm not in ("F", "Q", "VQ")
    if not timed and period is not None and period != Character(rhythm, "white").cycle:
        raise ValueError(f"{rhythm} has no period of its own")
    if timed and not 0 < (period or 0) <= _LONGEST_PERIOD:
        raise ValueError(f"it needs a period of up to {_LONGEST_PERIOD:g} s")
    colour = _COLOUR_NAMED[found["colour"] or "w"]
    character = Character(rhythm, colour, period if timed else None, group, bool(found["long"]))
    if timed and not _fits(character):
        raise ValueError(f"its flashes do not fit in {period:g} s")
    return character


def _fits(character: Character) -> bool:
    """The pause between groups must be the longest, or the group cannot be counted."""
    lights, eclipses = zip(*character.phases, strict=True)
    pause, others = (lights[0], (*lights[1:], *eclipses)) if character.rhythm == "Oc" else (eclipses[-1], eclipses[:-1])
    return character.rhythm == "Iso" or pause > max(others, default=lights[0])


def distinguishable(one: Character, other: Character) -> bool:
    """By colour, by rhythm or by the count of flashes; or by periods of which one is half as long again [N]."""
    if (one.colour, one.rhythm, one.group, one.long) != (other.colour, other.rhythm, other.group, other.long):
        return True
    shorter, longer = sorted((one.cycle or 1.0, other.cycle or 1.0))
    return longer >= 1.5 * shorter


def intensity_for(range_nm: float, visibility_nm: float, threshold: float = NIGHT_THRESHOLD) -> float:
    """Allard's law, E = I·Tr^d/(1852·d)² with Tr = 0.05^(1/visibility), solved for I in candelas [S].

    >>> round(intensity_for(2, NOMINAL_VISIBILITY)), round(intensity_for(5, NOMINAL_VISIBILITY))
    (5, 77)
    """
    # Beyond a hundred visibilities no light is seen, and the power would overflow.
    return threshold * (NAUTICAL_MILE * range_nm) ** 2 * math.pow(20, min(range_nm / visibility_nm, 100))


def luminous_range_nm(intensity_cd: float, visibility_nm: float, threshold: float = NIGHT_THRESHOLD) -> float:
    """Allard's law solved for d: d·exp(k·d) is known, so Newton's method finds Lambert's W."""
    decay = math.log(20) / (2 * visibility_nm)
    known = decay * math.sqrt(intensity_cd / threshold) / NAUTICAL_MILE
    w = math.log1p(known)
    for _ in range(8):
        w -= (w - known * math.exp(-w)) / (1 + w)
    return w / decay


def peak_intensity(effective_cd: float, flash: float) -> float:
    """Blondel and Rey: a flash of t seconds looks as bright as a steady light of t/(0.2 + t) of its peak [U]."""
    return effective_cd * (0.2 + flash) / flash


def geographic_range_nm(height: float, eye_height: float, *, brazil: bool) -> float:
    """c·(√height + √eye), with c = 1.927 in Brazil and 2.03 elsewhere [S]."""
    return (1.927 if brazil else 2.03) * (math.sqrt(height) + math.sqrt(eye_height))
