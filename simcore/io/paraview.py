"""A pedestal's mesh and fields as VTK unstructured grids (.vtu), which ParaView opens."""

import base64
from pathlib import Path

import numpy as np

from simcore.arrays import Array
from simcore.errors import InputError
from simcore.results.model import Result
from simcore.runtime import folders

FILES = {"peak": "pedestal-peak.vtu", "final": "pedestal-final.vtu"}

_HEXAHEDRON = 12
_TENSOR_ORDER = [0, 1, 2, 5, 3, 4]  # VTK wants xx, yy, zz, xy, yz, xz
_TYPES = {"f": "Float", "i": "Int", "u": "UInt"}


def write_files(result: Result, folder: Path) -> list[Path]:
    if not (files := paraview_files(result)):
        raise InputError("this result holds no mesh. Run the pedestal study with its reference.")
    return folders.write_marked(folder, files, folders.MESH)


def paraview_files(result: Result) -> dict[str, bytes]:
    """The state at the peak and at the end, by file name; nothing where the solid model was not run."""
    if "nodes" not in result.arrays:
        return {}
    return {name: _grid(result, stage) for stage, name in FILES.items()}


def _grid(result: Result, stage: str) -> bytes:
    found = {name.removeprefix(f"{stage}_"): data.values for name, data in result.arrays.items()}
    nodes, cells = found["nodes"], found["cells"]
    matrices = found["strain"][:, [[0, 5, 4], [5, 1, 3], [4, 3, 2]]]
    cell_data = {
        "principal_strain": np.linalg.eigvalsh(matrices)[:, -1],
        "strain": found["strain"][:, _TENSOR_ORDER],
        "stress": found["stress"][:, _TENSOR_ORDER],
    } | {name: found[name] for name in ("crack_width", "crack_normal", "steel")}
    topology = {
        "connectivity": cells.ravel(),
        "offsets": 8 * np.arange(1, len(cells) + 1),
        "types": np.full(len(cells), _HEXAHEDRON, dtype=np.uint8),
    }
    return (
        '<?xml version="1.0"?>\n'
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64">\n'
        f'<UnstructuredGrid><Piece NumberOfPoints="{len(nodes)}" NumberOfCells="{len(cells)}">\n'
        f"<Points>{_arrays({'points': nodes})}</Points>\n"
        f"<Cells>{_arrays(topology)}</Cells>\n"
        f'<PointData Vectors="displacement">{_arrays({"displacement": found["displacement"]})}</PointData>\n'
        f'<CellData Scalars="principal_strain">{_arrays(cell_data)}</CellData>\n'
        "</Piece></UnstructuredGrid></VTKFile>\n"
    ).encode()


def _arrays(named: dict[str, Array]) -> str:
    elements = []
    for name, values in named.items():
        raw = values.astype(values.dtype.newbyteorder("<")).tobytes()
        kind = f"{_TYPES[values.dtype.kind]}{8 * values.itemsize}"
        components = f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
        text = base64.b64encode(len(raw).to_bytes(8, "little") + raw).decode()
        elements.append(f'<DataArray type="{kind}" Name="{name}"{components} format="binary">{text}</DataArray>')
    return "\n".join(elements)
