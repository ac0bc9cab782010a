"""Walkers that climb a whole range, how soon a job ends, and how fair its error is."""

from collections.abc import Callable
from functools import partial

import numpy as np
import torsions
from common import (
    KT_300,
    Array,
    Run,
    example,
    folder_for,
    in_parallel,
    lammps,
    print_head,
    print_row,
    rms,
)
from condensed import CASES, colvars
from peers.colvars import DYNAMICS

Job = Callable[[int], tuple[Array, Run]]  # rows of the CVs, F and its error, the last two in kT

BOND = """atom_style bond
boundary f f f
region box block 0 20 0 20 0 20
create_box 1 box bond/types 1 extra/bond/per/atom 1 extra/special/per/atom 2
create_atoms 1 single 5 5 5
create_atoms 1 single 6 5 5
mass 1 1
bond_style morse
bond_coeff 1 80 1.5 1
create_bonds single/bond 1 1 2
compute r all cv distance 1 2
fix fe all fesfm 1 ${seed} r prior ${prior} range 0.6 5 tolerance 0.1 fes f
run 1000 post no
"""

HELIX_STEPS, HELIX_BLOCKS, HELIX_STEP_FS = 1_200_000, 12, 4.0
HELIX_ABF = f"""colvarsTrajFrequency 0
colvar {{
  name r
  lowerBoundary 13.6
  upperBoundary 25.8
  width 0.2
  distance {{
    group1 {{ atomNumbers 5 }}
    group2 {{ atomNumbers 97 }}
  }}
}}
harmonicWalls {{
  colvars r
  lowerWalls 13.6
  upperWalls 25.8
  forceConstant 2
}}
abf {{
  colvars r
  fullSamples 200
  outputFreq {HELIX_STEPS // HELIX_BLOCKS}
  historyFreq {HELIX_STEPS // HELIX_BLOCKS}
}}
"""


def in_kt(surface: Array, kt: float) -> Array:
    return np.column_stack([surface[:, :-2], surface[:, -2:] / kt])


def run_example(name: str, kt: float, tolerance: float, seed: int) -> tuple[Array, Run]:
    folder, script = example(name, f"own_{seed}")
    if name == "adatom":  # its count of force evaluations is for any force field
        script = script.replace(" model ", " engine lammps model ")
    script = script.split("fesfm_sample")[0]
    run = lammps(folder, script, 1, seed=seed, tolerance=tolerance, cvs="phipsi")
    return in_kt(run.table(f"{name}.fes"), kt), run


def evaluations(run: Run) -> float:
    return run.number(r"(\S+) force evaluations")


def bond(seeds: int) -> None:
    print_head("a bond of 80 kT", "seeds", "F, worst rms", "worst point", "CPU seconds", "warnings")
    for prior in ("temper 1", "temper 3", "hessian"):
        runs = [
            lammps(folder_for(f"bond/{k}"), BOND, 1, seed=k + 1, prior=prior) for k in range(seeds)
        ]
        r = runs[0].table("f")[:, 0]
        exact = 80 * (1 - np.exp(-1.5 * (r - 1))) ** 2 - 2 * np.log(r)
        gaps = np.array([run.table("f")[:, 1] - exact for run in runs])
        gaps -= gaps.mean(axis=1, keepdims=True)
        print_row(
            prior,
            seeds,
            gaps.std(axis=1).max(),
            np.abs(gaps).max(),
            np.mean([run.cpu for run in runs]),
            sum(run.warnings() for run in runs),
        )


def helix_by_abf(y: Array, seed: int) -> tuple[Array, Run]:
    folder, _ = example("helix", f"abf_{seed}")
    for old in folder.glob("peer*"):
        old.unlink()
    (folder / "bias.colvars").write_text(HELIX_ABF)
    script = "include in.forcefield\nminimize 0 0 200 1000\nreset_timestep 0\n" + DYNAMICS
    run = lammps(folder, script, 1, seed=seed, steps=HELIX_STEPS, step=HELIX_STEP_FS)
    rows = run.table("peer.hist.pmf")
    history = rows.reshape(-1, len(np.unique(rows[:, 0])), 2)[-HELIX_BLOCKS:]
    return np.array([np.interp(y, *block.T) / KT_300 for block in history]), run


def helix(seeds: int) -> None:
    """Each run is scored against the mean of the ends of all other runs, of both methods."""
    numbers = range(1, seeds + 1)
    own = in_parallel(partial(run_example, "helix", KT_300, 0.5), numbers)
    peer = in_parallel(partial(helix_by_abf, own[0][0][:, 0]), numbers)
    ends = np.array([rows[:, 1] for rows, _ in own] + [history[-1] for history, _ in peer])
    others = (ends.sum(axis=0) - ends) / (len(ends) - 1)
    print_head("helix", "CPU seconds", "kT rms", "worst", "stated", "warnings")
    errors = np.std(ends - others, axis=1)[:seeds]
    print_row(
        "FESFM",
        np.mean([run.cpu for _, run in own]),
        rms(errors),
        errors.max(),
        rms(np.ravel([rows[:, 2] for rows, _ in own])),
        sum(run.warnings() for _, run in own),
    )
    histories = np.array([history for history, _ in peer]) - others[seeds:, None]
    for k, errors in enumerate(np.std(histories, axis=2).T):
        cpu = np.mean([run.cpu for _, run in peer]) * (k + 1) / HELIX_BLOCKS
        print_row("ABF", cpu, rms(errors), errors.max(), "", "")
    gap = np.std(ends[:seeds].mean(axis=0) - ends[seeds:].mean(axis=0))
    print(f"\nF spans {np.ptp(ends.mean(axis=0)):.1f} kT. The methods differ by {gap:.2f} kT rms")


def calibration(seeds: int) -> None:
    """The true error is the scatter of the seeds, over the points that the tolerance covers."""
    jobs: dict[str, tuple[Job, float]] = {
        "ala2_vacuum, 0.1": (partial(run_example, "ala2_vacuum", KT_300, 0.1), 8),
        "adatom, 0.2": (partial(run_example, "adatom", CASES["adatom"][0], 0.2), 100),
        "slow torsion, 0.05": (torsions.hidden_run, 8),
    }
    print_head(
        "job and tolerance",
        "seeds",
        "scatter",
        "scatter / stated",
        "evaluations",
        "most",
        "CPU seconds",
        "most",
        "warnings",
    )
    means = {}
    for name, (job, top) in jobs.items():
        tables, runs = zip(*in_parallel(job, range(1, 4 * seeds + 1)), strict=True)
        values, stated = np.array(tables)[:, :, -2], np.array(tables)[:, :, -1]
        mean = values.mean(axis=0)
        means[name] = tables[0][:, 0], mean
        values -= values[:, mean < 8].mean(axis=1, keepdims=True)
        scatter = rms(values[:, mean < top].std(axis=0, ddof=1))
        forces, cpu = np.array([(evaluations(run), run.cpu) for run in runs]).T
        print_row(
            name,
            len(runs),
            scatter,
            scatter / rms(stated[:, mean < top].ravel()),
            forces.mean(),
            forces.max(),
            cpu.mean(),
            cpu.max(),
            sum(run.warnings() for run in runs),
        )
    y, mean = means["adatom, 0.2"]
    grid, history, _ = colvars("adatom", "abf", 1, 200_000, 200_000)
    gap = np.std(mean - np.interp(y, grid, history[-1]))
    print(f"\nThe adatom's mean differs from 200,000 steps of ABF by {gap:.3f} kT rms")
