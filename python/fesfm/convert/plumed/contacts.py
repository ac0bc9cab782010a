"""Switching functions, and the actions that add them up over pairs."""

import math
from collections.abc import Callable
from dataclasses import replace

from .. import geometry
from ..expressions import show
from ..files import Refusal
from ..keywords import Keywords
from ..switching import Switch, coordination, sum_of_contacts, summed_coordination
from ..values import Value, formula, require_few, several, times, total
from .atoms import ALL_ATOMS, Selections
from .syntax import Action, keywords, split_words

FEW_PAIRS = 12


def rational(keys: Keywords, length: float) -> Switch:
    n = keys.number("NN", 6)
    powers = n, keys.number("MM", 0) or 2 * n
    return Switch("RATIONAL", keys.number("R_0") * length, powers, keys.number("D_0", 0) * length)


def parse_switch(text: str, length: float) -> Switch:
    kind, *words = split_words(text.upper()) or [""]
    if kind not in ("RATIONAL", "EXP", "GAUSSIAN", "TANH", "SMAP"):
        raise Refusal(f"its switching function is {kind}. Fit a RATIONAL one to it")
    keys = keywords(words)
    switch = replace(
        rational(keys, length),
        kind=kind,
        cutoff=keys.number("D_MAX", math.inf) * length,
        is_stretched=not keys.flag("NOSTRETCH"),
    )
    if kind == "SMAP":
        switch = replace(switch, powers=(keys.number("A"), keys.number("B")))
    keys.take_all("STRETCH")
    keys.finish()
    return switch


def switch_of(keys: Keywords, length: float) -> Switch:
    if keys.has("SWITCH"):
        return parse_switch(keys.text("SWITCH"), length)
    return rational(keys, length)


def distances_of(keys: Keywords, atoms: Selections, first_key: str) -> list[Value]:
    first = atoms.sites(keys, first_key)
    second = atoms.sites(keys, "GROUPB") if keys.has("GROUPB") else None
    if not keys.flag("PAIR"):
        return geometry.pair_distances(first, second)
    if second is None or len(first) != len(second):
        raise Refusal("it has PAIR. Give GROUPA and GROUPB equally many atoms")
    require_few(len(first))
    return [geometry.distance(a, b) for a, b in zip(first, second, strict=True) if a != b]


def is_written_out(keys: Keywords, atoms: Selections, switch: Switch) -> bool:
    """A formula serves where the kind `coordination` cannot, and for a D_MAX on few pairs."""
    copy = Keywords(keys.left, keys.separators)
    lists = [atoms.members(copy, entry.key) for entry in keys.matching("GROUP[AB]")]
    if switch.kind != "RATIONAL" or keys.has("PAIR"):
        return True
    if any(not isinstance(member, int) for members in lists for member in members):
        return True
    is_few = [ALL_ATOMS] not in lists and math.prod(map(len, lists)) <= FEW_PAIRS
    return len(lists) == 2 and is_few and switch.is_stretched and switch.cutoff < math.inf


def coordination_sum(action: Action, atoms: Selections) -> dict[str, Value]:
    keys, length = action.keys, atoms.study.units.length
    switch = switch_of(keys, length)
    keys.take_all("NLIST|NLISTCELLS|NL_STRIDE")
    reach = keys.number("NL_CUTOFF", math.inf) * length
    if is_written_out(keys, atoms, switch):
        notes = ["it also counts pairs beyond NL_CUTOFF."] if reach < switch.cutoff else []
        return {"": sum_of_contacts(distances_of(keys, atoms, "GROUPA"), switch).noting(*notes)}
    if reach < switch.cutoff:
        switch = replace(switch, cutoff=reach, is_stretched=False)
    first = atoms.group(keys, "GROUPA", f"{action.label}_a")
    if not keys.has("GROUPB"):
        return {"": coordination(several(first), first, switch)}
    second = atoms.group(keys, "GROUPB", f"{action.label}_b")
    return {"": summed_coordination(first, second, switch)}


def numbered(keys: Keywords, key: str) -> list[str]:
    """Return the endings 1, 2 and so on that the key has."""
    count = len(keys.matching(key + r"\d+"))
    require_few(count)
    if not count:
        raise Refusal(f"it has no {key}1. Give one")
    return [str(k + 1) for k in range(count)]


def native_contact(text: str, r: str, length: float) -> str:
    """The switching function Q. Its exponent is capped so that it cannot overflow."""
    keys = keywords(split_words(text)[1:])
    keys.take_all("R_0")
    sharpness = keys.number("BETA", 50) / length
    middle = keys.number("LAMBDA", 1.8) * keys.number("REF") * length
    keys.finish()
    return f"1/(1+exp(min({show(sharpness)}*({r}-{show(middle)}),50)))"


def contact_map(action: Action, atoms: Selections) -> dict[str, Value]:
    keys, length = action.keys, atoms.study.units.length
    if not keys.flag("SUM"):
        raise Refusal("of its forms, only SUM is converted")
    shared_switch = keys.text("SWITCH", "") or None
    shared_weight = keys.number("WEIGHT", 1)
    distances, terms = [], []
    for k, ending in enumerate(numbered(keys, "ATOMS")):
        distances.append(geometry.distance(*atoms.sites(keys, "ATOMS" + ending, 2)))
        text, r = keys.text("SWITCH" + ending, shared_switch), f"{{{k}}}"
        is_native = text.upper().startswith("Q ")
        term = native_contact(text, r, length) if is_native else parse_switch(text, length).text(r)
        terms.append(times(keys.number("WEIGHT" + ending, shared_weight), term))
    return {"": formula(total(terms), *distances)}


KINDS: dict[str, Callable[[Action, Selections], dict[str, Value]]] = {
    "COORDINATION": coordination_sum,
    "CONTACTMAP": contact_map,
}
