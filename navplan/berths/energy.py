"""Berthing energy by each method, for every vessel, loading and water level."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from navplan.berths.hulls import Hull, Level, Loading, abnormal_factor
from navplan.methods import berthing
from navplan.notes import Notes, Place, Source, Term
from navplan.study.berths import Berthing, EnergyMethod, Structure

# Common practice [U]: the angle with and without tugs; dolphins this share of LOA apart, and within these shares;
# and how far off their middle, as a share of LOA, a ship may arrive.
_ANGLE_DEG = {True: 6.0, False: 10.0}
_DOLPHINS_LOA, _DOLPHINS_WITHIN, _OFF_MIDDLE_LOA = 0.3, (0.25, 0.4), 0.05
# As in the fender manual's example. It gives more energy than the quarter point.
_THIRD_POINT = 1 / 3


@dataclass(frozen=True)
class Energy:
    """By one method. `design_knm` is WG33's abnormal energy, and the others' factored one."""

    velocity: float
    normal_knm: float
    factor: float
    design_knm: float
    terms: Mapping[str, Term]


@dataclass(frozen=True)
class Impact:
    """One vessel, loading and level. `added_mass` holds CM by each of WG33's three methods."""

    vessel: str
    level: Level
    loading: Loading
    contact: float | None
    added_mass: Mapping[str, float]
    by: Mapping[str, Energy]
    hull: Hull = field(metadata={"figure": False})


@dataclass(frozen=True)
class LifeRisk:
    one_in: float
    return_years: float
    life_years: float
    chance_pct: float


@dataclass(frozen=True)
class Energies:
    """`method` sizes the fenders, and `governing` is its worst case. `fender_angle_deg` is the hull's, in plan."""

    method: EnergyMethod
    approach: str
    angle_deg: float
    fender_angle_deg: float
    dolphin_spacing: float | None
    design_knm: float
    governing: Impact
    cases: tuple[Impact, ...]
    risk: LifeRisk | None


def berthing_energies(
    place: Place, hulls: Sequence[Hull], levels: Sequence[Level], given: Berthing, structure: Structure, notes: Notes
) -> Energies:
    angle = given.angle_deg
    if angle is None:
        notes.assume(place, "angle_deg", angle := _ANGLE_DEG[given.tugs], "U")
    if spacing := dolphins_apart(hulls, given):
        _check_dolphins(place, hulls, spacing, given, notes)
    _note_defaults(place, hulls, given, notes)
    cases = tuple(
        _impact(hull, loading, level, given, structure, angle, _contact(hull, given, spacing))
        for hull in hulls
        for loading in hull.loadings
        for level in levels
    )
    for case in cases:
        if case.level.depth <= case.loading.draught:
            least = min(level.depth for level in levels)
            notes.find("berth_aground", place, vessel=case.vessel, draught=case.hull.laden.draught, depth=least)
    governing = max(cases, key=lambda case: case.by[given.sized_by].design_knm)
    risk = None
    if given.risk:
        one_in, life = math.prod(given.risk.one_in), given.risk.life_years
        period, chance = berthing.life_risk(given.risk.berthings_per_year, one_in, life)
        risk = LifeRisk(one_in, period, life, 100 * chance)
    return Energies(
        method=given.sized_by,
        approach=given.approach,
        angle_deg=angle,
        fender_angle_deg=angle + (given.tangent_deg if given.approach == "lock" else 0),
        dolphin_spacing=spacing,
        design_knm=governing.by[given.sized_by].design_knm,
        governing=governing,
        cases=cases,
        risk=risk,
    )


def _note_defaults(place: Place, hulls: Sequence[Hull], given: Berthing, notes: Notes) -> None:
    defaults: dict[str, Source] = {"approach": "N", "added_mass": "P"}
    defaults |= {"nbr_rigidity": "P", "nbr_factor": "U"} if given.has_speed else {}
    defaults |= {"tangent_deg": "P"} if given.approach == "lock" else {}
    notes.assume_defaults(place, given, defaults | ({"tugs": "N"} if given.navigation else {}))
    if given.contact is None and given.approach in ("side", "lock"):
        notes.assume(place, "contact", _THIRD_POINT, "P")
    if given.navigation and not given.tugs and not given.no_tug_factor:
        notes.assume(place, "no_tug_factor", berthing.WITHOUT_TUGS[given.navigation], "P")
    for hull in hulls if given.has_speed and not given.abnormal_factor else ():
        eta = abnormal_factor(hull.type, hull.laden.displacement_t)
        printed = hull.type != "other" and eta in berthing.ABNORMAL_FACTORS.get(hull.type, (eta,))
        notes.assume(Place("vessel", hull.name), "abnormal_factor", eta, "P" if printed else "N")
    for hull in hulls if given.navigation else ():
        if (mass := hull.loadings[-1].displacement_t) < berthing.DISPLACEMENTS_T[0]:
            notes.find("berthing_speed_held", place, vessel=hull.name, displacement_t=mass)


