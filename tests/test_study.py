"""What one part of a study takes from another."""

import pytest

import navplan
from studies import route, run, save, study


def test_a_segment_may_leave_the_wave_method_of_its_route(tmp_path):
    own = {"2": {"wave_response": {"method": "rom"}}, "3": {"wave_response": {"method": "Japanese"}}}
    entry = route(wave_response={"method": "japanese", "z2": 0.4}, segments=own)
    (loaded,) = navplan.load_study(save(tmp_path, study(entry), None)).routes
    assert [loaded.settings(number).wave_response.z2 for number in (1, 2, 3)] == [0.4, None, 0.4]


def test_a_given_displacement_overrides_the_catalogues_block_coefficient(tmp_path):
    ship = {"catalogue": "container, 8000 TEU", "lpp": 300, "beam": 40, "draught": 14, "displacement_t": 103_320}
    (vessel,) = run(tmp_path, study(vessels={"panamax": ship}), 25.0, cell=50).vessels
    assert vessel.block_coefficient == pytest.approx(0.6)
