"""Sphinx's settings for the manual: `sphinx-build -W -c docs . build/site`, from the top of the repository.

The whole repository is the source folder, so a relative link means the same in the site as in the plain Markdown.
"""

import re
from pathlib import Path

import ddt

project = "ddt"
release = ddt.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxcontrib.katex"]

root_doc = "README"
include_patterns = ["README.md", "CONTRIBUTING.md", "docs/*.md", "validation/formal/README.md"]
exclude_patterns = [".*", "build"]

myst_enable_extensions = ["dollarmath"]
myst_fence_as_directive = ["math"]
myst_heading_anchors = 4
katex_options = "output: 'mathml',"  # the browser draws this itself, so the site needs no network
katex_css_path = "formulas.css"

default_role = "code"
autodoc_default_options = {"members": True, "exclude-members": "features"}  # python.md names only the keyword
autodoc_member_order = "bysource"
autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
napoleon_use_ivar = True
python_use_unqualified_type_names = True

html_theme = "furo"
html_title = f"ddt {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["site/formulas.css"]
html_extra_path = ["site/index.html"]

_PUBLIC_NAMES = set(re.findall(r"`(\w+)", Path(__file__).with_name("python.md").read_text(encoding="utf-8")))


def add_navigation(app, page, source):
    """The sidebar lists the pages in the order of the README's table, and a page that it lacks is a warning."""
    if page == root_doc:
        pages = re.findall(r"^\| \[(.+?)\]\(([\w/]+)\.md\)", source[0].partition("## Manual")[2], re.MULTILINE)
        entries = "".join(f"{title} <{name}>\n" for title, name in pages)
        source[0] += f"\n```{{toctree}}\n:hidden:\n\n{entries}```\n"


def skip_internal_member(app, owner, name, member, skip, options):
    """A method or property is public only if python.md names it."""
    return True if owner == "class" and name not in _PUBLIC_NAMES else None


def setup(app):
    app.connect("source-read", add_navigation)
    app.connect("autodoc-skip-member", skip_internal_member)
