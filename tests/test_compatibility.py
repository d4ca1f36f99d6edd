"""The two promises: programs keep working, and what users stored still opens.

The stored workspace has its own test, in test_service_workspace.py.
"""

import gzip
import json
from pathlib import Path

import pytest

import navplan
import surface
from navplan.exports.document import to_document
from navplan.exports.layers import layers
from navplan.study.load import study_from

STORED = Path(__file__).parent / "stored" / "study-1"


def test_nothing_public_has_gone_or_become_compulsory():
    assert sorted(surface.stored() - surface.today()) == []


def test_all_that_is_public_is_on_record():
    assert sorted(surface.folded(surface.today()) - surface.stored()) == [], "If meant, run: python tests/surface.py"


def shapes(value, path=""):
    """Each key's path, with the type of its value."""
    if isinstance(value, dict):
        return {found for key, item in value.items() for found in shapes(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {found for item in value for found in shapes(item, f"{path}[]")}
    return set() if value is None else {f"{path}: {'float' if type(value) is int else type(value).__name__}"}


@pytest.fixture(scope="module")
def stored():
    return json.loads(gzip.decompress((STORED / "design.json.gz").read_bytes()))


@pytest.fixture(scope="module")
def again():
    return navplan.design(navplan.load_study(STORED / "study.toml"))


def test_a_study_of_format_1_opens_whole(stored, again):
    assert to_document(again)["study"] == stored["study"]


def test_a_design_of_format_1_holds_a_study_that_still_opens(stored, again):
    assert study_from(stored["study"], STORED / "study.toml").model_dump() == again.study.model_dump()


def test_a_program_that_reads_format_1_finds_every_key_and_field(stored, again):
    """Keys, not figures: a figure may be corrected."""
    assert stored["format"] == 1
    assert sorted(shapes(stored) - shapes(json.loads(json.dumps(to_document(again))))) == []
    fields = {f"{layer.name}.{key}" for layer in layers(again) for key in layer.kinds}
    assert sorted(set((STORED / "fields.txt").read_text().split()) - fields) == []
