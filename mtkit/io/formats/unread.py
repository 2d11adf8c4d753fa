"""Formats that mtkit knows and does not read, each with a way to convert it."""

import re
from typing import NoReturn

from ...errors import InputError
from ..encoding import is_binary
from ..source import Source


def _array(reader: str) -> str:
    return f"read it with {reader}, and use that array, or save it as .npy"


def _surface(reader: str) -> str:
    return f"read it with {reader}, and pass its triangles and values to from_mesh"


def _table(reader: str) -> str:
    return f"read it with {reader}, and use that table, or save it as CSV"


# A name, a pattern for the first bytes, the suffixes of binary files that have none, and a remedy.
_FORMATS: tuple[tuple[str, bytes | None, str, str], ...] = (
    ("Parquet", rb"PAR1\x15", "", _table("pandas.read_parquet")),
    ("Arrow or Feather", rb"ARROW1\0|FEA1\0", "", _table("pandas.read_feather")),
    ("old Excel (.xls) or Office", rb"\xd0\xcf\x11\xe0", "", "save the sheet as .xlsx or CSV"),
    ("OpenDocument", rb"PK.{28}mimetypeapplication/vnd.oasis", "", "save it as .xlsx or CSV"),
    ("binary Excel", None, ".xlsb", "save the sheet as .xlsx or CSV"),
    ("SPSS", rb"\$FL[23]@", "", _table("pandas.read_spss")),
    ("Stata", rb"<stata_dta>", ".dta", _table("pandas.read_stata")),
    ("SAS", None, ".sas7bdat .xpt", _table("pandas.read_sas")),
    ("R data", rb"RD[XA][23]\n|X\n\0\0\0", "", "write it from R with write.csv"),
    ("SQLite", rb"SQLite format 3\0", "", _table("pandas.read_sql")),
    (
        "pickle",
        rb"\x80[\x02-\x05]",
        ".pkl .pickle .joblib .pt .pth",
        "loading one can run code, so load it yourself if you trust it, and save it as .npy",
    ),
    ("DICOM", rb".{128}DICM", ".dcm", "convert the series to NIfTI with dcm2niix"),
    ("Analyze or two-file NIfTI", rb".{344}ni1\0", ".hdr .img", "save it as .nii with nibabel"),
    ("GIFTI", rb"\s*<\?xml.{0,400}<GIFTI", "", _surface("nibabel.load(path).agg_data()")),
    ("FreeSurfer surface", rb"\xff\xff[\xfe\xff]", "", _surface("nibabel.freesurfer")),
    ("FreeSurfer MGH", None, ".mgh .mgz", "convert it with nib-convert in out.nii"),
    ("SWC neuron", None, ".swc", "build its tree from its parent column with from_mesh"),
    ("NRRD", rb"NRRD000", "", _array("nrrd.read")),
    ("MetaImage", rb"ObjectType *= *Image|NDims *= *\d", "", _array("SimpleITK.ReadImage")),
    ("MRC", rb".{208}MAP ", ".mrc", _array("mrcfile.read")),
    (
        "GRIB",
        rb"GRIB.{3}[\x01\x02]",
        ".grb .grib .grib2",
        "convert it with cdo -f nc copy in out.nc",
    ),
    ("HDF4", rb"\x0e\x03\x13\x01", "", "convert it to HDF5 with h4toh5"),
    (
        "microscope",
        rb"ZISRAWFILE",
        ".czi .nd2 .lif .dm3 .dm4",
        "convert it to OME-TIFF with bfconvert",
    ),
    ("Netpbm", rb"P[1-6f]\s+(#[^\n]*\n\s*)*\d+ +\d+\s", "", "save it as PNG or TIFF"),
    ("JPEG 2000, HEIF or video", rb"\0\0\0\x0cjP  |\0\0\0.ftyp", "", "save it as PNG or TIFF"),
    ("WAV", rb"RIFF.{4}WAVE", "", _array("scipy.io.wavfile.read")),
    ("EDF", None, ".edf .bdf", _array("mne.io.read_raw")),
    ("LAS", rb"LASF.{0,20}\0", "", _array("laspy.read")),
    ("PCD", rb"# \.PCD v", "", "save it as PLY"),
    ("shapefile", rb"\0\0\x27\x0a", "", _table("geopandas.read_file")),
    ("GRASS grid", rb"north: *\S+\s+south:", "", "convert it to GeoTIFF with gdal_translate"),
    ("Surfer grid", rb"DS(AA|BB|RB)\W", "", "convert it to GeoTIFF with gdal_translate"),
    (
        "multi-part VTK",
        rb"(<\?xml[^>]*>)?\s*(?><!--.*?-->\s*)*<VTKFile",
        "",
        "read it with pyvista.read(path), and pass that, or one of its blocks, to as_tree",
    ),
    (
        "STL, OBJ or Gmsh",
        rb"solid[^\n]*\n\s*facet|\$MeshFormat|(.*\n)?v( +\S+){3} *\r?\nv ",
        ".stl",
        "convert it with meshio convert in out.vtu",
    ),
    (
        "phyloXML or NeXML",
        rb"(<\?xml[^>]*>)?\s*<(phyloxml|nex)",
        "",
        "convert it to Newick with Bio.Phylo.convert",
    ),
    ("XML or HTML", rb"\s*<(\?xml|!DOCTYPE|html)", "", "export its numbers as CSV"),
    ("PDF", rb"%PDF-\d", "", "export its numbers as CSV"),
    (
        "archive",
        rb"PK\x03\x04|PK\x05\x06|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x8b|.{257}ustar[\0 ]",
        "",
        "unpack it first",
    ),
    ("raw binary", None, ".raw .bin", _array("numpy.fromfile")),
)


def refuse_known(source: Source) -> None:
    """Refuse a file that is in one of these formats."""
    binary = is_binary(source.start)
    for name, mark, suffixes, remedy in _FORMATS:
        named = source.suffix in suffixes.split() and (binary or source.suffix in (".edf", ".swc"))
        if named or (mark and re.match(mark, source.start, re.DOTALL)):
            raise InputError(f"mtkit does not read {name} files; {remedy}")


def refuse_minc() -> NoReturn:
    """Refuse a NetCDF or HDF5 file that is a MINC volume, each slice of which has its own scale."""
    raise InputError("mtkit does not read MINC files; convert it with nib-convert in out.nii")
