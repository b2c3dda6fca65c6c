"""Fuzzing of the entry parser. Set SBUT_FUZZ_EXAMPLES for a longer run."""

import os
from fractions import Fraction

import mpmath
import sympy
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from exact_sbut.errors import InputError
from exact_sbut.inputs.entries import exact_entry, parse_entry

fuzz = settings(
    max_examples=int(os.environ.get("SBUT_FUZZ_EXAMPLES", 150)),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)

PIECES = [
    *"0129.+-*/^()[]{},_ eEiIjx$\\'−√²½π\n",
    *("**", "99", "1e9", "pi", "nan", "lambda", "1/2", "(-1)", "(1+I)", "CRootOf(x^3-x-1,1)", "x^3-2,"),
    *("sqrt(", "cbrt(", "root(", "exp(", "cos(", "tan(", "re(", "im(", "Abs(", "CRootOf(", "Sqrt["),
    *(r"\frac", r"\sqrt", r"\left(", r"\right)", r"\pi", r"\text{", r"\overline"),
]


@fuzz
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=12))
def test_any_text_is_an_entry_or_one_line_of_error(text):
    try:
        entry = parse_entry(text)
    except InputError as error:
        assert str(error).isprintable()
    else:
        assert type(entry) in (int, Fraction) or not entry.has(sympy.Float, sympy.nan, sympy.zoo)


mp = mpmath.mp.clone()
mp.dps = 60
X = mp.mpf(7) / 3

# Each tree is its plain spelling, its LaTeX spelling, and its value by mpmath (None if that is unstable).
leaves = st.one_of(
    st.integers(0, 30).map(lambda n: (str(n), str(n), mp.mpf(n))),
    st.integers(0, 99).map(lambda n: (f"0.{n:02}", f"0.{n:02}", mp.mpf(n) / 100)),
    st.sampled_from([("I", "i", mp.j), ("x", "x", X)]),
    st.integers(1, 9).map(lambda n: (f"exp(2*I*pi/{n})", rf"e^{{2\pi i/{n}}}", mp.expjpi(mp.mpf(2) / n))),
    st.integers(1, 9).map(lambda n: (f"cos(pi/{n})", rf"\cos\frac{{\pi}}{{{n}}}", mp.cospi(mp.mpf(1) / n))),
)


def combine(operator, left, right):
    (p, tex_p, u), (q, tex_q, v) = left, right
    value = None
    if u is not None and v is not None and (operator != "/" or abs(v) > 1e-20):
        value = (
            u + v if operator == "+" else u - v if operator == "-" else u * v if operator == "*" else u / v
        )
    latex = {"/": rf"\frac{{{tex_p}}}{{{tex_q}}}", "*": rf"\left({tex_p}\right)\left({tex_q}\right)"}
    return f"({p}){operator}({q})", latex.get(operator, f"{tex_p}{operator}({tex_q})"), value


def raised(tree, exponent):
    plain, latex, base = tree
    near_cut = base is None or abs(base) < 1e-20 or (base.real < 0 and 0 < abs(base.imag) < 1e-20)
    value = None if near_cut else base ** (mp.mpf(exponent.numerator) / exponent.denominator)
    return f"({plain})**({exponent})", f"({latex})^{{{exponent}}}", value


exponents = st.builds(Fraction, st.integers(-3, 3), st.integers(1, 3))
trees = st.recursive(
    leaves,
    lambda inner: (
        st.builds(combine, st.sampled_from("+-*/"), inner, inner) | st.builds(raised, inner, exponents)
    ),
    max_leaves=5,
)


@fuzz
@given(trees)
def test_values_agree_with_mpmath_and_survive_printing(tree):
    plain, latex, value = tree
    assume(value is not None)
    try:
        entry = parse_entry(plain)
    except InputError as error:
        assert "limit" in str(error) or ("x" in plain.replace("exp", "") and "polynomial" in str(error))
        return
    for found in (entry, parse_entry(f"${latex}$"), parse_entry(str(entry))):
        number = sympy.N(sympy.S(found).subs("x", sympy.Rational(7, 3)), 40)
        assert abs(complex(number) - complex(value)) <= 1e-10 * (1 + abs(value))


@fuzz
@given(st.floats(allow_nan=False, allow_infinity=False), st.fractions())
def test_floats_and_fractions_agree_with_the_standard_library(number, fraction):
    assert exact_entry(number) == Fraction(repr(number))
    assert parse_entry(f"{number:.20e}") == Fraction(f"{number:.20e}")
    assert parse_entry(str(fraction)) == fraction
