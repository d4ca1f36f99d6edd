"""Every fender on offer, tried against every impact, and ranked."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from navplan.berths.energy import Energies
from navplan.berths.panels import SizedPanel, SizedPile, size_panel, size_pile
from navplan.methods import berthing, chain, fenders
from navplan.notes import Notes, Place, Source, Term
from navplan.study.berths import Fender, FenderChoice
from navplan.units import EPSILON, Array

_FLOATING = ("pneumatic", "foam", "donut")


@dataclass(frozen=True)
class Offer:
    """A fender, and where its rating comes from: the generic cones are [N]."""

    fender: Fender
    source: Source = "given"


@dataclass(frozen=True)
class Demand:
    """What the fenders must meet. Each array has a value for each impact, and `drop` is from the deck to the water.

    With no `shortest_loa` they stand alone, as on dolphins. `length` is that of the row, where it is known.
    `lowest_edge` is how far below the deck any ship's side may end.
    """

    energy_knm: Array
    velocity: Array
    bow_radius: Array
    flare_deg: Array
    drop: Array | None
    angle_deg: float
    pressure_kpa: float | None
    shortest_loa: float | None
    length: float | None = None
    hard: bool = False
    lowest_edge: float = 0.0

    @classmethod
    def of(cls, energies: Energies, deck_level: float, length: float, *, hard: bool) -> "Demand":
        cases = energies.cases
        limits = [case.hull.pressure_kpa for case in cases if case.hull.pressure_kpa]
        return cls(
            energy_knm=np.array([case.by[energies.method].design_knm for case in cases]),
            velocity=np.array([case.by[energies.method].velocity for case in cases]),
            bow_radius=np.array([case.hull.bow_radius for case in cases]),
            flare_deg=np.array([case.hull.flare_deg for case in cases]),
            drop=np.array([min(max(deck_level - case.level.height, 0), case.loading.freeboard) for case in cases]),
            angle_deg=energies.fender_angle_deg,
            pressure_kpa=min(limits, default=None),
            shortest_loa=None if energies.dolphin_spacing else min(case.hull.loa for case in cases),
            length=length,
            hard=hard and energies.method == "wg33",
            lowest_edge=max(0, *(deck_level - case.level.height - case.loading.freeboard for case in cases)),
        )


@dataclass(frozen=True)
class Failure:
    """A check that a fender fails, with its value and the limit."""

    check: str
    value: float
    limit: float


@dataclass(frozen=True)
class Candidate:
    """`case` is the index of the impact that uses most of its capacity. `clearance` is what the flare leaves."""

    name: str
    type: str
    source: Source
    size: float
    rated_energy_knm: float
    rated_reaction_kn: float
    case: int
    energy_knm: float
    capacity: Term
    reaction: Term
    least_reaction_kn: float
    utilisation: float
    efficiency: float
    angle_deg: float
    compression_time_s: float
    projection: float
    deflection: float
    below_deck: float
    clearance: float
    spacing: float | None
    spacing_limit: Term | None
    pressure_kpa: float
    panel: SizedPanel | None
    pile: SizedPile | None
    failures: tuple[Failure, ...]

    @property
    def floats(self) -> bool:
        return self.type in _FLOATING


@dataclass(frozen=True)
class Contact:
    """The design energy shared among the fenders that a bow meets, centred on one or between two."""

    centred: str
    fenders: int
    deflection_pct: float
    reaction_kn: float


@dataclass(frozen=True)
class Selection:
    """Adequate fenders come first, by least reaction; the others follow, the nearest to adequate first."""

    chosen: Candidate | None
    contacts: tuple[Contact, ...]
    candidates: tuple[Candidate, ...]


def select_fender(
    place: Place, offers: Sequence[Offer], demand: Demand, given: FenderChoice, notes: Notes
) -> Selection:
    """One fender, or one panel's, takes the whole of every impact: no credit is taken for its neighbours."""
    ranked = sorted((_try(offer, demand, given) for offer in offers), key=_rank)
    best = next((item for item in ranked if item.name == given.use), ranked[0])
    defaults: dict[str, Source] = {"clearance_pct": "P"}
    defaults |= {"coldest_c": "U", "hottest_c": "U"} if best.type in fenders.RUBBER else {}
    notes.assume_defaults(place, given, defaults, "fenders.")
    for failure in best.failures:
        code = "fender_inadequate" if given.use else "fender_none"
        values = {"value": failure.value, "limit": failure.limit}
        notes.find(code, place, fender=best.name, check_word=failure.check, **values)
    if best.failures and not given.use:
        return Selection(None, (), tuple(ranked))

    if best.panel:
        panel: dict[str, Source] = {"thickness": "U", "mass_kg_m2": "P", "facing": "N", "chain_angle_deg": "U"}
        notes.assume_defaults(place, given.panel, panel, "fenders.panel.")
    if best.source != "given":
        notes.find("fender_generic", place, fender=best.name)
    if best.type != "cone" and None in given.factors.model_dump().values():
        notes.find("fender_factors", place, fender=best.name)
    quickest = float(fenders.compression_time(best.deflection, demand.velocity.max()))
    if best.type in fenders.RUBBER and not given.factors.speed and quickest < fenders.CONE_TIME[0][0]:
        notes.find("fender_struck_fast", place, fender=best.name, seconds=quickest)
    return Selection(best, tuple(_contacts(best, demand)), tuple(ranked))


