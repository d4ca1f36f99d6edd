"""The study's marks: their rules and equipment, the engineer's edits, and the existing marks to audit."""

from typing import Annotated, Any, Literal, Self, TypeAlias

from pydantic import BeforeValidator, Field, field_validator, model_validator

from navplan.study.fields import Choice, CrsName, MarkRules, Mistake, Name, Position, Table
from navplan.study.places import Located

Kind: TypeAlias = Literal[
    "lateral",
    "preferred_port",
    "preferred_starboard",
    "safe_water",
    "isolated_danger",
    "special",
    "north",
    "east",
    "south",
    "west",
]
Structure: TypeAlias = Literal["buoy", "beacon"]

_UPPER = BeforeValidator(lambda text: None if text is None else str(text).strip().upper())
_MOST_EDITS = 500


def _reference(value: Any) -> Any:
    def is_number(item: Any) -> bool:
        return isinstance(item, int | float) and not isinstance(item, bool) and abs(item) < 1e9

    if isinstance(value, str) or (is_number(value) and isinstance(value, int)):
        return str(value).strip().upper()
    if isinstance(value, list | tuple) and len(value) == 2 and all(map(is_number, value)):
        return value
    raise Mistake(f"{value!r} names no mark", 'Give its number, its label (such as "A1") or its position, [x, y].')


# A mark of the draft, which is the layout with no edits.
Reference: TypeAlias = Annotated[
    str | Position, BeforeValidator(_reference, json_schema_input_type=int | str | Position)
]


class Edit(Table):
    """What the engineer may fix about any mark. `crs` is that of the positions, if not the study's."""

    name: Name | None = None
    light: Name | None = None
    structure: Annotated[Structure | None, Choice] = None
    crs: CrsName | None = None


class Pin(Edit):
    """A mark of the draft that stays where it is, or a position that takes a lateral mark and its gate."""

    mark: Reference | None = None
    at: Position | None = None

    @model_validator(mode="after")
    def _is_placed(self) -> Self:
        if (self.mark is None) == (self.at is None):
            raise Mistake("it needs one of 'mark' and 'at'", "Name a mark that is to stay, or give a position.")
        return self


class Move(Edit):
    mark: Reference
    to: Position


class Add(Edit):
    kind: Annotated[Kind, Choice] = "lateral"
    at: Position


class Buoy(Table):
    """The areas are those that the wind and the current meet, each times its drag coefficient."""

    wind_area_m2: float = Field(3, ge=0.01, le=100)
    current_area_m2: float = Field(2, ge=0.01, le=100)
    focal_height: float = Field(3, ge=0.5, le=20)
    least_depth: float = Field(3, ge=0, le=30)
    wind_kn: float | None = Field(None, ge=1, le=200)
    current_kn: float | None = Field(None, ge=0, le=15)
    chain_mm: float | None = Field(None, ge=6, le=120)
    chain_grade: Annotated[Literal["U1", "U2", "U3"], _UPPER] = "U2"
    sinker_density: float = Field(2400, ge=1500, le=12_000)


class Lights(Table):
    """With no `range_nm`, the nominal range of the lanterns, each mark gets the least lantern that will do."""

    visibility_nm: float = Field(5, ge=0.1, le=30)
    range_nm: float | None = Field(None, ge=0.5, le=30)
    background: Annotated[Literal["none", "minor", "substantial"], Choice] = "none"
    eye_height: float = Field(5, ge=1, le=80)
    beacon_height: float = Field(5, ge=1, le=60)


class Leading(Table):
    least_straight: float = Field(3000, ge=200, le=2_000_000)
    eye_height: float = Field(15, ge=1, le=80)
    tallest: float = Field(50, ge=10, le=150)


class Existing(Located):
    """A chart or a point layer of the marks that stand there now."""

    path: str
    within: float | None = Field(None, ge=1, le=10_000)
    toe_tolerance: float = Field(30, ge=0, le=1000)

    @model_validator(mode="before")
    @classmethod
    def _path_alone(cls, data: Any) -> Any:
        return {"path": data} if isinstance(data, str) else data


class Marking(Table):
    """All that a layout needs. It names no file."""

    rules: Annotated[MarkRules, _UPPER] = "BR"
    spacing: float = Field(1852, ge=50, le=20_000)
    merge_within: float | None = Field(None, ge=5, le=5000)
    chain_ratio: float = Field(3, gt=1, le=10)
    highest_wave: float | None = Field(None, ge=0, le=40)
    dangers_within: float = Field(300, ge=0, le=1500)
    catzoc: Annotated[Literal["A1", "A2", "B", "C", "D", "U"] | None, _UPPER] = None
    position_accuracy: float | None = Field(None, ge=0, le=500)
    buoy: Buoy = Buoy()
    lights: Lights = Lights()
    leading: Leading = Leading()
    pin: tuple[Pin, ...] = ()
    move: tuple[Move, ...] = ()
    add: tuple[Add, ...] = ()
    drop: tuple[Reference, ...] = ()

    @field_validator("drop", mode="before")
    @classmethod
    def _one_or_several(cls, value: Any) -> Any:
        entries = value if isinstance(value, list | tuple) else [value]
        return [entry["mark"] if isinstance(entry, dict) and set(entry) == {"mark"} else entry for entry in entries]

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.catzoc and self.position_accuracy is not None:
            raise Mistake("both catzoc and position_accuracy are given", "Keep one of them.")
        if sum(map(len, (self.pin, self.move, self.add, self.drop))) > _MOST_EDITS:
            raise Mistake(f"it has more than {_MOST_EDITS} edits", "Audit a finished layout with marks.existing.")
        return self


class Marks(Marking):
    existing: Existing | None = None
