"""Print the tables of the manual's page of benchmarks."""

import argparse
from collections.abc import Callable

import alanine
import condensed
import cost
import cv_cost
import cv_examples
import cv_kinds
import dynamics
import faults
import flows
import heights
import materials
import paper
import particles
import scaling
import sizes
import speed
import torsions

PARTS: dict[str, Callable[[int], None]] = {
    "vacuum": lambda seeds: cost.against_colvars("ala2_vacuum", seeds),
    "solvent": lambda seeds: cost.against_colvars("ala2", seeds),
    "charmm": lambda seeds: cost.against_colvars("ala2_charmm", seeds),
    "materials": materials.step_rates,
    "vacancy": materials.vacancy,
    "salt": materials.salt,
    "forces": lambda _: particles.force_rates(),
    "openmm": speed.solvent_step,
    "training": speed.training,
    "draws": speed.draws,
    "sizes": sizes.growth,
    "particles": particles.accuracy,
    "barriers": torsions.barriers,
    "hidden": torsions.hidden,
    "flow": flows.barriers,
    "eight": flows.eight_torsions,
    "tetrapeptide": flows.tetrapeptide,
    "bond": heights.bond,
    "helix": heights.helix,
    "errors": heights.calibration,
    "alanine": alanine.ramachandran,
    "path": alanine.along_the_path,
    "liquids": condensed.liquids,
    "step": condensed.step_cost,
    "colvars": condensed.against_colvars,
    "dynamics-alanine": dynamics.alanine,
    "dynamics-adatom": dynamics.adatom,
    "dynamics-nacl": dynamics.nacl,
    "dynamics-step": dynamics.step_cost,
    "dynamics-accuracy": dynamics.accuracy,
    "dynamics-errors": dynamics.calibration,
    "cv-kinds": cv_kinds.against_histograms,
    "cv-cost": cv_cost.against_pairs,
    "cv-examples": cv_examples.run_all,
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
