"""Writes the reference tables ala4_* from plain Langevin dynamics. Usage: STEPS

Each phi has a frozen bias, from the table of the dipeptide, and the frames are reweighted.
"""

import itertools
import sys
from pathlib import Path

import numpy as np
from common import KT_300, Array, example, lammps, reference

PHIS = np.array([5, 7, 9, 15]) + 10 * np.arange(3)[:, None]
ORDERS = np.arange(1, 7)
FLATTENED_SHARE, STEP_FS, STRIDE, BLOCKS, BINS = 0.85, 3.5, 20, 20, 36
DYNAMICS = """include in.forcefield
mass * 12
neigh_modify once yes
fix water all gbsa gb_radii.dat
fix bias all restrain ${terms}
compute phi all cv dihedral 5 7 9 15 dihedral 15 17 19 25 dihedral 25 27 29 35
compute psi all cv dihedral 7 9 15 17 dihedral 17 19 25 27 dihedral 27 29 35 37
minimize 0 0 100 1000
timestep ${step}
fix move all nve
fix heat all langevin 300 300 2000 1 zero yes
run 20000 post no
fix out all ave/time ${stride} 1 ${stride} &
  c_phi[1] c_psi[1] c_phi[2] c_psi[2] c_phi[3] c_psi[3] f_bias file frames
run ${steps} post no
"""


def bias_terms() -> str:
    table = reference("ala2_obc2_300K_phi")
    waves = np.exp(1j * ORDERS[:, None] * np.radians(table[:, 0])) @ table[:, 2] * 2 / len(table)
    return " ".join(
        f"dihedral {' '.join(map(str, atoms))} {size:.4f} {size:.4f} {phase:.2f} mult {order}"
        for atoms in PHIS
        for order, size, phase in zip(
            ORDERS, FLATTENED_SHARE * KT_300 * np.abs(waves), np.angle(-waves, True), strict=True
        )
    )


def block_sums(cells: Array, weights: Array, count: int) -> Array:
    parts = zip(np.array_split(cells, BLOCKS), np.array_split(weights, BLOCKS), strict=True)
    return np.array([np.bincount(c.astype(int), w, count) for c, w in parts])


def write(folder: Path, angles: Array, weights: Array, method: str) -> None:
    signs = (angles[:, ::2] > 0) & (angles[:, ::2] < 120)
    sums = block_sums(signs @ [4, 2, 1], weights, 8)
    rest = sums.sum(axis=0) - sums
    gaps = -np.log(rest / rest[:, :1])
    np.savetxt(
        folder / "ala4_states.dat",
        np.column_stack(
            [
                list(itertools.product((0, 1), repeat=3)),
                gaps.mean(axis=0),
                gaps.std(axis=0) * np.sqrt(BLOCKS - 1),
            ]
        ),
        "%d %d %d %.3f %.3f",
        header=f"{method}\nfor each phi, 1 if it lies in (0, 120); free_energy/kT standard_error/kT",
    )
    bins = ((angles + 180) / 360 * BINS).astype(int) % BINS
    halves = [
        half / half.sum()
        for k in (0, 2, 4)
        for half in block_sums(bins[:, k] * BINS + bins[:, k + 1], weights, BINS**2)
        .reshape(2, -1, BINS**2)
        .sum(axis=1)
    ]
    np.savetxt(
        folder / "ala4_phi_psi.dat",
        np.transpose(halves),
        "%.3g",
        header=f"{method}\nprobabilities of {BINS} x {BINS} bins from -180, with psi running fastest:"
        " for each residue, in the first and in the second half of the run",
    )


def main() -> None:
    folder, steps = example("ala4", "reference")[0], int(float(sys.argv[1]))
    script = DYNAMICS.replace("${terms}", bias_terms())
    frames = lammps(folder, script, 1, steps=steps, step=STEP_FS, stride=STRIDE).table("frames")
    method = (
        "alanine tetrapeptide, ff96, OBC2, 300 K; "
        f"LAMMPS, {steps * STEP_FS / 1e6:.0f} ns of Langevin dynamics, reweighted"
    )
    write(folder, frames[:, 1:7], np.exp(frames[:, 7] / KT_300), method)


if __name__ == "__main__":
    main()
