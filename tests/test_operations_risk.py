"""The chance of touching against closed forms and quadrature, and siltation on made surveys."""

import math

import numpy as np
import pytest
import shapely
from scipy import integrate, stats

from navplan import InputError
from navplan.exports.document import plain
from navplan.methods.risk import chance_below_zero
from navplan_maps.report.operations import chapter
from navplan_maps.tables import Table
from navplan_maps.text import Words
from studies import CALM, at, codes, finding, route, write_grid
from tides import BOX, FIXED, sailing, tidal

EXACT = {"survey": 0, "dredging": 0}
ERRORS = {"draught_sd": 0.1, "level_sd": 0.12, "bed_sd": 0.16, "squat_sd_pct": 30}
SD = math.hypot(0.1, 0.12, 0.16, 0.3 * 0.5)


def agrees(chance, expected):
    return abs(chance.value - expected) <= 4 * chance.error <= 0.2 * expected


@pytest.mark.parametrize("net", [0.6, 1.0, 1.8])
def test_under_normal_errors_the_chance_is_the_normal_tail(tmp_path, net):
    way = route(allowances=FIXED | EXACT | {"net_ukc": net})
    risk = sailing(tidal(tmp_path, way, tide=False, risk=ERRORS | {"life_years": 20}, transits_per_year=50)).risk
    expected = stats.norm.cdf(-net / SD)
    assert (risk.mean_clearance, risk.sd, risk.holds) == (pytest.approx(net), pytest.approx(SD), True)
    assert agrees(risk.design_transit, expected) and agrees(risk.per_transit, expected)
    assert risk.over_life.value == pytest.approx(1 - (1 - risk.per_transit.value) ** 1000, rel=1e-4)
    assert plain(risk)["per_transit"]["value"] == pytest.approx(risk.per_transit.value, rel=1e-5, abs=0)


def test_the_tolerances_that_are_dredged_count_towards_the_clearance(tmp_path):
    way = route(allowances=FIXED | {"survey": 0.1, "dredging": 0.2, "siltation": 0.5})
    assert sailing(tidal(tmp_path, way, tide=False)).risk.mean_clearance == pytest.approx(1.3)


def test_over_a_tide_the_chance_is_the_mean_over_the_open_departures(tmp_path):
    """The least level of a transit is at its start or its end, 7 whole minutes later."""
    design = tidal(tmp_path, route(depth=12.7, allowances=FIXED | EXACT), risk=ERRORS, days=2, step_min=1)
    level = np.min([1 + np.cos((np.arange(720) + later) * np.pi / 360) for later in (0, 7)], axis=0)
    expected = stats.norm.cdf(-(level[level >= 0.8] + 0.2) / SD).mean()
    assert agrees(sailing(design).risk.per_transit, expected)


def test_in_waves_the_chance_is_that_of_the_greatest_motion_with_the_errors(tmp_path):
    """By quadrature over ROM's own distribution, in which the allowance is exceeded in 0.115 % of transits."""
    way = route(allowances={"squat": 0.5, "heel": 0, "net_ukc": 0.3} | EXACT)
    design = tidal(tmp_path, way, tide=False, weather=CALM | {"waves": {"hs": 3, "from_deg": 90}}, risk=ERRORS)
    depth = design.parts[0].depth
    allowance = depth.governing.terms["waves"]
    significant, water = allowance.value / allowance.number("C1"), depth.built - 12.5

    def touches(error):
        ratio = max(water + error, 0) / significant / 0.707
        return stats.norm.pdf(error, scale=SD) * -math.expm1(-500 * math.exp(-(ratio**2)))

    assert agrees(sailing(design).risk.design_transit, integrate.quad(touches, -2, 2, epsabs=0)[0])


@pytest.mark.parametrize("sd", [0, 0.5])
def test_the_stated_sampling_error_is_the_scatter_between_seeds(sd):
    found = np.array([chance_below_zero(lambda z: 7 - z[0] - z[1], 3, sd, 2000, seed) for seed in range(60)])
    assert found[:, 0].mean() == pytest.approx(stats.norm.cdf(-7 / math.sqrt(2 + sd**2)), rel=0.03)
    assert found[:, 0].std() == pytest.approx(found[:, 1].mean(), rel=0.3)
    assert chance_below_zero(lambda z: 7 - z[0] - z[1], 3, sd, 2000, 0) == tuple(found[0])


def silted(folder, later, allowance=0.6, **keys):
    """Four years apart."""
    write_grid(folder / "before.tif", 14.0, box=BOX)
    write_grid(folder / "after.tif", later, box=BOX, cell=5)
    surveys = {
        key: {"path": path, "positive": "down", "date": day}
        for key, path, day in (("earlier", "before.tif", "2020-03-01"), ("later", "after.tif", "2024-03-01"))
    }
    way = route((0, 0), (0, 1200), (0, 2000), width=100, allowances={"siltation": allowance})
    basins = [{"name": "End", "at": at(0, 2000), "vessel": "panamax", "diameter": 400}]
    return tidal(folder, way, tide=False, siltation=surveys | keys, tables={"basins": basins})


