"""More cores on one job, and the same accuracy from every engine and layout."""

import re

import numpy as np
from common import (
    KT_300,
    Run,
    bin_average,
    curve_misfit,
    example_run,
    launch,
    misfit,
    print_head,
    print_row,
    reference,
)

APART = "2 jobs at once"  # they exchange nothing, so this is the most that the machine gives
LAYOUTS = {
    "1 core": (1, 1, 1),
    "2 threads": (2, 1, 1),
    "2 ranks": (1, 2, 1),
    "2 partitions": (1, 2, 2),
    "4 ranks": (1, 4, 1),
    APART: (1, 2, 2),
}


def run_on(
    layout: str, name: str, keywords: str, epochs: int, afterwards: str = "", head: str = ""
) -> Run:
    folder, script = example_run(name, epochs)
    keywords += " share no" if layout == APART else ""
    script = script.replace(" model ", f" {keywords} model ")
    return launch(folder, head + script + afterwards, LAYOUTS[layout], {})


def seconds_of(run: Run) -> float:
    """Until the last partition is done."""
    return max(map(float, re.findall(r"FESFM: time (\S+) s", run.log)))


def rate_of(run: Run) -> float:
    return run.number(r"(\S+) force evaluations") / seconds_of(run)


def rates(repeats: int) -> None:
    """Force evaluations over the wall time of the whole run, with its surface and its flow.

    The layouts take turns, and the fastest run of each counts, since other load only slows one.
    """
    print_head("alanine dipeptide", "layout", "seconds", "of which walkers", "rate against 1 core")
    for label, name, keywords, epochs, layouts in (
        (
            "OBC2, batched",
            "ala2",
            "walkers 512",
            6,
            ("1 core", "2 threads", "2 ranks", "2 partitions"),
        ),
        (
            "vacuum, lammps",
            "ala2_vacuum",
            "engine lammps walkers 32",
            3,
            ("1 core", "2 partitions"),
        ),
        (
            "vacuum, kokkos",
            "ala2_vacuum",
            "engine kokkos walkers 64",
            3,
            ("1 core", "2 ranks", APART),
        ),
    ):
        rounds = [
            [run_on(each, name, keywords, epochs) for each in layouts] for _ in range(repeats)
        ]
        best = [max(runs, key=rate_of) for runs in zip(*rounds, strict=True)]
        for layout, run in zip(layouts, best, strict=True):
            seconds, walkers = seconds_of(run), run.number(r"walkers ([\d.]+),")
            jobs = 2 if layout == APART else 1
            print_row(label, layout, seconds, walkers, jobs * rate_of(run) / rate_of(best[0]))


def accuracy_row(name: str, engine: str, layout: str) -> None:
    fine = f"fesfm_sample {name}.fesfm 0 1 fes fine bins 108\n"
    is_molecule = name == "ala2_vacuum"
    head = "variable tolerance index 0.15\n" if is_molecule else ""
    run = run_on(layout, name, f"engine {engine}", 1000 if is_molecule else 8, fine, head)
    if is_molecule:
        found = bin_average(run.table("fine")[:, 2] / KT_300, 2, 36)
        error = misfit(np.minimum(found, 20), reference("ala2_vacuum_300K_phi_psi")[:, 3], 8)
    else:
        exact = reference(name)
        error = curve_misfit(run.table("fine"), exact[:, 0], exact[:, 2])
    print_row(name, engine.split()[0], layout, error, run.number(r"standard error (\S+)"))


def accuracy(_: int) -> None:
    print_head("system", "engine", "layout", "F, kT rms", "stated")
    for name in ("r2_3p", "r3_4p", "ala2_vacuum"):
        for engine in ("batched", "kokkos walkers 32", "lammps walkers 32"):
            for layout in ("1 core", "2 ranks", "4 ranks", "2 partitions"):
                accuracy_row(name, engine, layout)
