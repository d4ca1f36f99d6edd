"""Real files from other producers, against the figures that come with them."""

import shutil
import tomllib

import geopandas
import numpy as np
import pytest
import shapely
from pyproj import CRS

from navplan import InputError, crs
from navplan.inspection import inspect_file
from navplan.readers.surveys import open_survey
from navplan.study.schema import Survey
from navplan_maps import write_outputs
from studies import CALM, codes, route, run, study

UP = {"positive": "up"}
KILL_XYZ = "arthur_kill/NJ_05_AKN_20260108_CS_5638_30.XYZ", UP | {"crs": "EPSG:3424", "unit": "us-ft"}
KILL_TIFF = "arthur_kill/TIN_median_10000.tif", {"positive": "down", "unit": "us-ft"}
INMET_2022 = "metocean/INMET_S_SC_A806_FLORIANOPOLIS_01-01-2022_A_31-12-2022.CSV"
INMET_2026 = "metocean/INMET_S_SC_A806_FLORIANOPOLIS_01-01-2026_A_31-05-2026.CSV"
FIGURES = [
    ("miami/102US004FL2AI252277.h5", {}, {"min_depth": -16.5, "max_depth": 28.6, "datum": "MLLW", "cell": [16, 16]}),
    ("miami/102US005MIACB252257.h5", {}, {"cell": [4, 4], "crs": "EPSG:32617 (WGS 84 / UTM zone 17N)"}),
    ("miami/US5MIACC.000", {}, {"count": 2572, "min_depth": 0.3, "max_depth": 15.2, "dredged": 44}),
    ("miami/US5MIACB.000", {}, {"count": 1071}),
    (*KILL_XYZ, {"count": 46089, "min_depth": 1.9 * 0.3048, "max_depth": 57.5 * 0.3048}),
    ("charts/US5WA22M.000", {}, {"count": 977, "updates": 4}),
    ("brazil/Tabla_Paranagua.csv", UP, {"count": 11079, "max_depth": 28.8, "columns": "Long, Lat, Z"}),
    ("brazil/batimetria_lagoa_conceicao.shp", UP, {"count": 191, "min_depth": 0, "max_depth": 8, "field": "z"}),
    ("brazil/rebio_marinha_do_arvoredo.kml", {}, {"kind": "areas", "polygons": 1}),
    ("grids/F00788_SR_8m.bag", {}, {"min_depth": 36.2, "max_depth": 68.4, "cell": [8, 8]}),
    ("grids/F00788_SR_8m.tif", UP, {"min_depth": 36.2, "max_depth": 68.4, "cell": [8, 8]}),
    ("grids/BlueTopo_BC25M26L_20221102b.tiff", UP, {"band": 1, "datum": "navd88", "cell": [1228.48, 1352.32]}),
    ("grids/gebco.nc", {}, {"positive": "up", "crs": "EPSG:4326 (WGS 84)", "count": 240 * 301}),
    ("grids/surfer-6-ascii-tiny.grd", {"positive": "down"}, {"shape": [10, 10], "crs": None}),
    ("routes/foo.gpx", {}, {"waypoints": 13}),
    ("routes/RTZ1.0MandatoryElementsAndAttributes.rtz", {}, {"waypoints": 6}),
    ("routes/RTZ1.2AllOptionalElementsAndAttributes.rtz", {}, {"waypoints": 6}),
    (INMET_2022, {}, {"rows": 8760, "wind.valid": 8751, "wind.max": 7.8}),
    ("metocean/INMET_NE_SE_A409_ARACAJU_01-01-2018_A_31-12-2018.CSV", {}, {"rows": 8760, "wind.rejected": 0}),
    (INMET_2026, {}, {"rows": 3624, "wind.valid": 136}),
    ("metocean/Bitaguai_argos.csv", {}, {"rows": 3860, "waves.max": 3.79, "waves.rejected": 21}),
    ("metocean/imbituba.csv", {}, {"rows": 264, "start": "2022-08-12T23:33:00", "wind.valid": 264}),
    ("metocean/46097h201908qc.txt", {}, {"rows": 4464, "wind.valid": 4464, "waves.valid": 744}),
    ("metocean/ERA5_DutchCoast.nc", {}, {"rows": 67, "waves.valid": 67}),
    ("metocean/CMEMS_DutchCoast_2017-10-28.nc", {}, {"rows": 8, "waves.columns": "VHM0, VMDR"}),
    ("metocean/coast_wind_1.nc", {}, {"rows": 30, "wind.columns": "u10, v10"}),
    ("metocean/out_P1.TAB", {}, {"rows": 49, "wind.max": 15, "waves.valid": 49}),
    ("metocean/estuary_his.nc", {}, {"rows": 49, "current.valid": 49}),
]


@pytest.mark.parametrize(("name", "entry", "figures"), FIGURES, ids=[name for name, _, _ in FIGURES])
def test_each_sample_gives_its_figures(samples, name, entry, figures):
    found = inspect_file(samples / name, entry)
    for key, expected in figures.items():
        variable, _, figure = key.rpartition(".")
        assert (found[variable] if variable else found)[figure] == pytest.approx(expected, abs=0.05), key
    assert tomllib.loads(found["study"])


