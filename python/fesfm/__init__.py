"""FESFM: free energy surfaces in LAMMPS, and samples from them."""

from typing import TYPE_CHECKING, Any

from .host import open_lammps, plugin_folder

if TYPE_CHECKING:
    from .model import Answer, Barrier, Error, Model, Profile, Surface

__all__ = [
    "Answer",
    "Barrier",
    "Error",
    "Model",
    "Profile",
    "Surface",
    "open_lammps",
    "plugin_folder",
]


def __getattr__(name: str) -> Any:
    """Import NumPy only on demand, since every start of `lmp` imports this package."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import model

    return getattr(model, name)