def test_siltation_gives_each_parts_rate_allowance_and_interval(tmp_path):
    """Segment 1 rises evenly from nothing to 1.2 m along its length; segment 2 is scoured by 0.4 m."""
    design = silted(tmp_path, lambda x, y: np.where(y < 1200, 14 - y / 1000, 14.4), interval_years=3)
    first, second, basin = design.operations.siltation.parts
    assert (first.rate_m_yr, first.peak_rate_m_yr, first.allowance) == pytest.approx((0.15, 0.2625, 0.45), rel=0.01)
    assert (first.interval_years, first.net_m3_yr) == pytest.approx((4, 0.15 * 1200 * 100), rel=0.01)
    assert second.scour_m3 == pytest.approx(0.4 * 800 * 100, rel=0.01)
    assert (second.allowance, second.interval_years) == (0, None)
    assert basin.rate_m_yr == pytest.approx(-0.1)
    assert {"siltation_shoal", "siltation_deepened"} <= codes(design) and "siltation_allowance" not in codes(design)
    assert {"before.tif", "after.tif"} <= {file.path for file in design.inputs}
    tables = [block for block in chapter(design, Words("pt")) if isinstance(block, Table)]
    assert tables[-1].rows[0][0] == "End"


def test_only_the_water_in_both_surveys_counts(tmp_path):
    design = silted(tmp_path, lambda x, y: np.where(y < 600, 13, np.nan), allowance=0.2)
    first, second, _ = design.operations.siltation.parts
    assert (first.covered_pct, first.rate_m_yr) == pytest.approx((50, 0.25), rel=0.01)
    assert (second.covered_pct, second.rate_m_yr, second.net_m3_yr, second.allowance) == (0, None, None, None)
    assert {"siltation_uncovered", "siltation_allowance"} <= codes(design, "warning")


def test_surveys_out_of_order_or_elsewhere_are_refused(tmp_path):
    with pytest.raises(InputError, match="not after"):
        silted(tmp_path, 13, earlier={"path": "before.tif", "date": "2025-01-01"})
    with pytest.raises(InputError, match="share no part"):
        silted(tmp_path, lambda x, y: np.where(x < -500, 13, np.nan))


def test_the_quick_wave_table_does_not_calm_the_sea(tmp_path):
    """The same ship, depth and beam sea have the same risk, whichever method the allowance is taken from."""
    weather = CALM | {"waves": {"hs": 2, "from_deg": 90}}
    ways = (route(depth=14.2, width=150, wave_response={"method": method}) for method in ("rom", "rom_quick"))
    whole, quick = (sailing(tidal(tmp_path, way, tide=False, weather=weather)).risk for way in ways)
    assert quick.design_transit.value == pytest.approx(whole.design_transit.value, rel=0.1)


def test_ground_under_both_a_basin_and_its_channel_silts_once(tmp_path):
    siltation = silted(tmp_path, 13).operations.siltation
    floor = shapely.union_all([part.polygon for part in siltation.parts])
    assert siltation.net_m3_yr == pytest.approx(0.25 * floor.area, rel=1e-3)


def test_a_shoal_that_scour_cancels_is_reported_where_there_is_no_allowance(tmp_path):
    design = silted(tmp_path, lambda x, y: np.where(y < 300, 12.5, 14.5), allowance=0)
    assert design.operations.siltation.parts[0].allowance == pytest.approx(0, abs=0.01)
    assert finding(design, "siltation_shoal").values["needed"] == pytest.approx(0.75, rel=0.02)


def test_she_squats_more_in_the_water_that_an_error_leaves_her(tmp_path):
    """By quadrature over ICORELS, in open water. With her squat held at the design's, the chance is a third of this."""
    given = {"heel": 0, "waves": 0} | EXACT
    way = route(depth=14.2, speed_kn=15, squat="icorels", section_type="unrestricted", allowances=given)
    risk = sailing(tidal(tmp_path, way, tide=False, risk=ERRORS | {"squat_sd_pct": 0})).risk

    def touches(error):
        froude = 15 * 1852 / 3600 / math.sqrt(9.81 * (14.2 + error))
        squat = 1.7 * (0.66 * 32.2 * 12 / 283) * froude**2 / math.sqrt(1 - froude**2)
        return stats.norm.pdf(error, scale=0.2) * stats.norm.cdf((12 + squat - 14.2 - error) / 0.1)

    assert agrees(risk.design_transit, integrate.quad(touches, -2, 1, epsabs=0, points=[-1])[0])
