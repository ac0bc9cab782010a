"""Fix fesfm inside the user's own dynamics: against Colvars, exact answers and stock inputs."""

import re
import shutil
from collections.abc import Callable
from functools import partial

import condensed
import dynamics_cases as cases
import numpy as np
from common import (
    KT_300,
    STOCK_INPUTS,
    Array,
    Run,
    bin_average,
    example,
    folder_for,
    in_parallel,
    lammps,
    launch,
    misfit,
    print_head,
    print_row,
    reference,
    rms,
)
from peers import colvars

ALANINE_STEPS, ALANINE_STEP_FS = 1_000_000, 3.5


def in_stages(fix: str, stages: list[int]) -> str:
    """Run to each number of steps in turn, and keep the surface as f0, f1 and so on."""
    runs = (f"run {n} upto post no\nshell cp f f{k}\n" for k, n in enumerate(stages))
    return f"fix fe {fix} fes f\n" + "".join(runs)


def own_alanine(stages: list[int], seed: int) -> tuple[list[Array], Run]:
    folder, _ = example("ala2_vacuum", f"dynamics_{seed}")
    script = "include in.forcefield\n" + colvars.DYNAMICS.split("fix          bias")[0]
    script += "compute y all cv dihedral 5 7 9 15 dihedral 7 9 15 17\n"
    script += in_stages("all fesfm 300 ${seed} y bins 144", stages)
    run = lammps(folder, script, 1, seed=seed, step=ALANINE_STEP_FS)
    grids = (run.table(f"f{k}")[:, 2] / KT_300 for k in range(len(stages)))
    return [bin_average(grid, 2, 36) for grid in grids], run


