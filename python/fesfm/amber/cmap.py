"""CMAP terms. One fix cmap holds six maps and ff19SB has sixteen, so there may be several."""

from typing import Any

from .tables import number_kinds, row, section
from .topology import Topology

MAPS_OF_A_FIX = 6
POINTS = 24  # along each angle, from -180 degrees, with the second running fastest as in AMBER


class CorrectionMaps:
    """The lines that they add to each file, and their own files."""

    def __init__(self, topology: Topology, name: str) -> None:
        self.counts: list[str] = []
        self.sections: list[str] = []
        self.fixes: list[str] = []
        self.read_data: list[str] = []
        self.files: dict[str, list[str]] = {}
        terms = topology.parm.cmaps
        if odd := {term.type.resolution for term in terms} - {POINTS}:
            raise ValueError(
                f"it has a CMAP grid of {odd.pop()} points, and LAMMPS takes only {POINTS}; "
                "use a force field with that grid, such as ff19SB"
            )
        grids = [tuple(term.type.grid) for term in terms]
        maps = list(dict.fromkeys(grids))
        for k, start in enumerate(range(0, len(maps), MAPS_OF_A_FIX), 1):
            types = number_kinds(maps[start : start + MAPS_OF_A_FIX])
            rows = [
                row(types[grid], *(topology.ids[getattr(term, f"atom{j}")] for j in range(1, 6)))
                for term, grid in zip(terms, grids, strict=True)
                if grid in types
            ]
            self.add_fix(f"cmap{k}", name, types, rows)

    def add_fix(self, fix: str, name: str, types: dict[Any, int], rows: list[str]) -> None:
        """A count may have no other word, so its blanks tell read_data which fix it is for."""
        blanks = " " * (len(self.counts) + 1)
        self.counts.append(f"{len(rows)}{blanks}crossterms")
        self.sections += section(fix.upper(), (row(k, text) for k, text in enumerate(rows, 1)))
        self.fixes += [f"fix {fix} all cmap {fix}.{name}", f"fix_modify {fix} energy yes"]
        self.read_data.append(f'fix {fix} "{self.counts[-1]}" {fix.upper()}')
        lines = self.files[f"{fix}.{name}"] = ["# CMAP grids from AMBER, in kcal/mol"]
        for grid, k in types.items():
            lines += section(f"# type {k}", (row(*grid[j : j + 6]) for j in range(0, len(grid), 6)))
