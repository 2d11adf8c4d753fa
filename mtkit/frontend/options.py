"""The one definition of the options of the command line and of the %mtdist magic."""

import argparse
import csv
import math
import os
import re
import shlex
from collections.abc import Callable
from typing import Any, NoReturn

from .._remedies import Remedy, message_of
from .._text import printable
from ..errors import InputError
from ..inputs.notes import Notes
from ..inputs.settings import KINDS, OPTIONS, Settings, checked_settings
from ..methods import DEFAULT_MAX_LEAVES, DEFAULT_METHOD, METHODS

ALL_AXES = "all"
_MOST_SKIPPED_LINES = 10_000_000


class Parser(argparse.ArgumentParser):
    """A parser that raises its complaints, and whose options cannot be abbreviated."""

    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a later option shares its start.
        super().__init__(
            allow_abbrev=False, formatter_class=argparse.RawDescriptionHelpFormatter, **settings
        )
        # Before Python 3.13, argparse takes the value in --nodata -3.4e38 for an option.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf$)")

    def error(self, message: str) -> NoReturn:
        """Raise what argparse would print under the whole usage."""
        raise InputError(f"{message}; see {self.prog} --help")


def number(text: str) -> float:
    """Parse any number. A whole one keeps all its digits."""
    try:
        return int(text) if re.fullmatch(r"[+-]?[0-9]{1,30}", text) else float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a number, not {text!r}") from None


