"""The audit of existing marks: Miami's as charted, a copy with faults planted in it, and tables of our own making."""

import json
from pathlib import Path

import geopandas
import pytest
import shapely
from typer.testing import CliRunner

from navplan import InputError
from navplan.buoyage import audit
from navplan.readers.marks import standing
from navplan.study.buoyage import AuditRequest
from navplan_api.cli import app
from studies import at

AXIS = [(590100, 2849453), (588770, 2848954), (582400, 2851845)]
MIAMI = {"crs": "EPSG:32617", "waypoints": AXIS, "marks": {"rules": "IALA-B"}}


def faults(result):
    return {
        (found.code.removeprefix("audit_"), found.place.name) for found in result.findings if found.severity != "info"
    }


@pytest.fixture(scope="module")
def buoys(samples):
    frame = geopandas.read_file(samples / "miami" / "US5MIACC.000", layer="BOYLAT").to_crs(32617)
    frame["OBJNAM"] = frame.OBJNAM.fillna("").str.removeprefix("Miami Main Channel Lighted ")
    frame["COLOUR"] = [",".join(colours) for colours in frame.COLOUR]
    return frame[["OBJNAM", "CATLAM", "COLOUR", "geometry"]].set_index("OBJNAM", drop=False).rename_axis(None)


def test_miamis_charted_buoys_are_on_their_own_sides_and_of_their_own_colours(samples):
    chart = samples / "miami" / "US5MIACC.000"
    result = audit(AuditRequest(**MIAMI), chart)
    marks = result.signalling.audit.marks
    assert [sum(mark.structure == kind for mark in marks) for kind in ("buoy", "beacon")] == [13, 2]
    assert not any(mark.faults for mark in marks)
    assert faults(result) == {("gap", "Channel")}  # Inside the harbour, the quays show the channel.
    assert result.signalling.audit.unchecked == ("depth", "number", "toe")
    # As the chart's LIGHTS layer has them, read with ogrinfo.
    assert {mark.light for mark in marks} >= {"Fl G 2.5s", "Fl R 4s", "Q G"}
    other = audit(AuditRequest(**MIAMI | {"marks": {"rules": "IALA-A"}}), chart, "BOYLAT").signalling.audit
    assert sum("wrong_colour" in mark.faults for mark in other.marks) == 13


def changed(name, column, value):
    def plant(frame):
        frame.loc[name, column] = value
        return frame

    return plant


@pytest.mark.parametrize(
    ("plant", "caught"),
    [
        (changed("Buoy 9", "COLOUR", "3"), {("wrong_colour", "Buoy 9")}),
        (changed("Buoy 12", "CATLAM", 1), {("wrong_side", "Buoy 12")}),
        (
            changed("Buoy 11", "geometry", shapely.Point(587600, 2849570)),
            {(fault, "Buoy 11") for fault in ("wrong_side", "wrong_colour", "wrong_number", "out_of_order")},
        ),
        (changed("Buoy 14", "OBJNAM", "Buoy 13"), {("wrong_number", "Buoy 13")}),
        (changed("Buoy 12", "OBJNAM", "Buoy 40"), {("out_of_order", "Buoy 40")}),
        (changed("Buoy 9", "geometry", shapely.Point(588100, 2848750)), {("off_toe", "Buoy 9")}),
        (changed("Buoy 9", "geometry", shapely.Point(588270, 2849160)), {("inside", "Buoy 9")}),
        (lambda frame: frame.drop(["Buoy 6", "Buoy 7", "Buoy 8"]), {("unmarked_bend", "Channel")}),
        (lambda frame: frame.drop([f"Buoy {n}" for n in (9, 10, 11, 12, 14)]), {("gap", "Channel")}),
        (lambda frame: frame[frame.CATLAM == 2], {("side_gap", "Channel")}),
    ],
)
def test_each_fault_planted_in_a_copy_is_caught(tmp_path, buoys, plant, caught):
    request = AuditRequest(**MIAMI | {"waypoints": [*AXIS[:2], (585700, 2850347)], "width": 152})
    buoys.to_file(tmp_path / "clean.gpkg")
    plant(buoys.copy()).to_file(tmp_path / "copy.gpkg")
    assert faults(audit(request, tmp_path / "copy.gpkg")) - faults(audit(request, tmp_path / "clean.gpkg")) == caught


def test_a_buoy_moved_onto_the_flats_does_not_defend_the_depth(tmp_path, samples, buoys):
    from navplan.study.schema import Survey

    survey = [Survey(path=str(samples / "miami" / "102US004FL2AI252277.h5"))]
    for place, caught in (((589200, 2849135), False), ((589200, 2849300), True)):
        changed("Buoy 4", "geometry", shapely.Point(place))(buoys.copy()).assign(swing_m=10).to_file(
            tmp_path / "b.gpkg"
        )
        found = faults(audit(AuditRequest(**MIAMI, depth=13), tmp_path / "b.gpkg", surveys=survey))
        assert (("depth", "Buoy 4") in found) == caught


