"""CPU time times squared error, for the Ramachandran surface of alanine dipeptide."""

from functools import partial

import numpy as np
from common import (
    KT_300,
    WORK,
    Array,
    Run,
    bin_average,
    example_run,
    in_parallel,
    lammps,
    misfit,
    print_head,
    print_row,
    reference,
    rms,
)
from matplotlib import pyplot, rcParams
from peers import colvars

TOLERANCE, SHORT_RUNS = 0.04, (2, 4, 8)  # the latter are epochs, for the plot
Curve = tuple[Array, Array]  # CPU seconds, and the error then


def own_surface(name: str, epochs: int, seed: int) -> tuple[Array, Run]:
    folder, script = example_run(name, epochs, f"own_{seed}")
    script += f"fesfm_sample {name}.fesfm 0 1 fes fine bins 144\n"
    run = lammps(folder, script, 1, seed=seed, cvs="phipsi", tolerance=TOLERANCE)
    return bin_average(run.table("fine")[:, 2] / KT_300, 2, 36), run


def net_error(surfaces: list[Array], exact: Array, noise: Array) -> float:
    """Less the reference's own error, but no less than the scatter of the seeds."""
    low = exact < 8
    capped = [np.minimum(found, found.min() + 12) for found in surfaces]  # a hole counts as 12 kT
    square = rms(misfit(found, exact, 8) for found in capped) ** 2 - rms(noise[low]) ** 2
    scatter = rms(np.std([found[low] - found[low].mean() for found in capped], axis=0, ddof=1))
    return float(np.sqrt(max(square, scatter**2)))


def reference_for(name: str) -> tuple[Array, Array]:
    """F and its error. CHARMM has none from OpenMM, so there only the scatter of the seeds counts."""
    if name == "ala2_charmm":
        own, _ = own_surface(name, 100000, 99)
        return own - own.min(), np.full(own.size, np.inf)
    solvent = "obc2" if name == "ala2" else "vacuum"
    exact, noise = reference(f"ala2_{solvent}_300K_phi_psi").T[3:]
    return exact, noise


def plot(name: str, curves: dict[str, Curve]) -> None:
    rcParams["svg.fonttype"] = "none"
    figure, axes = pyplot.subplots(figsize=(5.5, 3.6), layout="constrained")
    for label, (seconds, errors) in curves.items():
        axes.loglog(seconds, errors, "o-", markersize=3, label=label)
    axes.set(xlabel="CPU seconds", ylabel="rms error, kT")
    axes.legend(frameon=False)
    figure.savefig(WORK / f"cost_{name}.svg", metadata={"Date": None})


def against_colvars(name: str, seeds: int) -> None:
    exact, noise = reference_for(name)
    numbers = range(1, seeds + 1)
    print_head(name, "seeds", "CPU seconds", "error, kT", "cost", "times ours", "MB")
    points = []
    for epochs in (*SHORT_RUNS, 100000):
        surfaces, runs = zip(*in_parallel(partial(own_surface, name, epochs), numbers), strict=True)
        points.append((np.mean([run.cpu for run in runs]), net_error(list(surfaces), exact, noise)))
    cpu, error = points[-1]
    ours = cpu * error**2
    print_row("FESFM", seeds, cpu, error, ours, 1, max(run.megabytes for run in runs))
    stated = rms(run.number(r"standard error (\S+)") for run in runs)
    print_row("as it states", "", "", stated, "", "", "")
    curves = {"FESFM": (np.array(points)[:, 0], np.array(points)[:, 1])}

    tasks = [(method, seed) for method in colvars.METHODS for seed in numbers]
    results = in_parallel(lambda task: colvars.surfaces(name, *task), tasks)
    for k, method in enumerate(colvars.METHODS):
        histories, runs = zip(*results[k * seeds : (k + 1) * seeds], strict=True)
        errors = np.array(
            [net_error(list(now), exact, noise) for now in zip(*histories, strict=True)]
        )
        seconds = np.mean([run.cpu for run in runs]) * np.arange(1, len(errors) + 1) / len(errors)
        best = np.argmin(seconds * errors**2)  # a peer may stop where it is cheapest
        cost = seconds[best] * errors[best] ** 2
        print_row(method, seeds, seconds[best], errors[best], cost, cost / ours, runs[0].megabytes)
        gap = misfit(np.mean([history[-1] for history in histories], axis=0), exact, 8)
        print_row("its mean at the end", "", seconds[-1], gap, "", "", "")
        curves[method] = (seconds, errors)
    plot(name, curves)
