"""Words and numbers in English and in Brazilian Portuguese."""

import re
import string
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any, Literal, TypeAlias

from navplan.notes import Finding, Place, merged

Language: TypeAlias = Literal["en", "pt"]
LANGUAGES: tuple[Language, ...] = ("en", "pt")

# These values of a finding, and any named `..._word`, are navplan's own words. All other text stays as it is.
_OWN_WORDS = ("variable", "pinned", "computed", "adopted", "direction")
_COMMA_FOR_POINT = str.maketrans(",.", ".,")


@cache
def translated_findings() -> dict[str, list[str]]:
    return merged(files(__package__).joinpath("findings"))


def _order(file: Traversable) -> tuple[bool, str]:
    """The report lists its methods and limits in this order: the channel's first."""
    return not file.name.startswith("report."), file.name


@cache
def phrases() -> dict[str, list[str]]:
    """Each phrase in the order of `LANGUAGES`, by `table.key`."""
    found = sorted((file for file in files(__package__).iterdir() if file.name.endswith(".phrases.toml")), key=_order)
    tables = [tomllib.loads(file.read_text(encoding="utf-8")) for file in found]
    return {f"{name}.{key}": pair for table in tables for name, group in table.items() for key, pair in group.items()}


@dataclass(frozen=True)
class Words(string.Formatter):
    language: Language = "en"

    def __call__(self, key: str, /, **values: Any) -> str:
        return self.format(phrases()[key][LANGUAGES.index(self.language)], **values)

    def format_field(self, value: Any, format_spec: str) -> str:
        # Nudged, so that 0.435 rounds up as it does by hand, although its nearest float lies below it.
        text = format(value * (1 + 1e-12) if isinstance(value, float) else value, format_spec)
        if isinstance(value, str):
            return text
        text = text.removeprefix("-") if not text.strip("-0.,") else text.replace("-", "−")
        return text.translate(_COMMA_FOR_POINT) if self.language == "pt" else text

    def number(self, value: float | None, decimals: int = 2) -> str:
        return "–" if value is None else self.format_field(value, f",.{decimals}f")

    def word(self, word: str) -> str:
        """One of the study's or the design's own terms, such as `moderate` or `inbound`."""
        return self(f"word.{word}")

    def formula(self, text: str) -> str:
        """With this language's decimal mark."""
        if self.language == "en":
            return text
        return (
            re.sub(r"(?<=\d)\.(?=\d)", ",", text.replace(", ", "; "))
            .replace("asin(", "arcsen(")
            .replace("sin(", "sen(")
        )

    def limits(self, text: str) -> str:
        """The limits that a squat formula breaks."""
        return self.formula(text).replace("canal", self("label.canal"))

    def place(self, place: Place) -> str:
        kind = self.word(place.kind)
        if place.number is not None:
            return f"{place.name}, {kind} {place.number}"
        return place.name if place.name.casefold().startswith(f"{kind} ") else f"{kind} {place.name}".strip()

    def finding(self, finding: Finding) -> tuple[str, str]:
        """Its message and its remedy."""
        if self.language == "en":
            return finding.message, finding.remedy
        values = dict(finding.values)
        values |= {key: self.word(str(values[key])) for key in values if key in _OWN_WORDS or key.endswith("_word")}
        if "limits" in values:
            values["limits"] = self.limits(str(values["limits"]))
        message, remedy = translated_findings()[finding.code]
        return self.format(message, **values), self.format(remedy, **values)