def dolphins_apart(hulls: Sequence[Hull], given: Berthing) -> float | None:
    """None unless the ships berth on dolphins."""
    shortest, longest = min(hull.loa for hull in hulls), max(hull.loa for hull in hulls)
    usual = min(_DOLPHINS_LOA * longest, _DOLPHINS_WITHIN[1] * shortest)
    return given.dolphin_spacing or usual if given.approach == "dolphin" else None


def _check_dolphins(place: Place, hulls: Sequence[Hull], spacing: float, given: Berthing, notes: Notes) -> None:
    least, most = _DOLPHINS_WITHIN
    if not given.dolphin_spacing:
        notes.assume(place, "dolphin_spacing", spacing, "U")
    for hull in hulls:
        if spacing >= hull.lpp:
            notes.find("dolphins_missed", place, vessel=hull.name, spacing=spacing, lpp=hull.lpp)
        elif not least <= round(spacing / hull.loa, 6) <= most:
            notes.find("dolphin_spacing", place, vessel=hull.name, spacing=spacing, share=spacing / hull.loa)


def _contact(hull: Hull, given: Berthing, dolphin_spacing: float | None) -> float | None:
    if given.approach == "end" or given.contact is not None:
        return given.contact
    if dolphin_spacing is None:
        return _THIRD_POINT
    return max(0.5 - max(dolphin_spacing / 2 - _OFF_MIDDLE_LOA * hull.loa, 0) / hull.lpp, 0)


def _impact(
    hull: Hull,
    loading: Loading,
    level: Level,
    given: Berthing,
    structure: Structure,
    angle: float,
    contact: float | None,
) -> Impact:
    mass, draught, clearance = loading.displacement_t, loading.draught, level.depth - loading.draught
    hull_is = {"M": mass, "Lpp": hull.lpp, "B": hull.beam, "T": draught}
    cb = Term("Cb", loading.block_coefficient, "M/(1.025·Lpp·B·T)", "P", hull_is, "")
    added = _added_masses(hull.beam, draught, cb.value, clearance)
    shared = [cb, added[given.added_mass], *_eccentricity(hull, cb.value, angle, contact)]
    by = {}
    if given.has_speed:
        speed = _speed(mass, given, angle)
        # A ship that comes in end on traps no water against the wall.
        cushioned = given.added_mass != "pianc" and given.approach != "end"
        cushion = berthing.configuration(structure, clearance, draught, angle) if cushioned else 1.0
        softness = berthing.HARD_SOFTNESS if given.hard_fenders else 1.0
        factors = {"CM": shared[1].value, "CE": shared[-1].value, "CC": cushion, "CS": softness}
        eta = given.abnormal_factor or abnormal_factor(hull.type, hull.laden.displacement_t)
        by["wg33"] = _energy(("EN", "η", "EA"), {"M": mass}, speed, factors, eta, shared, ("P", "P"))
        by["nbr9782"] = _by_nbr(hull, loading, speed, contact, given)
    if given.wg211:
        speed = Term("v", given.wg211.velocity, "given", "given", unit="m/s")
        factors = {"CM": shared[1].value, "CE": shared[-1].value}
        by["wg211"] = _energy(("Ek", "γE", "Ed"), {"M": mass}, speed, factors, given.wg211.factor, shared, ("S", "S"))
    return Impact(hull.name, level, loading, contact, {key: term.value for key, term in added.items()}, by, hull)