def alanine(seeds: int) -> None:
    stages = [100_000, 200_000, 500_000, ALANINE_STEPS]
    print_head(
        "alanine dipeptide, kT rms under 8 kT", *map(str, stages), "worst at 500000", "CPU seconds"
    )
    exact = reference("ala2_vacuum_300K_phi_psi")[:, 3]
    numbers = range(1, seeds + 1)
    opes = partial(colvars.surfaces, "ala2_vacuum", "OPES", step=ALANINE_STEP_FS)
    tenths = [n * colvars.BLOCKS // ALANINE_STEPS - 1 for n in stages]
    for name, results in (
        ("FESFM", in_parallel(partial(own_alanine, stages), numbers)),
        ("OPES", [([f[k] for k in tenths], run) for f, run in in_parallel(opes, numbers)]),
    ):
        errors = np.array([[misfit(f, exact, 8) for f in history] for history, _ in results])
        cpu = float(np.mean([run.cpu for _, run in results]))
        print_row(name, *map(rms, errors.T), errors[:, 2].max(), cpu)


def own_curves(name: str, stages: list[int], seed: int) -> tuple[Array, Array, Array]:
    """The grid, and F and its stated error in kT at each stage."""
    kt, group, temperature, _, _, low, high, _, _ = condensed.CASES[name]
    folder, script = example(name, f"dynamics_{seed}")
    cv = re.findall(r"^compute +\S+ (.*)$", script, re.M)[0]
    script = condensed.plain_dynamics(name, seed) + f"compute y {cv}\n"
    script += in_stages(f"{group} fesfm {temperature} {seed} y range {low} {high}", stages)
    run = lammps(folder, script, threads=1)
    tables = np.array([run.table(f"f{k}") for k in range(len(stages))])
    return tables[0, :, 0], tables[:, :, 1] / kt, tables[:, :, 2] / kt


def peer_curves(name: str, y: Array, stages: list[int], ramp: int, seed: int) -> Array:
    grid, history, _ = condensed.colvars(name, "abf", seed, stages[-1], stages[0], ramp)
    return np.array([np.interp(y, grid, history[n // stages[0] - 1]) for n in stages])


def against_abf(name: str, stages: list[int], ramp: int, seeds: int) -> None:
    """Each run is scored over the whole range, against the mean of the last stage of all other
    seeds of both methods. Points that FESFM does not know yet are counted apart."""
    print_head(f"{name}, kT rms", *map(str, stages))
    numbers = range(1, seeds + 1)
    own = in_parallel(partial(own_curves, name, stages), numbers)
    peer = in_parallel(partial(peer_curves, name, own[0][0], stages, ramp), numbers)
    curves = np.array([[f for _, f, _ in own], peer])
    last = curves[:, :, -1].mean(axis=0)
    others = (last.sum(axis=0) - last) / (seeds - 1)
    errors = np.nanstd(curves - others[None, :, None], axis=3)
    print_row("FESFM", *map(rms, errors[0].T))
    stated = np.array([e for _, _, e in own])
    print_row("its stated error", *np.sqrt(np.nanmean(stated**2, axis=(0, 2))))
    print_row("its points left nan, %", *100 * np.isnan(curves[0]).mean(axis=(0, 2)))
    print_row("ABF", *map(rms, errors[1].T))
    gap = np.std(curves[0, :, -1].mean(axis=0) - curves[1, :, -1].mean(axis=0))
    print(f"\nAt the end, the means of the two methods differ by {gap:.3f} kT rms")


def adatom(seeds: int) -> None:
    against_abf("adatom", [2000, 4000, 6000, 10_000, 20_000, 60_000], 2, seeds)


def nacl(seeds: int) -> None:
    against_abf("nacl", [15_000, 30_000, 60_000], 25, seeds)


STOCK = {
    "rhodo": ("distance 1 1000", "fesfm 300 1 y", 100),
    "lj": ("distance 1 2", "fesfm 0.7 1 y", 500),
}


def stock_input(name: str, ranks: int, is_biased: bool) -> Run:
    """An input of LAMMPS's own benchmark, with two lines added before its run."""
    cv, fix, steps = STOCK[name]
    folder = folder_for(f"dynamics/{name}_{is_biased}")
    shutil.copy(STOCK_INPUTS / "data.rhodo", folder)
    lines = f"compute y all cv {cv}\nfix fe all {fix}\n" * is_biased + f"run {steps}"
    script = re.sub(r"^run.*", lines, (STOCK_INPUTS / f"in.{name}").read_text(), flags=re.M)
    return launch(folder, script, (1, ranks, 1), {})


def stock_pairs(name: str, ranks: int, count: int) -> Array:
    """Seconds without and with the fix. The speed of a shared machine wanders, so on one rank the
    two run at the same time, and else in turn."""
    task, both = partial(stock_input, name, ranks), (False, True)
    pairs = (in_parallel(task, both) if ranks == 1 else map(task, both) for _ in range(count))
    return np.array([[run.number(r"Loop time of (\S+)") for run in pair] for pair in pairs])


def step_cost(seeds: int) -> None:
    print_head("input", "ranks", "stock, ms a step", "with the fix", "ratio")
    for name, (_, _, steps) in STOCK.items():
        for ranks in (1, 2):
            stock, biased = stock_pairs(name, ranks, seeds).min(axis=0) * 1e3 / steps
            print_row(f"in.{name}", ranks, stock, biased, biased / stock)


def solve(
    name: str, case: cases.Case, tolerance: float, more: str, seed: int
) -> tuple[float, float, Run]:
    """The true and the stated error of a run to a tolerance."""
    script = case.script + f"fix fe all fesfm ${{T}} ${{seed}} y {case.keywords} "
    script += f"tolerance {tolerance} fes f\n{more}run 20000000 post no\n"
    run = lammps(folder_for(f"dynamics/{name}_{seed}"), script, threads=1, seed=seed)
    y, found, stated = run.table("f").T
    exact = case.exact(y)
    low = exact - exact.min() < case.top
    return misfit(found / case.kt, exact, case.top), rms(stated[low] / case.kt), run


def print_errors(title: str, results: list[tuple[float, float, Run]]) -> None:
    true, stated, runs = zip(*results, strict=True)
    steps = int(np.median([run.number(r"(\d+) steps, \d+ passes") for run in runs]))
    warnings = sum(run.warnings() for run in runs)
    print_row(title, len(runs), steps, rms(true), max(true), rms(true) / rms(stated), warnings)


COLUMNS = ("seeds", "steps", "F, kT rms", "worst", "true / stated", "warnings")
WEIGHED_VOLUME = "variable v equal vol\nfix v all ave/time 10 1 10 v_v f_fe[9] file volume\n"


def accuracy(seeds: int) -> None:
    print_head("tolerance 0.04", *COLUMNS)
    makers: dict[str, Callable[[], cases.Case]] = {
        "a torsion under SHAKE": partial(cases.butane, "fix rigid all shake 1e-8 50 0 t 1\n"),
        "an atom in a rigid body": cases.rod,
        "a bond under ReaxFF with QEq": cases.reaxff,
        "a pair at constant pressure": cases.liquid,
    }
    for k, case in enumerate(in_parallel(lambda make: make(), makers.values())):
        task = partial(solve, f"accuracy{k}", case, 0.04, WEIGHED_VOLUME)
        results = in_parallel(task, range(1, seeds + 1))
        print_errors(list(makers)[k], results)
    rows = (run.table("volume") for _, _, run in results)
    volumes = np.array([np.average(row[:, 1], weights=row[:, 2]) for row in rows])
    _, _, plain, error = cases.plain_liquid()
    print(
        f"\nMean volume: {volumes.mean():.2f} +- {volumes.std(ddof=1) / seeds**0.5:.2f} reweighted, "
        f"{plain:.2f} +- {error:.2f} in plain dynamics"
    )


def calibration(seeds: int) -> None:
    print_head("tolerance 0.1", *COLUMNS)
    for k, (title, case) in enumerate(
        (
            ("a torsion under SHAKE", cases.butane("fix rigid all shake 1e-8 50 0 t 1\n")),
            ("an atom in a rigid body", cases.rod()),
            ("a barrier of 43 kT, no range", cases.deep_well()),
            ("a pair at constant pressure", cases.liquid()),
        )
    ):
        task = partial(solve, f"calibration{k}", case, 0.1, "")
        print_errors(title, in_parallel(task, range(1, 4 * seeds + 1)))
