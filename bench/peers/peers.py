"""The solvers that Tercet is compared with in Python.

Usage: peers.py SOLVER INPUT ANSWER.npy

The first line printed describes the build. Each line on standard input then
causes one solve, which is reported on a line. The clock covers the solver's own
call: not the imports, the reading of INPUT or the building of the model.
"""

import ctypes
import json
import os
import sys
import time
from typing import Any, Callable

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
# A solve returns its answer and its count of iterations, which is -1 if it failed.
Solve = Callable[[], tuple[Array, int]]

QUIET = {"show_progress": False}


def dykstra(path: str) -> tuple[str, Solve]:
    """Project on the DNN cone by Dykstra's alternating projections."""
    import scipy
    from scipy.linalg import eigh

    z = np.load(path)

    def psd_part(w: Array) -> Array:
        values, vectors = eigh(w.T, driver="evd", check_finite=False)
        negatives = int(np.searchsorted(values, 0))
        few = 2 * negatives < len(values)
        side = slice(negatives) if few else slice(negatives, None)
        root = vectors[:, side] * np.sqrt(np.abs(values[side]))
        x: Array = root @ root.T  # NumPy makes this one syrk
        if few:
            x += w
        return x

    def solve() -> tuple[Array, int]:
        # One of Dykstra's two corrections determines the other. The change in it
        # is exactly the residual that Tercet's tolerance applies to.
        tolerance = 1e-6 * np.linalg.norm(z)
        correction, change = np.zeros_like(z), np.empty_like(z)
        iterations = 0
        while True:
            iterations += 1
            x = psd_part(z + correction)
            correction -= np.minimum(x, correction, out=change)
            if np.linalg.norm(change) <= tolerance:
                return x, iterations

    return f"SciPy {scipy.__version__}", solve


def coneqp(path: str) -> tuple[str, Solve]:
    """Project on the DNN cone by CVXOPT, with a variable for each entry of a triangle."""
    import cvxopt

    z = np.load(path)
    n = len(z)
    rows, cols = np.tril_indices(n)
    weights = np.where(rows == cols, 1.0, 2.0)
    off = np.flatnonzero(rows != cols)  # a PSD matrix needs no bound on its diagonal
    p = cvxopt.spdiag(cvxopt.matrix(weights))
    q = cvxopt.matrix(-weights * z[rows, cols])
    g = cvxopt.spmatrix(
        -1.0,
        list(range(len(off))) + (len(off) + rows + n * cols).tolist(),
        off.tolist() + list(range(len(rows))),
    )
    h = cvxopt.matrix(0.0, (g.size[0], 1))
    dims = {"l": len(off), "q": [], "s": [n]}

    def solve() -> tuple[Array, int]:
        solved = cvxopt.solvers.coneqp(p, q, g, h, dims, options=QUIET)
        x = np.empty_like(z)
        x[rows, cols] = x[cols, rows] = np.ravel(solved["x"])
        return x, count(solved)

    return cvxopt.__version__, solve


def qp(path: str) -> tuple[str, Solve]:
    """Find a portfolio by CVXOPT. The input is the covariance, with the means below it."""
    import cvxopt

    table = np.load(path)
    covariance, excess = table[:-1], table[-1] - table[-1].mean()
    n = len(excess)
    # CVXOPT's tolerances are partly absolute, so the data is brought near 1.
    p = cvxopt.matrix(covariance * (n / covariance.diagonal().mean()))
    g = cvxopt.matrix(np.vstack([-np.eye(n), -excess / np.abs(excess).max()]))
    if n > 50:  # below this order the dense form is the faster
        g = cvxopt.sparse(g)
    q, h = cvxopt.matrix(0.0, (n, 1)), cvxopt.matrix(0.0, (n + 1, 1))
    a, b = cvxopt.matrix(1.0, (1, n)), cvxopt.matrix(1.0)

    def solve() -> tuple[Array, int]:
        solved = cvxopt.solvers.qp(p, q, g, h, a, b, options=QUIET)
        return np.array(solved["x"]), count(solved)

    return cvxopt.__version__, solve


def count(solved: dict[str, Any]) -> int:
    return int(solved["iterations"]) if solved["status"] == "optimal" else -1


def loadtxt(path: str) -> tuple[str, Solve]:
    """Read a CSV file."""
    return np.__version__, lambda: (np.loadtxt(path, delimiter=","), 0)


def describe_blas() -> dict[str, Any]:
    """Ask the OpenBLAS in this process what it runs."""
    try:
        with open("/proc/self/maps") as maps:
            paths = sorted({line.split()[-1] for line in maps if "/libopenblas" in line})
    except OSError:
        paths = []
    if not paths:
        return {}
    library = ctypes.CDLL(paths[0])
    try:
        library.openblas_get_corename.restype = ctypes.c_char_p
    except AttributeError:  # wheels rename the symbols
        return {"BLAS": os.path.basename(paths[0])}
    return {
        "BLAS": ", ".join(map(os.path.basename, paths)),
        "Kernel": library.openblas_get_corename().decode(),
        "Threads": library.openblas_get_num_threads(),
    }


def main(name: str, source: str, destination: str) -> None:
    models = {"dykstra": dykstra, "coneqp": coneqp, "qp": qp, "loadtxt": loadtxt}
    version, solve = models[name](source)
    print(json.dumps({"Version": version, **describe_blas()}), flush=True)
    answer = None
    for _ in sys.stdin:
        answer = None  # so that the last answer does not add to the peak memory
        began = time.perf_counter()
        answer, iterations = solve()
        seconds = time.perf_counter() - began
        print(json.dumps({"Seconds": seconds, "Iterations": iterations}), flush=True)
    if answer is not None:
        np.save(destination, answer)


if __name__ == "__main__":
    main(*sys.argv[1:])
