"""The calculator for a floating pier. It goes through the same code as a design, on a flat bed."""

from typing import Any, Self

import numpy as np
from pydantic import Field, model_validator

from navplan.calculators.calculation import Calculation, Calculator
from navplan.notes import STUDY, Notes
from navplan.piers.anchoring import Ground
from navplan.piers.floating import work_out
from navplan.piers.loads import Flows
from navplan.piers.parts import ANGLES_DEG, Floating
from navplan.study.fields import Allowance, Direction, Mistake
from navplan.study.piers import AboveKeel, Area, BedDepth, Hull, Mass, Pontoon, Scenario, Weight
from navplan.units import KNOT


class PontoonInput(Hull):
    """A box with one weight. A wind and a current add its loads, and a `depth` adds its anchor lines."""

    mass_t: Mass
    kg: AboveKeel
    from_aft: float | None = None
    off_centre: float = 0.0
    free_surface_tm: float = Field(0, ge=0, le=1e6)
    frontal_windage_m2: Area = 0.0
    lateral_windage_m2: Area = 0.0
    wind_kn: float | None = Field(None, ge=0, le=200)
    current_kn: float | None = Field(None, ge=0, le=25)
    wind_angle_deg: Direction | None = None
    current_angle_deg: Direction | None = None
    depth: BedDepth | None = None
    adverse: Allowance = 0.0
    highest: float = Field(0, ge=0, le=40)

    @model_validator(mode="after")
    def _has_all_of_each_part(self) -> Self:
        self.require_aboard(self.from_aft, self.off_centre)
        given = {key for key in self.model_fields_set if getattr(self, key) is not None}
        needs = {
            "wind_kn": "current_kn",
            "current_kn": "wind_kn",
            "wind_angle_deg": "current_angle_deg",
            "current_angle_deg": "wind_angle_deg",
            "depth": "highest",
        }
        pairs = [*needs.items(), ("wind_angle_deg", "wind_kn"), ("depth", "wind_kn")]
        for key, other in [*pairs, *((key, "depth") for key in ("highest", "adverse", "anchoring"))]:
            if key in given and other not in given:
                raise Mistake(f"'{key}' is given without '{other}'", f"Give {other} too, even if it is 0.")
        return self


def pontoon(given: PontoonInput, notes: Notes) -> Calculation:
    weight = Weight(name="–", above_keel=given.kg, **given.model_dump(include=set(Weight.model_fields)))
    angles = given.model_dump(include=set(Scenario.model_fields), exclude_none=True)
    own = given.model_dump(include=set(Hull.model_fields), exclude_unset=True)
    pier = Pontoon.model_validate(own | {"weights": [weight], "scenarios": [angles] if angles else []})
    flows = ground = None
    if given.wind_kn is not None and given.current_kn is not None:
        flows = Flows(*(np.full(ANGLES_DEG.shape, speed * KNOT) for speed in (given.wind_kn, given.current_kn)))
    if (depth := given.depth) is not None:
        notes.assume_defaults(STUDY, given, {"adverse": "N"})
        ground = Ground({"lowest": 0 - given.adverse, "highest": given.highest}, depth, lambda _: depth)
    floating = work_out(pier, flows, ground, STUDY, notes)
    holds = not any(found.severity == "violation" for found in notes.findings)
    return Calculation({"holds": holds} | _figures(floating), floating, notes)


def _figures(floating: Floating) -> dict[str, Any]:
    (laden,), mooring = floating.loadings, floating.mooring
    stability = laden.stability
    rest = stability and stability.attitude
    return {
        "draught_m": stability and laden.draught.value,
        "trim_m": rest and rest.trim,
        "heel_deg": rest and rest.heel_deg,
        "freeboard_m": rest and rest.freeboard,
        "gm_m": stability and stability.gm.value,
        "greatest_gz_m": stability and stability.greatest_gz,
        "greatest_gz_deg": stability and stability.greatest_gz_deg,
        "design_load_kn": floating.design_load,
        "chain_mm": mooring and mooring.chain_mm,
        "tension_kn": mooring and max(line.tension for line in mooring.lines),
        "anchor_load_kn": mooring and max(line.anchor_load for line in mooring.lines),
    }


CALCULATORS: dict[str, Calculator] = {"pontoon": (PontoonInput, pontoon)}
