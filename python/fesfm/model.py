"""Models, by way of the C library."""

import os
from collections.abc import Sequence
from ctypes import c_double

import numpy as np
from numpy.typing import ArrayLike

from ._library import Array, Error, Handle, RawAnswer, check, library
from .surface import Answer, Barrier, Profile, Surface, numbers, unpack

__all__ = ["Answer", "Array", "Barrier", "Error", "Model", "Profile", "Surface"]


MAX_CVS = 3  # on one grid


class Model:
    """A model file. Numbers are in the LAMMPS units of its job, and angles in degrees.

    A `time` runs from 0, the prior, to 1, the target. A model from `prior temper` takes a
    `temperature` in its place; free energies are then -kT log(density) with that temperature.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._handle = Handle("model", "load_many", os.fsencode(path))
        count = library.fesfm_model_cv_count(self._handle)
        self.cvs: tuple[str, ...] = tuple(self._text(f"cv{a + 1}") for a in range(count))
        self.units: str = self._text("units")
        self.energy_unit: str = self._text("energy_unit")
        self.warnings: tuple[str, ...] = tuple(self._text("warnings").splitlines())
        self.kt: float = library.fesfm_model_number(self._handle, b"kT")
        self.quantities: tuple[str, ...] = tuple(  # of the keyword `average`
            library.fesfm_model_quantity(self._handle, k).decode()
            for k in range(library.fesfm_model_quantity_count(self._handle))
        )
        self.time_unit: str = self._text("time_unit")  # empty without `diffusion yes`

    def _text(self, key: str) -> str:
        return str((library.fesfm_model_text(self._handle, key.encode()) or b"").decode())

    def _time(self, time: float, temperature: float | None) -> float:
        if temperature is None:
            return time
        if time != 1:
            raise Error("Both time and temperature name a point on the path. Give only one of them")
        found = c_double()
        check(library.fesfm_model_time_at(self._handle, temperature, found))
        return found.value

    def _view(self, time: float, temperature: float | None, bins: int, mask: int) -> Handle:
        time = self._time(time, temperature)
        maker, place = ("create", time) if temperature is None else ("create_at", temperature)
        return Handle("surface", maker, self._handle, place, bins, mask, parent=self._handle)

    def _any_view(self, time: float = 1, temperature: float | None = None) -> Handle:
        """For regions, which depend on no grid."""
        return self._view(time, temperature, 2, int(len(self.cvs) > MAX_CVS))

    def _region(self, given: ArrayLike) -> Array:
        need = f"A region needs a (low, high) for each of the {len(self.cvs)} CVs"
        return numbers(given, 2 * len(self.cvs), need)

    def sample(
        self,
        count: int,
        seed: int,
        *,
        time: float = 1,
        temperature: float | None = None,
        correct: bool = True,
    ) -> Array:
        """Return the samples that `fesfm_sample` draws with this seed, a row each."""
        if not 0 < seed < 2**32:
            raise Error(f"The seed is {seed}. Give an integer from 1 to {2**32 - 1}")
        rows, time = np.empty((count, len(self.cvs))), self._time(time, temperature)
        sampler = Handle("sampler", "create", self._handle, time, bool(correct), seed)
        library.fesfm_sampler_draw(sampler, 0, count, rows)
        return rows

    def log_density(
        self, points: ArrayLike, *, time: float = 1, temperature: float | None = None
    ) -> Array:
        """Return the log of the flow's probability density, per unit of each CV.

        The last axis of `points` runs over the CVs, and the result has the others.
        """
        try:
            rows = np.ascontiguousarray(points, np.float64)
        except (TypeError, ValueError):
            rows = np.empty(0)
        if rows.shape[-1] != len(self.cvs):
            raise Error(f"A point needs a number for each of the {len(self.cvs)} CVs, in a row")
        logs, time = np.empty(rows.shape[:-1]), self._time(time, temperature)
        check(library.fesfm_model_log_density(self._handle, time, logs.size, rows, logs))
        return logs

    def surface(
        self,
        *,
        time: float = 1,
        temperature: float | None = None,
        bins: int = 0,
        keep: Sequence[int] = (),
        jacobian: bool = True,
        labels: Sequence[str] = (),
    ) -> Surface:
        """Return the surface over all CVs, or over those whose indices, from 0, are kept.

        Without the `jacobian` it is the potential of mean force. `labels` name its CVs in pictures.
        """
        if any(not 0 <= a < len(self.cvs) for a in keep) or list(keep) != sorted(set(keep)):
            raise Error(f"keep is {keep}. Give ascending indices from 0 to {len(self.cvs) - 1}")
        kept = [int(a) for a in keep] or list(range(len(self.cvs)))
        if isinstance(labels, str) or len(labels) not in (0, len(kept)):
            raise Error(
                f"labels is {labels!r}. Give a list with a name for each of {len(kept)} CVs"
            )
        view = self._view(time, temperature, min(bins, 2**31 - 1), sum(1 << a for a in kept))
        if not jacobian:
            library.fesfm_surface_remove_jacobian(view)
        for cv, label in zip(kept, labels, strict=False):
            library.fesfm_surface_label(view, cv, label.encode(errors="replace"))
        return Surface._read(view)

    def between(
        self,
        first: ArrayLike,
        second: ArrayLike,
        *,
        time: float = 1,
        temperature: float | None = None,
    ) -> tuple[float, float]:
        """Return the free energy of the second region less that of the first, and its error.

        A region is a (low, high) for each CV.
        """
        ends = [self._region(region) for region in (first, second)]
        raw = RawAnswer()
        check(library.fesfm_surface_between(self._any_view(time, temperature), *ends, raw))
        return unpack(raw)[:2]

    def mean(self, quantity: str, region: ArrayLike | None = None) -> Answer:
        """Return the mean of one of the `quantities` over a region, or over all."""
        ends = self._region([(-np.inf, np.inf)] * len(self.cvs) if region is None else region)
        raw, name = RawAnswer(), quantity.encode(errors="replace")
        check(library.fesfm_surface_mean(self._any_view(), name, ends, raw))
        return Answer(*unpack(raw))

    def plot_convergence(self, path: str | os.PathLike[str]) -> None:
        """Write the history of a job that had the keyword `convergence`, as SVG."""
        check(library.fesfm_model_write_convergence(self._handle, os.fsencode(path)))
