"""Loads the plugin into LAMMPS."""

import os
from pathlib import Path
from typing import Any

LIBRARIES = Path(__file__).parent / "lib"


def plugin_folder() -> str:
    """Return the folder of the LAMMPS plugin. The `lmp` command loads it from there.

    This also prepares the environment that LAMMPS inherits: OpenBLAS would start idle threads as it
    loads, and LAMMPS would not find the potential files that come with it.
    """
    potentials = Path(__file__).parent.parent / "lammps" / "share" / "lammps" / "potentials"
    if potentials.is_dir():
        os.environ.setdefault("LAMMPS_POTENTIALS", str(potentials))
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    return str(LIBRARIES)


def open_lammps(**options: Any) -> Any:
    """Return `lammps.lammps(**options)`, with FESFM loaded."""
    import ctypes
    from importlib import metadata

    for file in metadata.files("mpich") or []:
        if file.name == "libmpi.so.12":  # LAMMPS's library does not say where it is
            ctypes.CDLL(str(file.locate()), ctypes.RTLD_GLOBAL)
    from lammps import lammps

    plugin = Path(plugin_folder()) / "fesfmplugin.so"
    instance = lammps(**options)
    if not instance.has_style("fix", "fesfm"):
        instance.command(f'plugin load """{plugin}"""')
    return instance
