"""A Langevin step of alanine dipeptide with OBC2 on each platform of OpenMM."""

import math
import time
from typing import Any

import numpy as np
import openmm
from common import ROOT, Array

KJ, NM = 4.184, 0.1  # in a kcal and an Angstrom


def sections() -> dict[str, Array]:
    blocks = (ROOT / "examples/ala2/data.ala2").read_text().split("\n\n")
    return {
        head.split("#")[0].strip(): np.loadtxt(body.splitlines(), ndmin=2)[:, 1:]
        for head, body in zip(blocks[3::2], blocks[4::2], strict=True)
    }


def terms(data: dict[str, Array], kind: str) -> list[tuple[list[int], Array]]:
    rows = data[kind + "s"].astype(int) - 1
    return [(row[1:].tolist(), data[kind + " Coeffs"][row[0]]) for row in rows]


def make_system(data: dict[str, Array]) -> Any:
    system, pairs, solvent = openmm.System(), openmm.NonbondedForce(), openmm.GBSAOBCForce()
    radii = np.loadtxt(ROOT / "examples/ala2/gb_radii.dat")
    for _, kind, charge, *_ in data["Atoms"]:
        (epsilon, sigma), (_, radius, factor) = (
            data["Pair Coeffs"][int(kind) - 1],
            radii[int(kind) - 1],
        )
        system.addParticle(12)
        pairs.addParticle(charge, sigma * NM, epsilon * KJ)
        solvent.addParticle(charge, radius * NM, factor)
    pairs.createExceptionsFromBonds(
        [tuple(atoms) for atoms, _ in terms(data, "Bond")], 1 / 1.2, 0.5
    )
    bonds, angles = openmm.HarmonicBondForce(), openmm.HarmonicAngleForce()
    torsions = openmm.PeriodicTorsionForce()
    for atoms, (k, length) in terms(data, "Bond"):
        bonds.addBond(*atoms, length * NM, 2 * k * KJ / NM**2)
    for atoms, (k, degrees) in terms(data, "Angle"):
        angles.addAngle(*atoms, math.radians(degrees), 2 * k * KJ)
    for atoms, (k, sign, order) in terms(data, "Dihedral") + terms(data, "Improper"):
        torsions.addTorsion(*atoms, int(order), math.pi * (sign < 0), k * KJ)
    for force in (pairs, solvent, bonds, angles, torsions):
        system.addForce(force)
    return system


def step_times() -> dict[str, float]:
    """CPU seconds, at best of several tries."""
    data, times = sections(), {}
    for name, properties in (("Reference", {}), ("CPU", {"Threads": "1"})):
        integrator = openmm.LangevinMiddleIntegrator(300, 1, 0.0035)
        platform = openmm.Platform.getPlatformByName(name)
        context = openmm.Context(make_system(data), integrator, platform, properties)
        context.setPositions(data["Atoms"][:, 3:] * NM)
        times[name] = math.inf
        for _ in range(4):
            start = time.process_time()
            integrator.step(5000)
            times[name] = min(times[name], (time.process_time() - start) / 5000)
    return times
