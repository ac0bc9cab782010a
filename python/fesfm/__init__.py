"""FESFM: free energy surfaces in LAMMPS."""

import os
from pathlib import Path


def plugin_folder() -> str:
    """Return the folder of the LAMMPS plugin. The `lmp` command loads it from there.

    OpenBLAS starts idle threads as it loads, unless the environment that LAMMPS inherits says not to.
    LAMMPS finds the potential files that come with it only if that environment names their folder.
    """
    potentials = Path(__file__).parent.parent / "lammps" / "share" / "lammps" / "potentials"
    if potentials.is_dir():
        os.environ.setdefault("LAMMPS_POTENTIALS", str(potentials))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return str(Path(__file__).parent)
