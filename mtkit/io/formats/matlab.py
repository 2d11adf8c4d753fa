"""MATLAB's files of versions 4 to 7, through SciPy. Later ones are HDF5."""

import io
import struct
import zlib
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

import numpy as np

from ..._checks import is_sparse
from ..._files.disk import MIB
from ...errors import InputError
from ..data import Data, Options, require_size
from ..source import MAX_BINARY_BYTES, Source
from .common import checked_sparse, chosen_key, damaged, library_errors

NUMERIC_CLASSES = ("double", "single", "logical", "sparse", "int", "uint")
_COMPRESSED, _NUMBER_TYPES = 15, (1, 2, 3, 4, 5, 6, 7, 9, 12, 13)
_SPARSE, _OBJECT, _COMPLEX = 5, 17, 0x800
_HEADER, _HEAD = 128, 1 << 14  # the bytes before the variables, and enough for the name of one


class _Variable(NamedTuple):
    shape: tuple[int, ...]
    kind: str
    at: int | None = None  # where it starts, in a file of version 5 or later
    is_sparse: bool = False


def read_matlab(source: Source, options: Options) -> Data:
    """Return a numeric variable."""
    from scipy.io import loadmat

    with library_errors("MATLAB"):
        # SciPy lists the workspace of function handles as an array of bytes, named with __.
        listed = {name: found for name, found in _variables(source) if name[:2] != "__"}
        keys = [name for name, found in listed.items() if found.kind.startswith(NUMERIC_CLASSES)]
        other = options.key if options.key in listed else None if keys else next(iter(listed), None)
        if other is not None and other not in keys:
            raise InputError(
                f"its variable {other!r} is of the class {listed[other].kind}; save the array by "
                "itself, as MATLAB's save(file, '-struct', name) does for the fields of a struct"
            )
        likely = [name for name in keys if np.prod(listed[name].shape, dtype=float) > 1]
        key = chosen_key(keys, options.key, "variables", likely)
        variable = listed[key]
        require_size(variable.shape[-1:] if variable.is_sparse else variable.shape)
        if variable.at is not None:
            _require_sound(source, variable.at)
        source.file.seek(0)
        values = loadmat(source.file, variable_names=[key])[key]
        values = checked_sparse(values) if is_sparse(values) else as_vector(values)
    return Data(values).noting(f"its variable {key!r}")


def as_vector(array: Any) -> Any:
    """Return a row or a column with one axis, which MATLAB cannot give it."""
    return array.ravel() if array.ndim == 2 and 1 in array.shape else array


def _variables(source: Source) -> Iterator[tuple[str, _Variable]]:
    """List them one by one: SciPy fails on a string or a table, and calls sparse logicals dense."""
    from scipy.io import whosmat

    if not source.start.startswith(b"MATLAB"):
        for name, shape, kind in whosmat(source.file):
            yield name, _Variable(shape, kind, None, kind == "sparse")
        return
    at = _HEADER
    while at < source.size:
        tag, size = _tag(source, at)
        source.file.seek(at)
        head = source.file.read(min(8 + size, _HEAD))
        plain = zlib.decompressobj().decompress(head[8:], _HEAD) if tag == _COMPRESSED else head
        matrix_class = struct.unpack_from(f"{_order(source)}I", plain, 16)[0] & 255
        if matrix_class != _OBJECT:
            name, shape, kind = whosmat(io.BytesIO(source.start[:_HEADER] + plain))[0]
            yield name, _Variable(shape, kind, at, matrix_class == _SPARSE)
        at += 8 + size


def _order(source: Source) -> str:
    return "<" if source.start[126:_HEADER] == b"IM" else ">"


def _tag(source: Source, at: int) -> tuple[int, int]:
    """Return the type and the size of the element that starts at some byte."""
    source.file.seek(at)
    return struct.unpack(f"{_order(source)}II", source.file.read(8))


def _require_sound(source: Source, at: int) -> None:
    """Check the tags or the checksum of a variable. On a wrong tag, SciPy kills the process."""
    kind, size = _tag(source, at)
    if kind == _COMPRESSED:
        _require_checksum(source.file, size)
        return
    flags, at = _tag(source, at + 16)[0], at + 24
    # After the flags come the shape and the name, and then the parts that hold numbers.
    for part in range(2 + (3 if flags & 255 == _SPARSE else 1) + bool(flags & _COMPLEX)):
        kind, size = _tag(source, at)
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