def _speed(mass: float, given: Berthing, angle: float) -> Term:
    if given.forward_speed:
        speed = float(berthing.lock_speed(given.forward_speed, given.tangent_deg, angle))
        inputs = {"V": given.forward_speed, "θ": given.tangent_deg, "α": angle}
        return Term("v", speed, "V·sin(θ° + α°)", "P", inputs, "m/s")
    if given.navigation:
        table = float(berthing.brolsma_speed(mass, given.navigation))
        times = 1.0 if given.tugs else given.no_tug_factor or berthing.WITHOUT_TUGS[given.navigation]
        return Term("v", times * table, "k·vB", "P", {"k": times, "vB": table}, "m/s")
    assert given.velocity
    return Term("v", given.velocity, "given", "given", unit="m/s")


def _added_masses(beam: float, draught: float, cb: float, clearance: float) -> dict[str, Term]:
    methods = {
        "pianc": (berthing.pianc_added_mass(clearance, draught), "min(max(1.875 − 0.75·Kc/T, 1.5), 1.8)"),
        "ueda": (berthing.ueda_added_mass(draught, beam, cb), "1 + π·T/(2·B·Cb)"),
        "vasco_costa": (berthing.vasco_costa_added_mass(draught, beam), "1 + 2·T/B"),
    }
    inputs = {"Kc": clearance, "T": draught, "B": beam, "Cb": cb}
    return {key: Term("CM", float(value), formula, "P", inputs, "") for key, (value, formula) in methods.items()}


def _eccentricity(hull: Hull, cb: float, angle: float, contact: float | None) -> list[Term]:
    """CE comes last."""
    if contact is None:
        return [Term("CE", 1.0, "1", "P", unit="")]
    k = float(berthing.gyration_radius(cb, hull.lpp))
    r = float(berthing.contact_distance(hull.lpp, hull.beam, contact * hull.lpp))
    gamma = float(berthing.velocity_angle(angle, hull.beam, r))
    ce = float(berthing.eccentricity(k, r, gamma))
    return [
        Term("K", k, "(0.19·Cb + 0.11)·Lpp", "P", {"Cb": cb, "Lpp": hull.lpp}),
        Term("R", r, "√((Lpp/2 − x)² + (B/2)²)", "P", {"Lpp": hull.lpp, "x": contact * hull.lpp, "B": hull.beam}),
        Term("γ", gamma, "90 − α − asin(B/(2·R))·180/π", "P", {"α": angle, "B": hull.beam, "R": r}, "°"),
        Term("CE", ce, "(K² + R²·cos(γ°)²)/(K² + R²)", "P", {"K": k, "R": r, "γ": gamma}, ""),
    ]


def _by_nbr(hull: Hull, loading: Loading, speed: Term, contact: float | None, given: Berthing) -> Energy:
    water = float(berthing.nbr_added_mass(loading.draught, hull.lpp))
    arm = {"r": hull.lpp / 4, "l": 0.0 if contact is None else abs(0.5 - contact) * hull.lpp}
    ce = float(berthing.nbr_eccentricity(arm["r"], arm["l"]))
    terms = [
        Term("M2", water, "1.025·π·T²·Lpp/4", "P", {"T": loading.draught, "Lpp": hull.lpp}, "t"),
        Term("Ce", ce, "r²/(l² + r²)", "P", arm, ""),
    ]
    masses, factors = {"M1": loading.displacement_t, "M2": water}, {"Ce": ce, "Cr": given.nbr_rigidity}
    return _energy(("Ec", "γf", "Ed"), masses, speed, factors, given.nbr_factor, terms, ("P", "U"))


def _energy(
    symbols: tuple[str, str, str],
    masses: Mapping[str, float],
    speed: Term,
    coefficients: Mapping[str, float],
    factor: float,
    before: Sequence[Term],
    sources: tuple[Source, Source],
) -> Energy:
    """Every method is ½·mass·v² times its coefficients, and then a factor. `symbols` name the three."""
    plain, times, factored = symbols
    normal = float(berthing.kinetic_energy(sum(masses.values()), speed.value)) * math.prod(coefficients.values())
    mass = next(iter(masses)) if len(masses) == 1 else f"({' + '.join(masses)})"
    inputs = {**masses, "v": speed.value, **coefficients}
    terms = [
        speed,
        *before,
        Term(plain, normal, f"0.5·{mass}·v²·{'·'.join(coefficients)}", sources[0], inputs, "kNm"),
        Term(factored, factor * normal, f"{times}·{plain}", sources[1], {times: factor, plain: normal}, "kNm"),
    ]
    return Energy(speed.value, normal, factor, factor * normal, {term.symbol: term for term in terms})
