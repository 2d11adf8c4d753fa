"""HDF5 files, through h5py, and among them MATLAB's from version 7.3 on."""

from typing import Any

import numpy as np

from ..._checks import optional_module
from ..._remedies import option
from ...errors import InputError
from ..data import Data, Options, require_size
from ..nodata import declared_missing, holds, packed_nodata
from ..source import Source
from .common import chosen_key, library_errors
from .matlab import NUMERIC_CLASSES, as_vector


def read_hdf5(source: Source, options: Options) -> Data:
    """Return a dataset. One with named fields is a table."""
    h5py = optional_module("h5py", "h5py", "reading HDF5")
    is_matlab = source.start.startswith(b"MATLAB")
    with library_errors("HDF5"), h5py.File(source.file, "r") as file:
        found: dict[str, Any] = {}

        def visit(name: str, item: Any) -> None:
            if isinstance(item, h5py.Dataset) and item.shape and _holds_numbers(item, is_matlab):
                found[name] = item

        file.visititems(visit)  # it follows no link to another file
        likely = [name for name, item in found.items() if item.size > 1 and not item.is_scale]
        key = chosen_key(list(found), options.key, "datasets", likely)
        dataset = found[key]
        if dataset.external or dataset.is_virtual:
            raise InputError(f"the values of {key!r} are in other files; copy them into one")
        for shape in (dataset.shape, dataset.chunks or ()):
            require_size((*shape, max(dataset.dtype.itemsize // 8, 1)))
        stored, attributes = dataset[()], dataset.attrs
        if stored.dtype.names:
            return Data(stored).noting(f"its dataset {key!r}")
        # MATLAB lists the axes the other way round.
        values = (
            as_vector(stored.T)
            if is_matlab
            else np.ma.array(stored, mask=declared_missing(stored, attributes))
        )
        data = Data(values, notes=(f"its dataset {key!r}",))
        if "scale_factor" in attributes or "add_offset" in attributes:
            scale = float(np.ravel(attributes.get("scale_factor", 1))[0])
            offset = float(np.ravel(attributes.get("add_offset", 0))[0])
            note = f"its values were unpacked as {scale:g} × stored + {offset:g}"
            values = values * scale + offset
            values = np.ma.array(values, mask=packed_nodata(stored, values, options.nodata))
            data = Data(values, notes=data.notes).noting(note, doubt=offset != 0)
        # HDF5's own fill value may as well be a background, as its default of 0 is.
        fill = dataset.fillvalue
        if (
            fill
            and options.nodata is None
            and not is_matlab
            and (holds(stored, fill) & ~np.ma.getmaskarray(values)).any()
        ):
            note = "its fill value was read as data; if it marks gaps, pass "
            data = data.noting(note + option("nodata", fill), doubt=True)
    return data


def _holds_numbers(dataset: Any, is_matlab: bool) -> bool:
    if not is_matlab:
        return dataset.dtype.kind in "biuf" or bool(dataset.dtype.names)
    kind, hidden = dataset.attrs.get("MATLAB_class", b""), dataset.name.startswith("/#")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    real = dataset.dtype.kind in "biuf" and "MATLAB_empty" not in dataset.attrs
    return real and kind.startswith(NUMERIC_CLASSES) and not hidden
