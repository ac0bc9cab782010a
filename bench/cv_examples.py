"""The examples of doc/cv_examples.rst, as they stand. Each leaves its picture in its folder."""

import re

import numpy as np
from common import KT_300, Array, Run, bin_average, example, in_parallel, lammps, misfit, rms

BOLTZMANN_EV = 8.617343e-5


def solve(name: str, more: str = "") -> tuple[Run, Array, Array, Array]:
    """With more lines before its last run. Gives the grid, F and its error."""
    folder, script = example(name)
    last = script.rindex("\nrun ") + 1
    run = lammps(folder, script[:last] + more + script[last:], threads=1)
    summary = re.findall(r"FESFM: (.*standard error.*)", run.log)[-1]
    print(f"{name}: {run.cpu:.0f} CPU seconds, {run.warnings()} warnings; {summary}", flush=True)
    y, found, stated = run.table(f"{name}.fes").T
    return run, y, found, stated


def membrane() -> str:
    _, y, found, stated = solve("membrane")
    folder, script = example("membrane", "plain")
    script = script[: script.index("fix          fe")]
    script += "fix log all ave/histo 10 200000 2000000 -3 3 36 c_height[1] file counts\n"
    lammps(folder, script + "run 20000000 post no\n", threads=1)
    rows = [line.split() for line in (folder / "counts").read_text().splitlines()[3:]]
    blocks = np.array([float(row[2]) for row in rows if len(row) == 4]).reshape(-1, 36)
    plain = -np.log(blocks.mean(axis=0))
    noise = blocks.std(axis=0, ddof=1) / blocks.mean(axis=0) / len(blocks) ** 0.5
    coarse, middles = bin_average(found, 1, 36), y.reshape(36, -1).mean(axis=1)
    barriers = [
        f[abs(middles) < 0.1].mean() - f[abs(middles) > 2.2].mean() for f in (coarse, plain)
    ]
    return (
        f"barrier {barriers[0]:.2f} kT, and {barriers[1]:.2f} in plain dynamics; they differ by "
        f"{misfit(coarse, plain, np.inf):.3f} rms, and the joint error is "
        f"{np.hypot(rms(stated), rms(noise)):.3f}"
    )


def proton() -> str:
    """In prolate spheroidal coordinates, the volume goes as r1 r2 d(r1 + r2) d(r1 - r2)."""
    _, y, found, stated = solve("proton")
    sums = 2.7 + (np.arange(4000) + 0.5) * 1e-3
    r = np.array([sums + y[:, None], sums - y[:, None]]) / 2
    energy = (30 * (1 - np.exp(-2.8 * (r - 0.97))) ** 2).sum(axis=0) / KT_300
    exact = -np.log((r[0] * r[1] * np.exp(energy.min() - energy)).sum(axis=1))
    barriers = [np.interp(0, y, f) - f.min() for f in (found / KT_300, exact)]
    return (
        f"barrier {barriers[0]:.3f} kT, and {barriers[1]:.3f} by quadrature; they differ by "
        f"{misfit(found / KT_300, exact, 8):.4f} rms, and the stated error is "
        f"{rms(stated[exact < exact.min() + 8]) / KT_300:.4f}"
    )


def vacancy() -> str:
    _, y, found, stated = solve("vacancy")
    folder, _ = example("vacancy", "static")
    script = "include in.system\ncompute hop all cv distance g_gate g_hopper along x\n"
    relax = 'minimize 0 1e-6 1000 10000\nprint "relaxed $(pe)"\n'
    script += relax + "displace_atoms hopper move 1.2 0 0 units box\n"
    script += "fix hold all restrain/cv c_hop[1] spring 50 0\n" + relax
    well, saddle = map(float, re.findall(r"^relaxed (\S+)", lammps(folder, script).log, re.M))
    top = abs(y).argmin()
    error = np.hypot(stated[top], stated[found.argmin()])
    return f"barrier {found[top]:.3f} +- {error:.3f} eV at 600 K, and {saddle - well:.3f} at 0 K"


def lj38() -> str:
    run, *_ = solve("lj38")
    script = "fesfm_sample lj38.fesfm 0 1 between gap NULL 0.11 0.11 NULL barrier up 0.02 0.18\n"
    script += 'print "in kT $(v_gap/0.15) $(v_gap_error/0.15) $(v_up/0.15) $(v_up_error/0.15)"\n'
    words = re.findall(r"^in kT (.*)", lammps(run.folder, script).log, re.M)[0].split()
    return (
        "the octahedral funnel lies {:.2f} +- {:.2f} kT above the icosahedral one; "
        "the barrier is {:.2f} +- {:.2f} kT"
    ).format(*map(float, words))


def iron() -> str:
    """At the melting point the two phases have one Gibbs energy, and dG/dT = (G - H) / T."""
    temperature, liquid, crystal = 1800, 0.44, 0.76
    more = "fix log all ave/time 50 1 50 c_crystal[1] c_thermo_pe f_fe[9] file steps\n"
    run, y, found, stated = solve("iron", more)
    _, order, energy, weight = run.table("steps").T
    phases = order[(order < liquid) | (order > crystal)] > crystal
    kt = BOLTZMANN_EV * temperature
    wells = [np.nansum(np.exp(-found[side] / kt)) for side in (y < 0.55, y > 0.65)]
    gap = kt * np.log(wells[1] / wells[0])
    error = np.hypot(*np.interp([0.41, 0.81], y, stated))
    heats = [np.average(energy[k], weights=weight[k]) for k in (order < 0.55, order > 0.65)]
    heat = heats[0] - heats[1]
    return (
        f"{np.sum(phases[1:] & ~phases[:-1])} times frozen, {np.sum(~phases[1:] & phases[:-1])} "
        f"times molten; the liquid lies {gap / kt:.1f} +- {error / kt:.1f} kT above the crystal; "
        f"barrier {np.nanmax(found[(y > liquid) & (y < crystal)]) / kt:.1f} kT; latent heat "
        f"{heat / 250:.3f} eV; melting point {temperature * heat / (heat - gap):.0f} +- "
        f"{temperature * error / heat:.0f} K"
    )


def run_all(_: int) -> None:
    tasks = (iron, lj38, membrane, proton, vacancy)
    in_parallel(lambda task: print(f"{task.__name__}: {task()}", flush=True), tasks)
