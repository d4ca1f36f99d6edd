"""The command line: exit codes, messages, and outputs that survive a failed run."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

from navplan_api.cli import main
from studies import X0, Y0, at, route, save, study, write_grid


@pytest.fixture
def navplan(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["navplan", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return call


def snapshot(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def changed(data, path, value):
    *tables, key = path
    for name in tables:
        data = data[name]
    if value is None:
        del data[key]
    else:
        data[key] = value


ROUTE, SURVEY, SHIP = ("routes", 0), ("bathymetry", 0), ("vessels", "panamax")
BAD = {
    "no CRS": ((*SURVEY, "path"), "bare.tif", "bare.tif: the file states no CRS"),
    "unknown CRS": (("crs",), "EPSG:319820", "not a known CRS"),
    "CRS in degrees": (("crs",), "EPSG:4674", "not a projected CRS in metres"),
    "CRS of another place": (("crs",), "EPSG:27700", "outside the area of the CRS"),
    "CRS of the next zone": (("crs",), "EPSG:31983", "wholly off the survey"),
    "CRS that distorts": (("crs",), "EPSG:3857", "distorts lengths"),
    "CRS against the file's": ((*SURVEY, "crs"), "EPSG:29192", "the file states the CRS EPSG:31982"),
    "no sign": ((*SURVEY, "positive"), None, 'Add positive = "down"'),
    "off the survey": ((*ROUTE, "waypoints"), [at(9000, 0), at(9000, 900)], "wholly off the survey"),
    "swapped": ((*ROUTE, "waypoints"), [[Y0, X0], [Y0 + 900, X0]], "look swapped"),
    "swapped point": (("control_points", 0, "at"), [Y0, X0], "look swapped"),
    "swapped degrees": (
        ("basins",),
        [{"name": "B", "vessel": "panamax", "at": [-27.6, -48.55], "crs": 4674}],
        "longitude first",
    ),
    "swapped soundings": (SURVEY, {"path": "yxz.txt", "crs": 31982, "positive": "down"}, 'columns = ["y", "x", "z"]'),
    "degrees for metres": ((*ROUTE, "waypoints"), [[-48.55, -27.6], [-48.56, -27.6]], "looks like degrees"),
    "misspelt key": ((*SHIP, "draugth"), 12, "vessels.panamax: unknown key 'draugth'. Did you mean 'draught'?"),
    "misspelt inner key": ((*ROUTE, "segments"), {1: {"allowances": {"net_uck": 1}}}, "Did you mean 'net_ukc'?"),
    "misspelt choice": ((*ROUTE, "bottom"), "snad", "Did you mean 'sand'?"),
    "misspelt vessel": ((*ROUTE, "vessels"), ["panamx"], "Did you mean 'panamax'?"),
    "misspelt point": ((*ROUTE, "control_points"), ["P11"], "Did you mean 'P1'?"),
    "misspelt file": ((*SURVEY, "path"), "bad.tif", "Did you mean 'bed.tif'?"),
    "missing key": ((*ROUTE, "speed_kn"), None, "routes['Entrance']: 'speed_kn' is missing"),
    "beam over length": ((*SHIP, "beam"), 322, "the beam, 322 m, is not less than the length"),
    "negative draught": ((*SHIP, "draught"), -12, "at least 0.1"),
    "flag for a number": ((*ROUTE, "depth"), True, "not true or false"),
    "decimal comma": ((*ROUTE, "depth"), "12,5", "decimal point"),
    "repeated waypoint": ((*ROUTE, "waypoints"), [at(0, 0), at(0, 900), at(0, 900)], "waypoint 3 repeats waypoint 2"),
    "doubling back": ((*ROUTE, "waypoints"), [at(0, 0), at(0, 900), at(0, 100)], "doubles back"),
    "one waypoint": ((*ROUTE, "waypoints"), [at(0, 0)], "at least 2"),
    "no such segment": ((*ROUTE, "segments"), {2: {"depth": 9}}, "no segment 2"),
    "later format": (("format",), 2, "format 1, not 2"),
    "cut grid": ((*SURVEY, "path"), "cut.tif", "damaged or cut short"),
}


@pytest.mark.parametrize("case", BAD)
def test_bad_input_gets_one_message_and_leaves_earlier_outputs_whole(tmp_path, navplan, case):
    path, value, message = BAD[case]
    data = study()
    changed(data, path, value)
    file = save(tmp_path, data)
    write_grid(tmp_path / "bare.tif", 10, crs=None, cell=100)
    (tmp_path / "cut.tif").write_bytes((tmp_path / "bed.tif").read_bytes()[:3000])
    (tmp_path / "yxz.txt").write_text("".join(f"{Y0 + y} {X0 + x} 9\n" for x in (-99, 99) for y in (0, 999)))
    (out := tmp_path / "out").mkdir()
    (out / "design.json").write_text("earlier")

    code, printed, error = navplan("design", file, "--out", out)
    assert (code, printed, error.count("\n")) == (2, "", 1)
    assert message in error
    assert [(item.name, item.read_text()) for item in out.iterdir()] == [("design.json", "earlier")]


def test_a_syntax_error_names_its_line(tmp_path, navplan):
    (tmp_path / "study.toml").write_text('name = "x"\n[vessels.a]\ndraught = 12,5\n')
    code, _, error = navplan("design", tmp_path / "study.toml")
    assert (code, "line 3" in error, "decimal point" in error) == (2, True, True)


def test_strict_fails_on_a_violation_but_still_writes(tmp_path, navplan):
    file = save(tmp_path, study(route(name="[bold]Canal[/]", depth=12.5)))
    code, printed, _ = navplan("design", file, "--out", tmp_path / "a", "--strict", "--no-report")
    assert (code, "violation too_shallow  [bold]Canal[/], segment 1" in printed) == (1, True)
    assert (tmp_path / "a" / "map.html").exists()
    assert navplan("design", file, "--out", tmp_path / "a", "--no-report")[0] == 0
    assert navplan("design", save(tmp_path, study()), "--out", tmp_path / "a", "--strict", "--no-report")[0] == 0


def test_the_findings_layer_names_its_places_in_the_language_of_the_run(tmp_path, navplan):
    navplan(
        "design", save(tmp_path, study(route(depth=12.5)), cell=50), "--out", tmp_path, "--no-report", "--lang", "pt"
    )
    first, *_ = json.loads((tmp_path / "geojson" / "findings.geojson").read_bytes())["features"]
    assert (first["properties"]["code"], first["properties"]["place"]) == ("too_shallow", "Entrance, trecho 1")


def test_a_file_that_cannot_be_replaced_rolls_the_others_back(tmp_path, navplan, monkeypatch):
    out = tmp_path / "out"
    navplan("design", save(tmp_path, study()), "--out", out, "--no-report")
    (out / "mine.txt").write_text("kept")
    before, replace = snapshot(out), Path.replace

    def locked(source, target):
        if source.parent.name == "new" and source.name == "shapefiles.zip":
            raise PermissionError(13, "in use")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", locked)
    code, _, error = navplan("design", save(tmp_path, study(route(depth=20))), "--out", out, "--no-report")
    assert (code, "close any program" in error) == (2, True)
    assert snapshot(out) == before


def test_outputs_never_overwrite_an_input(tmp_path, navplan):
    navplan("design", save(tmp_path, study()), "--out", tmp_path, "--no-report")
    data = study(route(path="design.gpkg", layer="centreline"))
    del data["routes"][0]["waypoints"]
    code, _, error = navplan("design", save(tmp_path, data), "--out", tmp_path, "--no-report")
    assert (code, "the study reads this file" in error) == (2, True)


def test_example_never_overwrites_a_changed_file(tmp_path, navplan):
    assert [navplan("example", "florianopolis", tmp_path)[0] for _ in range(2)] == [0, 0]
    (tmp_path / "study.toml").write_text("mine")
    assert navplan("example", "florianopolis", tmp_path)[0] == 2
    assert (tmp_path / "study.toml").read_text() == "mine"
    assert "Did you mean 'florianopolis'?" in navplan("example", "florianópolis", tmp_path)[2]


def test_init_starts_a_study_that_runs_once_its_survey_is_there(tmp_path, navplan):
    assert [navplan("init", tmp_path)[0] for _ in range(2)] == [0, 2]
    assert "there is no file 'survey.xyz'" in navplan("design", tmp_path / "study.toml")[2]
    corners = [(x, y) for x in range(739_000, 743_000, 50) for y in range(6_939_000, 6_948_000, 50)]
    (tmp_path / "survey.xyz").write_text("".join(f"{x} {y} 9.5\n" for x, y in corners))
    assert navplan("design", tmp_path / "study.toml", "--out", tmp_path / "out", "--strict", "--no-report")[0] == 0


def test_inspect_doubts_a_crs_that_cannot_hold_the_survey_and_names_the_studys_zone(tmp_path, navplan):
    (file := tmp_path / "s.xyz").write_text("390000 7805000 12\n390010 7805000 8\n390000 7805010 9\n")
    degrees, east, default = (
        navplan("inspect", file, "--positive", "down", "--crs", crs)[1] for crs in ("4674", "31984", "31982")
    )
    assert "outside the area of its CRS" in degrees and '"EPSG:31984" fits' in east and "#" not in default


def test_inspect_asks_for_the_sign_and_prints_lines_to_paste(tmp_path, navplan):
    (file := tmp_path / "s.txt").write_text("1;6944000;741000;-12,5\n2;6944010;741000;-8\n3;6944000;741010;2\n")
    assert "--set columns=" in navplan("inspect", file, "--positive", "up")[2]
    assert "--positive" in navplan("inspect", file, "--set", "columns=id,y,x,z")[2]
    flags = "--set", "columns=id,y,x,z", "--positive", "up", "--crs", "EPSG:31982"
    found = json.loads(navplan("inspect", file, *flags, "--json")[1])
    assert (found["count"], found["min_depth"], found["max_depth"]) == (3, -2, 12.5)
    printed = navplan("inspect", file, *flags)[1]
    (entry,) = tomllib.loads(printed[printed.index("[[bathymetry]]") :])["bathymetry"]
    assert entry == {
        "path": file.as_posix(),
        "crs": "EPSG:31982",
        "positive": "up",
        "unit": "m",
        "columns": ["id", "y", "x", "z"],
    }
    assert navplan("grid", file, *flags, "--cell", 2, "--out", tmp_path / "g.tif")[0] == 0
    assert "it is the survey itself" in navplan("grid", file, *flags, "--cell", 2, "--out", file)[2]


def test_calc_validate_and_vessels(navplan):
    squat = "calc", "squat", "vessel=container, 8000 TEU", "speed_kn=10", "depth=16"
    assert json.loads(navplan(*squat, "--json")[1])["squat_m"] == pytest.approx(
        0.688
    )  # Barrass3, with K = 1: Cb·Vk²/100.
    assert "Squat de 0,69 m" in navplan(*squat, "--lang", "pt")[1]
    assert "container, 8,000 TEU" in navplan("vessels", "container")[1]
    code, printed, _ = navplan("validate")
    assert (code, "0 fail." in printed) == (0, True)


def test_a_calculator_with_no_values_lists_its_keys(navplan):
    code, printed, error = navplan("calc", "depth")
    rows = {line.split()[0]: " ".join(line.split()[1:]) for line in printed.splitlines() if line.strip()}
    assert (code, "is missing" in error) == (2, True)
    assert rows["bottom"] == "Bottom: mud, sand, rock required" and "allowances.net_ukc" in rows


def test_an_error_names_a_file_as_it_was_typed(tmp_path, navplan, monkeypatch):
    (tmp_path / "here").mkdir()
    save(tmp_path, study(route((9000, 0), (9000, 900))), cell=100)
    monkeypatch.chdir(tmp_path / "here")
    assert navplan("design", "../study.toml")[2].startswith(f"Error: {Path('../study.toml')}, routes")


def test_help_is_whole_and_shows_no_type_beside_a_flag(navplan):
    assert "...\n" not in navplan("-h")[1].partition("Commands:")[2]
    assert "bool" not in navplan("design", "--help")[1].lower()
    assert "[tide]" in navplan("tide", "--help")[1]


def test_help_loads_no_heavy_library():
    script = "import sys, navplan_api.cli; print({'numpy', 'pandas', 'rasterio', 'fastapi'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"
