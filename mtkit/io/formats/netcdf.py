"""NetCDF files, through xarray."""

import contextlib
import importlib.util
import io
import mmap
from typing import Any

import numpy as np

from ..._checks import optional_module
from ..._vocabulary import is_place
from ..data import Data, Options, require_size
from ..source import MAX_BINARY_BYTES, Source
from .common import chosen_key, damaged, library_errors
from .unread import refuse_minc
from .xarrays import read_xarray

# What the cells of a variable with no _FillValue hold if they were never written. Bytes have none.
_DEFAULT_FILL = {
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
    "i2": 1 - 2**15,
    "i4": 1 - 2**31,
    "i8": 2 - 2**63,
    "u2": 2**16 - 1,
    "u4": 2**32 - 1,
    "u8": 2**64 - 2,
}
# Each is turned off by name, since open_groups ignores decode_cf=False.
_DECODERS = ("mask_and_scale", "decode_times", "decode_timedelta", "decode_coords")
_HELPERS = ("bounds", "climatology", "coordinates", "grid_mapping")


def read_netcdf(source: Source, options: Options) -> Data:
    """Return a variable, unpacked, and without the cells that its attributes call missing."""
    xarray = optional_module("xarray", "xarray netCDF4", "reading NetCDF")
    with library_errors("NetCDF"), contextlib.ExitStack() as stack:
        groups = _opened(xarray, source)
        variables, likely = {}, []
        for path, group in groups.items():
            stack.callback(group.close)
            helpers = " ".join(
                str(v.attrs.get(a, "")) for v in group.variables.values() for a in _HELPERS
            )
            for name, variable in group.variables.items():
                if variable.dtype.kind in "biuf" and variable.ndim:
                    key = f"{path}/{name}".lstrip("/")
                    variables[key] = variable
                    likely += [key] * (name not in group.dims and name not in helpers.split())
        # The library fills what is cut from such a file with zeros.
        if source.start.startswith(b"CDF\5") and groups["/"].nbytes > source.size:
            raise damaged("NetCDF", "its variables end early")
        if any("MINC" in str(variable.attrs.get("varid")) for variable in variables.values()):
            refuse_minc()
        key = chosen_key(list(variables), options.key, "variables", likely)
        variable, (path, _, name) = variables[key], key.rpartition("/")
        require_size(variable.shape)
        beside = {**groups["/"].variables, **groups[f"/{path}"].variables}
        array = _labelled(xarray, name, variable, beside)
        data = read_xarray(array, options.nodata)
    return data.noting(f"its variable {key!r} ({', '.join(variable.dims)})")


def _opened(xarray: Any, source: Source) -> dict[str, Any]:
    """Return the groups by their paths, with nothing decoded."""
    engine = _engine(source)
    where: Any = source.path.resolve() if source.path else source.content(MAX_BINARY_BYTES)
    where = io.BytesIO(where) if isinstance(where, bytes) and engine != "netcdf4" else where
    settings = {"engine": engine, "create_default_indexes": False} | dict.fromkeys(_DECODERS, False)
    if source.start.startswith(b"CDF"):
        return {"/": xarray.open_dataset(where, **settings)}
    if engine == "netcdf4" and source.path:
        # netCDF-C never closes a file that it fails to open, and takes the next one at that path
        # for the same. So the first try is by memory, which has no path.
        image = mmap.mmap(source.file.fileno(), 0, access=mmap.ACCESS_READ)
        try:
            importlib.import_module("netCDF4").Dataset("trial", memory=image).close()
        finally:
            with contextlib.suppress(BufferError):
                image.close()
    return dict(xarray.open_groups(where, **settings))


def _labelled(xarray: Any, name: str, variable: Any, beside: dict[str, Any]) -> Any:
    """Return a variable as it is stored, with the coordinates of its axes."""
    stored, attributes = np.array(variable.values), dict(variable.attrs)
    if "_Unsigned" not in attributes:
        attributes.setdefault("_FillValue", _DEFAULT_FILL.get(stored.dtype.str[1:], []))
    listed = str(attributes.get("coordinates", "")).split()
    coordinates = {
        own: _decoded(xarray, other)
        for own, other in beside.items()
        if other.ndim == 1
        and variable.sizes.get(other.dims[0]) == other.size
        and (own == other.dims[0] or own in listed or is_place(own, other.attrs))
        and (own != name or own == other.dims[0])
    }
    if len(set(variable.dims)) < stored.ndim:
        coordinates = {}
    array = xarray.Dataset({"": (variable.dims, stored, attributes)}, coordinates)[""].rename(name)
    array.encoding = {"dtype": stored.dtype}
    return array


def _decoded(xarray: Any, coordinate: Any) -> Any:
    """Return coordinates unpacked, and as dates where they can be read so."""
    stored = xarray.Dataset({"values": ("index", np.array(coordinate.values), coordinate.attrs)})
    with contextlib.suppress(Exception):
        stored = xarray.decode_cf(stored, decode_timedelta=False).load()
    return coordinate.dims, stored["values"].values, stored["values"].attrs


def _engine(source: Source) -> str:
    if source.start.startswith((b"CDF\1", b"CDF\2")):
        return "scipy"
    installed = [name for name in ("netCDF4", "h5netcdf") if importlib.util.find_spec(name)]
    if installed == ["h5netcdf"] and not source.start.startswith(b"CDF"):
        return "h5netcdf"
    optional_module("netCDF4", "netCDF4", "reading NetCDF-4")
    return "netcdf4"
