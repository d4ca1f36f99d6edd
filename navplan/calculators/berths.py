"""Berthing energy, a fender and a mooring for one ship, by the same code as a berth in a study."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from navplan.berths.energy import berthing_energies
from navplan.berths.hulls import Hull, Level, hull_of
from navplan.berths.layout import bollards_of
from navplan.berths.lines import Holding, Lie, hold
from navplan.berths.loads import Flows, Load, flows_at, ship_loads
from navplan.berths.parts import Bollards
from navplan.berths.selection import Demand, select_fender
from navplan.berths.sizing import BEARING_LPP, size_bollards
from navplan.calculators.calculation import Calculation, Calculator
from navplan.methods import fenders, quay
from navplan.methods.ship import complete
from navplan.metocean.climate import DesignValue
from navplan.metocean.stations import Weather
from navplan.notes import STUDY, Notes
from navplan.readers.berths import on_offer
from navplan.readers.vessels import note_vessel
from navplan.study import fields
from navplan.study.berths import Berthing, FenderChoice, Mooring, Structure, Velocity
from navplan.study.catalogue import look_up
from navplan.study.explain import validate
from navplan.study.fields import Choice, Mistake, Table
from navplan.study.vessel import Vessel


class _Afloat(Table):
    """A ship, from the catalogue or by her own figures, in so much water."""

    catalogue: str | None = None
    type: Annotated[fields.VesselType | None, Choice] = None
    displacement_t: float | None = Field(None, gt=0)
    block_coefficient: float | None = Field(None, ge=0.2, le=1)
    loa: float | None = Field(None, ge=3, le=600)
    lpp: float | None = Field(None, ge=3, le=600)
    beam: float | None = Field(None, ge=0.5)
    draught: float | None = Field(None, ge=0.1, le=40)
    depth: float = Field(gt=0, le=1000)

    @model_validator(mode="after")
    def _has_one_mass(self) -> Self:
        if self.displacement_t and self.block_coefficient:
            raise Mistake("both displacement_t and block_coefficient set her mass", "Keep one of them.")
        return self

    def vessel(self, calculator: str, **otherwise: Any) -> Vessel:
        own = self.model_dump(include=set(Vessel.model_fields), exclude_none=True)
        return validate(Vessel, own if self.catalogue else otherwise | own, Path(f"navplan calc {calculator}"))


class BerthingInput(Berthing, _Afloat):
    """At the one draught that is given. `depth` is that of the water then."""

    structure: Annotated[Structure, Choice] = "open"


def berthing(given: BerthingInput, notes: Notes) -> Calculation:
    vessel = given.vessel("berthing", type="other", loa=given.lpp or 600)
    vessel = vessel.model_copy(update={"ballast_draught": vessel.draught})
    # None of the particulars that are estimated for her bears on the energy.
    hull = hull_of(complete(vessel.catalogue or "ship", vessel), vessel, Notes())
    found = berthing_energies(STUDY, [hull], [Level("given", 0.0, given.depth)], given, given.structure, notes)
    case = found.governing
    energy = case.by[found.method]
    figures: dict[str, Any] = {"normal_energy_knm": energy.normal_knm, "design_energy_knm": energy.design_knm}
    figures |= {"method": found.method, "velocity": energy.velocity, "factor": energy.factor}
    figures |= {"block_coefficient": case.loading.block_coefficient, "added_mass": case.added_mass}
    figures |= {"eccentricity": energy.terms["Ce" if found.method == "nbr9782" else "CE"].value}
    figures |= {"design_energies_knm": {method: by.design_knm for method, by in case.by.items()}}
    if found.risk:
        figures |= {"return_years": found.risk.return_years, "risk_pct": found.risk.chance_pct}
    return Calculation(figures, found, notes)


class FenderInput(FenderChoice):
    """`energy_knm` is the abnormal energy. With a ship, the spacing along a quay is worked too."""

    energy_knm: float = Field(gt=0, le=100_000)
    velocity: Velocity
    angle_deg: float = Field(ge=0, le=45)
    hull_pressure_kpa: float | None = Field(None, ge=20, le=5000)
    flare_deg: float = Field(0, ge=0, le=45)
    catalogue: str | None = None
    loa: float | None = Field(None, ge=3, le=600)
    beam: float | None = Field(None, ge=0.5, le=100)
    block_coefficient: float | None = Field(None, ge=0.2, le=1)

    @model_validator(mode="before")
    @classmethod
    def _from_the_catalogue(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(data.get("catalogue"), str):
            return data
        ship = Vessel.model_validate(look_up(data["catalogue"]))
        return ship.model_dump(include={"loa", "beam", "block_coefficient"}) | data

    @model_validator(mode="after")
    def _has_a_whole_ship_or_none(self) -> Self:
        if [self.loa, self.beam, self.block_coefficient].count(None) not in ((0,) if self.spacing else (0, 3)):
            remedy = 'Give all three, or vessel="container, 8,000 TEU".'
            raise Mistake("the spacing needs loa, beam and block_coefficient", remedy)
        if self.loa and self.beam and self.beam >= self.loa:
            raise Mistake("the beam is not less than the length", "Check them: they are in metres.", "beam")
        return self


def _side_of_hull(given: FenderInput, notes: Notes) -> tuple[float | None, float]:
    """The pressure that it can take, and its flare."""
    if given.catalogue:
        own = given.model_dump(include={"catalogue", "hull_pressure_kpa", "flare_deg"}, exclude_unset=True)
        vessel = Vessel.model_validate(own)
        hull = hull_of(complete(given.catalogue, vessel), vessel, notes)
        notes.drop("mooring_")  # Her windage has no bearing on a fender.
        return hull.pressure_kpa, hull.flare_deg
    if not given.hull_pressure_kpa:
        notes.assume(STUDY, "hull_pressure_kpa", fenders.UNLISTED_PRESSURE_KPA, "N")
    notes.assume_defaults(STUDY, given, {"flare_deg": "N"})
    return given.hull_pressure_kpa or fenders.UNLISTED_PRESSURE_KPA, given.flare_deg


def fender(given: FenderInput, notes: Notes) -> Calculation:
    radius = np.inf
    if given.loa and given.beam and given.block_coefficient:
        radius = fenders.bow_radius(given.loa, given.beam, given.block_coefficient)
    pressure, flare_deg = _side_of_hull(given, notes)
    each = (np.array([value]) for value in (given.energy_knm, given.velocity, radius, flare_deg))
    energy, velocity, bow, flare = each
    demand = Demand(energy, velocity, bow, flare, None, given.angle_deg, pressure, given.loa)
    found = select_fender(STUDY, on_offer(given, (), Path("navplan calc fender"), ""), demand, given, notes)
    figures: dict[str, Any] = dict.fromkeys(("fender", "capacity_knm", "reaction_kn", "utilisation", "efficiency"))
    if chosen := found.chosen:
        answers = chosen.name, chosen.capacity.value, chosen.reaction.value, chosen.utilisation, chosen.efficiency
        figures = dict(zip(figures, answers, strict=True))
    return Calculation(figures | {"spacing_m": chosen and chosen.spacing}, found, notes)


class MooringInput(Mooring, _Afloat):
    """Along a straight quay, with its deck so far above the water. With no angle, the current may come abeam."""

    wind_kn: float = Field(ge=0, le=200)
    current_kn: float = Field(ge=0, le=25)
    moulded_depth: float | None = Field(None, gt=0, le=60)
    ballast_draught: float | None = Field(None, ge=0.1, le=40)
    lateral_windage_m2: float | None = Field(None, gt=0, le=100_000)
    frontal_windage_m2: float | None = Field(None, gt=0, le=100_000)
    deck_height: float = Field(3, ge=0, le=60)
    stand_off: float = Field(2, ge=0, le=20)


@dataclass(frozen=True)
class Moored:
    hull: Hull
    flows: Flows
    loads: tuple[Load, ...]
    holding: Holding | None
    bollards: Bollards | None


def mooring(given: MooringInput, notes: Notes) -> Calculation:
    vessel = given.vessel("mooring")
    ship = complete(vessel.catalogue or "ship", vessel)
    note_vessel(ship, vessel, notes, under_way=False)
    notes.assume_defaults(STUDY, given, {"deck_height": "N", "stand_off": "N"})
    hull, level = hull_of(ship, vessel, notes), Level("given", 0.0, given.depth)
    if given.depth <= ship.draught:
        notes.find("berth_aground", STUDY, vessel=ship.name, draught=ship.draught, depth=given.depth)
    all_round = Weather({"wind": {"given": DesignValue(0)}, "current": {"given": DesignValue(1)}})
    flows = flows_at(STUDY, all_round, 0.0, given, notes)
    loads = ship_loads(STUDY, hull, [level], flows, given, notes)
    bollards = bollards_of([hull], ship.loa + 2 * quay.end_gap(ship.loa), None, given)
    holding = hold(
        hull, Lie(0.0, given.stand_off, BEARING_LPP * ship.lpp, "port", given.deck_height, bollards), loads, given
    )
    sized = size_bollards(STUDY, {ship.name: holding.pull_kn if holding else None}, given, notes)
    figures: dict[str, Any] = {
        f"{key}_kn": {
            load.method: max(getattr(it, f"{key}_kn") for it in loads if it.method == load.method) for load in loads
        }
        for key in ("wind_load", "current_load", "along", "across", "total")
    }
    figures |= {"lines_kn": holding and {line.name: line.tension_kn for line in holding.lines}}
    figures |= {"bollard_pull_t": sized and sized.pull_t, "bollard_t": sized and sized.size_t}
    return Calculation(
        figures | {"bollard_count": sized and sized.count}, Moored(hull, flows, loads, holding, sized), notes
    )


CALCULATORS: dict[str, Calculator] = {
    "berthing": (BerthingInput, berthing),
    "fender": (FenderInput, fender),
    "mooring": (MooringInput, mooring),
}
