"""Which format a file is in, by its content, and the reader for it."""

import re
import zipfile
from collections.abc import Callable

from ...errors import InputError
from ..data import Data, Options, Sheet
from ..encoding import is_binary, unicode_form
from ..source import Source
from .arrays import read_matrix_market, read_npy, read_npz
from .excel import read_excel
from .fits import read_fits
from .grids import read_esri
from .hdf5 import read_hdf5
from .images import read_image
from .matlab import read_matlab
from .meshes import OFF_KEYWORD, read_mesh, read_off
from .netcdf import read_netcdf
from .nifti import read_nifti
from .tiff import read_tiff
from .unread import refuse_known

Reader = Callable[[Source, Options], Data | Sheet]

_HDF5 = b"\x89HDF\r\n\x1a\n"
_VTK_KINDS = b"UnstructuredGrid|PolyData|ImageData|RectilinearGrid|StructuredGrid"
_BY_BYTES: tuple[tuple[bytes, Reader], ...] = (
    (rb"\x93NUMPY", read_npy),
    (rb"II[*+]\0|MM\0[*+]", read_tiff),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|BM.{4}\0{4}|RIFF.{4}WEBP", read_image),
    (rb"CDF[\x01\x02\x05]", read_netcdf),
    (rb"MATLAB 5\.0 MAT-file", read_matlab),
    (rb".{344}n\+1\0|.{4}n\+2\0", read_nifti),
    (rb"SIMPLE  = ", read_fits),
    (rb"%%MatrixMarket", read_matrix_market),
    (rb"# vtk DataFile|ply\s+(format|comment) ", read_mesh),
    (rb"\s*(<.*)?<VTKFile[^>]*\btype=\"(%b)\"" % _VTK_KINDS, read_mesh),
)
_ESRI_LINES = r"\s*(?:[a-z_]+[ \t]+\S+\s+){0,8}"
_BY_TEXT: tuple[tuple[str, Reader], ...] = (
    # A column named OFF has one number on its next line, and not the counts of a mesh.
    (rf"(\s*#.*\n)*\s*{OFF_KEYWORD}(\s*#.*\n)*\s*\d+[ \t]+\d+", read_off),
    (r"(\s*#.*\n)*\s*\w*nOFF\s+\d+\s", read_off),
    (rf"(?i)(?={_ESRI_LINES}ncols[ \t]+\d){_ESRI_LINES}nrows[ \t]+\d", read_esri),
)


def find_reader(source: Source) -> Reader | None:
    """Return the reader of a file's format, or None if it can only be a table in text."""
    start = source.start
    if any(start[at : at + 8] == _HDF5 for at in (0, 512, 1024, 2048)):
        is_netcdf = source.suffix in (".nc", ".nc4") or b"_NCProperties" in source.first(1 << 16)
        return read_netcdf if is_netcdf else read_hdf5
    for mark, reader in _BY_BYTES:
        if re.match(mark, start, re.DOTALL):
            return reader
    if source.suffix == ".mat" and b"\0" in start[:20]:  # version 4 has no mark
        return read_matlab
    if start.startswith((b"PK\3\4", b"PK\5\6")):
        members = _members(source)
        if "xl/workbook.xml" in members:
            return read_excel
        if any(name.endswith(".npy") for name in members):
            return read_npz
    refuse_known(source)
    if is_binary(start):
        return None
    text = start.decode(unicode_form(start) or "utf-8", errors="replace").lstrip("\ufeff")
    # The keyword of an OFF file is optional.
    if source.suffix == ".off" and re.match(r"(?i)\s*(off\s+)?\d+[ \t]+\d+[ \t]+\d+\s", text):
        return read_off
    return next((reader for mark, reader in _BY_TEXT if re.match(mark, text)), None)


def _members(source: Source) -> list[str]:
    try:
        with zipfile.ZipFile(source.file) as archive:
            return archive.namelist()
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError, ValueError) as error:
        raise InputError("the archive is cut short or damaged; copy or save it again") from error
