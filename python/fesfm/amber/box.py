"""The box of the data file."""

from typing import Any

import numpy as np

from .tables import row

MARGIN = 10  # Angstrom, round a molecule without a box


def periodic_edges(box: Any) -> Any:
    """Return rows a along x, b in the xy plane and c, with the least tilt that gives the lattice."""
    lengths, (alpha, beta, gamma) = box[:3], np.cos(np.radians(box[3:])).round(14)
    metric = np.array([[1, gamma, beta], [gamma, 1, alpha], [beta, alpha, 1]])
    if min(lengths) <= 0 or not np.linalg.det(metric) > 0:
        raise ValueError("its box has no volume; check the last line of the coordinates")
    edges = lengths[:, None] * np.linalg.cholesky(metric)
    for long, short in ((2, 1), (2, 0), (1, 0)):
        edges[long] -= edges[short] * round(edges[long, short] / edges[short, short])
    return edges


def box_lines(parm: Any) -> list[str]:
    if parm.box is None:
        ends = zip(parm.coordinates.min(0) - MARGIN, parm.coordinates.max(0) + MARGIN, strict=True)
        tilts = []
    else:
        edges = periodic_edges(parm.box)
        ends = zip(np.zeros(3), edges.diagonal(), strict=True)
        tilts = edges[np.tril_indices(3, -1)].tolist()
    lines = [row(*map(float, end), f"{n}lo {n}hi") for end, n in zip(ends, "xyz", strict=True)]
    return lines + ([row(*tilts, "xy xz yz")] if any(tilts) else [])
