"""Settings for Sphinx. Build the manual with: sphinx-build -W doc build/html"""

from pygments.lexers.shell import BashLexer
from sphinx.highlighting import lexers

project = "FESFM"
author = "the FESFM developers"
html_show_copyright = False
lexers["lammps"] = BashLexer()  # its comments and variables look the same
