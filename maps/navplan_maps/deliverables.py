"""The files for QGIS, CAD and the bridge."""

from collections.abc import Sequence
from pathlib import Path

from navplan.exports.layers import Layer
from navplan.exports.rasters import rasters, write_raster
from navplan.result import Design
from navplan_maps.bridge.kmz import write_kmz
from navplan_maps.bridge.routes import write_gpx, write_rtz
from navplan_maps.cad.setting_out import write_setting_out
from navplan_maps.qgis.project import style_geopackage, style_raster, write_project
from navplan_maps.text import Words


def _made(folder: Path) -> Path:
    folder.mkdir(exist_ok=True)
    return folder


def write_rasters(design: Design, folder: Path) -> list[Path]:
    """Back to front."""
    paths = []
    for raster in rasters(design):
        paths.append(_made(folder / "rasters") / f"{raster.name}.tif")
        write_raster(raster, design, paths[-1])
    return paths


def for_qgis(design: Design, layers: Sequence[Layer], grids: Sequence[Path], words: Words, folder: Path) -> None:
    """Into a folder that holds the GeoPackage and the rasters already."""
    style_geopackage(layers, words, folder / "design.gpkg")
    for path in grids:
        style_raster(path.stem, design, words, path)
    write_project(design, layers, [path.stem for path in grids], words, _made(folder / "qgis") / "design.qgz")


def for_cad(design: Design, layers: Sequence[Layer], words: Words, folder: Path) -> None:
    from navplan_maps.cad.drawing import write_dxf  # ezdxf is slow to load.

    write_dxf(design, layers, words, _made(folder / "cad") / "design.dxf")
    for pegs in (layer for layer in layers if layer.name == "setting_out"):
        write_setting_out(design, pegs, words, folder / "cad" / "setting_out.csv")


def for_the_bridge(design: Design, layers: Sequence[Layer], words: Words, folder: Path) -> None:
    folder = _made(folder / "bridge")
    write_kmz(design, layers, words, folder / "design.kmz")
    if design.routes:
        write_gpx(design, next(layer for layer in layers if layer.name == "marks"), words, folder / "design.gpx")
        write_rtz(design, words, folder)