def amount(text: str) -> float:
    """Parse a number that is 0 or more."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not value >= 0:
        raise argparse.ArgumentTypeError(f"expected a number, 0 or more, not {text!r}")
    return value


def count(text: str) -> int:
    """Parse a whole number that is 1 or more."""
    if not re.fullmatch(r"0*[1-9][0-9]{0,17}", text):
        raise argparse.ArgumentTypeError(f"expected a whole number, 1 or more, not {text!r}")
    return int(text)


def jobs(text: str) -> int:
    """Parse a number of processes."""
    return -1 if text == "-1" else count(text)


def _count_or_none(text: str) -> int | None:
    return None if text.lower() == "none" else count(text)


def seconds(text: str) -> float:
    """Read a time limit, of which "none" is no limit."""
    return math.inf if text.lower() == "none" else amount(text)


NUMERIC = (number, amount, count, jobs, _count_or_none, seconds)


def _names(text: str) -> list[str]:
    return next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True), [])


def _axis(text: str) -> int | str:
    return int(text) if re.fullmatch(r"-?[0-9]{1,3}", text) else text


def _axes(text: str) -> bool | list[int | str]:
    if text == ALL_AXES:
        return True
    return list(map(_axis, _names(text)))


def is_axes(word: str) -> bool:
    """Return whether a word that follows --periodic may be its axes, and is not a file."""
    return re.fullmatch(r"(-\d+|\w+)(,(-\d+|\w+))*", word) is not None and not os.path.isfile(word)


def _lines(text: str) -> list[int]:
    lines: list[int] = []
    for part in text.split(","):
        first, _, last = part.strip().partition("-")
        span = range(count(first), count(last or first) + 1)
        if not 0 < len(span) <= _MOST_SKIPPED_LINES - len(lines):
            raise argparse.ArgumentTypeError(f"expected lines such as 1-3,20, not {text!r}")
        lines += span
    return lines


def add_input_options(parser: argparse.ArgumentParser) -> None:
    """Add the options that say how data becomes a tree."""
    add = parser.add_argument_group("from data to trees").add_argument
    kinds = ", ".join(KINDS)
    add("--kind", "--as", metavar="KIND", help=f"what an array is: {kinds}")
    add("--each", type=_axis, metavar="AXIS", help="a tree of each row, column, time or the like")
    add("--by", metavar="COLUMN", help="make a tree of the rows that share each value of a column")
    add("--superlevel", action="store_true", help="follow peaks instead of valleys")
    add("--diagonals", action="store_true", help="join grid cells at their corners too")
    add(
        "--periodic",
        nargs="?",
        const=True,
        type=_axes,
        metavar="AXES",
        help="join the ends of these axes, by name or from 0 (default: all)",
    )
    add("--no-periodic", dest="periodic", action="store_const", const=False, help="join no ends")
    add(
        "--cech",
        action="store_const",
        const=True,
        help="for points: Cech radii instead of Rips distances",
    )
    add("--filtration", help=argparse.SUPPRESS)
    add(
        "--metric",
        metavar="NAME",
        help="for points: a metric of SciPy or scikit-learn (default: euclidean)",
    )
    add(
        "--prune",
        "--epsilon",
        type=amount,
        metavar="EPS",
        help="first remove branches shorter than this",
    )
    add("--leaves", type=count, metavar="N", help="first keep only the N longest branches")
    add("--min-size", type=count, metavar="N", help="first remove features of fewer items")
    add("--floor", type=number, metavar="VALUE", help="first leave out the values beyond this")

    add = parser.add_argument_group(
        "reading (lines, columns and channels count from 1)"
    ).add_argument
    add("--columns", type=_names, metavar="A,B", help="the columns to use, by name or number")
    add("--missing", choices=("error", "skip", "mask"), default="error", help="on a missing cell")
    add("--header", type=count, metavar="LINE", help="the line that names the columns")
    add("--no-header", dest="header", action="store_const", const=False, help="every row is data")
    add("--index", action=argparse.BooleanOptionalAction, help="whether column 1 names the rows")
    add("--skip-lines", type=_lines, default=(), metavar="1-3,20", help="lines to leave out")
    add("--delimiter", metavar="CHAR", help="what separates cells: a character, tab or space")
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", metavar="NAME", help="the code page of a file that is not Unicode")
    add("--key", metavar="NAME", help="the array, variable or sheet, if there are several")
    add("--channel", type=count, metavar="K", help="the channel or band of an image")
    add("--nodata", type=number, metavar="VALUE", help="a value that marks missing cells")
    add("--grey", "--gray", action="store_true", help="use the brightness of a colour image")
    parser.add_argument("-q", "--quiet", action="store_true", help="no notes and no progress")


def add_solver_options(parser: argparse.ArgumentParser, *, matrices: bool) -> None:
    """Add the options that say how trees are compared."""
    add = parser.add_argument_group("comparing").add_argument
    methods = "; ".join(method.label for method in METHODS.values())
    add(
        "--method",
        choices=METHODS,
        default=DEFAULT_METHOD,
        help=f"{methods} (default: %(default)s)",
    )
    add(
        "--time-limit",
        type=seconds,
        default=10.0,
        metavar="S",
        help="a pair (default: 10), or none",
    )
    add("--tolerance", type=amount, default=0.0, metavar="GAP", help="stop at this relative gap")
    add(
        "--max-leaves",
        type=_count_or_none,
        default=DEFAULT_MAX_LEAVES,
        metavar="N",
        help="for bounds: prune to this size (default: %(default)s), or none",
    )
    if matrices:
        add(
            "--n-jobs",
            "--jobs",
            type=jobs,
            metavar="N",
            help="processes for a matrix; -1 for all cores",
        )
        add("--checkpoint", metavar="FILE", help="record a matrix as it grows, and resume from it")


def input_settings(args: argparse.Namespace) -> Settings:
    """Return the options of `as_tree`, which have the same names."""
    return checked_settings(
        **{name: getattr(args, name, None) for name in (*OPTIONS, "filtration")}
    )


def notes_for(write: Callable[[str], None], args: argparse.Namespace) -> Notes:
    """Return notes that are written as single lines, in the words of the options."""
    return Notes(lambda note: write(one_line(note)), args.quiet)


def one_line(message: object) -> str:
    """Return a message of the library as a line that is safe in a terminal and names options."""
    return printable(message_of(message).spelled(_as_flag))


def _as_flag(remedy: Remedy) -> str:
    name, value = remedy.name.replace("_", "-"), remedy.value
    if value is ... or isinstance(value, bool):
        return f"--no-{name}" if value is False else f"--{name}"
    text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
    return f"--{name} {shlex.quote(text)}"
