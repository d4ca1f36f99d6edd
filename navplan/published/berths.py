"""The fender manual's examples, and a rough check against Itajaí's berths 3 and 4."""

from collections.abc import Iterator
from typing import Any

from navplan.calculators import calculate
from navplan.methods import berthing
from navplan.published.record import Case, Comparison
from navplan.units import KNOT, G

# Type, rated kNm and kN. The manual gives no sizes, and with every factor at 1 they do not bear on the efficiency.
_RATED = (
    ("cone", 501, 955),
    ("cone", 498, 1186),
    ("cylindrical", 506, 1771),
    ("pneumatic", 491, 1315),
    ("foam", 540, 1005),
)
_ROUGH = "A rough check only: the paper prints no dimensions, so the catalogue's 6,500 and 14,000 TEU ships stand in"
_SHIPS = ("container, 6,500 TEU", "container, 14,000 TEU")


def cases() -> Iterator[Case]:
    yield Case("Fender design manual (ShibataFenderTeam)", tuple(_manual()))
    yield Case("Itajaí berths 3 and 4 (a rough check only)", tuple(_itajai()))


def _manual() -> Iterator[Comparison]:
    def tanker(*one_in: float) -> Any:
        ship = {"displacement_t": 125_000, "lpp": 236, "beam": 43, "draught": 15.1, "depth": 18, "velocity": 0.1}
        risk = {"berthings_per_year": 12, "life_years": 25, "one_in": one_in}
        return calculate("berthing", ship | {"angle_deg": 5, "contact": 1 / 3, "risk": risk}).detail

    fast_and_steep, at_low_tide_too = tanker(100, 40), tanker(100, 40, 18.5)
    terms = {key: term.value for key, term in fast_and_steep.governing.by["wg33"].terms.items()}
    yield Comparison("Tanker at the third point: Cb", "0.796", [terms["Cb"]], 0.0005)
    yield Comparison("Its R (m) and γ (°)", "44.8 56.3", [terms["R"], terms["γ"]], 0.05)
    k = float(berthing.gyration_radius(round(terms["Cb"], 3), 236))
    yield Comparison("Its K, from Cb rounded as printed (m)", "61.7", [k], 0.05)
    ce = float(berthing.eccentricity(round(k, 1), round(terms["R"], 1), round(terms["γ"], 1)))
    yield Comparison("Its CE, from K, R and γ rounded as printed", "0.761", [ce], 0.0005)
    cause = "The manual rounds each figure before it takes the next step"
    yield Comparison("Its K, with nothing rounded (m)", "61.7", [terms["K"]], 0.005, cause, "61.65")
    yield Comparison("Its CE, with nothing rounded", "0.761", [terms["CE"]], 0.00005, cause, "0.7604")
    yield Comparison(
        "Efficiency: cone, double cone, cylinder (at ±10 %), pneumatic, foam",
        "0.43 0.34 0.23 0.34 0.40",
        [_efficiency(*rated) for rated in _RATED],
        0.005,
    )
    yield Comparison(
        "Top speed at the top angle: return period (years)", "333", [fast_and_steep.risk.return_years], 0.5
    )
    chances = [found.risk.chance_pct for found in (fast_and_steep, at_low_tide_too)]
    yield Comparison("Its chance in 25 years, and at the lowest tide too (%)", "7.2 0.4", chances, 0.05)


def _efficiency(kind: str, energy: float, reaction: float) -> float:
    unit = {"name": kind, "type": kind, "size": 1, "length": 4, "energy_knm": energy, "reaction_kn": reaction}
    unit |= {"tolerance_pct": 10} if kind == "cylindrical" else {}
    rated = {"offered": unit, "factors": dict.fromkeys(("angle", "hot", "cold", "speed"), 1)}
    found = calculate("fender", rated | {"energy_knm": 400, "velocity": 0.1, "angle_deg": 0})
    return float(found.detail.candidates[0].efficiency)


def _itajai() -> Iterator[Comparison]:
    berthed = {"depth": 14, "velocity": 0.12, "contact": 0.25, "method": "nbr9782"}
    energies = [calculate("berthing", berthed | {"vessel": ship}).figures["design_energy_knm"] / G for ship in _SHIPS]
    yield Comparison("Ed by NBR 9782, 70,000 and 166,000 DWT (tf·m)", "63.02 111.53", energies, 0.5, _ROUGH, "68 124")
    weather = {"depth": 14, "wind_kn": 13 / KNOT, "current_kn": 0.93 / KNOT}
    # Fully laden, the larger would be aground.
    afloat = {"vessel": _SHIPS[0]}, {"vessel": _SHIPS[1], "draught": 12.7}
    loads = [
        load.total_kn / G
        for ship in afloat
        for load in calculate("mooring", weather | ship).detail.loads[::-1]
        if load.method == "nbr9782"
    ]
    cause = (
        f"{_ROUGH}, the larger at 12.7 m, with estimated windage. Nor are the current's angle and k printed. Abeam, as "
        "here, k is 4.7 for a laden ship in 14 m of water; the paper's laden loads need about 2"
    )
    what = "Mooring load by NBR 9782, each in ballast and laden (tf)"
    yield Comparison(what, "224.82 427.32 499.72 647.36", loads, 0.5, cause, "340 906 500 1117")
