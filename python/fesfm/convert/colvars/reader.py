"""The colvars and the biases of a Colvars input."""

from collections.abc import Sequence
from pathlib import Path

from ..expressions import translate
from ..files import Refusal
from ..keywords import Entry, Keywords
from ..study import Restraint, Study
from ..units import GROMACS_UNITS, LAMMPS_UNITS, Units
from ..values import Value, formula, power, times, total
from .components import Component
from .groups import Groups
from .syntax import block

SIDES = "lower", "upper"
SAMPLERS = "abf|metadynamics|opes_metad"
OTHER_BIASES = "harmonic|harmonicWalls|linear|abmd|alb|histogram|histogramRestraint|reweightaMD"
UNNEEDED = (
    "output.*|write.*|extended.*|bypassExtendedLagrangian|(hard|reflecting)(Lower|Upper)Boundary"
    "|expandBoundaries|runAve.*|corrFunc.*|timeStepFactor|subtractAppliedForce|stepZeroData"
    "|colvars(Traj|Restart).*|smp"
)


def combine(parts: Sequence[Component], function: str) -> Value:
    """A formula keeps the number that it has in Colvars."""
    values = [part.value for part in parts]
    texts = [value.as_peer(k) for k, value in enumerate(values)]
    if function:
        named = {part.name: text for part, text in zip(parts, texts, strict=True) if part.name}
        return formula(translate(function, named), *values)
    if len(parts) == 1 and parts[0].coefficient == parts[0].exponent == 1:
        return values[0]
    if all(p.value.is_periodic and abs(p.coefficient) == p.exponent == 1 for p in parts):
        raise Refusal("it is a periodic sum, and a formula has no period. Take its sine or cosine")
    terms = [times(p.coefficient, power(t, p.exponent)) for p, t in zip(parts, texts, strict=True)]
    return formula(total(terms), *values)


class Reader:
    def __init__(self, study: Study) -> None:
        self.study, self.groups = study, Groups(study)
        self.widths: dict[str, float] = {}

    def skip_unneeded(self, keys: Keywords) -> None:
        self.study.unneeded += [entry.key for entry in keys.take_all(UNNEEDED)]

    def bounds(self, keys: Keywords, names: Sequence[str]) -> None:
        for side in SIDES:
            if keys.has(f"{side}Boundary"):
                places = keys.numbers(f"{side}Boundary", len(names))
                self.study.bounds |= {(n, side): x for n, x in zip(names, places, strict=True)}

    def colvar(self, keys: Keywords, name: str) -> None:
        self.skip_unneeded(keys)
        self.widths[name] = keys.number("width", 1)
        if self.widths[name] <= 0:
            raise Refusal("its width is not positive. Give one that is")
        self.bounds(keys, [name])
        walls = []  # unlike those of harmonicWalls, their constants are not scaled by the width
        for side in SIDES:
            if keys.has(f"{side}WallConstant"):
                place = keys.number(f"{side}Wall", self.study.bounds.get((name, side)))
                walls.append(Restraint(name, side, keys.number(f"{side}WallConstant"), place))
        if len(keys.matching("customFunction")) > 1:
            raise Refusal("it is a vector. Give each customFunction a colvar")
        function = " ".join(keys.text("customFunction", "").split())
        if keys.has("period"):
            raise Refusal("it has a period, and a formula has none. Take its sine or cosine")
        if not keys.left:
            raise Refusal("it has no component. Give it one, such as distance")
        parts = [Component(entry, self.groups, name) for entry in keys.left]
        self.study.cvs[name] = combine(parts, function)
        self.study.restrain(walls)

    def bias(self, entry: Entry) -> None:
        keys, kind = block(entry), entry.key.lower()
        names = keys.words("colvars")
        if kind in SAMPLERS.split("|"):
            self.study.sampled += names
            self.study.unneeded.append(entry.key)
            for name in names:
                self.study.value(name)
            for grid in keys.take_all("grid"):
                self.bounds(block(grid), names)
            return
        self.study.pushed += names
        if not kind.startswith("harmonic"):
            raise Refusal("of the restraints, FESFM has only fixed springs and walls")
        for name in names:
            self.study.value(name)
        self.study.restrain(self.harmonic(keys, names, kind == "harmonicwalls"))

    def harmonic(self, keys: Keywords, names: Sequence[str], is_wall: bool) -> list[Restraint]:
        keys.take_all("name")
        self.skip_unneeded(keys)
        usual = keys.number("forceConstant", 1)
        terms = [] if is_wall else [("spring", usual, keys.numbers("centers", len(names)))]
        for side in SIDES if is_wall else ():
            constant = keys.number(f"{side}WallConstant", usual)
            if keys.has(f"{side}Walls"):
                terms.append((side, constant, keys.numbers(f"{side}Walls", len(names))))
        keys.finish()
        if not terms:
            raise Refusal("it has no walls. Give lowerWalls or upperWalls")
        return [
            Restraint(name, keyword, constant / self.widths[name] ** 2, place)
            for keyword, constant, places in terms
            for name, place in zip(names, places, strict=True)
        ]


def start_study(keys: Keywords, source: Path, style: str | None) -> Study:
    """Without the keyword `units`, Colvars has those of the program that it runs in."""
    own, known = keys.text("units", "").lower(), {**LAMMPS_UNITS, "gromacs": GROMACS_UNITS}
    if own and own not in known:
        raise Refusal(f"its units are '{own}'. Give one of {', '.join(known)}")
    units = Units(style or (own if own in LAMMPS_UNITS else "real"), known.get(own))
    remark = "Its numbers are taken to be in LAMMPS's units. If not, add 'units gromacs' to it."
    return Study("Colvars", source, units, remarks=[] if own else [remark])


def read(text: str, source: Path, style: str | None) -> Study:
    keys = block(Entry("", text, 1))
    study = start_study(keys, source, style)
    reader = Reader(study)
    reader.skip_unneeded(keys)
    for entry in keys.take_all("indexFile"):
        with study.attempt(f"{entry.key} on line {entry.line}"):
            reader.groups.add_index(entry.text)
    for number, entry in enumerate(keys.take_all("colvar"), 1):
        own = block(entry)
        name = own.text("name", f"colvar{number}")
        if name in reader.widths:
            raise Refusal(f"line {entry.line} has a second colvar {name}. Rename it")
        with study.attempt(f"{name} (colvar on line {entry.line})"):
            reader.colvar(own, name)
    biases = keys.take_all(f"{SAMPLERS}|{OTHER_BIASES}")
    for entry in biases + keys.left:
        with study.attempt(f"{entry.key} on line {entry.line}"):
            if entry not in biases:
                raise Refusal("FESFM has nothing for that keyword")
            reader.bias(entry)
    return study
