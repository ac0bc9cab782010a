"""The components of a colvar."""

from collections.abc import Callable
from dataclasses import replace

from .. import geometry
from ..expressions import show
from ..files import Refusal, atom_number, read_text
from ..keywords import Entry
from ..switching import Switch, coordination, sum_of_contacts, summed_coordination
from ..values import Atoms, Point, Site, Value, formula, several, total
from .groups import Groups, marked_atoms
from .syntax import block, vector

HINTS = {
    "distancevec": "Give a distanceZ for each direction",
    "cartesian": "Give a distanceZ from a dummyAtom, or write 'position'",
    "eigenvector": "Without its fit, it is the kind 'linear'",
    "aspath": "Join its frames in one file, and write 'path g_NAME FILE along'",
    "azpath": "Join its frames in one file, and write 'path g_NAME FILE across'",
    "neuralnetwork": "See the kinds 'network' and 'external'",
    "torchann": "See the kinds 'network' and 'external'",
}


class Component:
    """`value` is that of the component alone, without its `coefficient` and `exponent`."""

    def __init__(self, entry: Entry, groups: Groups, owner: str) -> None:
        self.kind, self.groups, self.owner = entry.key.lower(), groups, owner
        self.keys = keys = block(entry)
        self.units = groups.study.units
        if self.kind not in KINDS:
            hint = f". {HINTS[self.kind]}" if self.kind in HINTS else ""
            raise Refusal(f"FESFM has nothing for its {entry.key}{hint}")
        self.name = keys.text("name", "")
        self.coefficient = keys.number("componentCoeff", 1)
        self.exponent = keys.number("componentExp", 1)
        unneeded = keys.take_all(
            "debugGradients|scalable|oneSite(Total|System)Force|pairListFreq.*"
        )
        groups.study.unneeded += [each.key for each in unneeded]
        notes = [geometry.NEAREST_IMAGE] if keys.flag("forceNoPBC") else []
        self.value = KINDS[self.kind](self).noting(*notes)
        keys.finish()

    def site(self, key: str) -> Site:
        return self.groups.read(self.keys.take(key), self.owner)

    def sites(self, count: int) -> list[Site]:
        return [self.site(f"group{k + 1}") for k in range(count)]

    def switch(self, radius: float = 4, second_power: float = 12) -> Switch:
        """The default radius is in Angstrom."""
        keys, units = self.keys, self.units
        radius = keys.number("cutoff", radius * units.angstrom / units.length) * units.length
        powers = keys.number("expNumer", 6), keys.number("expDenom", second_power)
        switch = Switch("RATIONAL", radius, powers)
        if not (tolerance := keys.number("tolerance", 0)):
            return switch
        if not 0 < tolerance < switch.rational(radius):
            raise Refusal(f"its tolerance is {tolerance:g}. Give a small positive one")
        cutoff = radius  # rises to where the function has fallen to the tolerance
        for _ in range(1000):
            cutoff *= (switch.rational(cutoff) / tolerance) ** (1 / powers[1])
        return replace(switch, cutoff=cutoff)


def each_atom(site: Site) -> list[Site]:
    return [site] if isinstance(site, Point) else [Atoms((k,)) for k in site.ids]


def projection(c: Component) -> Value:
    main, start, is_along = c.site("main"), c.site("ref"), c.kind == "distancez"
    axis = vector(c.keys.text("axis", "(0, 0, 1)"))
    if not any(axis):
        raise Refusal("its axis has no length. Give a direction")
    if c.keys.has("ref2"):
        end, way = c.site("ref2"), "along" if is_along else "across"
        value = geometry.of_sites(
            f"distance {{0}} {{1}} {way} {{2}} {{3}}", start, main, start, end
        )
        if is_along:  # Colvars starts midway
            value = formula("{0}-{1}/2", value, geometry.distance(start, end))
    else:
        value = (geometry.along if is_along else geometry.across)(start, main, axis)
    if value.words.startswith("distance") and is_along and (period := c.keys.number("period", 0)):
        value = replace(value, centre=c.keys.number("wrapAround", 0) * c.units.length or None)
        value = value.noting(f"its period is the box's. They agree if that is {show(period)}.")
    return value.scaled(c.units.length)


