"""Writes a study as LAMMPS lines: the CVs as commands, and all else as comments."""

import math
import re
import textwrap
from collections.abc import Iterable, Sequence

from .definitions import GRID_CVS, MOST_CVS, Definitions
from .expressions import show
from .files import Refusal
from .study import Restraint, Study
from .values import Atoms, Value


def comment(text: str) -> list[str]:
    """LAMMPS would join the next line to one with a closing & or with triple quotes."""
    plain = re.sub(r'[^ -~]|&|"""', "?", " ".join(text.split()))
    return textwrap.wrap(
        plain, 100, initial_indent="# ", subsequent_indent="#   ", break_on_hyphens=False
    )


def unique(names: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(names))


def notes_of(value: Value) -> list[str]:
    found: list[Atoms | Value] = [value]
    for item in found:
        if isinstance(item, Value):
            found += [o for o in item.operands if isinstance(o, Atoms | Value) and o not in found]
    notes = unique(note for item in found for note in item.notes)
    if value.centre is not None:
        notes.append("it is wrapped into another interval, so the two may be one period apart.")
    return notes


def choose(study: Study, wanted: Sequence[str]) -> list[str]:
    """Return the CVs of compute cv. If not all fit, those under a bias come first."""
    if unknown := [name for name in wanted if name not in study.cvs]:
        known = f"Choose among {', '.join(study.cvs) or 'none'}"
        raise Refusal("\n  ".join([f"no CV {unknown[0]} was converted. {known}", *study.refusals]))
    if len(wanted) > MOST_CVS:
        raise Refusal(f"--cvs names {len(wanted)} CVs. Give up to {MOST_CVS}")
    sampled, pushed = (
        unique(name for name in names if name in study.cvs)
        for names in (study.sampled, study.pushed)
    )
    own = [name for name in study.cvs if name not in study.parts or name in sampled + pushed]
    if not own and not wanted:
        why = "none of its CVs can be converted." if study.refusals else "it defines no CV."
        hint = f"It was read as an input of {study.peer}. Write the CVs as compute cv describes"
        raise Refusal("\n  ".join([why, *study.refusals, hint]))
    fitting = own if len(own) <= MOST_CVS else sampled or unique(pushed + own)
    return unique(wanted) or fitting[:MOST_CVS]


def range_of(study: Study, name: str) -> list[str]:
    """Where there is both a bound and a wall, the inner one counts."""
    ends = []
    for side, inner in (("lower", max), ("upper", min)):
        places = [r.place for r in study.restraints if (r.cv, r.keyword) == (name, side)]
        if (name, side) in study.bounds and not (places and study.cvs[name].is_periodic):
            places.append(study.bounds[name, side])
        ends.append(inner(places) * study.cvs[name].scale if places else math.nan)
    low, high = ends
    if study.cvs[name].is_periodic and not high - low < 360:
        low, high = (-180, 180) if high > low else (math.nan, math.nan)
    return ["NULL" if math.isnan(end) else f"{end + 0.0:.8g}" for end in (low, high)]


def suggest_surface(study: Study, names: Sequence[str], known: Definitions) -> list[str]:
    axes = [name for name in names if name in study.sampled] or names
    lines, compute = comment(f"For the surface along {', '.join(axes)}, at a temperature T:"), "cv"
    if len(axes) < len(names):
        compute = "cv_biased"
        lines += [f"# {line}" for line in known.compute(compute, [study.cvs[n] for n in axes])]
    if len(axes) > GRID_CVS:
        lines += comment("So many CVs need walkers, and restraints in place of a range.")
        return [*lines, f"# fix fe all fesfm T 4711 {compute} prior temper T model cv.fesfm"]
    ends = [end for name in axes for end in range_of(study, name)]
    limits = f" range {' '.join(ends)}" if set(ends) != {"NULL"} else ""
    return [*lines, f"# fix fe all fesfm T 4711 {compute}{limits} tolerance 0.1 fes cv.fes"]


def restraint_words(study: Study, restraints: Sequence[Restraint]) -> list[str]:
    """Return the arguments of each fix on one CV. A fix takes each keyword once."""
    value = study.cvs[restraints[0].cv]
    fixes: list[dict[str, str]] = []
    for _, keyword, stiffness, place in restraints:
        if not fixes or keyword in fixes[-1]:
            fixes.append({})
        constant = stiffness * study.units.energy / value.scale**2
        fixes[-1][keyword] = f"{keyword} {show(constant)} {show(place * value.scale)}"
    if value.is_periodic and any(("lower" in fix) != ("upper" in fix) for fix in fixes):
        raise Refusal("it is periodic, and has a wall on one side only. Give it both")
    return [" ".join(fix.values()) for fix in fixes]


def suggest_restraints(study: Study, names: Sequence[str], known: Definitions) -> list[str]:
    lines, count = [], 0
    for k, name in enumerate(unique(r.cv for r in study.restraints), 1):
        with study.attempt(f"the restraints on {name}"):
            fixes = restraint_words(study, [r for r in study.restraints if r.cv == name])
            if name in names:
                own, target = [], f"c_cv[{names.index(name) + 1}]"
            else:
                own, target = known.compute(f"cv_held{k}", [study.cvs[name]]), f"c_cv_held{k}[1]"
            for words in fixes:
                count += 1
                own.append(f"fix cv_restraint{count} all restrain/cv {target} {words}")
            lines += comment(f"The springs and walls on {name}:") + [f"# {line}" for line in own]
    if lines:
        lines += comment(
            "Put those before fix fesfm. On an axis of its surface, use range instead."
        )
    return lines


def describe(study: Study, name: str) -> str:
    value = study.cvs[name]
    if not math.isclose(value.scale, 1):
        return f"{name}, which is {value.scale:.8g} times its value in {study.peer}"
    return f"{name}, in the same units as in {study.peer}"


def write(study: Study, wanted: Sequence[str]) -> tuple[list[str], list[str]]:
    """Return the lines, and the warnings that are among their comments."""
    names, known = choose(study, wanted), Definitions()
    commands = known.compute("cv", [study.cvs[name] for name in names])
    suggestions = suggest_restraints(study, names, known) + suggest_surface(study, names, known)

    warnings = [
        f"Differs: {name}: {note}"
        for name in unique([*names, *(r.cv for r in study.restraints)])
        for note in notes_of(study.cvs[name])
    ]
    warnings += [f"Not converted: {refusal}" for refusal in study.refusals]
    if left := [name for name in study.cvs if name not in names]:
        warnings.append(
            f"Left out of compute cv: {', '.join(left)}. Choose up to {MOST_CVS} with --cvs."
        )
    head = [
        f"From {study.source.name}, an input of {study.peer}, for units {study.units.style}.",
        *study.remarks,
        *(f"c_cv[{k}] is {describe(study, name)}." for k, name in enumerate(names, 1)),
    ]
    tail = list(warnings)
    if study.unneeded:
        tail.append(f"Sampling and output, not needed here: {', '.join(unique(study.unneeded))}.")
    before, after = ([line for text in texts for line in comment(text)] for texts in (head, tail))
    return before + commands + after + suggestions, warnings
