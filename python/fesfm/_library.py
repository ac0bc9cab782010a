"""The C library, by way of ctypes."""

import ctypes
import weakref
from ctypes import POINTER, byref, c_char, c_char_p, c_double, c_int, c_int64, c_uint32, c_void_p

import numpy as np
from numpy.typing import NDArray

from .host import LIBRARIES

Array = NDArray[np.float64]


class Error(Exception):
    """A failure of the C library, with its cause and what to do about it."""


class RawAnswer(ctypes.Structure):
    """A `fesfm_answer`."""

    _fields_ = (("value", c_double), ("error", c_double), ("warnings", c_char * 1024))


library = ctypes.CDLL(str(LIBRARIES / "libfesfm.so"))
_numbers = np.ctypeslib.ndpointer(np.float64, flags="C")
_made, _answer = POINTER(c_void_p), POINTER(RawAnswer)
for _name, _result, _arguments in (
    ("last_error", c_char_p, ()),
    ("model_load_many", c_int, (c_char_p, _made)),
    ("model_cv_count", c_int, (c_void_p,)),
    ("model_text", c_char_p, (c_void_p, c_char_p)),
    ("model_number", c_double, (c_void_p, c_char_p)),
    ("model_time_at", c_int, (c_void_p, c_double, POINTER(c_double))),
    ("model_log_density", c_int, (c_void_p, c_double, c_int64, _numbers, _numbers)),
    ("model_quantity_count", c_int, (c_void_p,)),
    ("model_quantity", c_char_p, (c_void_p, c_int)),
    ("model_write_convergence", c_int, (c_void_p, c_char_p)),
    ("model_free", None, (c_void_p,)),
    ("surface_create", c_int, (c_void_p, c_double, c_int, c_int, _made)),
    ("surface_create_at", c_int, (c_void_p, c_double, c_int, c_int, _made)),
    ("surface_remove_jacobian", None, (c_void_p,)),
    ("surface_cv_count", c_int, (c_void_p,)),
    ("surface_bins", c_int, (c_void_p,)),
    ("surface_axis", None, (c_void_p, c_int, _numbers)),
    ("surface_values", None, (c_void_p, _numbers, _numbers)),
    ("surface_between", c_int, (c_void_p, _numbers, _numbers, _answer)),
    ("surface_binding", c_int, (c_void_p, _numbers, _numbers, c_double, _answer)),
    ("surface_mean", c_int, (c_void_p, c_char_p, _numbers, _answer)),
    ("surface_means", c_int, (c_void_p, c_char_p, _numbers, _numbers)),
    ("surface_split", c_int, (c_void_p, _numbers, _numbers, _numbers, _numbers)),
    ("surface_diffusion", c_int, (c_void_p, _numbers, _numbers, _answer)),
    ("surface_passage_time", c_int, (c_void_p, c_double, c_double, _answer)),
    ("surface_label", None, (c_void_p, c_int, c_char_p)),
    ("surface_write_plot", c_int, (c_void_p, c_int, c_void_p, c_char_p)),
    ("surface_free", None, (c_void_p,)),
    ("barrier_create", c_int, (c_void_p, _numbers, _numbers, _made)),
    ("barrier_height", None, (c_void_p, _answer)),
    ("barrier_point_count", c_int, (c_void_p,)),
    ("barrier_pass", c_int, (c_void_p,)),
    ("barrier_profile", None, (c_void_p, _numbers)),
    ("barrier_free", None, (c_void_p,)),
    ("sampler_create", c_int, (c_void_p, c_double, c_int, c_uint32, _made)),
    ("sampler_draw", None, (c_void_p, c_int64, c_int64, _numbers)),
    ("sampler_free", None, (c_void_p,)),
):
    _function = getattr(library, f"fesfm_{_name}")
    _function.restype, _function.argtypes = _result, _arguments


def check(status: int) -> None:
    """Raise the library's last error, unless the status is FESFM_OK."""
    if status != 0:
        raise Error(library.fesfm_last_error().decode(errors="replace"))


class Handle:
    """Owns an object of the library, and keeps alive the `parent` that it points into."""

    def __init__(self, kind: str, maker: str, *arguments: object, parent: object = None) -> None:
        self._as_parameter_ = c_void_p()
        self.parent = parent
        check(getattr(library, f"fesfm_{kind}_{maker}")(*arguments, byref(self._as_parameter_)))
        weakref.finalize(self, getattr(library, f"fesfm_{kind}_free"), self._as_parameter_)
