"""What ``mtkit centre`` and ``mtkit track`` work out, print and draw."""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

from .._files.spreadsheet import frame_csv
from .._text import printable
from ..errors import InputError
from ..frontend.options import amount, seconds
from ..io.records import to_document
from ..series import Centre, centre, track
from ..tree import MergeTree
from .pictures import new_axes


class Outcome(NamedTuple):
    """What a command can save, print and draw. The last three are made when they are asked for."""

    subject: Any
    text: Callable[[], str]
    json: Callable[[], Any]
    figure: Callable[[], Any]


def add_options(name: str, command: argparse.ArgumentParser) -> None:
    """Add the options that only one of the two commands has."""
    if name == "centre":
        add = command.add_argument_group("searching").add_argument
        limit = "for the whole search (default: 10), or none"
        add("--time-limit", type=seconds, default=10.0, metavar="S", help=limit)
        add("--labels", choices=["names"], help="pair the leaves that have equal names")
        add(
            "--labelled", dest="labels", action="store_const", const="names", help=argparse.SUPPRESS
        )
    else:
        add = command.add_argument_group("linking").add_argument
        add("--near", type=amount, metavar="D", help="the furthest that a feature moves in a frame")
        add("--reach", type=amount, metavar="D", help="the same, in the units of a grid's axes")
        add("--memory", type=int, metavar="N", help="how many frames a feature may be missing from")


def find_centre(trees: dict[str, MergeTree], args: argparse.Namespace) -> Outcome:
    """Return the centre of some trees."""
    _require_several(trees, "an ensemble")
    found = centre(trees, args.time_limit, not args.quiet, args.labels)

    def figure() -> Any:
        from ..plot.trees.centre import SIZE, plot_centre

        return plot_centre(found, new_axes(SIZE)).figure

    return Outcome(found, lambda: _centre_text(found), lambda: _centre_json(found), figure)


def find_tracks(trees: dict[str, MergeTree], args: argparse.Namespace) -> Outcome:
    """Return the tracks through some trees."""
    _require_several(trees, "a series")
    table = track(trees, args.near, not args.quiet, args.reach, args.memory)

    def text() -> str:
        shown = table.copy()
        for name in shown.columns.intersection(["frame_name", "name"]):
            shown[name] = shown[name].map(printable, na_action="ignore")
        return frame_csv(shown).removesuffix("\n")

    def figure() -> Any:
        from ..plot.tracks.plots import tracks_figure

        return tracks_figure(table, trees)

    return Outcome(table, text, lambda: to_document(table), figure)


def _require_several(trees: dict[str, MergeTree], what: str) -> None:
    if len(trees) < 2:
        raise InputError(f"{what} needs two trees or more; name more files, or pass --each row")


def _centre_text(found: Centre) -> str:
    kind = "labelled radius" if found.labelled else "radius"
    least = "the least possible" if found.optimal else f"no centre beats {found.lower!r}"
    lines = [
        f"{kind} {found.upper!r} ({least})",
        f"centre: {printable(found.tree.summary)}",
    ]
    return "\n".join(lines + [f"set by: {printable(found.names[k])}" for k in found.farthest])


def _centre_json(found: Centre) -> dict[str, Any]:
    fields = ("lower", "upper", "optimal", "labelled", "names", "farthest")
    return {name: getattr(found, name) for name in fields} | {
        "distances": found.distances.tolist(),
        "tree": to_document(found.tree),
    }
