"""Print the tables of the manual's page of benchmarks."""

import argparse
from collections.abc import Callable

import alanine
import condensed
import faults
import paper
import particles
import scaling
import torsions

PARTS: dict[str, Callable[[int], None]] = {
    "particles": particles.accuracy,
    "forces": lambda _: particles.force_rates(),
    "barriers": torsions.barriers,
    "hidden": torsions.hidden,
    "alanine": alanine.ramachandran,
    "path": alanine.along_the_path,
    "liquids": condensed.liquids,
    "step": condensed.step_cost,
    "colvars": condensed.against_colvars,
    "scaling": scaling.rates,
    "layouts": scaling.accuracy,
    "kills": faults.kills,
    "growth": faults.growth,
    "landscapes": paper.examples,
    "paper": paper.reproduce,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    for part in arguments.parts or PARTS:
        PARTS[part](arguments.seeds)


if __name__ == "__main__":
    main()
