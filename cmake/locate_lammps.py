"""Print the version, headers and libraries of the LAMMPS wheel as a CMake list."""

import datetime
from importlib import metadata
from pathlib import Path


def locate(distribution: str, name: str) -> Path:
    """Return the installed file of this name."""
    files = metadata.files(distribution) or []
    return Path(str(next(f for f in files if f.name == name).locate())).resolve()


def main() -> None:
    year, month, day = (int(part) for part in metadata.version("lammps").split(".")[:3])
    parts = [
        f"{day} {datetime.date(year, month, day):%b %Y}",
        locate("lammps", "liblammps.so.0"),
        locate("mpich", "libmpi.so.12"),
        locate("lammps", "Si.tersoff.mod").parent,
        locate("lammps", "lammps.h").parent,
        locate("mpich", "mpi.h").parent,
    ]
    print(";".join(str(part) for part in parts))


if __name__ == "__main__":
    main()
