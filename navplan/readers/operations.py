"""The files that the operations need."""

from contextlib import ExitStack

from navplan.notes import Notes
from navplan.readers.places import Places
from navplan.site import Site


def read_operations(places: Places, site: Site, notes: Notes, stack: ExitStack) -> object:
    return None
