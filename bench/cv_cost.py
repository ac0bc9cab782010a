"""What a CV of all atoms adds to a step of in.lj, in units of its pair style."""

import re

import numpy as np
from common import STOCK_INPUTS, Run, folder_for, launch, print_head, print_row

SWITCH = "1.5 power 12 cutoff 1.8"
CVS = {
    "coordination": f"coordination g_all g_all {SWITCH}",
    "the same, to the cutoff of the pairs": "coordination g_all g_all 1.5 cutoff 2.5",
    "a count by coordination": f"coordination g_all g_all {SWITCH} above 11 1",
    "Q6 of each atom": f"steinhardt g_all 6 {SWITCH}",
    "the same, to 2.5": "steinhardt g_all 6 1.5 cutoff 2.5",
    "Q6, global": f"steinhardt g_all 6 {SWITCH} global",
    "Q6, averaged": f"steinhardt g_all 6 {SWITCH} average",
    "similarity": "similarity g_all fcc 1.68 0.15",
    "entropy": "entropy g_all 1.9 0.1",
    "cluster": f"cluster g_all {SWITCH}",
}
STEPS = 100


def stock_run(cv: str, ranks: int, scale: float) -> Run:
    """A spring that is too weak to change the liquid asks for the value and the gradient."""
    lines = f"compute y all cv {cv}\nfix pull all restrain/cv c_y[1] spring 1e-9 0\n" * bool(cv)
    text = (STOCK_INPUTS / "in.lj").read_text()
    script = re.sub(r"^run.*", f"run 60 post no\n{lines}run {STEPS}", text, flags=re.M)
    return launch(folder_for("cvs/cost"), script, (1, ranks, 1), dict.fromkeys("xyz", scale))


def ratio(cv: str, ranks: int, scale: float, count: int) -> float:
    """Both times are LAMMPS's own, of the same run, and those of its slowest rank."""
    runs = [stock_run(cv, ranks, scale) for _ in range(count)]
    times = [
        [run.number(rf"{name} +\|[^|]+\|[^|]+\| (\S+)") for name in ("Modify", "Pair")]
        for run in runs
    ]
    return float(np.median([fixes / pairs for fixes, pairs in times]))


def against_pairs(seeds: int) -> None:
    print_head("time of the fixes / that of the pairs", "32,000 atoms", "on 2 ranks", "256,000")
    for name, cv in {"none: fix nve alone": "", **CVS}.items():
        large = ratio(cv, 1, 2, 1) if name in ("coordination", "Q6 of each atom") else ""
        print_row(name, ratio(cv, 1, 1, seeds), ratio(cv, 2, 1, seeds), large)
