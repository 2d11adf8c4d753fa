"""HDF5 files, through h5py, and among them MATLAB's from version 7.3 on."""

from collections import ChainMap
from pathlib import PurePosixPath
from typing import Any

import numpy as np

from ..._checks import optional_module
from ..._remedies import option
from ...build.describing import named_quantity
from ...errors import InputError
from ...tree.description import Description
from ..data import Data, Options, require_size
from ..nodata import holds
from ..packing import line, packing_note, unpacked
from ..source import Source
from .common import chosen_key, library_errors
from .matlab import NUMERIC_CLASSES, as_vector
from .unread import refuse_minc

_MOST_STEPS = 200  # links may form a loop
_ODIM = {"gain": "scale_factor", "offset": "add_offset", "nodata": "_FillValue"}


def read_hdf5(source: Source, options: Options) -> Data:
    """Return a dataset. One with named fields is a table."""
    h5py = optional_module("h5py", "h5py", "reading HDF5")
    is_matlab = source.start.startswith(b"MATLAB")
    with library_errors("HDF5"), h5py.File(source.file, "r") as file:
        found: dict[str, Any] = {}

        def visit(name: str, item: Any) -> None:
            if isinstance(item, h5py.Dataset) and item.shape and _holds_numbers(item, is_matlab):
                found[name] = item

        if "minc-2.0" in list(file):
            refuse_minc()
        file.visititems(visit)  # it follows no link, and gives each dataset one name
        if options.key and (linked := _followed(h5py, file, options.key)) is not None:
            found = {name: item for name, item in found.items() if item != linked}
            visit(options.key.strip("/"), linked)
        likely = [name for name, item in found.items() if item.size > 1 and not item.is_scale]
        key = chosen_key(list(found), options.key, "datasets", likely)
        dataset, note = found[key], f"its dataset {key!r}"
        if dataset.external or dataset.is_virtual:
            raise InputError(f"the values of {key!r} are in other files; copy them into one")
        for shape in (dataset.shape, dataset.chunks or ()):
            require_size((*shape, max(dataset.dtype.itemsize // 8, 1)))
        stored = dataset[()]
        if stored.dtype.names:
            return Data(stored).noting(note)
        if is_matlab:  # which lists the axes the other way round
            return Data(as_vector(stored.T)).noting(note)
        radar = _radar_attributes(dataset)
        attributes = ChainMap(radar, dataset.attrs)
        values = unpacked(stored, attributes, options.nodata)
        description = Description(quantity=named_quantity("", attributes))
        # Some programs subtract the offset before they scale, and plain HDF5 does not tell.
        data = Data(values, notes=(note,), description=description).noting(
            *packing_note(attributes), doubt=line(attributes)[1] != 0 and not radar
        )
        # HDF5's own fill value may as well be a background, as its default of 0 is.
        fill = dataset.fillvalue
        if (
            fill
            and options.nodata is None
            and (holds(stored, fill) & ~np.ma.getmaskarray(values)).any()
        ):
            note = "its fill value was read as data; if it marks gaps, pass "
            data = data.noting(note + option("nodata", fill), doubt=True)
    return data


def _followed(h5py: Any, file: Any, path: str) -> Any:
    """Return what a path leads to by links within the file, or None."""
    item, parts = file, path.split("/")
    for _ in range(_MOST_STEPS):
        if not (parts := [part for part in parts if part not in ("", ".")]):
            return item
        link = item.get(parts[0], getlink=True) if isinstance(item, h5py.Group) else None
        if isinstance(link, h5py.SoftLink):
            item, parts = file if link.path[:1] == "/" else item, link.path.split("/") + parts[1:]
        elif isinstance(link, h5py.HardLink):
            item, parts = item[parts[0]], parts[1:]
        else:
            break
    return None


def _radar_attributes(dataset: Any) -> dict[str, Any]:
    """Return what weather radar's ODIM states in groups named "what". The nearest one counts."""
    found: dict[str, Any] = {}
    for path in reversed(PurePosixPath(dataset.name).parents):
        what = dataset.file.get(str(path / "what"), getlink=True)
        if type(what).__name__ == "HardLink":
            stated = dataset.file[str(path / "what")].attrs
            found |= {ours: stated[theirs] for theirs, ours in _ODIM.items() if theirs in stated}
    return found


def _holds_numbers(dataset: Any, is_matlab: bool) -> bool:
    if not is_matlab:
        return dataset.dtype.kind in "biuf" or bool(dataset.dtype.names)
    kind, hidden = dataset.attrs.get("MATLAB_class", b""), dataset.name.startswith("/#")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    real = dataset.dtype.kind in "biuf" and "MATLAB_empty" not in dataset.attrs
    return real and kind.startswith(NUMERIC_CLASSES) and not hidden
