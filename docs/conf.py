"""Sphinx's settings for `make docs`."""

import sys
from pathlib import Path

from pygments.lexers.special import TextLexer
from sphinx.highlighting import lexers

sys.path.insert(0, str(Path(__file__).parents[1]))
from fairclust import __version__

project = "fairclust"
version = release = __version__
copyright = "The fairclust maintainers"

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
html_theme = "furo"
myst_heading_anchors = 3
lexers["csv"] = TextLexer()

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # the docstrings say in words what each argument may be
napoleon_use_ivar = True
napoleon_use_param = False  # so that several arguments can share a line
default_role = "literal"
