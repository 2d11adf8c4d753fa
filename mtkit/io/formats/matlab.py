"""MATLAB's files of versions 4 to 7, through SciPy. Later ones are HDF5."""

import struct
import zlib
from typing import IO, Any

import numpy as np

from ..._checks import is_sparse
from ..._files.disk import MIB
from ...errors import InputError
from ..data import Data, Options, require_size
from ..source import MAX_BINARY_BYTES, Source
from .common import checked_sparse, chosen_key, damaged, library_errors

NUMERIC_CLASSES = ("double", "single", "logical", "sparse", "int", "uint")
_COMPRESSED, _NUMBER_TYPES = 15, (1, 2, 3, 4, 5, 6, 7, 9, 12, 13)
_SPARSE, _COMPLEX = 5, 0x800


def read_matlab(source: Source, options: Options) -> Data:
    """Return a numeric variable."""
    from scipy.io import loadmat, whosmat

    with library_errors("MATLAB"):
        variables = whosmat(source.file)
        # SciPy lists the workspace of function handles as an array of bytes, named with __.
        listed = {n: (shape, kind) for n, shape, kind in variables if n[:2] != "__"}
        keys = [name for name, (_, kind) in listed.items() if kind.startswith(NUMERIC_CLASSES)]
        other = options.key if options.key in listed else None if keys else next(iter(listed), None)
        if other is not None and other not in keys:
            raise InputError(
                f"its variable {other!r} is of the class {listed[other][1]}; save the array by "
                "itself, as MATLAB's save(file, '-struct', name) does for the fields of a struct"
            )
        likely = [name for name in keys if np.prod(listed[name][0], dtype=float) > 1]
        key = chosen_key(keys, options.key, "variables", likely)
        shape, kind = listed[key]
        require_size(shape[-1:] if kind == "sparse" else shape)
        if source.start.startswith(b"MATLAB"):
            _require_sound(source, [name for name, _, _ in variables].index(key))
        source.file.seek(0)
        values = loadmat(source.file, variable_names=[key])[key]
        values = checked_sparse(values) if is_sparse(values) else as_vector(values)
    return Data(values).noting(f"its variable {key!r}")


def as_vector(array: Any) -> Any:
    """Return a row or a column with one axis, which MATLAB cannot give it."""
    return array.ravel() if array.ndim == 2 and 1 in array.shape else array


def _require_sound(source: Source, position: int) -> None:
    """Check the tags or the checksum of a variable. On a wrong tag, SciPy kills the process."""
    file, at = source.file, 128
    order = "<" if source.start[126:128] == b"IM" else ">"

    def tag(at: int) -> tuple[int, int]:
        file.seek(at)
        return struct.unpack(f"{order}II", file.read(8))

    for _ in range(position):
        at += 8 + tag(at)[1]
    kind, size = tag(at)
    if kind == _COMPRESSED:
        _require_checksum(file, size)
        return
    flags, at = tag(at + 16)[0], at + 24
    # After the flags come the shape and the name, and then the parts that hold numbers.
    for part in range(2 + (3 if flags & 255 == _SPARSE else 1) + bool(flags & _COMPLEX)):
        kind, size = tag(at)
        if part > 1 and kind & 0xFFFF not in _NUMBER_TYPES:
            raise damaged("MATLAB", "its numbers are of no known type")
        at += 8 if kind >> 16 else 8 + size + -size % 8


def _require_checksum(file: IO[bytes], size: int) -> None:
    stream, unpacked = zlib.decompressobj(), 0
    for done in range(0, size, 1 << 14):
        unpacked += len(stream.decompress(file.read(min(1 << 14, size - done))))
        if unpacked > MAX_BINARY_BYTES:
            raise InputError(
                f"it unpacks to more than the limit of {MAX_BINARY_BYTES // MIB:,} MiB; crop it"
            )
