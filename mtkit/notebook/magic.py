"""The %mtdist magic, which ``%load_ext mtkit`` registers."""

import argparse
import ast
import glob
import numbers
import os
import re
import sys
from dataclasses import replace
from typing import Any

from IPython.core.error import UsageError
from IPython.core.magic import Magics, line_magic, magics_class, needs_local_scope, no_var_expand

from ..errors import InputError, MtkitError
from ..frontend.compare import compare_all, compare_pair, list_changes, require_interleaving
from ..frontend.options import (
    NUMERIC,
    Parser,
    add_input_options,
    add_solver_options,
    amount,
    input_settings,
    is_axes,
    notes_for,
    one_line,
)
from ..frontend.report import matrix_text
from ..inputs.interpreter import Input, Interpreter
from ..inputs.notes import Notes
from ..solvers.result import Result

_DESCRIPTION = """\
Compare data by the interleaving distance between its merge trees.

A and B are Python expressions or paths, separated by spaces; put brackets
around an expression that has spaces of its own. They may be whatever
mtkit.as_tree takes: trees, arrays, tables, complexes, clusterings or files. Two
give a Result. Three or more, or one list or dict of them, give a DistanceMatrix.

One column is a signal, also beside an axis such as time, and two or three are
points. For any other table, say what it is with --kind, --each or --by.
"""
_EXAMPLES = """\
examples:
  %mtdist A B
  %mtdist A B --widget
  %mtdist A B --changes --kind image --superlevel --min-size 8
  %mtdist X[:50] df["a b"] --superlevel
  r = %mtdist f(x, 2) (y + 1) --prune 0.1 --quiet
  %mtdist cloud "other cloud.csv" --cech --method bounds
  m = %mtdist curves --each row --time-limit 1
"""
_SUFFIXES = (
    "csv|tsv|txt|dat|np[yz]|json|nwk|nex|png|tiff?|jpe?g|gz|nc|h5|nii|fits|mat|xlsx|vt[ku]|ply|off"
)
_PIECE = re.compile(r"""(\"{3}|'{3}|["'])(?:\\.|[^\\])*?\1|\s+|.""", re.DOTALL)


def _parser() -> Parser:
    parser = Parser(
        prog="%mtdist",
        usage="%%mtdist A B [C ...] [options]",
        description=_DESCRIPTION,
        epilog=_EXAMPLES,
        add_help=False,
    )
    parser.add_argument("-h", "--help", action="store_true", help="show this text")
    parser.add_argument("--widget", action="store_true", help="give a widget that explores it")
    parser.add_argument("--changes", action="store_true", help="list what changed from A to B")
    parser.add_argument(
        "--near", type=amount, metavar="D", help="with it: how far a feature may move"
    )
    parser.add_argument("--mask", metavar="EXPR", help="True for each cell to leave out")
    add_input_options(parser)
    add_solver_options(parser, matrices=True)
    return parser


def split(line: str) -> list[str]:
    """Split a line at the spaces outside brackets and strings, and drop its comment."""
    words, depth = [""], 0
    for match in _PIECE.finditer(line):
        piece = match[0]
        if piece == "#" and not words[-1]:
            break
        if piece in ("'", '"'):
            raise InputError(f"the quotation mark at character {match.start() + 1} is not closed")
        depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        if depth < 0:
            raise InputError(f"the {piece} at character {match.start() + 1} closes nothing")
        if piece.isspace() and not depth:
            words.append("")
        else:
            words[-1] += piece
    if depth:
        raise InputError(f"a bracket in {words[-1]} is not closed")
    return [word for word in words if word]


def _evaluate(expression: str, scope: dict[str, Any]) -> Any:
    """Return the value of an expression, or else the path that it spells."""
    try:
        return eval(expression, scope)
    except Exception as error:
        path = os.path.expanduser(expression)
        if os.path.isfile(path) or (re.search(r"\w", path) and "*" in path and glob.glob(path)):
            return expression
        if re.search(rf"\.({_SUFFIXES})$", path, re.IGNORECASE):
            raise InputError(f"there is no file {expression}; check the path") from error
        if isinstance(error, SyntaxError):
            raise InputError(
                f"{expression} is not an expression; put brackets around one that has spaces, "
                "as in (y + 1)"
            ) from error
        raise InputError(
            f"cannot evaluate {expression}: {type(error).__name__}: {error}"
        ) from error


def _option_value(word: str, numeric: bool, scope: dict[str, Any]) -> str:
    """Return the text of an option's value. A number may be given by an expression."""
    if word[:1] in ("'", '"'):
        try:
            return str(ast.literal_eval(word))
        except (SyntaxError, ValueError):
            return word
    if not numeric or re.fullmatch(r"(?i)none|inf|[-+.\d]+(e[-+]?\d+)?", word):
        return word
    value = _evaluate(word.removeprefix("$").removeprefix("{").removesuffix("}"), scope)
    return str(value) if isinstance(value, numbers.Real | None) else word


