"""The commands: distance, changes, matrix, centre, track, tree and demo."""

import argparse
import contextlib
import math
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

from .._files.disk import NO_SPACE, as_path, require_writable, system_error
from .._files.spreadsheet import matrix_csv
from .._files.strict_json import dumps
from .._text import printable
from .._version import __version__
from ..api.pairs import match
from ..errors import InputError, MtkitError
from ..frontend import report
from ..frontend.compare import compare_all, compare_pair, list_changes, require_interleaving
from ..frontend.options import (
    ALL_AXES,
    Parser,
    add_input_options,
    add_solver_options,
    amount,
    input_settings,
    is_axes,
    notes_for,
    one_line,
)
from ..inputs.interpreter import Input, Interpreter, by_name
from ..inputs.notes import Notes
from ..io.records import to_document
from ..io.saved import NEWICK_SUFFIXES, save
from ..matches.api import require_same_space
from ..solvers.result import caveat, why_infinite
from . import series
from .pictures import new_axes, picture_path, write_comparison, write_figure

_DRAWN_LEAVES = 15
_IN_ASCII = str.maketrans(
    {"├": "|", "│": "|", "└": "`", "─": "-", "Č": "C", "“": '"', "”": '"', "…": "..."}
)
_INPUTS = """
A file is a table (CSV, text, Excel), an array (NumPy, NetCDF, HDF5, MATLAB), an
image (TIFF, PNG, FITS, NIfTI), a mesh (VTK, PLY, OFF), or trees (JSON, Newick,
NEXUS). One column is a signal, also beside an axis such as time, and two or
three are points; for any other table, say what it is with --kind, --each or --by.
"""
_EXAMPLES = {
    "demo": ["mtkit demo"],
    "distance": [
        "mtkit distance monday.csv tuesday.csv --columns level",
        "mtkit distance a.png b.png --superlevel --plot coupling.png",
        "mtkit distance a.tif b.tif --reason --near 6 --matches pairs.csv",
        "mtkit distance a.npy b.npy --cech --method bounds --json",
    ],
    "changes": [
        "mtkit changes before.tif after.tif --superlevel --min-size 8 --plot changes.png",
        "mtkit changes before.nii after.nii --near 3 --save changes.csv",
    ],
    "matrix": [
        "mtkit matrix runs/*.npy --n-jobs -1 --checkpoint runs.jsonl > distances.csv",
        "mtkit matrix curves.csv --each row --plot matrix.pdf",
        "mtkit matrix sst.nc --key sst --each time --periodic lon --missing mask",
    ],
    "centre": ["mtkit centre runs/*.npy --superlevel --plot centre.png"],
    "track": ["mtkit track movie.tif --each row --superlevel --prune 20 --near 8 > tracks.csv"],
    "tree": [
        "mtkit tree scan.tif --channel 2 --leaves 20 --save scan.json",
        "mtkit tree sky.fits --superlevel --floor 3 --min-size 5 --prune 1 --save stars.csv",
    ],
}


def _examples(*commands: str) -> str:
    return "examples:\n" + "\n".join(f"  {line}" for name in commands for line in _EXAMPLES[name])