def _rank(item: Candidate) -> tuple[float, ...]:
    # Too small a fender is further from adequate than one that absorbs the energy and fails another check.
    return bool(item.failures), max(item.utilisation, 1), len(item.failures), item.reaction.value, item.size


def _conditions(fender: Fender, times: Array, given: FenderChoice) -> tuple[float, float, Array, float]:
    """The factors for heat and for cold, for speed on energy in each impact, and for speed on reaction."""
    own, rubber = given.factors, fender.type in fenders.RUBBER
    hot, cold = fenders.look_up(fenders.CONE_TEMPERATURE, np.array([given.hottest_c, given.coldest_c])).tolist()
    speed = fenders.look_up(fenders.CONE_TIME, times)
    if not rubber:
        hot, cold, speed = 1.0, 1.0, np.ones_like(times)
    # Slower than its table reaches, a fender gains nothing; and the cone's gains are not lent to another shape.
    gain = np.where((times <= fenders.CONE_TIME[-1][0]) & (fender.type == "cone"), speed, 1.0)
    if fender.type != "cone":
        hot, cold = min(hot, 1.0), max(cold, 1.0)
    if own.speed:
        speed = gain = np.full_like(times, own.speed)
    return own.hot or hot, own.cold or cold, gain, float(speed.max())


def _foam_factors(fender: Fender, cycle: int) -> tuple[float, float]:
    """On energy and on reaction. Foam of no stated grade takes the worst for each.

    It must also serve at its third compression, so another neither adds energy nor eases the reaction.
    """
    if fender.type not in ("foam", "donut"):
        return 1.0, 1.0
    factors = [fenders.foam_factor(grade, cycle) for grade in ([fender.grade] if fender.grade else fenders.FOAM_GRADES)]
    return min(*factors, 1.0), max(*factors, 1.0)


def _try(offer: Offer, demand: Demand, given: FenderChoice) -> Candidate:
    fender, panelled = offer.fender, offer.fender.type in fenders.PANELLED
    pile_given = given.pile if fender.type == "donut" and given.pile and given.pile.diameter < fender.size else None
    body = (fender.size - pile_given.diameter) / 2 if pile_given else fender.size
    deflection = body * (fender.deflection_pct or fenders.DEFLECTION_PCT[fender.type]) / 100
    units = given.panel.units if panelled else 1

    times = fenders.compression_time(deflection, demand.velocity)
    tolerance = fenders.TOLERANCE_PCT[fender.type] if fender.tolerance_pct is None else fender.tolerance_pct
    under, over = fenders.tolerances(fender.type, tolerance)
    hot, cold, gain, stiffening = _conditions(fender, times, given)
    worn, fresh = _foam_factors(fender, given.foam_cycle)
    stiffest = {"n": units, "R0": fender.reaction_kn, "ftol": over, "ftemp": cold, "fv": stiffening, "fcyc": fresh}
    reaction = _product("R", stiffest, "kN")
    softest = units * fender.reaction_kn * (1 - tolerance / 100) * hot * worn

    panel = size_panel(fender, deflection, reaction.value, demand.pressure_kpa, given.panel) if panelled else None
    pile = size_pile(fender, softest, reaction.value, pile_given) if pile_given else None
    projection = body + (panel.thickness if panel else 0.0)
    height = np.full_like(demand.velocity, demand.lowest_edge + (panel.height / 2 if panel else fender.size))
    if given.below_deck is not None:
        height[:] = given.below_deck
    elif fender.type in _FLOATING and demand.drop is not None:
        height = demand.drop
    left = projection - deflection - fenders.flare_loss(height, demand.flare_deg)
    needed = projection * given.clearance_pct / 100
    spacing, limit = _spacing(demand, left, needed, given.spacing)

    in_plan = np.maximum(demand.angle_deg, fenders.contact_angle(spacing or 0.0, demand.bow_radius))
    angles = fenders.compound_angle(in_plan, demand.flare_deg)
    tilt = np.minimum(np.full_like(angles, given.factors.angle or fenders.look_up(fenders.CONE_ANGLE, angles)), 1)
    from_pile = pile.energy.value if pile else 0.0
    capacities = units * fender.energy_knm * under * tilt * hot * gain * worn + from_pile
    case = int((demand.energy_knm / capacities).argmax())
    weakest = {"n": units, "E0": fender.energy_knm, "ftol": under, "fang": tilt[case], "ftemp": hot, "fv": gain[case]}
    capacity = _product("Ecap", weakest | {"fcyc": worn}, "kNm", from_pile)

    # A soft fender flattens against the hull over about π/2 times its deflection [N].
    pressure = panel.pressure.value if panel else reaction.value / (math.pi / 2 * deflection * (fender.length or 1))
    breadth = panel.width if panel else fender.size if fender.type == "donut" else fender.length or 0.0
    # Each is a value and the most that it may be.
    checks = {
        "energy_absorbed": (float(demand.energy_knm[case]), capacity.value),
        "contact_angle": (float(angles.max()), None if given.factors.angle else fenders.CONE_ANGLE[-1][0]),
        "greatest_reaction": (reaction.value, given.greatest_reaction_kn),
        "hull_pressure": (pressure, demand.pressure_kpa),
        "flare_clearance": (needed, float(left.min())),
        "fender_spacing": (spacing or 0.0, limit.value if limit else None),
        "fender_breadth": (breadth, spacing),
        "fender_deflection": (deflection, berthing.HARD_DEFLECTION if demand.hard else None),
        **(_panel_checks(panel, units * fender.size, deflection) if panel else {}),
        **({"pile_stress": (pile.stress.value, pile_given.allowable_mpa)} if pile and pile_given else {}),
    }
    failures = [
        Failure(check, value, most)
        for check, (value, most) in checks.items()
        if most is not None and value > most + EPSILON
    ]
    if fender.type == "donut" and not pile:
        failures.append(Failure("pile_diameter", given.pile.diameter if given.pile else 0.0, fender.size))
    return Candidate(
        name=fender.name,
        type=fender.type,
        source=offer.source,
        size=fender.size,
        rated_energy_knm=fender.energy_knm,
        rated_reaction_kn=fender.reaction_kn,
        case=case,
        energy_knm=float(demand.energy_knm[case]),
        capacity=capacity,
        reaction=reaction,
        least_reaction_kn=softest,
        utilisation=float(demand.energy_knm[case]) / capacity.value,
        efficiency=float(capacities.min()) / reaction.value,
        angle_deg=float(angles[case]),
        compression_time_s=float(times[case]),
        projection=projection,
        deflection=deflection,
        below_deck=float(height.max()),
        clearance=float(left.min()),
        spacing=spacing,
        spacing_limit=limit,
        pressure_kpa=pressure,
        panel=panel,
        pile=pile,
        failures=tuple(failures),
    )


