"""The atoms and the bonded terms, numbered as LAMMPS gets them."""

from collections.abc import Sequence
from typing import Any

from .tables import number_kinds, row, section
from .water import find_waters, fourth_site_distance

Term = tuple[tuple[float, ...], Sequence[Any]]  # its coefficients and its atoms


def require_plain(parm: Any) -> None:
    for is_there, what in (
        (parm.chamber or parm.amoeba, "CHARMM or AMOEBA terms; use a plain AMBER force field"),
        (
            parm.has_1012() or "LENNARD_JONES_CCOEF" in parm.parm_data,
            "10-12 or 12-6-4 terms; use plain Lennard-Jones terms",
        ),
    ):
        if is_there:
            raise ValueError(f"it has {what}")


class Topology:
    """In a periodic box, water loses its bond from H to H, and gives its fourth site to the oxygen."""

    def __init__(self, parm: Any) -> None:
        require_plain(parm)
        self.parm, self.is_periodic = parm, parm.box is not None
        self.waters = find_waters(parm) if self.is_periodic else []
        self.fourth_site = fourth_site_distance(self.waters)
        self.moved_charges = {w.oxygen: w.extra.charge for w in self.waters if w.extra}
        self.atoms = [atom for atom in parm.atoms if atom.mass > 0]
        if len(self.atoms) + len(self.moved_charges) < len(parm.atoms):
            raise ValueError(
                "it has extra points, other than those of four-site water in a periodic box; "
                "use a model without them"
            )
        self.ids = number_kinds(self.atoms)
        self.types = number_kinds(map(self.kind, self.atoms))
        self.terms = {noun: terms for noun, terms in self.bonded_terms().items() if terms}
        self.term_types = {
            noun: number_kinds(coefficients for coefficients, _ in terms)
            for noun, terms in self.terms.items()
        }

    def kind(self, atom: Any) -> tuple[int, float, float, float, bool]:
        """The TIP4P styles tell water by its types."""
        in_tip4p = atom.residue.atoms[0] in self.moved_charges
        return atom.nb_idx, atom.mass, atom.solvent_radius, atom.screen, in_tip4p

    def bonded_terms(self) -> dict[str, list[Term]]:
        """AMBER's impropers have the form of its dihedrals, so they are dihedrals here."""
        parm = self.parm
        terms: dict[str, list[Term]] = {
            "Bond": [((b.type.k, b.type.req), (b.atom1, b.atom2)) for b in parm.bonds],
            "Angle": [
                ((a.type.k, a.type.theteq), (a.atom1, a.atom2, a.atom3)) for a in parm.angles
            ],
            "Dihedral": [
                (
                    (1, d.type.phi_k, round(abs(d.type.per)), d.type.phase),
                    (d.atom1, d.atom2, d.atom3, d.atom4),
                )
                for d in parm.dihedrals
            ],
        }
        bent = {atoms[1] for _, atoms in terms["Angle"] if all(a in self.ids for a in atoms)}
        terms["Angle"] += [
            (angle, (water.first, water.oxygen, water.second))
            for water in self.waters
            if (angle := water.angle()) and water.oxygen not in bent
        ]
        across = {frozenset((water.first, water.second)) for water in self.waters}
        return {
            noun: [
                (coefficients, atoms)
                for coefficients, atoms in listed
                if all(atom in self.ids for atom in atoms) and frozenset(atoms) not in across
            ]
            for noun, listed in terms.items()
        }

    def types_of(self, noun: str, atoms: set[Any]) -> list[int]:
        """Return the types of the terms that have one of those atoms."""
        terms = self.terms.get(noun, [])
        return sorted({self.term_types[noun][c] for c, own in terms if not atoms.isdisjoint(own)})

    def molecules(self) -> dict[Any, int]:
        """Without a box, all is one molecule."""
        found: dict[Any, int] = {} if self.is_periodic else dict.fromkeys(self.atoms, 1)
        count = 0
        for first in self.atoms:
            waiting = [] if first in found else [first]
            count += len(waiting)
            while waiting:
                found[atom := waiting.pop()] = count
                waiting += [other for other in atom.bond_partners if other not in found]
        return found

    def counts(self) -> list[str]:
        lines = [row(len(self.atoms), "atoms"), row(len(self.types), "atom types")]
        for noun, terms in self.terms.items():
            lines.append(row(len(terms), f"{noun.lower()}s"))
            lines.append(row(len(self.term_types[noun]), f"{noun.lower()} types"))
        return lines

    def sections(self) -> list[str]:
        x, molecules = self.parm.coordinates, self.molecules()
        lines = section("Masses", (row(k, kind[1]) for kind, k in self.types.items()))
        lines += section("Atoms # full", [])
        for atom, k in self.ids.items():
            charge = self.moved_charges.get(atom, atom.charge)
            place = map(float, x[atom.idx])
            lines.append(row(k, molecules[atom], self.types[self.kind(atom)], charge, *place))
        for noun, terms in self.terms.items():
            numbers = self.term_types[noun]
            lines += section(f"{noun} Coeffs", (row(k, *c) for c, k in numbers.items()))
            lines += section(f"{noun}s", [])
            for k, (coefficients, atoms) in enumerate(terms, 1):
                lines.append(row(k, numbers[coefficients], *(self.ids[atom] for atom in atoms)))
        return lines
