"""The study as a whole."""

import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path, PureWindowsPath
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator
from pyproj import CRS

from navplan.errors import InputError, suggest
from navplan.study.alignment import Alignment
from navplan.study.berths import Berth
from navplan.study.catalogue import is_phrase
from navplan.study.fields import Choice, CrsName, Mistake, Name, Prose, Table
from navplan.study.marks import Marks
from navplan.study.operations import Operations, Tide
from navplan.study.piers import Pier
from navplan.study.places import Anchorage, Basin, Bridge, ControlPoint, Land, Route, Survey
from navplan.study.settings import Settings
from navplan.study.vessel import Vessel
from navplan.units import Array

__all__ = ["FORMAT", "Levels", "Study", "Survey", "repeated"]

FORMAT = 1


class Levels(Table):
    """Water levels, in metres from chart datum."""

    adverse: float = Field(0, ge=0, le=20)
    tide: float = Field(0, ge=0, le=20)
    highest: float = Field(0, ge=0, le=40)
    formulas_at: Annotated[Literal["transit", "datum"], Choice] = "transit"

    @property
    def transit(self) -> float:
        """The level above datum at which the design transit is made."""
        return self.tide - self.adverse

    @property
    def in_formulas(self) -> float:
        """The level at which squat, wave response and blockage are worked."""
        return self.transit if self.formulas_at == "transit" else 0.0

    def in_formulas_at(self, tides: Array) -> Array:
        return tides - self.adverse if self.formulas_at == "transit" else 0 * tides

    @model_validator(mode="after")
    def _tide_is_reached(self) -> Self:
        if self.tide > self.highest:
            found = f"the tide counted on, {self.tide:g} m, is above the highest level, {self.highest:g} m"
            raise Mistake(found, "Give 'highest', the highest design level above datum.", "tide")
        return self


class Exceedance(Table):
    """The share of the time, in per cent, for which a frequency table exceeds its design value."""

    wind: float = Field(1, gt=0, le=50)
    current: float = Field(1, gt=0, le=50)
    waves: float = Field(1, gt=0, le=50)


class Sections(Table):
    spacing: float = Field(100, ge=5, le=5000)
    length: float = Field(1000, ge=100, le=10_000)
    overbank_band: float = Field(100, ge=5, le=2000)


class Study(Table):
    """A checked study file. Get one from `load_study`."""

    format: int = FORMAT
    name: Name
    note: Prose | None = None
    crs: CrsName = "EPSG:31982"
    datum: Name = "DHN"
    bathymetry: tuple[Survey, ...] = ()
    land: tuple[Land, ...] = ()
    levels: Levels = Levels()
    vessels: dict[Name, Vessel] = Field(default_factory=dict)
    control_points: tuple[ControlPoint, ...] = ()
    exceedance_pct: Exceedance = Exceedance()
    routes: tuple[Route, ...] = ()
    sections: Sections = Sections()
    basins: tuple[Basin, ...] = ()
    anchorages: tuple[Anchorage, ...] = ()
    bridges: tuple[Bridge, ...] = ()
    marks: Marks = Marks()
    berths: tuple[Berth, ...] = ()
    piers: tuple[Pier, ...] = ()
    tide: Tide | None = None
    operations: Operations | None = None
    alignment: Alignment = Alignment()

    _file: Path = PrivateAttr(Path("study.toml"))
    _sha256: str = PrivateAttr("")
    _confined: bool = PrivateAttr(False)

    @model_validator(mode="before")
    @classmethod
    def _catalogue_ships_need_no_entry(cls, data: Any) -> Any:
        if not isinstance(data, dict) or not isinstance(vessels := data.get("vessels", {}), dict):
            return data
        named = {name.strip(): name for name in _vessels_named(data) if is_phrase(name)}
        return data | {"vessels": vessels | {key: name for key, name in named.items() if key not in vessels}}

    @field_validator("land", mode="before")
    @classmethod
    def _one_file_or_several(cls, value: Any) -> Any:
        entries = value if isinstance(value, list | tuple) else [value]
        return [{"path": entry} if isinstance(entry, str) else entry for entry in entries]

    @field_validator("format")
    @classmethod
    def _is_known(cls, value: int) -> int:
        if value != FORMAT:
            raise Mistake(f"this navplan reads format {FORMAT}, not {value}", "A later format needs a later navplan.")
        return value

    @field_validator("crs")
    @classmethod
    def _is_metric(cls, value: str) -> str:
        crs = CRS.from_user_input(value)
        if not crs.is_projected or crs.axis_info[0].unit_conversion_factor != 1:
            found = f"{crs.name} is not a projected CRS in metres"
            raise Mistake(found, "Design in the site's UTM zone; each survey and route may keep a crs of its own.")
        return value

    @model_validator(mode="after")
    def _has_something_to_design(self) -> Self:
        if not (self.routes or self.berths or self.piers):
            raise Mistake("'routes' is missing", "Give at least one of [[routes]], [[berths]] and [[piers]].")
        if not self.bathymetry and (self.routes or self.basins or self.anchorages):
            raise Mistake("'bathymetry' is missing", "Routes, basins and anchorages need a survey: add [[bathymetry]].")
        return self

    @model_validator(mode="after")
    def _names_resolve(self) -> Self:
        for key in ("routes", "bridges"):
            if name := repeated(item.name for item in getattr(self, key)):
                raise Mistake(f"two are named '{name}'", "Give each a name of its own.", key)
        for index, route in enumerate(self.routes):
            for number, settings in [(None, route), *route.segments.items()]:
                within = () if number is None else ("segments", str(number))
                for name in settings.vessels:
                    if name not in self.vessels:
                        remedy = suggest(name, self.vessels)
                        raise Mistake(f"no vessel is named '{name}'", remedy, "routes", index, *within, "vessels")
        return self

    def settings(self, route: str, segment: int | None) -> Settings:
        """Those of a segment, or of the segment that leads into a bend."""
        return next(item for item in self.routes if item.name == route).settings(segment or 0)

    def error(self, place: str, found: str, remedy: str) -> InputError:
        return InputError(self._file, place, found, remedy)

    def locate(self, path: str, place: str) -> Path:
        """The file that a path in the study names. Either kind of slash will do."""
        folder = self._file.parent
        target = folder / path.replace("\\", "/")
        try:
            outside = PureWindowsPath(path).anchor or not target.resolve().is_relative_to(folder.resolve())
            if self._confined and outside:
                raise self.error(place, f"'{path}' lies outside the upload", "Put the file in the zip.")
            # macOS stores accents apart from their letters.
            for spelling in (path, unicodedata.normalize("NFC", path), unicodedata.normalize("NFD", path)):
                if (found := folder / spelling.replace("\\", "/")).is_file():
                    return found
            siblings = [item.name for item in target.parent.iterdir() if item.is_file()]
        except InputError:
            raise
        except (OSError, ValueError):
            siblings = []
        hint = suggest(target.name, siblings)
        remedy = hint if hint.endswith("?") else "Paths are relative to the study file."
        raise self.error(place, f"there is no file '{path}'", remedy)


def _vessels_named(data: Any) -> Iterator[Any]:
    for key, value in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        if key in ("vessel", "vessels") and not isinstance(value, dict):
            yield from value if isinstance(value, list) else [value]
        else:
            yield from _vessels_named(value)


def repeated(names: Iterable[str]) -> str | None:
    """The first name that comes twice."""
    seen: set[str] = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None
