"""Writes the commands `group` and `compute` that some CVs need."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from .files import Refusal
from .values import Atoms, Value

MOST_CVS = 12  # of one compute cv: FESFM_MAX_COMPONENTS
GRID_CVS = 3  # of one surface: FESFM_MAX_CVS
MOST_GROUPS = 31  # of LAMMPS, besides `all`


def id_ranges(ids: Sequence[int]) -> Iterator[str]:
    start = 0
    while start < len(ids):
        end = min(start + 1, len(ids) - 1)
        stride = ids[end] - ids[start]
        while end + 1 < len(ids) and ids[end + 1] - ids[end] == stride:
            end += 1
        if end - start < 2:
            yield str(ids[start])
            start += 1
        else:
            yield f"{ids[start]}:{ids[end]}" + (f":{stride}" if stride > 1 else "")
            start = end + 1


class Definitions:
    """Defines each group and each part once. All names start with cv_, to be clear of the user's."""

    def __init__(self) -> None:
        self.groups: dict[Atoms, str] = {}
        self.spelled: dict[Value, str] = {}
        self.references: dict[str, str] = {}
        self.new_groups: list[str] = []
        self.new_parts: list[list[str]] = []
        self.helpers = 0

    def compute(self, name: str, values: Sequence[Value]) -> list[str]:
        """Return the lines of that compute, after those that it needs and that are new."""
        words = [self.spell(value) for value in values]
        computes = [(f"cv_{self.helpers + k}", parts) for k, parts in enumerate(self.new_parts, 1)]
        lines = self.new_groups + [
            f"compute {each} all cv {' '.join(parts)}" for each, parts in [*computes, (name, words)]
        ]
        self.helpers += len(computes)
        self.new_groups, self.new_parts = [], []
        return lines

    def spell(self, value: Value) -> str:
        if value not in self.spelled:
            self.spelled[value] = value.words.format(*map(self.refer, value.operands))
        return self.spelled[value]

    def refer(self, operand: Atoms | Value | Path) -> str:
        if isinstance(operand, Atoms):
            return self.site(operand)
        if isinstance(operand, Path):
            return str(operand) if re.fullmatch(r"[-\w./]+", str(operand)) else f'"{operand}"'
        words = self.spell(operand)
        if words not in self.references:
            if not self.new_parts or len(self.new_parts[-1]) == MOST_CVS:
                self.new_parts.append([])
            self.new_parts[-1].append(words)
            number = self.helpers + len(self.new_parts)
            self.references[words] = f"c_cv_{number}[{len(self.new_parts[-1])}]"
        return self.references[words]

    def site(self, atoms: Atoms) -> str:
        if len(atoms.ids) < 2:
            return str(atoms.ids[0]) if atoms.ids else "g_all"
        if atoms not in self.groups:
            if len(self.groups) == MOST_GROUPS:
                raise Refusal(
                    f"its CVs need over {MOST_GROUPS} groups, which is all that LAMMPS has. "
                    "Choose fewer with --cvs"
                )
            name = "cv_" + re.sub(r"\W", "_", atoms.name, flags=re.ASCII)[:32]
            while name in self.groups.values():
                name += "_"
            self.groups[atoms] = name
            self.new_groups.append(f"group {name} id {' '.join(id_ranges(atoms.ids))}")
        return f"g_{self.groups[atoms]}"
