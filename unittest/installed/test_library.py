"""The Python module and the C library, as an outsider uses them."""

import unittest
from pathlib import Path

import fesfm
import numpy as np
from common import BIN, REFERENCE, ROOT, InFolder

MODEL = REFERENCE / "version1.fesfm"


class Library(InFolder):
    def test_python_gives_what_lammps_does(self):
        lammps = fesfm.open_lammps(cmdargs=["-screen", "none"])
        lammps.command(
            f"fesfm_sample {MODEL} 100 7 time 0.5 file s.npy fes f bins 20 between gap 1 1.5 1.5 2"
        )
        model = fesfm.Model(MODEL)
        self.assertEqual(
            (model.cvs, model.units, model.kt, model.warnings), (("distance 1 2",), "lj", 1, ())
        )
        np.testing.assert_array_equal(model.sample(100, 7, time=0.5), np.load("s.npy"))
        surface = model.surface(time=0.5, bins=20)
        np.testing.assert_allclose(
            np.c_[surface.axes[0], surface.free_energy, surface.error], np.loadtxt("f"), 1e-3
        )
        self.assertEqual(
            model.between([(1, 1.5)], [(1.5, 2)], time=0.5)[0], lammps.extract_variable("gap")
        )
        lammps.close()

    def test_python_names_bad_input(self):
        model = fesfm.Model(MODEL)
        for call, message in (
            (lambda: fesfm.Model("absent"), "absent"),
            (lambda: model.sample(1, 1, time=2), "time is 2"),
            (lambda: model.sample(1, -1), "seed is -1"),
            (lambda: model.surface(keep=[1]), "indices from 0 to 0"),
            (lambda: model.between([(8, 9)], [(1, 2)]), "no samples in the first"),
        ):
            self.assertRaisesRegex(fesfm.Error, message, call)

    def test_the_c_example_builds_against_the_package(self):
        prefix = Path(fesfm.__file__).parent
        self.call(
            "cmake", "-S", ROOT / "examples/library", "-B", ".", f"-DCMAKE_PREFIX_PATH={prefix}"
        )
        self.call("cmake", "--build", ".")
        found = np.array(self.call("./draw", MODEL, 50).split(), float)
        np.testing.assert_allclose(found, fesfm.Model(MODEL).sample(50, 1)[:, 0], 1e-8)

    def test_a_plugin_for_another_lammps_says_so(self):
        plugin = (Path(fesfm.plugin_folder()) / "fesfmplugin.so").read_bytes()
        self.assertIn(b"22 Jul 2025", plugin)
        Path("other.so").write_bytes(plugin.replace(b"22 Jul 2025", b"22 Jul 2015"))
        Path("in.test").write_text("plugin load ./other.so\n")
        self.assertIn("built for LAMMPS 22 Jul 2015", self.call(BIN / "lmp", "-in", "in.test"))

    def test_the_paper_is_cited(self):
        script = (ROOT / "examples/lj7/in.system").read_text()
        Path("in.test").write_text(
            script
            + "compute y all cv gyration g_all\nfix f all fesfm 1 1 y prior temper 1\nrun 0\n"
        )
        self.assertIn("2605.00337", self.call(BIN / "lmp", "-in", "in.test"))


if __name__ == "__main__":
    unittest.main()
