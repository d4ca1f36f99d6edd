"""The files that the piers need."""

from navplan.notes import Notes
from navplan.readers.places import Places
from navplan.site import Site


def read_piers(places: Places, site: Site, notes: Notes) -> object:
    return None
