"""For tests of what pip has installed, each in a folder of its own."""

import contextlib
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent
REFERENCE = ROOT / "unittest" / "reference"


class InFolder(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def call(self, *command, succeeds=True):
        done = subprocess.run(
            [str(word) for word in command], capture_output=True, text=True, timeout=300
        )
        self.assertEqual(done.returncode == 0, succeeds, done.stdout[-2000:] + done.stderr)
        return done.stdout + done.stderr
