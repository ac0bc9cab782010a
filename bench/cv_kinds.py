"""F along each kind of CV, against its own histogram in plain dynamics."""

from functools import cache, partial

import numpy as np
from common import Array, Run, folder_for, in_parallel, lammps, print_head, print_row, rms

TEMPERATURE, BINS, BLOCKS, PLAIN_STEPS = 1.5, 20, 40, 8_000_000

# A chain of five beads in a fluid of 27 atoms.
SYSTEM = f"""atom_style bond
lattice fcc 0.45
region box block 0 2 0 2 0 2
create_box 2 box bond/types 1 extra/bond/per/atom 2 extra/special/per/atom 8
create_atoms 1 box
mass * 1
set atom 1*5 type 2
group chain type 2
group fluid type 1
group head id 1:2
pair_style lj/cut 1.6
pair_coeff * * 1 1
pair_modify shift yes
comm_modify cutoff 2.4
neigh_modify every 1 delay 0
bond_style harmonic
bond_coeff 1 20 0.7
{"".join(f"create_bonds single/bond 1 {k} {k + 1}{chr(10)}" for k in range(1, 5))}
velocity all create {TEMPERATURE} ${{seed}}
compute d all cv distance 1 3 distance 3 5
compute c all cv coordination 1 g_fluid 1.3 cutoff 1.7 coordination 5 g_fluid 1.3 cutoff 1.7
variable value equal (x[1]-x[3]-lx*round((x[1]-x[3])/lx))^2
variable gx atom 2*((id==1)-(id==3))*(x[1]-x[3]-lx*round((x[1]-x[3])/lx))
variable xx vector [2,0,0,0,0,0]
variable w vector v_xx*v_value
"""
LANGEVIN = f"fix bath all langevin {TEMPERATURE} {TEMPERATURE} 1 ${{seed}}\n"
DYNAMICS = {
    "nvt": "fix move all nve\n" + LANGEVIN + "run 2000 post no\n",
    "npt": "fix move all nph iso 0.9 0.9 2\n" + LANGEVIN + "run 2000 post no\n",
}
SWITCH = "1.3 power 8 cutoff 1.7"
KINDS = {
    "along an axis": "distance g_head 4 along z",
    "across an axis": "distance g_head 4 across z",
    "along two sites": "distance 2 4 along 1 2",
    "across two sites": "distance 2 4 across 1 2",
    "formula": 'expr "c_d[1]-c_d[2]+c_c[1]/10"',
    "switching function": "coordination g_chain g_fluid 0.6 power 4 10 offset 0.7 cutoff 1.7",
    "coordination, mean": f"coordination g_all g_all {SWITCH} mean",
    "coordination, maximum": f"coordination g_all g_all {SWITCH} max 2",
    "coordination, minimum": f"coordination g_all g_all {SWITCH} min 2",
    "coordination, count": f"coordination g_all g_all {SWITCH} above 4 2",
    "Q6 of each atom": f"steinhardt g_all 6 {SWITCH}",
    "Q6, averaged": f"steinhardt g_all 6 {SWITCH} average",
    "Q4, global": f"steinhardt g_all 4 {SWITCH} global",
    "similarity": "similarity g_all bcc 1.4 0.25 cutoff 1.7",
    "inside": "inside g_fluid 0.3 within 1.1 of g_head",
    "entropy": "entropy g_all 1.2 0.08",
    "cluster": "cluster g_fluid 1.15 power 12 cutoff 1.6",
    "rmsd": "rmsd g_chain bent.xyz",
    "along a path": "path g_chain path.xyz along",
    "across a path": "path g_chain path.xyz across",
    "a path of CVs": "path c_d[1] c_d[2] nodes along",
    "energy": "energy",
    "volume": "volume",
    "external": "external g_all v_value v_gx 0 0 virial v_w",
}
ONLY_DYNAMICS = ("energy", "volume", "external")
# It has a spike at 0, so its F is compared above that.
LOWEST_SHARE = {"external": 0.3}


