"""The paper's training and sampler, with its sizes, on one core. They are only timed.

The training leaves out the alignment of the prior and the warm-up's own optimisation, so its time is
a lower bound."""

import math
import time
from typing import Any

import torch

BATCH, STAGES, EPOCHS, EPSILON = 2048, 100, 2000 + 5000, 0.02
START = torch.tensor([[2.0, 0, 0], [0, 0, 0], [0, 0, 1], [0.7, 1.9, 1]]).ravel()


def network(inputs: int, width: int, outputs: int) -> Any:
    layers = []
    for size in (inputs, width, width):
        layers += [torch.nn.Linear(size, width), torch.nn.SiLU()]
    return torch.nn.Sequential(*layers, torch.nn.Linear(width, outputs))


def at_time(x: Any, t: float) -> Any:
    return torch.cat([x, torch.full_like(x[:, :1], t)], 1)


def slope(y: Any, x: Any, again: bool = False) -> Any:
    return torch.autograd.grad(y.sum(), x, retain_graph=True, create_graph=again)[0]


def target_and_cv(x: Any) -> tuple[Any, Any]:
    a, b, c, d = x.view(-1, 4, 3).unbind(1)
    springs = ((a, b, 2), (c, d, 2), (b, c, 1), (a, c, 2.236), (b, d, 2.236))
    energy = sum(5000 / 49 * ((p - q).norm(dim=1) - rest) ** 2 for p, q, rest in springs)
    r = (a - d).norm(dim=1)
    normals = torch.linalg.cross(b - a, c - b), torch.linalg.cross(c - b, d - c)
    return energy + 200 * ((r - 2.5) * (r - 3)) ** 2, torch.cosine_similarity(*normals)


def trajectories(drift: Any) -> Any:
    """Rows of the CV, t, the weight, the mean force without its divergence, and dU/dt."""
    x, work, rows, dt = START + 0.05 * torch.randn(BATCH, 12), torch.zeros(BATCH), [], 1 / STAGES
    for t in (k * dt for k in range(STAGES)):
        x.requires_grad_()
        (target, y), prior = target_and_cv(x), 200 * ((x - START) ** 2).sum(1)
        pull, along, b = slope((1 - t) * prior + t * target, x), slope(y, x), drift(at_time(x, t))
        divergence = sum(slope(b[:, i], x)[:, i] for i in range(12))
        with torch.no_grad():
            force = (pull * along).sum(1) / (along**2).sum(1)
            rows.append(torch.stack([y, y * 0 + t, work.softmax(0), force, target - prior], 1))
            work += dt * (divergence - (pull * b).sum(1) - (target - prior))
            x = x + dt * (b - EPSILON * pull) + math.sqrt(2 * EPSILON * dt) * torch.randn_like(x)
    return torch.cat(rows)


def training_seconds(epochs: int = 2) -> float:
    """For all of the paper's epochs on four particles, from the fastest of a few."""
    torch.set_num_threads(1)
    drift = network(13, 256, 12).requires_grad_(False)
    u, v, c = nets = torch.nn.ModuleList([network(2, 64, 1), network(2, 64, 1), network(1, 64, 1)])
    optimizer, least = torch.optim.Adam(nets.parameters(), 1e-3), math.inf
    for _ in range(epochs):
        start = time.process_time()
        rows = trajectories(drift)
        place = rows[:, :2].clone().requires_grad_()
        velocity, force, (weight, local, rate) = u(place)[:, 0], v(place)[:, 0], rows[:, 2:].T
        residual = (
            rate + velocity * force - slope(velocity, place, True)[:, 0] + c(rows[:, 1:2])[:, 0]
        )
        optimizer.zero_grad()
        ((weight * (residual**2 + (local - force) ** 2)).sum() / STAGES).backward()
        optimizer.step()
        least = min(least, time.process_time() - start)
    return least * EPOCHS


def draw_seconds(dims: int, count: int = 4096, steps: int = 1000) -> float:
    """For one draw, in a batch that stays in the cache."""
    torch.set_num_threads(1)
    u, y, start = network(dims + 1, 64, dims), torch.randn(count, dims), time.process_time()
    with torch.inference_mode():
        for k in range(steps):
            y = y + u(at_time(y, k / steps)) / steps
    return (time.process_time() - start) / count
