"""FESFM: free energy surfaces in LAMMPS."""

from pathlib import Path


def plugin_folder() -> str:
    """Return the folder of the LAMMPS plugin. The `lmp` command loads it from there."""
    return str(Path(__file__).parent)
