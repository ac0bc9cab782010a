"""Distances and angles, which both peers have. All numbers are in LAMMPS's units."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from .expressions import show
from .files import Refusal
from .values import Atoms, Point, Site, Value, formula, require_few, several, times, total

NEAREST_IMAGE = (
    "it takes the nearest image, or follows the bonds of a molecule, and the original does neither. "
    "They agree within half the box."
)
BY_MASS = "{} is weighted by mass, and the original is not. They agree if the masses are equal."


def of_sites(words: str, *sites: Site) -> Value:
    """The first site may come again in an axis."""
    atoms = tuple(site for site in sites if isinstance(site, Atoms))
    if len(atoms) < len(sites):
        raise Refusal("it has a fixed point, which only a plain distance can take")
    parts = (atoms[:2], atoms[2:]) if words.startswith("distance") else (atoms,)
    if any(len(set(part)) < len(part) for part in parts):
        raise Refusal("it has the same atom or group twice. Give different ones")
    return Value(words, atoms)


def position(site: Site, axis: int) -> Value:
    return of_sites("position {0} " + "xyz"[axis], site)


def component(start: Site, end: Site, axis: int) -> Value:
    """Return x, y or z of `end` less `start`."""
    for point, other, sign in ((start, end, ""), (end, start, "-")):
        if isinstance(point, Point):
            text = f"{sign}difference({{0}},{show(point.place[axis])})"
            note = "the nearest image of a fixed point is right only in a box without tilt."
            return formula(text, position(other, axis)).noting(note)
    return of_sites("distance {0} {1} along " + "xyz"[axis], start, end)


def length(start: Site, end: Site, axes: Sequence[int]) -> Value:
    squares = total([f"{{{k}}}^2" for k in range(len(axes))])
    return formula(f"sqrt({squares})", *(component(start, end, axis) for axis in axes))


def distance(start: Site, end: Site) -> Value:
    if isinstance(start, Point) or isinstance(end, Point):
        return length(start, end, range(3))
    return of_sites("distance {0} {1}", start, end)


def along(start: Site, end: Site, direction: Sequence[float]) -> Value:
    axes = [axis for axis in range(3) if direction[axis]]
    if len(axes) == 1:
        ends = (start, end) if direction[axes[0]] > 0 else (end, start)
        return component(*ends, axes[0])
    size = math.hypot(*direction)
    terms = [times(direction[axis] / size, f"{{{k}}}") for k, axis in enumerate(axes)]
    return formula(total(terms), *(component(start, end, axis) for axis in axes))


def across(start: Site, end: Site, direction: Sequence[float]) -> Value:
    others = [axis for axis in range(3) if not direction[axis]]
    if len(others) < 2:
        return formula("sqrt({0}^2-{1}^2)", distance(start, end), along(start, end, direction))
    if isinstance(start, Point) or isinstance(end, Point):
        return length(start, end, others)
    return of_sites("distance {0} {1} across " + "xyz"[3 - sum(others)], start, end)


def angle(*sites: Site) -> Value:
    return of_sites("angle {0} {1} {2}", *sites)


def dihedral(*sites: Site) -> Value:
    return replace(of_sites("dihedral {0} {1} {2} {3}", *sites), is_periodic=True)


def gyration(atoms: Site, is_by_mass: bool) -> Value:
    value = Value("gyration {0}", (several(atoms),))
    return value if is_by_mass else value.noting(BY_MASS.format("the radius of gyration"))


def pair_distances(first: Sequence[Site], second: Sequence[Site] | None) -> list[Value]:
    """Return those between the two lists, or else within the first."""
    if second is None:
        require_few(math.comb(len(first), 2))
        return [distance(*pair) for pair in itertools.combinations(first, 2)]
    require_few(len(first) * len(second))
    return [distance(a, b) for a in first for b in second if a != b]
