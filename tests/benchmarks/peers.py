"""Other tools on the same inputs. Each function returns processor seconds, or None if the tool is absent."""

import json
import os
import shutil
import subprocess
import sys
from time import process_time

SYMPY_LIMIT = 30


def timed(call):
    start = process_time()
    value = call()
    return process_time() - start, value


def charpoly(pair):
    from flint import fmpz_mat

    return timed((fmpz_mat(pair[0]) * 3 + fmpz_mat(pair[1]) * 7).charpoly)[0]


def gap_meataxe(pair):
    if not shutil.which("gap"):
        return None
    reduced = [[[x % 251 for x in row] for row in matrix] for matrix in pair]
    program = (
        f"m := GModuleByMats(List({reduced}, x -> ImmutableMatrix(GF(251), x * One(GF(251)))), GF(251));;"
        't := Runtime();; f := MTX.CompositionFactors(m);; Print(Runtime() - t, "\\n"); QUIT;'
    )
    run = subprocess.run(["gap", "-q", "-b", "-A"], input=program, capture_output=True, text=True, check=True)
    return int(run.stdout.split()[-1]) / 1000


def sympy_jordan(matrix):
    """SymPy's time, the limit if it does not finish, or None if it refuses."""
    program = (
        "import json, sys, time, sympy; m = sympy.Matrix(json.load(sys.stdin)); t = time.process_time();"
        "m.jordan_form(); print(time.process_time() - t)"
    )
    try:
        run = subprocess.run(
            [sys.executable, "-c", program],
            input=json.dumps(matrix),
            capture_output=True,
            text=True,
            timeout=SYMPY_LIMIT,
        )
    except subprocess.TimeoutExpired:
        return SYMPY_LIMIT
    return None if run.returncode else float(run.stdout)


def dense_eigh(adjacency):
    import numpy

    matrix = numpy.zeros((adjacency.size, adjacency.size))
    for position, weight in adjacency.entries.items():
        matrix[position] = weight
    laplacian = numpy.diag(matrix.sum(axis=1)) - matrix
    return timed(lambda: numpy.linalg.eigh(laplacian))[0]


def jitcode(duration, tolerance):
    """The transverse exponent of two Rössler oscillators, with the same method and tolerance.

    The whole call includes the imports, and the processor time of the C compiler.
    """
    start = sum(os.times()[:4])
    try:
        from jitcode import jitcode_transversal_lyap, y
    except ImportError:
        return {"jitcode": None}
    rates = []
    for i, j in ((0, 3), (3, 0)):
        rates += [-y(i + 1) - y(i + 2) + 0.05 * (y(j) - y(i)), y(i) + 0.2 * y(i + 1)]
        rates.append(0.2 + y(i + 2) * (y(i) - 5.7))
    system = jitcode_transversal_lyap(rates, groups=[(0, 3), (1, 4), (2, 5)], verbose=False)
    system.set_integrator("dopri5", atol=tolerance, rtol=tolerance)
    system.set_initial_value([1.0, 2.0, 0.5], 0.0)
    stepping, local = timed(lambda: [system.integrate(time)[1] for time in range(100, duration + 1, 100)])
    whole, exponent = sum(os.times()[:4]) - start, sum(local) / len(local)
    return {"jitcode": whole, "jitcode_stepping": stepping, "jitcode_exponent": exponent}
