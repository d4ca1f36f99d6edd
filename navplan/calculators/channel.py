"""The channel's calculators. Squat and depth go through the same code as a design, on a flat bed."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from navplan.calculators.calculation import Calculation, Calculator
from navplan.channel.depth import Reach
from navplan.channel.depth_checks import check_passages
from navplan.channel.parts import Depth
from navplan.channel.passage import passages
from navplan.channel.profiles import Profiles
from navplan.channel.sizing import size_depth
from navplan.channel.width import Lanes
from navplan.channel.width_checks import check_classes
from navplan.errors import InputError
from navplan.methods.ship import Ship, complete
from navplan.metocean.classes import condition
from navplan.metocean.climate import DesignValue
from navplan.metocean.stations import Weather
from navplan.notes import STUDY, Notes
from navplan.readers.vessels import note_vessel
from navplan.study import fields
from navplan.study.explain import validate
from navplan.study.fields import Choice, Mistake, Table
from navplan.study.schema import Levels
from navplan.study.settings import Allowances, Settings, WaveResponse
from navplan.study.vessel import Vessel
from navplan.units import KNOT


class _Waterway(Vessel):
    """A ship in open water, or in a trench of this `width` and `side_slope` between banks at `outside_depth`."""

    speed_kn: fields.Speed
    width: fields.Width | None = None
    side_slope: fields.SideSlope | None = None
    outside_depth: float | None = Field(None, ge=0, le=100)
    squat: Annotated[fields.SquatFormula | None, Choice] = None
    k1: Annotated[Literal["interpolate", "next_row"], Choice] = "interpolate"
    barrass_limit: bool = True

    @model_validator(mode="after")
    def _is_a_whole_trench(self) -> Self:
        if [self.width, self.side_slope, self.outside_depth].count(None) not in (0, 3):
            raise Mistake(
                "a trench needs width, side_slope and outside_depth", "Give all three, or none for open water."
            )
        return self


class SquatInput(_Waterway):
    depth: fields.Depth

    @model_validator(mode="before")
    @classmethod
    def _squat_needs_no_more(cls, data: Any) -> Any:
        return data if "catalogue" in data else {"type": "other", "loa": data.get("lpp", 600)} | data


class DepthInput(_Waterway):
    """`depth` is checked if it is given. With no angle, wind and waves come from the worst one."""

    bottom: Annotated[fields.Bottom, Choice]
    wind_kn: float = Field(ge=0, le=200)
    hs: float = Field(ge=0, le=20)
    wind_angle_deg: fields.OffTheBow | None = None
    wave_angle_deg: fields.OffTheBow | None = None
    depth: fields.Depth | None = None
    assumed_depth: fields.Depth | None = None
    radius: fields.Length | None = None
    water: Annotated[fields.Water, Choice] = "salt"
    adverse: fields.Allowance = 0.0
    tide: fields.Allowance = 0.0
    allowances: Allowances = Allowances()
    wave_response: WaveResponse = WaveResponse()
    tp: fields.Period | None = None
    tp_least: fields.Period | None = None

    @model_validator(mode="after")
    def _has_what_its_method_needs(self) -> Self:
        if self.wave_response.method == "japanese" and not (self.tp and self.tp_least and self.tp_least <= self.tp):
            raise Mistake("the Japanese method needs a range of periods", "Give tp_least and tp, the longest.")
        if min(self.depth or np.inf, self.assumed_depth or np.inf) + self.tide <= self.adverse:
            raise Mistake("that depth leaves no water at the adverse level", "Check depth, tide and adverse.")
        return self


class WidthInput(Table):
    catalogue: str | None = None
    beam: float | None = Field(None, ge=0.5, le=100)
    draught: float | None = Field(None, ge=0.1, le=40)
    manoeuvrability: Annotated[fields.Manoeuvrability, Choice] = "moderate"
    depth: fields.Depth
    speed_kn: fields.Speed
    exposure: Annotated[fields.Exposure, Choice]
    bottom: Annotated[fields.Bottom, Choice]
    side_slope: fields.SideSlope
    cross_wind_kn: float = Field(ge=0, le=200)
    cross_current_kn: float = Field(ge=0, le=25)
    along_current_kn: float = Field(ge=0, le=25)
    hs: float = Field(ge=0, le=20)
    lanes: int = Field(1, ge=1, le=2)
    aids: Annotated[fields.Aids, Choice] = "good"
    banks: Annotated[fields.Banks | None, Choice] = None
    cargo_hazard: fields.Factor = 0.0
    width_step: float = Field(5, ge=0, le=100)

    @model_validator(mode="after")
    def _has_a_ship(self) -> Self:
        if not (self.catalogue or (self.beam and self.draught)):
            raise Mistake("the ship is missing", 'Give beam and draught, or vessel="container, 8,000 TEU".')
        return self


def _settings(given: Table, **more: Any) -> Settings:
    own = {key: getattr(given, key) for key in given.model_fields_set & set(Settings.model_fields)}
    return Settings.model_validate(
        {"vessels": "ship", "exposure": "outer", "bottom": "sand", "side_slope": 0} | own | more
    )


def _solve(
    given: _Waterway,
    ship: Ship,
    settings: Settings,
    levels: Levels,
    weather: Weather,
    radius: float | None,
    notes: Notes,
) -> Depth:
    width, slope = given.width or 10 * ship.beam, settings.side_slope
    if width <= ship.beam:
        found = f"the trench, {width:g} m wide, is no wider than her beam of {ship.beam:g} m"
        raise InputError("navplan calc", "width", found, "Give the width of its floor, from toe to toe.")
    # In open water the bed lies at whatever depth is tried.
    profiles = Profiles.flat(given.outside_depth, width / 2 + slope * (3 * ship.draught + 100))
    reach = Reach(profiles, lambda depths: np.full((1, 1), width), slope)
    transits = list(passages([ship], 1, settings, levels, weather, [0.0], radius))
    ranked, depth = size_depth(transits, reach, settings.allowances, given=settings.depth)
    check_passages(STUDY, depth, ranked, reach, notes)
    return depth


def _weather(wind: DesignValue, waves: DesignValue) -> Weather:
    return Weather({"wind": {"given": wind}, "waves": {"given": waves}})


def _one_way(given: _Waterway) -> Ship:
    return complete(given.catalogue or "ship", given.model_copy(update={"sails": "inbound"}))


def _check_afloat(keel: float, depth: float, notes: Notes) -> None:
    # Past a critical speed, which has its own violation, the squat is no prediction.
    if keel >= depth and not any(found.severity == "violation" for found in notes.findings):
        notes.find("aground", STUDY, keel=keel, depth=depth)


def squat(given: SquatInput, notes: Notes) -> Calculation:
    ship, settings = _one_way(given), _settings(given, section_type=None if given.width else "unrestricted")
    case = _solve(given, ship, settings, Levels(), _weather(DesignValue(0), DesignValue(0)), None, notes).governing
    notes.drop("too_shallow", "mend_", "gross_clearance", "squat_range_edge")  # No depth is being judged.
    term = case.terms["squat"]
    _check_afloat(ship.draught + term.value, given.depth, notes)
    figures = {"squat_m": term.value, "formula": term.method, "froude": case.froude}
    figures |= {"type": term.inputs["type"], "blockage": term.inputs["S"]}
    return Calculation(figures | {"squats_m": {item.formula: item.value for item in case.squats}}, case, notes)


def depth(given: DepthInput, notes: Notes) -> Calculation:
    def sector(angle: float | None) -> tuple[float, float] | None:
        return None if angle is None else (angle, angle)

    ship, periods = _one_way(given), (given.tp_least, given.tp) if given.tp_least and given.tp else None
    note_vessel(ship, given, notes)
    weather = _weather(
        DesignValue(given.wind_kn * KNOT, sector(given.wind_angle_deg)),
        DesignValue(given.hs, sector(given.wave_angle_deg), periods),
    )
    settings = _settings(given, section_type=None if given.width else "unrestricted")
    levels = Levels(**given.model_dump(include={"adverse", "tide"}, exclude_unset=True), highest=given.tide)
    found = _solve(given, ship, settings, levels, weather, given.radius, notes)
    figures = {"required_depth_m": found.required, "depth_m": found.built, "dredge_level_m": found.dredge_level}
    terms = {f"{key}_m": term.value for key, term in found.governing.terms.items()}
    return Calculation(figures | {"margin_m": found.margin} | terms, found, notes)


def width(given: WidthInput, notes: Notes) -> Calculation:
    # The table asks only for beam, draught and manoeuvrability; the rest merely completes a hull.
    hull = (
        {"catalogue": given.catalogue}
        if given.catalogue
        else {"type": "other", "loa": 600, "lpp": 600, "block_coefficient": 1}
    )
    own = given.model_dump(include={"beam", "draught", "manoeuvrability"}, exclude_none=True)
    vessel = validate(Vessel, hull | own, Path("navplan calc width"))
    values = {"speed": given.speed_kn, "cross_wind": given.cross_wind_kn, "cross_current": given.cross_current_kn}
    values |= {"along_current": given.along_current_kn, "waves": given.hs}
    settings = _settings(given)
    conditions = [condition(name, value, settings) for name, value in values.items()]
    ship = complete(vessel.catalogue or "ship", vessel)
    lanes = Lanes([ship], settings, conditions, 0.0)
    _check_afloat(ship.draught, given.depth, notes)
    check_classes(STUDY, lanes, notes)
    found = lanes.at(given.depth)
    return Calculation(
        {"required_width_m": found.required, "width_m": found.built, "classes": lanes.classes}, found, notes
    )


CALCULATORS: dict[str, Calculator] = {
    "squat": (SquatInput, squat),
    "depth": (DepthInput, depth),
    "width": (WidthInput, width),
}
