"""Writes the files peptide* of unittest/reference. It needs OpenMM, and no test runs it."""

from pathlib import Path

import numpy as np
import openmm
import parmed
from openmm import app, unit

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

columns = []
for solvent in (None, app.OBC2):
    system = app.AmberPrmtopFile("peptide.prmtop").createSystem(implicitSolvent=solvent)
    context = openmm.Context(
        system, openmm.VerletIntegrator(1), openmm.Platform.getPlatformByName("Reference")
    )
    context.setPositions(app.AmberInpcrdFile("peptide.inpcrd").positions)
    state = context.getState(getEnergy=True, getForces=True)
    energy = state.getPotentialEnergy().value_in_unit(unit.kilocalorie_per_mole)
    forces = state.getForces(asNumpy=True).value_in_unit(unit.kilocalorie_per_mole / unit.angstrom)
    columns.append(np.vstack([[energy, 0, 0], forces]))
header = "Three columns in vacuum, three with OBC2. The energy in kcal/mol, then each atom's force per Angstrom."
np.savetxt("peptide_openmm.dat", np.hstack(columns), "%.6f", header=header)
