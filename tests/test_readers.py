"""Files as people save them read like clean ones; doubtful ones are refused."""

import json

import geopandas
import numpy as np
import pytest
import shapely

import navplan
from navplan import InputError
from navplan.readers import frequency, positions
from navplan.readers.table import open_source
from navplan.readers.vectors import read_layer
from studies import CALM, at, route, run, save, study

SOUNDINGS = [[741000.5, 6944000.25, 12.5], [741010.5, 6944000.25, -0.75], [741000.5, 6944010.25, 8]]


def read_soundings(path, columns=None, **how):
    return np.vstack([read() for read in positions.read_soundings(open_source(path, **how), columns).stretches])


def read_frequency_table(path, *arguments):
    return frequency.read_frequency_table(open_source(path), *arguments).table


def lines(template, decimal="."):
    return "".join(template.format(*row).replace(".", decimal) + "\n" for row in SOUNDINGS)


def write(folder, content, name="file.txt"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize(
    "content",
    [
        lines("{} {} {}"),
        lines("  {}\t {}   {} ").replace("\n", "\r\n"),
        lines("{}, {}, {}").replace("\n", "\r"),
        lines("{} {} {}", ","),
        lines('"{}","{}","{}"', ","),
        ("Levantamento nº 3\n\nEste;Norte;Profundidade (m)\n" + lines("{};{};{};", ",") + ";;;\nFim\n").encode(
            "cp1252"
        ),
        ("N\tE\tProf\n" + lines("{1}\t{0}\t{2}")).encode("utf-16"),
        ("id,Z,Y,X\n" + lines("P1,{2},{1},{0}")).encode("utf-8-sig"),
        "# made 2024\n# y x z\n" + lines("{1} {0} {2}\n"),
        "Levantamento 12 03 2024\nEscala 1 2000 folha 3\n" + lines("{} {} {}") + "Total: 3 pontos\n",
        "N°;E;N;Batimetria;Cota da maré;Obs\n" + lines("7;{};{};{};0.4").replace("0.4", '0.4;"pedra', 1),
        "X Y Depth (m)\n" + lines("{} {} {}") + "X Y Depth (m)\n",
        lines("P-01|{}|{}|{}"),
        "741.000,5;6.944.000,25;12,5\n741.010,5;6.944.000,25;−0,75\n741.000,5;6.944.010,25;8",
    ],
)
def test_soundings_in_any_usual_form(tmp_path, content):
    assert read_soundings(write(tmp_path, content)).tolist() == SOUNDINGS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lines("7 {} {} {}"), "4 columns"),
        (lines("{} {} {}") + "741020 6944000 l2.5\n", "line 4"),
        ("741020 6944000 l2.5\n" + lines("{} {} {}"), "line 1"),
        (lines("{} {} {}") + "741020 6944000\n", "line 4"),
        (lines("{} {} {}") + "741020 6944000 1 2\n", "line 4"),
        (lines("{};{};{}", ",") + "741020;6944000;12.5\n", "line 4"),
        ("741000;6944000;1,234\n" * 3, "decimal mark or a thousands"),
        ("#DIV/0!,6944000,1\n" + lines("{},{},{}"), "line 1"),
        ("X,Y,Z\n741000,6944000,10,25\n741010,6944000,9,5\n", "header names 3 columns, and the rows have 4"),
        ("Este Norte Reduced Depth Tide\n" + lines("{} {} {} 0.4"), "header names 5 columns"),
        ("Ponto;E;N;Z\n" + lines("A;{};{};{}") + "B,741020.5,6944000.5,4.5\n", "line 5.*not separated like"),
        (lines("{} {} {}") + "741020 6944000 4,500\n", "line 4"),
        ("", "no line holds"),
        (b"\x00\x01\x02\xff" * 50, "not a text file|no line holds"),
    ],
)
def test_doubtful_soundings_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read_soundings(write(tmp_path, content))


def test_columns_can_be_named_and_a_missing_depth_is_unknown(tmp_path):
    rows = read_soundings(write(tmp_path, lines("7,{1},{0},{2}") + "8,1,2,NaN\n"), ("id", "y", "x", "z"))
    assert rows[:3].tolist() == SOUNDINGS
    assert np.isnan(rows[3, 2])


TABLE = "speed_m_s,N,NE,E,SE,S,SW,W,NW\n0.0-0.5,10,0,20,0,0,0,30,0\n0.5-1.5,0,0,0,0,0,40,0,0\n"