def _are_axes(words: list[str], before: list[str], scope: dict[str, Any]) -> bool:
    """Return whether the first of the words after --periodic is its axes, and not an input."""
    word = words[0].strip("'\"") if words else ""
    return is_axes(word) and (words[0] not in scope or len(before) > 1)


def _sorted_out(line: str, parser: Parser, scope: dict[str, Any]) -> tuple[list[str], list[str]]:
    """Return the expressions, and the options as argparse wants them."""
    expressions: list[str] = []
    options, words = [], split(line)
    while words:
        word = words.pop(0)
        name, equals, value = word.partition("=")
        action = parser._option_string_actions.get(name)
        if action is None and word.startswith("--"):
            parser.error(f"{name} is not an option")
        elif action is None:
            expressions.append(word.removesuffix(","))
        elif action.nargs == 0 or (
            word == "--periodic" and not _are_axes(words, expressions, scope)
        ):
            options.append(word)
        else:
            value = value if equals else words.pop(0) if words else "--"
            if value.startswith("--"):
                parser.error(f"{name} needs a value")
            options.append(f"{name}={_option_value(value, action.type in NUMERIC, scope)}")
    return [expression for expression in expressions if expression], options


def _widget(inputs: list[Input], args: argparse.Namespace, notes: Notes, is_pair: bool) -> Any:
    from .page.waiting import empty_view_while_waiting
    from .widgets.coupling_widget import CouplingWidget
    from .widgets.matrix_widget import MatrixWidget

    if is_pair:
        require_interleaving(args, "widget")
    with empty_view_while_waiting():
        found = (compare_pair if is_pair else compare_all)(inputs, args, notes)
    if isinstance(found, Result):
        return CouplingWidget(found, epsilon=args.epsilon or 0.0, time_limit=args.time_limit)
    return MatrixWidget(found)


def _changes(inputs: list[Input], args: argparse.Namespace, notes: Notes) -> Any:
    if len(inputs) != 2:
        raise InputError(f"--changes takes two inputs, and not {len(inputs):,}; name A and B")
    found = list_changes(inputs, args, notes)
    if not args.widget:
        return found
    from .widgets.changes_widget import ChangesWidget

    return ChangesWidget(found)


@magics_class
class MtkitMagics(Magics):
    """The magics of mtkit."""

    @no_var_expand
    @needs_local_scope
    @line_magic
    def mtdist(self, line: str, local_ns: dict[str, Any] | None = None) -> Any:
        """Compare data. The parser's help replaces this text, for ``%mtdist?`` to show."""
        shell: Any = self.shell
        try:
            # One namespace, so that comprehensions see a function's variables too.
            return self._run(line, {**shell.user_ns, **(local_ns or {})})
        except MtkitError as error:
            raise UsageError(one_line(error)) from None

    mtdist.__doc__ = _parser().format_help()

    def _run(self, line: str, scope: dict[str, Any]) -> Any:
        parser = _parser()
        expressions, options = _sorted_out(line, parser, scope)
        args = parser.parse_args(options)
        if args.help:
            parser.print_help(sys.stdout)
            return None
        args.mask = args.mask and _evaluate(args.mask, scope)
        notes = notes_for(print, args)
        values = [(expression, _evaluate(expression, scope)) for expression in expressions]
        settings = input_settings(args)
        # The widget of a pair prunes by its slider, and so shows the distance before and after.
        by_slider = args.widget and not args.changes and len(values) == 2
        args.epsilon = settings.prune if by_slider else None
        settings = replace(settings, prune=None) if by_slider else settings
        inputs = Interpreter(settings, notes).trees(values)
        if args.epsilon and len(inputs) != 2:
            inputs = Interpreter(input_settings(args), notes).trees(values)
        if len(inputs) < 2:
            raise InputError(
                "give two things to compare, as in %mtdist A B, or one list of them, or one table "
                "with --each row; see %mtdist?"
            )
        is_pair = len(values) == len(inputs) == 2
        if is_pair and args.checkpoint:
            raise InputError("--checkpoint applies only to a matrix; leave it out")
        if args.changes:
            return _changes(inputs, args, notes)
        if args.near is not None:
            raise InputError("--near applies only to --changes; add that, or use mt.match")
        if args.widget:
            return _widget(inputs, args, notes, is_pair)
        if is_pair:
            return compare_pair(inputs, args, notes)
        matrix = compare_all(inputs, args, notes)
        shell: Any = self.shell
        # A terminal has no picture to show, and the repr of a matrix has none of its numbers.
        if not args.quiet and "image/png" not in shell.display_formatter.active_types:
            print(matrix_text(matrix))
        return matrix
