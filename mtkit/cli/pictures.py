"""Writing a picture to a file, with no window and no pyplot."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .._files.disk import as_path, require_writable, write_bytes
from .._warnings import silenced
from ..errors import InputError

_KINDS = (".png", ".pdf", ".svg")


def picture_path(name: str) -> Path:
    """Return where a picture can go, or refuse before any work is done."""
    path = as_path(name, "--plot")
    if path.suffix.lower() not in _KINDS:
        raise InputError(f"cannot draw to {path}; end the name in {', '.join(_KINDS)}")
    require_writable(path)
    return path


def new_axes(size: tuple[float, float]) -> Any:
    """Return the axes of a new figure."""
    from ..plot.render import new_figure

    return new_figure(size, fitted=True).subplots()


def write_comparison(subject: Any, names: Sequence[str], path: Path) -> None:
    """Write the picture of a result or a match: the inputs if they can be drawn, and the trees."""
    from ..plot.comparisons.match import comparison_figure

    write_figure(comparison_figure(subject, names), path)


def write_figure(figure: Any, path: Path) -> None:
    """Write a figure in the format that the name asks for."""
    file = io.BytesIO()
    with silenced("Glyph .* missing"):
        figure.savefig(file, format=path.suffix[1:].lower(), dpi=150)
    write_bytes(path, file.getvalue())
