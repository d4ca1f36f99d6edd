"""What an answer is made of."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from navplan.calculators import Calculation
from navplan_maps.tables import Table
from navplan_maps.text import Words

# Lines that say the result, and tables that build it up.
Answer: TypeAlias = Callable[[Calculation, Words], Iterator[str | Table]]