def _product(symbol: str, factors: dict[str, float], unit: str, from_pile: float = 0.0) -> Term:
    """The count of units and the foam's cycle are left out where they are 1."""
    shown = {key: float(value) for key, value in factors.items() if value != 1 or key not in ("n", "fcyc")}
    value, formula = math.prod(shown.values()) + from_pile, "·".join(shown) + " + Ep" * bool(from_pile)
    return Term(symbol, value, formula, "P", shown | ({"Ep": from_pile} if from_pile else {}), unit)


def _spacing(demand: Demand, left: Array, needed: float, given: float | None) -> tuple[float | None, Term | None]:
    """The spacing and its limit. `left` is the compressed projection less what the flare takes."""
    if demand.shortest_loa is None:
        return None, None
    by_bow = fenders.greatest_spacing(demand.bow_radius, left - needed)
    worst, by_length = int(by_bow.argmin()), fenders.SPACING_LOA * demand.shortest_loa
    inputs = {"RB": float(demand.bow_radius[worst]), "hc": float(left[worst]), "C": needed, "LOA": demand.shortest_loa}
    most = min(float(by_bow[worst]), by_length)
    if not most:  # The flare leaves no clearance at any spacing.
        return given, None
    limit = Term("Smax", most, "min(2·√(RB² − (RB − hc + C)²), 0.15·LOA)", "P", inputs)
    if given or not demand.length:
        return given or most, limit
    return demand.length / math.ceil(demand.length / most - EPSILON), limit


def _panel_checks(panel: SizedPanel, stack: float, deflection: float) -> dict[str, tuple[float, float | None]]:
    breaking = max((item.breaking_kn for item in panel.chains), default=0.0)
    return {
        "panel_height": (stack, panel.height),
        "peak_pressure": (min(panel.peak_ratio, 99.0), fenders.GREATEST_PEAK),
        "chain_reach": (deflection, panel.chain_reach),
        "chain_strength": (breaking, chain.breaking_load_kn(chain.SIZES_MM[-1])),
    }


def _contacts(chosen: Candidate, demand: Demand) -> Iterator[Contact]:
    """Only where the deflection curve is known. Each unit is taken at its least energy and its greatest reaction."""
    if chosen.type != "cone" or not chosen.spacing:
        return
    radius, rated_pct = float(demand.bow_radius[chosen.case]), 100 * chosen.deflection / chosen.size
    for centred in ("on_one", "between_two"):
        count, energy, reaction = fenders.shared_contact(
            radius, chosen.spacing, chosen.deflection, even=centred == "between_two"
        )
        if energy[-1] >= chosen.utilisation - EPSILON:
            step = min(int(np.searchsorted(energy, chosen.utilisation)), len(energy) - 1)
            greatest = float(reaction[: step + 1].max()) * chosen.reaction.value
            yield Contact(centred, int(count[step]), rated_pct * step / (len(energy) - 1), greatest)
