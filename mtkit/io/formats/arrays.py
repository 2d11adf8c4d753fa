"""The files of NumPy and SciPy, read without pickle: .npy, .npz and Matrix Market."""

import io
import math
import tokenize
import zipfile
import zlib
from typing import IO, Any

from numpy.lib import format as npy
from numpy.typing import NDArray

from ...errors import InputError
from ..data import Data, Options, require_size
from ..source import Source
from .common import checked_sparse, chosen_key, damaged, library_errors

_DAMAGE = (ValueError, EOFError, SyntaxError, TypeError, tokenize.TokenError)
_ZIP_DAMAGE = (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, UnicodeError)


def read_npy(source: Source, options: Options) -> Data:
    """Return the array in a .npy file. The fields of a structured array are its columns."""
    return Data(_array(source.file))


def _array(file: IO[bytes]) -> NDArray[Any]:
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
        return npy.read_array(file, allow_pickle=False)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            "the array in it is cut short or damaged; copy or save it again"
        ) from error


def read_npz(source: Source, options: Options) -> Data:
    """Return the array named by `key`, the only array, or the sparse matrix that SciPy saved."""
    try:
        with zipfile.ZipFile(source.file) as archive:
            keys = [name[:-4] for name in archive.namelist() if name.endswith(".npy")]

            def member(key: str) -> NDArray[Any]:
                with archive.open(f"{key}.npy") as file:
                    return _array(file)

            if options.key is not None or not {"format", "shape", "data"} <= set(keys):
                return Data(member(chosen_key(keys, options.key)))
            for key in keys:  # each is refused here if it is too large
                member(key)
    except _ZIP_DAMAGE as error:
        raise InputError("the archive is cut short or damaged; copy or save it again") from error
    from scipy.sparse import load_npz

    source.file.seek(0)
    with library_errors("sparse .npz"):
        return Data(checked_sparse(load_npz(source.file)))


def read_matrix_market(source: Source, options: Options) -> Data:
    """Return the sparse or dense matrix in a .mtx file."""
    from scipy.io import mminfo, mmread

    # SciPy's parser crashes the process on a zero byte, and can on a last line with no end.
    content = source.content().rstrip() + b"\n"
    if b"\0" in content:
        raise damaged("Matrix Market", "it is not all text")
    with library_errors("Matrix Market"):
        rows, columns, entries, *_ = mminfo(io.BytesIO(content))
        require_size((max(rows, columns, entries),))
        return Data(mmread(io.BytesIO(content)))
