"""The atom groups of Colvars."""

import re
from pathlib import Path

from ..files import Refusal, atom_number, locate, read_index, read_pdb
from ..keywords import Entry, Keywords
from ..study import Study
from ..values import Point, Site, group_of
from .syntax import block, vector

FITTING = "centerToReference", "centerReference", "centerToOrigin", "rotate(To)?Reference"


def marked_atoms(path: Path, keys: Keywords, column_key: str) -> list[int]:
    """Return the places of the atoms that a column of a PDB file marks."""
    column, wanted = keys.text(column_key).upper(), keys.number(column_key + "Value", 0)
    if column not in ("O", "B", "OCCUPANCY", "BETA"):
        raise Refusal(f"its {column_key} is {column}. Mark the atoms in column O or B")
    marks = [atom.occupancy if column[0] == "O" else atom.beta for atom in read_pdb(path)[0]]
    return [k for k, mark in enumerate(marks, 1) if (mark == wanted if wanted else mark != 0)]


class Groups:
    def __init__(self, study: Study) -> None:
        self.study = study
        self.indexed: dict[str, list[int]] = {}
        self.named: dict[str, list[int]] = {}

    def file(self, name: str) -> Path:
        return locate(name.strip(), self.study.source)

    def add_index(self, name: str) -> None:
        for group, ids in read_index(self.file(name)).items():
            if self.indexed.setdefault(group, ids) != ids:
                raise Refusal(f"an earlier index file has another group {group}. Rename one")

    def read(self, entry: Entry, owner: str) -> Site:
        keys = block(entry)
        if entry.key.lower() == "atoms" and keys.has("|".join(FITTING)):  # even `off` changes it
            raise Refusal("its atoms have a fit of their own. Leave that out to get the usual one")
        keys.take_all("printAtomIDs|scalable|enableFitGradients")
        name = keys.text("name", "")
        if keys.has("dummyAtom"):
            place = vector(keys.text("dummyAtom"))
            keys.finish()
            return Point(tuple(x * self.study.units.length for x in place))
        ids, origin = self.members(keys)
        self.named[name] = ids
        if any(keys.flag(key) for key in FITTING):
            raise Refusal(
                f"its {entry.key} is in a moving frame (centerToReference or rotateToReference). "
                "Measure along an axis of two groups instead"
            )
        keys.finish()
        return group_of(set(ids), name or origin or f"{owner}_{entry.key.lower()}")

    def members(self, keys: Keywords) -> tuple[list[int], str]:
        """Return the atoms, and the name of a group that they come from."""
        ids = [atom_number(w) for e in keys.take_all("atomNumbers") for w in e.text.split()]
        for entry in keys.take_all("atomNumbersRange"):
            ends = [atom_number(word) for word in re.split(r"\s*-\s*", entry.text.strip())]
            if len(ends) != 2 or not 0 <= ends[1] - ends[0] < 1e8:
                raise Refusal(f"'{entry.text.strip()}' is no range. Write it as in 1-20")
            ids += range(ends[0], ends[1] + 1)
        if keys.has("atomsFile"):
            ids += marked_atoms(self.file(keys.text("atomsFile")), keys, "atomsCol")
        origin = ""
        for key, known in (("indexGroup", self.indexed), ("atomsOfGroup", self.named)):
            if name := keys.text(key, ""):
                if name not in known:
                    raise Refusal(f"its {key} {name} is not defined. Check the name and indexFile")
                ids, origin = ids + known[name], "" if ids else name
        return ids, origin
