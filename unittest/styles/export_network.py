"""Export a PyTorch network as a CV, with PyTorch's own value and mean force at one point.

It wrote reference/torch_network.*, so that the tests do not need PyTorch.
"""

from pathlib import Path

import torch
from safetensors.torch import save_file

torch.manual_seed(1)
layers = [torch.nn.Linear(6, 7), torch.nn.Tanh(), torch.nn.Linear(7, 5), torch.nn.Tanh()]
network = torch.nn.Sequential(*layers, torch.nn.Linear(5, 1))
folder = Path(__file__).parent.parent / "reference"
save_file(network.state_dict(), folder / "torch_network.safetensors", {"activation": "tanh"})

network.double()
x = torch.tensor([0, 0, 0, 1.1, 0.9, 0], dtype=torch.float64, requires_grad=True)
(gradient,) = torch.autograd.grad(network(x), x, create_graph=True)
field = gradient / gradient.dot(gradient)
divergence = sum(torch.autograd.grad(field[i], x, retain_graph=True)[0][i] for i in range(6))
(slope,) = torch.autograd.grad(20 * ((x[3:] - x[:3]).norm() - 1.5) ** 2, x)
(folder / "torch_network.dat").write_text(
    f"# PyTorch {torch.__version__}: the CV, and its local mean force at kT = 0.7\n"
    f"{network(x).item():.12g} {(field.dot(slope) - 0.7 * divergence).item():.12g}\n"
)
