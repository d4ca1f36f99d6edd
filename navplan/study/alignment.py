"""What a search for a route must keep to, and what things cost."""

from navplan.study.fields import Table


class Alignment(Table):
    """The search's settings."""
