"""cholesky.c as a target for `mifflin check`."""

import ctypes
from pathlib import Path

import numpy as np

array = np.ctypeslib.ndpointer(np.float64, flags="C_CONTIGUOUS")
factor = ctypes.CDLL(str(Path(__file__).with_name("libcholesky.so"))).modified_cholesky
factor.argtypes = [ctypes.c_int, array, ctypes.c_double, array, array, array]
factor.restype = None


def modified_cholesky(H, delta):
    n = len(H)
    L, D, E = np.empty((n, n)), np.empty(n), np.empty(n)
    factor(n, H, delta, L, D, E)
    return L, D, E
