"""Liquids, solids and surfaces: against stock LAMMPS, quadrature and Colvars."""

import re
from functools import partial

import numpy as np
from common import (
    ROOT,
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

DYNAMICS = "fix move all nve\nfix bath all langevin ${T} ${T} $(100*dt) 5\n"
STOP = "unfix move\nunfix bath\n"

LIQUID = """variable T index 1.2
lattice fcc 0.8
region box block 0 {cells} 0 {cells} 0 {cells}
create_box 1 box
create_atoms 1 box
mass 1 1
pair_style lj/cut 2.5
pair_coeff * * 1 1
velocity all create 2.5 1
"""

SALT = "variable T index 1500\n" + (ROOT / "examples/salt/in.system").read_text()


def pair_density(
    name: str, start: str, pair: str, reach: float, bins: int, steps: int
) -> tuple[Array, Array]:
    """r, and r^2 g(r) of all pairs of two types, in the dynamics that `start` sets up."""
    script = f"reset_timestep 0\ncomm_modify cutoff {1.5 * reach}\ncompute g all rdf {bins} {pair} cutoff {reach}\n"
    script += (
        f"fix g all ave/time 20 {steps // 20} {steps} c_g[*] mode vector file rdf\nrun {steps}\n"
    )
    run = lammps(folder_for(name), start + script, threads=1)
    _, r, g, _ = np.loadtxt(run.folder / "rdf", skiprows=4).T
    return r, r**2 * g


def pair_distance(name: str, system: str, pair: str, reach: float, kt: float, seeds: int) -> None:
    """The distance of atoms 1 and 2 against r^2 g(r) of all pairs of their types."""
    folder = folder_for(name)
    start = system + DYNAMICS + "run 4000\n"
    r, density = pair_density(name, start, pair, reach, 100, 30_000)
    job = "compute r all cv distance 1 2\nfix fe all fesfm ${T} ${seed} r prior temper ${T} "
    job += "engine lammps tolerance 0.1 fes f\nrun 1000 post no\n"
    for seed in range(1, seeds + 1):
        run = lammps(folder, start + STOP + job, threads=1, seed=seed)
        y, found, _ = run.table("f").T
        exact = -np.log(np.interp(y, r, density) + 1e-30)
        error = misfit(found / kt, exact, 5)
        print_row(name, seed, error, run.number(r"standard error (\S+)"), run.cpu)


def liquids(seeds: int) -> None:
    print_head("against r^2 g(r), under 5 kT", "seed", "F, kT rms", "stated", "CPU seconds")
    pair_distance("108 Lennard-Jones atoms", LIQUID.format(cells=3), "1 1", 2.565, 1.2, seeds)
    pair_distance("64 ions, Ewald", SALT, "1 2", 6.4, 1500 * 8.617343e-5, seeds)


def step_seconds(system: str, is_plain: bool) -> float:
    """After 1000 steps of dynamics, and for the walkers after their first epoch."""
    script = system + "pair_modify shift yes\n" + DYNAMICS + "run 1000\n"
    if is_plain:
        run = lammps(folder_for("step/plain"), script + "run 3000\nrun 4000\n", threads=1)
        return run.number(r"Loop time of (\S+)") / 4000
    script += STOP + "compute r all cv distance 1 2\n"
    script += "fix fe all fesfm ${T} 1 r prior temper ${T} engine lammps walkers 2\n"
    script += "thermo_style custom step cpu f_fe[7]\nthermo 1\nrun 3 post no\n"
    run = lammps(folder_for("step/walkers"), script, threads=1)
    first, last = np.array(re.findall(r"^ +100[13] +(\S+) +(\S+) *$", run.log, re.M), float)
    seconds, steps = last - first
    return float(seconds / steps)


def step_cost(_: int) -> None:
    """The two run at the same time, since the speed of a shared machine wanders."""
    print_head("one step", "atoms", "plain, us", "walker, us", "ratio")
    copper = "variable T index 1500\nunits metal\n" + LIQUID.split("\n", 1)[1]
    copper = re.sub(r"pair_style.*", "pair_style eam\npair_coeff * * Cu_u3.eam", copper, flags=re.S)
    copper = copper.replace("fcc 0.8", "fcc 3.75").replace("mass 1 1\n", "")
    copper += "\nneighbor 1.0 bin\ntimestep 0.005\nvelocity all create 4000 1\n"
    for name, system, cells in (("lj/cut", LIQUID, 5), ("lj/cut", LIQUID, 11), ("eam", copper, 5)):
        plain, walker = in_parallel(
            partial(step_seconds, system.format(cells=cells)), (True, False)
        )
        print_row(name, 4 * cells**3, 1e6 * plain, 1e6 * walker, walker / plain)


# kT, the set-up of plain dynamics, Colvars's CV with its range and bin, and its steps.
CASES = {
    "lj7": (
        0.15,
        "all",
        0.15,
        "timestep 0.01\nfix flat all enforce2d",
        "gyration {\n atoms { atomNumbersRange 1-7 }\n}",
        1.02,
        1.30,
        0.004,
        3_000_000,
    ),
    "adatom": (
        500 * 8.617343e-5,
        "mobile",
        500,
        "timestep 0.008",
        "distanceZ {\n main { atomNumbers 1 }\n ref { atomNumbers 9 }\n oneSiteTotalForce on\n axis (1, 0, 0)\n}",
        -0.4,
        2.89,
        0.047,
        400_000,
    ),
    "nacl": (
        300 * 0.0019872067,
        "all",
        300,
        "timestep 2",
        "distance {\n group1 { atomNumbers 1 }\n group2 { atomNumbers 2 }\n}",
        2.5,
        6.0,
        0.1,
        200_000,
    ),
    "vacancy": (
        400 * 8.617343e-5,
        "all",
        400,
        "timestep 0.008\nchange_box all x scale 1.005 y scale 1.005 z scale 1.005 remap",
        "distanceZ {\n main { atomNumbers 119 }\n ref { atomNumbers 48 60 108 120 }\n oneSiteTotalForce on\n axis (1, 0, 0)\n}",
        -1.5,
        1.5,
        0.05,
        60_000,
    ),
    "salt": (
        1500 * 8.617343e-5,
        "all",
        1500,
        "timestep 0.008",
        "distance {\n group1 { atomNumbers 1 }\n group2 { atomNumbers 2 }\n}",
        2.2,
        6.0,
        0.1,
        100_000,
    ),
}
BLOCKS = 10


def plain_dynamics(name: str, seed: int) -> str:
    _, group, temperature, setup, *_ = CASES[name]
    # Random forces would add noise to ABF's, but a small cluster needs them to be ergodic.
    bath = "langevin {0} {0} 2 {1} zero yes" if name == "lj7" else "temp/csvr {0} {0} $(100*dt) {1}"
    step, *constraints = setup.split("\n")
    script = f"suffix opt\natom_modify map array\ninclude in.system\nvelocity {group} create {temperature} {seed}\n"
    script += f"{step}\nfix bath {group} {bath.format(temperature, seed)}\nfix move {group} nve\n"
    return script + "".join(line + "\n" for line in constraints)


def colvars(
    name: str, method: str, seed: int, steps: int, every: int, ramp: int = 100
) -> tuple[Array, Array, Run]:
    """The grid, and F in kT after every so many steps. The walls stand two bins outside the range.
    ABF brings in its bias over `ramp` samples in a bin."""
    kt, _, temperature, _, cv, low, high, width, _ = CASES[name]
    low, high, blocks = low - 2 * width, high + 2 * width, steps // every
    text = f"colvarsTrajFrequency 0\ncolvarsRestartFrequency {every}\ncolvar {{\n name y\n width {width}\n"
    text += f" lowerBoundary {low}\n upperBoundary {high}\n"
    if method == "eabf":
        text += f" extendedLagrangian on\n extendedFluctuation {width}\n extendedTimeConstant 1\n extendedLangevinDamping 1000\n"
    text += f"{cv}\n}}\nharmonicWalls {{\n colvars y\n lowerWalls {low}\n upperWalls {high}\n forceConstant {2 * kt}\n}}\n"
    if method == "metadynamics":
        text += f"metadynamics {{\n colvars y\n hillWeight {kt / 2}\n hillWidth 3\n newHillFrequency 100\n wellTempered on\n"
        text += f" biasTemperature {9 * temperature}\n keepFreeEnergyFiles on\n outputFreq {every}\n}}\n"
    else:
        text += f"abf {{\n colvars y\n fullSamples {ramp}\n outputFreq {every}\n historyFreq {every}\n}}\n"
    folder, _ = example(name, f"{method}_{seed}")
    for old in folder.glob("peer*"):
        old.unlink()
    (folder / "bias").write_text(text)
    script = f"fix bias all colvars bias output peer tstat bath seed {seed}\nrun {steps}\n"
    run = lammps(folder, plain_dynamics(name, seed) + script, threads=1)
    if method == "metadynamics":
        rows = np.array([np.loadtxt(folder / f"peer.{every * (k + 1)}.pmf") for k in range(blocks)])
    else:
        rows = np.loadtxt(folder / ("peer.hist.czar.pmf" if method == "eabf" else "peer.hist.pmf"))
        rows = rows.reshape(-1, len(np.unique(rows[:, 0])), 2)[-blocks:]
    return rows[0, :, 0], rows[:, :, 1] / kt, run


def against_colvars(seeds: int) -> None:
    """A peer's cost comes from the scatter of its runs, ours from the stated error. Both are scaled to 0.2 kT, but ours cannot be less than that of a run with that tolerance."""
    print_head(
        "example", "method", "error, kT", "gap to FESFM", "joint error", "CPU seconds", "to 0.2 kT"
    )
    for name, methods in (
        ("lj7", ("eabf", "metadynamics")),
        ("adatom", ("abf", "metadynamics")),
        ("nacl", ("abf",)),
    ):
        folder, script = example(name)
        ours = lammps(folder, script, threads=1, tolerance=0.2)
        y, found, stated = ours.table(f"{name}.fes").T / np.array(
            [[1], [CASES[name][0]], [CASES[name][0]]]
        )
        low = found < (20 if name == "adatom" else 8)
        own = rms(stated[low])
        print_row(name, "FESFM", own, "", "", ours.cpu, ours.cpu)
        for method in methods:
            steps = CASES[name][-1]
            runs = [
                colvars(name, method, seed, steps, steps // BLOCKS) for seed in range(1, seeds + 1)
            ]
            curves = np.array(
                [[np.interp(y[low], grid, f) for f in history] for grid, history, _ in runs]
            )
            curves -= curves.mean(axis=2, keepdims=True)
            scatter = np.sqrt(np.var(curves, axis=0, ddof=1).mean(axis=1))
            cpu = float(np.mean([run.cpu for _, _, run in runs]))
            cost = cpu * np.mean((scatter**2 * np.arange(1, BLOCKS + 1) / BLOCKS)[1:]) / 0.04
            gap = float(np.std(curves[:, -1].mean(axis=0) - found[low]))
            print_row(
                name,
                method,
                scatter[-1],
                gap,
                float(np.hypot(own, scatter[-1] / seeds**0.5)),
                cpu,
                cost,
            )
