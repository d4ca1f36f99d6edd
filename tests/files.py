"""One small survey, one route and one series, written in every form that navplan reads."""

import zipfile

import ezdxf
import geopandas
import numpy as np
import openpyxl
import pandas as pd
import rasterio.shutil
import shapely
import xarray
from pyproj import Transformer

from studies import X0, Y0, at, write_grid

LON_LAT = Transformer.from_crs(31982, 4326, always_xy=True).transform
BOX, CELL = (-600, -200, 600, 1200), 40
UTM = {"crs": "EPSG:31982"}


def plane(x, y):
    return 10 + x / 200


def soundings():
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(-580, 600, CELL), np.arange(1180, -200, -CELL)))
    return x + X0, y + Y0, plane(x, y)


def contours():
    return [(shapely.LineString([at(x, -200), at(x, 1200)]), plane(x, 0)) for x in range(-600, 601, 100)]


def zipped(path, *files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"pasta/{file.name}")


def kml(path, placemarks):
    def coordinates(points):
        return (
            "<coordinates>"
            + " ".join("{:.9f},{:.9f},0".format(*LON_LAT(*point)) for point in points)
            + "</coordinates>"
        )

    marks = "".join(
        f"<Placemark><name>{name}</name><{shape.geom_type}>{coordinates(shape.coords)}</{shape.geom_type}></Placemark>"
        for shape, name in placemarks
    )
    text = f'<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>'
    path.with_suffix(".kml").write_text(text, encoding="utf-8")
    if path.suffix == ".kmz":
        zipped(path, path.with_suffix(".kml"))


