"""All that a person looks at. Nothing here computes a figure: each comes from the `Design`.

`write_outputs` is the public interface; the modules behind it may move.
"""

from navplan_maps.outputs import write_outputs

__all__ = ["write_outputs"]
