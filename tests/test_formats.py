"""Each form of survey, route and series gives what the clean one does."""

import math

import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import files
import navplan
from navplan import InputError, caps
from navplan.channel.centreline import fit_centreline
from navplan.gridding import grid_survey
from navplan.inspection import inspect_file
from navplan.metocean import climate
from navplan.metocean.series import Record, return_value, screen
from navplan.notes import Notes
from navplan.readers import cells
from navplan.readers.series_table import from_components
from navplan.readers.site import open_site
from navplan.readers.tracing import reduce_trace
from studies import CALM, X0, Y0, at, codes, finding, route, run, save, study, write_grid

SHORT = route((0, 0), (0, 1000), vessels=["coaster"], width=100, depth=14)


def site_of(folder, data, bed=None):
    notes = Notes()
    with open_site(navplan.load_study(save(folder, data, bed, cell=100)), notes) as site:
        return site, site.bed.depth(*np.array([at(-90, 110), at(10, 500), at(130, 890)], float).T), notes


def from_file(name, **settings):
    line = route(path=name, **settings)
    del line["waypoints"]
    return line


@pytest.mark.parametrize("name", files.SURVEYS)
def test_a_survey_in_any_form_gives_the_same_bed(tmp_path, name):
    _, depths, _ = site_of(tmp_path, study(SHORT, bathymetry=[files.survey(tmp_path, name)]))
    assert depths == pytest.approx([9.55, 10.05, 10.65], abs=1e-3)


@pytest.mark.parametrize("name", files.ROUTES)
def test_a_route_in_any_form_gives_the_same_waypoints(tmp_path, name):
    site, _, _ = site_of(tmp_path, study(from_file(files.route_file(tmp_path, name))), 10)
    assert np.array(site.waypoints["Entrance"]) == pytest.approx(np.array(files.WAYPOINTS), abs=0.01)


@pytest.mark.parametrize("name", files.SERIES)
def test_a_series_in_any_form_gives_the_same_wind(tmp_path, name):
    site, _, notes = site_of(
        tmp_path, study(weather={"wind": files.series_file(tmp_path, name)}, exceedance_pct={"wind": 10}), 10
    )
    wind = site.stations[0].climate["wind"]
    for bearing in (0, 60):  # Along one axis only, so that a direction turned by 180° would show.
        towards = files.SPEEDS * np.cos(np.radians(files.FROM - bearing))
        event = wind.design_event(
            lambda size, direction, bearing=bearing: size * np.maximum(np.cos(np.radians(direction - bearing)), 0)
        )
        assert event.effect == pytest.approx(np.sort(towards)[-5], abs=2e-3)
    found = {item.code: item.values for item in notes.findings}
    assert found["record_short"]["days"] == pytest.approx(2)
    assert ("land_station" in found) == name.startswith(("inmet", "bdmep"))


def test_components_give_where_wind_comes_from_and_where_a_current_goes():
    assert [from_components(np.zeros(1), np.full(1, -10.0), variable)[1][0] for variable in ("wind", "current")] == [
        0,
        180,
    ]


@pytest.mark.parametrize(
    ("text", "degrees", "axis"),
    [
        ("27°35,3' S", -27.588333, "y"),
        ("048° 33′ 00″ O", -48.55, "x"),
        ("S 27 35.3", -27.588333, "y"),
        ("-48.55°", -48.55, None),
        ("48.55L", 48.55, "x"),
    ],
)
def test_angles(text, degrees, axis):
    assert cells.angle(text) == (pytest.approx(degrees), axis)
    assert [cells.angle(bad) for bad in ("27°61' S", "-27°35' N", "27,5°30'")] == [None] * 3


def test_impossible_values_are_rejected_and_counted():
    size = np.array([1.0, 1.1, 9.0, 1.2, -0.5, 1.3, 1.2, np.nan, 25, 1.1, 2.5, 3.0])
    direction, period, highest = np.full((3, 12), [[90.0], [9], [np.nan]])
    direction[5], direction[6], period[10], highest[11] = 509, np.nan, 2, 1.5
    screened = screen(Record(files.TIMES[:12].to_numpy(), size, direction, period, highest), "waves")
    assert (screened.rows, screened.rejected, screened.size.tolist()) == (12, 6, [1.0, 1.1, 1.2, 1.2, 1.1])


