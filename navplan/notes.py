"""What a design says about itself: how each figure was made, what was assumed, and what is doubtful."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, Literal, TypeAlias

from pydantic import BaseModel

from navplan.units import Point

Severity: TypeAlias = Literal["info", "warning", "violation"]
SEVERITIES: tuple[Severity, ...] = ("violation", "warning", "info")
Verdict: TypeAlias = Literal["holds", "fails", "unproven"]

# P printed in a published study, S seen in other software, U unconfirmed, N navplan's own rule.
Source: TypeAlias = Literal["P", "S", "U", "N", "given"]
Value: TypeAlias = float | str | bool | None

# A variable in a formula: a name that is neither a function nor π.
SYMBOL = re.compile(r"(?<![A-Za-z0-9.])(?!π)(?:∇|[A-Za-zΑ-ω][A-Za-zΑ-ω0-9]*+)(?!\()")


@dataclass(frozen=True)
class Term:
    """One figure of a build-up, with what it was made from."""

    symbol: str
    value: float
    method: str
    source: Source
    inputs: Mapping[str, Value] = field(default_factory=dict, hash=False)
    unit: str = "m"

    def number(self, key: str) -> float:
        value = self.inputs[key]
        assert isinstance(value, float | int)
        return value


@dataclass(frozen=True)
class Place:
    """A thing in the study. For a segment or a bend, `name` is its route's."""

    kind: str
    name: str
    number: int | None = None
    at: Point | None = field(default=None, compare=False)

    @property
    def route(self) -> str | None:
        return self.name if self.kind in ("route", "segment", "bend") else None

    def __str__(self) -> str:
        if self.number is not None:
            return f"{self.name}, {self.kind} {self.number}"
        return "study" if self.kind == "study" else f"{self.kind} {self.name}"


STUDY = Place("study", "")


@dataclass(frozen=True)
class Finding:
    """Doubtful engineering. `values` are the figures that its message quotes."""

    code: str
    severity: Severity
    place: Place
    message: str
    remedy: str
    values: Mapping[str, Value]


@dataclass(frozen=True)
class Assumption:
    """A default or an estimate that stood in for something the study does not give."""

    place: Place
    setting: str
    value: Value
    source: Source
    estimated: bool


@cache
def catalogue() -> dict[str, dict[str, str]]:
    """Each finding's severity, message and remedy, by code."""
    return merged(files("navplan").joinpath("findings"))


def merged(folder: Traversable) -> dict[str, Any]:
    """The entries of all the TOML files in a folder."""
    tables = (tomllib.loads(file.read_text(encoding="utf-8")) for file in folder.iterdir())
    return {key: entry for table in tables for key, entry in table.items()}


class Notes:
    """Collects the findings and assumptions of one run, each once."""

    def __init__(self) -> None:
        self._findings: dict[tuple[Place, str], Finding] = {}
        self._assumptions: dict[tuple[Place, str, Value], Assumption] = {}

    def find(self, code: str, place: Place, /, **values: Value) -> None:
        entry = catalogue()[code]
        severity = next(severity for severity in SEVERITIES if severity == entry["severity"])
        spoken = values | {
            key: str(values[key]).replace("_", " ") for key in values if key.endswith(("variable", "_word"))
        }
        message, remedy = (entry[key].format(**spoken) for key in ("message", "remedy"))
        self._findings.setdefault((place, message), Finding(code, severity, place, message, remedy, values))

    def assume(self, place: Place, setting: str, value: Value, source: Source, *, estimated: bool = False) -> None:
        self._assumptions[place, setting, value] = Assumption(place, setting, value, source, estimated)

    def assume_defaults(self, place: Place, table: BaseModel, sources: Mapping[str, Source], prefix: str = "") -> None:
        """Each of these keys that the study leaves out of one of its tables."""
        for key, source in sources.items():
            if key not in table.model_fields_set:
                self.assume(place, prefix + key, getattr(table, key), source)

    def drop(self, *prefixes: str) -> None:
        """Withdraw the findings whose codes begin so."""
        self._findings = {key: found for key, found in self._findings.items() if not found.code.startswith(prefixes)}

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The gravest first."""
        return tuple(sorted(self._findings.values(), key=lambda found: SEVERITIES.index(found.severity)))

    @property
    def assumptions(self) -> tuple[Assumption, ...]:
        return tuple(self._assumptions.values())
