"""Follows each tutorial as its reader would: saves its files, and types its commands."""

import math
import os
import re
import unittest
from pathlib import Path

import numpy as np
from common import BIN, REFERENCE, ROOT, InFolder, code_blocks

SIGMAS = 4
KT = 0.59616  # kcal/mol at 300 K
ANSWER = (
    r"FESFM: the (?:second region lies|barrier is|standard binding free energy is) (\S+) \+- (\S+)"
)


def answers(text):
    """Return the value and the error of each answer of fesfm_sample."""
    return [(float(value), float(error)) for value, error in re.findall(ANSWER, text)]


class Tutorials(InFolder):
    def follow(self, name, more_arguments=None):
        """Return what each command prints. Some may get more arguments, to make them cheaper."""
        self.page = (ROOT / f"doc/{name}.rst").read_text()
        environment = ("env", f"FESFM={ROOT}", f"PATH={BIN}:{os.environ['PATH']}")
        printed = {}
        for block in code_blocks(self.page):
            if block.file:
                Path(block.file).write_text(block.text)
            elif block.language == "bash":
                command = block.text.strip()
                line = f"{command} {(more_arguments or {}).get(command, '')}"
                printed[command] = self.call(*environment, "bash", "-ec", line)
        return printed

    def assert_agree(self, found, expected):
        self.assertAlmostEqual(
            found[0], expected[0], delta=SIGMAS * math.hypot(found[1], expected[1])
        )

    def assert_like_the_page(self, log, most_error_ratio):
        for found, shown in zip(answers(log), answers(self.page), strict=True):
            self.assert_agree(found, shown)
            self.assertLess(found[1], most_error_ratio * shown[1])

    def assert_converged(self, log):
        self.assertRegex(log, r"the tolerance of \S+ kT is reached")
        self.assertNotRegex(log, "WARNING: (Fix|Command) fesfm")

    def assert_warns_as_shown(self, log, words):
        self.assertRegex(self.page, f"WARNING: .*{words}")
        self.assertRegex(log, f"WARNING: .*{words}")

    def test_a_molecule(self):
        printed = self.follow("tutorial")
        self.assert_converged(printed["lmp -in in.job"])
        self.assert_like_the_page(printed["lmp -in in.answers"], 2)
        gap, barrier = answers(printed["lmp -in in.answers"])

        # Both by OpenMM. The lower way to a positive phi is that over 120 degrees.
        self.assert_agree(gap, (4.735 * KT, 0.023 * KT))
        phi, _, f, error = np.loadtxt(REFERENCE / "ala2_vacuum_300K_phi.dat").T
        top = np.where(abs(phi - 120) < 30, f, -np.inf).argmax()
        well = np.where(abs(phi + 80) < 20, f, np.inf).argmin()
        self.assert_agree(barrier, (KT * (f[top] - f[well]), KT * math.hypot(*error[[top, well]])))

        in_python = [float(word) for word in printed["python answers.py"].split()]
        np.testing.assert_allclose(in_python[::2], [gap[0], barrier[0]], rtol=1e-5)
        self.assertEqual(np.load("samples.npy").shape, (1_000_000, 2))

        # The page says that this job is far off at psi = -69, and gives no warning.
        self.assert_converged(printed["lmp -in in.cold"])
        psi, f, error = np.loadtxt("cold.fes").T
        at = abs(psi + 69).argmin()
        exact = np.loadtxt(REFERENCE / "ala2_vacuum_300K_psi.dat")
        self.assertGreater(f[at] - KT * np.interp(-69, *exact.T[[0, 2]]), SIGMAS * error[at])

    def test_a_solute_in_water(self):
        short, longer = "lmp -in in.pair -var steps 10000", "lmp -in in.pair -var seed 2"
        printed = self.follow("tutorial_water", {longer: "-var steps 25000"})
        self.assert_warns_as_shown(printed[short], "Too few passes")
        self.assertIn("going on from the saved job, after step 10000", printed[longer])
        # Half the page's steps give 1.5 times its errors, and so few passes make those noisy.
        self.assert_like_the_page(printed["lmp -in in.answers"], 3)
        gap, barrier, _ = answers(printed["lmp -in in.answers"])
        # The means of the page's four other runs.
        self.assert_agree(gap, (1.98, 0.14))
        self.assert_agree(barrier, (1.43, 0.07))

    def test_a_defect_in_a_crystal(self):
        printed = self.follow("tutorial_crystal")
        whole, cut = printed["lmp -in in.hop"], printed["lmp -in in.hop -var end 1.0"]
        self.assert_converged(whole)
        self.assert_like_the_page(whole, 2)
        barrier, gap = answers(whole)
        self.assert_agree(gap, (0, 0))  # by symmetry

        self.assert_warns_as_shown(cut, "The first basin is lowest at the edge")
        lower = answers(cut)[0]
        self.assertGreater(barrier[0] - lower[0], SIGMAS * math.hypot(barrier[1], lower[1]))


if __name__ == "__main__":
    unittest.main()
