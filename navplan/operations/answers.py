"""What operating the channel is found to allow. Every class here is a frozen result; times are UTC."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import shapely

from navplan.channel.parts import Series
from navplan.notes import Place


@dataclass(frozen=True)
class Period:
    """Departures run from `start` up to `end`. Days and months are those of `time_zone`, in hours ahead of UTC."""

    start: str
    end: str
    step_min: int
    departures: int
    time_zone: float


@dataclass(frozen=True)
class TideLevels:
    """Over the period, above chart datum.

    `exceeded` holds the level exceeded for 0, 1, ... 100 % of the time; `daily_low` and `daily_high`, each day's,
    or None for a day with a gap.
    """

    kind: str
    lowest: float
    mean: float
    mean_high_water: float
    highest: float
    surge: float
    exceeded: Series
    daily_low: Series
    daily_high: Series


@dataclass(frozen=True)
class Limits:
    """The weather that closes one segment to one vessel; None where nothing does."""

    segment: int
    wind_kn: float | None
    cross_wind_kn: float | None
    cross_current_kn: float | None
    hs: float | None


@dataclass(frozen=True)
class Windows:
    """The departures that are open by all that is known by the clock, in the design sea unless waves are recorded.

    `runs` holds pairs in one flat list: a count of departures, then their state's index in `Operation.states`.
    Shares are of the departures that could be judged.
    """

    open_pct: float
    unknown_pct: float
    count: int
    median_h: float | None
    longest_wait_h: float | None
    monthly_pct: Mapping[str, float | None]
    runs: tuple[int, ...]


@dataclass(frozen=True)
class Most:
    """The greatest value that holds, or None if none does. `place` sets it; with none, the Froude limit does."""

    value: float | None
    place: Place | None


@dataclass(frozen=True)
class Greatest:
    """On the bed as surveyed, in the design wind and sea, and at the design level, unless the name says otherwise."""

    least_depth: float | None
    draught: Most
    draught_in_calm: Most
    draught_at_high_water: Most | None
    speed_kn: Most
    wholly_surveyed: bool


@dataclass(frozen=True)
class Chance:
    """`error` is one standard error of the sampling."""

    value: float = field(metadata={"digits": 6})
    error: float = field(metadata={"digits": 6})


@dataclass(frozen=True)
class Touching:
    """The chance of touching bottom.

    The design transit is at the design level in the design sea. `margin` is what it leaves once every allowance is
    met; `mean_clearance` and `sd` are of the water under her keel at `place`, before waves. The other chances are
    over the departures and the seas in which she may sail, and are None if there are none.
    """

    place: Place
    margin: float
    holds: bool
    mean_clearance: float
    sd: float
    design_transit: Chance
    per_transit: Chance | None
    transits: float
    over_life: Chance | None


@dataclass(frozen=True)
class Sailing:
    """One vessel in one direction.

    `downtime_pct` puts each lost departure down to its first cause, and adds up to 100 − `available_pct`;
    `alone_pct` is what each cause would close by itself. `weather` says how each variable was known: `record`,
    `frequency`, `design` or `none`. `least_tide` is the tide that she needs in the design sea, and where.
    """

    vessel: str
    direction: str
    transit_min: float
    available_pct: float
    downtime_pct: Mapping[str, float]
    alone_pct: Mapping[str, float]
    weather: Mapping[str, str]
    limits: tuple[Limits, ...]
    least_tide: Most
    windows: Windows | None
    greatest: Greatest
    risk: Touching


@dataclass(frozen=True)
class Option:
    """Every part's design depth moved by `change`; `depth` is then the deepest part's.

    `sailings_pct` follows the route's sailings, and `available_pct` is the least of them.
    """

    change: float
    depth: float
    volume_m3: float
    available_pct: float
    sailings_pct: tuple[float, ...]


@dataclass(frozen=True)
class TradeOff:
    """`least` is the shallowest option that meets the target, in the route's depth step; None if no depth does.

    `met_undredged` says that the bed between the toes already meets it.
    """

    target_pct: float
    options: tuple[Option, ...]
    least: Option | None
    met_undredged: bool


@dataclass(frozen=True)
class RouteOperation:
    name: str
    sailings: tuple[Sailing, ...]
    trade_off: TradeOff


@dataclass(frozen=True)
class Accretion:
    """One part between two surveys, over the area that both cover. A rise of the bed is positive.

    `peak_rate_m_yr` is that of its fastest stretch. `allowance` is what the wanted interval needs, and the
    intervals are how long the study's own allowance lasts; None where the bed is not rising.
    """

    place: Place
    covered_pct: float
    rise: float | None
    deposit_m3: float
    scour_m3: float
    net_m3_yr: float | None
    rate_m_yr: float | None
    peak_rate_m_yr: float | None
    allowance: float | None
    given_allowance: float
    interval_years: float | None
    peak_interval_years: float | None
    polygon: shapely.Geometry = field(metadata={"figure": False})


@dataclass(frozen=True)
class Siltation:
    """In `net_m3_yr`, ground that two parts share counts once."""

    years: float
    interval_years: float
    net_m3_yr: float
    parts: tuple[Accretion, ...]
