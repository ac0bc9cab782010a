"""Running LAMMPS, and scoring what it writes."""

import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Item = TypeVar("Item")
Result = TypeVar("Result")

ROOT = Path(__file__).resolve().parent.parent
WORK = ROOT / "build" / "bench"
STOCK_INPUTS = next((ROOT / ".venv").glob("lib/*/site-packages/lammps/share/lammps/bench"))
KT_300 = 0.0019872067 * 300
CORES = len(os.sched_getaffinity(0))


@dataclass
class Run:
    """A finished process. Its figures include start-up and output."""

    folder: Path
    log: str
    wall: float
    cpu: float
    megabytes: float

    def table(self, name: str) -> Array:
        path = self.folder / name
        return np.asarray(np.load(path) if path.suffix == ".npy" else np.loadtxt(path, ndmin=2))

    def warnings(self) -> int:
        return self.log.count("WARNING: Fix fesfm")

    def number(self, pattern: str) -> float:
        return float(re.findall(pattern, self.log)[-1])


def folder_for(name: str) -> Path:
    folder = WORK / name
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def lammps(folder: Path, script: str, threads: int = 2, **variables: object) -> Run:
    return launch(folder, script, (threads, 1, 1), variables)


def launch(
    folder: Path, script: str, layout: tuple[int, int, int], variables: dict[str, object]
) -> Run:
    threads, ranks, partitions = layout
    (folder / "in.bench").write_text(script)
    command = ["/usr/bin/time", "-o", "usage", "-f", "%e %U %S %M"]
    command += [str(ROOT / ".venv/bin/mpirun"), "-np", str(ranks)] if ranks > 1 else []
    command += [str(ROOT / ".venv/bin/lmp"), "-in", "in.bench", "-log", "none"]
    command += ["-partition", f"{partitions}x{ranks // partitions}"] if partitions > 1 else []
    for name, value in variables.items():
        command += ["-var", name, str(value)]
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    if ranks > CORES:  # a rank that waits must give up its core
        environment["MPIR_CVAR_CH4_PROGRESS_THROTTLE"] = "1"
        environment["MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT"] = "1"
        environment["MPIR_CVAR_POLLS_BEFORE_YIELD"] = "1"
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"LAMMPS failed in {folder}:\n{done.stdout[-1500:]}")
    wall, user, system, kilobytes = map(float, (folder / "usage").read_text().split())
    screens = (folder / f"screen.{k}" for k in range(partitions))
    log = "".join(screen.read_text() for screen in screens) if partitions > 1 else done.stdout
    return Run(folder, log, wall, user + system, kilobytes / 1024)


def example(name: str, subfolder: str = "") -> tuple[Path, str]:
    """Copy an example to a folder of its own. Return that and its script."""
    source, folder = ROOT / "examples" / name, folder_for(f"{name}/{subfolder}")
    for pattern in ("data.*", "in.*", "*.dat"):
        for file in source.glob(pattern):
            shutil.copy(file, folder)
    return folder, (source / f"in.{name}").read_text().replace("../..", str(ROOT))


def example_run(name: str, epochs: int, subfolder: str = "") -> tuple[Path, str]:
    """As `example`, with a script that ends in a run of that many epochs."""
    folder, script = example(name, subfolder)
    return folder, script[: script.index("\nrun ")] + f"\nrun {epochs} post no\n"


def reference(name: str) -> Array:
    return np.loadtxt(ROOT / "unittest" / "reference" / f"{name}.dat")


def quantile_function(y: Array, density: Array, shares: Array) -> Array:
    passed = np.concatenate([[0], np.cumsum((density[1:] + density[:-1]) * np.diff(y))])
    return np.asarray(np.interp(shares, passed / passed[-1], y))


def wasserstein(samples: Array, y: Array, density: Array) -> float:
    """W1 between samples and a density on a grid."""
    exact = quantile_function(y, density, (np.arange(samples.size) + 0.5) / samples.size)
    return float(np.abs(np.sort(samples.ravel()) - exact).mean())


def misfit(found: Array, exact: Array, top: float) -> float:
    """The rms difference in kT where the exact surface is under `top`, offset removed."""
    return float(np.std((found - exact)[exact - exact.min() < top]))


def curve_misfit(surface: Array, y: Array, exact: Array, kt: float = 1.0) -> float:
    """That of a surface file of one CV, under 6 kT."""
    return misfit(surface[:, 1] / kt, np.interp(surface[:, 0], y, exact), 6)


def bin_average(free_energy: Array, dims: int, bins: int) -> Array:
    """F of coarse bins, from F on a grid that subdivides them."""
    fine = round(free_energy.size ** (1 / dims))
    density = np.nan_to_num(np.exp(-free_energy)).reshape((bins, fine // bins) * dims)
    return np.asarray(-np.log(density.mean(tuple(range(1, 2 * dims, 2))) + 1e-300).ravel())


def angle_histogram(samples: Array, bins: int) -> Array:
    """F of equal bins of angles in degrees, from samples."""
    counts, _ = np.histogramdd(samples, [np.linspace(-180, 180, bins + 1)] * samples.shape[1])
    return np.asarray(-np.log(counts.ravel() + 0.5))


def in_parallel(task: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Run on all cores, so that every CPU time is taken under the same load."""
    with ThreadPoolExecutor(CORES) as pool:
        return list(pool.map(task, items))


def rms(values: Iterable[float]) -> float:
    return float(np.sqrt(np.mean(np.square(list(values)))))


def print_head(*names: str) -> None:
    print("\n| " + " | ".join(names) + " |\n" + "|---" * len(names) + "|")


def print_row(*cells: object) -> None:
    words = (f"{cell:.3g}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(words) + " |", flush=True)
