"""Kills at random moments, and how time and memory grow."""

import os
import random
import signal
import subprocess
import time
import xml.dom.minidom

import numpy as np
from common import ROOT, example, lammps, print_head, print_row
from condensed import LIQUID


def kills(seeds: int) -> None:
    """The job writes all its files after every epoch, and each start goes on from its checkpoint."""
    folder, script = example("butane")
    head = script[: script.index("\nfix ")]
    job = "\nfix fe all fesfm 300 5 phi prior temper 600 walkers 16 model m fes f plot p dump d frames 50"
    for old in [*folder.glob("*.part"), *(folder / name for name in "cmfpd")]:
        old.unlink(missing_ok=True)
    (folder / "in.killed").write_text(head + job + " checkpoint c save 1e-9\nrun 1000000\n")
    chance = random.Random(1)
    count, epochs = 20 * seeds, 0
    for _ in range(count):
        command = [str(ROOT / ".venv/bin/lmp"), "-in", "in.killed", "-log", "none"]
        process = subprocess.Popen(
            command, cwd=folder, stdout=subprocess.DEVNULL, start_new_session=True
        )
        time.sleep(chance.uniform(0.2, 1.5))
        assert process.poll() is None, "it did not go on from its checkpoint"
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()
        if (folder / "m").exists():
            lammps(folder, "fesfm_sample m 1 1 file s\n")
        if (folder / "f").exists():
            assert np.loadtxt(folder / "f").shape == (180, 3)
            now = int((folder / "f").read_text().split("after ")[1].split()[0])
            assert now >= epochs
            epochs = now
        if (folder / "p").exists():
            xml.dom.minidom.parse(str(folder / "p"))
        if (folder / "d").exists():
            assert (len((folder / "d").read_text().splitlines()) - 2) % 13 == 0
    killed = lammps(folder, head + job + " checkpoint c\nrun 1 post no\n")
    epochs, model = int(killed.number(r"FESFM: (\d+) epochs,")), (folder / "m").read_bytes()
    lammps(folder, head + job + f"\nrun {epochs} post no\n")
    same = (folder / "m").read_bytes() == model
    print_head("kills", "epochs", "the model of an unbroken run", "drafts left")
    print_row(count, epochs, "yes" if same else "NO", len(list(folder.glob("*.part"))))


def growth(_: int) -> None:
    print_head(
        "ten times the",
        "from",
        "force evaluations",
        "CPU seconds",
        "MB",
        "to",
        "force evaluations",
        "CPU seconds",
        "MB",
    )
    folder, script = example("butane")
    butane = (
        script[: script.index("\nfix ")]
        + "\nfix fe all fesfm 300 5 phi prior temper 600 model m walkers {}\nrun {} post no\n"
    )
    liquid = "pair_modify shift yes\ncompute r all cv distance 1 2\nfix fe all fesfm 1.2 5 r prior temper 1.2 walkers 2\nrun 1 post no\n"
    samples = "fesfm_sample m {} 1 file null.npy\n"
    (folder / "null.npy").unlink(missing_ok=True)
    (folder / "null.npy").symlink_to(os.devnull)
    for name, sizes, scripts in (
        ("walkers", (256, 2560), [butane.format(n, 10) for n in (256, 2560)]),
        ("epochs", (20, 200), [butane.format(256, n) for n in (20, 200)]),
        ("atoms", (500, 5324), [LIQUID.format(cells=n) + liquid for n in (5, 11)]),
        ("samples", ("1e8", "1e9"), [samples.format(n) for n in ("1e8", "1e9")]),
    ):
        cells: list[object] = []
        for size, text in zip(sizes, scripts, strict=True):
            run = lammps(folder, text, threads=1)
            steps = run.number(r"(\S+) force evaluations") if name != "samples" else ""
            cells += [size, steps, run.cpu, run.megabytes]
        print_row(name, *cells)