def test_the_fifty_year_value_is_gumbels():
    """Annual maxima at the quantiles of a Gumbel law of mode 4 and scale 0.5, whose 50-year value is 5.951."""
    days = pd.date_range("1981-01-01", "2020-12-31")
    size = np.ones(len(days))
    size[days.day_of_year == 200] = 4 - 0.5 * np.log(-np.log((np.arange(40) + 0.5) / 40))
    values = [
        return_value(screen(Record(days[:n].to_numpy(), size[:n], size[:n]), "waves")) for n in (len(days), 9 * 365)
    ]
    assert values == [pytest.approx(5.951, rel=0.01), None]


def test_a_gappy_record_and_one_with_no_unit(tmp_path):
    rows = [f"{moment:%d/%m/%Y %H:%M};{'5,5' if index < 3 else ''};" for index, moment in enumerate(files.TIMES)]
    (tmp_path / "w.csv").write_text("Data;Vento;Obs\n" + "\n".join(rows).replace(";;", ";-9999;"))
    with pytest.raises(InputError, match="'Vento' does not say the unit"):
        site_of(tmp_path, study(weather={"wind": "w.csv"}), 10)
    site, _, notes = site_of(tmp_path, study(weather={"wind": {"path": "w.csv", "unit": "kn"}}), 10)
    assert {"record_empty", "directions_missing"} <= {item.code for item in notes.findings}
    assert site.stations[0].climate["wind"].design_event(climate.across(0)).effect == pytest.approx(5.5 * 1852 / 3600)


def test_a_design_runs_on_a_series(tmp_path):
    design = run(tmp_path, study(weather=CALM | {"wind": files.series_file(tmp_path, "inmet.csv")}), cell=50)
    cross = np.abs(files.SPEEDS * np.sin(np.radians(files.FROM - design.parts[0].bearing_deg))).max()
    assert design.parts[0].conditions[1].value == pytest.approx(cross * 3600 / 1852, abs=1e-3)


def test_depth_bands_take_their_shoaler_end_and_may_be_stacked(tmp_path):
    bands = [shapely.box(*at(-side, -300), *at(side, 1300)) for side in (600, 30)]
    files.layer(tmp_path / "bands.gpkg", bands, prof_min=[5, 10], prof_max=[10, 15])
    design = run(tmp_path, study(SHORT, bathymetry=[{"path": "bands.gpkg", "positive": "down"}]), None)
    assert design.dredging.cut_m3 == pytest.approx(1000 * (60 * 4 + 40 * 9), rel=0.01)
    assert "depth_bands" in codes(design)


def test_land_masks_the_bed(tmp_path):
    files.layer(tmp_path / "land.shp", [shapely.box(*at(40, 400), *at(900, 600))])
    design = run(tmp_path, study(SHORT, land="land.shp", levels={"highest": 1.5}))
    assert design.parts[0].least.depth == -2.5
    assert design.dredging.cut_m3 == pytest.approx(1000 * 100 * 4 + 200 * 10 * 12.5, rel=1e-3)
    assert [mark.depth for mark in design.marks if mark.side] == [10] * 4


@pytest.mark.parametrize("name", ["s.xyz", "bed.tif"])
def test_spikes_are_flagged_and_kept(tmp_path, name):
    def bed(x, y):
        return np.where((x == 15) & (y == 505), 4, np.where((x == -15) & (y == 305), 99, 10.0))

    x, y = np.mgrid[-295:300:10, -95:1100:10].reshape(2, -1)
    np.savetxt(tmp_path / "s.xyz", np.column_stack([x + X0, y + Y0, bed(x, y)]), "%.1f")
    design = run(tmp_path, study(SHORT, bathymetry=[{"path": name, "positive": "down", **files.UTM}]), bed)
    assert (finding(design, "spikes").values, design.parts[0].least.depth) == ({"count": 2, "height": 89}, 4)
    assert "doubtfully_deep" in codes(design)