def workbook(path, rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    book.create_sheet("empty")
    book.save(path)


def drawing(path, draw):
    document = ezdxf.new()
    document.modelspace().add_lwpolyline([at(-900, -900), at(900, -900), at(900, 1900)], dxfattribs={"layer": "FRAME"})
    document.modelspace().add_text("741000", dxfattribs={"layer": "FRAME", "insert": at(0, -900)})
    draw(document.modelspace())
    document.saveas(path)


def layer(path, shapes, **fields):
    frame = geopandas.GeoDataFrame(fields, geometry=list(shapes), crs=31982)
    frame.to_file(path.with_suffix(".shp") if path.suffix == ".zip" else path)
    if path.suffix == ".zip":
        zipped(path, *(file for file in path.parent.glob(f"{path.stem}.*") if file != path))


def survey(folder, name):
    """Writes the survey of that name, and gives its entry in a study."""
    path, (x, y, z), entry = folder / name, soundings(), {"path": name, "positive": "down"}
    drivers = {
        "cog.tif": "COG",
        "grid.asc": "AAIGrid",
        "ascii.grd": "GSAG",
        "six.grd": "GSBG",
        "seven.grd": "GS7BG",
        "gdal.nc": "netCDF",
    }
    if name in drivers:
        rasterio.shutil.copy(write_grid(folder / "source.tif", plane, box=BOX, cell=CELL), path, driver=drivers[name])
        return entry | (UTM if name.endswith(".grd") else {})
    match name:
        case "grid.bag":
            rasterio.shutil.copy(
                write_grid(folder / "source.tif", lambda x, y: -plane(x, y), box=BOX, cell=CELL), path, driver="BAG"
            )
            return {"path": name}
        case "feet.tif":
            with rasterio.open(write_grid(path, lambda x, y: plane(x, y) / 0.3048, box=BOX, cell=CELL), "r+") as grid:
                grid.units = ("international foot",)
        case "bands.tif":
            with rasterio.open(write_grid(folder / "source.tif", plane, box=BOX, cell=CELL)) as source:
                values, profile = source.read(1), source.profile | {"count": 2}
            with rasterio.open(path, "w", **profile) as grid:
                grid.write(np.stack([0 * values + 0.3, values]))
                grid.descriptions = ("Uncertainty", "Depth")
        case "windows.asc":
            head = f"NCOLS 30\nNROWS 35\nXLLCENTER {X0 - 580}\nYLLCENTER {Y0 - 180}\nCELLSIZE 40\n"
            body = "\n".join(" ".join(f"{value:.2f}".replace(".", ",") for value in row) for row in z.reshape(35, 30))
            path.write_bytes((head + body).replace("\n", "\r\n").encode("utf-16"))
            return entry | UTM
        case "degrees.nc":
            lon, lat = np.arange(311.42, 311.445, 3e-4), np.arange(-27.648, -27.628, 3e-4)
            east = Transformer.from_crs(4326, 31982, always_xy=True).transform(*np.meshgrid(lon - 360, lat))[0]
            heights = (("lat", "lon"), -plane(east - X0, 0), {"standard_name": "height_above_mean_sea_level"})
            axes = {"lon": ("lon", lon, {"units": "degrees_east"}), "lat": ("lat", lat, {"units": "degrees_north"})}
            xarray.Dataset({"elevation": heights, "tid": (("lat", "lon"), 0 * east)}, axes).to_netcdf(path)
            return {"path": name}
        case "cm.csv":
            pd.DataFrame({"Norte": y, "Este": x, "Prof (cm)": 100 * z}).to_csv(path, sep=";", decimal=",", index=False)
            return entry | UTM
        case "sheet.xlsx":
            workbook(
                path, [["Levantamento"], [], ["Ponto", "E", "N", "Cota"], *zip(range(len(z)), x, y, -z, strict=True)]
            )
            return entry | UTM | {"positive": "up"}
        case "points.shp" | "points.zip" | "odd;name!.gpkg":
            layer(
                folder / name.replace("odd;name!", "plain"),
                shapely.points(x, y),
                PROF=[f"{value:.2f}".replace(".", ",") for value in z],
            )
            if "!" in name:
                (folder / "plain.gpkg").rename(path)
        case "heights.gpkg":
            layer(path, shapely.points(x, y, z))
        case "contours.shp":
            layer(path, [line for line, _ in contours()], ELEV=[depth for _, depth in contours()])
        case "points.kml" | "points.kmz":
            kml(path, zip(shapely.points(x, y), (f"{value:.2f}" for value in z), strict=True))
        case "points.dxf":

            def points_and_their_labels(space):
                for point in zip(x, y, z, strict=True):
                    space.add_point(point)
                    space.add_text(f"{point[2]:.0f}", height=2, dxfattribs={"insert": (point[0] + 1, point[1] + 1)})

            drawing(path, points_and_their_labels)
            return entry | UTM
        case "labels.dxf":

            def labels_beside_flat_points(space):
                for east, north, depth in zip(x, y, z, strict=True):
                    space.add_point((east, north))
                    space.add_mtext(f"{depth:.2f}".replace(".", ","), {"insert": (east + 6, north), "char_height": 2})

            drawing(path, labels_beside_flat_points)
            return entry | UTM
        case "contours.dxf":
            drawing(
                path,
                lambda space: [space.add_polyline3d([(*p, depth) for p in line.coords]) for line, depth in contours()],
            )
            return entry | UTM
    return entry


SURVEYS = [
    *("cog.tif", "feet.tif", "bands.tif", "grid.bag", "grid.asc", "windows.asc", "ascii.grd", "six.grd", "seven.grd"),
    *("gdal.nc", "degrees.nc", "cm.csv", "sheet.xlsx", "points.shp", "points.zip", "odd;name!.gpkg", "heights.gpkg"),
    *("contours.shp", "points.kml", "points.kmz", "points.dxf", "labels.dxf", "contours.dxf"),
]

WAYPOINTS = [at(0, 0), at(0, 1500), at(800, 2800)]
ROUTES = [
    "a.gpx",
    "a.rtz",
    "a.kml",
    "a.kmz",
    "line.dxf",
    "legs.dxf",
    "utm.csv",
    "degrees.csv",
    "minutes.csv",
    "seconds.xlsx",
]


def sexagesimal(value, letters, seconds=False):
    whole, minutes = divmod(abs(value) * 60, 60)
    rest = f"{minutes // 1:.0f}' {minutes % 1 * 60:.4f}\"" if seconds else f"{minutes:.6f}'"
    return f"{whole:.0f}°{rest} {letters[value < 0]}".replace(".", ",")


def route_file(folder, name):
    path, degrees = folder / name, [LON_LAT(*point) for point in WAYPOINTS]
    positions = [f'lat="{lat:.9f}" lon="{lon:.9f}"' for lon, lat in degrees]
    match name:
        case "a.gpx":
            points = "".join(f"<rtept {position}/>" for position in positions)
            path.write_text(
                f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><wpt lat="1" lon="1"/><rte>{points}</rte></gpx>'
            )
        case "a.rtz":
            points = "".join(
                f'<waypoint id="{9 - n}"><position {position}/></waypoint>' for n, position in enumerate(positions)
            )
            path.write_text(f'<route xmlns="http://www.cirm.org/RTZ/1/2"><waypoints>{points}</waypoints></route>')
        case "a.kml" | "a.kmz":
            kml(path, [(shapely.LineString(WAYPOINTS), "Canal")])
        case "line.dxf":
            drawing(path, lambda space: space.add_lwpolyline(WAYPOINTS, dxfattribs={"layer": "Entrance"}))
        case "legs.dxf":
            legs = WAYPOINTS[:2], WAYPOINTS[:0:-1]
            drawing(path, lambda space: [space.add_line(*leg, dxfattribs={"layer": "Entrance"}) for leg in legs])
        case "utm.csv":
            path.write_text(
                "Vértice;N;E\n"
                + "".join(f"V{n};{y:,}".replace(",", ".") + f",0;{x},0\n" for n, (x, y) in enumerate(WAYPOINTS)),
                "cp1252",
            )
        case "degrees.csv":
            path.write_text("LATITUDE,LONGITUDE\n" + "".join(f"{lat:.9f},{lon:.9f}\n" for lon, lat in degrees))
        case "minutes.csv":
            path.write_text(
                "".join(f"{sexagesimal(lat, 'NS')};{sexagesimal(lon, 'LO')}\n" for lon, lat in degrees), "utf-8"
            )
        case "seconds.xlsx":
            workbook(
                path,
                [
                    ["Lat", "Long"],
                    *([sexagesimal(lat, "NS", True), sexagesimal(lon, "EW", True)] for lon, lat in degrees),
                ],
            )
    return name


TIMES = pd.date_range("2022-01-13", periods=48, freq="h")
SPEEDS = np.round(6 + 3 * np.sin(np.arange(48) / 5), 1)
FROM = np.arange(48) * 99 % 360
SERIES = [
    "inmet.csv",
    "inmet_old.csv",
    "inmet_web.csv",
    "bdmep.csv",
    "ndbc.txt",
    "pnboia.csv",
    "swan.tab",
    "knots.xlsx",
    "towards.txt",
    "era5.nc",
    "his.nc",
]


def series_file(folder, name):
    """The same wind in each; gives its entry at a control point."""
    path, rows = folder / name, list(zip(TIMES, SPEEDS, FROM, strict=True))
    u, v = -SPEEDS * np.sin(np.radians(FROM)), -SPEEDS * np.cos(np.radians(FROM))
    inmet = "VENTO, DIREÇÃO HORARIA (gr) (° (gr));VENTO, RAJADA MAXIMA (m/s);VENTO, VELOCIDADE HORARIA (m/s);\n"
    station = "REGIAO:;S\nCODIGO (WMO):;A000\nLATITUDE:;-27,6\nDATA DE FUNDACAO:;22/01/03\n"

    def text(head, template, encoding="utf-8", comma=False):
        body = "".join(
            template.format(t=t, s=s, d=d, u=east, v=north, to=(d + 180) % 360) + "\n"
            for (t, s, d), east, north in zip(rows, u, v, strict=True)
        )
        path.write_text(head + (body.replace(".", ",") if comma else body), encoding)

    match name:
        case "inmet.csv":
            text(f"{station}Data;Hora UTC;{inmet}", "{t:%Y/%m/%d;%H%M} UTC;{d};19.9;{s};", "latin-1", True)
        case "inmet_old.csv":
            text(f"{station}DATA (YYYY-MM-DD);HORA (UTC);{inmet}", "{t:%Y-%m-%d;%H:%M};{d};-9999;{s};", "latin-1", True)
        case "inmet_web.csv":
            head = '"Data";"Hora (UTC)";"Vel. Vento (m/s)";"Dir. Vento (m/s)";"Raj. Vento (m/s)"\n'
            text(head, '"{t:%d/%m/%Y}";"{t:%H%M}";"{s}";"{d}";""', "utf-8-sig", True)
        case "bdmep.csv":
            text(
                f"Nome: X\nCodigo Estacao: A000\nLatitude: -27.6\n\nData Medicao;Hora Medicao;{inmet}",
                "{t:%Y-%m-%d;%H%M};{d};null;{s};",
            )
        case "ndbc.txt":
            text(
                "#YY  MM DD hh mm WDIR WSPD GST  WVHT\n#yr  mo dy hr mn degT m/s  m/s  m\n",
                "{t:%Y %m %d %H %M} {d:3} {s:4} 99.0 MM",
            )
        case "pnboia.csv":
            rows.reverse()
            text(
                "date_time,lat,lon,wspd,flag_wspd,wdir,flag_wdir\n",
                "{t:%Y-%m-%d %H:%M:%S}+00:00,-27.6,-48.5,{s},0,{d},0",
            )
        case "swan.tab":
            text(
                "% Run:1 SWAN version:41\n%\n%  Time  Hsig  X-Windv  Y-Windv\n%  [ ]  [m]  [m/s]  [m/s]\n%\n",
                "{t:%Y%m%d.%H%M%S} -9. {u:.6f} {v:.6f}",
            )
        case "knots.xlsx":
            workbook(
                path,
                [["DATA/HORA", "Direção", "Velocidade (nós)"], *([t, int(d), s * 3600 / 1852] for t, s, d in rows)],
            )
        case "towards.txt":
            text("when\tW10\tD10\n", "{t:%d.%m.%Y %H:%M}\t{s}\t{to}", "utf-16")
            return {
                "path": name,
                "columns": {"time": "when", "speed": "W10", "direction": "D10"},
                "unit": "m/s",
                "convention": "towards",
            }
        case "era5.nc":

            def field(values):  # The nearest cell is land, and the far ones blow twice as hard.
                cells = np.array([[2, 2, 2], [2, np.nan, 1], [2, 2, 2]]) * values[:, None, None]
                return ("valid_time", "latitude", "longitude"), cells, {"units": "m s**-1"}

            axes = {"valid_time": TIMES, "latitude": [-27.39, -27.64, -27.89], "longitude": [311.15, 311.4, 311.65]}
            packed = {"dtype": "int16", "scale_factor": 0.001, "_FillValue": -32767}
            xarray.Dataset({"u10": field(u), "v10": field(v)}, axes).to_netcdf(
                path, encoding={"u10": packed, "v10": dict(packed)}, format="NETCDF3_64BIT"
            )
        case "his.nc":
            winds = {
                key: (("time", "stations"), values[:, None] * [3, 1], {"units": "m s-1"})
                for key, values in (("windx", u), ("windy", v))
            }
            places = {
                "station_name": ("stations", [b"far", b"near"]),
                "station_x_coordinate": ("stations", [X0 + 9e3, X0]),
                "station_y_coordinate": ("stations", [Y0, Y0]),
            }
            xarray.Dataset(winds | places, {"time": TIMES}).to_netcdf(path)
    return name
