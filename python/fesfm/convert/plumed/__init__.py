"""Reads a PLUMED input."""

from .reader import read

__all__ = ["read"]
