"""An OpenFOAM case for a current on a box: steady, single-phase, k-ω SST with wall functions."""

from typing import Any

from navplan.methods.flow_loads import WATER_VISCOSITY
from navplan.piers.cfd.mesh import Stream, block_mesh

ITERATIONS = 1000
# The solver goes on well past the residuals that are asked of it, since the force settles after they do.
_STOP_AT = 5e-5
# The oncoming stream: turbulence of 5 %, in eddies of 7 % of the depth. Its eddy viscosity is then about that of a
# wide river, 0.067·u*·h [N].
_INTENSITY = 0.05
_EDDY = 0.07

_SCHEMES = {
    "ddtSchemes": {"default": "steadyState"},
    "gradSchemes": {"default": "Gauss linear", "limited": "cellLimited Gauss linear 1"},
    "divSchemes": {
        "default": "none",
        "div(phi,U)": "bounded Gauss linearUpwind limited",
        "div(phi,k)": "bounded Gauss upwind",
        "div(phi,omega)": "bounded Gauss upwind",
        "div((nuEff*dev2(T(grad(U)))))": "Gauss linear",
    },
    "laplacianSchemes": {"default": "Gauss linear orthogonal"},
    "interpolationSchemes": {"default": "linear"},
    "snGradSchemes": {"default": "orthogonal"},
    "wallDist": {"method": "meshWave"},
}
_SOLUTION = {
    "solvers": {
        "p": {"solver": "GAMG", "smoother": "DICGaussSeidel", "tolerance": 1e-8, "relTol": 0.1},
        '"(U|k|omega)"': {"solver": "smoothSolver", "smoother": "symGaussSeidel", "tolerance": 1e-9, "relTol": 0.1},
    },
    "SIMPLE": {"consistent": "yes", "residualControl": {'"(p|U|k|omega)"': _STOP_AT}},
    "relaxationFactors": {"equations": {"U": 0.7, '"(k|omega)"': 0.7}},
}


def case_files(stream: Stream, refinement: float) -> tuple[dict[str, str], int]:
    """Each file's text by its path in the case, and the number of cells."""
    mesh, cells = block_mesh(stream, refinement)
    turbulence = {"simulationType": "RAS", "RAS": {"RASModel": "kOmegaSST", "turbulence": "on"}}
    dictionaries = {
        "system/blockMeshDict": mesh,
        "system/controlDict": _entries(_control(stream)),
        "system/fvSchemes": _entries(_SCHEMES),
        "system/fvSolution": _entries(_SOLUTION),
        "constant/transportProperties": _entries({"transportModel": "Newtonian", "nu": WATER_VISCOSITY}),
        "constant/turbulenceProperties": _entries(turbulence),
        **{f"0/{name}": _entries(field) for name, field in _fields(stream).items()},
    }
    # ParaView opens a case through an empty file of this kind.
    files = {"case.foam": ""}
    for name, body in dictionaries.items():
        kind = "volVectorField" if name == "0/U" else "volScalarField" if name.startswith("0/") else "dictionary"
        header = {"version": 2.0, "format": "ascii", "class": kind, "object": name.partition("/")[2]}
        files[name] = f"{_entries({'FoamFile': header})}\n{body}"
    return files, cells


def _control(stream: Stream) -> dict[str, Any]:
    forces = {"type": "forces", "libs": '("libforces.so")', "patches": "(hull)", "CofR": "(0 0 0)"}
    return {
        "application": "simpleFoam",
        "startFrom": "startTime",
        "startTime": 0,
        "stopAt": "endTime",
        "endTime": ITERATIONS,
        "deltaT": 1,
        "writeControl": "timeStep",
        "writeInterval": ITERATIONS,
        "writeFormat": "binary",
        "functions": {"forces": forces | {"rho": "rhoInf", "rhoInf": stream.density, "log": "no"}},
    }


def _fields(stream: Stream) -> dict[str, dict[str, Any]]:
    x, y = (stream.speed * abs(share) for share in stream.direction)
    k = 1.5 * (_INTENSITY * stream.speed) ** 2
    omega = k**0.5 / (0.09**0.25 * _EDDY * stream.modelled_depth)

    def field(dimensions: str, value: object, inlet: str, outlet: str, hull: str) -> dict[str, Any]:
        uniform = f"uniform {value}"
        kinds = {"inlet": inlet, "outlet": outlet, "hull": hull, "slip": "slip"}
        patches = {name: {"type": kind, "value": uniform} for name, kind in kinds.items()}
        if outlet == "inletOutlet":
            patches["outlet"]["inletValue"] = uniform
        return {"dimensions": dimensions, "internalField": uniform, "boundaryField": patches}

    return {
        "U": field("[0 1 -1 0 0 0 0]", f"({x:.9g} {y:.9g} 0)", "fixedValue", "inletOutlet", "noSlip"),
        "p": field("[0 2 -2 0 0 0 0]", 0, "zeroGradient", "fixedValue", "zeroGradient"),
        "k": field("[0 2 -2 0 0 0 0]", f"{k:.6g}", "fixedValue", "inletOutlet", "kqRWallFunction"),
        "omega": field("[0 0 -1 0 0 0 0]", f"{omega:.6g}", "fixedValue", "inletOutlet", "omegaWallFunction"),
        "nut": field("[0 2 -1 0 0 0 0]", f"{k / omega:.6g}", "calculated", "calculated", "nutkWallFunction"),
    }


def _entries(table: dict[str, Any], indent: str = "") -> str:
    """In OpenFOAM's dictionary syntax."""
    return "".join(
        f"{indent}{key}\n{indent}{{\n{_entries(value, indent + '    ')}{indent}}}\n"
        if isinstance(value, dict)
        else f"{indent}{key} {value};\n"
        for key, value in table.items()
    )
