"""An open input, whether it is a file, a pipe or a compressed file."""

import contextlib
import importlib
import io
import os
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from .._files.disk import MIB, read_bytes, system_errors
from ..errors import InputError
from .encoding import is_binary

MAX_TEXT_BYTES = 256 * MIB
# Room for the largest array, in float64, where a file has to be held in memory.
MAX_BINARY_BYTES = 1200 * MIB

_ZARR = (".zgroup", ".zarray", "zarr.json")
_COMPRESSIONS = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh\d(1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\0"}


class Source:
    """A stream that can seek, with its first bytes, its suffix and, if it is on disk, its path."""

    def __init__(self, file: IO[bytes], suffix: str, path: Path | None = None) -> None:
        self.file, self.suffix, self.path = file, suffix.lower(), path
        self.size = file.seek(0, io.SEEK_END)
        self.start = self.first(4096)

    def first(self, count: int) -> bytes:
        """Return the first bytes, and leave the stream at its start."""
        self.file.seek(0)
        content = self.file.read(count)
        self.file.seek(0)
        return content

    def content(self, limit: int | None = None, remedy: str = "save the data as .npy") -> bytes:
        """Return all the bytes, if they are within a limit: by default, that for text."""
        limit = MAX_TEXT_BYTES if limit is None else limit
        if self.size > limit:
            raise InputError(f"it is larger than the limit of {limit // MIB:,} MiB; {remedy}")
        return self.first(self.size)


@contextlib.contextmanager
def opened(path: Path, pipe_limit: int | None = None) -> Iterator[Source]:
    """Open a file that is not empty, and unpack it if it is compressed."""
    with system_errors("read", path):
        if path.is_dir() and any(os.path.exists(path / name) for name in _ZARR):
            raise InputError(
                f"{path}: mtkit does not read Zarr stores; open it with xarray.open_zarr or "
                "zarr.open, and pass one of its arrays"
            )
        if path.is_file():
            file: IO[bytes] = path.open("rb")
        else:  # a pipe can be read only once
            file = io.BytesIO(read_bytes(path, pipe_limit or MAX_TEXT_BYTES, "use a file"))
        with file:
            source = Source(file, path.suffix, path if path.is_file() else None)
            for module, mark in _COMPRESSIONS.items():
                if re.match(mark, source.start):
                    packed = path.suffix.lower() in (".gz", ".gzip", ".bz2", ".xz")
                    suffix = Path(path.stem).suffix if packed else path.suffix
                    source = Source(io.BytesIO(_unpacked(file, module, path)), suffix)
                    break
            if not source.size:
                raise InputError(f"{path} is empty; check that it was written in full")
            yield source


def _unpacked(file: IO[bytes], module: str, path: Path) -> bytes:
    """Return what a file unpacks to. A first pass, which keeps nothing, measures it."""
    library = importlib.import_module(module)
    try:
        with library.open(file) as stream:
            start = stream.read(4096)
            limit, size = MAX_BINARY_BYTES if is_binary(start) else MAX_TEXT_BYTES, len(start)
            while size <= limit and (block := stream.read(MIB)):
                size += len(block)
            if size <= limit:
                stream.seek(0)
                return stream.read(size)
    except (OSError, EOFError, zlib.error, getattr(library, "LZMAError", OSError)) as error:
        raise InputError(f"{path} is cut short or damaged; copy or compress it again") from error
    raise InputError(
        f"{path} unpacks to more than the limit of {limit // MIB:,} MiB; crop or downsample it"
    )
