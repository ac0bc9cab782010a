"""The batched engine on metals, semiconductors, salts and peptides."""

import re
from functools import partial
from pathlib import Path

import numpy as np
from common import (
    Array,
    Run,
    example,
    folder_for,
    in_parallel,
    lammps,
    misfit,
    print_head,
    print_row,
    rms,
)
from condensed import BLOCKS, CASES, DYNAMICS, SALT, STOP, colvars, pair_density

BOX = """units metal
variable T index {temperature}
lattice {lattice}
region box block 0 {cells[0]} 0 {cells[1]} 0 {cells[2]}
create_box 1 box
create_atoms 1 box
mass 1 {mass}
{style}
neighbor 1.0 bin
timestep {step}
velocity all create $(2*v_T) 1
"""
EAM = "pair_style eam\npair_coeff * * Cu_u3.eam"
TERSOFF = "pair_style tersoff\npair_coeff * * Si.tersoff Si"
TABLE = """pair_style morse 5.5
pair_coeff * * 0.3429 1.3588 2.866
pair_modify shift yes
shell rm -f morse.table
pair_write 1 1 2000 r 1.0 5.5 morse.table MORSE
pair_style table spline 2000
pair_coeff * * morse.table MORSE"""
ABF_RAMP = 10  # samples in a bin; with more, ABF is slow to start
CUBIC, DIAMOND = ((4, 4, 4), (8, 8, 8)), ((4, 4, 2), (8, 8, 4))
MATERIALS = {
    "copper, eam": (EAM, "fcc 3.64", CUBIC, 600, 63.5, 0.005),
    "silicon, tersoff": (TERSOFF, "diamond 5.45", DIAMOND, 900, 28.1, 0.002),
    "copper, table": (TABLE, "fcc 3.65", CUBIC, 600, 63.5, 0.005),
    "molten copper, eam": (EAM, "fcc 3.85", CUBIC[:1], 2000, 63.5, 0.004),
}


def plain_step(system: str, steps: int) -> float:
    """Seconds, for the fastest variant of the style, without a thermostat."""
    script = f"{system}{DYNAMICS}run 300\nunfix bath\nrun {steps}\n"
    return min(
        lammps(folder_for("materials"), head + script, threads=1).number(r"Loop time of (\S+)")
        / steps
        for head in ("", "suffix opt\n", "package omp 1\nsuffix omp\n")
    )


def walker_step(system: str, simd: str) -> tuple[float, float]:
    """Seconds in the second epoch, with all that an epoch does besides; and megabytes."""
    script = f"{system}{DYNAMICS}run 1000\n{STOP}compute r all cv distance 1 2\n"
    script += "fix fe all fesfm ${T} 1 r prior temper ${T} engine batched walkers 16\n"
    script += "thermo_style custom step cpu f_fe[7]\nthermo 1\nrun 2 post no\n"
    run = lammps(folder_for("materials"), f"shell putenv FESFM_SIMD={simd}\n" + script, threads=1)
    first, last = np.array(re.findall(r"^ +100[12] +(\S+) +(\S+) *$", run.log, re.M), float)
    seconds, steps = last - first
    return float(seconds / steps), run.megabytes


def step_rates(_: int) -> None:
    flags = Path("/proc/cpuinfo").read_text()
    widths = [simd for simd in ("avx512", "avx2") if simd in flags] or ["portable"]
    print_head("one step", "atoms", "LAMMPS, us", "code", "a walker, us", "times as fast", "MB")
    for name, (style, lattice, sizes, temperature, mass, step) in MATERIALS.items():
        for atoms, cells in zip((256, 2048), sizes, strict=False):
            system = BOX.format(
                style=style,
                lattice=lattice,
                cells=cells,
                temperature=temperature,
                mass=mass,
                step=step,
            )
            plain = plain_step(system, 500_000 // atoms)
            for simd in widths:
                walker, megabytes = walker_step(system, simd)
                print_row(
                    name, atoms, round(1e6 * plain), simd, 1e6 * walker, plain / walker, megabytes
                )


def own_curve(name: str, script: str, tolerance: float, seed: int) -> tuple[Array, Run]:
    folder, _ = example(name, f"own_{seed}")
    run = lammps(folder, f"include {script}\n", 1, seed=seed, tolerance=tolerance)
    return run.table(f"{name}.fes") / [1, CASES[name][0], CASES[name][0]], run


def peer_curve(name: str, method: str, y: Array, seed: int) -> tuple[Array, Run]:
    steps = CASES[name][-1]
    grid, history, run = colvars(name, method, seed, steps, steps // BLOCKS, ABF_RAMP)
    return np.interp(y, grid, history[-1]), run


def scatter_of(values: Array) -> float:
    """Between seeds, which are the first axis."""
    return rms(np.ravel(np.std(values, axis=0, ddof=1)))


def race(
    name: str, script: str, tolerances: tuple[float, ...], methods: tuple[str, ...], seeds: int
) -> tuple[Array, dict[str, Array]]:
    """The barriers are those over the highest pass, from either side. A cost is the CPU seconds
    times the square of a scatter. Returns the grid, and the mean curve of each method."""
    numbers = range(1, seeds + 1)
    results = {}
    for tolerance in tolerances:
        own = in_parallel(partial(own_curve, name, script, tolerance), numbers)
        results[f"FESFM, tolerance {tolerance}"] = [(rows[:, 1], run) for rows, run in own]
    y = own[0][0][:, 0]
    ours = np.mean([rows[:, 1] for rows, _ in own], axis=0)
    for method in methods:
        results[method] = in_parallel(partial(peer_curve, name, method, y), numbers)
    before, after = np.minimum.accumulate(ours), np.minimum.accumulate(ours[::-1])[::-1]
    top = np.argmax(ours - np.maximum(before, after))
    wells = [np.argmin(ours[:top]), top + np.argmin(ours[top:])]
    columns = ("scatter", "cost", "gap", "joint error", "barrier", "its scatter", "its cost")
    print_head(name, "CPU seconds", *columns)
    noise = scatter_of(np.array([rows[:, 1] - rows[:, 1].mean() for rows, _ in own]))
    for label, runs in results.items():
        curves = np.array([curve - curve.mean() for curve, _ in runs])
        barriers = curves[:, [top]] - curves[:, wells]
        cpu, gap = np.mean([run.cpu for _, run in runs]), np.std(curves.mean(axis=0) - ours)
        whole, height = scatter_of(curves), scatter_of(barriers)
        joint = np.hypot(noise, whole) / seeds**0.5
        print_row(
            label,
            cpu,
            whole,
            cpu * whole**2,
            gap,
            joint,
            barriers.max(axis=1).mean(),
            height,
            cpu * height**2,
        )
    return y, {
        label: np.mean([curve for curve, _ in runs], axis=0) for label, runs in results.items()
    }


def vacancy(seeds: int) -> None:
    race("vacancy", "in.walkers", (0.1, 0.05), ("abf",), seeds)


def salt(seeds: int) -> None:
    y, means = race("salt", "in.salt", (0.1, 0.03), ("abf", "metadynamics"), seeds)
    r, density = pair_density("salt/plain", SALT + DYNAMICS, "1 2", 6.3, 320, 150_000)
    print_head("the mean of the seeds", "against r^2 g(r), kT rms")
    for label, curve in means.items():
        print_row(label, misfit(curve, -np.log(np.interp(y, r, density)), np.inf))
