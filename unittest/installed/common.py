"""For tests of what pip has installed, each in a folder of its own."""

import contextlib
import re
import subprocess
import sys
import tempfile
import textwrap
import unittest
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
BIN = Path(sys.executable).parent
REFERENCE = ROOT / "unittest" / "reference"


class Block(NamedTuple):
    setting: str  # the name in a comment ".. setting: NAME" above it, if any
    language: str
    file: str  # its caption, if any: the name under which a tutorial's reader saves it
    text: str


def code_blocks(page):
    """Yield the blocks of code in the text of a page of the manual."""
    for *heading, text in re.findall(
        r"(?:\.\. setting: (\w+)\n\n)?\.\. code-block:: (\w+)\n(?:   :caption: (\S+)\n)?"
        r"\n((?:   .*\n|\n)+)",
        page,
    ):
        yield Block(*heading, textwrap.dedent(text))


class InFolder(unittest.TestCase):
    def setUp(self):
        self.enterContext(contextlib.chdir(self.enterContext(tempfile.TemporaryDirectory())))

    def call(self, *command, succeeds=True):
        done = subprocess.run(
            [str(word) for word in command], capture_output=True, text=True, timeout=300
        )
        self.assertEqual(done.returncode == 0, succeeds, done.stdout[-2000:] + done.stderr)
        return done.stdout + done.stderr
