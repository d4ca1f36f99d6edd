"""The files that the marks need."""

from navplan.notes import Notes
from navplan.readers.places import Places
from navplan.site import Site


def read_marks(places: Places, site: Site, notes: Notes) -> object:
    return None
