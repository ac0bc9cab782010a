"""Alanine dipeptide against long runs of OpenMM. The references are averages over bins."""

import numpy as np
from common import (
    KT_300,
    Array,
    angle_histogram,
    bin_average,
    example,
    lammps,
    misfit,
    print_head,
    print_row,
    reference,
    rms,
)


def basin(free_energy: Array, phi: Array) -> float:
    """The free energy of 0 < phi < 120 against the rest."""
    inside, density = (phi > 0) & (phi < 120), np.exp(-free_energy)
    return float(np.log(density[~inside].sum() / density[inside].sum()))


def ramachandran(seeds: int) -> None:
    print_head(
        "(phi, psi), tolerance 0.04",
        "seeds",
        "F, worst",
        "reference's own",
        "scatter / stated error",
        "phi > 0, worst miss",
        "seconds",
        "MB",
        "warnings",
    )
    hot = reference("ala2_obc2_800K_phi_psi")[:, 3]
    for name, solvent in (("ala2_vacuum", "vacuum"), ("ala2", "obc2")):
        phi, _, _, exact, noise = reference(f"ala2_{solvent}_300K_phi_psi").T
        folder, script = example(name)
        script = (
            script[: script.index("fesfm_sample")]
            + f"fesfm_sample {name}.fesfm 0 1 fes fine bins 144\n"
        )
        script += f"fesfm_sample {name}.fesfm 4000000 1 time 0 file hot.npy\n"
        rows, surfaces, hot_errors = [], [], []
        for seed in range(1, seeds + 1):
            run = lammps(folder, script, seed=seed, cvs="phipsi", tolerance=0.04)
            found = bin_average(run.table("fine")[:, 2] / KT_300, 2, 36)
            surfaces.append(found[exact < 8] - found[exact < 8].mean())
            hot_errors.append(misfit(angle_histogram(run.table("hot.npy"), 36), hot, 6))
            miss = abs(basin(found, phi) - basin(exact, phi))
            rows.append(
                (
                    misfit(found, exact, 8),
                    run.number(r"standard error (\S+)"),
                    miss,
                    run.wall,
                    run.megabytes,
                    run.warnings(),
                )
            )
        errors, stated, misses, walls, memory, warnings = np.array(rows).T
        scatter = rms(np.std(surfaces, axis=0, ddof=1))
        print_row(
            solvent,
            seeds,
            errors.max(),
            rms(noise[exact < 8]),
            scatter / rms(stated),
            misses.max(),
            walls.max(),
            memory.max(),
            int(warnings.sum()),
        )
    print(
        f"\nWith OBC2, samples at time 0 against 800 K, under 6 kT: {max(hot_errors):.3f} kT rms at worst"
    )


def along_the_path(seeds: int) -> None:
    """Between the ends, the reference is a run of our own with that temperature as its target."""
    print_head("psi with OBC2, worst seed", "against", "seeds", "F", "samples")
    folder, script = example("ala2")
    exact = {
        t: reference(f"ala2_obc2_{kelvin}K_psi")[:, 2] for t, kelvin in (("1", 300), ("0", 800))
    }
    for t in ("0.25", "0.5", "0.75"):
        kelvin = 1 / ((1 - float(t)) / 800 + float(t) / 300)
        direct = (
            script[: script.index("fesfm_sample")]
            .replace("fesfm 300.0", f"fesfm {kelvin}")
            .replace("model ", "bins 360 model ")
        )
        exact[t] = bin_average(
            lammps(folder, direct, seed=99, tolerance=0.025).table("ala2.fes")[:, 1]
            / (KT_300 * kelvin / 300),
            1,
            72,
        )
    script += "".join(
        f"fesfm_sample ala2.fesfm 4000000 1 time {t} file s{t}.npy fes f{t} bins 360\n"
        for t in exact
    )
    rows = []
    for seed in range(1, seeds + 1):
        run = lammps(folder, script, seed=seed, tolerance=0.025)
        found = {
            t: (
                bin_average(run.table(f"f{t}")[:, 1] / KT_300, 1, 72),
                angle_histogram(run.table(f"s{t}.npy"), 72),
            )
            for t in exact
        }
        rows.append([[misfit(values, exact[t], np.inf) for values in found[t]] for t in exact])
    for t, worst in zip(exact, np.max(rows, axis=0), strict=True):
        print_row(f"time {t}, all bins", "OpenMM" if t in "01" else "a direct run", seeds, *worst)
