"""Each calculator's answer, as a person reads it."""

from navplan_maps.answers import berths, channel, piers

ANSWERS = channel.ANSWERS | berths.ANSWERS | piers.ANSWERS
