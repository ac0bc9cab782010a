"""The converter, against OpenMM's energies and forces."""

import unittest
from pathlib import Path

import numpy as np
from common import BIN, REFERENCE, InFolder

PRMTOP, COORDINATES = REFERENCE / "peptide.prmtop", REFERENCE / "peptide.inpcrd"


class Amber(InFolder):
    def test_energies_and_forces_are_those_of_openmm(self):
        self.call(BIN / "fesfm-amber", PRMTOP, COORDINATES, "x")
        expected = np.loadtxt(REFERENCE / "peptide_openmm.dat")
        for column, solvent in ((0, ""), (3, "fix water all gbsa radii.x\n")):
            script = f"include in.x\n{solvent}dump f all custom 1 f fx fy fz\ndump_modify f sort id format float %.10g\n"
            Path("in.test").write_text(script + 'run 0\nprint "$(pe:%.10g)" file e\n')
            self.call(BIN / "lmp", "-in", "in.test")
            self.assertAlmostEqual(float(Path("e").read_text()), expected[0, column], delta=2e-3)
            np.testing.assert_allclose(
                np.loadtxt("f", skiprows=9), expected[1:, column : column + 3], atol=2e-3
            )

    def test_bad_input_is_named_and_nothing_is_replaced(self):
        self.assertIn(
            "Cannot convert",
            self.call(BIN / "fesfm-amber", COORDINATES, COORDINATES, "x", succeeds=False),
        )
        Path("in.x").write_text("mine")
        self.assertIn(
            "in.x exists", self.call(BIN / "fesfm-amber", PRMTOP, COORDINATES, "x", succeeds=False)
        )
        self.assertEqual([path.name for path in Path().iterdir()], ["in.x"])


if __name__ == "__main__":
    unittest.main()
