"""VTK's files and data sets that meshio does not read, through VTK itself."""

import contextlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..._checks import optional_module
from ..data import Data, Options, require_size
from .common import damaged
from .fields import on_grid, on_mesh, refuse_cell_data

_VERTEX, _POLY_VERTEX, _POLY_LINE, _STRIP, _POLYGON = 1, 2, 4, 6, 7
_HIGHER_ORDER = (*range(21, 38), *range(60, 82))


def _vtk(module: str) -> Any:
    return optional_module(f"vtkmodules.{module}", "vtk", "reading this kind of VTK file")


def loaded(path: Path, start: bytes) -> Any:
    """Return the data set in a legacy or an XML file, given its first bytes."""
    if kind := re.search(rb"<VTKFile[^>]*\btype=\"(\w+)\"", start):
        reader = getattr(_vtk("vtkIOXML"), f"vtkXML{kind[1].decode()}Reader")()
    else:
        reader = _vtk("vtkIOLegacy").vtkDataSetReader()
        for what in ("Scalars", "ColorScalars", "Vectors", "Tensors", "Fields"):
            getattr(reader, f"ReadAll{what}On")()
    reader.SetFileName(str(path))
    with _refusing_complaints():
        reader.Update()
    dataset = reader.GetOutputDataObject(0)
    if dataset is None or not dataset.GetNumberOfPoints():
        raise damaged("VTK", "it has no points")
    return dataset


@contextlib.contextmanager
def _refusing_complaints() -> Iterator[None]:
    """Raise what VTK would only print, before it goes on with part of the data."""
    core = _vtk("vtkCommonCore")
    usual, log = core.vtkOutputWindow.GetInstance(), core.vtkStringOutputWindow()
    shown, verbosity = log.GetGlobalWarningDisplay(), core.vtkLogger.GetCurrentVerbosityCutoff()
    log.SetInstance(log)
    log.SetGlobalWarningDisplay(True)
    core.vtkLogger.SetStderrVerbosity(core.vtkLogger.VERBOSITY_OFF)
    try:
        yield
    finally:
        log.SetInstance(usual)
        log.SetGlobalWarningDisplay(shown)
        core.vtkLogger.SetStderrVerbosity(verbosity)
    if complaint := log.GetOutput():
        text = complaint.decode(errors="replace") if isinstance(complaint, bytes) else complaint
        raise damaged("VTK", re.sub(r"^\w+ \(\w+\): ", "", [*text.split("\n"), ""][1]))


def read_dataset(dataset: Any, options: Options) -> Data:
    """Return the values on a data set of VTK's or PyVista's: a grid if it has an extent."""
    at_points, at_cells = _arrays(dataset.GetPointData()), _arrays(dataset.GetCellData())
    if options.kind == "points":
        require_size((count := dataset.GetNumberOfPoints(), 3))
        return on_mesh(np.array([dataset.GetPoint(k) for k in range(count)]), [], {}, options)
    if hasattr(dataset, "GetExtent"):
        extent = dataset.GetExtent()
        sizes = [last - first + 1 for first, last in zip(extent[::2], extent[1::2], strict=True)]
        steps = dataset.GetSpacing() if hasattr(dataset, "GetSpacing") else ()
        return on_grid(sizes, at_points, at_cells, options, steps)
    refuse_cell_data(at_points, at_cells, options)
    if dataset.GetPoints() is None:
        raise damaged("VTK", "it has no points")
    # VTK's own filters would crash the process on the cells of a damaged file.
    if hasattr(dataset, "GetPolys"):
        parts = {
            _POLY_LINE: dataset.GetLines(),
            _POLYGON: dataset.GetPolys(),
            _STRIP: dataset.GetStrips(),
        }
        cells = [block for kind, part in parts.items() for block in _cells(part, kind)]
        is_curved = False
    else:
        kinds = np.fromiter(map(dataset.GetCellType, range(dataset.GetNumberOfCells())), int)
        cells = list(_cells(dataset.GetCells(), kinds)) if kinds.size else []
        is_curved = bool(np.isin(kinds, _HIGHER_ORDER).any())
    return on_mesh(_array(dataset.GetPoints().GetData()), cells, at_points, options, is_curved)


def _array(array: Any) -> NDArray[Any]:
    return np.array(_vtk("util.numpy_support").vtk_to_numpy(array))


def _arrays(attributes: Any) -> dict[str, NDArray[Any]]:
    arrays = map(attributes.GetArray, range(attributes.GetNumberOfArrays()))
    return {array.GetName() or "": _array(array) for array in arrays if array is not None}


def _cells(cells: Any, kinds: Any) -> Iterator[NDArray[Any]]:
    """Yield blocks of cells of one size. A line or a strip is a chain of cells, and not one."""
    corners, offsets = _array(cells.GetConnectivityArray()), _array(cells.GetOffsetsArray())
    sizes = np.diff(offsets)
    if (sizes < 0).any() or sizes.sum() != len(corners) or offsets[:1].any():
        raise damaged("VTK", "its cells do not fit their offsets")
    for kind in set(np.unique(kinds).tolist()) - {_VERTEX, _POLY_VERTEX}:
        for size in np.unique(sizes[(kinds == kind) & (sizes > 0)]).tolist():
            block = corners[offsets[:-1][(kinds == kind) & (sizes == size), None] + np.arange(size)]
            link = min({_POLY_LINE: 2, _STRIP: 3}.get(kind, size), size)
            yield sliding_window_view(block, link, axis=1).reshape(-1, link)
