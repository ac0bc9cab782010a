"""Chains with high barriers, and one with a slow torsion that is no CV."""

from pathlib import Path

import numpy as np
from chains import Torsion, draw_chains, torsion_energy, write_chain
from common import (
    KT_300,
    Array,
    Run,
    angle_histogram,
    bin_average,
    folder_for,
    lammps,
    misfit,
    print_head,
    print_row,
    quantile_function,
    rms,
)

HIGH: list[Torsion] = [
    [(7.5, 3, 0), (1, 1, 40)],
    [(7.5, 2, 20), (0.8, 1, 100)],
    [(7.5, 3, 30), (1.2, 1, 200)],
]
FAST: Torsion = [(1.5, 3, 0), (0.6, 1, 40)]
SLOW: Torsion = [(6.5, 2, 0), (0.9, 1, 100)]
EPSILON, SIGMA = 1.6, 3.3  # between the ends of the chain

COLVARS = """colvarsTrajFrequency 0
colvar {
  name phi
  lowerBoundary -180
  upperBoundary 180
  width 10
  dihedral {
    group1 { atomNumbers 1 }
    group2 { atomNumbers 2 }
    group3 { atomNumbers 3 }
    group4 { atomNumbers 4 }
  }
}
abf {
  colvars phi
  fullSamples 100
}
"""


def stated_error(surface: Array, exact: Array) -> float:
    return rms(surface[exact - exact.min() < 8, -1] / KT_300)


def barriers(seeds: int) -> None:
    print_head(
        "barriers of 15 kT",
        "prior",
        "seeds",
        "F, worst",
        "histogram, worst",
        "true / stated error",
        "points left nan",
        "warnings",
    )
    folder = folder_for("chain")
    for dims, bins in ((1, 72), (2, 24), (3, 12)):
        fine = (np.arange(bins * 10) + 0.5) * 36 / bins - 180
        grids = np.meshgrid(*[fine] * dims, indexing="ij")
        binned = bin_average(
            np.sum([torsion_energy(HIGH[a], grids[a]) for a in range(dims)], axis=0), dims, bins
        )
        for prior in ("temper 900", "hessian"):
            script = (
                write_chain(folder, HIGH[:dims])
                + "compute y all cv "
                + " ".join(f"dihedral {a + 1} {a + 2} {a + 3} {a + 4}" for a in range(dims))
            )
            script += f"\nfix fe all fesfm 300 ${{seed}} y prior {prior} tolerance 0.05 model m fes f\nrun 1000\nfesfm_sample m 1000000 1 file s.npy\n"
            rows = []
            for seed in range(1, seeds + 1):
                run = lammps(folder, script, seed=seed)
                surface = run.table("f")
                exact = np.sum(
                    [torsion_energy(HIGH[a], surface[:, a]) for a in range(dims)], axis=0
                )
                seen = np.isfinite(surface[:, dims])
                holes = np.sum(~seen & (exact - exact.min() < 8))
                surface, exact = surface[seen], exact[seen]
                histogram = misfit(angle_histogram(run.table("s.npy"), bins), binned, 5)
                rows.append(
                    (
                        misfit(surface[:, dims] / KT_300, exact, 8),
                        histogram,
                        stated_error(surface, exact),
                        holes,
                        run.warnings(),
                    )
                )
            errors, histograms, stated, missing, warnings = np.array(rows).T
            print_row(
                f"{dims} torsions",
                prior,
                seeds,
                errors.max(),
                histograms.max(),
                rms(errors) / rms(stated),
                int(missing.sum()),
                int(warnings.sum()),
            )


def hidden_exact(centres: Array) -> Array:
    """Averages the ends' Boltzmann factor over independent draws of all but the first torsion."""
    random, grid, count = np.random.default_rng(1), np.linspace(-180, 180, 7201), 400_000
    values = []
    for phi in centres:
        slow = quantile_function(
            grid, np.exp(-torsion_energy(SLOW, grid)), (np.arange(count) + 0.5) / count
        )
        x = draw_chains(np.column_stack([np.full(count, phi), slow]), random)
        q = (SIGMA / np.linalg.norm(x[:, 4] - x[:, 0], axis=1)) ** 6
        values.append(-np.log(np.exp(-4 * EPSILON * q * (q - 1) / KT_300).mean()))
    return np.asarray(np.array(values) + torsion_energy(FAST, centres))


def hidden_system(folder: Path) -> str:
    pair = f"pair_style lj/cut 20\npair_coeff * * 0 1\npair_coeff 2 2 {EPSILON} {SIGMA}\n"
    return write_chain(folder, [FAST, SLOW], 90) + pair


def hidden_run(seed: int) -> tuple[Array, Run]:
    """Its surface has F and the error in kT."""
    folder = folder_for(f"hidden/{seed}")
    script = hidden_system(folder) + "compute y all cv dihedral 1 2 3 4\n"
    script += (
        "fix fe all fesfm 300 ${seed} y prior temper 800 tolerance 0.05 bins 36 fes f\nrun 1000\n"
    )
    run = lammps(folder, script, 1, seed=seed)
    return run.table("f") / [1, KT_300, KT_300], run


def hidden(seeds: int) -> None:
    print_head(
        "slow torsion, barrier 13 kT",
        "seeds",
        "F, kT rms",
        "worst",
        "true / stated error",
        "CPU seconds",
    )
    folder, exact = folder_for("hidden"), hidden_exact(np.arange(-175.0, 180, 10))
    system = hidden_system(folder)
    rows = []
    for _, run in map(hidden_run, range(1, 4 * seeds + 1)):
        rows.append(
            (
                misfit(run.table("f")[:, 1] / KT_300, exact, 8),
                stated_error(run.table("f"), exact),
                run.cpu,
            )
        )
    errors, stated, cpu = np.array(rows).T
    print_row(
        "temper 800", len(rows), rms(errors), errors.max(), rms(errors) / rms(stated), cpu.mean()
    )

    (folder / "abf.colvars").write_text(COLVARS)
    script = (
        system
        + "timestep 3\nneighbor 15 nsq\nvelocity all create 300 ${seed} mom yes rot yes\nfix move all nve\n"
    )
    script += "fix bath all langevin 300 300 1000 ${seed} zero yes\nfix bias all colvars abf.colvars output abf tstat bath\nrun 1000000\n"
    peer = []
    for seed in range(1, seeds + 1):
        run = lammps(folder, script, 1, seed=seed)
        edges, values = run.table("abf.pmf").T
        peer.append(
            (
                misfit(
                    np.interp(np.arange(-175.0, 180, 10), edges, values, period=360) / KT_300,
                    exact,
                    8,
                ),
                run.cpu,
            )
        )
    errors, cpu = np.array(peer).T
    print_row("Colvars ABF, 3 ns", seeds, rms(errors), errors.max(), "states none", cpu.mean())
