"""`read_data`: the numbers in a table, an array file or an image."""

from collections.abc import Iterable, Sequence
from typing import Literal

from .._checks import is_sparse
from .._files.disk import PathLike, about, as_path
from .._remedies import advice, joined
from ..errors import warn_of_input
from ..io.data import Data, Options, Sheet
from ..io.encoding import decode
from ..io.formats.grids import perseus_shape, read_perseus
from ..io.formats.recognition import find_reader
from ..io.source import Source, opened
from .arrays import read_array
from .doubts import gap_doubts
from .selection import densified
from .settings import checked_options
from .tables.axis_columns import is_even, is_ordered, named_columns, unnamed_columns
from .tables.text import read_sheet, read_table


def read_data(
    path: PathLike,
    *,
    columns: str | int | Sequence[str | int] | None = None,
    header: int | bool | None = None,
    index: bool | None = None,
    delimiter: str | None = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
    skip_lines: int | Iterable[int] = (),
    missing: Literal["error", "skip", "mask"] = "error",
    key: str | None = None,
    grey: bool = False,
    channel: int | None = None,
    nodata: float | None = None,
) -> Data:
    """Read the numbers in a table, an array file or an image. For their tree, use `as_tree`.

    The layout of a table is worked out from its content. The options settle what is ambiguous,
    and the error for such a file names the one to use. Lines and columns are counted from 1.

    Parameters
    ----------
    path : path
        The file. Its content, and not its name, says which format it is in.
    columns : str, int or list of them, optional
        The columns to read, by name or number. By default, all that hold data.
    header : int or bool, optional
        The line that names the columns; True for the first; False if every row is data.
    index : bool, optional
        Whether the first column only names or numbers the rows.
    delimiter : str, optional
        The character between cells; " " for any run of blanks.
    decimal : {".", ","}, optional
        The decimal mark.
    encoding : str, optional
        The code page of a file that is not in Unicode, such as "cp1251".
    skip_lines : int or iterable of int, optional
        Lines to leave out.
    missing : {"error", "skip", "mask"}, default "error"
        For an empty, NaN, infinite, no-data or transparent cell: refuse the file, leave out its
        row, or make it NaN, for the `mask` of `from_array`.
    key : str, optional
        The array, variable or sheet to read from a file that has several.
    grey : bool, default False
        Whether to accept a colour image, and use its brightness.
    channel : int, optional
        The channel, band or component to read, counted from 1.
    nodata : float, optional
        A value that marks missing cells, beside any that the file declares.

    Returns
    -------
    Data
        It has `values`, names and `notes`, and can be passed wherever an array can.

    Warns
    -----
    ReadingWarning
        If a row or a column was left out without being asked for, or is in doubt.
    """
    layout = (columns, header, index, delimiter, decimal, encoding)
    options = checked_options(
        Options(*layout, frozenset(), missing, key, grey, channel, nodata), skip_lines
    )
    name = as_path(path)
    with opened(name) as source, about(name):
        data = read(source, options)
        data = densified(data) if is_sparse(data.values) else data
    # These are warnings here alone, so they are not among the doubts that `as_tree` repeats.
    cautions = [] if is_sparse(data.values) else _cautions(data, options)
    if doubts := [*data.doubts, *cautions]:
        warn_of_input(f"{name}: " + joined("; ", doubts))
    return data


def read(source: Source, options: Options) -> Data:
    """Read an open file, with no warning for the notes."""
    if reader := find_reader(source):
        stored = reader(source, options)
        if isinstance(stored, Sheet):
            return read_sheet(stored, options)
        return read_array(stored, options)
    text = decode(source.content(), options.encoding)
    if options.kind not in (None, "grid") or options.header is not None or options.skip_lines:
        return read_table(text, options)
    if not (grid := perseus_shape(text)):
        return read_table(text, options)
    sizes, cells = grid
    # Among few small whole numbers, the counts may fit by chance.
    likely = min(map(abs, sizes)) > 1 and len(cells) >= (6 if sizes[1:] else 12)
    if options.kind == "grid" or (likely and source.suffix not in (".csv", ".tsv")):
        return read_array(read_perseus(sizes, cells, options), options)
    return read_table(text, options).noting(
        advice(
            "its first lines fit the header of a Perseus grid, but were read as data; settle "
            "it with `kind='grid'` or `kind='signal'`"
        ),
        doubt=True,
    )


def _cautions(data: Data, options: Options) -> list[str]:
    """Return what `as_tree` would act on, and a builder that is given the values cannot."""
    cautions = [data.rounded] if data.rounded else []
    cautions += gap_doubts(data, options)
    if data.mesh is not None:
        cautions.append("its values lie on a mesh, and of the builders only as_tree knows that")
    if options.columns is None and options.index is None:
        axis = named_columns(data)
        if not (axis and (axis.is_time or is_ordered(axis.position))):
            axis = unnamed_columns(data) if len(data.values) > 4 else None
            axis = axis if axis and is_even(axis.position) else None
        if axis:
            cautions.append(
                f"{axis.called} looks like an axis or a time, but was read as data; "
                + advice("if it is not, choose the other `columns=...`, or use as_tree")
            )
    return cautions
