"""Reads a Colvars input."""

from .reader import read
from .syntax import is_input

__all__ = ["is_input", "read"]
