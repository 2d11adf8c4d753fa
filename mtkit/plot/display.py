"""What a tree, a result and the like show at the end of a notebook cell."""

import base64
import html
import sys
from typing import Any, cast

import numpy as np

from .. import _wording
from .._text import printable
from ..coupling import Coupling
from ..differences import Changes
from ..matches import Match
from ..methods import INTERLEAVING
from ..series import Centre
from ..solvers.result import Result, caveat
from ..tree import MergeTree
from . import captions

_PICTURES = ("text/html", "image/png")


def mimebundle(
    subject: Any, include: Any = None, exclude: Any = None
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the data and the metadata that IPython displays, by MIME type.

    Nothing is drawn, and matplotlib is not loaded, if the front end shows only text.
    """
    kinds = [
        kind
        for kind in ("text/plain", *pictures_wanted())
        if (not include or kind in include) and kind not in (exclude or ())
    ]
    data, metadata = {"text/plain": repr(subject)}, {}
    if isinstance(subject, Changes):
        data["text/plain"] = str(subject)
        if subject.first.domain is None:  # loaded, so there is nothing to draw on
            kinds = [kind for kind in kinds if kind in data]
    if set(kinds) - set(data):
        from . import render

        figure = _figure(subject)
        png, size = render.png(figure)
        data["image/png"], metadata["image/png"] = base64.b64encode(png).decode(), size
        described = " ".join([repr(subject), *(text.get_text() for text in figure.texts)]).strip()
        source = f"image/png;base64,{data['image/png']}"
        if render.lacks_glyphs(figure):
            source = f"image/svg+xml;base64,{base64.b64encode(render.svg(figure)).decode()}"
        data["text/html"] = (
            f'<div class="tex2jax_ignore mathjax_ignore"><img src="data:{source}" '
            f'width="{size["width"]}" style="max-width: 100%" alt="{html.escape(described)}">'
            f"<div>{'<br>'.join(map(as_html, summary(subject).splitlines()))}</div></div>"
        )
    return (
        {kind: data[kind] for kind in kinds},
        {kind: metadata[kind] for kind in kinds if kind in metadata},
    )


def as_html(text: str) -> str:
    """Escape text. Each $ gets an element of its own, where MathJax cannot find its mate."""
    return html.escape(text).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def summary(subject: Any) -> str:
    """Return a line or a few about something that has a picture."""
    if isinstance(subject, Changes):
        return str(subject)
    for kind, start in ((MergeTree, "Merge tree: "), (Match, "Match: "), (Centre, "Centre of ")):
        if isinstance(subject, kind):
            return start + printable(cast(Any, subject).summary)
    if isinstance(subject, Coupling):
        return f"Coupling: {_wording.counted(len(subject.pairs), 'pair')}, cost {subject.cost:.6g}"
    if isinstance(subject, Result):
        value = captions.verdict(subject.lower, subject.upper)
        if cause := caveat(subject.first, subject.second):
            return f"Distance {value}: {cause}"
        return f"Distance {value}, by the method “{subject.method}” in {subject.seconds:,.3f} s"
    (rows, columns), (loose, pairs) = subject.shape, subject.pair_counts()
    state = f"{loose:,} of {_wording.counted(pairs, 'pair')} not exact" if loose else "all exact"
    largest = _wording.number(np.max(subject.upper, initial=0.0))
    if cause := subject.caveat():
        state += f"; {cause}"
    name = "" if subject.settings.distance == INTERLEAVING else f" {subject.settings.distance}"
    return f"{rows:,} × {columns:,}{name} distances up to {largest}, {state}"


def pictures_wanted() -> list[str]:
    """Return the MIME types of pictures that the front end shows; none in a terminal."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    active = _PICTURES if shell is None else shell.display_formatter.active_types
    return [kind for kind in _PICTURES if kind in active]


def _figure(subject: Any) -> Any:
    from . import render
    from .comparisons import coupling
    from .trees import tree

    if isinstance(subject, MergeTree):
        figure = render.new_figure((6.0, 3.2), fitted=True)
        tree.plot_tree(subject, figure.subplots())
    elif isinstance(subject, Result | Match):
        from .comparisons import match

        figure = match.comparison_figure(subject)
    elif isinstance(subject, Changes):
        from .comparisons import changes

        scene = changes.ChangesScene(subject, None, None, None)
        figure = changes.changes_figure(scene, render.new_figure)
    elif isinstance(subject, Centre):
        from .trees import centre

        figure = render.new_figure(centre.SIZE, fitted=True)
        centre.plot_centre(subject, figure.subplots())
    elif isinstance(subject, Coupling):
        figure = render.new_figure(coupling.SIZE, fitted=True)
        coupling.plot_coupling(subject, figure.subplots())
    else:
        from .comparisons import matrix

        figure = render.new_figure(matrix.SIZE, fitted=True)
        matrix.plot_matrix(subject, figure.subplots())
    return figure
