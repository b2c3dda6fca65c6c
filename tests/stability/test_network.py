"""How stability meets the networks above it."""

import subprocess
import sys


def test_importing_stability_loads_no_network_and_no_heavy_library():
    code = "import sys, exact_sbut.stability; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "exact_sbut.stability.sweeps" in loaded
    assert not loaded & {
        "exact_sbut.networks",
        "numba",
        "llvmlite",
        "numpy",
        "scipy",
        "sympy",
        "tqdm",
        "multiprocessing",
    }
