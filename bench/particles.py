"""The particle systems: accuracy, time and memory, and the rate of the engines."""

import subprocess

import numpy as np
from common import (
    ROOT,
    Array,
    Run,
    curve_misfit,
    example,
    lammps,
    print_head,
    print_row,
    reference,
    wasserstein,
)

COLUMNS = ("W1", "W1, spline flow", "F, kT rms", "seconds", "MB", "warnings")


def score(run: Run, name: str, y: Array, density: Array) -> list[float]:
    distances = [wasserstein(run.table(file), y, density) for file in ("samples.npy", "bare.npy")]
    error = curve_misfit(run.table(f"{name}.fes"), y, -np.log(density + 1e-300))
    return [*distances, error, run.wall, run.megabytes, run.warnings()]


def report(
    label: str, name: str, edit: str, y: Array, density: Array, seeds: int, **variables: object
) -> None:
    """Print the worst of each figure. `edit` changes the force field."""
    folder, script = example(name)
    script = (
        script.replace("compute ", f"{edit}\ncompute ", 1)
        + f"fesfm_sample {name}.fesfm 1000000 2 file bare.npy correct no\n"
    )
    scores = [
        score(lammps(folder, script, 2, seed=seed + 1, **variables), name, y, density)
        for seed in range(seeds)
    ]
    print_row(label, seeds, *np.max(scores, axis=0))


def triangle_density(alpha: float, tilt: float) -> tuple[Array, Array]:
    """The density of the cosine in r2_3p, with another double well, by quadrature."""
    y, r = np.linspace(-0.99, 0.99, 1981), np.linspace(1.6, 2.4, 161)
    a, b = np.meshgrid(r, r)
    arms = a * b * np.exp(-5000 / 49 * ((a - 2) ** 2 + (b - 2) ** 2))
    density = []
    for cosine in y:
        q = np.sqrt(a * a + b * b - 2 * a * b * cosine) - 2.4
        density.append((arms * np.exp(-alpha * q**2 * (q - 0.7) ** 2 - tilt * q**2)).sum())
    return y, np.array(density) / np.sqrt(1 - y * y)


def accuracy(seeds: int) -> None:
    print_head("system (the worst seed)", "seeds", *COLUMNS)
    for name in ("r2_3p", "r3_4p"):
        y, density, _ = reference(name).T
        report(name, name, "", y, density, seeds)
    report("r3_4p, engine lammps", "r3_4p", "", y, density, 1, engine="lammps")
    for alpha, tilt in ((400, 1), (1000, 2)):
        edit = f"bond_coeff 2 2.4 {0.49 * alpha + tilt} {-1.4 * alpha} {alpha}"
        report(
            f"r2_3p, unequal wells, barrier {alpha * 0.35**4:.0f} kT",
            "r2_3p",
            edit,
            *triangle_density(alpha, tilt),
            (seeds + 1) // 2,
        )


def force_rates() -> None:
    print_head("one force evaluation on one core", "engine", "ns", "times as fast as lammps")
    for name in ("r2_3p", "r3_4p", "ala2_vacuum", "ala2"):
        folder, script = example(name)
        (folder / "in.rate").write_text(
            script[: script.index("\nif " if "\nif " in script else "\ncompute ")]
        )
        program = ROOT / "build/test/unittest/force_rate"
        lines = subprocess.check_output([program, "in.rate"], cwd=folder, text=True).splitlines()
        times = {engine: float(ns) for engine, ns in map(str.split, lines)}
        for engine, ns in times.items():
            print_row(name, engine, round(ns), times["lammps"] / ns)
