"""Compiled formulas against SymPy's own evaluation."""

import ctypes
import math

import networkx as nx
import numpy as np
import pytest
import sympy

from exact_sbut.models import Map
from exact_sbut.models.expressions import jacobian
from exact_sbut.networks.analysis import analyze_network
from exact_sbut.stability.kernels import compile_kernel

x, y = sympy.symbols("x y")
TRIGONOMETRIC = ["sin", "cos", "tan", "cot", "sec", "csc"]
UNARY = [a + f + h for f in TRIGONOMETRIC for a in ("", "a") for h in ("", "h")]
UNARY += ["exp", "log", "sqrt", "cbrt", "Abs", "sign", "floor", "ceiling", "Heaviside"]
FORMULAS = [
    *(getattr(sympy, name)(x) for name in UNARY),
    *(function(x, y) for function in (sympy.atan2, sympy.Mod, sympy.Min, sympy.Max)),
    *(x**y, x**-3, x**101, x ** sympy.Rational(-3, 2), sympy.pi * x + 2**70 * y, 0.1234567890123456 * x),
    sympy.Piecewise((x, (x < 0) & (y >= 1)), (y, ~((x > 1) | (y <= 0))), (2, sympy.Ne(x, y)), (3, True)),
    sympy.Heaviside(x - y) + sympy.sign(x - y),
]


@pytest.mark.parametrize("point", [(0.3, 0.7), (1.7, -0.4), (-2.5, 2.0), (-0.6, -0.6)])
def test_every_function_that_a_model_may_hold_and_its_derivative(point):
    formulas = [*FORMULAS, *jacobian(FORMULAS, [x])]
    kernel = compile_kernel(formulas, [[y], [x]])
    buffer, site = np.array([*point, *[0.0] * len(formulas)]), np.array([2, 1, 0])
    call = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)(kernel.address)
    call(site.ctypes.data, buffer.ctypes.data)
    for formula, found in zip(formulas, buffer[2:]):
        values = dict(zip((x, y), map(sympy.Float, point)))
        parts = [part.xreplace(values) for part in formula.atoms(sympy.Pow) | {formula}]
        if all(part.is_real for part in parts):
            assert found == pytest.approx(float(formula.xreplace(values)), rel=1e-12), formula
        else:
            assert math.isnan(found), formula


@pytest.mark.parametrize("point", [(math.nan, 1.0), (1.0, math.nan)])
def test_a_minimum_or_maximum_does_not_hide_a_nan(point):
    kernel = compile_kernel([sympy.Min(x, y), sympy.Max(x, y)], [[x, y]])
    buffer, site = np.array([*point, 0.0, 0.0]), np.array([2, 0])
    ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p)(kernel.address)(
        site.ctypes.data, buffer.ctypes.data
    )
    assert np.isnan(buffer[2:]).all()


@pytest.mark.parametrize("name", ["kernel", "lambda", 'a" b\n', "t"])
def test_a_name_is_only_a_name(name):
    a = sympy.Symbol(name)
    found = analyze_network(nx.path_graph(2)).stability(Map(a * x, x, parameters={a: 0.5}, sigma=0.1), runs=1)
    assert found.exponents == pytest.approx([math.log(0.3)])
