"""Chains of beads with stiff bonds and angles, whose surfaces are known."""

from pathlib import Path

import numpy as np
from common import KT_300, Array, quantile_function

# Terms (K, n, phase) of K (1 + cos(n phi - phase)), with K in kT at 300 K.
Torsion = list[tuple[float, int, float]]

BOND, BOND_K, ANGLE, ANGLE_K = 1.53, 300.0, 112.0, 60.0


def torsion_energy(torsion: Torsion, degrees: Array) -> Array:
    return np.asarray(
        np.sum(
            [k * (1 + np.cos(np.radians(n * degrees - phase))) for k, n, phase in torsion], axis=0
        )
    )


def positions(bonds: Array, angles: Array, torsions: Array) -> Array:
    """Chains from rows of internal coordinates, with angles in degrees."""
    x = np.zeros((len(bonds), bonds.shape[1] + 2, 3))
    x[:, 0, 1], x[:, 2, 0] = 1, bonds[:, 0]  # a dummy atom comes first
    turns = np.radians(np.hstack([np.zeros((len(bonds), 1)), torsions]))
    for i in range(3, x.shape[1]):
        along = (x[:, i - 1] - x[:, i - 2]) / bonds[:, i - 3, None]
        normal = np.cross(x[:, i - 2] - x[:, i - 3], along)
        normal /= np.linalg.norm(normal, axis=1, keepdims=True)
        bend, turn = np.radians(angles[:, i - 3, None]), turns[:, i - 3, None]
        across = np.cos(turn) * np.cross(normal, along) + np.sin(turn) * normal
        x[:, i] = x[:, i - 1] + bonds[:, i - 2, None] * (
            np.sin(bend) * across - np.cos(bend) * along
        )
    return x[:, 1:]


def draw_chains(torsions: Array, random: np.random.Generator) -> Array:
    """Chains with these torsions, and with bonds and angles drawn at 300 K."""
    count, n = torsions.shape
    r, theta = np.linspace(BOND - 0.3, BOND + 0.3, 4001), np.linspace(ANGLE - 40, ANGLE + 40, 4001)
    stretch = r * r * np.exp(-BOND_K * (r - BOND) ** 2 / KT_300)
    bend = np.sin(np.radians(theta)) * np.exp(-ANGLE_K * np.radians(theta - ANGLE) ** 2 / KT_300)
    bonds = quantile_function(r, stretch, random.random((count, n + 2)))
    return positions(bonds, quantile_function(theta, bend, random.random((count, n + 1))), torsions)


def write_chain(folder: Path, torsions: list[Torsion], start: float = 180) -> str:
    """Write the data file, and return the lines that set the chain up. Its ends have type 2."""
    n = len(torsions) + 3
    x = positions(
        np.full((1, n - 1), BOND), np.full((1, n - 2), ANGLE), np.full((1, n - 3), float(start))
    )[0]
    lines = [
        "chain",
        "",
        f"{n} atoms",
        "2 atom types",
        f"{n - 1} bonds",
        "1 bond types",
        f"{n - 2} angles",
        "1 angle types",
    ]
    lines += [
        f"{n - 3} dihedrals",
        f"{n - 3} dihedral types",
        *(f"{-2 * n - 20} {2 * n + 20} {a}lo {a}hi" for a in "xyz"),
        "",
        "Atoms",
        "",
    ]
    lines += [
        f"{i + 1} 1 {2 if i in (0, n - 1) else 1} {p[0]} {p[1]} {p[2]}" for i, p in enumerate(x)
    ]
    for size, section in ((2, "Bonds"), (3, "Angles"), (4, "Dihedrals")):
        lines += ["", section, ""]
        lines += [
            f"{i} {i if size == 4 else 1} " + " ".join(map(str, range(i, i + size)))
            for i in range(1, n - size + 2)
        ]
    (folder / "data.chain").write_text("\n".join(lines) + "\n")
    script = "units real\natom_style molecular\nboundary f f f\nread_data data.chain\nmass * 14\ndihedral_style fourier\n"
    script += f"bond_style harmonic\nbond_coeff 1 {BOND_K} {BOND}\nangle_style harmonic\nangle_coeff 1 {ANGLE_K} {ANGLE}\n"
    for i, torsion in enumerate(torsions):
        script += (
            f"dihedral_coeff {i + 1} {len(torsion)} "
            + " ".join(f"{k * KT_300} {m} {phase}" for k, m, phase in torsion)
            + "\n"
        )
    return script
