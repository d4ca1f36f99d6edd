"""All that a design reads: the site, and each job's own files."""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace

from navplan.alignment.given import Constraints
from navplan.berths.selection import Offer
from navplan.marks.signalling import Given
from navplan.notes import Notes
from navplan.operations.operate import Records
from navplan.readers.alignment import read_alignment
from navplan.readers.berths import read_berths
from navplan.readers.marks import read_marks
from navplan.readers.operations import read_operations
from navplan.readers.places import Places
from navplan.readers.site import site_of
from navplan.site import Site
from navplan.study.schema import Study


@dataclass(frozen=True)
class Inputs:
    site: Site
    marks: Given
    berths: Mapping[str, tuple[Offer, ...]]
    operations: Records | None
    alignment: Constraints


@contextmanager
def open_inputs(study: Study, notes: Notes) -> Iterator[Inputs]:
    """Grids stay open for as long as the block lasts."""
    places = Places(study, notes)
    with site_of(places, notes) as site, ExitStack() as stack:
        marks = read_marks(places, site, notes)
        berths = read_berths(places, site, notes)
        operations = read_operations(places, site, notes, stack)
        alignment = read_alignment(places, site)
        yield Inputs(replace(site, inputs=places.files), marks, berths, operations, alignment)
