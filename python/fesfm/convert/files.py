"""Reads text, index files and PDB files."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple


class Refusal(Exception):
    """Why an input, or a part of one, is not converted."""


class PdbAtom(NamedTuple):
    serial: int
    name: str
    chain: str
    residue: int
    occupancy: float
    beta: float


def read_text(path: Path) -> str:
    """Return the text with plain line ends and blanks, as whatever editor saved it."""
    try:
        data = path.read_bytes()
    except OSError as problem:
        raise Refusal(f"cannot read {path}: {problem.strerror}. Check its name") from None
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if is_wide else "utf-8", errors="replace")
    if "\0" in text:
        raise Refusal(f"{path} is not text. Give the file as Colvars or PLUMED reads it")
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").rstrip("\x1a"))
    return re.sub(r"[^\S\n]", " ", text)


def without_comments(text: str) -> str:
    return re.sub("#.*", "", text)


def locate(name: str, source: Path) -> Path:
    """Find a file that `source` names: beside that, or else in the working folder."""
    beside = source.parent / name
    return beside if beside.exists() else Path(name)


def atom_number(word: str) -> int:
    if not re.fullmatch(r"\+?\d{1,10}", word, re.ASCII) or int(word) < 1:
        raise Refusal(f"'{word}' is no atom number. They are whole, and count from 1")
    return int(word)


def read_index(path: Path) -> dict[str, list[int]]:
    """Return the groups of a GROMACS index file."""
    _, *parts = re.split(r"\[([^]\n]*)\]", re.sub("[;#].*", "", read_text(path)))
    if not parts:
        raise Refusal(f"{path} has no line '[ NAME ]'. Give a GROMACS index file")
    groups: dict[str, list[int]] = {}
    for name, body in zip(parts[::2], parts[1::2], strict=True):
        try:
            atoms = [atom_number(word) for word in body.split()]
        except Refusal as problem:
            raise Refusal(f"in {path}, {problem}") from None
        if groups.setdefault(name.strip(), atoms) != atoms:
            raise Refusal(f"{path} has two groups {name.strip()}. Rename one")
    return groups


def read_pdb(path: Path) -> list[list[PdbAtom]]:
    """Return the atoms of each frame."""
    frames: list[list[PdbAtom]] = [[]]
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if line.startswith("END"):
            frames.append([])
        elif line.startswith(("ATOM", "HETATM")):
            try:
                serial, residue = int(line[6:11]), int(line[22:26].strip() or 0)
                marks = float(line[54:60].strip() or 0), float(line[60:66].strip() or 0)
            except ValueError:
                raise Refusal(
                    f"line {number} of {path} lacks a number. Keep to the fixed columns of PDB"
                ) from None
            frames[-1].append(PdbAtom(serial, line[12:16].strip(), line[21:22], residue, *marks))
    if not any(frames):
        raise Refusal(f"{path} has no ATOM lines. Give a PDB file")
    return [frame for frame in frames if frame]
