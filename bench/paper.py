"""The experiments of Liu and Li, arXiv:2605.00337. Finished runs are kept in build/bench/paper."""

from dataclasses import replace

import numpy as np
from common import KT_300, WORK, example, lammps, print_head, print_row, reference
from matplotlib import pyplot, rcParams
from matplotlib.figure import Figure
from paper_cases import CASES, Case, Result, measure

WARMUP, EPOCHS = 2000, 20
LABELS = "NETS-P", "FES-FM", "spline flow", "surface"
ALONG_X2 = replace(
    CASES[0], label="Müller-Brown, x2", table="mueller_brown_x2", variables={"cv": "x2"}
)


def mean(results: list[Result], key: str) -> float:
    return float(np.mean([result[key] for result in results]))


def spread(results: list[Result], key: str) -> str:
    return f"{mean(results, key):.4f} ± {np.std([result[key] for result in results]):.4f}"


def repeat(case: Case, seeds: int, keywords: str, epochs: int = EPOCHS) -> list[Result]:
    return [measure(case, seed, keywords, epochs=epochs) for seed in range(1, seeds + 1)]


def save(figure: Figure, name: str) -> None:
    rcParams["svg.fonttype"], rcParams["svg.hashsalt"] = "none", name
    figure.savefig(WORK / "paper" / name, metadata={"Date": None, "Creator": None})


def examples(_: int) -> None:
    """The examples as they stand."""
    print_head(
        "example",
        "W1, surface",
        "spline flow",
        "paper's flow",
        "F, kT rms",
        "share under 0",
        "seconds",
        "MB",
        "warnings",
    )
    deep = Case("DW-50D, deep", "double_well", "double_well_deep", {"well": "double_well_deep"})
    for case in (*CASES[1:4], deep, ALONG_X2, CASES[0]):
        r = measure(case, 4711, "")
        print_row(
            case.label,
            r["corrected"],
            r["spline"],
            r["paper"],
            r["surface"],
            r["left"],
            r["time"],
            r["megabytes"],
            r["warnings"],
        )


def print_tables(runs: list[tuple[Case, list[Result]]]) -> None:
    print_head(
        "system",
        "method",
        "seconds",
        "paper's",
        "error of 10,000",
        "paper's",
        "floor",
        "accuracy / time",
        "paper's",
        "error against exact",
    )
    for case, results in runs:
        for method, label, (seconds, error) in (
            ("netsp", "NETS-P", case.reported[:2]),
            ("paper", "FES-FM", case.reported[2:4]),
            ("spline", "spline flow", case.reported[2:4]),
            ("corrected", "surface", case.reported[2:4]),
        ):
            own = mean(results, f"{method} seconds")
            rate = round(1 / (own * mean(results, f"{method} few")))
            print_row(
                case.label,
                label,
                own,
                seconds,
                spread(results, f"{method} few"),
                error,
                mean(results, "floor"),
                rate,
                round(1 / (seconds * error)),
                spread(results, method),
            )
    print_head(
        "system",
        "walkers, s an epoch",
        "paper's",
        "warm-up, s a step",
        "flow, s in all",
        "F, kT rms",
        "sample size before",
        "after",
    )
    for case, results in runs:
        epoch, step = (
            mean(results, "walkers") / mean(results, "epochs"),
            mean(results, "warm-up") / WARMUP,
        )
        print_row(
            case.label,
            epoch,
            case.reported[4],
            step,
            *(mean(results, key) for key in ("flow", "surface", "before", "after")),
        )


def draw_surfaces(runs: list[tuple[Case, list[Result]]]) -> None:
    curves = {
        case.label: results[0]["curves"]
        for case, results in runs
        if case.label not in ("DW-100D", "DW-200D")
    }
    saved = WORK / "paper" / "psi.npy"
    if not saved.exists():
        np.save(saved, lammps(*example("ala2")).table("ala2.fes"))
    psi, exact = np.load(saved), reference("ala2_obc2_300K_psi")
    curves["Alanine dipeptide, ψ"] = [
        psi[:, 0],
        psi[:, 1] / KT_300,
        np.interp(psi[:, 0], exact[:, 0], exact[:, 2], period=360),
    ]
    figure, panels = pyplot.subplots(1, 5, figsize=(14, 3), layout="constrained")
    for panel, (label, (y, found, expected)) in zip(panels, curves.items(), strict=True):
        panel.plot(y, expected, color="#d9822b", linewidth=4, alpha=0.6, label="reference")
        panel.plot(y, found, color="#17497a", linewidth=1.2, label="FESFM")
        panel.set(title=label, xlabel="CV", ylim=(-0.5, 12))
    panels[0].set_ylabel("F / kT")
    panels[0].legend(frameon=False)
    save(figure, "surfaces.svg")


def ablations(seeds: int) -> None:
    """With no bias, as in the paper."""
    figure, panels = pyplot.subplots(1, 3, figsize=(11, 3), layout="constrained")
    print_head(
        "system",
        "Npre",
        "epsilon",
        *LABELS,
        "sample size",
        "seconds x error^2",
    )
    steps, epsilons = (0, 250, 1000), (0.002, 0.02, 0.2)
    for panel, case, values in zip(
        panels, (CASES[5], CASES[1], ALONG_X2), (steps, steps, epsilons), strict=True
    ):
        points: dict[str, list[float]] = {"netsp": [], "paper": [], "spline": [], "corrected": []}
        for value in values:
            words = (
                f"warmup 500 epsilon {value}"
                if values is epsilons
                else f"warmup {value}"
                if value
                else ""
            )
            results = repeat(case, seeds, f"flatten no {words}")
            for method, errors in points.items():
                errors.append(mean(results, method) if method in results[0] else np.nan)
            size = mean(results, "after") if words else "-"
            cost = float(np.mean([r["time"] * r["error"] ** 2 for r in results]))
            print_row(
                case.label,
                *((500, value) if values is epsilons else (value, "own")),
                *(errors[-1] for errors in points.values()),
                size,
                cost,
            )
        for label, errors in zip(LABELS, points.values(), strict=True):
            panel.semilogy(values, errors, "o-", label=label)
        panel.set(
            title=case.label,
            xlabel="ε" if values is epsilons else "Npre",
            xscale="log" if values is epsilons else "linear",
        )
    panels[0].set_ylabel("W1 against the exact density")
    panels[0].legend(frameon=False)
    save(figure, "ablations.svg")


def reproduce(seeds: int) -> None:
    runs = [(case, repeat(case, seeds, f"warmup {WARMUP}")) for case in CASES]
    print_tables(runs)
    draw_surfaces(runs)
    ablations(seeds)
    print(f"\nThe pictures are in {WORK / 'paper'}")
