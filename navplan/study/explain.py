"""pydantic's validation errors, as one sentence about the user's file."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from navplan.errors import InputError, suggest
from navplan.study.fields import Mistake

Model = TypeVar("Model", bound=BaseModel)

_BOUNDS = {"gt": "more than", "ge": "at least", "lt": "less than", "le": "at most"}
_EXPECTED = {
    "float": "a number, with a decimal point and no unit",
    "finite": "a finite number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text in quotes",
    "tuple": "a list in square brackets, or tables headed by [[double brackets]]",
    "dict": "a table",
    "model": "a table, such as { key = value }",
}


def validate(model: type[Model], data: Any, file: Path, within: str = "") -> Model:
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        # A misspelt key also leaves its right spelling missing; the misspelling is the cause.
        error = min(failure.errors(), key=lambda error: error["type"] != "extra_forbidden")
    key, found, remedy = _explain(error, model)
    raise InputError(file, ", ".join(filter(None, (within, _place(key, data)))), found, remedy)


def _explain(error: ErrorDetails, model: type[BaseModel]) -> tuple[Sequence[str | int], str, str]:
    key, kind, context = error["loc"], error["type"], error.get("ctx", {})
    shown = repr(error["input"])
    found = f"found {shown if len(shown) <= 60 else shown[:57] + '...'}"
    if isinstance(mistake := context.get("error"), Mistake):
        return (*key, *mistake.key), str(mistake), mistake.remedy
    if kind == "extra_forbidden":
        return key[:-1], f"unknown key '{key[-1]}'", suggest(str(key[-1]), _table_at(model, key[:-1]).model_fields)
    if kind == "missing" and isinstance(key[-1], str):
        return key[:-1], f"'{key[-1]}' is missing", _missing(model, key[:-1])
    if kind in ("missing", "too_long"):
        return (key[:-1] if kind == "missing" else key, found, "A position is two numbers: [easting, northing].")
    if kind == "too_short":
        return key, found, f"Give at least {context['min_length']}."
    if kind == "literal_error":
        choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
        return key, found, suggest(str(error["input"]), choices)
    for bound, words in _BOUNDS.items():
        if bound in context:
            return key, found, f"It must be {words} {context[bound]:g}."
    expected = _EXPECTED.get(kind.split("_")[0]) if kind != "string_too_long" else None
    return key, found, f"It must be {expected}." if expected else f"{error['msg']}."


def _missing(model: type[BaseModel], key: Sequence[str | int]) -> str:
    required = [name for name, field in _table_at(model, key).model_fields.items() if field.is_required()]
    return f"These are all required here: {', '.join(required)}." if len(required) > 1 else "Add it."


def _table_at(model: type[BaseModel], key: Sequence[str | int]) -> type[BaseModel]:
    named_next = False
    for step in key:
        if isinstance(step, str) and not named_next:
            annotation = model.model_fields[step].annotation
            model = next(_models(annotation))
            named_next = getattr(annotation, "__origin__", None) is dict
        else:
            named_next = False
    return model


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    for argument in get_args(annotation):
        yield from _models(argument)
    if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation


def _place(key: Sequence[str | int], data: Any) -> str:
    """Such as `routes['Entrance'].speed_kn`. Entries with no name count from 1."""
    text = ""
    for step in key:
        try:
            data = data[step]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(step, int):
            name = data.get("name") if isinstance(data, dict) else None
            text += f"[{name!r}]" if isinstance(name, str) else f"[{step + 1}]"
        elif step != "[key]":
            text += f".{step}"
    return text.lstrip(".")
