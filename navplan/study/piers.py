"""The study's floating piers."""

from navplan.study.places import Spot


class Pier(Spot):
    """A floating pier."""
