"""The files for QGIS, CAD and the bridge, each read back by another program."""

import csv
import json
import math
import os
import shutil
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import ezdxf
import geopandas
import numpy as np
import pyogrio
import pytest
import rasterio
import shapely
from PIL import Image, ImageColor

from navplan.exports.layers import layers
from navplan_maps import palette, write_outputs
from navplan_maps.bridge.routes import write_rtz
from navplan_maps.qgis.symbols import styled
from navplan_maps.styles import STYLES
from navplan_maps.text import Words, phrases
from studies import X0, Y0, at, route, run, study

NAME = "=Baía <b>Sul</b> & %%d ^J"
RADIUS, WIDTH, DEPTH, SLOPE = 1500, 160, 15, 4
# A turn of 45° to starboard, so the tangent is R·tan(22.5°) long.
WAYPOINTS = (0, -1000), (0, 1000), (1400, 2400)
TANGENT = RADIUS * math.tan(math.pi / 8)


def bed(x, y):
    return np.where((x > 30) & (np.abs(y + 500) < 100), np.nan, 11 + x / 1000)


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("deliverables")
    given = {"width": WIDTH, "bend_width": WIDTH, "depth": DEPTH, "bend_radius": RADIUS, "side_slope": SLOPE}
    design = run(folder, study(route(*WAYPOINTS, name=NAME, **given), name=NAME), bed)
    write_outputs(design, folder / "out", report=False)
    return design, folder / "out"


def marks_of(design):
    return shapely.MultiPoint([mark.at for mark in design.marks])


def apart(frame, shape):
    return shapely.union_all(frame.geometry.values).hausdorff_distance(shape)


def test_qgis_opens_the_project_styled_wherever_it_is_moved(example, example_out, qgis_python, tmp_path):
    moved = shutil.copytree(example_out, tmp_path / "São José")
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path), "PATH": os.defpath, "LANG": "C.UTF-8"}
    command = [
        qgis_python,
        Path(__file__).with_name("qgis_project.py"),
        moved / "qgis/design.qgz",
        tmp_path / "view.png",
    ]
    seen = json.loads(subprocess.run(command, capture_output=True, text=True, env=environment).stdout)
    assert (seen["opened"], seen["crs"], seen["title"], seen["warnings"]) == (
        True,
        "EPSG:31982",
        example.study.name,
        [],
    )
    written = {layer.name for layer in layers(example) if layer.records}
    rasters = ["dredge_thickness", "design_surface", "bed", "site"]
    assert list(seen["layers"]) == [*(name for name in STYLES if name in written), *rasters]
    assert seen["alone"] == seen["layers"]  # Dragged into QGIS with no project, each looks the same.
    for name, layer in seen["layers"].items():
        assert (layer["valid"], layer["crs"]) == (True, "EPSG:31982")
        if name in rasters:
            assert layer["renderer"] == "singlebandpseudocolor"
        elif name != "marks":
            assert set() < set(layer["painted"]) <= {STYLES[name].colour, *STYLES[name].colours.values()}, name
    looks = {(mark.shape, mark.colour, mark.topmark) for mark in example.marks}
    assert [symbol[:7] for symbol in seen["layers"]["marks"]["painted"]] == ["base64:"] * len(looks)
    assert any("Fl" in label for label in seen["labels"])
    pixels = np.asarray(Image.open(tmp_path / "view.png").convert("RGB"), int)
    for colour in (palette.BUOYS["red"], palette.BUOYS["green"], palette.DEPTHS[2], palette.LAND):
        assert (np.abs(pixels - ImageColor.getrgb(colour)).max(axis=-1) < 8).sum() > 50, colour


def test_every_style_has_a_title():
    assert {f"gis.{name}" for name in STYLES} <= set(phrases())


def test_the_rasters_are_cloud_optimised_and_agree_with_the_closed_form(made):
    design, out = made
    cells = {}
    for name in ("bed", "design_surface", "dredge_thickness"):
        with rasterio.open(out / "rasters" / f"{name}.tif") as file:
            assert (file.tags(ns="IMAGE_STRUCTURE")["LAYOUT"], file.crs.to_epsg()) == ("COG", 31982)
            cells[name], cell = file.read(1, masked=True).filled(np.nan), file.res[0]
            x, y = np.reshape(file.xy(*np.indices(file.shape).reshape(2, -1)), (2, *file.shape))
    x, y = x - X0, y - Y0
    across = (np.abs(y) < 200) & (np.abs(x) < 150)
    template = DEPTH - np.maximum(np.abs(x) - WIDTH / 2, 0) / SLOPE
    cut = np.where(template > bed(x, y), template, np.nan)
    np.testing.assert_allclose(cells["bed"][across], bed(x, y)[across], atol=1e-4)
    np.testing.assert_allclose(cells["design_surface"][across], cut[across], atol=1e-4)
    np.testing.assert_allclose(cells["dredge_thickness"][across], (cut - bed(x, y))[across], atol=1e-4)
    unsurveyed = (x > 40) & (x < 70) & (np.abs(y + 500) < 80)
    assert np.isnan(cells["dredge_thickness"][unsurveyed]).all()
    assert (cells["design_surface"][unsurveyed] == DEPTH).all()
    volume = design.dredging.cut_m3 + design.dredging.slope_m3
    assert np.nansum(cells["dredge_thickness"]) * cell**2 == pytest.approx(volume, rel=0.005)


