"""How a file is read, by the same readers that a design uses, and the lines that name it in a study."""

import json
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from navplan import crs as geodesy
from navplan.errors import InputError
from navplan.metocean.climate import magnitude
from navplan.metocean.series import return_value, screen
from navplan.readers import cells, frequency, grids, las, s57, series_netcdf, vectors
from navplan.readers.features import Layer
from navplan.readers.frame import agreed_crs
from navplan.readers.headings import heading
from navplan.readers.places import route_line
from navplan.readers.positions import names_axes
from navplan.readers.series_table import Reading, SeriesTable
from navplan.readers.surveys import open_survey
from navplan.readers.table import SEPARATORS, Source, open_source, split
from navplan.readers.tracing import is_dense, reduce_trace
from navplan.study.explain import validate
from navplan.study.places import Flow, Limits
from navplan.study.schema import Study, Survey

# With no vessel to go by, a traced line is reduced as it would be for a small ship.
_SHIP_LENGTH, _TOLERANCE = 100.0, 8.0
_TRUE_TO_SCALE = 0.002
_SURVEY_KEYS = {"positive", "field", "band", "nodata", "max_edge"}


def inspect_file(path: Path, entry: Mapping[str, Any]) -> dict[str, Any]:
    """`entry` holds any keys that the file's entry in a study would. Figures are in SI, and depths positive down."""
    found = _by_kind(path, dict(entry))
    return {"file": str(path), **found}


def _by_kind(path: Path, entry: dict[str, Any]) -> dict[str, Any]:
    suffix, driver, is_survey = path.suffix.lower(), grids.grid_driver(path), bool(_SURVEY_KEYS & set(entry))
    if driver == "netCDF" and not is_survey:
        with series_netcdf.open_series(path) as file:
            if file.variables:
                return _series(
                    path, entry, "netCDF", file.variables, lambda name, given: file.read(name, given, None, None)
                )
    if driver or is_survey or s57.is_chart(path) or las.is_cloud(path) or suffix in (*grids.SUFFIXES, ".000"):
        return _survey(path, entry)
    if suffix in (*vectors.SUFFIXES, *vectors.UNREAD):
        layer = vectors.read_layer(path, entry.get("layer"))
        return _survey(path, entry) if _has_depths(layer) else _places(path, entry, layer)
    source = open_source(path, entry.get("layer"), entry.get("decimal"))
    if frequency.is_frequency_table(source):
        return _frequency(source, entry)
    headers = [split(line.lstrip("#% "), sign) for line in source.head(40) for sign in SEPARATORS]
    axes = {cells.axis_of(cell) for header in headers if names_axes(header) for cell in header}
    weather = any(
        (item := heading(cell)) and item.role in ("size", "u")
        for header in headers
        if len(header) > 1
        for cell in header
    )
    is_site = any(cell.casefold() in ("name", "nome") for header in headers for cell in header) and {"x", "y"} <= axes
    if isinstance(entry.get("columns"), dict) or (weather and not is_site):
        table = SeriesTable(source, entry.get("columns"))
        return _series(path, entry, "time series", table.variables or [None], table.read)
    sounded = "z" in (entry.get("columns") or axes) or (
        not axes and not entry.get("columns") and _has_three_figures(source)
    )
    return (
        _survey(path, entry)
        if sounded
        else _places(
            path, entry, vectors.read_layer(path, entry.get("layer"), entry.get("columns"), entry.get("decimal"))
        )
    )


def _has_three_figures(source: Source) -> bool:
    lines = source.head(50)
    return any(
        sum(sum(map(cells.is_number, split(line, sign))) >= 3 for line in lines) > len(lines) / 3 for sign in SEPARATORS
    )


def _has_depths(layer: Layer) -> bool:
    """A lone line with heights is a route drawn over terrain; many things with heights are a survey."""
    z = shapely.get_coordinates([item.geometry for item in layer.features], include_z=True)[:, 2]
    named = any(cells.axis_of(name) == "z" for item in layer.features[:50] for name in item.attributes)
    labelled = layer.format == "DXF" and sum(cells.is_number(item.name) for item in layer.features) > 20
    return len(layer.features) > 2 and (named or labelled or bool(np.nan_to_num(z).any()))


