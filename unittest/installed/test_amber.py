"""The converter, against OpenMM's energies and forces."""

import unittest
from pathlib import Path

import numpy as np
import parmed
from common import BIN, REFERENCE, InFolder
from fesfm.amber.command import convert

PRMTOP, COORDINATES = REFERENCE / "peptide.prmtop", REFERENCE / "peptide.inpcrd"


class Amber(InFolder):
    def assert_like_openmm(self, more, expected, energy_error, force_error):
        script = f"include in.x\n{more}\ndump f all custom 1 f fx fy fz\ndump_modify f sort id format float %.10g\n"
        Path("in.test").write_text(script + 'run 0\nprint "$(pe:%.10g)" file e\n')
        self.call(BIN / "lmp", "-in", "in.test")
        self.assertAlmostEqual(float(Path("e").read_text()), expected[0, 0], delta=energy_error)
        np.testing.assert_allclose(np.loadtxt("f", skiprows=9), expected[1:], atol=force_error)

    def convert_solvated(self, water, shape):
        for path in Path().glob("*.x"):
            path.unlink()
        stem = REFERENCE / f"solvated_{water}"
        return self.call(BIN / "fesfm-amber", f"{stem}.prmtop.gz", f"{stem}_{shape}.inpcrd", "x")

    def test_energies_and_forces_are_those_of_openmm(self):
        self.call(BIN / "fesfm-amber", PRMTOP, COORDINATES, "x")
        expected = np.loadtxt(REFERENCE / "peptide_openmm.dat")
        self.assert_like_openmm("", expected[:, :3], 2e-3, 2e-3)
        self.assert_like_openmm("fix water all gbsa radii.x", expected[:, 3:], 2e-3, 2e-3)

    def test_so_are_those_of_periodic_boxes_and_of_more_maps_than_one_fix_takes(self):
        for water, shape in (("tip3p", "brick"), ("tip3p", "octahedron"), ("opc", "octahedron")):
            with self.subTest(water=water, shape=shape):
                self.convert_solvated(water, shape)
                expected = np.loadtxt(REFERENCE / f"solvated_{water}_{shape}_openmm.dat")
                self.assert_like_openmm("", expected, 0.03, 0.03)
        self.assertIn("fix cmap2 ", Path("in.x").read_text())

    def test_the_suggested_shake_keeps_water_rigid(self):
        self.convert_solvated("tip3p", "brick")
        Path("in.test").write_text(
            Path("in.x").read_text().replace("# fix rigid", "fix rigid")
            + "velocity all create 300 1\nfix move all nve\ntimestep 2\nrun 30\n"
            + "write_dump all custom last xu yu zu modify sort id format float %.8f\n"
        )
        self.call(BIN / "lmp", "-in", "in.test")
        waters = np.loadtxt("last", skiprows=9)[-48:].reshape(16, 3, 3)
        sides = np.linalg.norm(waters - np.roll(waters, -1, axis=1), axis=2)
        np.testing.assert_allclose(sides, [[0.9572, 1.5136, 0.9572]] * 16, atol=1e-5)

    def test_what_lammps_cannot_express_is_named(self):
        def remove_the_box(parm):
            parm.box = None

        def coarsen_a_map(parm):
            parm.cmaps[0].type = parmed.CmapType(12, [0.0] * 144)

        def shift_a_charge(parm):
            parm.residues[-1].atoms[0].charge = 0.1

        stem = REFERENCE / "solvated_opc"
        for change, message in (
            (remove_the_box, "extra points"),
            (coarsen_a_map, "CMAP grid of 12"),
            (shift_a_charge, "not built like TIP4P"),
        ):
            parm = parmed.load_file(f"{stem}.prmtop.gz", f"{stem}_octahedron.inpcrd")
            change(parm)
            self.assertRaisesRegex(ValueError, message, convert, parm, "x")

    def test_bad_input_is_named_and_nothing_is_replaced(self):
        self.assertIn(
            "Cannot convert",
            self.call(BIN / "fesfm-amber", COORDINATES, COORDINATES, "x", succeeds=False),
        )
        Path("in.x").write_text(COORDINATES.read_text()[:300])
        self.assertIn(
            "of the same atoms", self.call(BIN / "fesfm-amber", PRMTOP, "in.x", "y", succeeds=False)
        )
        self.assertIn(
            "in.x exists", self.call(BIN / "fesfm-amber", PRMTOP, COORDINATES, "x", succeeds=False)
        )
        self.assertEqual([path.name for path in Path().iterdir()], ["in.x"])


if __name__ == "__main__":
    unittest.main()
