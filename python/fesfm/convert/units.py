"""From a peer's units to those of LAMMPS."""

from typing import NamedTuple

from .files import Refusal

ANGSTROMS = {"a": 1.0, "nm": 10.0, "um": 1e4, "bohr": 0.529177210903}
KILOJOULES_PER_MOLE = {
    "kj/mol": 1.0,
    "j/mol": 1e-3,
    "kcal/mol": 4.184,
    "ev": 96.48533212,
    "ha": 2625.499639,
}


class Sizes(NamedTuple):
    length: float
    energy: float


LAMMPS_UNITS = {
    "real": Sizes(1, KILOJOULES_PER_MOLE["kcal/mol"]),
    "metal": Sizes(1, KILOJOULES_PER_MOLE["ev"]),
    "electron": Sizes(ANGSTROMS["bohr"], KILOJOULES_PER_MOLE["ha"]),
    "nano": Sizes(ANGSTROMS["nm"], 0.602214076),
    "lj": None,
}
GROMACS_UNITS = Sizes(ANGSTROMS["nm"], 1)


class Units:
    """`length` and `energy` are the peer's units, measured in those of the LAMMPS `style`."""

    def __init__(self, style: str, peer: Sizes | None) -> None:
        own = LAMMPS_UNITS[style]
        self.style = style
        self.length = peer.length / own.length if peer and own else 1.0
        self.energy = peer.energy / own.energy if peer and own else 1.0
        self.angstrom = 1 / own.length if own else 1.0

    def require_angstrom(self) -> None:
        if self.angstrom != 1:
            raise Refusal(
                f"its structure file is in Angstrom, and would be read in units {self.style}. "
                "Rescale the file, and write the CV by hand"
            )
