"""Settings of the manual's site: `python run.py docs`."""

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
