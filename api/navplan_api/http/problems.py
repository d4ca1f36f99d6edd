"""Errors as RFC 9457 problem details."""

import errno
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from http import HTTPStatus
from pathlib import Path
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from navplan.errors import InputError
from navplan.study.fields import Mistake

MEDIA_TYPE = "application/problem+json"
FAILED = "navplan failed. The service's log has the cause."
_DISK_FULL = "The service's disk is full. Free some space, and try again."

Key = tuple[str | int, ...]

_STEP = re.compile(r"\.?(?P<key>[^.\[]+)|\[(?P<number>\d+)\]|\[(?P<quote>['\"])(?P<name>.*?)(?P=quote)\]")
_KEY_AT_FAULT = re.compile(r"unknown key '(.+)'|'(\w+)' is missing")
# A reader's error names its file; these words in the remedy say which key of the file's entry would mend it.
_ENTRY_KEYS = re.compile(r"\b(datum_offset|positive|crs|unit|layer|band|field|columns|variable)\b")


class Problem(BaseModel):
    type: str = "about:blank"
    title: str = Field(examples=["Unprocessable Entity"])
    status: int = Field(examples=[422])
    detail: str = Field(examples=["study.toml, routes['Entrance'].speed_kn: found 100. It must be at most 60."])
    field: str | None = Field(
        None,
        description="A JSON pointer into the study or the body that was sent, or the name of a parameter.",
        examples=["/routes/0/speed_kn"],
    )
    file: str | None = None
    place: str | None = None
    found: str | None = None
    remedy: str | None = None


class Refusal(HTTPException):
    """Its text is fit for the client."""

    def __init__(self, status: int, detail: str, headers: Mapping[str, str] | None = None, **more: str | None) -> None:
        super().__init__(status, detail, headers)
        self.problem = Problem(title=HTTPStatus(status).phrase, status=status, detail=detail, **more)


def refusal(error: InputError, document: Any = None, folder: Path | None = None) -> Refusal:
    """`document` is what the client sent. It knows its files by their own names, not by the server's `folder`."""
    if is_disk_full(error):
        return Refusal(507, _DISK_FULL)
    file, place, found, remedy = (_printable(text, folder) for text in error.args)
    file = Path(file).name if Path(file).is_absolute() else file.replace("\\", "/")
    entry = next((key for key, value in _texts(document) if value.replace("\\", "/") == file), None)
    if entry is None:
        key = _key(place, document)
        key += tuple(filter(None, match.groups())) if (match := _KEY_AT_FAULT.fullmatch(found)) else ()
    else:
        mends = _ENTRY_KEYS.search(remedy) if entry[-1] == "path" else None
        key = (*entry[:-1], mends[1]) if mends else entry
    detail = str(InputError(file, place, found, remedy))
    return Refusal(422, detail, field=pointer(key) or None, file=file, place=place, found=found, remedy=remedy)


def pointer(key: Sequence[str | int]) -> str:
    """By RFC 6901."""
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in key)


def _printable(text: str, folder: Path | None) -> str:
    text = re.sub(re.escape(str(folder)) + r"[\\/]?", "", text) if folder else text
    return text.encode(errors="replace").decode()


def _texts(data: Any, key: Key = ()) -> Iterator[tuple[Key, str]]:
    if isinstance(data, str) and data and key and key[-1] != "name":
        yield key, data
    for step, value in data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ():
        yield from _texts(value, (*key, step))


def _key(place: str, data: Any) -> Key:
    """As much of a place, such as `routes['Entrance'].speed_kn`, as the document has."""
    key: Key = ()
    while place and isinstance(data, dict | list):
        match = _STEP.match(place)
        if isinstance(data, dict):  # A vessel's name is a key, and may hold any sign.
            place = place.removeprefix(".")
            names = [name for name in data if re.match(re.escape(name) + r"($|[.\[,])", place)]
            if not names:
                return (*key, place) if place.isidentifier() else key
            step: Any = max(names, key=len)
            place = place[len(step) :]
        else:
            step = match and _index(match, data)
            if match is None or step is None:
                break
            place = place[match.end() :]
        key, data = (*key, step), data[step]
    return key


def _index(step: re.Match[str], entries: list[Any]) -> int | None:
    if step["number"]:
        return int(step["number"]) - 1 if 1 <= int(step["number"]) <= len(entries) else None
    names = [entry.get("name") if isinstance(entry, dict) else None for entry in entries]
    return names.index(step["name"]) if step["name"] and step["name"] in names else None


def as_refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case InputError():
            return refusal(error)
        case RequestValidationError():
            return _invalid(error.errors()[0])
        case ClientDisconnect():
            return Refusal(400, "The request was cut short.")
        case HTTPException():
            return Refusal(error.status_code, error.detail, error.headers)
    if is_disk_full(error):
        return Refusal(507, _DISK_FULL)
    return Refusal(500, FAILED)


def is_disk_full(error: BaseException | None) -> bool:
    if isinstance(error, InputError):  # It names a scratch folder, and its remedy is for the command line.
        error = error.__cause__
    return getattr(error, "errno", None) == errno.ENOSPC or getattr(error, "sqlite_errorname", "") == "SQLITE_FULL"


def _invalid(error: Mapping[str, Any]) -> Refusal:
    where, *key = error["loc"]
    if error["type"] == "json_invalid":
        return Refusal(400, f"The body is not JSON ({error['ctx']['error']}).")
    if isinstance(mistake := error.get("ctx", {}).get("error"), Mistake):
        field = pointer([*key, *mistake.key]) or None
        return Refusal(422, f"{field or 'The body'}: {mistake}. {mistake.remedy}", field=field)
    if not key:
        return Refusal(422, f"The {where}: {error['msg']}. Send a JSON object, as application/json.")
    if where == "body":
        return Refusal(422, f"'{key[-1]}' in the body: {error['msg']}.", field=pointer(key))
    return Refusal(400, f"'{key[0]}' in the {where}: {error['msg']}.", field=str(key[0]))


def explain(_: Request | None, error: Exception) -> Response:
    refused = as_refusal(error)
    body = json.dumps(refused.problem.model_dump(exclude_none=True))
    return Response(body, refused.status_code, refused.headers, MEDIA_TYPE)


def explain_full_disk(request: Request, error: Exception) -> Response:
    """What is left to the handler of all exceptions gets a traceback in the log, and its connection closed."""
    if not is_disk_full(error):
        raise error
    return explain(request, error)
