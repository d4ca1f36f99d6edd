"""All that a program may rely on, as lines of text. A new release adds lines, and never drops one.

    python tests/surface.py

adds today's lines to stored/surface.txt.
"""

import dataclasses
import inspect
import tempfile
from pathlib import Path

import typer

import navplan
import navplan_maps
from navplan.calculators import CALCULATORS
from navplan_api.cli import app
from serving import in_process

STORED = Path(__file__).parent / "stored" / "surface.txt"


def _python():
    for module in (navplan, navplan_maps):
        for name in module.__all__:
            thing, title = getattr(module, name), f"python {module.__name__}.{name}"
            yield title
            if inspect.isfunction(thing):
                for rank, parameter in enumerate(inspect.signature(thing).parameters.values()):
                    yield f"{title}({parameter.name})"
                    if parameter.kind is not parameter.KEYWORD_ONLY:
                        yield f"{title}({parameter.name}) at {rank}"
                    if parameter.default is not parameter.empty:
                        yield f"{title}({parameter.name}) defaults to {parameter.default!r}"
    fields = [field.name for field in dataclasses.fields(navplan.Design)]
    for name in (*fields, *(name for name in vars(navplan.Design) if not name.startswith("_"))):
        yield f"python navplan.Design.{name}"


def _commands():
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [parameter for parameter in command.params if parameter.param_type_name == "argument"]
        for parameter in command.params:
            for flag in [f"argument {arguments.index(parameter) + 1}"] if parameter in arguments else parameter.opts:
                yield f"command {name} {flag}"
                yield from [] if parameter.required else [f"command {name} {flag} is optional"]


def _keys(title, schema, definitions, within=()):
    """Each key that a JSON schema takes, whether it may be left out, and its choices."""
    if name := schema.get("$ref", "").rpartition("/")[2]:
        yield from [] if name in within else _keys(title, definitions[name], definitions, (*within, name))
    for choice in schema.get("enum", ()):
        yield f"{title} = {choice}"
    inner = [
        *schema.get("anyOf", ()),
        *schema.get("oneOf", ()),
        schema.get("items"),
        schema.get("additionalProperties"),
    ]
    for other in (other for other in inner if isinstance(other, dict)):
        yield from _keys(title, other, definitions, within)
    for key, value in schema.get("properties", {}).items():
        yield f"{title}.{key}"
        yield from [] if key in schema.get("required", ()) else [f"{title}.{key} is optional"]
        yield from _keys(f"{title}.{key}", value, definitions, within)


def _tables():
    for title, model in [
        ("study", navplan.Study),
        *((f"calc {name}", entry[0]) for name, entry in CALCULATORS.items()),
    ]:
        schema = model.model_json_schema()
        yield from _keys(title, schema, schema.get("$defs", {}))


def _routes():
    with tempfile.TemporaryDirectory() as workspace, in_process(Path(workspace)) as client:
        paths = client.app.openapi()["paths"]
    for path, methods in paths.items():
        for method, operation in methods.items():
            title = f"route {method.upper()} {path}"
            yield from (f"{title} answers {status}" for status in operation["responses"] if status.startswith("2"))
            for parameter in operation.get("parameters", ()):
                if parameter["in"] == "query":
                    yield f"{title}?{parameter['name']}"
                    yield from [] if parameter.get("required") else [f"{title}?{parameter['name']} is optional"]


def today():
    return {*_python(), *_commands(), *_tables(), *_routes()}


def stored():
    return set(STORED.read_text(encoding="utf-8").splitlines())


def folded(lines):
    """To be optional is to be there, so one line says both."""
    return {line for line in lines if f"{line} is optional" not in lines}


if __name__ == "__main__":
    lines = folded(today() | (stored() if STORED.exists() else set()))
    STORED.write_text("".join(f"{line}\n" for line in sorted(lines)), encoding="utf-8")
