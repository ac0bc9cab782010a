"""Goes through the actions of a PLUMED input."""

import fnmatch
import re
from collections.abc import Sequence
from pathlib import Path

from ..expressions import to_number
from ..files import Refusal
from ..geometry import NEAREST_IMAGE
from ..keywords import Keywords
from ..study import Study
from ..units import ANGSTROMS, KILOJOULES_PER_MOLE, Sizes, Units
from ..values import Value
from . import contacts, cvs, functions, reductions
from .atoms import Selections
from .biases import BIASES, add_bias
from .syntax import Action, actions

UNNEEDED = (
    "PRINT.*|DUMP.*|FLUSH|DEBUG|RESTART|UPDATE_IF|WHOLEMOLECULES|EFFECTIVE_ENERGY_DRIFT"
    "|OPES_EXPANDED|REWEIGHT_.*|HISTOGRAM|CONVERT_TO_FES|(BF|TD|OPT|VES_OUTPUT)_.*"
)
HINTS = {
    "AROUND|INSPHERE|INCYLINDER": "inside",
    "PAIRENTROP.*": "entropy",
    "DFSCLUSTERING|CLUSTER_.*": "cluster",
    "LOCAL_AVERAGE": "steinhardt ... average",
    "G?PATH|FUNCPATH.*": "path",
    "PYTORCH_MODEL|ANN|METATOMIC|LOAD|DIPOLE": "external",
    "ALPHABETA|DIHCOR|DRMSD|SORT|PIECEWISE": "expr",
}
OF_ATOMS = cvs.KINDS | contacts.KINDS


class Reader:
    def __init__(self, study: Study) -> None:
        self.study, self.atoms = study, Selections(study)
        self.reducers: dict[str, reductions.Reducer] = {}
        self.labels: list[str] = []

    def arguments(self, keys: Keywords) -> list[str]:
        """A pattern also matches the labels that were refused, so that they are missed."""
        names, own = [], {name.partition(".")[0] for name in self.study.cvs}
        known = [*self.study.cvs, *(label for label in self.labels[:-1] if label not in own)]
        text = keys.text("ARG")
        for word in re.findall(r"\(.*?\)(?=[, ]|$)|[^, ]+", text):
            try:
                pattern = re.compile(word if word[0] == "(" else fnmatch.translate(word))
            except re.error:
                raise Refusal(f"'{word}' is no regular expression. List the arguments") from None
            aliases = [name for name in known if name.replace(".", "_") == word]
            names += [name for name in known if pattern.fullmatch(name)] or aliases or [word]
        if not names:
            raise Refusal("its ARG is empty. Name a CV")
        return names

    def add(self, action: Action, values: dict[str, Value], notes: Sequence[str] = ()) -> None:
        action.keys.finish()
        for part, value in values.items():
            self.study.cvs[f"{action.label}.{part}".rstrip(".")] = value.noting(*notes)

    def add_reductions(self, action: Action) -> None:
        wanted = action.keys.take_all(reductions.REDUCTIONS)
        reducer = reductions.KINDS[action.name](action, self.atoms)
        action.keys.finish()
        self.reducers[action.label] = reducer
        for key, text, _ in wanted:
            name = key.upper().rstrip("0123456789")
            part = f"{name.lower().replace('_', '')}-{key[len(name) :]}".rstrip("-")
            with self.study.attempt(f"{action.label}.{part} ({key} on {action.place})"):
                self.add(action, {part: reducer(name, text)})

    def add_reduction(self, action: Action) -> None:
        """A reduction that is an action of its own. MORE_THAN and LESS_THAN await a SUM."""
        keys = action.keys
        reducer = self.reducers.get(label := keys.text("ARG"))
        if not reducer:
            raise Refusal(f"it needs {label}, which is not among the lists that were converted")
        functions.require_no_period(keys)
        if not action.name.endswith("_THAN"):
            self.add(action, {"": reducer(action.name, "")})
            return
        count = reducer(action.name, keys.text("SWITCH"))
        keys.finish()

        def summed(name: str, _: str) -> Value:
            if name != "SUM":
                raise Refusal(f"of the reductions of {action.name}, only SUM is converted")
            return count

        self.reducers[action.label] = summed

    def add_atoms(self, action: Action) -> None:
        name, label, keys, _ = action
        if name == "GROUP":
            members = self.atoms.define_group(keys)
        elif name == "FIXEDATOM":
            members = self.atoms.define_point(keys)
        else:
            members = self.atoms.define_centre(keys, label, name == "COM")
        keys.finish()
        self.atoms.lists[label] = members

    def act(self, action: Action) -> None:
        name, _, keys, _ = action
        keys.take_all("NUMERICAL_DERIVATIVES|SERIAL|LOWMEM|TIMINGS")
        if name in ("GROUP", "COM", "CENTER", "FIXEDATOM"):
            self.add_atoms(action)
        elif name == "MOLINFO":
            self.atoms.read_structure(keys)
        elif name == "DISTANCE" and keys.has("ATOMS1"):
            self.add_reductions(action._replace(name="DISTANCES"))
        elif name in OF_ATOMS:
            values = OF_ATOMS[name](action, self.atoms)
            self.add(action, values, [NEAREST_IMAGE] if keys.flag("NOPBC") else [])
        elif name in reductions.KINDS:
            self.add_reductions(action)
        elif name in ("MEAN", "SUM", "LOWEST", "HIGHEST", "MORE_THAN", "LESS_THAN"):
            self.add_reduction(action)
        elif name in functions.KINDS:
            names = self.arguments(keys)
            self.add(action, {"": functions.KINDS[name](keys, [*map(self.study.value, names)])})
            self.study.parts.update(names)
        elif re.fullmatch(BIASES, name):
            add_bias(action, self.arguments(keys), self.study)
        elif re.fullmatch(UNNEEDED, name):
            self.study.unneeded.append(name)
        elif name != "UNITS":
            self.atoms.is_turned |= name in ("FIT_TO_TEMPLATE", "RESET_CELL")
            kinds = [kind for names, kind in HINTS.items() if re.fullmatch(names, name)]
            hint = f". See the kind '{kinds[0]}' of compute cv" if kinds else ""
            raise Refusal(f"fesfm-convert does not know that action{hint}")


