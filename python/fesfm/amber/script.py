"""The LAMMPS input that reads the data file and sets the force field."""

import itertools
from typing import Any

from .cmap import CorrectionMaps
from .tables import row
from .topology import Topology
from .water import is_hydrogen

CUTOFF = 9.0  # Angstrom, in a periodic box
TIP4P_MARGIN = 3.5  # the skin of the neighbor list, and the size of a water


def end_pair_factors(parm: Any) -> tuple[float, float]:
    """Return the factors on Lennard-Jones and Coulomb pairs that are three bonds apart."""
    scales = {
        (d.type.scnb, d.type.scee) for d in parm.dihedrals if not d.ignore_end and not d.improper
    }
    if len(scales) > 1:
        raise ValueError("its 1-4 pairs are scaled in more than one way, and LAMMPS has one")
    lennard_jones, coulomb = scales.pop() if scales else (2.0, 1.2)
    return 1 / lennard_jones, 1 / coulomb


def pair_lines(parm: Any, types: dict[Any, int]) -> list[str]:
    """Every pair of types is given, so that changes to the mixing rule carry over."""
    data, lines = parm.parm_data, []
    for (first, i), (second, j) in itertools.combinations_with_replacement(types.items(), 2):
        index = (
            data["NONBONDED_PARM_INDEX"][parm.ptr("NTYPES") * (first[0] - 1) + second[0] - 1] - 1
        )
        a, b = (data[f"LENNARD_JONES_{name}COEF"][index] if index >= 0 else 0 for name in "AB")
        if (a > 0) != (b > 0):
            raise ValueError("it has a pair with only half of the Lennard-Jones terms")
        lines.append(
            row("pair_coeff", i, j, *((b * b / (4 * a), (a / b) ** (1 / 6)) if a > 0 else (0, 1)))
        )
    return lines


def isolated_pairs(parm: Any) -> list[str]:
    """No pair is cut off, even if the molecule stretches out along its longest chain."""
    x = parm.coordinates
    reach = round(
        20 + max(0.5 * sum(b.type.req for b in parm.bonds), float((x.max(0) - x.min(0)).max()) * 2)
    )
    return ["boundary f f f", f"pair_style lj/cut/coul/cut {reach}", "neighbor 2.0 nsq"]


def water_types(topology: Topology) -> tuple[list[int], list[int]]:
    """Return those of its bonds, and of its angles."""
    oxygens = {water.oxygen for water in topology.waters}
    return topology.types_of("Bond", oxygens), topology.types_of("Angle", oxygens)


def periodic_pairs(topology: Topology) -> list[str]:
    style, more = "lj/cut/coul/long", []
    if topology.fourth_site:
        atoms = [{topology.kind(water[k]) for water in topology.waters} for k in range(3)]
        bonds, angles = water_types(topology)
        if len(set.union(*atoms)) != 2 or len(bonds) != 1 or len(angles) != 1:
            raise ValueError("its four-site waters are not all alike; use one kind of water")
        types = (topology.types[kinds.pop()] for kinds in atoms[:2])
        style = row("lj/cut/tip4p/long", *types, *bonds, *angles, topology.fourth_site)
        more = [row("comm_modify cutoff", CUTOFF + TIP4P_MARGIN)]
    return ["boundary p p p", row("pair_style", style, CUTOFF), "pair_modify tail yes", *more]


def shake_hint(topology: Topology) -> list[str]:
    bonds = topology.types_of("Bond", set(filter(is_hydrogen, topology.atoms)))
    angles = water_types(topology)[1]
    words = row("b", *bonds, *(["a", *angles] if angles else []))
    hint = [
        "# For dynamics at 2 fs, hold the bonds to hydrogen. Water models such as TIP3P and OPC must",
        "# be rigid. Put this line after any minimization, and before a barostat:",
        f"# fix rigid all shake 1e-6 50 0 {words}",
    ]
    return hint if bonds else []


def script_lines(topology: Topology, maps: CorrectionMaps, name: str) -> list[str]:
    parm = topology.parm
    lennard_jones, coulomb = end_pair_factors(parm)
    lines = [
        "units real",
        "atom_style full",
        *(periodic_pairs(topology) if topology.is_periodic else isolated_pairs(parm)),
        *(
            f"{noun.lower()}_style {'fourier' if noun == 'Dihedral' else 'harmonic'}"
            for noun in topology.terms
        ),
        row("special_bonds lj 0 0", lennard_jones, "coul 0 0", coulomb),
        *maps.fixes,
        row(f"read_data data.{name}", *maps.read_data),
        *pair_lines(parm, topology.types),
    ]
    if topology.is_periodic:
        lines.append(f"kspace_style pppm{'/tip4p' if topology.fourth_site else ''} 1e-5")
        lines += shake_hint(topology)
    return lines
