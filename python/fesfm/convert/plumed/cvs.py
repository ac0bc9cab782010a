"""The actions that give a CV of atoms. Each returns its values by the names of its components."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from .. import geometry
from ..expressions import show
from ..files import Refusal, read_pdb
from ..values import Atoms, Value, formula, group_of, several
from .atoms import Selections
from .syntax import Action

DEGREES = 180 / math.pi


def distance(action: Action, atoms: Selections) -> dict[str, Value]:
    start, end = atoms.sites(action.keys, "ATOMS", 2)
    length = atoms.study.units.length
    if not action.keys.flag("COMPONENTS"):
        return {"": geometry.distance(start, end).scaled(length)}
    atoms.require_lab_frame()
    return {n: geometry.component(start, end, k).scaled(length) for k, n in enumerate("xyz")}


def position(action: Action, atoms: Selections) -> dict[str, Value]:
    """PLUMED takes the image that is nearest to the origin."""
    atoms.require_lab_frame()
    (site,) = atoms.sites(action.keys, "ATOM", 1)
    length, is_plain = atoms.study.units.length, action.keys.flag("NOPBC")
    notes = ("it is wrapped into a periodic box, despite its NOPBC.",) if is_plain else ()
    return {
        name: replace(
            geometry.position(site, k), scale=length, centre=None if is_plain else 0, notes=notes
        )
        for k, name in enumerate("xyz")
    }


def angle(action: Action, atoms: Selections) -> dict[str, Value]:
    """Four atoms give the angle between the vectors from 2 to 1 and from 3 to 4."""
    sites = atoms.sites(action.keys, "ATOMS", 3, 4)
    if len(sites) == 3 or sites[1] == sites[2]:
        return {"": geometry.angle(*sites[:2], sites[-1]).scaled(DEGREES)}
    parts = (
        geometry.of_sites(f"distance {{1}} {{0}} {way} {{2}} {{3}}", *sites)
        for way in ("across", "along")
    )
    return {"": formula(f"{show(DEGREES)}*atan2({{0}},{{1}})", *parts).scaled(DEGREES)}


def torsion(action: Action, atoms: Selections) -> dict[str, Value]:
    sites = atoms.sites(action.keys, "ATOMS", 4)
    if action.keys.flag("COSINE"):
        return {"": geometry.of_sites("cosdihedral {0} {1} {2} {3}", *sites)}
    return {"": geometry.dihedral(*sites).scaled(DEGREES)}


def gyration(action: Action, atoms: Selections) -> dict[str, Value]:
    keys = action.keys
    if (kind := keys.text("TYPE", "RADIUS")) != "RADIUS":
        raise Refusal(f"its TYPE is {kind}, and FESFM has only RADIUS")
    group = atoms.group(keys, "ATOMS", action.label)
    is_by_mass = keys.flag("MASS_WEIGHTED") | keys.flag("MASS")
    return {"": geometry.gyration(group, is_by_mass).scaled(atoms.study.units.length)}


def reference(action: Action, atoms: Selections) -> tuple[tuple[Atoms, Path], int]:
    """Return the group and the file, and the number of its frames."""
    path = atoms.file(action.keys.text("REFERENCE"))
    frames = read_pdb(path)
    atoms.study.units.require_angstrom()
    weights = {(atom.occupancy, atom.beta) for frame in frames for atom in frame}
    if len(weights) > 1:
        raise Refusal(f"the occupancy or beta of {path} weighs the atoms, and FESFM does not")
    group = group_of((atom.serial for atom in frames[0]), action.label)
    return (several(group), path), len(frames)


def rmsd(action: Action, atoms: Selections) -> dict[str, Value]:
    if not (kind := action.keys.text("TYPE", "SIMPLE")).startswith("OPTIMAL"):
        raise Refusal(f"its TYPE is {kind}, and FESFM has only OPTIMAL, which rotates")
    operands, frames = reference(action, atoms)
    if frames > 1:
        raise Refusal(f"its REFERENCE has {frames} frames. Keep one")
    value = Value("rmsd {0} {1}", operands, atoms.study.units.length)
    if action.keys.flag("SQUARED"):
        return {"": formula("{0}^2", value).scaled(value.scale**2)}
    return {"": value}


def path_msd(action: Action, atoms: Selections) -> dict[str, Value]:
    operands, frames = reference(action, atoms)
    area = atoms.study.units.length**2
    sharpness = show(action.keys.number("LAMBDA") / area)
    notes = ["it takes all frames, despite NEIGH_SIZE."] if action.keys.take_all("NEIGH_.*") else []
    along, across = (
        Value(f"path {{0}} {{1}} {way} lambda {sharpness}", operands).noting(*notes)
        for way in ("along", "across")
    )
    return {"sss": formula(f"1+{frames - 1}*{{0}}", along), "zzz": across.scaled(area)}


def energy(action: Action, atoms: Selections) -> dict[str, Value]:
    value = Value("energy", scale=atoms.study.units.energy)
    return {"": value.noting("it leaves out the energy of all fixes.")}


KINDS: dict[str, Callable[[Action, Selections], dict[str, Value]]] = {
    "DISTANCE": distance,
    "POSITION": position,
    "ANGLE": angle,
    "TORSION": torsion,
    "GYRATION": gyration,
    "RMSD": rmsd,
    "PATHMSD": path_msd,
    "ENERGY": energy,
    "VOLUME": lambda _, atoms: {"": Value("volume", scale=atoms.study.units.length**3)},
}
