"""What the calculators for piers show."""

from navplan_maps.answers.shown import Answer

ANSWERS: dict[str, Answer] = {}
