"""A design vessel, as the study gives it."""

from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from navplan.study.catalogue import look_up
from navplan.study.fields import Choice, Directions, Manoeuvrability, Mistake, Table, VesselType

_SEA_WATER_T_M3 = 1.025


class Vessel(Table):
    catalogue: str | None = None
    type: Annotated[VesselType, Choice]
    loa: float = Field(ge=3, le=600)
    lpp: float = Field(ge=3, le=600)
    beam: float = Field(ge=0.5)
    draught: float = Field(ge=0.1, le=40)
    block_coefficient: float | None = Field(None, ge=0.2, le=1)
    displacement_t: float | None = Field(None, gt=0)
    sails: Annotated[Directions, Choice] = "both"
    manoeuvrability: Annotated[Manoeuvrability, Choice] = "moderate"
    load_pct: float = Field(100, ge=0, le=100)
    air_draught: float | None = Field(None, gt=0, le=200)
    gm: float | None = Field(None, gt=0, le=100)
    kg: float | None = Field(None, gt=0, le=100)
    lateral_windage_m2: float | None = Field(None, gt=0, le=100_000)
    frontal_windage_m2: float | None = Field(None, gt=0, le=100_000)
    windage_from_bow: float | None = Field(None, gt=0, le=600)
    windage_above_keel: float | None = Field(None, gt=0, le=200)
    roll_period: float | None = Field(None, ge=1, le=100)
    radius_loa: float | None = Field(None, ge=1, le=30)
    rudder_factor: float | None = Field(None, ge=0.1, le=2)
    rudder_deg: float = Field(20, ge=5, le=45)
    moulded_depth: float | None = Field(None, gt=0, le=60)
    ballast_draught: float | None = Field(None, ge=0.1, le=40)
    flare_deg: float | None = Field(None, ge=0, le=45)
    hull_pressure_kpa: float | None = Field(None, ge=20, le=5000)
    belted: bool = False

    @model_validator(mode="before")
    @classmethod
    def _from_the_catalogue(cls, data: Any) -> Any:
        """What the study gives itself overrides the catalogue."""
        data = {"catalogue": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or not isinstance(data.get("catalogue"), str):
            return data
        typical = look_up(data["catalogue"])
        if data.get("displacement_t") is not None:
            del typical["block_coefficient"]
        if "draught" in data:  # At another draught, these may no longer lie on either side of it.
            try:
                draught = float(data["draught"])
            except (TypeError, ValueError):
                draught = typical["draught"]
            if typical.get("ballast_draught", 0) > draught:
                del typical["ballast_draught"]
            if typical["moulded_depth"] <= draught:
                del typical["moulded_depth"]
        return typical | data | {"catalogue": typical["catalogue"]}

    @property
    def implied_block_coefficient(self) -> float | None:
        """What the displacement says, in sea water."""
        if self.displacement_t is None:
            return None
        return self.displacement_t / (_SEA_WATER_T_M3 * self.lpp * self.beam * self.draught)

    @model_validator(mode="after")
    def _is_a_ship(self) -> Self:
        check = "Check the vessel's dimensions, which are in metres."
        if self.beam >= min(self.loa, self.lpp):
            length = min(self.loa, self.lpp)
            raise Mistake(f"the beam, {self.beam:g} m, is not less than the length, {length:g} m", check, "beam")
        if self.lpp > self.loa:
            raise Mistake(f"lpp, {self.lpp:g} m, is greater than loa, {self.loa:g} m", check, "lpp")
        if self.draught > self.beam:
            found = f"the draught, {self.draught:g} m, is greater than the beam, {self.beam:g} m"
            raise Mistake(found, check, "draught")
        if self.ballast_draught and self.ballast_draught > self.draught:
            found = f"the ballast draught, {self.ballast_draught:g} m, is greater than the draught, {self.draught:g} m"
            raise Mistake(found, check, "ballast_draught")
        if self.moulded_depth and self.moulded_depth <= self.draught:
            found = f"the moulded depth, {self.moulded_depth:g} m, is no more than the draught, {self.draught:g} m"
            raise Mistake(found, "Give the height from the keel to the deck.", "moulded_depth")
        if self.radius_loa and self.rudder_factor:
            raise Mistake("both radius_loa and rudder_factor set the turning radius", "Keep one of them.")
        if self.block_coefficient is None:
            implied = self.implied_block_coefficient
            if implied is None:
                raise Mistake("'block_coefficient' is missing", "Give it, or displacement_t.")
            if not 0.2 <= implied <= 1:
                found = f"the displacement implies a block coefficient of {implied:.2f}"
                raise Mistake(found, "Check it: it is in tonnes, and is not the deadweight.", "displacement_t")
        return self
