"""Writes the files peptide* and solvated* of unittest/reference.

It needs OpenMM, and the tleap of AmberTools. No test runs it.
"""

import gzip
import subprocess
from pathlib import Path

import numpy as np
import openmm
import parmed
from openmm import app, unit
from openmm.app.internal.unitcell import computePeriodicBoxVectors

COLUMNS = "The energy in kcal/mol, then each atom's force per Angstrom."
OCTAHEDRON = [109.471219] * 3


def context_of(system, positions):
    platform = openmm.Platform.getPlatformByName("Reference")
    context = openmm.Context(system, openmm.VerletIntegrator(1), platform)
    context.setPositions(positions)
    return context


def energy_and_forces(system, path):
    """Those of massless sites are left out, since OpenMM has passed them on to the atoms."""
    context = context_of(system, app.AmberInpcrdFile(path).positions)
    context.computeVirtualSites()
    state = context.getState(getEnergy=True, getForces=True)
    energy = state.getPotentialEnergy().value_in_unit(unit.kilocalorie_per_mole)
    forces = state.getForces(asNumpy=True).value_in_unit(unit.kilocalorie_per_mole / unit.angstrom)
    real = [not system.isVirtualSite(k) for k in range(len(forces))]
    return np.vstack([[energy, 0, 0], forces[real]])


def export_isolated():
    pdb = app.PDBFile(str(Path(app.__file__).parent / "data" / "test.pdb"))
    peptide = app.Modeller(pdb.topology, pdb.positions)
    peptide.delete(
        [r for r in pdb.topology.residues() if r.index not in (33, 34)]
        + [a for a in pdb.topology.atoms() if a.element.symbol == "H"]
    )
    peptide.topology.setPeriodicBoxVectors(None)
    field = app.ForceField("amber14/protein.ff14SB.xml")
    peptide.addHydrogens(field)
    structure = parmed.openmm.load_topology(
        peptide.topology, field.createSystem(peptide.topology), peptide.positions
    )
    parm = parmed.amber.AmberParm.from_structure(structure)
    parmed.tools.changeRadii(parm, "mbondi2").execute()
    parm.save("peptide.prmtop", overwrite=True)
    parm.save("peptide.inpcrd", overwrite=True)

    prmtop = app.AmberPrmtopFile("peptide.prmtop")
    columns = [
        energy_and_forces(prmtop.createSystem(implicitSolvent=solvent), "peptide.inpcrd")
        for solvent in (None, app.OBC2)
    ]
    header = f"Three columns in vacuum, three with OBC2. {COLUMNS}"
    np.savetxt("peptide_openmm.dat", np.hstack(columns), "%.6f", header=header)


def export_solvated(name, field, water, residues, boxes):
    """To keep the files small, only 16 waters stay. The solute lies across the faces of the box."""
    leap = f"""source leaprc.protein.{field}
        source leaprc.water.{water}
        m = sequence {{ {residues} }}
        addIons m Na+ 1
        solvateBox m {water.upper()}BOX 3
        saveAmberParm m leap.prmtop leap.inpcrd
        quit"""
    Path("leap.in").write_text(leap + "\n")
    subprocess.run(["tleap", "-f", "leap.in"], check=True, capture_output=True)
    parm = parmed.load_file("leap.prmtop", "leap.inpcrd")
    parm.strip(f":{len(residues.split()) + 18}-{len(parm.residues)}")
    parm.save("leap.prmtop", overwrite=True)
    Path(f"{name}.prmtop.gz").write_bytes(gzip.compress(Path("leap.prmtop").read_bytes(), mtime=0))
    start = parm.coordinates - parm.coordinates[10]
    for shape, box in boxes.items():
        parm.box = box
        prmtop = app.AmberPrmtopFile("leap.prmtop", periodicBoxVectors=reduced(box))
        system = prmtop.createSystem(app.PME, 9 * unit.angstrom, ewaldErrorTolerance=1e-6)
        context = context_of(system, start * unit.angstrom)
        openmm.LocalEnergyMinimizer.minimize(context, maxIterations=60)
        context.applyConstraints(1e-10)
        context.computeVirtualSites()
        parm.positions = context.getState(getPositions=True).getPositions()
        parm.save(f"{name}_{shape}.inpcrd", overwrite=True)
        found = energy_and_forces(system, f"{name}_{shape}.inpcrd")
        np.savetxt(f"{name}_{shape}_openmm.dat", found, "%.5f", header=COLUMNS)
    for path in Path().glob("leap.*"):
        path.unlink()


def reduced(box):
    return computePeriodicBoxVectors(*np.divide(box[:3], 10), *np.radians(box[3:]))


export_isolated()
export_solvated(
    "solvated_tip3p",
    "ff14SB",
    "tip3p",
    "ACE ASP NME",
    {"brick": [19, 20, 21, 90, 90, 90], "octahedron": [24, 24, 24, *OCTAHEDRON]},
)
export_solvated(
    "solvated_opc",
    "ff19SB",
    "opc",
    "ACE ALA GLY SER ASP PRO CYS ASN THR GLY NME",
    {"octahedron": [36, 36, 36, *OCTAHEDRON]},
)
