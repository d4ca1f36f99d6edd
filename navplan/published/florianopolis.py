"""The navigation study of the Florianópolis ferry routes, for the state of Santa Catarina.

The settings mirror the study's own assumptions: pinned classes, heel and wave factors, and an assumed depth.
"""

from collections.abc import Iterator
from typing import Any

from navplan.channel.parts import Channel, TurningBasin
from navplan.methods import heel
from navplan.methods.ship import complete
from navplan.metocean import climate
from navplan.published.record import Comparison, sized, straights
from navplan.readers.frequency import read_frequency_table
from navplan.readers.table import open_source
from navplan.study.vessel import Vessel
from navplan.units import KNOT
from navplan_data import EXAMPLES, PUBLISHED

_KEYS = ("loa", "lpp", "beam", "draught", "block_coefficient", "gm", "kg", "windage_above_keel")
_FERRY = {"type": "ferry", "lateral_windage_m2": 355.43, "frontal_windage_m2": 360, "windage_from_bow": 76}
_VESSELS = {
    "PAX-Ro": _FERRY | dict(zip(_KEYS, (70.6, 62.7, 14.6, 3.25, 0.85, 2.17, 3.35, 6.08), strict=True)),
    "PAX 1600": _FERRY | dict(zip(_KEYS, (58, 57, 11.6, 1.65, 0.45, 1.10, 8.74, 4.77), strict=True)),
}
# Cross current, cross wind, Hs and C6.
_SEGMENTS = (
    ("strong", "moderate", 1.1, 1.7),
    ("low", "moderate", 1.1, 1.4),
    ("negligible", "moderate", 0.6, 1.0),
    ("low", "mild", 1.0, 1.0),
    ("negligible", "moderate", 1.3, 1.7),
    ("negligible", "moderate", 1.3, 1.4),
    ("strong", "moderate", 1.3, 1.7),
    ("negligible", "mild", 1.2, 1.0),
    ("moderate", "moderate", 1.2, 1.7),
)
_SURVEY_TOLERANCE = 0.05
_ROUND_KNOT = 0.51 / KNOT
_CENTIMETRE = 0.006


def _design(
    *, lanes: int = 1, knot: float = 1.0, iterate: bool = False, count: int = 9
) -> tuple[Channel, list[TurningBasin]]:
    waypoints = [(740_000 + 100 * (index % 2), 6_940_000 + 500 * index) for index in range(count + 1)]
    segments: dict[int, dict[str, Any]] = {}
    for number, (current, wind, _, c6) in enumerate(_SEGMENTS[:count], start=1):
        vessel, capped_heel, c5, assumed = ("PAX-Ro", 0.14, 1.1, 4.5) if number <= 3 else ("PAX 1600", 0.5, 1.0, 3.0)
        segments[number] = {
            "vessels": [vessel],
            "control_points": [number],
            "classes": {"cross_current": current, "cross_wind": wind},
            "allowances": {"heel": capped_heel},
            "wave_response": {"c5": c5, "c6": c6},
            **({"depth_step": 0.01} if iterate else {"assumed_depth": assumed}),
        }
    route = {
        **{"name": "Ferries", "waypoints": waypoints, "vessels": ["PAX-Ro"], "lanes": lanes, "segments": segments},
        **{"speed_kn": 11 * knot, "bend_speed_kn": 8, "exposure": "outer", "bottom": "mud", "side_slope": 10},
        **{"squat": "yoshimura", "section_type": "unrestricted", "bend_divisor": 8},
        "classes": {"speed": "fast", "along_current": "low"},
        "allowances": {"net_ukc": 1.0},
        "wave_response": {"c1": 0.731, "c2": 1, "c3": 1, "c4": 1},  # Not printed; only their product is known.
    }
    study = {
        "name": "Florianópolis",
        "bathymetry": [{"path": "deep_water.xyz", "crs": "EPSG:31982", "positive": "down"}],
        "vessels": _VESSELS,
        "control_points": [
            {"name": number, "at": waypoints[0], "waves": {"hs": hs}}
            for number, (_, _, hs, _) in enumerate(_SEGMENTS, 1)
        ],
        "routes": [route],
        "basins": [{"name": name, "at": waypoints[0], "vessel": name} for name in _VESSELS],
    }
    return sized(study, PUBLISHED / "florianopolis")


def florianopolis() -> Iterator[Comparison]:
    (one, basins), (two, _) = _design(knot=_ROUND_KNOT), _design(lanes=2)
    yield from _widths(one, two)
    yield Comparison("Basins, PAX-Ro and PAX 1600 (m)", "211.8 174", [basin.diameter for basin in basins], 0.05)
    yield from _depths(one, two)
    yield from _heel()
    yield from _classes()