def table(folder, *rows):
    path = folder / "boias.csv"
    path.write_text("\n".join(["Nome;Este;Norte;Cor;Bordo", *rows]), encoding="cp1252")
    return audit(AuditRequest(waypoints=[at(0, 0), at(0, 1000)], width=100), path)


def test_a_table_in_portuguese(tmp_path):
    result = table(
        tmp_path,
        "Bóia nº 1;740050,0;6940000,0;Encarnada;BE",
        "Bóia nº 2;739950,0;6940000,0;verde;Bombordo",
        "Bóia nº 3;739950,0;6940900,0;vermelha;",
        "Bóia nº 4;740300,0;6941600,0;verde;BB",  # Past the route's end.
        "Emissário;740090,0;6940500,0;amarela;",
    )
    assert faults(result) == {(fault, "Bóia nº 3") for fault in ("wrong_side", "wrong_colour", "wrong_number")}
    assert (result.signalling.audit.not_lateral, result.signalling.audit.elsewhere) == (1, 1)


def test_a_colour_that_is_not_understood_is_refused(tmp_path):
    with pytest.raises(InputError, match="its colour, 'vrde', is not known"):
        table(tmp_path, "B 2;739950,0;6940000,0;vrde;BB")


def test_figures_as_a_spreadsheet_writes_them(tmp_path):
    path = tmp_path / "buoys.csv"
    path.write_text("name,x,y,number,swing_m\nBo\u0301ia\u00a0\x1bA,740050,6940000,1.0,10.5 m\n", encoding="utf-8")
    (mark,) = audit(AuditRequest(waypoints=[at(0, 0), at(0, 1000)]), path).signalling.audit.marks
    assert (mark.name, mark.number, mark.swing) == ("Bóia A", 1, 10.5)


def test_lights_are_judged_by_the_side_on_which_they_stand(tmp_path):
    lights = "Lp. E. 3s", "Fl R 4s", "Fl.G.5s.7m.3M", "Fl(2+1) R 6s", "Al WR 4s", "cega"
    rows = (f"B {2 * rank + 1};740050;{6940000 + 100 * rank};E.;{light}" for rank, light in enumerate(lights))
    (tmp_path / "b.csv").write_text("\n".join(["Nome;Este;Norte;Cor;Característica", *rows]), encoding="utf-8")
    result = audit(AuditRequest(waypoints=[at(0, 0), at(0, 1000)], width=100), tmp_path / "b.csv")
    assert faults(result) == {("wrong_light", "B 5"), ("wrong_light", "B 7")}
    notes = {found.code: found for found in result.findings}
    assert notes["audit_lights_alike"].values == {"count": 1, "one": "B 1", "other": "B 3"}
    assert notes["audit_light_unread"].place.name == "B 9"
    assert result.signalling.audit.unchecked == ("depth", "light")


def test_a_buoy_named_after_a_beacon_still_swings_and_a_kind_may_give_the_side():
    existing = [{"at": at(50, 0), "name": "Boia do farolete 1"}, {"at": at(50, 500), "name": "Farolete 3"}]
    found = audit(AuditRequest(waypoints=[at(0, 0), at(0, 1000)], existing=existing)).signalling.audit
    assert [mark.structure for mark in found.marks] == ["buoy", "beacon"]
    mark = standing(at(0, 0), "Farolete 2", {"tipo": "Lateral de bombordo"}, Path(), "")
    assert (mark.side, mark.structure) == ("port", "beacon")


@pytest.mark.parametrize(("crs", "point"), [("EPSG:29192", (740100, 6941000)), ("EPSG:4618", (-48.567, -27.633))])
def test_a_table_is_in_the_crs_named_whatever_that_of_the_centreline(tmp_path, crs, point):
    """Both are on SAD69, some 60 m from WGS 84 here. The axis runs north along the easting 740000 of SIRGAS 2000."""
    axis = geopandas.GeoSeries([shapely.LineString([at(0, 0), at(0, 2000)])], crs=31982)
    axis.to_crs(4326).to_file(tmp_path / "axis.geojson")
    (tmp_path / "b.csv").write_text(f"name,x,y\nB 1,{point[0]},{point[1]}\n", encoding="utf-8")
    line = ["audit", str(tmp_path / "b.csv"), "--centreline", str(tmp_path / "axis.geojson"), "--crs", crs, "--json"]
    (mark,) = json.loads(CliRunner().invoke(app, line).stdout)["signalling"]["audit"]["marks"]
    expected = geopandas.GeoSeries([shapely.Point(point)], crs=crs).to_crs(31982).x[0] - 740000
    assert mark["offset"] == pytest.approx(expected, abs=5)
