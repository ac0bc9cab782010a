"""Convert an AMBER molecule without a box to a LAMMPS data file, force field lines and radii."""

import argparse
import itertools
import sys
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

Term = tuple[tuple[float, ...], Sequence[Any]]  # its coefficients and its atoms


def number_kinds(kinds: Sequence[Hashable]) -> dict[Any, int]:
    return {kind: k + 1 for k, kind in enumerate(dict.fromkeys(kinds))}


def row(*values: object) -> str:
    return " ".join(f"{v:.12g}" if isinstance(v, float) else str(v) for v in values)


def bonded_terms(parm: Any) -> dict[str, list[Term]]:
    """AMBER's impropers have the form of its dihedrals, so they are dihedrals here."""
    return {
        "Bond": [((b.type.k, b.type.req), (b.atom1, b.atom2)) for b in parm.bonds],
        "Angle": [((a.type.k, a.type.theteq), (a.atom1, a.atom2, a.atom3)) for a in parm.angles],
        "Dihedral": [
            (
                (1, d.type.phi_k, round(abs(d.type.per)), d.type.phase),
                (d.atom1, d.atom2, d.atom3, d.atom4),
            )
            for d in parm.dihedrals
        ],
    }


def end_pair_factors(parm: Any) -> tuple[float, float]:
    """Return the factors on Lennard-Jones and Coulomb pairs that are three bonds apart."""
    scales = {
        (d.type.scnb, d.type.scee) for d in parm.dihedrals if not d.ignore_end and not d.improper
    }
    if len(scales) > 1:
        raise ValueError("its 1-4 pairs are scaled in more than one way, and LAMMPS has one")
    lennard_jones, coulomb = scales.pop() if scales else (2.0, 1.2)
    return 1 / lennard_jones, 1 / coulomb


def require_plain(parm: Any) -> None:
    for is_there, what in (
        (parm.box is not None, "a periodic box; strip the solvent and the box, as with ParmEd"),
        (parm.chamber or parm.amoeba, "CHARMM or AMOEBA terms; use a plain AMBER force field"),
        (parm.has_cmap, "CMAP terms; use a force field without them, such as ff14SB"),
        (
            parm.has_1012() or "LENNARD_JONES_CCOEF" in parm.parm_data,
            "10-12 or 12-6-4 terms; use plain Lennard-Jones terms",
        ),
        (any(atom.mass <= 0 for atom in parm.atoms), "extra points; use a model without them"),
    ):
        if is_there:
            raise ValueError(f"it has {what}")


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


def convert(parm: Any, name: str) -> dict[str, list[str]]:
    """Return the lines of each file."""
    require_plain(parm)
    kinds = [(a.nb_idx, a.mass, a.solvent_radius, a.screen) for a in parm.atoms]
    types, terms = number_kinds(kinds), {k: v for k, v in bonded_terms(parm).items() if v}
    x = parm.coordinates
    # No pair is cut off, even if the molecule stretches out along its longest chain.
    reach = round(
        20 + max(0.5 * sum(b.type.req for b in parm.bonds), float((x.max(0) - x.min(0)).max()) * 2)
    )

    head = [f"{name}, from AMBER", "", row(len(kinds), "atoms"), row(len(types), "atom types")]
    body = [
        "",
        "Masses",
        "",
        *(row(k, kind[1]) for kind, k in types.items()),
        "",
        "Atoms # full",
        "",
    ]
    body += [
        row(a.idx + 1, 1, types[kinds[a.idx]], a.charge, *map(float, x[a.idx])) for a in parm.atoms
    ]
    for noun, listed in terms.items():
        numbers = number_kinds([coefficients for coefficients, _ in listed])
        head += [row(len(listed), f"{noun.lower()}s"), row(len(numbers), f"{noun.lower()} types")]
        body += [
            "",
            f"{noun} Coeffs",
            "",
            *(row(k, *c) for c, k in numbers.items()),
            "",
            f"{noun}s",
            "",
        ]
        body += [
            row(k + 1, numbers[c], *(a.idx + 1 for a in atoms))
            for k, (c, atoms) in enumerate(listed)
        ]
    head += [
        row(float(x[:, a].min()) - 10, float(x[:, a].max()) + 10, f"{n}lo {n}hi")
        for a, n in enumerate("xyz")
    ]

    lennard_jones, coulomb = end_pair_factors(parm)
    script = [
        "units real",
        "atom_style full",
        "boundary f f f",
        f"pair_style lj/cut/coul/cut {reach}",
        "neighbor 2.0 nsq",
    ]
    script += [
        f"{noun.lower()}_style {'fourier' if noun == 'Dihedral' else 'harmonic'}" for noun in terms
    ]
    script += [
        row("special_bonds lj 0 0", lennard_jones, "coul 0 0", coulomb),
        f"read_data data.{name}",
        *pair_lines(parm, types),
    ]
    files = {f"data.{name}": head + body, f"in.{name}": script}
    if all(kind[2] > 0 for kind in types):
        files[f"radii.{name}"] = [
            "# type, radius in Angstrom, screening factor",
            *(row(k, *kind[2:]) for kind, k in types.items()),
        ]
    return files


def main() -> None:
    parser = argparse.ArgumentParser(prog="fesfm-amber", description=__doc__)
    parser.add_argument("prmtop")
    parser.add_argument("coordinates", help="an inpcrd or restart file")
    parser.add_argument("name", help="for data.NAME, in.NAME and radii.NAME")
    arguments = parser.parse_args()
    try:
        import parmed
    except ImportError:
        sys.exit("fesfm-amber needs ParmEd. Run: pip install parmed")
    try:
        files = convert(
            parmed.amber.LoadParm(arguments.prmtop, arguments.coordinates), arguments.name
        )
        if taken := [path for path in files if Path(path).exists()]:
            sys.exit(f"{taken[0]} exists already. Remove it, or give another name")
        for path, lines in files.items():
            Path(path).write_text("\n".join(lines) + "\n")
    except (OSError, ValueError, KeyError, parmed.exceptions.ParmedError) as problem:
        sys.exit(f"Cannot convert {arguments.prmtop}: {problem}")
    print("Wrote", ", ".join(files))