def arc(turn: float) -> str:
    """A frame of the chain, which turns by this angle at each bead."""
    angles = turn * np.arange(5)
    rows = zip(0.7 * np.cumsum(np.cos(angles)), 0.7 * np.cumsum(np.sin(angles)), strict=True)
    return "5\n\n" + "".join(f"C {x} {y} 0\n" for x, y in rows)


def run_in(name: str, script: str, seed: int) -> Run:
    folder = folder_for(f"cvs/{name}")
    (folder / "bent.xyz").write_text(arc(1.0))
    (folder / "path.xyz").write_text("".join(map(arc, (1.8, 1.35, 0.9, 0.45))))
    (folder / "nodes").write_text("0.4 1.6\n0.8 1.4\n1.3 1.2\n1.6 0.6\n")
    return lammps(folder, SYSTEM + script, threads=1, seed=seed)


@cache
def plain(ensemble: str) -> Array:
    """A column for each kind."""
    script = "".join(f"compute y{k} all cv {words}\n" for k, words in enumerate(KINDS.values()))
    names = " ".join(f"c_y{k}[1]" for k in range(len(KINDS)))
    script += f"fix log all ave/time 50 1 50 {names} file series format ' %.8g'\n"
    script = DYNAMICS[ensemble] + script + f"run {PLAIN_STEPS} post no\n"
    return run_in(ensemble, script, 99).table("series")[1:, 1:]


def histogram(name: str, ensemble: str) -> tuple[Array, Array, Array]:
    """The edges of the bins that hold 99.8 % of the steps, and F in them with its error."""
    series = plain(ensemble)[:, list(KINDS).index(name)]
    low, high = np.quantile(series, [LOWEST_SHARE.get(name, 0.001), 0.999])
    edges = np.linspace(low, high, BINS + 1)
    counts = np.array([np.histogram(block, edges)[0] for block in np.array_split(series, BLOCKS)])
    mean = counts.mean(axis=0)
    return edges, -np.log(mean), counts.std(axis=0, ddof=1) / BLOCKS**0.5 / mean


def score(name: str, ensemble: str, seed: int) -> tuple[float, float, int]:
    """The difference from the histogram, the joint error, and the warnings. At constant pressure
    the fix acts in that dynamics, and else it has walkers."""
    edges, exact, noise = histogram(name, ensemble)
    script = DYNAMICS[ensemble] + f"compute y all cv {KINDS[name]}\n"
    script += "" if ensemble == "npt" else "unfix move\nunfix bath\n"
    script += f"fix fe all fesfm {TEMPERATURE} {seed} y range {edges[0]} {edges[-1]} "
    script += "" if ensemble == "npt" else f"prior temper {TEMPERATURE} walkers 64 "
    script += f"bins {10 * BINS} tolerance 0.04 fes f\ntimer timeout 300\nrun 20000000 post no\n"
    run = run_in(f"{ensemble}_{list(KINDS).index(name)}_{seed}", script, seed)
    y, found, stated = run.table("f").T
    fine = edges[0] + (np.arange(10 * BINS) + 0.5) / (10 * BINS) * (edges[-1] - edges[0])
    density = np.interp(fine, y, np.exp(-found / TEMPERATURE)).reshape(BINS, 10).mean(axis=1)
    joint = np.hypot(rms(stated / TEMPERATURE), rms(noise))
    return float(np.std(-np.log(density) - exact)), float(joint), run.warnings()


def against_histograms(seeds: int) -> None:
    in_parallel(plain, DYNAMICS)
    ways = ("dynamics at constant pressure", "walkers")
    print_head("kT rms", *(w for way in ways for w in (way, "joint error", "warnings")))
    for name in KINDS:
        cells: list[object] = []
        for ensemble in ("npt",) if name in ONLY_DYNAMICS else ("npt", "nvt"):
            results = in_parallel(partial(score, name, ensemble), range(1, seeds + 1))
            gaps, joints, warnings = zip(*results, strict=True)
            cells += [rms(gaps), rms(joints), sum(warnings)]
        print_row(name, *cells)
