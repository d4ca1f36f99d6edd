"""Steel chain: its strength, its weight and the size that a load needs. Diameters are in millimetres."""

from typing import Literal, TypeAlias

from navplan.units import G

Grade: TypeAlias = Literal["U1", "U2", "U3"]

STRENGTH: dict[Grade, float] = {"U1": 0.0098, "U2": 0.0137, "U3": 0.0196}
STEEL_DENSITY = 7850.0
# The usual trade diameters [U].
SIZES_MM = (
    12.5, 14, 16, 17.5, 19, 20.5, 22, 24, 26, 28, 30, 32, 34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60,
    62, 64, 66, 68, 70, 73, 76, 78, 81, 84, 87, 90, 92, 95, 97, 100, 102, 105, 107, 111, 114, 117, 120,
)  # fmt: skip


def breaking_load_kn(diameter_mm: float, grade: Grade = "U2") -> float:
    """c·d²·(44 − 0.08·d), with c = 0.0098, 0.0137 and 0.0196 for grades U1, U2 and U3 [S].

    >>> round(breaking_load_kn(50, "U2"))
    1370
    """
    return STRENGTH[grade] * diameter_mm**2 * (44 - 0.08 * diameter_mm)


def mass_per_metre(diameter_mm: float, *, studs: bool = True) -> float:
    """In kg/m, in air: 0.0219·d² with studs and 0.0200·d² without, as MoorPy takes them [S]."""
    return (0.0219 if studs else 0.0200) * diameter_mm**2


def immersed_weight(diameter_mm: float, water_density: float = 1025.0, *, studs: bool = True) -> float:
    """In N/m.

    >>> round(immersed_weight(50))
    467
    """
    return mass_per_metre(diameter_mm, studs=studs) * G * (1 - water_density / STEEL_DENSITY)


def size_for(needed_kn: float, grade: Grade = "U2", least_mm: float = 0.0) -> float | None:
    """The smallest trade size that breaks at no less than the load, which includes its safety factor.

    None when even the largest is too weak.

    >>> size_for(1370), size_for(1371), size_for(1e5)
    (50.0, 52.0, None)
    """
    fits = (size for size in SIZES_MM if size >= least_mm and breaking_load_kn(size, grade) >= needed_kn - 1e-9)
    return next(map(float, fits), None)
