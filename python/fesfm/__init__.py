"""FESFM: free energy surfaces in LAMMPS."""

import os
from pathlib import Path


def plugin_folder() -> str:
    """Return the folder of the LAMMPS plugin. The `lmp` command loads it from there.

    OpenBLAS starts idle threads as it loads, unless the environment that LAMMPS inherits says not to.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return str(Path(__file__).parent)