def _toml(table: str, values: Mapping[str, Any], *comments: str) -> str:
    lines = [f"{key} = {_value(value)}" for key, value in values.items() if value is not None]
    return "\n".join([table, *lines, *(f"# {comment}" for comment in comments)])


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{key} = {_value(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def _from_its_study(path: Path) -> str:
    """A study names a file from its own folder, which is taken to be the nearest one above that has a study.toml."""
    folder = next((folder for folder in path.parents if (folder / "study.toml").is_file()), None)
    return (path.relative_to(folder) if folder else path).as_posix()


def _survey(path: Path, entry: dict[str, Any]) -> dict[str, Any]:
    survey = validate(Survey, {**entry, "path": _from_its_study(path)}, path)
    with open_survey(path, survey) as file:
        count, missing, least, most = 0, 0, np.inf, -np.inf
        for depths in file.batches():
            known = depths[~np.isnan(depths)]
            count, missing = count + known.size, missing + depths.size - known.size
            least, most = min(least, known.min(initial=np.inf)), max(most, known.max(initial=-np.inf))
        if not count and not isinstance(file.content, s57.Chart):
            raise InputError(path, "", "it holds no depths", "Check its field, its band and its nodata.")
        vertical, content, comments = file.vertical, file.content, []
        found: dict[str, Any] = {"kind": "survey", **file.details, "count": count, "missing": missing}
        found |= {
            key: round(float(depth), 4) + 0.0 if count else None
            for key, depth in (("min_depth", least), ("max_depth", most))
        }
        found |= {"positive": vertical.positive, "unit": vertical.unit, "crs": file.crs and geodesy.label(file.crs)}
        found |= {"datum": next(iter(vertical.stated.datum), None), "bounds": [round(edge, 6) for edge in file.bounds]}
        found["design_crs"] = file.crs and _design_crs(file.crs.to_2d(), file.bounds)
        if isinstance(content, grids.Grid):
            found |= {"shape": list(content.shape), "cell": [abs(content.cells.a), abs(content.cells.e)]}
        if isinstance(content, s57.Chart):
            kinds = ("contours", "depth_areas", "dredged", "hazards", "land")
            found |= {key: len(getattr(content, key)) for key in kinds} | {
                "catzoc": sorted({zone for _, zone in content.zones})
            }
        if file.crs is None or file.crs_assumed:
            comments.append(
                'crs = "EPSG:..."  The file states none'
                + (", so WGS 84 is assumed." if file.crs else ": say which it is in.")
            )
        if file.crs and not found["design_crs"]:
            comments.append("Its bounds lie outside the area of its CRS: check crs, and the order of its columns.")
        elif file.crs and found["design_crs"] != Study.model_fields["crs"].default:
            comments.append(f'The study needs a crs of its own, above its first table: "{found["design_crs"]}" fits.')
        if found["datum"]:
            comments.append(f"datum_offset = 0.0  Its datum is {found['datum']}: needed unless that is the study's.")
        if vertical.filler is not None:
            comments.append(f"nodata = {vertical.filler:g}  It has no tag, and was read as unsurveyed.")
        if count and most <= 0:
            comments.append("No depth in it is below datum: check positive.")
        given = survey.model_dump(mode="json", exclude_unset=True)
        return found | {
            "study": _toml("[[bathymetry]]", {**given, "positive": vertical.positive, "unit": vertical.unit}, *comments)
        }


def _design_crs(crs: CRS, bounds: Sequence[float]) -> str | None:
    """A survey's own CRS if a study can be drawn in it, or else its UTM zone. None if it cannot be in that CRS."""
    middle = (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2
    place = geodesy.lon_lat(crs, middle)
    if not geodesy.covers(crs, place):
        return None
    metric = crs.is_projected and crs.axis_info[0].unit_conversion_factor == 1
    fits = metric and crs.to_epsg() and geodesy.scale_error(crs, middle) < _TRUE_TO_SCALE
    return f"EPSG:{(crs if fits else geodesy.utm_at(place)).to_epsg()}"


def _places(path: Path, entry: dict[str, Any], layer: Layer) -> dict[str, Any]:
    given = validate(Limits, {**entry, "path": _from_its_study(path)}, path)
    crs = agreed_crs(layer.crs, given.crs, str(path)) if layer.crs or given.crs else layer.convention
    points, lines, areas = (layer.of_dimension(dimension) for dimension in range(3))
    bounds = shapely.total_bounds([item.geometry for item in layer.features]).round(6).tolist()
    found = {"format": layer.format, "crs": crs and geodesy.label(crs), "bounds": bounds}
    found |= {"points": len(points), "lines": len(lines), "polygons": len(areas)}
    keys = given.model_dump(mode="json", exclude_unset=True)
    comments = (
        []
        if crs
        else [
            'crs = "EPSG:..."  The file states none'
            + (": needed unless it is the study's." if layer.in_study_crs else ".")
        ]
    )
    if not lines and len(points) < 2:
        kind, table = ("areas", "[[land]]") if areas else ("points", "[[control_points]]")
        comments += ["Or, in a route: limits = " + _value(keys["path"])] if areas else []
        return {"kind": kind, **found, "study": _toml(table, keys, *comments)}
    drawn = shapely.get_coordinates(route_line(layer, path, given.feature, None))
    if crs and crs.is_geographic and (np.abs(drawn) > (360, 90)).any():
        raise InputError(
            path, "", "its latitudes are not between -90 and 90", "Check its crs and the order of its columns."
        )
    found |= {"vertices": len(drawn), "waypoints": len(drawn), "first": drawn[0].tolist(), "last": drawn[-1].tolist()}
    if crs and crs.is_geographic:
        drawn = np.column_stack(geodesy.projection(geodesy.utm_at(drawn[0]))(*drawn.T))
    if np.isfinite(drawn).all() and np.ptp(drawn, axis=0).any() and is_dense(drawn, _SHIP_LENGTH):
        found["waypoints"] = len(reduce_trace(drawn, _TOLERANCE)[0])
    comments += ["It must run from seaward; if not, add reverse = true."]
    comments += ["As points, it can stand under [[control_points]] or [[basins]] instead."] if not lines else []
    return {"kind": "route", **found, "study": _toml("[[routes]]", {"name": path.stem, **keys}, *comments)}


def _flow(path: Path, entry: Mapping[str, Any]) -> Flow:
    return validate(
        Flow, {**{key: value for key, value in entry.items() if key != "crs"}, "path": _from_its_study(path)}, path
    )


def _point(given: Flow, variables: Sequence[str], *comments: str) -> str:
    keys = given.model_dump(mode="json", exclude_unset=True)
    lines = {
        name: {key: value for key, value in keys.items() if name != "waves" or key != "unit"} for name in variables
    }
    values = {name: own if len(own) > 1 else own["path"] for name, own in lines.items()}
    return _toml("[[control_points]]", {"name": "P1", **values}, "at = [easting, northing]", *comments)


def _series(
    path: Path, entry: dict[str, Any], form: str, variables: Sequence[str | None], read: Callable[[str, Flow], Reading]
) -> dict[str, Any]:
    wanted = entry.pop("variable", None)
    given, names = _flow(path, entry), [wanted] if wanted else [name for name in variables if name]
    if not names or not set(names) <= {"wind", "current", "waves"}:
        raise InputError(
            path, "", "its headings do not say what it measures", "Say so, with variable = wind, current or waves."
        )
    found: dict[str, Any] = {"kind": "series", "format": form}
    for name in names:
        reading = read(name, given)
        series = screen(reading.record, name)
        times = reading.record.times
        found |= {"rows": series.rows} | (
            {} if times is None or not len(times) else {"start": str(times.min()), "end": str(times.max())}
        )
        found[name] = {
            "columns": reading.columns,
            "valid": len(series.size),
            "rejected": series.rejected,
            "max": round(float(series.size.max()), 4) if len(series.size) else None,
            "days": series.days and round(series.days, 2),
            "fifty_year": return_value(series),
            "findings": list(reading.doubts),
        }
    anywhere = ["These figures are the greatest anywhere in it. A study reads it at the control point."] * (
        form == "netCDF"
    )
    return found | {"study": _point(given, [name for name in names if found[name]["valid"]], *anywhere)}


def _frequency(source: Source, entry: dict[str, Any]) -> dict[str, Any]:
    variable = entry.pop("variable", None) or ("waves" if frequency.holds_heights(source) else None)
    given = _flow(source.path, entry)
    table = frequency.read_frequency_table(source, variable, given.unit, 1).table
    found = {
        "kind": "frequency table",
        "classes": len(table.classes),
        "sectors": len(table.shares[0]),
        "max": table.greatest,
    }
    comments = [] if variable else ["Write current for wind, if that is what it holds."]
    exceeded = round(table.design_event(magnitude).effect, 4)
    return found | {"exceeded_1_pct": exceeded, "study": _point(given, [variable or "wind"], *comments)}
