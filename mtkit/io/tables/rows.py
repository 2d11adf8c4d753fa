"""From the text of a table to its rows of cells: line ends, comments and the delimiter."""

import csv
import io
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from ..._remedies import advice, option
from ...errors import InputError
from .cells import is_missing, is_number, trimmed

MAX_COLUMNS = 1_000_000
SPACE = " "  # as a delimiter: any run of blanks
NONE = "\0"  # as a delimiter: each line is one cell
_NAMES = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACE: "spaces"}
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|([^ \t\r\n]+)')
_SAMPLED_WIDTH = 500  # characters of a line that are enough to tell its delimiter

_Item = TypeVar("_Item")


class Row(NamedTuple):
    """The trimmed cells of a row, and the line on which it starts, counted from 1."""

    line: int
    cells: list[str]


def split_lines(text: str) -> list[str]:
    """Split at any line end. Unlike `str.splitlines`, count lines as an editor does."""
    return io.StringIO(text, newline=None).readlines()


def sample(items: Sequence[_Item], count: int) -> Sequence[_Item]:
    """Return about `count` items, spread evenly."""
    return items[:: max(len(items) // count, 1)]


def is_comment(line: str) -> bool:
    """Return whether a line is a comment, and not a row that starts with #N/A or a name like #3."""
    text = line.strip()
    if not text.startswith(("#", "%", "//")):
        return False
    first, *rest = re.split(r"[,;\t|]", text)
    return not is_missing(first) and not (re.fullmatch(r"#\w+", first) and any(rest))


def split_rows(numbered: Iterable[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Yield the rows of some numbered lines. A quoted cell may span lines."""
    if delimiter == SPACE:
        for number, line in numbered:
            words = (quoted.replace('""', '"') or plain for quoted, plain in _WORD.findall(line))
            yield Row(number, [trimmed(word) for word in words])
        return
    started: list[int] = []

    def lines() -> Iterator[str]:
        for number, line in numbered:
            started.append(number)
            yield line

    try:
        for cells in csv.reader(lines(), delimiter=delimiter, skipinitialspace=True):
            if len(cells) > MAX_COLUMNS:
                raise InputError(
                    f"line {started[0]} has more than the limit of {MAX_COLUMNS:,} columns; "
                    "save the data as .npy"
                )
            row = Row(started[0], list(map(trimmed, cells)))
            if len(started) > 1 and _swallows_rows(row, delimiter):
                raise csv.Error
            started.clear()
            yield row
    except csv.Error:
        raise InputError(
            f"line {started[0]} has a quotation mark that is not closed, or a cell of more "
            f"than {csv.field_size_limit():,} characters; mend it, or pass "
            + option("skip_lines", started[0])
        ) from None


def _swallows_rows(row: Row, delimiter: str) -> bool:
    """Return whether a cell that spans lines holds what looks like rows of numbers."""
    later_lines = [line for cell in row.cells for line in cell.split("\n")[1:]]
    return any(is_number(trimmed(part)) for line in later_lines for part in line.split(delimiter))


def declared_delimiter(lines: list[str]) -> str | None:
    """Return the delimiter of a first line such as ``sep=;``, which Excel understands."""
    match = re.fullmatch(r'"?sep=(.)"?[,;\t]*\n?', lines[0], re.IGNORECASE) if lines else None
    return match[1] if match else None


def find_delimiter(numbered: list[tuple[int, str]], decimal: str | None) -> str:
    """Return the delimiter under which the most of a table's text is numbers."""
    lines = [(number, line[:_SAMPLED_WIDTH]) for number, line in sample(numbered, 200)]

    def rows(delimiter: str) -> list[Row]:
        # Each line by itself, since the sample may have parts of a cell that spans lines.
        return [row for line in lines for row in split_rows([line], delimiter)]

    def score(delimiter: str) -> int:
        found = rows(delimiter)
        widths = Counter(len(row.cells) for row in found if any(map(is_number, row.cells)))
        if not widths or (delimiter != NONE and widths.most_common(1)[0][0] == 1):
            return 0
        # Leftovers of the true delimiter, as in "5;2" from "1,5;2,5", count against a split.
        return sum(
            len(cell) + 1 if is_number(cell) else -bool(re.search(r"\d\s*[;\t|]\s*-?\d", cell))
            for row in found
            for cell in row.cells
        )

    candidates = [d for d in ("\t", ";", "|", ",", NONE, SPACE) if d != decimal]
    scores = {d: score(d) for d in candidates}
    # Tabs and semicolons are seldom inside a cell, so they win wherever they yield numbers.
    best = next((d for d in "\t;|" if scores[d] > 0), max(candidates, key=scores.__getitem__))
    if scores[best] <= 0:
        return next((d for d in "\t;," if d in lines[0][1] and d != decimal), NONE)
    if best == "\t" and scores[SPACE] > scores[best] and _is_aligned(rows("\t"), rows(SPACE)):
        return SPACE
    if best == NONE and scores[SPACE] > 0:  # "100 200" is two numbers sooner than one
        return SPACE
    if best in (",", NONE) and decimal is None and scores[NONE] > 0:
        return _comma_or_decimal(numbered)
    return best


def _is_aligned(by_tabs: list[Row], by_spaces: list[Row]) -> bool:
    """Return whether blanks give rows of one width where tabs do not, or leave numbers joined."""
    joined = any(
        len(words := cell.split()) > 1 and not is_number(cell) and all(map(is_number, words))
        for row in by_tabs
        for cell in row.cells
    )
    return joined and len({len(row.cells) for row in by_spaces if is_number(row.cells[-1])}) == 1


def _comma_or_decimal(numbered: list[tuple[int, str]]) -> str:
    """Tell a table of two columns of whole numbers from one column with decimal commas."""
    lines = [(number, trimmed(line)) for number, line in numbered]
    start = next((k for k, (_, line) in enumerate(lines) if re.match(r'"?[-+−]?[\d.]', line)), 0)
    body = [line for _, line in lines[start:]]
    with_comma = [(n, line) for n, line in lines[start:] if "," in line and line[0] != '"']
    if not any(is_number(part) for _, line in with_comma for part in line.split(",")):
        return NONE
    if not all(is_number(line) for _, line in with_comma):
        return ","
    above = lines[start - 1][1] if start else ""
    if above and len(next(split_rows([(0, above)], ",")).cells) == with_comma[0][1].count(",") + 1:
        return ","
    one_name = bool(above) and "," not in above
    padded = any(re.search(r",0\d", line) for line in body)
    if padded or (one_name and is_number(with_comma[0][1], ",")):
        return NONE
    if any("." in line or line.count(",") > 1 for line in body):
        return ","
    number, line = with_comma[0]
    raise InputError(
        f"line {number} is {line!r:.30}, which may be two numbers or one with a decimal "
        "comma; " + advice("pass `delimiter=','` for two, or `decimal=','` for one")
    )


def delimiter_name(delimiter: str) -> str:
    """Return what to call a delimiter in a sentence."""
    return _NAMES.get(delimiter, repr(delimiter))


def usable_lines(lines: list[str], skipped: Container[int]) -> list[tuple[int, str]]:
    """Return the lines that are neither blank nor skipped, with their numbers."""
    return [(n, line) for n, line in enumerate(lines, 1) if trimmed(line) and n not in skipped]


def line_list(numbers: Sequence[int]) -> str:
    """Return "line 3" or "lines 1, 2, 5, 8 and 20 more"."""
    more = f" and {len(numbers) - 4:,} more" if len(numbers) > 4 else ""
    return f"line{'s' * (len(numbers) > 1)} {', '.join(map(str, numbers[:4]))}{more}"


def filled(row: Row) -> int:
    """Return the width of a row without its empty cells at the end."""
    return max((k + 1 for k, cell in enumerate(row.cells) if cell), default=0)