def test_the_dxf_passes_its_audit_and_gdal_reads_it_back(made, example_out):
    design, out = made
    for folder in (out, example_out):
        auditor = ezdxf.readfile(folder / "cad/design.dxf").audit()
        assert (auditor.errors, auditor.fixes) == ([], [])
    read = pyogrio.read_dataframe(out / "cad/design.dxf", on_invalid="ignore")
    assert apart(read[read.Layer == "MARKS"], marks_of(design)) < 0.01
    assert apart(read[read.Layer == "CENTRELINE"], design.routes[0].axis) < 0.01
    toes = shapely.union_all([part.polygon.boundary for part in design.parts])
    assert apart(read[read.Layer == "CHANNEL"], toes) < 0.01
    (alignment,) = read[read.Layer == "ALIGNMENT"].geometry
    assert shapely.distance(shapely.points(alignment.coords), design.routes[0].axis).max() < 0.02
    assert any(text.startswith("=Baía <b>Sul</b>") for text in read.Text.dropna())
    texts = ezdxf.readfile(out / "cad/design.dxf").modelspace().query("TEXT")
    assert any(text.plain_text().startswith(NAME) for text in texts)


def test_the_sections_are_to_the_scale_that_their_sheet_states(made):
    design, out = made
    drawing = ezdxf.readfile(out / "cad/design.dxf")
    templates = drawing.modelspace().query("LWPOLYLINE[layer=='SECTION_DESIGN']")
    assert len(templates) == sum(len(part.sections) for part in design.parts)
    sheet = drawing.layout("Sections 1")
    assert any(text.dxf.text.startswith("Horizontal 1:2,000, vertical 1:200") for text in sheet.query("TEXT"))
    window = sheet.query("VIEWPORT")[-1]
    assert window.dxf.view_height / window.dxf.height == pytest.approx(2)  # Metres to a millimetre.
    top, port, starboard, _ = np.array(templates[0].get_points("xy"))
    assert starboard - port == pytest.approx([WIDTH, 0])
    assert (top - port) / [SLOPE, 10] == pytest.approx([-DEPTH, DEPTH])
    on_the_bed = shapely.LineString(drawing.modelspace().query("LWPOLYLINE[layer=='SECTION_BED']")[0].get_points("xy"))
    assert on_the_bed.distance(shapely.Point((port + starboard) / 2)) == pytest.approx(10 * (DEPTH - 11), abs=0.1)
    windows = [
        shapely.Point(view.dxf.view_center_point.vec2).buffer(view.dxf.view_height / 2, cap_style="square")
        for name in drawing.layout_names()
        if name.startswith("Sections")
        for view in drawing.layout(name).query("VIEWPORT")[-1:]
    ]
    stretched = shapely.union_all(
        [shapely.affinity.scale(box, window.dxf.width / window.dxf.height) for box in windows]
    )
    assert all(stretched.contains(shapely.LineString(line.get_points("xy"))) for line in templates)


def test_gdal_reads_the_kmz_and_the_gpx_back(made):
    design, out = made

    def read(source, layer):
        return geopandas.read_file(source, layer=layer).to_crs(31982).force_2d().to_frame("geometry")

    kml, gpx, axis = f"/vsizip/{out}/bridge/design.kmz/doc.kml", out / "bridge/design.gpx", design.routes[0].axis
    assert apart(read(kml, "Marks"), marks_of(design)) < 0.01
    assert apart(read(kml, "Centreline"), axis) < 0.01
    assert (
        read(kml, "Channel").hausdorff_distance(geopandas.GeoSeries([p.polygon for p in design.parts], crs=31982)).max()
        < 0.01
    )
    assert apart(read(gpx, "waypoints"), marks_of(design)) < 0.01
    assert apart(read(gpx, "routes"), shapely.LineString([at(*point) for point in WAYPOINTS])) < 0.01
    assert apart(read(gpx, "tracks"), axis) < 0.01
    assert geopandas.read_file(gpx, layer="routes").name.tolist() == [NAME]
    with zipfile.ZipFile(out / "bridge/design.kmz") as archive:
        root = ElementTree.fromstring(archive.read("doc.kml"))
        assert {link.text for link in root.iterfind(".//{*}href")} == set(archive.namelist()) - {"doc.kml"}
    balloons = "".join(item.text for item in root.iterfind(".//{*}description"))
    assert "&lt;b&gt;Sul" in balloons and "<b>" not in balloons


