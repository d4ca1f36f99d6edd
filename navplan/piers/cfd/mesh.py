"""A mesh of graded blocks around a box under a flat, frictionless surface: half of a double body.

The origin is the middle of the waterplane, with z up. The stream runs towards +x and +y, since a box looks the same
from all four quarters. A stream square to the hull needs only the half on one side of it.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product

# The domain, in the hull's greatest dimension. One half as wide adds 1.5 % to the published pier's drag [N].
_UPSTREAM = 6.0
_DOWNSTREAM = 10.0
_BELOW = 3.0
# At a refinement of 1: cells at the hull's edges for each draught, and their growth away from the edges [N].
_CELLS_PER_DRAUGHT = 12
_GROWTH = 1.25
_WAKE_GROWTH = 1.16


@dataclass(frozen=True)
class Stream:
    """A current on a box. `angle_deg` is that off the bow from which it comes, and `depth` is the water's."""

    length: float
    beam: float
    draught: float
    depth: float
    speed: float
    angle_deg: float
    density: float

    @property
    def direction(self) -> tuple[float, float]:
        """Towards the stern, and to port."""
        angle = math.radians(self.angle_deg)
        return round(math.cos(angle), 9) + 0.0, round(math.sin(angle), 9) + 0.0

    @property
    def reach(self) -> float:
        return max(self.length, self.beam, 2 * self.draught)

    @property
    def modelled_depth(self) -> float:
        return min(self.depth, self.draught + _BELOW * self.reach)

    @property
    def halved(self) -> bool:
        return 0 in self.direction


@dataclass(frozen=True)
class _Span:
    """A block's extent on one axis. `expansion` is its last cell's size over its first's."""

    start: float
    end: float
    cells: int
    expansion: float
    in_hull: bool


def _span(edge: float, far: float, size: float, growth: float, refinement: float, *, in_hull: bool = False) -> _Span:
    """Finest at `edge`. Every refinement keeps the same expansion, so that the meshes differ in scale alone."""
    cells = max(3, math.ceil(math.log1p(abs(far - edge) * (growth - 1) / size) / math.log(growth)))
    expansion = min(growth ** (cells - 1), max(1.0, abs(far - edge) / size))
    count = max(2, round(cells * refinement))
    return _Span(min(edge, far), max(edge, far), count, expansion if far > edge else 1 / expansion, in_hull)


def _axes(stream: Stream, refinement: float) -> list[list[_Span]]:
    size = min(stream.draught, stream.beam / 2, stream.length / 2) / _CELLS_PER_DRAUGHT
    axes = []
    for half, flow in zip((stream.length / 2, stream.beam / 2), stream.direction, strict=True):
        beyond, growth = (_DOWNSTREAM, _WAKE_GROWTH) if flow else (_UPSTREAM, _GROWTH)
        spans = [
            _span(-half, -half - _UPSTREAM * stream.reach, size, _GROWTH, refinement),
            _span(-half, 0, size, _GROWTH, refinement, in_hull=True),
            _span(half, 0, size, _GROWTH, refinement, in_hull=True),
            _span(half, half + beyond * stream.reach, size, growth, refinement),
        ]
        axes.append(spans if flow else spans[2:])
    keel, bed = -stream.draught, -stream.modelled_depth
    down = [_span(keel, bed, size, _GROWTH, refinement), _span(keel, 0, size, _GROWTH, refinement, in_hull=True)]
    return [*axes, down]


def block_mesh(stream: Stream, refinement: float) -> tuple[str, int]:
    """The body of a blockMeshDict, and its number of cells. Its patches are inlet, outlet, slip and hull."""
    axes = _axes(stream, refinement)
    stations = [[spans[0].start, *(span.end for span in spans)] for spans in axes]
    blocks = {
        index: [spans[at] for spans, at in zip(axes, index, strict=True)]
        for index in product(*(range(len(spans)) for spans in axes))
    }
    water = {index: spans for index, spans in blocks.items() if not all(span.in_hull for span in spans)}
    vertices: dict[tuple[int, ...], int] = {}
    hexes, faces = [], {name: list[str]() for name in ("inlet", "outlet", "slip", "hull")}
    for index, spans in water.items():
        corners = [(x, y, z) for z in (0, 1) for x, y in ((0, 0), (1, 0), (1, 1), (0, 1))]
        labels = [vertices.setdefault(_moved(index, corner), len(vertices)) for corner in corners]
        counts, grading = _list(span.cells for span in spans), _list(f"{span.expansion:.6g}" for span in spans)
        hexes.append(f"hex {_list(labels)} {counts} simpleGrading {grading}")
        for (axis, side), face in _FACES.items():
            neighbour = _moved(index, tuple((2 * side - 1) * (other == axis) for other in range(3)))
            if neighbour not in water:
                crossed = axis < 2 and stream.direction[axis]
                patch = "hull" if neighbour in blocks else ("inlet", "outlet")[side] if crossed else "slip"
                faces[patch].append(_list(labels[corner] for corner in face))
    points = [_list(f"{stations[axis][at]:.9g}" for axis, at in enumerate(vertex)) for vertex in vertices]
    patches = [
        f"{name} {{ type {'wall' if name == 'hull' else 'patch'}; faces {_list(own)}; }}" for name, own in faces.items()
    ]
    lists = {"vertices": points, "blocks": hexes, "boundary": patches}
    text = "".join(f"{name}\n(\n" + "".join(f"    {row}\n" for row in rows) + ");\n" for name, rows in lists.items())
    return text, sum(math.prod(span.cells for span in spans) for spans in water.values())


# A block's corners on its low and high side of each axis.
_FACES = {
    (0, 0): (0, 4, 7, 3),
    (0, 1): (1, 2, 6, 5),
    (1, 0): (0, 1, 5, 4),
    (1, 1): (3, 7, 6, 2),
    (2, 0): (0, 3, 2, 1),
    (2, 1): (4, 5, 6, 7),
}


def _moved(index: tuple[int, ...], by: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(at + step for at, step in zip(index, by, strict=True))


def _list(items: Iterable[object]) -> str:
    return f"({' '.join(map(str, items))})"
