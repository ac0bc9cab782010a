"""Small systems for the user's own dynamics, each with an answer that FESFM did not compute."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from common import KT_300, ROOT, Array, folder_for, lammps
from condensed import LIQUID

BOX = """region box block -9 9 -9 9 -9 9
create_box 3 box
mass * 1
"""
LANGEVIN = "fix move all nve\nfix bath all langevin ${T} ${T} $(200*dt) ${seed}\n"


@dataclass
class Case:
    """`script` defines the variable T, the dynamics and the compute y. `exact` is in kT."""

    script: str
    keywords: str
    kt: float
    exact: Callable[[Array], Array]
    top: float = np.inf  # the reference holds up to this height


def tabulated(grid: Array, density: Array) -> Callable[[Array], Array]:
    return lambda y: np.asarray(-np.log(np.interp(y, grid, density) + 1e-300))


def trappe(degrees: Array) -> Array:
    phi = np.radians(degrees)
    terms = 355.03 * (1 + np.cos(phi)) - 68.19 * (1 - np.cos(2 * phi))
    return np.asarray((terms + 791.32 * (1 + np.cos(3 * phi))) / 300)


def butane(constraints: str) -> Case:
    """The outer bonds may be rigid: the metric of two separate bonds is constant."""
    script = (ROOT / "examples/butane/in.butane").read_text().split("compute")[0]
    script = script.replace("data.butane", str(ROOT / "examples/butane/data.butane"))
    script += "variable T index 300\nbond_coeff 1 300 1.54\ntimestep 2\ncomm_modify cutoff 8\n"
    script += "change_box all boundary p p p\nvelocity all create 300 ${seed}\n"
    script += LANGEVIN + constraints + "compute y all cv dihedral 1 2 3 4\n"
    return Case(script, "", KT_300, trappe)


def rod() -> Case:
    """One end of a rigid rod of length 2, whose other end is on a spring along x."""
    script = f"variable T index 1\natom_modify map yes\n{BOX}comm_modify cutoff 4\n"
    script += (
        "create_atoms 1 single 1 1 0 units box\ncreate_atoms 1 single 0 0 $(sqrt(2)) units box\n"
    )
    script += "group far id 2\nfix spring far spring tether 4 0 NULL NULL 0\ntimestep 0.02\n"
    script += (
        "fix move all rigid/nve single langevin 1 1 2 ${seed}\ncompute y all cv position 1 x\n"
    )
    offsets = (np.arange(2000) + 0.5) / 500 - 2
    return Case(
        script,
        "range -3.5 3.5",
        1,
        lambda y: np.asarray(-np.log(np.exp(-2 * (y[:, None] + offsets) ** 2).mean(axis=1))),
    )


def deep_well() -> Case:
    """A barrier of 43 kT, from a start far up a wall, and without a range."""
    script = f"variable T index 0.05\nboundary f f f\n{BOX}create_atoms 1 single -2.3 0 0\n"
    script += "variable u atom x^4/5-1.2*x^2-x/5+(y^2+z^2)/2\nvariable fx atom -0.8*x^3+2.4*x+0.2\n"
    script += "variable fy atom -y\nvariable fz atom -z\ntimestep 0.02\n"
    script += f"fix well all addforce v_fx v_fy v_fz energy v_u\n{LANGEVIN}"
    script += "compute y all cv position 1 x\n"
    return Case(script, "", 0.05, lambda y: (y**4 / 5 - 1.2 * y**2 - y / 5) / 0.05)


PRESSED = LIQUID.format(cells=3) + (
    "pair_modify shift yes\nvelocity all create 1.2 ${seed}\n"
    "fix move all npt temp ${T} ${T} 0.5 iso 2 2 2\nrun 3000 post no\n"
)


@cache
def plain_liquid() -> tuple[Array, Array, float, float]:
    """r, r^2 g(r) of all pairs, and the mean volume with its error, from plain dynamics. A given pair
    is within a range in proportion to 1 / volume, so that is the weight of each step."""
    script = (
        PRESSED
        + "comm_modify cutoff 3.5\ncompute g all rdf 120 cutoff 2.4\nvariable v equal 1/vol\n"
    )
    script += "fix g all ave/time 20 25000 503000 c_g[*] mode vector file rdf\n"
    script += "fix v all ave/time 10 2500 25000 v_v file volume\nrun 500000\n"
    run = lammps(folder_for("dynamics/plain_liquid"), script, threads=1, seed=99)
    _, r, g, _ = np.loadtxt(run.folder / "rdf", skiprows=4).T
    volumes = 1 / run.table("volume")[:, 1]
    return r, r**2 * g, float(volumes.mean()), float(volumes.std(ddof=1) / volumes.size**0.5)


def liquid() -> Case:
    """Two of 108 Lennard-Jones atoms at constant pressure."""
    r, density, _, _ = plain_liquid()
    script = PRESSED + "compute y all cv distance 1 2\n"
    return Case(script, "range 0.93 2.3", 1.2, tabulated(r, density))


# "zero yes" keeps the molecule in place, and is a fair thermostat only because the masses are equal.
REAX = (
    f"variable T index 2000\nunits real\natom_style charge\natom_modify map yes\n{BOX}"
    + """create_atoms 1 single 0 0 0
create_atoms 2 single 0.96 0 0
create_atoms 2 single -0.24 0.93 0
change_box all x scale 2 y scale 2 z scale 2
pair_style reaxff NULL
pair_coeff * * ffield.reax.cho O H C
fix charges all qeq/reaxff 1 0 10 1e-6 reaxff
timestep 0.2
neighbor 2 nsq
velocity all create ${T} ${seed}
"""
    + LANGEVIN.replace("${seed}", "${seed} zero yes")
    + "compute y all cv distance 1 2\n"
)


@cache
def reaxff() -> Case:
    """An O-H bond of a hot water molecule, against the histogram of both in plain dynamics."""
    script = REAX + "compute both all cv distance 1 2 distance 1 3\n"
    script += "fix r all ave/time 5 1 5 c_both[*] file bonds\nrun 400000\n"
    run = lammps(folder_for("dynamics/plain_water"), script, threads=1, seed=99)
    counts, edges = np.histogram(run.table("bonds")[:, 1:], 60, (0.7, 1.4))
    exact = tabulated((edges[1:] + edges[:-1]) / 2, counts.astype(float))
    return Case(REAX, "range 0.8 1.25", KT_300 * 2000 / 300, exact, 4)
