"""Machine code for formulas, built straight from their SymPy trees with Numba's LLVM binding.

No source text is generated. A symbol becomes a place in a buffer, so no name reaches the code. This takes
milliseconds for a model, where Numba's own front end takes most of a second.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import sympy
from llvmlite import binding, ir

_REAL, _INDEX = ir.DoubleType(), ir.IntType(64)
# The C library's name for each function. LLVM knows some, and computes a sine and its cosine in one call.
_LIBRARY = {
    **{getattr(sympy, name): f"llvm.{name}.f64" for name in ("sin", "cos", "exp", "log", "floor")},
    **{getattr(sympy, f + h): f + h for f in ("asin", "acos", "atan", "tan") for h in ("", "h")},
    sympy.sinh: "sinh",
    sympy.cosh: "cosh",
    sympy.atan2: "atan2",
    sympy.ceiling: "llvm.ceil.f64",
    sympy.Abs: "llvm.fabs.f64",
    sympy.Pow: "llvm.pow.f64",
}
_PARTNERS = [(a + h, b + h) for a, b in (("sec", "cos"), ("csc", "sin"), ("cot", "tan")) for h in ("", "h")]
_RECIPROCALS = {getattr(sympy, a): _LIBRARY[getattr(sympy, b)] for a, b in _PARTNERS}
_OF_RECIPROCALS = {getattr(sympy, "a" + a): _LIBRARY[getattr(sympy, "a" + b)] for a, b in _PARTNERS}


class Kernel(NamedTuple):
    """The function `void (int64 *site, double *buffer)` at `address`, which lives as long as `engine`."""

    address: int
    engine: binding.ExecutionEngine


def compile_kernel(formulas: Sequence[sympy.Expr], groups: Sequence[Sequence[sympy.Symbol]]) -> Kernel:
    """Return code that writes the formulas to the buffer, from place site[0] on.

    It reads the symbols of group g from place site[1 + g] on.
    """
    module = ir.Module()
    signature = ir.FunctionType(ir.VoidType(), [_INDEX.as_pointer(), _REAL.as_pointer()])
    function = ir.Function(module, signature, "kernel")
    builder = ir.IRBuilder(function.append_basic_block())
    site, buffer = function.args
    starts = [builder.load(builder.gep(site, [_INDEX(g)])) for g in range(1 + len(groups))]

    def place(group: int, offset: int) -> ir.Value:
        return builder.gep(buffer, [builder.add(starts[group], _INDEX(offset))])

    inputs = {x: builder.load(place(g, k)) for g, group in enumerate(groups, 1) for k, x in enumerate(group)}
    for k, value in enumerate(list(map(_Emitter(builder, inputs).value, formulas))):
        builder.store(value, place(0, k))
    builder.ret_void()

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    module.triple = binding.get_process_triple()
    machine = binding.Target.from_triple(module.triple).create_target_machine(jit=True)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(str(module)), machine)
    engine.finalize_object()
    return Kernel(engine.get_function_address("kernel"), engine)


class _Emitter:
    """Instructions for expressions, each distinct subexpression once."""

    def __init__(self, builder: ir.IRBuilder, inputs: dict[sympy.Basic, ir.Value]) -> None:
        self.builder, self.known = builder, inputs

    def value(self, node: sympy.Basic) -> ir.Value:
        if node not in self.known:
            self.known[node] = self._emit(node)
        return self.known[node]

    def _emit(self, node: sympy.Basic) -> ir.Value:
        b, kind, zero, one = self.builder, type(node), _REAL(0.0), _REAL(1.0)
        if node is sympy.true or node is sympy.false:
            return ir.IntType(1)(bool(node))
        if node.is_number:
            number = complex(node)
            return _REAL(math.nan if number.imag else number.real)
        if kind is sympy.Piecewise:
            result = _REAL(math.nan)
            for formula, condition in reversed(node.args):
                result = b.select(self.value(condition), self.value(formula), result)
            return result
        if kind is sympy.Pow and node.exp.is_Rational and node.exp.q <= 2 and abs(node.exp) < 100:
            return self._power(self.value(node.base), node.exp)
        x = list(map(self.value, node.args))
        folds: dict[type, Callable[[ir.Value, ir.Value], ir.Value]] = {
            sympy.Add: b.fadd,
            sympy.Mul: b.fmul,
            sympy.And: b.and_,
            sympy.Or: b.or_,
            sympy.Min: lambda u, v: self._extreme("<", u, v),
            sympy.Max: lambda u, v: self._extreme(">", u, v),
            sympy.Mod: lambda u, v: b.fsub(u, b.fmul(v, self._call("llvm.floor.f64", b.fdiv(u, v)))),
        }
        if kind in folds:
            return functools.reduce(folds[kind], x)
        if node.is_Relational:
            return b.fcmp_ordered(node.rel_op, *x)
        if kind is sympy.Not:
            return b.not_(*x)
        if kind in (sympy.sign, sympy.Heaviside):
            below, at = (_REAL(-1.0), x[0]) if kind is sympy.sign else (zero, x[1])
            rest = b.select(b.fcmp_ordered("<", x[0], zero), below, at)
            return b.select(b.fcmp_ordered(">", x[0], zero), one, rest)
        if kind in _RECIPROCALS:
            return b.fdiv(one, self._call(_RECIPROCALS[kind], *x))
        if kind in _OF_RECIPROCALS:
            return self._call(_OF_RECIPROCALS[kind], b.fdiv(one, *x))
        return self._call(_LIBRARY[kind], *x)

    def _extreme(self, comparison: str, u: ir.Value, v: ir.Value) -> ir.Value:
        """NaN if either is. LLVM's own minimum and maximum abort the process on x86 with llvmlite 0.43."""
        b = self.builder
        return b.select(b.or_(b.fcmp_ordered(comparison, u, v), b.fcmp_unordered("!=", u, u)), u, v)

    def _power(self, base: ir.Value, exponent: sympy.Rational) -> ir.Value:
        factor = base if exponent.q == 1 else self._call("llvm.sqrt.f64", base)
        product = functools.reduce(self.builder.fmul, [factor] * abs(exponent.p))
        return product if exponent > 0 else self.builder.fdiv(_REAL(1.0), product)

    def _call(self, name: str, *arguments: ir.Value) -> ir.Value:
        module, signature = self.builder.module, ir.FunctionType(_REAL, [_REAL] * len(arguments))
        return self.builder.call(module.globals.get(name) or ir.Function(module, signature, name), arguments)
