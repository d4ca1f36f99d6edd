"""The kinds of value that a study holds."""

import unicodedata
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, model_validator
from pyproj import CRS
from pyproj.exceptions import CRSError

from navplan.text import is_control, one_line, plain

_SPELLINGS = {
    "barrass": "barrass3",
    "eryuzlu": "eryuzlu2",
    "roemisch": "romisch",
    "huuska/guliev": "huuska",
    "ro-ro": "roro",
}


class Mistake(ValueError):
    """A value that cannot be right, with its remedy. `key` narrows the place within the table."""

    def __init__(self, found: str, remedy: str, *key: str | int) -> None:
        super().__init__(found)
        self.remedy = remedy
        self.key = key


class Table(BaseModel):
    """A table of the study file. An unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _refuse_flags_as_numbers(cls, data: Any) -> Any:
        for key, value in data.items() if isinstance(data, dict) else ():
            field = cls.model_fields.get(key)
            if isinstance(value, bool) and field and field.annotation not in (bool, bool | None):
                raise Mistake(f"found {str(value).lower()}", "This key takes a value, not true or false.", key)
        return data


def _choice(value: Any) -> Any:
    return _SPELLINGS.get(plain(value), plain(value)) if isinstance(value, str) else value


def _name(value: Any) -> Any:
    if isinstance(value, int) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str):
        return value
    name = unicodedata.normalize("NFC", value.strip())
    if not name or any(map(is_control, name)):
        raise Mistake(f"{value!r} is not a name", "Give one line of text.")
    return name


def _crs(value: str) -> str:
    try:
        crs = CRS.from_user_input(value)
    except CRSError:
        raise Mistake(f"'{value}' is not a known CRS", 'Give an EPSG code, such as "EPSG:31982".') from None
    if not (crs.is_projected or crs.is_geographic):
        raise Mistake(f"'{value}' is not a horizontal CRS", 'Give an EPSG code, such as "EPSG:31982".')
    return value


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


Choice = BeforeValidator(_choice)

Name: TypeAlias = Annotated[str, BeforeValidator(_name), Field(max_length=120)]
Prose: TypeAlias = Annotated[str, Field(max_length=2000), AfterValidator(one_line)]
Names: TypeAlias = Annotated[tuple[Name, ...], BeforeValidator(_listed), Field(min_length=1)]
CrsName: TypeAlias = Annotated[
    str, BeforeValidator(lambda value: f"EPSG:{value}" if isinstance(value, int) else value), AfterValidator(_crs)
]
Position: TypeAlias = tuple[float, float]
Direction: TypeAlias = Annotated[float, Field(ge=0, le=360)]
OffTheBow: TypeAlias = Annotated[float, Field(ge=0, le=180)]
Period: TypeAlias = Annotated[float, Field(ge=1, le=40)]

# Upper bounds lie well beyond any real ship or channel: they catch a wrong unit or a slipped decimal point.
Depth: TypeAlias = Annotated[float, Field(ge=0.01, le=100)]
Allowance: TypeAlias = Annotated[float, Field(ge=0, le=20)]
Length: TypeAlias = Annotated[float, Field(ge=1, le=50_000)]
Width: TypeAlias = Annotated[float, Field(ge=1, le=5_000)]
Speed: TypeAlias = Annotated[float, Field(gt=0, le=60)]
Factor: TypeAlias = Annotated[float, Field(ge=0, le=20)]
SideSlope: TypeAlias = Annotated[float, Field(ge=0, le=100)]

Directions: TypeAlias = Literal["both", "inbound", "outbound"]
DecimalMark: TypeAlias = Literal[".", ","]
Exposure: TypeAlias = Literal["outer", "inner"]
Bottom: TypeAlias = Literal["mud", "sand", "rock"]
Water: TypeAlias = Literal["salt", "brackish", "fresh"]
Aids: TypeAlias = Literal["excellent", "good", "moderate"]
Banks: TypeAlias = Literal["gentle", "sloping", "steep"]
Manoeuvrability: TypeAlias = Literal["good", "moderate", "poor"]
SectionType: TypeAlias = Literal["unrestricted", "restricted", "canal"]
SquatFormula: TypeAlias = Literal["icorels", "huuska", "tuck", "barrass3", "eryuzlu2", "romisch", "yoshimura"]
MarkRules: TypeAlias = Literal["BR", "IALA-A", "IALA-B"]
VesselType: TypeAlias = Literal[
    "container", "tanker", "bulk", "gas", "cargo", "roro", "car_carrier", "ferry", "cruise", "passenger", "other"
]
