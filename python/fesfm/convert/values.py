"""A CV in the words of compute cv, before its groups and its parts have names."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from .expressions import show
from .files import Refusal

MOST_TERMS = 300  # of a CV that is written out as a formula


@dataclass(frozen=True)
class Atoms:
    """An atom, or a group. Without `ids` it is the group of all atoms."""

    ids: tuple[int, ...] = ()
    name: str = field(default="", compare=False)
    notes: tuple[str, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Point:
    """A fixed place, in LAMMPS's units."""

    place: tuple[float, ...]


Site = Atoms | Point


@dataclass(frozen=True, eq=False)
class Value:
    """`words` has {0}, {1} and so on for the operands. `notes` say how it differs from the peer's."""

    words: str
    operands: tuple["Atoms | Value | Path", ...] = ()
    scale: float = 1  # ours over the peer's
    is_periodic: bool = False
    centre: float | None = None  # the peer wraps it about this, and we do not
    notes: tuple[str, ...] = ()

    def noting(self, *notes: str) -> "Value":
        return replace(self, notes=self.notes + notes)

    def scaled(self, scale: float) -> "Value":
        return replace(self, scale=scale)

    def as_peer(self, place: int) -> str:
        """Return a formula of the peer's number, where this is the operand at `place`."""
        text = f"{{{place}}}"
        if self.centre is not None:
            text = f"difference({text},{show(self.centre)})"
            text = f"({text}{self.centre:+.12g})" if self.centre else text
        return text if math.isclose(self.scale, 1) else f"({text}/{show(self.scale)})"


def group_of(ids: Iterable[int], name: str) -> Atoms:
    listed = sorted(ids)
    if not listed:
        raise Refusal(f"its group {name} has no atoms. Give it some")
    if len(set(listed)) < len(listed):
        raise Refusal(f"its group {name} has an atom twice, which a LAMMPS group cannot")
    return Atoms(tuple(listed), name)


def several(atoms: Site) -> Atoms:
    if isinstance(atoms, Point) or len(atoms.ids) == 1:
        raise Refusal("it has a single point in place of a group. Give it several atoms")
    return atoms


def formula(text: str, *operands: Value) -> Value:
    return Value(f'expr "{text}"', operands)


def require_few(terms: int) -> None:
    if terms > MOST_TERMS:
        raise Refusal(f"as a formula it would have {terms} terms, and {MOST_TERMS} is the limit")


def total(terms: Sequence[str]) -> str:
    return "+".join(terms).replace("+-", "-")


def times(factor: float, text: str) -> str:
    return {1.0: text, -1.0: f"-{text}"}.get(factor, f"{show(factor)}*{text}")


def power(text: str, exponent: float) -> str:
    return text if exponent == 1 else f"{text}^{show(exponent)}"