def test_the_rtz_holds_the_radius_and_the_toes_and_is_a_route_again(made, tmp_path):
    design, out = made
    (file,) = (out / "bridge").glob("*.rtz")
    root = ElementTree.parse(file).getroot()
    assert root.find("{*}routeInfo").get("routeName") == NAME
    assert [point.get("radius") for point in root.iterfind(".//{*}waypoint")] == [None, f"{RADIUS / 1852:.4f}", None]
    limits = [
        1852 * float(leg.get(side)) for leg in root.iterfind(".//{*}leg") for side in ("portsideXTD", "starboardXTD")
    ]
    assert len(limits) == 4 and all(WIDTH / 2 - 0.2 < limit <= WIDTH / 2 for limit in limits)
    again = run(tmp_path, study({key: value for key, value in route(path=str(file)).items() if key != "waypoints"}))
    np.testing.assert_allclose(again.routes[0].waypoints, design.routes[0].waypoints, rtol=0, atol=0.01)


def test_a_leg_is_a_great_circle_where_a_rhumb_line_would_leave_the_axis(made, tmp_path):
    """Here a rhumb line due east bows by L²·tan(27.6°)/(8·R): 1.5 m over 12 km."""
    long = run(tmp_path, study(route((0, 0), (12_000, 0))), 20.0, box=(-1000, -1000, 13_000, 1000), cell=100)
    write_rtz(long, Words("en"), tmp_path)
    for folder, expected in ((made[1] / "bridge", "Loxodrome"), (tmp_path, "Orthodrome")):
        (file,) = folder.glob("*.rtz")
        assert {leg.get("geometryType") for leg in ElementTree.parse(file).iterfind(".//{*}leg")} == {expected}


def test_the_plan_has_a_grid_and_its_marks_labels_run_away_from_the_channel(made):
    space = ezdxf.readfile(made[1] / "cad/design.dxf").modelspace()
    meridians = {line[0][0] for line in space.query("LWPOLYLINE[layer=='GRID']") if line[0][0] == line[1][0]}
    assert X0 in meridians and "E 740,000" in {text.dxf.text for text in space.query("TEXT[layer=='GRID_TEXT']")}
    for label in space.query("TEXT[layer=='MARKS_TEXT']"):
        outwards = 1 if label.dxf.halign == 0 else -1
        start = np.array(label.dxf.align_point.vec2)
        end = start + outwards * 10 * np.array(ezdxf.math.Vec2.from_deg_angle(label.dxf.rotation))
        near, far = made[0].routes[0].axis.distance(shapely.points([start, end]))
        assert near > WIDTH / 2 and far - near == pytest.approx(10, abs=0.1)


def test_the_legend_of_the_marks_is_in_the_language_asked_for(made):
    layer = next(layer for layer in layers(made[0]) if layer.name == "marks")
    labels = {entry.get("label") for entry in styled("qgis", layer, Words("pt")).iter("category")}
    assert labels == {"boia cilíndrica, verde", "boia cônica, encarnada", "boia pilar, encarnada-branca", ""}


def test_the_setting_out_table_matches_the_closed_form(made):
    _, out = made
    with (out / "cad/setting_out.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert {row["Route"] for row in rows} == {f"'{NAME}"}

    def found(kind, station=""):
        (row,) = (row for row in rows if row["Kind"] == kind and row["Station (m)"] == station)
        return float(row["Easting (m)"]) - X0, float(row["Northing (m)"]) - Y0

    first, last, side = f"{2000 - TANGENT:.3f}", f"{2000 - TANGENT + RADIUS * math.pi / 4:.3f}", math.sqrt(0.5)
    expected = {
        ("start", "0.000"): (0, -1000),
        ("port toe", "0.000"): (-WIDTH / 2, -1000),
        ("PC", first): (0, 1000 - TANGENT),
        ("PI", ""): (0, 1000),
        ("centre", ""): (RADIUS, 1000 - TANGENT),
        ("PT", last): (side * TANGENT, 1000 + side * TANGENT),
        ("starboard toe", last): (side * (TANGENT + WIDTH / 2), 1000 + side * (TANGENT - WIDTH / 2)),
    }
    for key, point in expected.items():
        assert found(*key) == pytest.approx(point, abs=1e-3), key


def test_a_later_run_removes_only_what_an_earlier_one_wrote(made, tmp_path):
    out = shutil.copytree(made[1], tmp_path / "out")
    (out / "bridge/mine.rtz").write_text("mine")
    with (out / ".navplan-outputs").open("a") as listed:
        listed.write("\n../bed.tif")
    write_outputs(
        run(tmp_path, study(route(name="Outra"), route((900, 0), (900, 900), name="outra!"))),
        out,
        report=False,
        lang="pt",
    )
    assert sorted(file.name for file in out.glob("bridge/*.rtz")) == ["mine.rtz", "route-outra.rtz", "route-outra_.rtz"]
    assert (tmp_path / "bed.tif").exists()
    assert "1;Outra;início;;0,000;0,000;740000,000;" in (out / "cad/setting_out.csv").read_text(encoding="utf-8-sig")