def size_of(word: str, known: dict[str, float], default: str) -> float:
    """A number is a multiple of the default."""
    if word.lower() in known:
        return known[word.lower()]
    if not re.match(r"[\d.]", word) or to_number(word) <= 0:
        raise Refusal(f"UNITS has '{word}'. Give a positive number, or one of {', '.join(known)}")
    return to_number(word) * known[default]


def units_of(listed: Sequence[Action], style: str | None) -> Units:
    entries = [entry for action in listed if action.name == "UNITS" for entry in action.keys.left]
    keys = Keywords(entries)
    length = size_of(keys.text("LENGTH", "nm"), ANGSTROMS, "nm")
    energy = size_of(keys.text("ENERGY", "kj/mol"), KILOJOULES_PER_MOLE, "kj/mol")
    is_natural = keys.flag("NATURAL")
    keys.take_all("TIME|MASS|CHARGE")
    if keys.left:
        raise Refusal(f"UNITS has '{keys.left[0].key}'. Write it as in UNITS LENGTH=A ENERGY=eV")
    if is_natural:
        return Units(style or "lj", None)
    return Units(style or "real", Sizes(length, energy))


def read(text: str, source: Path, style: str | None) -> Study:
    listed = list(actions(text, [source]))
    study = Study("PLUMED", source, units_of(listed, style))
    reader = Reader(study)
    for number, action in enumerate(listed):
        if action.label in reader.labels:
            raise Refusal(f"{action.place} has a second label {action.label}. Rename it")
        reader.labels.append(action.label or f"@{number}")
        where = f"{action.name} on {action.place}"
        with study.attempt(f"{action.label} ({where})" if action.label else where):
            reader.act(action._replace(label=reader.labels[-1]))
    return study
