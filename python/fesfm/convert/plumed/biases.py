"""The biases: which CVs they act on, their grids, and springs and walls."""

import re
from collections.abc import Sequence

from ..files import Refusal
from ..keywords import Keywords
from ..study import Restraint, Study
from .syntax import Action

SAMPLERS = (
    "(PB)?METAD|OPES_METAD(_EXPLORE)?|VES_(LINEAR_EXPANSION|DELTA_F)|ECV_UMBRELLAS_.*|DRR|LOGMFD"
)
RESTRAINTS = "RESTRAINT|LOWER_WALLS|UPPER_WALLS"
OTHERS = "MOVINGRESTRAINT|ABMD|BIASVALUE|EXTERNAL|EXTENDED_LAGRANGIAN|EDS|MAXENT|FUNNEL"
BIASES = f"{SAMPLERS}|{RESTRAINTS}|{OTHERS}"


def springs(keys: Keywords, names: Sequence[str]) -> list[Restraint]:
    count = len(names)
    if any(keys.numbers("SLOPE", count, 0)):
        raise Refusal("it has a SLOPE, and fix restrain/cv has none. Move AT by -SLOPE / KAPPA")
    rows = zip(names, keys.numbers("KAPPA", count, 0), keys.numbers("AT", count), strict=True)
    return [Restraint(name, "spring", kappa, place) for name, kappa, place in rows]


def walls(keys: Keywords, names: Sequence[str], side: str) -> list[Restraint]:
    """The energy is KAPPA (excess / EPS)^EXP, with no factor of 1/2."""
    count, inward = len(names), 1 if side == "lower" else -1
    if set(keys.numbers("EXP", count, 2)) != {2}:
        raise Refusal("its EXP is not 2, and the walls of fix restrain/cv are harmonic")
    kappas, places = keys.numbers("KAPPA", count), keys.numbers("AT", count)
    offsets, widths = keys.numbers("OFFSET", count, 0), keys.numbers("EPS", count, 1)
    if min(widths) <= 0:
        raise Refusal("its EPS is not positive. Give one that is")
    return [
        Restraint(name, side, 2 * kappas[k] / widths[k] ** 2, places[k] + inward * offsets[k])
        for k, name in enumerate(names)
    ]


def add_bias(action: Action, names: Sequence[str], study: Study) -> None:
    keys, is_sampler = action.keys, re.fullmatch(SAMPLERS, action.name)
    (study.sampled if is_sampler else study.pushed).extend(names)
    if re.fullmatch(OTHERS, action.name):
        raise Refusal("of the restraints, FESFM has only fixed springs and walls")
    for name in names:
        study.value(name)
    if is_sampler:
        study.unneeded.append(action.name)
        for side, key in (("lower", "(GRID|CV)_MIN"), ("upper", "(GRID|CV)_MAX")):
            if keys.has(key):
                places = keys.numbers(keys.matching(key)[0].key, len(names))
                study.bounds |= {(n, side): x for n, x in zip(names, places, strict=True)}
        if keys.has("INTERVAL") and action.name == "METAD" and len(names) == 1:
            low, high = keys.numbers("INTERVAL", 2)
            study.bounds |= {(names[0], "lower"): low, (names[0], "upper"): high}
        return
    is_spring = action.name == "RESTRAINT"
    found = springs(keys, names) if is_spring else walls(keys, names, action.name[:5].lower())
    keys.take_all("STRIDE")
    keys.finish()
    study.restrain(found)
