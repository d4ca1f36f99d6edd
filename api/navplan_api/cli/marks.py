"""`navplan marks` and `navplan audit`: signalling for a bare centreline."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from inspect import Signature, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from navplan.errors import InputError
from navplan_api.cli.options import Lang

if TYPE_CHECKING:
    from navplan.buoyage import Buoyage
    from navplan.study.schema import Survey

_OPTIONS = Path("options")


@dataclass(frozen=True)
class _Shared:
    """The options of both commands."""

    centreline: Annotated[
        Path | None, typer.Option(help="A file with the centreline, drawn from seaward.", show_default=False)
    ] = None
    waypoints: Annotated[
        list[str] | None, typer.Option("--waypoint", metavar="X,Y", help="Or each of its waypoints, from seaward.")
    ] = None
    crs: Annotated[
        str | None,
        typer.Option(help="Of the waypoints, and of a centreline or marks that state none; else EPSG:31982."),
    ] = None
    rules: Annotated[str | None, typer.Option(metavar="BR|IALA-A|IALA-B", help="The buoyage rules; else BR.")] = None
    depth: Annotated[float | None, typer.Option(metavar="M", help="The depth that the marks defend.")] = None
    survey: Annotated[Path | None, typer.Option(help="The bed, on the datum of that depth.")] = None
    more: Annotated[
        list[str] | None,
        typer.Option("--set", metavar="KEY=VALUE", help="Such as marks.spacing=1200 or survey.positive=up."),
    ] = None
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the report, the lists and the layers here.")
    ] = None
    as_json: Annotated[bool, typer.Option("--json", help="Print it as JSON.")] = False
    lang: Annotated[Lang, typer.Option(help="The language of the tables and the findings.")] = Lang.en
    strict: Annotated[bool, typer.Option("--strict", help="Exit with 1 if there is a violation.")] = False


def _sharing(command: Callable[..., None]) -> Callable[..., None]:
    """Typer reads options from a signature, so the command's first parameter is spelt out there as its fields."""
    own, shared = list(signature(command).parameters.values())[1:], signature(_Shared).parameters

    @wraps(command)
    def run(**given: Any) -> None:
        command(_Shared(**{name: given.pop(name) for name in shared}), **given)

    vars(run)["__signature__"] = Signature([*own, *shared.values()])
    return run


@_sharing
def marks(
    options: _Shared, width: Annotated[float, typer.Option(metavar="M", help="From toe to toe.", show_default=False)]
) -> None:
    """Lay out the marks for a centreline and a width, with no study."""
    from navplan.buoyage import lay_out
    from navplan.study.buoyage import LayoutRequest
    from navplan.study.explain import validate

    keys, surveys, crs = _request(options, width)
    _deliver(lay_out(validate(LayoutRequest, keys, _OPTIONS), surveys, crs), options)


@_sharing
def audit(
    options: _Shared,
    file: Annotated[Path, typer.Argument(help="An S-57 chart, or any layer or table of points.", show_default=False)],
    layer: Annotated[str | None, typer.Option(help="The layer of the marks, such as BOYLAT.")] = None,
    width: Annotated[float | None, typer.Option(metavar="M", help="To check the distance from the toe.")] = None,
) -> None:
    """Audit existing marks along a centreline: side, colour, number, light, place, gaps, bends and depth."""
    from navplan import buoyage
    from navplan.study.buoyage import AuditRequest
    from navplan.study.explain import validate
    from navplan.study.marks import Existing

    keys, surveys, crs = _request(options, width)
    entry = validate(Existing, _table(keys, "file") | {"path": str(file)}, _OPTIONS, "file")
    own = entry.model_dump(include={"crs", "columns", "decimal"})
    _deliver(buoyage.audit(validate(AuditRequest, keys, _OPTIONS), file, layer, surveys, crs, **own), options, file)


def _table(keys: dict[str, Any], name: str) -> dict[str, Any]:
    """Takes out the keys that say how one of the files is read."""
    found = keys.pop(name, {})
    if not isinstance(found, dict):
        raise InputError(_OPTIONS, name, f"found {found!r}", f"Give one of its keys, as --set {name}.crs=EPSG:31982.")
    return found


def _request(options: _Shared, width: float | None) -> tuple[dict[str, Any], list["Survey"], str | None]:
    """Its keys, its surveys, and the CRS that the user names."""
    from navplan.buoyage import read_centreline
    from navplan.study.buoyage import Drawn
    from navplan.study.explain import validate
    from navplan.study.schema import Survey
    from navplan_api.cli.pairs import parse_pairs

    centreline, waypoints, survey = options.centreline, options.waypoints, options.survey
    if (centreline is None) == (not waypoints):
        raise InputError(_OPTIONS, "", "it needs one centreline", "Give --centreline FILE, or each --waypoint X,Y.")
    flags = {"crs": options.crs, "width": width, "depth": options.depth}
    keys = parse_pairs(options.more or ()) | {key: value for key, value in flags.items() if value is not None}
    if options.rules:
        keys["marks"] = _table(keys, "marks") | {"rules": options.rules}
    crs = validate(Drawn, {"crs": keys["crs"]}, _OPTIONS).crs if "crs" in keys else None
    drawn = validate(Drawn, {"crs": crs or "EPSG:31982"} | _table(keys, "centreline"), _OPTIONS, "centreline")
    keys |= read_centreline(centreline, drawn) if centreline else {"waypoints": list(map(_point, waypoints or ()))}
    entry = _table(keys, "survey")
    return keys, [validate(Survey, entry | {"path": str(survey)}, _OPTIONS, "survey")] if survey else [], crs


def _point(text: str) -> tuple[float, float]:
    try:
        x, y = map(float, text.strip("()[] ").replace(",", " ").split())
    except ValueError:
        remedy = "Give the easting and the northing, with decimal points: --waypoint 740000.5,6940000."
        raise InputError(_OPTIONS, "--waypoint", f"'{text}' is not a position", remedy) from None
    return x, y


def _deliver(result: "Buoyage", options: _Shared, file: Path | None = None) -> None:
    from navplan.exports.folder import swapped_in
    from navplan_api.cli.screen import console
    from navplan_api.cli.terminal import print_findings, print_table
    from navplan_maps import mark_tables
    from navplan_maps.report.dossier import translated, write_dossier
    from navplan_maps.text import Words

    out, lang, inputs = options.out, options.lang, (file, options.centreline, options.survey)
    words, signalling, screen = Words(lang.value), result.signalling, console()
    if out:
        with swapped_in(out, {path.resolve() for path in inputs if path}, ".navplan-marks") as new:
            write_dossier(result, words, new)
    if options.as_json:
        typer.echo(json.dumps(translated(result, words).document(), indent=2))
    else:
        if signalling.audit:
            screen.print(mark_tables.audit_line(signalling.audit, result.study.marks.rules, words), style="bold")
            table = mark_tables.audited(signalling.audit, words)
        else:
            counts = {"count": signalling.marks, "gates": signalling.gates, "lines": signalling.leading_lines}
            sizes = {key: len(items) for key, items in counts.items()}
            screen.print(words("marks.summary", name=result.study.name, **sizes), style="bold")
            columns = "label", "kind", "body", "light_pt" if lang == "pt" else "light", "latitude", "longitude", "swing"
            table = mark_tables.signs(signalling.marks, signalling.leading_lines, columns, words)
        if table.rows:
            print_table(screen, table, words)
        print_findings(screen, result.findings, words)
        if out:
            screen.print(words("marks.written", folder=str(out)), soft_wrap=True)
    if options.strict and any(finding.severity == "violation" for finding in result.findings):
        raise typer.Exit(1)
