"""Excel workbooks, through openpyxl. No macro or formula in them is run."""

import contextlib
import re
import zipfile
from typing import Any

from ..._checks import optional_module
from ..._files.disk import MIB
from ..._remedies import advice
from ...errors import InputError
from ..data import Options, Sheet
from ..source import MAX_TEXT_BYTES, Source
from ..tables.cells import trimmed, written
from ..tables.rows import Row
from .common import chosen_key, library_errors

MAX_CELLS = 10_000_000
_RECALCULATE = "open the workbook in a spreadsheet, and save it"
_FORMULA = re.compile(rb"<(\w+:)?f[ />]")
_TO_RECALCULATE = re.compile(rb'fullCalcOnLoad="(1|true)"')


def read_excel(source: Source, options: Options) -> Sheet:
    """Return the cells of a sheet as text. Its rows are numbered as lines are."""
    openpyxl = optional_module("openpyxl", "openpyxl", "reading Excel")
    with library_errors("Excel"):
        with zipfile.ZipFile(source.file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_TEXT_BYTES:
                raise InputError(
                    f"it unpacks to more than the limit of {MAX_TEXT_BYTES // MIB:,} MiB; export "
                    "the sheet as CSV"
                )
            parts = [name for name in archive.namelist() if "worksheets/" in name]
            has_formulas = any(_FORMULA.search(archive.read(name)) for name in parts)
            is_stale = bool(_TO_RECALCULATE.search(archive.read("xl/workbook.xml")))
        # For a formula, this gives the value that was last saved with it.
        book = openpyxl.load_workbook(source.file, read_only=True, data_only=True, keep_links=False)
        with contextlib.closing(book):
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs state them wrongly
            used = [sheet.title for sheet in book.worksheets if _has_cells(sheet)]
            if has_formulas and not used:
                raise InputError("its formulas were never computed; " + _RECALCULATE)
            key = chosen_key(used, options.key, "sheets")
            rows = _rows(book[key], options)
            uncomputed = _uncomputed(openpyxl, source, book[key], is_stale) if has_formulas else []
    doubts = [
        f"some formulas were never computed, such as that in {cell.coordinate}, and were read as "
        "empty or as 0; " + _RECALCULATE
        for cell in uncomputed
        if cell.row not in options.skip_lines
    ]
    if not rows:
        raise InputError(advice("all its rows were skipped; check `skip_lines=...`"))
    width = max(len(row.cells) for row in rows)
    margin = min(next(k for k, cell in enumerate(row.cells) if cell) for row in rows)
    margin = 0 if options.columns is not None else margin  # numbers count from column A
    rows = [Row(row.line, (row.cells + [""] * width)[margin:width]) for row in rows]
    return Sheet(key, rows, tuple(doubts[:1]))


def _uncomputed(openpyxl: Any, source: Source, sheet: Any, is_stale: bool) -> list[Any]:
    """Return the formulas that have no value, or only the 0 that a program put in for all."""
    book = openpyxl.load_workbook(source.file, read_only=True, keep_links=False)
    with contextlib.closing(book):
        book[sheet.title].reset_dimensions()
        rows = zip(book[sheet.title].iter_rows(), sheet.iter_rows(), strict=True)
        pairs = (pair for row in rows for pair in zip(*row, strict=True))
        saved = [(formula, cell) for formula, cell in pairs if formula.data_type == "f"]
    if is_stale and all(cell.value in (0, None) for _, cell in saved):
        return [formula for formula, _ in saved]
    return [formula for formula, cell in saved if cell.value is None and cell.data_type == "n"]


def _has_cells(sheet: Any) -> bool:
    return any(value is not None for row in sheet.iter_rows(values_only=True) for value in row)


def _rows(sheet: Any, options: Options) -> list[Row]:
    rows, width = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells = [trimmed(written(value)) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        width = max(width, len(cells))
        if cells and line not in options.skip_lines:
            rows.append(Row(line, cells))
        if len(rows) * width > MAX_CELLS:
            raise InputError(f"it has more than the limit of {MAX_CELLS:,} cells; export it as CSV")
    return rows
