"""The actions that give many numbers, of which MEAN, MORE_THAN and their like make one CV."""

import functools
import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from .. import geometry
from ..expressions import show
from ..files import Refusal
from ..switching import coordination, sum_of_contacts
from ..values import Atoms, Value, formula, several, total
from .atoms import Selections
from .contacts import distances_of, numbered, parse_switch, switch_of
from .syntax import Action, keywords, split_words

REDUCTIONS = r"MEAN|SUM|LOWEST|HIGHEST|MIN|MAX|ALT_MIN|(MORE_THAN|LESS_THAN|BETWEEN)\d*"
Reducer = Callable[[str, str], Value]  # of the name of a reduction, and the text in its braces


def beta_of(text: str) -> float:
    keys = keywords(split_words(text))
    beta = keys.number("BETA")
    keys.finish()
    if beta <= 0:
        raise Refusal("its BETA is not positive. Give one that is")
    return beta


def reduce_lengths(values: Sequence[Value], length: float, name: str, text: str) -> Value:
    """Soft extremes are taken about the true one, m, so that no term can overflow."""
    terms = [f"{{{k}}}" for k in range(len(values))]
    if name in ("LESS_THAN", "MORE_THAN"):
        count = sum_of_contacts(values, parse_switch(text, length))
        return count if name == "LESS_THAN" else formula(f"{len(values)}-{{0}}", count)
    pick = "max" if name in ("HIGHEST", "MAX") else "min"
    extreme = terms
    while len(extreme) > 1:
        pairs = (extreme[k : k + 2] for k in range(0, len(extreme), 2))
        extreme = [f"{pick}({pair[0]},{pair[-1]})" for pair in pairs]
    if name in ("MEAN", "SUM"):
        whole = total(terms) if name == "SUM" else f"({total(terms)})/{len(terms)}"
    elif name in ("LOWEST", "HIGHEST"):
        whole = extreme[0]
    elif name == "MIN":
        weights = total([f"exp(b/{term}-b/m)" for term in terms])
        whole = f"b/(b/m+log({weights})); b={show(beta_of(text) * length)}; m={extreme[0]}"
    elif name in ("MAX", "ALT_MIN"):
        sharpness = (1 / beta_of(text) if name == "MAX" else -beta_of(text)) / length
        weights = total([f"exp(b*({term}-m))" for term in terms])
        whole = f"m+log({weights})/b; b={show(sharpness)}; m={extreme[0]}"
    else:
        raise Refusal(f"FESFM has nothing for {name}")
    return formula(whole, *values).scaled(length)


def distances(action: Action, atoms: Selections) -> Reducer:
    keys = action.keys
    if keys.has("GROUPA?"):
        values = distances_of(keys, atoms, "GROUP" if keys.has("GROUP") else "GROUPA")
    else:
        pairs = [atoms.sites(keys, "ATOMS" + ending, 2) for ending in numbered(keys, "ATOMS")]
        values = [geometry.distance(*pair) for pair in pairs]
    if not values:
        raise Refusal("it has no pair of atoms. Give it one")
    return functools.partial(reduce_lengths, values, atoms.study.units.length)


def reduce_atoms(each: Value, name: str, text: str) -> Value:
    """`each` lacks only its reduction, and its scale is that of the value of one atom."""

    def reduced(words: str) -> Value:
        return replace(each, words=f"{each.words} {words}")

    centres = each.operands[0]
    if name == "MEAN":
        return reduced("mean")
    if name == "SUM" and isinstance(centres, Atoms) and centres.ids:
        return formula(f"{len(centres.ids)}*{{0}}", reduced("mean")).scaled(each.scale)
    if name == "MAX":
        return reduced(f"max {show(1 / beta_of(text) / each.scale)}")
    if name == "ALT_MIN":
        return reduced(f"min {show(beta_of(text) / each.scale)}")
    if name not in ("MORE_THAN", "LESS_THAN"):
        raise Refusal(f"FESFM has nothing for {name} here. Use MEAN, MAX, ALT_MIN or MORE_THAN")
    step = parse_switch(text, each.scale)
    n, m = step.powers
    if step.kind != "RATIONAL" or m != 2 * n:
        raise Refusal(f"its {name} is no RATIONAL with MM = 2 NN. Write 'above X W' or 'below X W'")
    words = f"{show(step.offset + step.radius)} {show(4 * step.radius / n)}"
    return (
        reduced(f"{'above' if name == 'MORE_THAN' else 'below'} {words}")
        .scaled(1)
        .noting(f"its step has the middle and the slope of {name}, but other tails and no D_MAX.")
    )


def coordination_numbers(action: Action, atoms: Selections) -> Reducer:
    keys = action.keys
    if keys.has("SPECIESA"):
        first, second = (atoms.group(keys, "SPECIES" + n, f"{action.label}_{n}") for n in "AB")
    else:
        first = second = several(atoms.group(keys, "SPECIES", action.label))
    switch = switch_of(keys, atoms.study.units.length)
    return functools.partial(reduce_atoms, coordination(first, second, switch))


def species(action: Action, atoms: Selections) -> Atoms:
    if action.keys.has("SPECIESA"):
        raise Refusal("it has SPECIESA, and FESFM takes the neighbours from one group. Use SPECIES")
    return several(atoms.group(action.keys, "SPECIES", action.label))


def steinhardt(action: Action, atoms: Selections) -> Reducer:
    group, degree = species(action, atoms), int(action.name[1:])
    words, note = switch_of(action.keys, atoms.study.units.length).words()
    scale = math.sqrt(4 * math.pi / (2 * degree + 1))
    each = Value(f"steinhardt {{0}} {degree} {words}", (group,), scale, notes=(note,))
    return functools.partial(reduce_atoms, each)


def similarity(action: Action, atoms: Selections) -> Reducer:
    keys, length = action.keys, atoms.study.units.length
    group, lattice = species(action, atoms), keys.text("CRYSTAL_STRUCTURE", "FCC").lower()
    if lattice not in ("sc", "bcc", "fcc"):
        raise Refusal(f"its lattice is {lattice}. Write 'similarity' with a lattice or a file")
    atoms.require_lab_frame()
    sizes = keys.number("LATTICE_CONSTANTS") * length, keys.number("SIGMA", 0.1) * length
    words = f"similarity {{0}} {lattice} {' '.join(map(show, sizes))}"
    note = "its Gaussians fade out from 3 SIGMA beyond the last shell, and are not cut off there."
    return functools.partial(reduce_atoms, Value(words, (group,), notes=(note,)))


KINDS: dict[str, Callable[[Action, Selections], Reducer]] = {
    "DISTANCES": distances,
    "COORDINATIONNUMBER": coordination_numbers,
    "Q3": steinhardt,
    "Q4": steinhardt,
    "Q6": steinhardt,
    "ENVIRONMENTSIMILARITY": similarity,
}