def test_a_single_beam_survey_is_whole_and_a_filler_leaves_a_hole(tmp_path):
    x, y = np.mgrid[-200:200:0.2, -100:1101:50].reshape(2, -1)
    noisy = y + np.random.default_rng(0).normal(0, 0.05, y.shape)
    survey = [{"path": "s.xyz", "positive": "down", **files.UTM}]
    for depth, nodata in ((np.full(y.shape, 10), 0), (np.where(y == 500, -9999, 10), 10)):
        np.savetxt(tmp_path / "s.xyz", np.column_stack([x + X0, noisy + Y0, depth]), "%.2f")
        assert run(tmp_path, study(SHORT, bathymetry=survey), None).dredging.parts[0].nodata_pct == pytest.approx(
            nodata, abs=0.1
        )


@settings(max_examples=30)
@given(
    turns=st.lists(st.floats(15, 100).flatmap(lambda turn: st.sampled_from([turn, -turn])), min_size=1, max_size=3),
    radius=st.floats(500, 1100),
    noise=st.sampled_from([0, 1]),
)
def test_a_dense_trace_is_reduced_to_its_own_straights_and_bends(turns, radius, noise):
    headings = np.radians(np.cumsum([20, *turns]))
    waypoints = np.cumsum([(X0, Y0), *(4000 * np.column_stack([np.sin(headings), np.cos(headings)]))], axis=0)
    line = fit_centreline(waypoints, [radius] * len(turns))
    trace = np.column_stack(line.locate(np.linspace(0, line.length, 900)))
    found, traced = reduce_trace(trace + np.random.default_rng(0).normal(0, noise, trace.shape), 8)
    assert np.array(found) == pytest.approx(waypoints, abs=5)
    assert traced.radii == pytest.approx([radius] * len(turns), rel=0.3 if noise else 0.03)


def test_a_traced_route_reports_its_deviation(tmp_path):
    def draw(space):  # A quarter circle of 900 m, by its bulge.
        space.add_lwpolyline(
            [(*at(0, 0), 0), (*at(0, 1100), -math.tan(math.pi / 8)), (*at(900, 2000), 0), (*at(2500, 2000), 0)],
            "xyb",
            dxfattribs={"layer": "Entrance"},
        )

    files.drawing(tmp_path / "axis.dxf", draw)
    small, large = (
        run(tmp_path, study(from_file("axis.dxf", vessels=[name])), cell=50) for name in ("coaster", "panamax")
    )
    assert (small.parts[1].curve.radius, len(small.parts)) == (pytest.approx(900, abs=2), 3)
    assert finding(small, "route_reduced").values["deviation"] < 1
    assert finding(large, "route_reduced").values["deviation"] == pytest.approx(
        (1764 - 900) * (math.sqrt(2) - 1), abs=2
    )


def test_control_points_and_basins_from_a_spreadsheet(tmp_path):
    files.workbook(
        tmp_path / "p.xlsx", [["Nome", "E", "N", "wind_kn", "hs", "tugs"], [1.0, *at(0, 900), "25,5", 1.2, "Sim"]]
    )
    data = study(SHORT, control_points=[{"path": "p.xlsx"}], basins=[{"path": "p.xlsx", "vessel": "coaster"}])
    design = run(tmp_path, data, cell=50)
    assert (design.basins[0].place.name, design.basins[0].diameter, design.parts[0].conditions[1].value) == (
        "1",
        200,
        25.5,
    )
    data["basins"][0]["tugs"] = False
    with pytest.raises(InputError, match="its own tugs, and the study gives one too"):
        run(tmp_path, data, None)


def test_a_grid_of_soundings_keeps_the_shoal_for_the_design(tmp_path):
    x, y, z = files.soundings()
    np.savetxt(tmp_path / "s.xyz", np.column_stack([[*x, X0 + 3], [*y, Y0 + 503], [*z, 4]]), "%.2f")
    made = grid_survey(tmp_path / "s.xyz", {"positive": "down", **files.UTM}, 20, tmp_path / "bed.tif", lambda *_: None)
    assert (made.columns, made.rows, made.surveyed_pct) == (58, 68, 100)
    site, depths, _ = site_of(tmp_path, study(SHORT, bathymetry=[{"path": "bed.tif"}]))
    assert depths[[0, 2]] == pytest.approx([9.55, 10.65], abs=1e-3)
    assert run(tmp_path, study(SHORT, bathymetry=[{"path": "bed.tif"}]), None).parts[0].least.depth == 4
    assert site.inputs[1].reading["positive"] == "down"


