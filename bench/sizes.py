"""How the cost grows with the atoms and the CVs of a chain that has pair forces."""

from chains import write_chain
from common import Run, folder_for, lammps, print_head, print_row
from torsions import FAST

PAIRS = "pair_style lj/cut 10\npair_coeff * * 0.09 3.9\npair_modify shift yes\nspecial_bonds lj 0 0 0.5\nneighbor 2 nsq\n"


def chain_job(atoms: int, dims: int, keywords: str, epochs: int) -> Run:
    folder = folder_for("sizes")
    script = write_chain(folder, [FAST] * (atoms - 3))
    script += PAIRS + "compute y all cv"
    script += "".join(f" dihedral {a} {a + 1} {a + 2} {a + 3}" for a in range(5, 5 + dims))
    script += f"\nfix fe all fesfm 400 1 y prior temper 600 {keywords}\nrun {epochs} post no\n"
    return lammps(folder, script, 1)


def step_us(run: Run) -> float:
    seconds = run.number(r"set-up ([\d.]+),") + run.number(r"walkers ([\d.]+),")
    return 1e6 * seconds / run.number(r"(\S+) force evaluations")


def growth(_: int) -> None:
    print_head("atoms", "us a step, batched", "us a step, lammps", "auto takes")
    for atoms in (22, 50, 100, 200):
        batched = step_us(chain_job(atoms, 1, "engine batched", 1))
        plain = step_us(chain_job(atoms, 1, "engine lammps walkers 4", 1))
        chosen = (
            chain_job(atoms, 1, "walkers 2 steps 1", 1).log.split("FESFM: engine ")[1].split()[0]
        )
        print_row(atoms, batched, plain, chosen.rstrip(":"))
    print_head("CVs, 12 atoms", "CPU seconds to 0.1 kT", "of which walkers", "error, kT", "MB")
    for dims in (1, 2, 3):
        run = chain_job(12, dims, "tolerance 0.1 model m", 10000)
        print_row(
            dims,
            run.cpu,
            run.number(r"walkers ([\d.]+),"),
            run.number(r"standard error (\S+)"),
            run.megabytes,
        )
