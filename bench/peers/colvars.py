"""The Ramachandran surface of alanine dipeptide by the methods of Colvars."""

from pathlib import Path

import numpy as np
from common import KT_300, Array, Run, bin_average, example, lammps

STEPS, BLOCKS, STEP_FS = (
    {"ala2_vacuum": 1_000_000, "ala2": 500_000, "ala2_charmm": 1_000_000},
    10,
    4.5,
)
DYNAMICS = (Path(__file__).parent / "in.colvars").read_text()

EXTENDED = "extendedLagrangian on\nextendedFluctuation 5\nextendedTimeConstant 200\n"
ABF = "abf {\ncolvars phi psi\nfullSamples 50\noutputFreq EVERY\nhistoryFreq EVERY\n}\n"
HILLS = (
    "metadynamics {\ncolvars phi psi\nhillWeight 0.29\ngaussianSigmas 12 12\nnewHillFrequency 100\n"
    "wellTempered on\nbiasTemperature 2700\nkeepFreeEnergyFiles on\noutputFreq EVERY\n}\n"
)
OPES = (
    "opes_metad {\ncolvars phi psi\nbarrier 12\nbiasfactor 10\nnewHillFrequency 100\n"
    "gaussianSigma 8.6 8.6\nneighborList on\noutputEnergy on\n}\n"
)
# What each adds to the CVs, and its biases.
METHODS = {
    "OPES": ("", OPES),
    "metadynamics": ("", HILLS),
    "eABF": (EXTENDED, ABF),
}


def configuration(method: str, steps: int) -> str:
    extension, biases = METHODS[method]
    # Without a restart frequency, OPES divides by zero in Colvars 2025-04-30.
    text = f"smp off\ncolvarsTrajFrequency {10 * (method == 'OPES')}\ncolvarsRestartFrequency {steps}\n"
    for name, atoms in (("phi", (5, 7, 9, 15)), ("psi", (7, 9, 15, 17))):
        groups = "".join(f"group{k + 1} {{ atomNumbers {atom} }}\n" for k, atom in enumerate(atoms))
        text += f"colvar {{\nname {name}\nlowerBoundary -180\nupperBoundary 180\nwidth 5\n"
        text += f"{extension}dihedral {{\n{groups}}}\n}}\n"
    return text + biases.replace("EVERY", str(steps // BLOCKS))


def reweighted(rows: Array) -> Array:
    """F from OPES's trajectory, without its first tenth."""
    rows = rows[len(rows) // 10 :]
    edges = [np.linspace(-180, 180, 37)] * 2
    weights, _ = np.histogramdd(rows[:, 1:3], edges, weights=np.exp(rows[:, 3] / KT_300))
    return np.asarray(-np.log(np.maximum(weights.ravel() / weights.max(), 1e-5)))


def from_nodes(values: Array) -> Array:
    """ABF gives F at the corners of its cells. The sine series through them gives their centres."""
    shift = np.exp(1j * np.pi * np.fft.fftfreq(72))
    return np.asarray(
        np.fft.ifft2(np.fft.fft2(values.reshape(72, 72)) * np.outer(shift, shift)).real
    )


def read_history(folder: Path, method: str, steps: int) -> list[Array]:
    if method == "OPES":
        rows = np.loadtxt(folder / "peer.colvars.traj")
        return [reweighted(rows[: len(rows) * (k + 1) // BLOCKS]) for k in range(BLOCKS)]
    if method == "metadynamics":
        grids = [
            np.loadtxt(folder / f"peer.{steps // BLOCKS * (k + 1)}.pmf")[:, 2]
            for k in range(BLOCKS)
        ]
    else:
        table = np.loadtxt(folder / "peer.hist.czar.pmf")
        grids = [from_nodes(grid) for grid in table[:, 2].reshape(-1, 72 * 72)[-BLOCKS:]]
    return [bin_average(grid.ravel() / KT_300, 2, 36) for grid in grids]


def surfaces(name: str, method: str, seed: int, step: float = STEP_FS) -> tuple[list[Array], Run]:
    """F in kT on 36 x 36 bins after each tenth of a run, for one of the examples."""
    folder, _ = example(name, f"{method}_{seed}".replace(" ", "_"))
    for old in folder.glob("peer*"):
        old.unlink()
    (folder / "bias.colvars").write_text(configuration(method, STEPS[name]))
    script = "include in.forcefield\n" + ("fix water all gbsa gb_radii.dat\n" * (name == "ala2"))
    script += DYNAMICS
    run = lammps(folder, script, 1, seed=seed, steps=STEPS[name], step=step)
    return read_history(folder, method, STEPS[name]), run
