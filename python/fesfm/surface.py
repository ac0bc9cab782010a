"""Surfaces, the answers from them, and their pictures."""

import os
import tempfile
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, Error, Handle, RawAnswer, check, library


class _Drawable:
    """Draws by the library's objects. A copy or a pickle has only the numbers."""

    _surface: Handle | None = None
    _barrier: Handle | None = None

    def _attach(self, surface: Handle, barrier: Handle | None = None) -> None:
        vars(self).update(_surface=surface, _barrier=barrier)

    def _source(self) -> Handle:
        if self._surface is None:
            raise Error("This is a copy of the numbers alone. Get it from Model.surface again")
        return self._surface

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if not name.startswith("_")}

    def plot(self, path: str | os.PathLike[str], *, marks: bool = True) -> None:
        """Write the picture as SVG; with `marks`, it shows the minima and the passes."""
        name = os.fsencode(path)
        check(library.fesfm_surface_write_plot(self._source(), bool(marks), self._barrier, name))

    def _repr_svg_(self) -> str | None:
        if self._surface is None:
            return None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "plot.svg")
            self.plot(path)
            return path.read_text(encoding="utf-8")


@dataclass(frozen=True)
class Answer:
    """An energy, a mean or a time, its standard error, and the reasons to doubt it."""

    value: float
    error: float
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Barrier(Answer, _Drawable):
    """The highest F on the lowest path between two basins, less the minimum of the first.

    The arrays have a row for each point of the path, from one minimum to the other.
    """

    saddle: int  # the row of the pass
    length: Array = field(repr=False)  # the share of the path's, from 0 to 1
    points: Array = field(repr=False)  # a column for each CV
    profile: Array = field(repr=False)  # F, less that of the first row
    profile_error: Array = field(repr=False)


@dataclass(frozen=True)
class Profile:
    """A quantity and its standard error on the grid of a surface; NaN where samples lack."""

    value: Array
    error: Array


def unpack(raw: RawAnswer) -> tuple[float, float, tuple[str, ...]]:
    """Return the parts of an answer, and issue its warnings."""
    doubts = tuple(raw.warnings.decode(errors="replace").splitlines())
    for doubt in doubts:
        warnings.warn(doubt, RuntimeWarning, stacklevel=3)
    return raw.value, raw.error, doubts


def numbers(given: ArrayLike, count: int, need: str) -> Array:
    """Return so many numbers in a row, or raise an error that says what they are."""
    row = np.array(given, np.float64).ravel()
    if row.size != count:
        raise Error(need)
    return row


@dataclass(frozen=True)
class Surface(_Drawable):
    """F and its standard error, with an index for each CV; NaN where there are too few samples.

    In a notebook it shows itself as a picture. An answer issues its warnings as `RuntimeWarning`.
    """

    axes: tuple[Array, ...]
    free_energy: Array
    error: Array

    @classmethod
    def _read(cls, handle: Handle) -> "Surface":
        shape = (library.fesfm_surface_bins(handle),) * library.fesfm_surface_cv_count(handle)
        result = cls(tuple(np.empty(n) for n in shape), np.empty(shape), np.empty(shape))
        for a, axis in enumerate(result.axes):
            library.fesfm_surface_axis(handle, a, axis)
        library.fesfm_surface_values(handle, result.free_energy, result.error)
        result._attach(handle)
        return result

    def barrier(self, start: ArrayLike, end: ArrayLike) -> Barrier:
        """Return the barrier from the basin of one point to that of another, and its path."""
        surface, dims, raw = self._source(), len(self.axes), RawAnswer()
        need = f"A point needs a value for each of the {dims} CVs of the surface"
        points = (numbers(point, dims, need) for point in (start, end))
        path = Handle("barrier", "create", surface, *points, parent=surface)
        rows = np.empty((library.fesfm_barrier_point_count(path), dims + 3))
        library.fesfm_barrier_profile(path, rows)
        library.fesfm_barrier_height(path, raw)
        saddle = library.fesfm_barrier_pass(path)
        result = Barrier(*unpack(raw), saddle, rows[:, 0], rows[:, 1:-2], rows[:, -2], rows[:, -1])
        result._attach(surface, path)
        return result

    def binding(
        self, bound: ArrayLike, unbound: ArrayLike, *, standard_volume: float | None = None
    ) -> Answer:
        """Return the standard binding free energy, from a surface of one distance.

        Each region is a (low, high). The standard volume is that of 1 mol/L, unless it is given.
        """
        if standard_volume == 0:
            raise Error("The standard volume is 0. Give a positive number")
        ends = (numbers(region, 2, "A region needs a (low, high)") for region in (bound, unbound))
        raw = RawAnswer()
        check(library.fesfm_surface_binding(self._source(), *ends, standard_volume or 0, raw))
        return Answer(*unpack(raw))

    def _blank(self) -> Profile:
        shape = (library.fesfm_surface_bins(self._source()),) * len(self.axes)
        return Profile(np.empty(shape), np.empty(shape))

    def mean(self, quantity: str) -> Profile:
        """Return the mean of one of the model's `quantities` at each point."""
        out, name = self._blank(), quantity.encode(errors="replace")
        check(library.fesfm_surface_means(self._source(), name, out.value, out.error))
        return out

    def split(self) -> tuple[Profile, Profile]:
        """Return the two parts of F: the mean energy U, less that at the minimum, and -TS."""
        energy, entropy = self._blank(), self._blank()
        arrays = (energy.value, energy.error, entropy.value, entropy.error)
        check(library.fesfm_surface_split(self._source(), *arrays))
        return energy, entropy

    def diffusion(self) -> Profile:
        """Return the diffusion coefficient along the one CV, per `Model.time_unit`."""
        out, raw = self._blank(), RawAnswer()
        check(library.fesfm_surface_diffusion(self._source(), out.value, out.error, raw))
        unpack(raw)
        return out

    def passage_time(self, start: float, end: float) -> Answer:
        """Return the mean first passage time from one value of the CV to another.

        It assumes that the CV diffuses on F, without inertia or memory.
        """
        raw = RawAnswer()
        check(library.fesfm_surface_passage_time(self._source(), start, end, raw))
        return Answer(*unpack(raw))
