"""The files: the same layers in every format, in the right place."""

import hashlib
import json
import os
import sqlite3
import subprocess
import zipfile
from contextlib import closing
from pathlib import Path

import geopandas
import pytest
import shapely

from navplan.exports.layers import layers
from navplan_data import EXAMPLES
from navplan_maps import write_outputs
from studies import at, route, run, study

CONTRACT = {
    "centreline": "route length_m",
    "channel": "route kind segment width_m req_width depth_m req_depth squat_m heel_m wave_m radius_m least_m "
    "cut_m3 slope_m3 over_m3 nodata_pct",
    "basins": "name diameter_m depth_m cut_m3 slope_m3 over_m3",
    "sections": "route station_m h_m obd_port obd_stbd dout_m ht_m blockage type",
    "marks": "route number gate side colour light swing_m",
    "control_points": "name",
    "dredging": "area_m2",
    "findings": "code severity place message remedy",
}


def read(folder, layer):
    return [
        geopandas.read_file(folder / "design.gpkg", layer=layer),
        geopandas.read_file(folder / "shapefiles.zip", layer=layer),
        geopandas.read_file(folder / "geojson" / f"{layer}.geojson").drop(columns="id", errors="ignore"),
    ]


@pytest.mark.parametrize("layer", CONTRACT)
def test_every_format_has_the_same_fields_values_and_places(example_out, layer):
    package, *others = read(example_out, layer)
    assert set(CONTRACT[layer].split()) <= set(package.columns)
    assert all(name.isascii() and len(name) <= 10 for name in package.columns)
    assert package.crs.to_epsg() == others[0].crs.to_epsg() == 31982
    for other in others:
        assert other.is_valid.all()
        assert other.to_crs(31982).hausdorff_distance(package).max() < 0.02
        for name in package.columns.drop("geometry"):
            assert other[name].dropna().tolist() == pytest.approx(package[name].dropna().tolist())


def test_geojson_is_rfc_7946(example_out):
    document = json.loads((example_out / "geojson" / "channel.geojson").read_bytes())
    assert "crs" not in document
    for feature in document["features"]:
        polygon = shapely.geometry.shape(feature["geometry"])
        assert polygon.exterior.is_ccw
        assert polygon.within(shapely.box(-48.7, -27.8, -48.5, -27.5))


def test_the_geopackage_is_version_1_2(example_out):
    with closing(sqlite3.connect(example_out / "design.gpkg")) as database:
        assert database.execute("pragma user_version").fetchone() == (10200,)


def test_accents_and_empty_layers(tmp_path):
    bridge = {"name": "Ponte", "line": [at(-99, 500), at(99, 500)], "height_above_datum": 70}
    write_outputs(run(tmp_path, study(bridges=[bridge])), tmp_path)
    assert (tmp_path / "geojson" / "bridges.geojson").exists()
    write_outputs(run(tmp_path, study(route(name="Baía Sul, Conceição")), 30.0), tmp_path)
    assert [frame.route[0] for frame in read(tmp_path, "channel")] == ["Baía Sul, Conceição"] * 3
    assert "channel.cpg" in zipfile.ZipFile(tmp_path / "shapefiles.zip").namelist()
    assert [len(frame) for frame in read(tmp_path, "dredging")] == [0, 0, 0]
    assert not (tmp_path / "geojson" / "bridges.geojson").exists()


def test_design_json_holds_the_hashes_and_the_layers_figures(example_out):
    document = json.loads((example_out / "design.json").read_bytes())
    assert (document["format"], document["synthetic"]) == (1, True)
    assert len(document["inputs"]) == 48
    for file in document["inputs"]:
        assert file["sha256"] == hashlib.sha256((EXAMPLES / "florianopolis" / file["path"]).read_bytes()).hexdigest()
    assert {"code", "severity", "place", "message", "remedy"} <= set(document["findings"][0])
    channel = read(example_out, "channel")[0]
    parts = [part for item in document["routes"] for part in item["parts"]]
    assert [part["depth"]["built"] for part in parts] == channel.depth_m.tolist()
    assert [part["depth"]["cases"][0]["terms"]["squat"]["value"] for part in parts] == pytest.approx(
        channel.squat_m.tolist(), abs=5e-4
    )
    assert document["dredging"]["cut_m3"] == pytest.approx(
        sum(read(example_out, name)[0].cut_m3.sum() for name in ("channel", "basins", "berths")), abs=1
    )
    assert set(channel.bed) == {"synthetic"}


def test_qgis_opens_every_layer_of_every_format_in_the_right_place(example, example_out, qgis_python, tmp_path):
    sources = {}
    for layer in layers(example):
        sources[f"{example_out}/design.gpkg|layername={layer.name}"] = layer, "EPSG:31982"
        sources[f"/vsizip/{example_out}/shapefiles.zip/{layer.name}.shp"] = layer, "EPSG:31982"
        sources[f"{example_out}/geojson/{layer.name}.geojson"] = layer, "EPSG:4326"
    environment = {"QT_QPA_PLATFORM": "offscreen", "HOME": str(tmp_path), "PATH": os.defpath, "LANG": "C.UTF-8"}
    probe = Path(__file__).with_name("qgis_probe.py")
    result = subprocess.run([qgis_python, probe, *sources], capture_output=True, text=True, env=environment)
    seen = json.loads(result.stdout)
    assert seen["warnings"] == []
    assert "Warning" not in result.stderr
    assert len(seen["layers"]) == len(sources) == 57
    for source, (layer, crs) in sources.items():
        found = seen["layers"][source]
        assert (found["valid"], found["crs"], found["count"], found["fields"]) == (
            True,
            crs,
            len(layer.records),
            [*layer.kinds],
        )
        assert found["bounds"] == pytest.approx(shapely.total_bounds(layer.geometries), abs=0.05)
        assert found["first"].items() <= layer.records[0].items()
