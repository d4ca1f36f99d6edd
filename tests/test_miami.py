"""A real survey of a built channel. Expected figures are brute-force sums over the same 16 m grid."""

import tomllib

import geopandas
import numpy as np
import pytest
import rasterio
import rasterio.features
import shapely

import navplan
from navplan import InputError
from studies import run


@pytest.fixture
def miami(samples):
    data = tomllib.loads((samples / "miami" / "study.toml").read_text(encoding="utf-8"))
    data["bathymetry"][0]["path"] = str(samples / "miami" / data["bathymetry"][0]["path"])
    return data


def straight(folder, data, **given):
    route = data["routes"][0] | {"waypoints": [[590100, 2849453], [589200, 2849115]], "segments": {}, **given}
    return run(folder, data | {"routes": [route], "basins": []}, None)


def test_volumes_on_the_straight(tmp_path, miami):
    dug = straight(tmp_path, miami, width=200, depth=17).dredging
    assert (dug.cut_m3, dug.slope_m3) == pytest.approx((487_000, 216_000), rel=0.015)


def test_sections_of_the_straight_as_it_is(tmp_path, miami):
    sections = {cut.station: cut for cut in straight(tmp_path, miami, width=152, depth=5).parts[0].sections}
    assert [sections[station].mean_depth for station in (200, 500, 800)] == pytest.approx([15.8, 15.9, 16.1], abs=0.3)
    assert [sections[station].outside_depth for station in (200, 500, 800)] == pytest.approx([8.0, 7.8, 8.2], abs=0.3)


def test_the_designed_channel_follows_the_dredged_trench(samples):
    design = navplan.design(navplan.load_study(samples / "miami" / "study.toml"))
    with rasterio.open(samples / "miami" / "102US004FL2AI252277.h5") as grid:
        depths = grid.read(1)
        inside = [
            rasterio.features.geometry_mask([part.toe], grid.shape, grid.transform, invert=True)
            for part in design.parts
        ]
    assert np.median(depths[np.any(inside, axis=0)]) > 15  # The flats beside it are at 8 m or less.
    for part, cells in zip(design.parts, inside, strict=True):
        assert np.mean(depths[cells] > 12) > 0.7
        assert part.least.depth <= depths[cells].min() + 1e-3
    # The figures that docs/validation.md sets beside the built ones.
    assert [(part.width.built, part.depth.built) for part in design.parts[::2]] == [
        (155, 14.5),
        (145, 14.5),
        (120, 13.6),
    ]
    assert sum(mark.kind == "lateral" for mark in design.marks) == 18
    assert not design.violations


def test_s102_fixes_its_sign_and_datum(tmp_path, miami):
    with pytest.raises(InputError, match=r"vertical datum is MLLW.*datum_offset"):
        run(tmp_path, miami | {"datum": "DHN"}, None)
    miami["bathymetry"][0]["positive"] = "up"
    with pytest.raises(InputError, match='states positive = "down"'):
        run(tmp_path, miami, None)


def test_controlling_depths_in_the_charted_fairway_match_the_grid(tmp_path, samples, miami):
    fairways = geopandas.read_file(samples / "miami" / "US5MIACC.000", layer="FAIRWY").to_crs(32617)
    fairways.assign(name=fairways.OBJNAM)[["name", "geometry"]].to_file(tmp_path / "fairway.gpkg")
    miami["routes"][0] |= {"limits": {"path": "fairway.gpkg", "feature": "Miami Harbor Channel"}, "depth": 15.2}
    design = run(tmp_path, miami, None)
    with rasterio.open(miami["bathymetry"][0]["path"]) as grid:
        depths, shape, transform = grid.read(1), grid.shape, grid.transform

    def cells(area, **how):
        return depths[rasterio.features.geometry_mask([area], shape, transform, invert=True, **how)]

    assert design.parts[0].width.built == pytest.approx(152, abs=2)
    for part in design.parts:
        assert sum(quarter.polygon.area for quarter in part.quarters) == pytest.approx(part.toe.area)
        assert part.toe.difference(fairways.union_all().buffer(0.1)).is_empty
        for quarter in part.quarters:
            assert quarter.least.depth == pytest.approx(cells(quarter.polygon).min(), abs=1e-3)
    outlined = shapely.union_all([shoal.polygon for shoal in design.routes[0].shoals])
    assert (
        cells(shapely.union_all([part.toe for part in design.parts]).difference(outlined.buffer(0.01))) >= 15.199
    ).all()
    assert "shoal" in {found.code for found in design.violations}
