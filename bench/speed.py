"""Steps, training and draws, each beside a peer."""

import time
from functools import partial
from pathlib import Path

import numpy as np
from common import (
    Array,
    example,
    example_run,
    in_parallel,
    lammps,
    print_head,
    print_row,
    reference,
    rms,
    wasserstein,
)

W1_GOAL, LANGEVIN_STEPS = 0.001, 4_000_000


def solvent_step(_: int) -> None:
    """Ours holds the bias, the sampling and the inner steps."""
    from peers.openmm_step import step_times

    print_head("one step with OBC2 on one core", "us", "times ours")
    run = lammps(*example_run("ala2", 3), 1, cvs="phipsi")
    seconds = run.number(r"set-up ([\d.]+),") + run.number(r"walkers ([\d.]+),")
    ours = seconds / run.number(r"(\S+) force evaluations")
    print_row("FESFM", 1e6 * ours, 1)
    for platform, seconds in step_times().items():
        print_row(f"OpenMM, {platform}", 1e6 * seconds, seconds / ours)


def distance_of(samples: Array) -> float:
    y, density, _ = reference("r3_4p").T
    return wasserstein(samples, y, density)


def own_training(epochs: int, seed: int) -> tuple[float, float]:
    folder, script = example_run("r3_4p", epochs, str(seed))
    run = lammps(folder, script + "fesfm_sample r3_4p.fesfm 1000000 1 file s.npy\n", 1, seed=seed)
    return run.cpu, distance_of(run.table("s.npy"))


def langevin(seed: int) -> tuple[float, float]:
    """The integrator of Gronbech-Jensen and Farago keeps the positions nearly exact at a long step."""
    folder, script = example("r3_4p", str(seed))
    script = (
        script[: script.index("\ncompute ")]
        + "\nchange_box all x scale 1e3 y scale 1e3 z scale 1e3\n"
    )
    script += (
        f"neighbor 0 nsq\nneigh_modify once yes\nfix move all gjf 1 1 0.5 {seed}\ntimestep 0.03\n"
    )
    script += f"dump x all custom 50 frames x y z\ndump_modify x header no\nrun {LANGEVIN_STEPS} post no\n"
    run = lammps(folder, script, 1)
    a, b, c = np.diff(run.table("frames").reshape(-1, 4, 3)[20:], axis=1).transpose(1, 0, 2)
    m, n = np.cross(a, b), np.cross(b, c)
    return run.cpu, distance_of((m * n).sum(1) / np.sqrt((m * m).sum(1) * (n * n).sum(1)))


def training(seeds: int) -> None:
    from peers.pytorch import training_seconds

    print_head("four particles", "CPU seconds", "W1, rms", f"seconds to {W1_GOAL}", "times ours")
    for epochs in (2, 4, 8, 16, 32, 64, 128):
        times, distances = np.array(
            in_parallel(partial(own_training, epochs), range(1, seeds + 1))
        ).T
        if rms(distances) < W1_GOAL:
            break
    ours = times.mean()
    print_row(f"FESFM, {epochs} epochs", ours, rms(distances), ours, 1)
    times, distances = np.array(in_parallel(langevin, range(1, seeds + 1))).T
    needed = times.mean() * (rms(distances) / W1_GOAL) ** 2
    print_row("Langevin dynamics", times.mean(), rms(distances), needed, needed / ours)
    seconds = training_seconds()
    print_row("the paper in PyTorch", "", "", seconds, seconds / ours)


def numpy_seconds(path: Path, count: int) -> float:
    start = time.process_time()
    np.save(path, np.random.default_rng(1).standard_normal(count))
    return time.process_time() - start


def draws(_: int, count: int = 30_000_000) -> None:
    """Ours include the start of LAMMPS and the loading of the model."""
    from peers.pytorch import draw_seconds

    print_head("one draw, to .npy", "ns", "peer", "its ns", "its time over ours")
    for name, dims in (("r3_4p", 1), ("ala2_vacuum", 2)):
        folder, script = example_run(name, 8)
        lammps(folder, script)
        peer = numpy_seconds(folder / "s.npy", count) / count if dims == 1 else draw_seconds(dims)
        for label, correct in (("", "yes"), (", bare flow", "no")):
            order = f"fesfm_sample {name}.fesfm {count} 1 file s.npy correct {correct}\n"
            ours = lammps(folder, order, 1).cpu / count
            print_row(
                f"{dims} CV{label}",
                1e9 * ours,
                ("NumPy", "PyTorch")[dims - 1],
                1e9 * peer,
                peer / ours,
            )
        (folder / "s.npy").unlink()