def _parser() -> Parser:
    parser = Parser(
        prog="mtkit",
        description="Compare data by the interleaving distance between its merge trees.",
        epilog=_examples(*_EXAMPLES) + "\n\nmtkit COMMAND --help lists a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"mtkit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", parser_class=Parser)
    for name, run, files, purpose, saves in (
        ("distance", _distance, "A B", "the distance between two files", "JSON"),
        ("changes", _changes, "A B", "what changed from one file to another", "JSON or .csv"),
        ("matrix", _matrix, "FILES...", "the distances between many, as CSV", "JSON or .csv"),
        ("centre", _centre, "FILES...", "the radius of the centre of many", "JSON"),
        ("track", _track, "FILES...", "the tracks through frames, as CSV", "JSON or .csv"),
        ("tree", _tree, "FILE", "the merge tree of one file", "JSON, .nwk or .csv"),
    ):
        command = commands.add_parser(
            name,
            aliases=["center"] * (name == "centre"),
            help=f"print {purpose}",
            usage=f"mtkit {name} {files} [options]",
            description=f"Print {purpose}.\n{_INPUTS}",
            epilog=_examples(name),
        )
        command.set_defaults(run=run)
        command.add_argument("files", nargs="+", metavar=files, help=argparse.SUPPRESS)
        command.add_argument("--json", action="store_true", help="print JSON instead")
        command.add_argument("--plot", metavar="FILE", help="draw it to a .png, .pdf or .svg file")
        command.add_argument("--save", metavar="FILE", help=f"write it to a file, as {saves}")
        add_input_options(command)
        if name in ("centre", "track"):
            series.add_options(name, command)
        elif name == "changes":
            add = command.add_argument
            add("--near", type=amount, metavar="D", help="pair features that moved up to this far")
        elif name != "tree":
            add_solver_options(command, matrices=name == "matrix")
        if name == "distance":
            add = command.add_argument_group("explaining").add_argument
            add("--reason", action="store_true", help="also say why the distance is no smaller")
            add("--matches", metavar="FILE", help="write which leaves correspond to a .csv file")
            add("--near", type=amount, metavar="D", help="pair only leaves at most this far apart")
            add("--labels", choices=["names"], help="pair the leaves that have equal names")
            add("--scale", choices=("height", "rank"), help="with it: put both on one scale")
    purpose = "compare a photograph with its JPEG, and draw how they match"
    demo = commands.add_parser("demo", help=purpose, description=purpose, epilog=_examples("demo"))
    demo.set_defaults(run=_demo)
    demo.add_argument("--plot", metavar="FILE", default="mtkit-demo.png", help="where to draw")
    return parser


def _with_axes(words: Sequence[str]) -> list[str]:
    """Keep --periodic, whose axes are optional, from taking the file that follows it."""
    return [
        f"--periodic={ALL_AXES}" if word == "--periodic" and not is_axes(following) else word
        for word, following in zip(words, [*words[1:], ""], strict=False)
    ]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status: 0, or 2 for bad input."""
    try:
        parser = _parser()
        args, rest = parser.parse_known_args(_with_axes(sys.argv[1:] if argv is None else argv))
        # argparse takes only the first run of files, where options stand between them.
        if rest and (not hasattr(args, "files") or any(word[:1] == "-" for word in rest)):
            unknown = next((word for word in rest if word[:1] == "-"), rest[0])
            parser.error(f"{unknown} is not an option of this command")
        if not hasattr(args, "run"):
            parser.print_help()
            return 0
        if rest:
            args.files += rest
        args.run(args)
        sys.stdout.flush()
    except MtkitError as error:
        _say(f"mtkit: {one_line(error)}", sys.stderr)
        return 2
    except MemoryError:
        _say("mtkit: out of memory; use fewer or smaller inputs", sys.stderr)
        return 1
    except KeyboardInterrupt:
        _say("mtkit: stopped", sys.stderr)
        return 130
    except BrokenPipeError:  # as after `| head`
        _discard_output()
        return 141
    except OSError as error:
        if error.errno not in NO_SPACE:
            raise
        _discard_output()
        _say(f"mtkit: {system_error('write', 'the output', error)}", sys.stderr)
        return 2
    return 0


def _discard_output() -> None:
    """Drop what could not be written, or Python would complain again at its last flush."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _say(text: str, stream: TextIO | None = None) -> None:
    """Print, even where the terminal's encoding lacks some of the letters."""
    stream = stream or sys.stdout
    encoding = stream.encoding or "utf-8"
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        text = text.translate(_IN_ASCII).encode(encoding, "backslashreplace").decode(encoding)
    print(text, file=stream, flush=True)


def _emit(text: str) -> None:
    """Print JSON or CSV, which is UTF-8 whatever the locale."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8")
    _say(text)


def _destination(name: str | None, option: str, *suffixes: str) -> Path | None:
    if name is None:
        return None
    path = as_path(name, option)
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{option} needs a name that ends in {' or '.join(suffixes)}")
    require_writable(path)
    return path


def _prepare(args: argparse.Namespace, *suffixes: str) -> tuple[list[Input], Notes]:
    """Check the destinations before any work is done, and read the inputs."""
    args.plot = None if args.plot is None else picture_path(args.plot)
    args.save = _destination(args.save, "--save", ".json", *suffixes)
    args.matches = _destination(getattr(args, "matches", None), "--matches", ".csv")
    notes = notes_for(lambda line: _say(line, sys.stderr), args)
    interpreter = Interpreter(input_settings(args), notes)
    inputs = interpreter.trees((name, name) for name in args.files)
    for target in (args.plot, args.save, args.matches):
        if target and target.exists() and any(map(target.samefile, interpreter.paths)):
            raise InputError(f"{target} is an input, and would be overwritten; choose another name")
    return inputs, notes


@contextlib.contextmanager
def _saving(path: Path | None, write: Callable[[Path], None]) -> Iterator[None]:
    """Save a result, then let it be printed. If either fails, the other is still done."""
    try:
        if path:
            write(path)
    except MtkitError:
        yield
        raise
    yield


def _require_count(inputs: list[Input], wanted: int, remedy: str) -> None:
    if len(inputs) != wanted:
        trees = f"{wanted} tree{'s' * (wanted > 1)}"
        raise InputError(f"this command takes {trees}, but was given {len(inputs):,}; {remedy}")


def _distance(args: argparse.Namespace) -> None:
    inputs, notes = _prepare(args)
    _require_count(inputs, 2, "name two files, or use mtkit matrix for more")
    trees, named = (inputs[0].tree, inputs[1].tree), None
    require_interleaving(args, "reason", "near", "labels", "scale", "plot")
    if args.method != "total":
        require_interleaving(args, "matches")
    if args.labels or args.scale:
        with notes.catching():
            named = match(*trees, near=args.near, labels=args.labels, scale=args.scale)
    elif args.near is not None:
        require_same_space(trees)
    result, names = compare_pair(inputs, args, notes), [one.name for one in inputs]
    # As text, an infinite distance comes with its cause already.
    cause = why_infinite(*trees) if named else caveat(*trees, args.method)
    if cause and (args.json or result.lower < math.inf):
        notes.warn(cause)
    with _saving(args.save, lambda path: save(result, path)):
        near = named if args.near is None else match(result, near=args.near)
        if args.json:
            _emit(dumps(report.result_json(result, names, args.reason, near)))
        else:
            _say(report.result_text(result, args.reason, near))
    if args.matches:
        (result if args.method == "total" else near or match(result)).to_csv(args.matches)
    if args.plot:
        write_comparison(near or result, names, args.plot)


def _changes(args: argparse.Namespace) -> None:
    inputs, notes = _prepare(args, ".csv")
    _require_count(inputs, 2, "name the file before and the file after")
    found = list_changes(inputs, args, notes)
    with _saving(args.save, lambda path: save(found, path)):
        if args.json:
            _emit(dumps(report.changes_json(found)))
        else:
            _say(str(found))
    if args.plot:
        from ..plot.comparisons.changes import ChangesScene, changes_figure
        from ..plot.render import new_figure

        write_figure(changes_figure(ChangesScene(found, None, None, None), new_figure), args.plot)


def _matrix(args: argparse.Namespace) -> None:
    inputs, notes = _prepare(args, ".csv")
    if len(inputs) < 2:
        raise InputError("a matrix needs two trees or more; name more files, or pass --each row")
    matrix = compare_all(inputs, args, notes)
    if cause := matrix.caveat():
        notes.warn(cause)
    as_csv = args.save and args.save.suffix.lower() == ".csv"
    with _saving(args.save, matrix.to_csv if as_csv else lambda path: save(matrix, path)):
        if args.json:
            _emit(dumps(report.matrix_json(matrix)))
        else:
            names = [printable(name) for name in matrix.row_names]
            _emit(matrix_csv(matrix.upper, names, names).removesuffix("\n"))
    if args.plot:
        from ..plot.comparisons.matrix import SIZE, plot_matrix

        write_figure(plot_matrix(matrix, new_axes(SIZE)).figure, args.plot)


def _centre(args: argparse.Namespace) -> None:
    _run_on_series(args, series.find_centre)


def _track(args: argparse.Namespace) -> None:
    _run_on_series(args, series.find_tracks, ".csv")


def _run_on_series(
    args: argparse.Namespace, find: Callable[..., series.Outcome], *suffixes: str
) -> None:
    inputs, notes = _prepare(args, *suffixes)
    notes.flush()
    with notes.catching():
        outcome = find(by_name(inputs), args)
    with _saving(args.save, lambda path: save(outcome.subject, path)):
        _emit(dumps(outcome.json()) if args.json else outcome.text())
    if args.plot:
        write_figure(outcome.figure(), args.plot)


def _tree(args: argparse.Namespace) -> None:
    inputs, notes = _prepare(args, *NEWICK_SUFFIXES, ".csv")
    _require_count(inputs, 1, "name one file, or use mtkit matrix to compare several")
    notes.flush()
    tree, data = inputs[0].tree, inputs[0].data
    signal = None if data is None else data.values.ravel()
    with _saving(args.save, lambda path: save(tree, path)):
        if args.json:
            _emit(dumps(to_document(tree)))
        else:
            _say(report.tree_text(tree, _DRAWN_LEAVES))
    if args.plot:
        from ..plot.trees.tree import plot_tree

        write_figure(plot_tree(tree, new_axes((7.0, 4.0)), signal=signal).figure, args.plot)


def _demo(args: argparse.Namespace) -> None:
    from .demo import demo

    demo(picture_path(args.plot), _say)
