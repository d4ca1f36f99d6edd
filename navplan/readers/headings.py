"""What a column of a time series holds, from its heading."""

import re
from dataclasses import dataclass

from navplan.readers import cells
from navplan.text import plain


@dataclass(frozen=True)
class Heading:
    """`role` is size, direction, u, v, period or highest. With no `variable`, it is whichever is asked for.

    `unit` is what a producer's own name implies; `unconfirmed` where no document of theirs was at hand.
    """

    variable: str | None
    role: str
    unit: str | None = None
    known: bool = False
    unconfirmed: bool = False
    towards: bool | None = None


# The keys of a study's `columns` that are not named as their roles are.
ROLE_OF_KEY = {"speed": "size", "hs": "size", "tp": "period"}

# The names used by NDBC, PNBOIA, SWAN, ERA5, Copernicus and D-Flow FM, and CF's standard ones. Of a buoy's
# several sensors the first is read; PNBOIA's raw files give it under two names, in alternate messages.
_KNOWN: dict[tuple[str, str], str] = {
    ("wind", "size"): "wspd wspd1 spd avg_wind_int1 avg_wind_int1_f2 si10 ws10",
    ("wind", "direction"): "wdir wdir1 wd wind_dir1 wind_dir1_f2 wind_from_direction",
    ("wind", "u"): "u10 10u x-windv windx eastward_wind x_wind",
    ("wind", "v"): "v10 10v y-windv windy northward_wind y_wind",
    ("current", "size"): "cm_int1 cspd1 cvel1 sea_water_speed",
    ("current", "direction"): "cm_dir1 cdir1 direction_of_sea_water_velocity sea_water_velocity_to_direction",
    ("current", "u"): "uo utotal x-vel x_velocity eastward_sea_water_velocity sea_water_x_velocity",
    ("current", "v"): "vo vtotal y-vel y_velocity northward_sea_water_velocity sea_water_y_velocity",
    ("waves", "size"): "hs hsig hm0 swh wvht swvht swvht1 vhm0 sea_surface_wave_significant_height",
    ("waves", "direction"): "mwd mn_dir wvdir wvdir1 vmdr sea_surface_wave_from_direction",
    ("waves", "period"): "tp tp1 dpd rtpeak tpsmoo pp1d vtpk",
    ("waves", "highest"): "h_max hmax mxwvht mxwvht1",
}
_BY_NAME = {name: key for key, names in _KNOWN.items() for name in names.split()}
_UNCONFIRMED_UNITS = {"cm_int1": "cm/s", "cspd1": "mm/s", "cvel1": "mm/s"}
_VARIABLES = {"wind": "wind|ventos?", "current": "curr(ents?)?|cur|correntes?", "waves": "waves?|ondas?|hs"}
_ROLES = {
    "direction": "dir|direction|direcao|rumo|from|towards|to|deg",
    "u": "u|x|east(ward)?|zonal",
    "v": "v|y|north(ward)?|meridional",
    "period": "tp|period|periodo",
    "size": "speed|spd|vel|velocity|velocidade|int|intensidade|magnitude|hs|height|altura",
}
_OTHER = re.compile(r"gust|raj(ada)?|max\w*|min\w*|flag|qc|spread|std|swell|pk|temp\w*")
# What says how angles are counted, and not which way the flow goes.
_RECKONING = re.compile(
    r"(from|to|para)[ _]+((the|o|true|grid|geographic|magnetic)[ _]+)*(north|norte|n)(?![a-z])|\d\W*to\W*\d"
)
_STATED_ZONE = re.compile(
    r"(?<![a-z])(?:utc|gmt)(?![a-z])[ _(]*"
    r"(?:(?P<sign>minus|menos|plus|[+-])?[ _]*(?P<hours>\d\d?)"
    r"(?:[.,](?P<share>\d+)|[:h]?(?P<minutes>00|30|45))?(?!\d))?"
)
_DASHES = str.maketrans("−–—‐‑", "-----")


def heading(text: str) -> Heading | None:
    name = plain(re.sub(r"\s*[(\[].*", "", text)).lstrip("#")
    said = set(re.findall("[a-z]+", _RECKONING.sub(" ", plain(text))))
    towards = True if said & {"to", "towards", "toward", "para"} else False if said & {"from", "vem"} else None
    if name in _BY_NAME:
        variable, role = _BY_NAME[name]
        return Heading(variable, role, _UNCONFIRMED_UNITS.get(name, "m/s"), True, name in _UNCONFIRMED_UNITS, towards)
    found = cells.words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))
    if any(map(_OTHER.fullmatch, found)):
        return None

    def first(patterns: dict[str, str]) -> str | None:
        return next(
            (key for key, pattern in patterns.items() if any(re.fullmatch(pattern, word) for word in found)), None
        )

    kind, what = first(_VARIABLES), first(_ROLES)
    if (
        what is None
        and kind
        and all(re.fullmatch(rf"{_VARIABLES[kind]}|m|s|ms|cm|km|h|kn|kts?|knots|nos", word) for word in found)
    ):
        what = "size"
    if kind is None and what in ("u", "v") and found not in (["u"], ["v"]):
        return None
    kind = "waves" if kind is None and (what == "period" or {"height", "altura"} & set(found)) else kind
    return Heading(kind, what, towards=towards) if what else None


def in_radians(text: str) -> bool:
    return re.search(r"(?<![a-z])rad(s|ians?|ianos?)?(?![a-z])", plain(text)) is not None


def stated_zone(text: str) -> float | None:
    """In hours ahead of UTC. None also for 'UTC 3', which may be either side of Greenwich."""
    named = _STATED_ZONE.search(plain(text.translate(_DASHES)))
    if not named:
        return None
    hours = float(f"{named['hours'] or 0}.{named['share'] or 0}") + int(named["minutes"] or 0) / 60
    if named["sign"] is None:
        return None if hours else 0.0
    return hours if named["sign"] in ("+", "plus") else -hours


def time_role(text: str) -> str | None:
    """date (with or without its time), clock, or one of year, month, day, hour and minute."""
    found = cells.words(text)
    if found in (["mm"], ["mo"]):
        return "month"  # A second one is the minute.
    for role, pattern in (
        ("date", "date|data|time|datetime|timestamp|datahora|tempo"),
        ("year", "yy|yyyy|yr|year|ano"),
        ("month", "month|mes"),
        ("day", "dd|dy|day|dia"),
        ("hour", "hh|hr|hour|hora|horario"),
        ("minute", "mn|min|minute|minuto"),
    ):
        if found and len(found) <= 3 and (re.fullmatch(pattern, found[0]) or found == ["valid", "time"]):
            return role if role in ("date", "hour") or len(found) == 1 else None
    return None
