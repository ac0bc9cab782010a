"""The check of the layers must be able to fail."""

import shutil
import subprocess
import sys
import unittest
from pathlib import Path

from common import ROOT, InFolder


class Layers(InFolder):
    def check(self, path=None, line=""):
        for folder in ("src/core", "doc"):
            shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(ROOT / folder, folder)
        if path:
            file = Path("src/core", path)
            file.parent.mkdir(exist_ok=True)
            with file.open("a") as out:
                out.write(line)
        done = subprocess.run(
            [sys.executable, ROOT / "tools/check_layers.py", "."], capture_output=True, text=True
        )
        self.assertEqual(done.returncode != 0, bool(done.stderr))
        return done.stderr

    def test_the_core_passes(self):
        self.assertEqual(self.check(), "")

    def test_a_wrong_include_is_named(self):
        for path, header in (
            ("kernel/move.h", "surface/grid.h"),
            ("dynamics/learner.c", "walkers/plan.h"),
            ("walkers/plan.c", "tuning/plan.h"),
            ("tuning/parameters.h", "base/log.h"),
            ("base/log.c", "../job/job.h"),
        ):
            self.assertIn(header, self.check(path, f'#include "{header}"\n'))

    def test_a_new_folder_needs_a_row(self):
        self.assertIn("give extra a row", self.check("extra/a.c"))


if __name__ == "__main__":
    unittest.main()