def test_a_chart_with_an_update_missing_is_refused(samples, tmp_path):
    for number in (0, 1, 3):
        shutil.copy(samples / "charts" / f"US5WA22M.00{number}", tmp_path)
    with pytest.raises(InputError, match="updates run to 3"):
        inspect_file(tmp_path / "US5WA22M.000", {})


def test_arthur_kills_soundings_and_grid_give_one_volume_and_leave_the_bends_unsurveyed(samples):
    to_utm = crs.transformation(CRS(3424), CRS(26918))
    soundings = np.column_stack(to_utm.forward(*np.loadtxt(samples / KILL_XYZ[0])[:, :2].T))
    (west, south), (east, north) = soundings.min(axis=0), soundings.max(axis=0)
    x, y = np.mgrid[west:east:6, south:north:6].reshape(2, -1)
    depths = []
    for name, entry in (KILL_XYZ, KILL_TIFF):
        with open_survey(samples / name, Survey(path=name, **entry)) as file:
            depths.append(file.surface(to_utm, (west, south), -1).depth(x, y))
    both = ~np.isnan(depths[0]) & ~np.isnan(depths[1])
    points, grid = (np.maximum(15.2 - depth[both], 0).sum() * 36 for depth in depths)
    assert points == pytest.approx(grid, rel=0.05)
    assert both.sum() > 0.9 * np.sum(~np.isnan(depths[1]))

    from scipy.spatial import KDTree

    inland = (KDTree(soundings).query(np.column_stack([x, y]), distance_upper_bound=80)[0] > 60) & shapely.contains_xy(
        shapely.MultiPoint(soundings).convex_hull, x, y
    )
    assert inland.sum() > both.sum()
    assert np.isnan(depths[0][inland]).all()


def test_a_design_from_the_miami_chart_alone(samples, tmp_path):
    data = tomllib.loads((samples / "miami" / "study.toml").read_text(encoding="utf-8"))
    design = run(tmp_path, data | {"bathymetry": [{"path": str(samples / "miami" / "US5MIACC.000")}]}, None)
    assert [volumes.nodata_pct for volumes in design.dredging.parts] == [0] * 6
    section = design.parts[0].sections[5]  # The S-102 grid gives H 15.9 m and Dout 7.8 m here.
    assert (section.mean_depth, section.outside_depth) == pytest.approx((15.9, 7.8), abs=1)
    assert {"chart_bed", "dry_ground"} <= codes(design)
    assert codes(design) & {"catzoc", "catzoc_unknown"}
    chart = samples / "miami" / "US5MIACC.000"
    pipelines = [geopandas.read_file(chart, layer=name).to_crs(data["crs"]) for name in ("PIPSOL", "PIPARE")]
    crossed = {part.place for part in design.parts if any(it.intersects(part.toe).any() for it in pipelines)}
    assert crossed
    assert crossed <= {found.place for found in design.findings if found.values.get("built_word") == "pipelines"}
    write_outputs(design, tmp_path / "out")


def test_a_design_from_the_lagoons_depth_bands_with_inmets_wind(samples, tmp_path):
    launch = {"type": "ferry", "loa": 26, "lpp": 24.5, "beam": 8, "draught": 1.85, "block_coefficient": 0.4}
    line = route(vessels=["launch"], speed_kn=7, exposure="inner", bottom="mud")
    line["waypoints"] = [[751800, 6944500], [751450, 6947300], [751300, 6950100]]
    point = {"name": "Lagoa", "at": [752000, 6947000], **CALM, "wind": str(samples / INMET_2022)}
    survey = {"path": str(samples / "brazil" / "batimetria_lagoa_conceicao.shp"), **UP}
    data = study(line, vessels={"launch": launch}, control_points=[point], bathymetry=[survey])
    design = run(tmp_path, data, None)
    assert (design.study.crs, design.parts[0].conditions[1].adopted) == ("EPSG:31982", "mild")
    assert design.dredging.parts[0].nodata_pct < 1
    assert {"depth_bands", "land_station"} <= codes(design)
    assert not {"record_short", "record_empty"} & codes(design)
    write_outputs(design, tmp_path / "out", lang="pt")
    data["control_points"][0]["wind"] = str(samples / INMET_2026)
    assert "record_empty" in codes(run(tmp_path, data, None), "violation")


def test_paranaguas_points_are_too_coarse_for_a_channel(samples, tmp_path):
    line = route(crs="EPSG:4674") | {"waypoints": [[-48.36, -25.53], [-48.40, -25.51]]}
    survey = {"path": str(samples / "brazil" / "Tabla_Paranagua.csv"), "crs": "EPSG:4674", **UP}
    assert "survey_coarse" in codes(run(tmp_path, study(line, weather=None, bathymetry=[survey]), None))
