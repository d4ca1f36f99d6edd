"""A study's signalling from end to end, its layers and lists, and the commands that need no study."""

import csv
import json
import math

import openpyxl
import pytest
import shapely
from typer.testing import CliRunner

from navplan.exports.layers.marks import marks_layers
from navplan_api.cli import app
from navplan_maps.report.blocks import Heading
from navplan_maps.report.marks import chapter, write_annexes
from navplan_maps.text import Words
from studies import at, codes, route, run, study


@pytest.fixture(scope="module")
def design(tmp_path_factory):
    folder = tmp_path_factory.mktemp("marks")
    (folder / "old.csv").write_text("name,x,y,colour\nOld 1,740060,6940200,green\n", encoding="utf-8")
    marks = {"existing": "old.csv", "pin": [{"mark": 1, "name": "=1+1"}]}
    basins = [{"name": "B", "at": at(0, 2000), "vessel": "panamax", "tugs": True}]
    return run(folder, study(route(), basins=basins, marks=marks), 20.0)


def test_a_basin_is_marked_round_its_rim(design):
    rim = [mark for mark in design.marks if mark.label.startswith("B")]
    basin = design.basins[0]
    assert len(rim) >= 3
    for mark in rim:
        assert math.dist(mark.at, at(0, 2000)) == pytest.approx(basin.diameter / 2, abs=0.5)
        assert (mark.colour, mark.topmark) == ("yellow", "cross")
    assert not any(basin.polygon.contains(shapely.Point(mark.at)) for mark in design.marks)


def test_a_study_audits_its_existing_marks(design):
    assert "audit_wrong_colour" in codes(design, "violation")
    assert "old.csv" in {file.path for file in design.inputs}


def test_the_widening_offered_restores_the_width(tmp_path, design):
    (offer,) = design.signalling.widenings
    wider = run(tmp_path, study(route(width=offer.offered)), 20.0)
    assert all(0 <= gate.clear_width - offer.required < 5 for gate in wider.signalling.gates)
    assert not wider.signalling.widenings


def test_marks_carry_their_chart_attributes(design):
    records = {record["label"]: record for record in marks_layers(design)[0].records}
    keys = "OBJL_NAME", "CATLAM", "BOYSHP", "S57_COLOUR", "TOPSHP", "LITCHR", "SIGPER", "SIGSEQ", "MARSYS"
    assert [records["2"][key] for key in keys] == ["BOYLAT", 1, 2, "4", 5, 2, 3, "00.3+(02.7)", 2]
    assert [records["A1"][key] for key in keys] == ["BOYSAW", None, 4, "3,1", 3, 3, 10, "02.0+(08.0)", 2]


@pytest.mark.parametrize(("lang", "separator"), [("en", ","), ("pt", ";")])
def test_the_lists_hold_every_mark_and_add_up(tmp_path, design, lang, separator):
    words = Words(lang)
    write_annexes(design, words, tmp_path)
    with (tmp_path / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        _, *rows = csv.reader(file, delimiter=separator)
    assert sorted(row[0] for row in rows) == sorted(mark.label for mark in design.marks)
    sheet = openpyxl.load_workbook(tmp_path / "marks.xlsx").worksheets[0]
    assert [cell.data_type for cell in sheet["B"] if cell.value == "=1+1"] == ["s"]
    chain = sum(entry.amount for entry in design.signalling.quantities if entry.item == "chain")
    assert chain == pytest.approx(len(design.marks) * 3 * 20)
    assert Heading(2, words("marks.normam")) in list(chapter(design, words))


def test_marks_for_a_bare_centreline_pass_their_own_audit(tmp_path):
    line = ["--crs", "EPSG:4674", "--waypoint=-48.55,-27.6", "--waypoint=-48.55,-27.58", "--waypoint=-48.54,-27.57"]
    line += ["--width", "120", "--json"]
    laid = CliRunner().invoke(app, ["marks", *line, "--out", str(tmp_path)], catch_exceptions=False)
    marks = json.loads(laid.stdout)["marks"]
    assert {mark["swing"]["value"] for mark in marks} == {None}  # No depth was given.
    assert (tmp_path / "marks.pdf").read_bytes().startswith(b"%PDF")
    assert "Open: no depth" in (tmp_path / "marks.html").read_text(encoding="utf-8")  # The moorings.
    audited = CliRunner().invoke(app, ["audit", str(tmp_path / "geojson" / "marks.geojson"), *line])
    found = json.loads(audited.stdout)["signalling"]["audit"]
    assert [mark["faults"] for mark in found["marks"]] == [[]] * (len(marks) - 1)
    assert found["not_lateral"] == 1