@pytest.mark.parametrize(
    "content",
    [
        "Tabela 3\nVelocidade (m/s);N;NE;L;SE;S;SO;O;NO;Total\n"
        "0,0 - 0,5;10,0;;20,0;;;;30,0;;60\n0,5 - 1,5;;;;;;40,0;;;40\nTotal;10;0;20;0;0;40;30;0;100\n",
        "N,NE,E,SE,S,SW,W,NW,m/s,Remarks\n10,0,20,0,0,0,30,0,0-0.5,checked\n0,0,0,0,0,40,0,0,0.5-1.5\n",
        "Tabela 2: correntes (m/s)\nClasse de velocidade N NE L SE S SO O NO\n"
        "< 0,5 10% 0 20% 0 0 0 30% 0\n0,5 a 1,5 0 0 0 0 0 40% 0 0\n",
        "m/s;[0-0.5);[0.5-1.5)\nN;10\nNE;0\nE;20\nSE;0\nS;0\nSW;0;40\nW;30\nNW;0\nTotal;60;40\n",
        "cm/s\tw\tnw\tn\tne\te\tse\ts\tsw\r\n50-150\t-\t-\t-\t-\t-\t-\t-\t4\r\n0-50\t3\t0\t1\t0\t2\t0\t0\t0\r\n",
    ],
)
def test_frequency_tables_in_any_usual_form(tmp_path, content):
    clean = read_frequency_table(write(tmp_path, TABLE, "clean.csv"), "current", None, 1)
    assert clean.shares[1][5] == 0.4
    assert read_frequency_table(write(tmp_path, content), "current", None, 1) == clean


