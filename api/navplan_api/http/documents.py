"""A study as the service keeps it: its TOML, the same as JSON, and a folder of files that never changes."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import tomli_w
from pydantic_core import to_jsonable_python

from navplan.errors import InputError
from navplan.study.load import parse_study, study_data
from navplan.study.schema import Study
from navplan.text import read_capped
from navplan_api.http.confinement import STUDY, keyed, locate, require_inner, screen_crs
from navplan_api.http.problems import Refusal, refusal

_DEEPEST = 32
_UNNAMED = "Untitled"


@dataclass(frozen=True)
class Document:
    """`toml` is what is designed, hashed and exported, so the command line gives the same `design.json`."""

    toml: bytes
    data: dict[str, Any]

    @classmethod
    def read(cls, folder: Path) -> Self:
        raw = read_capped(folder / STUDY, "study file size")
        return cls(raw, to_jsonable_python(study_data(raw, Path(STUDY)), inf_nan_mode="strings"))

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """TOML has no null: a null key is left out, and a null in a list is an empty text, which names its place."""
        return cls(tomli_w.dumps(without_nulls(data, "")).encode(), without_nulls(data))

    @property
    def name(self) -> str:
        name = self.data.get("name")
        return str(name).strip()[:120] if isinstance(name, str | int) and str(name).strip() else _UNNAMED

    def load(self, folder: Path) -> Study:
        screen_crs(self.data)
        study = parse_study(self.toml, folder / STUDY, confined=True)
        for place, path in keyed(study.model_dump(), "path"):
            require_inner(path, place)
        return study

    def check(self, folder: Path, *, files: bool = True) -> None:
        """Its keys and values, and that it has the files that it names. Those are not read."""
        try:
            study = self.load(folder)
            for place, path in keyed(study.model_dump(), "path") if files else ():
                locate(folder, path, place)
        except InputError as error:
            raise refusal(error, self.data, folder) from error


def without_nulls(data: Any, in_lists: Any = None) -> Any:
    if isinstance(data, dict):
        return {key: without_nulls(value, in_lists) for key, value in data.items() if value is not None}
    if isinstance(data, list):
        return [in_lists if value is None else without_nulls(value, in_lists) for value in data]
    return data


def parse_json(body: bytes) -> Any:
    """Python's reader also takes NaN, half a character and any depth, none of which could be stored or sent back."""
    try:
        data = json.loads(body)
        json.dumps(data, allow_nan=False, ensure_ascii=False).encode()
        if _depth(data) > _DEEPEST:
            raise RecursionError
    except RecursionError as error:
        raise Refusal(400, "The body nests too deeply.") from error
    except ValueError as error:
        raise Refusal(400, f"The body is not JSON ({error}).") from error
    return data


def _depth(data: Any) -> int:
    inner = data.values() if isinstance(data, dict) else data if isinstance(data, list) else ()
    return 1 + max(map(_depth, inner), default=0)
