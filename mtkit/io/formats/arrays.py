"""NumPy's .npy and .npz files, read without pickle."""

import math
import tokenize
import zipfile
import zlib
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy
from numpy.typing import NDArray

from ...errors import InputError
from ..data import Data, require_size

_DAMAGE = (ValueError, EOFError, SyntaxError, TypeError, tokenize.TokenError)
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, UnicodeError)


def read_npy(file: IO[bytes]) -> Data:
    """Return the array in a .npy stream. The fields of a structured array are its columns."""
    try:
        old = npy.read_magic(file) == (1, 0)
        shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
        if dtype.hasobject:
            raise InputError(
                "it holds Python objects, which only pickle could read; save an array of numbers"
            )
        require_size(shape)
        require_size((math.prod(shape), max(dtype.itemsize // 8, 1)))
        file.seek(0)
        array = npy.read_array(file, allow_pickle=False)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            "the array in it is cut short or damaged; copy or save it again"
        ) from error
    if array.dtype.names:
        return _fields(array)
    return Data(array)


def _fields(array: NDArray[Any]) -> Data:
    names = array.dtype.names or ()
    numeric = tuple(name for name in names if array.dtype[name].kind in "biuf")
    if array.ndim != 1 or not numeric:
        raise InputError("its records are not a table of numbers; save a plain array")
    notes = tuple(
        f"field {n!r} is not a number, and was left out" for n in names if n not in numeric
    )
    return Data(np.column_stack([array[name] for name in numeric]), numeric, None, notes, notes)


def read_npz(file: IO[bytes], key: str | None) -> Data:
    """Return the array named `key` in a .npz stream, or its only array."""
    try:
        with zipfile.ZipFile(file) as archive:
            keys = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]
            if not keys:
                raise InputError(
                    "it is a workbook or a zip archive, with no NumPy array in it; unpack it, or "
                    "export the sheet as CSV"
                )
            if key not in keys and (key is not None or len(keys) > 1):
                known = ", ".join(map(repr, keys[:12])) + (", …" if len(keys) > 12 else "")
                lacking = "" if key is None else f", but not {key!r}"
                raise InputError(
                    f"it holds the arrays {known}{lacking}; choose one, as in `key={keys[0]!r}`"
                )
            with archive.open(f"{keys[0] if key is None else key}.npy") as member:
                return read_npy(member)
    except _ZIP_DAMAGE as error:
        raise InputError("the archive is cut short or damaged; copy or save it again") from error