@pytest.mark.parametrize(
    ("old", "new", "variable", "message"),
    [
        ("speed_m_s", "speed", "wind", "does not say the unit"),
        ("speed_m_s", "hs_m", "wind", "not a wind speed"),
        ("", "", "waves", "not a wave height"),
        ("0.5-1.5", "01/fev", "wind", "line 3.*not a class"),
        ("0.5-1.5", "0.4-1.5", "wind", "overlap"),
        ("0.5-1.5", "0.5-25", "current", "not credible"),
        (",40,", ",-40,", "wind", "not a count"),
        (",40,", ",40,1,", "wind", "10 cells"),
        (",NW", "", "wind", "7 directions"),
        ("NW\n0.0-0.5,10,0,20,0,0,0,30,0", "NW,Var\n0.0-0.5,10,0,20,0,0,0,30,0,7", "wind", "'Var' is no direction"),
        ("speed_m_s", "T (s)", "waves", "not a wave height"),
        ("speed_m_s", "wind_kn", "current", "not a current speed"),
        (",40,0,0\n", ",40,0,0\nTotal,10,0,20,0,40,0,30,0\n", "wind", "do not add up"),
    ],
)
def test_doubtful_frequency_tables_are_refused(tmp_path, old, new, variable, message):
    with pytest.raises(InputError, match=message):
        read_frequency_table(write(tmp_path, TABLE.replace(old, new)), variable, None, 1)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows(tmp_path, encoding):
    path = save(tmp_path, study(route(exposure="Outer", squat="Römisch"), name="Baía Sul"), None)
    clean = navplan.load_study(path).model_dump()
    path.write_bytes(path.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert navplan.load_study(path).model_dump() == clean


POINTS = [(0, 0), (0, 1500), (800, 2800)]


@pytest.mark.parametrize(("suffix", "crs"), [("geojson", 4326), ("geojson", 31982), ("gpkg", 31983), ("shp", 4674)])
def test_places_from_gis_files_give_the_inline_design(tmp_path, suffix, crs):
    def layer(name, shape, /, **fields):
        frame = geopandas.GeoDataFrame({key: [value] for key, value in fields.items()}, geometry=[shape], crs=31982)
        frame.to_crs(crs).to_file(tmp_path / f"{name}.{suffix}")
        return f"{name}.{suffix}"

    weather = CALM | {"wind": {"speed_kn": 30, "from_deg": 90}, "waves": {"hs": 1.5}}
    basin = {"name": "Conceição", "at": at(800, 2800), "vessel": "panamax", "tugs": True}
    data = study(route(*POINTS), weather=weather, basins=[basin])
    inline = run(tmp_path, data)

    del data["routes"][0]["waypoints"]
    line = shapely.LineString([at(*point) for point in reversed(POINTS)])
    data["routes"][0] |= {"path": layer("route", line, name="x"), "reverse": True}
    point = layer("points", shapely.Point(at(0, 500)), NOME="P1", wind_kn=30, wind_from=90, hs=1.5)
    data["control_points"] = [{"path": point, "current": {"speed_kn": 0}}]
    data["basins"] = [
        {"path": layer("basins", shapely.Point(basin["at"]), name="Conceição", tugs=1), "vessel": "panamax"}
    ]
    filed = run(tmp_path, data)

    def figures(design):
        return (
            [(part.width.built, part.depth.built) for part in design.parts],
            design.basins[0].place,
            design.basins[0].diameter,
        )

    assert figures(filed) == figures(inline)
    assert filed.dredging.total_m3 == pytest.approx(inline.dredging.total_m3, rel=1e-5)
    assert {"route", "control_points", "basins"} <= {file.role for file in filed.inputs}


def test_one_of_several_lines_is_chosen_by_name(tmp_path):
    features = [
        {
            "type": "Feature",
            "properties": {"name": name},
            "geometry": {"type": "LineString", "coordinates": [at(0, 0), at(0, end)]},
        }
        for name, end in (("Long", 2000), ("Short", 900))
    ]
    write(tmp_path, json.dumps({"type": "FeatureCollection", "features": features}).encode("utf-16"), "lines.geojson")
    data = study(route(path="lines.geojson"))
    del data["routes"][0]["waypoints"]
    with pytest.raises(InputError, match="2 lines do not join"):
        run(tmp_path, data)
    data["routes"][0]["feature"] = "Short"
    with pytest.raises(InputError, match="not a longitude and latitude"):
        run(tmp_path, data)
    data["routes"][0]["crs"] = "EPSG:31982"
    assert run(tmp_path, data).routes[0].length == 900


@pytest.mark.parametrize("suffix", ["tif", "geojson", "gpkg", "shp"])
def test_a_vrt_under_another_name_is_refused(tmp_path, suffix):
    data = study()
    if suffix == "tif":
        source = '<SimpleSource><SourceFilename relativeToVRT="1">bed.tif</SourceFilename></SimpleSource>'
        text = f'<VRTDataset rasterXSize="5" rasterYSize="5"><VRTRasterBand>{source}</VRTRasterBand></VRTDataset>'
        data["bathymetry"][0]["path"] = "other.tif"
    else:
        geopandas.GeoSeries([shapely.LineString(data["routes"][0].pop("waypoints"))], crs=31982).to_file(
            tmp_path / "real.gpkg"
        )
        source = f"<SrcDataSource>{tmp_path / 'real.gpkg'}</SrcDataSource>"
        text = f'<OGRVRTDataSource><OGRVRTLayer name="real">{source}</OGRVRTLayer></OGRVRTDataSource>'
        data["routes"][0]["path"] = f"other.{suffix}"
    write(tmp_path, text, f"other.{suffix}")
    with pytest.raises(InputError, match=r"content is not|not JSON"):
        run(tmp_path, data)


def test_counts_that_may_be_thousands_are_asked_about(tmp_path):
    with pytest.raises(InputError, match=r"'2\.084' could have"):
        read_frequency_table(write(tmp_path, TABLE.replace(",", ";").replace("40", "2.084")), "wind", None, 1)


def test_a_study_pasted_together_from_two_encodings(tmp_path):
    path = save(tmp_path, study(name="Baía", note="Conceição"), None)
    path.write_bytes(path.read_bytes().replace("í".encode(), b"\xed").replace(b"name = ", "name\u00a0= ".encode()))
    loaded = navplan.load_study(path)
    assert (loaded.name, loaded.note) == ("Baía", "Conceição")


def test_calms_and_an_open_top_class_keep_their_share(tmp_path):
    printed = frequency.read_frequency_table(
        open_source(write(tmp_path, "kn;N;NE;E;SE;S;SW;W;NW\nCalmaria;20%\n1-5;60%\n>5;;;;;20%\n")), "wind", None, 1
    )
    assert np.array(printed.table.classes) * 3600 / 1852 == pytest.approx(np.array([[0, 1], [1, 5], [5, 9]]))
    assert (np.sum(printed.table.shares, axis=1).tolist(), printed.open_from) == (pytest.approx([0.2, 0.6, 0.2]), 5)


def test_integer_coordinates_leading_gaps_and_a_stated_decimal_mark(tmp_path):
    assert read_soundings(write(tmp_path, "740400, 6943200, 10.25\n" * 3)).tolist() == [[740400, 6943200, 10.25]] * 3
    assert read_soundings(write(tmp_path, "1 2 nan\n" * 500 + "3 4 5\n"))[-1].tolist() == [3, 4, 5]
    assert read_soundings(write(tmp_path, "741000;6944000;1,234\n" * 3), decimal=",")[0, 2] == 1.234


@pytest.mark.parametrize(
    ("head", "row", "odd"),
    [
        ("", "{} {} {}\n", "741000  6944000   4.5\n"),
        ("Relatório\r\n\r\nE;N;Z;Obs\r\n", '{};{};{};"ok"\r\n', '741000;6944000;4.5;"pedra; 12" de ferro\r\n'),
        ("\ufeff", "{},{},{}\r", "# pause\r741000,6944000,4.5\r"),
    ],
)
def test_a_large_file_takes_the_quick_way_and_loses_nothing(tmp_path, head, row, odd):
    half = "".join(row.format(*sounding) for sounding in SOUNDINGS) * 8000
    assert read_soundings(write(tmp_path, head + half + half)).tolist() == SOUNDINGS * 16_000
    assert read_soundings(write(tmp_path, head + half + odd + half))[24_000].tolist() == [741000, 6944000, 4.5]
    with pytest.raises(InputError, match=r"line 24\d\d\d"):
        read_soundings(write(tmp_path, head + half + odd.replace("4.5", "x") + half))


def points_of(folder, text, encoding="utf-8"):
    (folder / "p.csv").write_bytes(text.encode(encoding))
    return positions.read_points(open_source(folder / "p.csv")).features


def test_a_line_break_in_a_quoted_cell_is_a_space(tmp_path):
    text = 'Nome;"Este\n(m)";"Norte\n(m)";Obs\r\n"Boia\n""A"" 1";741000;6944000;"um\n\ndois"\r\nB;741010;6944000;\r\n'
    first, second = points_of(tmp_path, text)
    assert (first.name, first.attributes["obs"], second.name) == ('Boia "A" 1', "um dois", "B")
    with pytest.raises(InputError, match="line 9: "):
        points_of(tmp_path, text + "C;741020;6944000;x;y")


def test_ditto_marks_swallow_no_row(tmp_path):
    text = 'x;y;obs\n741000;6944000;"\n741010;6944000;"\n741020;6944000;"a\n741030;6944000;b"\n'
    assert [point.geometry.x for point in points_of(tmp_path, text)] == [741000, 741010, 741020, 741030]


def test_of_grid_and_geographic_columns_the_grids_are_read(tmp_path):
    text = "Name,Latitude (WGS 84),Longitude (WGS 84),Easting (m),Northing (m)\nA,-27.6,-48.55,741816.18,6944710.16\n"
    assert points_of(tmp_path, text)[0].geometry.coords[0] == (741816.18, 6944710.16)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Буй 1", "cp1251"), ("航道浮标", "gbk"), ("ブイ", "shift_jis"), ("부표", "euc_kr"), ("Conceição", "cp850")],
)
def test_another_code_page_garbles_no_name_and_stops_no_survey(tmp_path, name, encoding):
    with pytest.raises(InputError, match=r"line 2: .* Save it as UTF-8"):
        points_of(tmp_path, f"name;x;y\n{name};741000;6944000\n", encoding)
    (tmp_path / "s.xyz").write_bytes(f"{name}\n{lines('{} {} {}')}".encode(encoding))
    assert read_soundings(tmp_path / "s.xyz").tolist() == SOUNDINGS
    point = f"<Placemark><name>{name}</name><Point><coordinates>-48,-27</coordinates></Point></Placemark>"
    (tmp_path / "p.kml").write_bytes(f'<?xml version="1.0" encoding="{encoding}"?><kml>{point}</kml>'.encode(encoding))
    assert read_layer(tmp_path / "p.kml").features[0].name == name


@pytest.mark.parametrize("name", ["“ATRACAÇÃO” – nº 1", "«Água»", "Mõõdu 27°35’", "———"])
def test_western_text_is_not_taken_for_another_code_page(tmp_path, name):
    assert points_of(tmp_path, f"name;x;y\n{name};741000;6944000\n", "cp1252")[0].name == name


@pytest.mark.parametrize("line", [2, 3, 4])
@pytest.mark.parametrize("faulty", ["X;#REF!;6944000", "X;741000,5;"])
def test_a_named_point_with_one_coordinate_is_not_passed_over(tmp_path, line, faulty):
    rows = ["name;x;y", "A;741000,5;6944000", "B;741000,5;6945000", "Points;2"]
    assert len(points_of(tmp_path, "\n".join(rows))) == 2
    with pytest.raises(InputError, match=f"line {line}: .* only one of its two coordinates"):
        points_of(tmp_path, "\n".join([*rows[: line - 1], faulty, *rows[line - 1 :]]))
