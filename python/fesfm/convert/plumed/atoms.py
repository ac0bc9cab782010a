"""Lists of atoms, groups and virtual atoms."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ..files import PdbAtom, Refusal, atom_number, locate, read_index, read_pdb
from ..geometry import BY_MASS
from ..keywords import Keywords
from ..study import Study
from ..values import Atoms, Point, Site, group_of
from . import molinfo

ALL_ATOMS = 0  # in a list, for @mdatoms
Member = int | Site  # a site is a virtual atom


def real_atoms(members: Sequence[Member]) -> list[int]:
    ids = [member for member in members if isinstance(member, int)]
    if len(ids) < len(members):
        raise Refusal("it has a virtual atom in a group, and LAMMPS's groups hold only real ones")
    if ALL_ATOMS in ids:
        raise Refusal("the number of @mdatoms is not known here. Give a range of atom numbers")
    return ids


class Selections:
    """The labels that stand for atoms, and the actions that define them."""

    def __init__(self, study: Study) -> None:
        self.study = study
        self.lists: dict[str, list[Member]] = {}
        self.structure: list[PdbAtom] = []
        self.is_turned = False

    def file(self, name: str) -> Path:
        return locate(name, self.study.source)

    def require_lab_frame(self) -> None:
        if self.is_turned:
            raise Refusal("it is in a frame that moves. Measure along an axis of two groups")

    def indexed(self, file: str, name: str = "") -> list[int]:
        groups = read_index(self.file(file))
        if name and name not in groups:
            raise Refusal(f"{file} has no group {name}. It has {', '.join(groups)}")
        return groups[name or next(iter(groups))]

    def expand(self, word: str) -> Sequence[Member]:
        if ends := re.fullmatch(r"(\d+)-(\d+)(?::(-?\d+))?", word):
            first, last, stride = atom_number(ends[1]), atom_number(ends[2]), int(ends[3] or 1)
            if stride == 0 or not 0 <= (last - first) / stride < 1e8:
                raise Refusal(f"'{word}' is no range. Write it as in 1-20 or 1-20:3")
            return range(first, last + (1 if stride > 0 else -1), stride)
        if word in self.lists:
            return self.lists[word]
        if word in ("@mdatoms", "@allatoms"):
            if word == "@allatoms":  # which holds the virtual ones too
                real_atoms([m for each in self.lists.values() for m in each if m != ALL_ATOMS])
            return [ALL_ATOMS]
        if word.startswith("@ndx:"):
            return self.indexed(*(word[5:].strip("{}").split() or [""])[:2])
        if word.startswith("@"):
            return molinfo.select(word, self.structure)
        if re.match(r"[-+\d]", word):
            return [atom_number(word)]
        raise Refusal(f"it needs {word}, which is not among the atoms that were converted")

    def members(self, keys: Keywords, key: str) -> list[Member]:
        words = keys.words(key)
        if words[:1] and words[0].startswith("@ndx:"):  # the braces may enclose all of it
            words = [f"{words[0]} {' '.join(words[1:])}"] if "{" not in words[0] else words
        return [member for word in words for member in self.expand(word)]

    def sites(self, keys: Keywords, key: str, *counts: int) -> list[Site]:
        if not keys.has(key) and (numbered := keys.matching(key + r"\d+|VECTOR.")):
            raise Refusal(f"FESFM has nothing for its {numbered[0].key}. Give one CV by {key}")
        members = self.members(keys, key)
        real_atoms([member for member in members if isinstance(member, int)])
        if counts and len(members) not in counts:
            raise Refusal(f"its {key} has {len(members)} atoms. Give {counts[0]}")
        if any(isinstance(member, Point) for member in members):
            self.require_lab_frame()
        return [Atoms((member,)) if isinstance(member, int) else member for member in members]

    def group(self, keys: Keywords, key: str, name: str) -> Atoms:
        """If it is a GROUP, it keeps that label."""
        label = "".join(entry.text for entry in keys.matching(key))
        members = self.members(keys, key)
        if members == [ALL_ATOMS]:
            return Atoms()
        return group_of(real_atoms(members), label if label in self.lists else name)

    def define_group(self, keys: Keywords) -> list[Member]:
        members: list[Member] = []
        if keys.has("NDX_FILE"):
            members += self.indexed(keys.text("NDX_FILE"), keys.text("NDX_GROUP", ""))
        else:
            members += self.members(keys, "ATOMS")
        if keys.has("REMOVE"):
            removed = Counter(real_atoms(self.members(keys, "REMOVE")))
            listed, members = real_atoms(members), []
            for atom in listed:  # one that is there twice must be removed twice
                removed[atom] -= 1
                members += [atom] if removed[atom] < 0 else []
        is_sorted, is_unique = keys.flag("SORT"), keys.flag("UNIQUE")
        if is_sorted or is_unique:
            members = [*sorted(set(real_atoms(members)) if is_unique else real_atoms(members))]
        return members

    def define_centre(self, keys: Keywords, label: str, is_by_mass: bool) -> list[Member]:
        atoms = self.group(keys, "ATOMS", label)
        weights = set(keys.words("WEIGHTS", ""))
        if len(weights) > 1 or any(w[0].isalpha() or w == "@Charges" for w in weights):
            raise Refusal("it has WEIGHTS, and the centre of a LAMMPS group is that of its mass")
        is_by_mass |= keys.flag("MASS") or "@Masses" in weights
        notes = [] if is_by_mass else [BY_MASS.format(f"the centre {label}")]
        if keys.flag("NOPBC"):
            notes.append(f"the centre {label} is that of whole molecules, despite its NOPBC.")
        return [replace(atoms, notes=tuple(notes if len(atoms.ids) != 1 else ()))]

    def define_point(self, keys: Keywords) -> list[Member]:
        return [Point(tuple(x * self.study.units.length for x in keys.numbers("AT", 3)))]

    def read_structure(self, keys: Keywords) -> None:
        self.structure = read_pdb(self.file(keys.text("STRUCTURE")))[0]
