"""Fails if a file of the core includes from its own layer or a later one.

The layers are the rows of the first table in doc/code.rst. An argument names another copy of the
tree.
"""

import re
import sys
from pathlib import Path


def read_layers(page: Path) -> dict[str, int]:
    """The row of each folder or single file."""
    table = re.split(r"^=+ =+$", page.read_text(), flags=re.M)[1]
    rows = re.findall(r"^((?:``\S+``,? )+)", table, flags=re.M)
    return {name: k for k, row in enumerate(rows) for name in re.findall(r"``(\S+)``", row)}


def faults(root: Path) -> list[str]:
    """A line for each include that goes the wrong way, and each file that has no layer."""
    core = root / "src/core"
    layers = read_layers(root / "doc/code.rst")

    def part(path: Path) -> str:
        name = path.relative_to(core)
        return str(name) if str(name) in layers else name.parts[0]

    found = []
    for path in sorted(core.rglob("*.[ch]")):
        own = part(path)
        if own not in layers:
            found.append(f"{path}: give {own} a row in doc/code.rst")
            continue
        for name in re.findall(r'^\s*#\s*include\s*["<](.+)[">]', path.read_text(), flags=re.M):
            if ".." in name:
                found.append(f"{path}: name {name} from src/core")
            elif (core / name).is_file():
                other = part(core / name)
                if other != own and layers.get(other, len(layers)) >= layers[own]:
                    found.append(f"{path}: {own} may not include {name}; see doc/code.rst")
    return found


if __name__ == "__main__":
    tree = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parents[1]
    sys.exit("\n".join(faults(tree)) or None)
