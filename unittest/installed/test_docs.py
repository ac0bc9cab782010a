"""Builds the manual, and runs every input that it and the README show."""

import re
import shutil
import sys
import unittest
from pathlib import Path

from common import BIN, REFERENCE, ROOT, InFolder, code_blocks

ALANINE = "include in.forcefield\ngroup mobile id 1:22\ngroup solute id 1:22\ngroup ligand id 1:6\ngroup pocket id 17:22\ngroup oxygen id 6 16\n"
RAMA = "compute rama all cv dihedral 5 7 9 15 dihedral 7 9 15 17\n"
ATOMS = "dimension 2\nboundary f f p\nregion box block -2 2 -2 2 -1 1\ncreate_box 1 box\nmass 1 1\ncreate_atoms 1 random {} 1 NULL\n"
# What comes before a block, by the name in the comment ".. setting: NAME" above it.
SETTINGS = {
    "none": "",
    "alanine": ALANINE,
    "rama": ALANINE + RAMA,
    "nacl": "include in.system\n",
    "ions": "include in.system\nfix move all npt temp 300 300 100 iso 1 1 1000\n",
    "crystal": "lattice fcc 0.8442\nregion box block 0 4 0 4 0 4\ncreate_box 1 box\n"
    "create_atoms 1 box\nmass 1 1\n",
    "plane": ATOMS.format(25),
    "mueller": ATOMS.format(1)
    + "fix surface all landscape mueller_brown mueller_brown.landscape\n",
}


def blocks(language):
    """Yield the page, the setting and the text of each block, but for the tutorials' files."""
    for page in sorted((ROOT / "doc").glob("*.rst")):
        for block in code_blocks(page.read_text()):
            if block.language == language and not (block.file and page.match("tutorial*")):
                yield page.name, block.setting or "none", block.text
    for text in re.findall(rf"```{language}\n(.*?)```", (ROOT / "README.md").read_text(), re.S):
        yield "README.md", "alanine" if language == "lammps" else "none", text


class Docs(InFolder):
    def test_the_manual_builds_without_a_warning(self):
        self.call(sys.executable, "-m", "sphinx", "-W", "-q", ROOT / "doc", "html")

    def test_each_warning_is_expected_by_some_test(self):
        tests = "".join(path.read_text() for path in (ROOT / "unittest/styles").glob("*.cpp"))
        strings = " ".join(re.findall(r'"(.*?)"', re.sub(r'"\s+"', "", tests))).lower()
        for page in ("fix_fesfm", "dynamics"):
            text = (ROOT / f"doc/{page}.rst").read_text().split("\nWarnings\n")[1]
            table = re.split(r"^=+ =+$", text, flags=re.M)[1]
            warnings = re.findall(r"^(?:the )?(\w.*?)(?: \.\.\.| is not T)?  ", table, flags=re.M)
            self.assertGreater(len(warnings), 10)
            self.assertEqual([w for w in warnings if w.lower() not in strings], [])

    def test_the_gallery_shows_each_example(self):
        shown = re.findall(r"figure:: images/(\w+)", (ROOT / "doc/gallery.rst").read_text())
        self.assertCountEqual(shown, {path.parent.name for path in ROOT.glob("examples/*/in.*")})

    def run_input(self, text):
        """One epoch of a few walkers stands in for a run."""
        text = re.sub(
            r"(prior temper \S+)", r"\1 walkers 4", re.sub(r"^run +\d+", "run 1", text, flags=re.M)
        )
        Path("in.test").write_text(text)
        self.call(BIN / "lmp", "-in", "in.test")

    def test_every_input_runs(self):
        for pattern in (
            "examples/ala2_vacuum/*",
            "examples/ala2/gb_radii.dat",
            "examples/nacl/*",
            "potentials/*",
        ):
            for path in ROOT.glob(pattern):
                shutil.copy(path, ".")
        for ending in ("prmtop", "inpcrd"):
            shutil.copy(REFERENCE / f"peptide.{ending}", ".")
        self.call(BIN / "fesfm-amber", "peptide.prmtop", "peptide.inpcrd", "peptide")
        Path("in.test").write_text(
            SETTINGS["rama"]
            + "fix f all fesfm 300 1 rama prior temper 800 walkers 64 model whole\nrun 3\n"
        )
        self.call(BIN / "lmp", "-in", "in.test")
        inputs = list(blocks("lammps"))
        self.assertGreater(len(inputs), 12)
        for page, setting, text in inputs:
            with self.subTest(page=page, text=text):
                shutil.copy("whole", "ala2.fesfm")
                self.run_input(SETTINGS[setting] + text)
        for page, _, text in blocks("python"):
            with self.subTest(page=page, text=text):
                shutil.copy("whole", "ala2.fesfm")
                self.call(sys.executable, "-c", text)


if __name__ == "__main__":
    unittest.main()
