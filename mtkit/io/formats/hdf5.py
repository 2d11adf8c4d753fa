"""HDF5 files, through h5py, and MATLAB's, which are HDF5 from version 7.3 on."""

from typing import Any

import numpy as np

from ..._checks import is_sparse, optional_module
from ...errors import InputError
from ..data import Data, Options, require_size
from ..memory import read_array
from ..source import Source
from .common import checked_sparse, chosen_key, declared_missing, library_errors

_MATLAB_NUMBERS = ("double", "single", "logical", "sparse", "int", "uint")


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
            return read_array(stored, options)._noting(f"its dataset {key!r}")
        # MATLAB lists the axes the other way round.
        values = (
            _vector(stored.T)
            if is_matlab
            else np.ma.array(stored, mask=declared_missing(stored, attributes))
        )
        data = Data(values, notes=(f"its dataset {key!r}",))
        if "scale_factor" in attributes or "add_offset" in attributes:
            scale = float(np.ravel(attributes.get("scale_factor", 1))[0])
            offset = float(np.ravel(attributes.get("add_offset", 0))[0])
            note = f"its values were unpacked as {scale:g} × stored + {offset:g}"
            data = Data(values * scale + offset, notes=data.notes)._noting(note, doubt=offset != 0)
    return read_array(data, options)


def _holds_numbers(dataset: Any, is_matlab: bool) -> bool:
    if not is_matlab:
        return dataset.dtype.kind in "biuf" or bool(dataset.dtype.names)
    kind, hidden = dataset.attrs.get("MATLAB_class", b""), dataset.name.startswith("/#")
    kind = kind.decode() if isinstance(kind, bytes) else kind
    real = dataset.dtype.kind in "biuf" and "MATLAB_empty" not in dataset.attrs
    return real and kind.startswith(_MATLAB_NUMBERS) and not hidden


def read_matlab(source: Source, options: Options) -> Data:
    """Return a numeric variable of a MAT-file of version 4 to 7."""
    from scipy.io import loadmat, whosmat

    with library_errors("MATLAB"):
        listed = {name: (shape, kind) for name, shape, kind in whosmat(source.file)}
        keys = [name for name, (_, kind) in listed.items() if kind.startswith(_MATLAB_NUMBERS)]
        other = options.key if options.key in listed else None if keys else next(iter(listed), None)
        if other is not None and other not in keys:
            raise InputError(
                f"its variable {other!r} is a {listed[other][1]}; save the array by itself, as "
                "MATLAB's save(file, '-struct', name) does for the fields of a struct"
            )
        likely = [name for name in keys if np.prod(listed[name][0], dtype=float) > 1]
        key = chosen_key(keys, options.key, "variables", likely)
        shape, kind = listed[key]
        require_size(shape[-1:] if kind == "sparse" else shape)
        source.file.seek(0)
        values = loadmat(source.file, variable_names=[key])[key]
        values = checked_sparse(values) if is_sparse(values) else _vector(values)
    return read_array(Data(values, notes=(f"its variable {key!r}",)), options)


def _vector(array: Any) -> Any:
    """Return a row or a column with one axis, which MATLAB cannot give it."""
    return array.ravel() if array.ndim == 2 and 1 in array.shape else array
