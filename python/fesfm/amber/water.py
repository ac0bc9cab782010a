"""AMBER's rigid water, in the form that fix shake and the TIP4P styles need."""

import math
from typing import Any, NamedTuple


class Water(NamedTuple):
    oxygen: Any
    first: Any
    second: Any
    extra: Any  # the massless fourth site, or None

    def bond(self, one: Any, other: Any) -> Any:
        """Return the type of the bond between two of its atoms, or None."""
        return next((bond.type for bond in one.bonds if other in bond), None)

    def angle(self) -> tuple[float, float] | None:
        """Return K and theta of the angle that is as stiff as its bond from H to H, if it has one."""
        across = self.bond(self.first, self.second)
        if not across:
            return None
        side = self.bond(self.oxygen, self.first).req
        half = math.asin(across.req / (2 * side))
        return across.k * (side * math.cos(half)) ** 2, math.degrees(2 * half)


def is_hydrogen(atom: Any) -> bool:
    """Its mass may have been raised, to allow a longer step."""
    return bool(atom.mass > 0 and (atom.atomic_number == 1 or atom.mass < 1.1))


def find_waters(parm: Any) -> list[Water]:
    """They are told by their bonds, since their residues have many names."""
    waters = []
    for residue in parm.residues:
        first, *rest = residue.atoms
        hydrogens, extra = rest[:2], rest[2:]
        if (
            first.atomic_number == 8
            and len(rest) in (2, 3)
            and all(is_hydrogen(atom) and atom in first.bond_partners for atom in hydrogens)
            and all(atom.mass <= 0 for atom in extra)
            and all(atom in rest for atom in first.bond_partners)
        ):
            waters.append(Water(first, *hydrogens, *(extra or [None])))
    return waters


def fourth_site_distance(waters: list[Water]) -> float | None:
    """Return how far it is from the oxygen, if the waters have one."""
    if not any(water.extra for water in waters):
        return None
    models = {
        (w.extra and getattr(w.bond(w.oxygen, w.extra), "req", None), w.angle(), w.oxygen.nb_idx)
        for w in waters
    }
    if len(models) > 1:
        raise ValueError("it mixes four-site water with another model; use one kind of water")
    distance = models.pop()[0]
    if not distance or any(water.oxygen.charge or water.extra.epsilon for water in waters):
        raise ValueError("its four-site water is not built like TIP4P; use OPC or TIP4P-Ew")
    return float(distance)
