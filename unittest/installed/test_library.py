"""The Python module and the C library, as an outsider uses them."""

import pickle
import unittest
from pathlib import Path
from xml.etree import ElementTree

import fesfm
import numpy as np
from common import BIN, REFERENCE, ROOT, InFolder

MODEL = REFERENCE / "version1.fesfm"

# Two atoms, whose potential has a well at 1.2, another at 2.2, and is flat beyond 3.
PAIR = """region box block -5 5 -5 5 -5 5
create_box 1 box
create_atoms 1 single 0 0 0
create_atoms 1 single 1.2 0 0
mass 1 1
pair_style hybrid/overlay morse 3 gauss/cut 3
pair_coeff * * morse 4 3 1.2
pair_coeff * * gauss/cut -1 2.2 0.15
compute r all cv distance 1 2
fix fe all fesfm 1 5 r prior temper 1.5 range 0.8 4.5 walkers 64 model m
run 10 post no
"""
ASKS_IN_C = """#include <fesfm_answers.h>
#include <stdio.h>
int main(void) {
  fesfm_model *model;
  fesfm_surface *surface;
  fesfm_barrier *barrier;
  fesfm_answer answer;
  if (fesfm_model_load("m", &model) || fesfm_surface_create_at(model, 1.2, 0, 0, &surface)) return 1;
  fesfm_surface_remove_jacobian(surface);
  if (fesfm_barrier_create(surface, (double[]){1.2}, (double[]){2.2}, &barrier)) return 1;
  fesfm_barrier_height(barrier, &answer);
  printf("%.17g %.17g", answer.value, answer.error);
}
"""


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

    def test_python_and_c_answer_as_lammps_does(self):
        lammps = fesfm.open_lammps(cmdargs=["-screen", "none"])
        self.addCleanup(lammps.close)
        lammps.commands_string(PAIR)
        lammps.command(
            "fesfm_sample m 10 7 temperature 1.2 jacobian no file s.npy barrier up 1.2 2.2 "
            "profile path binding dg 0 3 3.2 4.5 standard_volume 40 between gap 1 2 2 3 "
            "plot p.svg label 1 r"
        )
        up, dg, gap = (
            (lammps.extract_variable(name), lammps.extract_variable(f"{name}_error"))
            for name in ("up", "dg", "gap")
        )
        model = fesfm.Model("m")
        np.testing.assert_array_equal(model.sample(10, 7, temperature=1.2), np.load("s.npy"))
        self.assertEqual(model.between((1, 2), (2, 3), temperature=1.2), gap)
        surface = model.surface(temperature=1.2, jacobian=False, labels=["r"])
        del model  # the surface keeps what it needs
        self.assertEqual(
            surface.binding((0, 3), (3.2, 4.5), standard_volume=40), fesfm.Answer(*dg, ())
        )
        with self.assertWarnsRegex(RuntimeWarning, "no plateau"):
            self.assertTrue(surface.binding((0, 1.7), (1.7, 3), standard_volume=40).warnings)
        path = surface.barrier(1.2, 2.2)
        del surface
        self.assertEqual((path.value, path.error), up)
        self.assertEqual(path.profile[path.saddle], path.value)
        np.testing.assert_allclose(
            np.c_[path.length, path.points, path.profile, path.profile_error],
            np.loadtxt("path"),
            1e-6,
        )
        self.assertEqual(path._repr_svg_(), Path("p.svg").read_text(encoding="utf-8"))

        prefix = Path(fesfm.__file__).parent
        Path("ask.c").write_text(ASKS_IN_C)
        folders = (f"-I{prefix}/include", f"-L{prefix}/lib", f"-Wl,-rpath,{prefix}/lib")
        self.call("cc", "-std=c11", "-Wall", "-Werror", "ask.c", *folders, "-lfesfm", "-o", "ask")
        self.assertEqual(tuple(map(float, self.call("./ask").split())), up)

    def test_python_gives_the_means_and_the_diffusion_of_lammps(self):
        lammps = fesfm.open_lammps(cmdargs=["-screen", "none"])
        self.addCleanup(lammps.close)
        lammps.commands_string(
            PAIR.split("fix fe")[0]
            + "timestep 0.0005\nfix move all brownian 1 7 gamma_t 1\n"
            + "fix fe all fesfm 1 5 r range 0.9 3 model m average c_thermo_pe diffusion yes "
            + "convergence c.svg\nrun 40000 post no\n"
            + "fesfm_sample m 0 1 means table mean u c_thermo_pe 1 2 diffusion d passage t 1.2 2.2"
        )
        model = fesfm.Model("m")
        self.assertEqual((model.quantities, model.time_unit), (("c_thermo_pe",), "tau"))
        surface = model.surface()
        for name, answer in (
            ("u", model.mean("c_thermo_pe", (1, 2))),
            ("t", surface.passage_time(1.2, 2.2)),
        ):
            self.assertEqual(answer.value, lammps.extract_variable(name))
            self.assertEqual(answer.error, lammps.extract_variable(f"{name}_error"))
        profiles = (surface.mean("c_thermo_pe"), *surface.split(), surface.diffusion())
        np.testing.assert_allclose(
            np.transpose([column for p in profiles for column in (p.value, p.error)]),
            np.c_[np.loadtxt("table")[:, 3:], np.loadtxt("d")[:, 1:]],
            1e-3,
        )
        model.plot_convergence("again.svg")
        self.assertEqual(Path("again.svg").read_bytes(), Path("c.svg").read_bytes())
        self.assertIn("Convergence", "".join(ElementTree.parse("c.svg").getroot().itertext()))
        self.assertRaisesRegex(fesfm.Error, "Give one of c_thermo_pe", model.mean, "v_absent")

    def test_a_surface_draws_itself_and_its_pickle_keeps_the_numbers(self):
        surface = fesfm.Model(MODEL).surface(labels=["d\u2081 < 2"])
        words = "".join(ElementTree.fromstring(surface._repr_svg_()).itertext())
        self.assertIn("d\u2081 < 2 (sigma)", words)
        copy = pickle.loads(pickle.dumps(surface))
        np.testing.assert_array_equal(copy.free_energy, surface.free_energy)
        self.assertIsNone(copy._repr_svg_())
        self.assertRaisesRegex(fesfm.Error, "numbers alone", copy.barrier, 1, 2)

    def test_python_names_bad_input(self):
        model = fesfm.Model(MODEL)
        for call, message in (
            (lambda: fesfm.Model("absent"), "absent"),
            (lambda: model.sample(1, 1, time=2), "time is 2"),
            (lambda: model.sample(1, -1), "seed is -1"),
            (lambda: model.surface(keep=[1]), "indices from 0 to 0"),
            (lambda: model.between([(8, 9)], [(1, 2)]), "no samples in the first"),
            (lambda: model.surface(time=0.5, temperature=1), "only one of them"),
            (lambda: model.sample(1, 1, temperature=0.1), "temperature"),
            (lambda: model.surface(labels="r"), "a name for each"),
            (lambda: model.surface().barrier([1, 2], [2]), "each of the 1 CVs"),
            (lambda: model.surface().binding((1, 1.5), (1.5, 1.7)), "Give standard_volume"),
            (lambda: model.surface().binding((1, 2), (2, 3), standard_volume=0), "positive"),
            (lambda: model.mean("v_x"), "has no means"),
            (lambda: model.surface().diffusion(), "no diffusion coefficient"),
            (lambda: model.surface().plot("absent/p.svg"), "Cannot write"),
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
