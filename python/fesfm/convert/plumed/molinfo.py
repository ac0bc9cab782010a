"""The atoms that a word such as @phi-3 or @CA-A_12 selects from the structure of MOLINFO."""

import re
from collections.abc import Sequence

from ..files import PdbAtom, Refusal

# The names that each atom may have, and its residue relative to the one that is named.
TORSIONS = {
    "phi": (("C", -1), ("N", 0), ("CA", 0), ("C", 0)),
    "psi": (("N", 0), ("CA", 0), ("C", 0), ("N", 1)),
    "omega": (("CA", -1), ("C", -1), ("N", 0), ("CA", 0)),
    "chi1": (("N", 0), ("CA", 0), ("CB", 0), ("CG|CG1|OG|OG1|SG", 0)),
}


def select(word: str, structure: Sequence[PdbAtom]) -> list[int]:
    parts = re.fullmatch(r"@([^-]+)-(?:(\w)_|([A-Za-z]))?(\d+)", word)
    if not parts:
        raise Refusal(f"the selection {word} is not known here. Give atom numbers")
    if not structure:
        raise Refusal(f"{word} needs the structure of a MOLINFO. Add one, or give atom numbers")
    chain, found = parts[2] or parts[3], []
    for name, shift in TORSIONS.get(parts[1], [(re.escape(parts[1]), 0)]):
        matches = [
            atom.serial
            for atom in structure
            if atom.residue == int(parts[4]) + shift
            and chain in (None, atom.chain)
            and re.fullmatch(name, atom.name)
        ]
        if not matches:
            raise Refusal(f"{word} is no atom, phi, psi, omega or chi1 of MOLINFO. Give numbers")
        found.append(matches[0])
    return found
