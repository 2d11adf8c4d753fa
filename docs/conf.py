"""Settings of the manual's site: `python run.py docs`."""

import re
from typing import Any

from mtkit import __version__

project = "mtkit"
release = __version__
copyright = "2026, the mtkit developers"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
myst_heading_anchors = 3
autodoc_member_order = "bysource"
autodoc_typehints = "none"
default_role = "code"
# As parameters, attributes may share a line.
napoleon_custom_sections = [("Attributes", "params_style")]


def without_private_arguments(*event: Any) -> tuple[str | None, str | None]:
    """Return a signature without the arguments that are for mtkit's own use."""
    *_, signature, returns = event
    return signature and re.sub(r", \*(?=\))", "", re.sub(r", _\w+=[^,)]+", "", signature)), returns


def setup(app: Any) -> None:
    """Let Sphinx call that."""
    app.connect("autodoc-process-signature", without_private_arguments)
