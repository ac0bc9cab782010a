"""Print the CVs of a Colvars or PLUMED input as LAMMPS lines, with its bounds and walls."""

import argparse
import sys
from pathlib import Path

from . import colvars, plumed, script
from .files import Refusal, read_text
from .units import LAMMPS_UNITS


def main() -> None:
    parser = argparse.ArgumentParser(prog="fesfm-convert", description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--units",
        choices=LAMMPS_UNITS,
        help="those of your LAMMPS input; by default real, unless FILE implies others",
    )
    parser.add_argument("--cvs", metavar="NAME,NAME", help="the CVs to take, in this order")
    arguments = parser.parse_args()
    try:
        text = read_text(arguments.file)
        peer = colvars if colvars.is_input(text) else plumed
        study = peer.read(text, arguments.file, arguments.units)
        names = arguments.cvs.replace(",", " ").split() if arguments.cvs else []
        lines, warnings = script.write(study, names)
    except Refusal as problem:
        sys.exit(f"Cannot convert {arguments.file}: {problem}")
    except RecursionError:
        sys.exit(f"Cannot convert {arguments.file}: it is nested too deeply. Join some formulas")
    print(*lines, sep="\n")
    if not sys.stdout.isatty():  # else the comments have just shown them
        sys.stderr.writelines(warning + "\n" for warning in warnings)
    if not names and (missing := [name for name in study.sampled if name not in study.cvs]):
        sys.exit(f"Compute cv lacks {', '.join(missing)}, which the bias acts on. Add that by hand")
