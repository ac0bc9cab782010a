"""The paper's systems: how each is run, its exact answer, and what the paper reports."""

import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from common import (
    ROOT,
    Array,
    curve_misfit,
    example,
    folder_for,
    lammps,
    quantile_function,
    reference,
    wasserstein,
)
from safetensors.numpy import load_file

Result = dict[str, Any]


@dataclass
class Case:
    label: str
    example: str
    table: str = ""  # of the exact density; none for the learned CV
    variables: dict[str, object] = field(default_factory=dict)
    # The paper's seconds and error for NETS-P, then for FES-FM, and its seconds of simulation an epoch.
    reported: tuple[float, ...] = ()
    kt: float = 1.0


CASES = [
    Case("Müller-Brown", "mueller_brown", "", {}, (0.46, 0.0040, 0.373, 0.0041, 0.417), 10),
    Case(
        "DW-50D",
        "double_well",
        "double_well",
        {"dimension": 50},
        (1.89, 0.0200, 0.293, 0.0162, 0.286),
    ),
    Case(
        "DW-100D",
        "double_well",
        "double_well",
        {"dimension": 100},
        (2.00, 0.0237, 0.290, 0.0191, np.nan),
    ),
    Case(
        "DW-200D",
        "double_well",
        "double_well",
        {"dimension": 200},
        (2.28, 0.0248, 0.280, 0.0160, np.nan),
    ),
    Case("R2-3P", "r2_3p", "r2_3p", {}, (2.09, 0.0247, 0.385, 0.0208, 0.735)),
    Case("R3-4P", "r3_4p", "r3_4p", {}, (2.34, 0.0106, 0.391, 0.0090, 1.098)),
]


def learned_density(network: Path) -> tuple[Array, Array]:
    """The density of a learned CV on the Müller-Brown surface, by quadrature in the plane."""
    x, y = (
        grid.ravel()
        for grid in np.meshgrid(np.linspace(-2, 1.5, 1500), np.linspace(-0.7, 2.5, 1500))
    )
    energy = np.zeros_like(x)
    for height, a, b, c, x0, y0 in np.loadtxt(ROOT / "potentials/mueller_brown.landscape"):
        energy += (
            height / 10 * np.exp(a * (x - x0) ** 2 + b * (x - x0) * (y - y0) + c * (y - y0) ** 2)
        )
    low = energy < energy.min() + 20
    values, weights = np.column_stack([x[low], y[low]]), load_file(network)
    for layer in (0, 2, 4):
        values = values @ weights[f"{layer}.weight"].T + weights[f"{layer}.bias"]
        values = values / (1 + np.exp(-values)) if layer < 4 else values
    density, edges = np.histogram(values[:, 0], 600, weights=np.exp(energy.min() - energy[low]))
    return (edges[1:] + edges[:-1]) / 2, density


def with_paper_flow(script: str) -> str:
    """Lines that take the job up for one more epoch, and write its model with the paper's flow."""
    fix = re.findall(r"^fix +fe all fesfm .* model +\S+", script.replace("&\n", ""), re.M)[0]
    return f"unfix fe\n{fix} flow paper\nrun 1 post no\n"


def measure(case: Case, seed: int, keywords: str, **variables: object) -> Result:
    """Run a case, unless its result is there from before. The paper's Hessian prior is O(3)."""
    name = "_".join(map(str, [case.label, seed, *keywords.split(), *variables.values()]))
    saved = folder_for("paper") / f"{name}.json"
    if saved.exists():
        return dict(json.loads(saved.read_text()))
    folder, script = example(case.example)
    script = script.replace(" model ", f" {keywords} checkpoint job model ").replace(
        "prior hessian", "prior hessian mirror yes"
    )
    methods = {"spline": "correct no", "corrected": "correct yes"}
    methods |= {"netsp": "method netsp"} if "warmup" in keywords else {}
    methods |= {"paper": "correct no"}
    (folder / "job").unlink(missing_ok=True)
    counts = {method: 50_000 if method == "netsp" else 1_000_000 for method in methods}
    for method, words in methods.items():
        script += with_paper_flow(script) if method == "paper" else ""
        script += f"fesfm_sample {case.example}.fesfm 10000 2 file {method}_few.npy {words}\n"
        script += (
            f"fesfm_sample {case.example}.fesfm {counts[method]} 3 file {method}.npy {words}\n"
        )
    run = lammps(folder, script, 2, seed=seed, **(case.variables | variables))
    log, run.log = run.log, run.log.split("going on from the saved job")[0]

    y, density = (
        reference(case.table).T[:2]
        if case.table
        else learned_density(folder / "learned.safetensors")
    )
    exact = np.sort(quantile_function(y, density, np.random.default_rng(seed).random((41, 10_000))))
    surface, free_energy = (
        run.table(f"{case.example}.fes"),
        -np.log(density / density.max() + 1e-300),
    )
    result: Result = {
        "floor": np.abs(exact[1:] - exact[:-1]).mean(),
        "surface": curve_misfit(surface, y, free_energy, case.kt),
        "curves": [
            surface[:, 0].tolist(),
            (surface[:, 1] / case.kt).tolist(),
            np.interp(surface[:, 0], y, free_energy).tolist(),
        ],
        "left": float((run.table("corrected.npy") < 0).mean()),
        "epochs": run.number(r"(\d+) epochs, "),
        "megabytes": run.megabytes,
        "warnings": run.warnings(),
    }
    for part in ("time", "walkers", "flow", "warm-up"):
        result[part] = run.number(rf"FESFM:(?= time \d).* {part} ([\d.]+)")
    result["error"] = run.number(r"standard error (\S+)")
    if "netsp" in methods:
        result["before"], result["after"] = (
            run.number(r"(\d+) before"),
            run.number(r"(\d+) after\n"),
        )
    for method in methods:
        result[method] = wasserstein(run.table(f"{method}.npy"), y, density)
        result[f"{method} few"] = np.abs(
            np.sort(run.table(f"{method}_few.npy").ravel()) - exact[0]
        ).mean()
        result[f"{method} seconds"] = float(re.findall(rf"{method}_few.npy in (\S+) s", log)[0])
    draft = saved.with_suffix(".part")
    draft.write_text(json.dumps(result))
    draft.rename(saved)
    return result
