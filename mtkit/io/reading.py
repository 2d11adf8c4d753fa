"""`read_data`: the numbers in a table, an array file or an image."""

import dataclasses
import io
import numbers
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any, Literal

import numpy as np

from .._checks import flag, one_of, position, positive_integer, real_array
from .._files.disk import MIB, PathLike, about, as_path, read_bytes, system_errors
from ..errors import InputError, InputTypeError, ReadingWarning
from .data import Data, Options
from .encoding import decode
from .formats.arrays import read_npy, read_npz
from .formats.images import is_image, read_image
from .tables.columns import select
from .tables.text import read_table

MAX_TEXT_BYTES = 256 * MIB
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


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
) -> Data:
    """Read the numbers in a CSV, TSV or text table, a .npy or .npz file, or a greyscale image.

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
        For an empty, NaN, infinite or transparent cell: refuse the file, leave out its row, or
        make it NaN, for the `mask` of `from_array`.
    key : str, optional
        The array to read from a .npz file that has several.
    grey : bool, default False
        Whether to accept a colour image, and use its brightness.

    Returns
    -------
    Data
        It has `values`, names and `notes`, and can be passed wherever an array can.

    Warns
    -----
    ReadingWarning
        If a row or a column was left out without being asked for, or is in doubt.
    """
    options = checked_options(
        Options(
            columns, header, index, delimiter, decimal, encoding, frozenset(), missing, key, grey
        ),
        skip_lines,
    )
    source = as_path(path)
    data = read(source, options)
    if data._doubts:
        warnings.warn(f"{source}: {'; '.join(data._doubts)}", ReadingWarning, stacklevel=2)
    return data


def checked_options(options: Options, skip_lines: Any) -> Options:
    """Return the options in one spelling, or say which is wrong."""
    one_of(options.missing, "missing", ("error", "skip", "mask"))
    if options.decimal is not None:
        one_of(options.decimal, "decimal", (".", ","))
    delimiter = options.delimiter
    if delimiter is not None:
        delimiter = _DELIMITERS.get(delimiter, delimiter) if isinstance(delimiter, str) else ""
        if len(delimiter) != 1 or delimiter in '"\r\n':
            raise InputError(
                f"the delimiter must be one character, 'tab' or 'space', not {options.delimiter!r}"
            )
    if not isinstance(options.header, bool | None):
        positive_integer(options.header, "header (a line, counted from 1)")
    if not isinstance(options.key, str | None):
        raise InputTypeError(f"key must be the name of an array, not {options.key!r:.40}")
    if isinstance(skip_lines, numbers.Integral | str) or not isinstance(skip_lines, Iterable):
        skip_lines = [skip_lines]
    return dataclasses.replace(
        options,
        delimiter=delimiter,
        index=None if options.index is None else flag(options.index, "index"),
        grey=flag(options.grey, "grey"),
        skip_lines=frozenset(positive_integer(n, "a line in skip_lines") for n in skip_lines),
    )


def read(path: Path, options: Options, content: bytes | None = None) -> Data:
    """Read a file, or its `content` if that is at hand, with no warning for the notes."""
    too_large = "save the data as .npy"
    if content is None and not path.is_file():  # a pipe can be read only once
        content = read_bytes(path, MAX_TEXT_BYTES, too_large)
    with (
        system_errors("read", path),
        path.open("rb") if content is None else io.BytesIO(content) as file,
        about(path),
    ):
        data = _binary(file, options)
    if data is None:
        content = content or read_bytes(path, MAX_TEXT_BYTES, too_large)
    with about(path):
        if data is None:
            return read_table(decode(content or b"", options.encoding), options)
        return narrowed(data, options)


def _binary(file: IO[bytes], options: Options) -> Data | None:
    start = file.read(16)
    file.seek(0)
    if start.startswith(b"\x93NUMPY"):
        return read_npy(file)
    if start.startswith((b"PK\3\4", b"PK\5\6")):
        return read_npz(file, options.key)
    return read_image(file, options.grey) if is_image(start) else None


def narrowed(data: Data, options: Options) -> Data:
    """Apply the choice of columns and the rule for missing cells to an array."""
    values, names, row_names = (
        real_array(data.values, "the array"),
        data.column_names,
        data.row_names,
    )
    if not values.size or not values.ndim:
        raise InputError(f"it has shape {values.shape}; a tree needs an array of values")
    if options.columns is not None or options.index:
        if values.ndim > 2:
            raise InputError(f"it has {values.ndim} axes, so it has no columns to choose from")
        values = values.reshape(len(values), -1)
        wanted = range(2, values.shape[1] + 1) if options.columns is None else options.columns
        chosen = select(wanted, names, values.shape[1])
        values = values[:, chosen[0]] if len(chosen) == 1 else values[:, chosen]
        names = names and tuple(names[k] for k in chosen)
    notes, gaps = data.notes, ~np.isfinite(values)
    if gaps.any() and options.missing == "error":
        raise InputError(
            f"cell {position(gaps)} is missing, infinite or transparent; fill it in, or pass "
            "`missing='skip'` for its row or `missing='mask'`"
        )
    if gaps.any() and options.missing == "skip":
        kept = ~gaps.reshape(len(gaps), -1).any(axis=1)
        if not kept.any():
            raise InputError("every row has a missing cell; try `missing='mask'`")
        values = values[kept]
        row_names = row_names and tuple(row_names[i] for i in np.flatnonzero(kept))
        notes += (f"{(~kept).sum():,} of its rows were skipped, for missing cells",)
    elif gaps.any():
        values = np.where(gaps, np.nan, values)
        notes += (f"{gaps.sum():,} missing cells are masked",)
    return Data(values, names, row_names, notes, data._doubts)
