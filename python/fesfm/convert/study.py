"""What an input asks for, whichever peer it was written for."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from .files import Refusal
from .units import Units
from .values import Value


class Restraint(NamedTuple):
    """The energy `stiffness` (y - `place`)^2 / 2, in the peer's units."""

    cv: str
    keyword: str  # of fix restrain/cv
    stiffness: float
    place: float


@dataclass
class Study:
    peer: str
    source: Path
    units: Units
    cvs: dict[str, Value] = field(default_factory=dict)
    parts: set[str] = field(default_factory=set)  # the CVs that others are made of
    sampled: list[str] = field(default_factory=list)  # by a bias that fix fesfm replaces
    pushed: list[str] = field(default_factory=list)  # by any other
    bounds: dict[tuple[str, str], float] = field(default_factory=dict)  # by CV, lower or upper
    restraints: list[Restraint] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    unneeded: list[str] = field(default_factory=list)  # keywords of sampling and output
    remarks: list[str] = field(default_factory=list)

    @contextmanager
    def attempt(self, what: str) -> Iterator[None]:
        """Name what is refused, and go on with the rest."""
        try:
            yield
        except Refusal as problem:
            self.refusals.append(f"{what}: {problem}.")
        except ArithmeticError:
            self.refusals.append(f"{what}: one of its numbers is too large or too small.")

    def restrain(self, restraints: list[Restraint]) -> None:
        if any(each.stiffness < 0 for each in restraints):
            raise Refusal("it has a negative force constant, which fix restrain/cv cannot take")
        self.restraints += [each for each in restraints if each.stiffness]
        self.pushed += [each.cv for each in restraints]

    def value(self, name: str) -> Value:
        if name not in self.cvs:
            raise Refusal(f"it needs {name}, which is not among the CVs that were converted")
        return self.cvs[name]
