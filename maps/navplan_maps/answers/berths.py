"""What the calculators for berths show."""

from navplan_maps.answers.shown import Answer

ANSWERS: dict[str, Answer] = {}