def _widths(one: Channel, two: Channel) -> Iterator[Comparison]:
    single, double = ([part.width.required for part in straights(route)] for route in (one, two))
    yield Comparison(
        "Width, one lane, segments 1 to 7 (m)", "58.40 46.72 36.50 29.00 34.80 34.80 46.40", single[:7], _CENTIMETRE
    )
    yield Comparison(
        "Width, two lanes, segments 1 to 7 (m)", "140.16 116.80 96.36 76.56 88.16 88.16 111.36", double[:7], _CENTIMETRE
    )
    for index, printed, cause, right in (
        (7, "31.32 81.20", "The study takes 0 for mild wind, where the table has 0.1.", "32.48 83.52"),
        (
            8,
            "39.44 97.44",
            "The study takes the inner channel's 0.4 for current, where the outer has 0.5.",
            "40.60 99.76",
        ),
    ):
        what = f"Width, segment {index + 1}, one and two lanes (m)"
        yield Comparison(what, printed, [single[index], double[index]], _CENTIMETRE, cause, right)
    widening = [bend.width.terms[key].value for bend in (one.parts[1], one.parts[-2]) for key in ("drift", "response")]
    yield Comparison("Widening in bends, PAX-Ro and PAX 1600 (m)", "1.77 5.84 1.45 4.64", widening, _CENTIMETRE)
    bend = [one.parts[1].width.required, two.parts[1].width.required, two.parts[1].depth.built]
    yield Comparison("Bend 1: one lane, two lanes, depth (m)", "66.01 155.37 7.4", bend, _CENTIMETRE)


def _depths(round_knots: Channel, true_knots: Channel) -> Iterator[Comparison]:
    def allowances(route: Channel, symbol: str) -> list[float]:
        return [part.depth.governing.terms[symbol].value for part in straights(route)]

    def totals(route: Channel) -> list[float]:
        return [part.depth.governing.total + _SURVEY_TOLERANCE for part in straights(route)]

    knots = "The study takes a knot as 0.51 m/s."
    yield Comparison(
        "Squat at 0.51 m/s to the knot (m)", "1.40 0.47", allowances(round_knots, "squat")[2:4], _CENTIMETRE
    )
    yield Comparison(
        "Squat at 11 kn (m)", "1.40 0.47", allowances(true_knots, "squat")[2:4], 0.0006, knots, "1.426 0.477"
    )
    waves = "1.50 1.24 0.48 0.73 1.62 1.33 1.62 0.88 1.49"
    yield Comparison("Wave allowance, segments 1 to 9 (m)", waves, allowances(round_knots, "waves"), _CENTIMETRE)
    printed = "7.35 7.08 6.33 4.40 5.28 5.00 5.28 4.55 5.16"
    yield Comparison("Total depth at 0.51 m/s to the knot (m)", printed, totals(round_knots), _CENTIMETRE)
    what = "Total depth at 11 kn, segments 1 to 3 (m)"
    yield Comparison(what, "7.35 7.08 6.33", totals(true_knots)[:3], _CENTIMETRE, knots, "7.37 7.10 6.35")
    cause = "The study takes squat at 4.5 m for a channel 7.4 m deep, and never iterates."
    iterated = totals(_design(iterate=True, count=1)[0])
    yield Comparison("Total depth of segment 1, solved (m)", "7.35", iterated, _CENTIMETRE, cause, "7.02")


def _heel() -> Iterator[Comparison]:
    ours = []
    for name, angle in (("PAX-Ro", 90), ("PAX 1600", 15), ("PAX 1600", 90)):
        ship = complete(name, Vessel.model_validate(_VESSELS[name]))
        angles = float(heel.wind_heel(ship, 33 * KNOT, angle)) + heel.turning_heel(ship, 8 * KNOT, 5 * ship.loa)
        ours.append(heel.sinkage(ship, angles))
    cause = "The study's figures do not follow from its inputs: its ∇ has no Cb. It caps heel at 0.5 m."
    what = "Heel: PAX-Ro; PAX 1600 with wind at 15° and 90° (m)"
    yield Comparison(what, "0.14 0.50 0.50", ours, _CENTIMETRE, cause, "0.08 0.43 0.65")


def _classes() -> Iterator[Comparison]:
    """The study prints no rule for its classes. These are reference values for navplan's, good to 3 %."""

    def value(file: str, variable: str, effect: climate.Effect, exceedance_pct: float = 1) -> float:
        path = EXAMPLES / "florianopolis" / "climate" / f"{file}.csv"
        return read_frequency_table(open_source(path), variable, None, exceedance_pct).table.design_event(effect).effect

    wind = [value("wind", "wind", climate.across(bearing)) / KNOT for bearing in (90, 0)]
    yield Comparison("Reference: cross wind on 090° and 000° (kn)", "25.0 16.5", wind, 0.03 * 16.5)
    for point, bearing, printed in (("P004", 90, "1.49 0.23"), ("P012", 67.5, "0.24 1.29"), ("P018", 340, "0.46 2.45")):
        ours = [value(f"currents_{point}", "current", way(bearing)) / KNOT for way in (climate.across, climate.along)]
        tolerance = 0.03 * min(map(float, printed.split()))
        yield Comparison(f"Reference: current at {point}, across and along (kn)", printed, ours, tolerance)
    heights = [value("waves_P004", "waves", climate.magnitude, share) for share in (1, 0.01)]
    yield Comparison("Reference: Hs at P004, at 1 % and 0.01 % (m)", "0.85 1.17", heights, _CENTIMETRE)
