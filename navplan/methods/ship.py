"""A ship with every particular that the formulas need, and estimates for those that are seldom known."""

import math
from dataclasses import dataclass

from navplan.notes import Source, Term
from navplan.study.fields import Manoeuvrability, VesselType
from navplan.study.vessel import Vessel

# Lateral windage as a share of LOA·B [N]. Every other type is taken as high-sided.
_WINDAGE = {"tanker": 0.25, "bulk": 0.25, "cargo": 0.4, "container": 0.6, "gas": 0.6}
_HIGH_SIDED = 0.9

_PANAMAX_BEAM = 32.31
_RADIUS_LOA: dict[VesselType, tuple[float, Source]] = {
    "ferry": (5, "P"),
    "passenger": (5, "P"),
    "gas": (4, "U"),
    "cruise": (4, "U"),
    "cargo": (5, "U"),
    "tanker": (5, "U"),
    "bulk": (6, "U"),
    "container": (6, "U"),
    "roro": (5, "N"),
    "car_carrier": (5, "N"),
    "other": (7, "N"),
}


@dataclass(frozen=True)
class Ship:
    name: str
    type: VesselType
    loa: float
    lpp: float
    beam: float
    draught: float
    block_coefficient: float
    directions: tuple[str, ...]
    manoeuvrability: Manoeuvrability
    load_pct: float
    air_draught: float | None
    gm: float
    roll_period: float
    kg: float
    lateral_windage_m2: float
    frontal_windage_m2: float
    windage_from_bow: float
    windage_above_keel: float
    turning_radius: Term

    @property
    def volume(self) -> float:
        """∇ = Cb·Lpp·B·T."""
        return self.block_coefficient * self.lpp * self.beam * self.draught

    @property
    def midship_area(self) -> float:
        """As = 0.98·B·T [P]."""
        return 0.98 * self.beam * self.draught


# The particulars that `complete` estimates where a vessel lacks them, with the source of each estimate.
ESTIMATES: dict[str, Source] = {
    "block_coefficient": "N",
    "gm": "P",
    "kg": "S",
    "lateral_windage_m2": "N",
    "frontal_windage_m2": "N",
    "windage_from_bow": "N",
    "windage_above_keel": "N",
}
# The particulars that matter only to a ship under way.
UNDER_WAY = ("air_draught", "gm", "kg", "windage_from_bow", "windage_above_keel", "load_pct")


def complete(name: str, vessel: Vessel) -> Ship:
    cb = vessel.block_coefficient or vessel.implied_block_coefficient
    assert cb is not None
    gm = vessel.gm or vessel.beam / 25
    k = _WINDAGE.get(vessel.type, _HIGH_SIDED)
    lateral = vessel.lateral_windage_m2 or k * vessel.loa * vessel.beam
    return Ship(
        name=name,
        type=vessel.type,
        loa=vessel.loa,
        lpp=vessel.lpp,
        beam=vessel.beam,
        draught=vessel.draught,
        block_coefficient=cb,
        directions=("inbound", "outbound") if vessel.sails == "both" else (vessel.sails,),
        manoeuvrability=vessel.manoeuvrability,
        load_pct=vessel.load_pct,
        air_draught=vessel.air_draught,
        gm=gm,
        roll_period=vessel.roll_period or roll_period(vessel.beam, vessel.gm or 2 * vessel.beam / 25),
        kg=vessel.kg or metacentre_height(vessel.beam, vessel.draught, cb) - gm,
        lateral_windage_m2=lateral,
        frontal_windage_m2=vessel.frontal_windage_m2 or 2 * k * vessel.beam**2,
        windage_from_bow=vessel.windage_from_bow or vessel.lpp / 2,
        windage_above_keel=vessel.windage_above_keel or vessel.draught + lateral / (2 * vessel.loa),
        turning_radius=turning_radius(vessel),
    )


def roll_period(beam: float, gm: float) -> float:
    """Tr = 0.8·B/√GM [U]. Where GM is unknown the Japanese method takes a stiff ship, 2·B/25."""
    return 0.8 * beam / math.sqrt(gm)


def metacentre_height(beam: float, draught: float, cb: float) -> float:
    """KM = KB + BM [S]."""
    kb = draught * (0.84 - 0.33 * cb / (0.18 + 0.87 * cb))
    bm = beam**2 / (20.4 * cb * draught)
    return kb + bm


def turning_radius(vessel: Vessel) -> Term:
    """R = Lpp/(KR·δ) [P] where the rudder factor is known, else a multiple of LOA."""
    if vessel.rudder_factor:
        radius = vessel.lpp / (vessel.rudder_factor * math.radians(vessel.rudder_deg))
        inputs = {"Lpp": vessel.lpp, "KR": vessel.rudder_factor, "δ": vessel.rudder_deg}
        return Term("radius", radius, "Lpp/(KR·δ°)", "P", inputs)
    multiple, source = _RADIUS_LOA[vessel.type]
    if vessel.radius_loa:
        multiple, source = vessel.radius_loa, "given"
    elif vessel.type == "container" and vessel.beam > _PANAMAX_BEAM:
        multiple = 7
    return Term("radius", multiple * vessel.loa, "k·LOA", source, {"k": multiple, "LOA": vessel.loa})
