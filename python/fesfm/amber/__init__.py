"""The command fesfm-amber."""

from .command import main

__all__ = ["main"]
