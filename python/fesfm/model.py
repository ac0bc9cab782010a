"""Models, by way of the C library."""

import ctypes
import os
import weakref
from collections.abc import Sequence
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_int64, c_uint32, c_void_p
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .host import LIBRARIES

Array = NDArray[np.float64]

_library = ctypes.CDLL(str(LIBRARIES / "libfesfm.so"))
_numbers = np.ctypeslib.ndpointer(np.float64, flags="C")
_made = POINTER(c_void_p)
for _name, _result, _arguments in (
    ("last_error", c_char_p, ()),
    ("model_load", c_int, (c_char_p, _made)),
    ("model_cv_count", c_int, (c_void_p,)),
    ("model_text", c_char_p, (c_void_p, c_char_p)),
    ("model_number", c_double, (c_void_p, c_char_p)),
    ("model_between", c_int, (c_void_p, c_double, _numbers, _numbers, _numbers, _numbers)),
    ("model_free", None, (c_void_p,)),
    ("surface_create", c_int, (c_void_p, c_double, c_int, c_int, _made)),
    ("surface_cv_count", c_int, (c_void_p,)),
    ("surface_bins", c_int, (c_void_p,)),
    ("surface_axis", None, (c_void_p, c_int, _numbers)),
    ("surface_values", None, (c_void_p, _numbers, _numbers)),
    ("surface_free", None, (c_void_p,)),
    ("sampler_create", c_int, (c_void_p, c_double, c_int, c_uint32, _made)),
    ("sampler_draw", None, (c_void_p, c_int64, c_int64, _numbers)),
    ("sampler_free", None, (c_void_p,)),
):
    _function = getattr(_library, f"fesfm_{_name}")
    _function.restype, _function.argtypes = _result, _arguments


class Error(Exception):
    """A failure of the C library, with its cause and what to do about it."""


def _check(status: int) -> None:
    if status != 0:
        raise Error(_library.fesfm_last_error().decode(errors="replace"))


@dataclass(frozen=True)
class Surface:
    """F and its standard error, with an index for each CV; NaN where there are too few samples."""

    axes: tuple[Array, ...]
    free_energy: Array
    error: Array


class Model:
    """A model file. Numbers are in the LAMMPS units of its job, and angles in degrees.

    A `time` runs from 0, the prior, to 1, the target.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._handle = c_void_p()
        _check(_library.fesfm_model_load(os.fsencode(path), byref(self._handle)))
        weakref.finalize(self, _library.fesfm_model_free, self._handle)
        count = _library.fesfm_model_cv_count(self._handle)
        self.cvs: tuple[str, ...] = tuple(self._text(f"cv{a + 1}") for a in range(count))
        self.units: str = self._text("units")
        self.energy_unit: str = self._text("energy_unit")
        self.warnings: tuple[str, ...] = tuple(self._text("warnings").splitlines())
        self.kt: float = _library.fesfm_model_number(self._handle, b"kT")

    def _text(self, key: str) -> str:
        return str(_library.fesfm_model_text(self._handle, key.encode()).decode())

    def sample(self, count: int, seed: int, *, time: float = 1, correct: bool = True) -> Array:
        """Return the samples that `fesfm_sample` draws with this seed, a row each."""
        if not 0 < seed < 2**32:
            raise Error(f"The seed is {seed}. Give an integer from 1 to {2**32 - 1}")
        rows, sampler = np.empty((count, len(self.cvs))), c_void_p()
        _check(
            _library.fesfm_sampler_create(self._handle, time, bool(correct), seed, byref(sampler))
        )
        _library.fesfm_sampler_draw(sampler, 0, count, rows)
        _library.fesfm_sampler_free(sampler)
        return rows

    def surface(self, *, time: float = 1, bins: int = 0, keep: Sequence[int] = ()) -> Surface:
        """Return the surface over all CVs, or over those whose indices, from 0, are kept."""
        if any(not 0 <= a < len(self.cvs) for a in keep) or list(keep) != sorted(set(keep)):
            raise Error(f"keep is {keep}. Give ascending indices from 0 to {len(self.cvs) - 1}")
        made, mask = c_void_p(), sum(1 << a for a in keep)
        _check(
            _library.fesfm_surface_create(
                self._handle, time, min(bins, 2**31 - 1), mask, byref(made)
            )
        )
        try:
            shape = (_library.fesfm_surface_bins(made),) * _library.fesfm_surface_cv_count(made)
            result = Surface(tuple(np.empty(n) for n in shape), np.empty(shape), np.empty(shape))
            for a, axis in enumerate(result.axes):
                _library.fesfm_surface_axis(made, a, axis)
            _library.fesfm_surface_values(made, result.free_energy, result.error)
            return result
        finally:
            _library.fesfm_surface_free(made)

    def between(
        self, first: ArrayLike, second: ArrayLike, *, time: float = 1
    ) -> tuple[float, float]:
        """Return the free energy of the second region less that of the first, and its error.

        A region is a (low, high) for each CV.
        """
        ends = [np.array(region, np.float64).ravel() for region in (first, second)]
        if any(region.size != 2 * len(self.cvs) for region in ends):
            raise Error(f"A region needs a (low, high) for each of the {len(self.cvs)} CVs")
        result = np.empty(2)
        _check(_library.fesfm_model_between(self._handle, time, *ends, result[:1], result[1:]))
        return float(result[0]), float(result[1])
