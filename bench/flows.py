"""How well the flow alone samples: `correct no`, and more than three CVs."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
from chains import Torsion, torsion_energy, write_chain
from common import (
    KT_300,
    Array,
    Run,
    example,
    folder_for,
    lammps,
    misfit,
    print_head,
    print_row,
    reference,
    rms,
)
from numpy.typing import NDArray
from torsions import HIGH

TIMES = (0, 0.2, 0.45, 0.7, 0.93, 1)
ANGLES = (np.arange(3600) + 0.5) / 10 - 180


def compute_of_torsions(count: int) -> str:
    words = (f"dihedral {a + 1} {a + 2} {a + 3} {a + 4}" for a in range(count))
    return f"compute y all cv {' '.join(words)}\n"


def well_of(torsion: Torsion, degrees: Array) -> NDArray[np.int64]:
    energy = torsion_energy(torsion, ANGLES)
    tops = ANGLES[(energy > np.roll(energy, 1)) & (energy >= np.roll(energy, -1))]
    return np.asarray(np.searchsorted(tops, degrees) % len(tops))


def exact_wells(torsions: list[Torsion], coldness: float) -> Array:
    """The probability of each combination of wells, three to a torsion."""
    shares = np.ones(())
    for torsion in torsions:
        weights = np.exp(-coldness * torsion_energy(torsion, ANGLES))
        shares = shares[..., None] * np.bincount(well_of(torsion, ANGLES), weights, 3)
    return np.asarray(shares.ravel() / shares.sum())


def found_wells(torsions: list[Torsion], samples: Array) -> Array:
    wells = [well_of(torsion, column) for torsion, column in zip(torsions, samples.T, strict=True)]
    cells = np.ravel_multi_index(wells, (3,) * len(wells))
    return np.asarray(np.bincount(cells, minlength=3 ** len(wells)) / len(samples))


def shares_of(samples: Array, bins: int) -> Array:
    edges = [np.linspace(-180, 180, bins + 1)] * samples.shape[1]
    return np.asarray(np.histogramdd(samples, edges)[0] / len(samples))


def misplaced(found: Array, exact: Array) -> float:
    """The total variation distance, in per cent."""
    return float(50 * np.abs(found - exact).sum())


def training_share(run: Run) -> float:
    return 100 * run.number(r"flow (\S+),") / run.number(r"time (\S+) s:")


def draw(folder: Path, count: int, words: str) -> tuple[Array, float]:
    """Returns the samples, and the seconds that they took."""
    run = lammps(folder, f"fesfm_sample m {count} 1 file s.npy {words}\n", 1)
    return run.table("s.npy"), run.number(r"in (\S+) s")


def barriers(seeds: int) -> None:
    """Each figure is of the worst seed."""
    print_head(
        "barriers of 15 kT",
        "prior",
        "% in the wrong well, target",
        "on the path",
        "same, from the surface",
        "% of the run in training",
        "s to the first sample",
        "s a million",
    )
    folder = folder_for("flow")
    for dims in (1, 2, 3):
        for prior in ("temper 900", "hessian"):
            script = write_chain(folder, HIGH[:dims]) + compute_of_torsions(dims)
            script += f"fix fe all fesfm 300 ${{seed}} y prior {prior} tolerance 0.05 model m\n"
            rows = []
            for seed in range(1, seeds + 1):
                run = lammps(folder, script + "run 1000\n", 1, seed=seed)
                errors, gaps = [], []
                for time in TIMES:
                    samples, seconds = draw(folder, 10**6, f"time {time} correct no")
                    found = found_wells(HIGH[:dims], samples)
                    surface = found_wells(HIGH[:dims], draw(folder, 10**6, f"time {time}")[0])
                    errors.append(misplaced(found, exact_wells(HIGH[:dims], (1 + 2 * time) / 3)))
                    gaps.append(misplaced(found, surface))
                on_path = max(errors) if "temper" in prior else np.nan  # else it is not known
                first = draw(folder, 1, "correct no")[1]
                rows.append((errors[-1], on_path, max(gaps), training_share(run), first, seconds))
            print_row(f"{dims} torsions", prior, *np.max(rows, axis=0))


EIGHT: list[Torsion] = [
    *HIGH,
    [(1.5, 3, 0), (0.6, 1, 40)],
    [(7.5, 2, 70), (0.4, 1, 10)],
    [(3, 1, 250)],
    [(4, 3, 100), (1, 2, 30)],
    [(0.8, 2, 0), (0.5, 3, 50)],
]
COUPLED: list[Torsion] = [[(1.5, 2, 0), (0.15, 1, 0)]] * 8
COUPLING = 3.0  # kT times 1 - cos of the difference of two neighbouring torsions


def coupling_lines(count: int) -> str:
    return "".join(
        f'compute d{a} all cv expr "sin((c_y[{a}]-c_y[{a + 1}])*{np.pi / 360})"\n'
        f"fix d{a} all restrain/cv c_d{a} spring {4 * COUPLING * KT_300} 0\n"
        for a in range(1, count)
    )


def draw_directly(torsions: list[Torsion], coupling: float, count: int) -> Array:
    """Exact samples of a chain: by transfer matrices, each torsion given the one before."""
    random, angles = np.random.default_rng(1), np.arange(-179.5, 180)
    link = np.exp(coupling * np.cos(np.radians(angles[:, None] - angles)))
    weights = [np.exp(-torsion_energy(torsion, angles)) for torsion in torsions]
    for a in range(len(torsions) - 2, -1, -1):
        weights[a] *= link @ weights[a + 1]
    cells = np.zeros((count, len(torsions)), int)
    for a, weight in enumerate(weights):
        sums = np.cumsum((link if a else np.ones_like(link)) * weight, axis=1)
        ladder = (sums / sums[:, -1:] + np.arange(360)[:, None]).ravel()
        cells[:, a] = np.searchsorted(ladder, cells[:, a - 1] + random.random(count)) % 360
    return np.asarray(cells - 180 + random.random(cells.shape))


def signs(samples: Array) -> Array:
    """The shares of the states in which each torsion is within 90 degrees of 0, or not."""
    states = (np.abs(samples) < 90) @ 2 ** np.arange(samples.shape[1])
    return np.asarray(np.bincount(states, minlength=2 ** samples.shape[1]) / len(samples))


def eight_torsions(seeds: int) -> None:
    print_head(
        "eight torsions",
        "prior",
        "% misplaced, worst CV",
        "worst pair",
        "256 states",
        "true / stated error",
        "seconds",
        "% in training",
        "MB",
        "warnings",
    )
    folder = folder_for("eight")
    for name, torsions, coupling, prior in (
        ("independent", EIGHT, 0.0, "temper 900"),
        ("independent", EIGHT, 0.0, "temper 300"),
        ("coupled", COUPLED, COUPLING, "temper 900"),
    ):
        script = write_chain(folder, torsions) + compute_of_torsions(8)
        script += coupling_lines(8) if coupling else ""
        script += f"fix fe all fesfm 300 ${{seed}} y prior {prior} tolerance 0.02 model m\n"
        script += "run 100000\n"
        script += "".join(f"fesfm_sample m 0 1 keep {a + 1} fes f{a}\n" for a in range(8))
        exact, rows = draw_directly(torsions, coupling, 4 * 10**6), []
        for seed in range(1, seeds + 1):
            run, found = lammps(folder, script, seed=seed), draw(folder, 10**6, "")[0]
            gaps = [
                misplaced(shares_of(found[:, cvs], bins), shares_of(exact[:, cvs], bins))
                for size, bins in ((1, 36), (2, 12))
                for cvs in combinations(range(8), size)
            ]
            tables = np.array([run.table(f"f{a}") for a in range(8)]) / [1, KT_300, KT_300]
            true = [torsion_energy(torsions[a], tables[a, :, 0]) for a in range(8)]
            error = rms(misfit(tables[a, :, 1], true[a], 8) for a in range(8))
            ratio = np.nan if coupling else error / rms(tables[tables[:, :, 1] < 8][:, 2])
            states = misplaced(signs(found), signs(exact))
            cost = run.wall, training_share(run), run.megabytes, run.warnings()
            rows.append((max(gaps[:8]), max(gaps[8:]), states, ratio, *cost))
        worst = np.max(rows, axis=0)
        print_row(name, prior, *worst[:3], rms(row[3] for row in rows), *worst[4:])


def tetrapeptide(seeds: int) -> None:
    """Against plain dynamics under a frozen bias. Its two halves tell its own noise."""
    states, planes = reference("ala4_states"), reference("ala4_phi_psi").T.reshape(3, 2, -1)
    print_head(
        "tetrapeptide, seed",
        "seconds",
        "CPU seconds",
        "MB",
        "evaluations",
        "states, worst gap in kT",
        "its stated error",
        "gap / joint error, rms",
        "% misplaced in each plane",
        "s a million",
        "warnings",
    )
    for seed in range(1, seeds + 1):
        folder, script = example("ala4", str(seed))
        for k, state in enumerate(states[1:, :3]):
            ends = ("0 120" if sign else "120 360" for sign in (0, 0, 0, *state))
            script += (
                f"fesfm_sample ala4.fesfm 0 1 between s{k} {' NULL NULL '.join(ends)} NULL NULL\n"
            )
        run = lammps(folder, script, seed=seed)
        lines = re.findall(r"second region lies (\S+) \+- (\S+)", run.log)[-7:]
        found, errors = np.array(lines, float).T / KT_300
        gaps, samples = np.abs(found - states[1:, 3]), run.table("samples.npy")
        distances = (
            misplaced(shares_of(samples[:, 2 * k : 2 * k + 2], 36).ravel(), planes[k].mean(axis=0))
            for k in range(3)
        )
        print_row(
            seed,
            run.wall,
            run.cpu,
            run.megabytes,
            run.number(r"(\S+) force evaluations"),
            gaps.max(),
            errors[gaps.argmax()],
            rms(gaps / np.hypot(errors, states[1:, 4])),
            ", ".join(f"{distance:.1f}" for distance in distances),
            run.number(r"samples.npy in (\S+) s"),
            run.warnings(),
        )
    noise = ", ".join(f"{misplaced(*halves) / 2:.1f}" for halves in planes)
    print(f"\nThe noise of the reference alone misplaces {noise} %")