def dihedral(c: Component) -> Value:
    if c.keys.number("period", 360) != 360:
        raise Refusal("its period is not 360. Write a formula, such as the cosine of a multiple")
    return replace(geometry.dihedral(*c.sites(4)), centre=c.keys.number("wrapAround", 0) or None)


def inverse_distance(c: Component) -> Value:
    distances = geometry.pair_distances(*map(each_atom, c.sites(2)))
    n = c.keys.number("exponent", 6)
    terms = total([f"{{{k}}}^{-n:g}" for k in range(len(distances))])
    return formula(f"(({terms})/{len(distances)})^(-1/{n:g})", *distances).scaled(c.units.length)


def contacts(c: Component) -> Value:
    first, second = c.sites(2)
    if c.keys.flag("group2CenterOnly") or isinstance(first, Point) or isinstance(second, Point):
        return sum_of_contacts(geometry.pair_distances(each_atom(first), [second]), c.switch())
    return summed_coordination(first, second, c.switch())


def own_contacts(c: Component) -> Value:
    atoms = several(c.site("group1"))
    return coordination(atoms, atoms, c.switch())


def hydrogen_bond(c: Component) -> Value:
    ends = [Atoms((atom_number(c.keys.text(key)),)) for key in ("donor", "acceptor")]
    return sum_of_contacts([geometry.distance(*ends)], c.switch(3.3, 8))


def rmsd(c: Component) -> Value:
    atoms = several(c.site("atoms"))
    if c.keys.has("refPositions"):
        raise Refusal("it has refPositions. Put them into an XYZ file, as its refPositionsFile")
    path = c.groups.file(c.keys.text("refPositionsFile"))
    c.units.require_angstrom()
    if c.keys.has("refPositionsCol") and (
        tuple(marked_atoms(path, c.keys, "refPositionsCol")) != atoms.ids
    ):
        raise Refusal("its refPositionsCol marks other atoms. Give a file with only those of it")
    value = Value("rmsd {0} {1}", (atoms, path), c.units.length)
    if path.suffix.lower() == ".xyz" and read_text(path).split()[:1] != [str(len(atoms.ids))]:
        return value.noting(
            f"{path.name} also has other atoms. Atom k has its place k here, while the Colvars of "
            "LAMMPS 22 Jul 2025 takes the next one."
        )
    return value


def path_of_cvs(c: Component) -> Value:
    """The columns of the file are in the alphabetical order of the components' names."""
    path, sharpness = c.groups.file(c.keys.text("pathFile")), c.keys.number("lambda")
    entries = c.keys.take_all("|".join(KINDS))
    parts = sorted((Component(e, c.groups, c.owner) for e in entries), key=lambda part: part.name)
    c.keys.finish()
    is_plain = all(part.coefficient == part.exponent == part.value.scale == 1 for part in parts)
    if not is_plain or not all(part.name for part in parts) or sharpness <= 0:
        raise Refusal("it needs named components in LAMMPS's units, with no factor, and a lambda")
    places = " ".join(f"{{{k}}}" for k in range(len(parts) + 1))
    words = (
        f"path {places} {'along' if c.kind == 'aspathcv' else 'across'} lambda {show(sharpness)}"
    )
    return Value(words, (*(part.value for part in parts), path))


KINDS: dict[str, Callable[[Component], Value]] = {
    "distance": lambda c: geometry.distance(*c.sites(2)).scaled(c.units.length),
    "distancez": projection,
    "distancexy": projection,
    "distanceinv": inverse_distance,
    "angle": lambda c: geometry.angle(*c.sites(3)),
    "dihedral": dihedral,
    "gyration": lambda c: geometry.gyration(c.site("atoms"), False).scaled(c.units.length),
    "coordnum": contacts,
    "selfcoordnum": own_contacts,
    "groupcoord": lambda c: sum_of_contacts([geometry.distance(*c.sites(2))], c.switch()),
    "hbond": hydrogen_bond,
    "rmsd": rmsd,
    "aspathcv": path_of_cvs,
    "azpathcv": path_of_cvs,
}