@pytest.mark.parametrize(
    ("cap", "survey"),
    [
        ("file size", "cm.csv"),
        ("rows", "sheet.xlsx"),
        ("raster cells", "cog.tif"),
        ("unzipped size", "points.kmz"),
        ("waypoints", "cog.tif"),
        ("study file size", "cog.tif"),
    ],
)
def test_input_past_a_limit_is_refused_by_name(tmp_path, monkeypatch, cap, survey):
    data = study(SHORT, bathymetry=[files.survey(tmp_path, survey)])
    monkeypatch.setitem(caps.CAPS, cap, (1, caps.CAPS[cap][1]))
    with pytest.raises(InputError, match=f"past the limit on {cap}"):
        site_of(tmp_path, data)


def test_drawings_that_could_be_misread_are_refused(tmp_path):
    def split(space):
        for x in range(0, 400, 40):
            space.add_text("12", height=2, dxfattribs={"insert": at(x, x % 70)})
            space.add_text("5", height=1.5, dxfattribs={"insert": at(x + 3, x % 70 - 1)})

    def opposed(space):
        for x in range(0, 400, 40):
            space.add_point((*at(x, x % 70), -9))
            space.add_text("9.5", height=2, dxfattribs={"insert": at(x, 300)})

    for draw, message in (
        (split, "two pieces"),
        (opposed, "opposite signs"),
        (lambda _: None, "no points or lines with heights"),
    ):
        files.drawing(tmp_path / "d.dxf", draw)
        with pytest.raises(InputError, match=message):
            site_of(tmp_path, study(SHORT, bathymetry=[{"path": "d.dxf", "positive": "down", **files.UTM}]))


def test_outputs_go_to_a_folder_with_an_odd_name(tmp_path):
    from navplan_maps import write_outputs

    write_grid(tmp_path / "bed.tif", 10, cell=50)
    write_outputs(run(tmp_path, study(SHORT), None), tmp_path / "saída; final!", report=False)
    assert (tmp_path / "saída; final!" / "design.gpkg").stat().st_size


def test_a_unit_that_contradicts_the_netcdf_file_is_refused(tmp_path):
    wind = {"path": files.series_file(tmp_path, "era5.nc"), "unit": "kn"}
    with pytest.raises(InputError, match="is in m/s, but it is given as kn"):
        site_of(tmp_path, study(weather={"wind": wind}), 10)


def test_a_series_with_spaces_after_its_commas(tmp_path):
    (tmp_path / "w.csv").write_text("time, wind_speed (m/s)\n2020-01-13 00:00, 5.5\n2020-01-13 01:00, 7.25\n")
    assert inspect_file(tmp_path / "w.csv", {})["wind"]["max"] == 7.25


def test_a_row_of_totals_is_no_point_but_a_terminal_called_total_is(tmp_path):
    rows = "name,x,y\nA,741000,6944000\nB,741500,6944900\n"
    (file := tmp_path / "p.csv").write_text(rows + "Total,742000,6945000\n")
    assert inspect_file(file, {})["points"] == 3
    file.write_text(rows + "Total,1482500,13888900\n")
    with pytest.raises(InputError, match=r"line 4.*sum of the rows above"):
        inspect_file(file, {})


def test_a_sheet_of_notes_is_passed_over_but_a_second_table_is_asked_about(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Surveyed in 2024"])
    points = book.create_sheet("Points")
    for row in (["name", "x", "y"], ["A", *at(0, 0)], ["B", *at(0, 900)]):
        points.append(row)
    book.save(file := tmp_path / "p.xlsx")
    assert inspect_file(file, {})["points"] == 2
    book.copy_worksheet(points)
    book.save(file)
    with pytest.raises(InputError, match="it has 2 sheets"):
        inspect_file(file, {})
