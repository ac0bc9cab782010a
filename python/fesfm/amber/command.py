"""Convert an AMBER system to a LAMMPS data file and force field lines."""

import argparse
import sys
from pathlib import Path
from typing import Any

from .box import box_lines
from .cmap import CorrectionMaps
from .script import script_lines
from .tables import row
from .topology import Topology


def convert(parm: Any, name: str) -> dict[str, list[str]]:
    """Return the lines of each file."""
    topology = Topology(parm)
    maps = CorrectionMaps(topology, name)
    head = [f"{name}, from AMBER", "", *topology.counts(), *maps.counts, *box_lines(parm)]
    files = {
        f"data.{name}": head + topology.sections() + maps.sections,
        f"in.{name}": script_lines(topology, maps, name),
        **maps.files,
    }
    if not topology.is_periodic and all(kind[2] > 0 for kind in topology.types):
        files[f"radii.{name}"] = [
            "# type, radius in Angstrom, screening factor",
            *(row(k, *kind[2:4]) for kind, k in topology.types.items()),
        ]
    return files


def load(prmtop: str, coordinates: str) -> Any:
    try:
        import parmed
    except ImportError:
        sys.exit("fesfm-amber needs ParmEd. Run: pip install parmed")
    try:
        return parmed.amber.LoadParm(prmtop, coordinates)
    except Exception as problem:  # ParmEd raises all kinds for a bad file
        raise ValueError(
            f"ParmEd cannot read it with {coordinates} ({problem}); give a whole prmtop, and "
            "then an inpcrd or restart file of the same atoms"
        ) from None


def main() -> None:
    parser = argparse.ArgumentParser(prog="fesfm-amber", description=__doc__)
    parser.add_argument("prmtop")
    parser.add_argument("coordinates", help="an inpcrd or restart file")
    parser.add_argument("name", help="for data.NAME, in.NAME and the files that go with them")
    arguments = parser.parse_args()
    try:
        parm = load(arguments.prmtop, arguments.coordinates)
        files = convert(parm, arguments.name)
        if taken := [path for path in files if Path(path).exists()]:
            sys.exit(f"{taken[0]} exists already. Remove it, or give another name")
        for path, lines in files.items():
            Path(path).write_text("\n".join(lines) + "\n")
    except (OSError, ValueError) as problem:
        sys.exit(f"Cannot convert {arguments.prmtop}: {problem}")
    print("Wrote", ", ".join(files))
    if extra := [atom.idx for atom in parm.atoms if atom.mass <= 0]:
        print(
            f"Water has no atom for its fourth site, so only atoms 1 to {extra[0]} keep their IDs"
        )
    if parm.box is not None:
        print(f"Before dynamics, see the note on fix shake in in.{arguments.name}")
