"""Rows and sections of LAMMPS's files."""

from collections.abc import Hashable, Iterable
from typing import Any


def number_kinds(kinds: Iterable[Hashable]) -> dict[Any, int]:
    return {kind: k + 1 for k, kind in enumerate(dict.fromkeys(kinds))}


def row(*values: object) -> str:
    return " ".join(f"{v:.12g}" if isinstance(v, float) else str(v) for v in values)


def section(title: str, rows: Iterable[str]) -> list[str]:
    return ["", title, "", *rows]
