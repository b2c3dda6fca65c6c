"""Models from SymPy expressions and from text."""

import math
import pickle

import pytest
import sympy

from exact_sbut.errors import InputError
from exact_sbut.models import Flow, Map, Optoelectronic, Rossler
from exact_sbut.models.expressions import jacobian
from exact_sbut.models.formulas import parse_formulas

x, y, z, a = sympy.symbols("x y z a")


def test_the_optoelectronic_map_is_the_papers():
    model = Optoelectronic(8.5, 1.5, 0.525)
    intensity = (1 - math.cos(2)) / 2
    assert float(model.F[0].subs({"x": 2, **model.parameters})) == pytest.approx(8.5 * intensity + 0.525)
    assert float(model.H[0][0].subs("x", 2)) == pytest.approx(intensity)
    assert (model.discrete, model.sigma, model.period) == (True, 1.5, (2 * math.pi,))


def test_text_and_sympy_give_the_same_model_whatever_the_assumptions():
    real = sympy.Symbol("x", real=True)
    written = Flow("y, -a*sin(x) − 0.1*y", "x, 0", "x y", parameters={"a": 2})
    built = Flow(sympy.Matrix([y, -a * sympy.sin(real) - y / 10]), [x, 0], [real, y], parameters={a: 2})
    assert written == built and hash(written) == hash(built)


def test_one_h_for_each_layer():
    assert ((x, 0), (0, y)) == Flow("y, -x", [[x, 0], [0, y]], [x, y]).H
    assert ((x, 0), (0, y)) == Flow("y, -x", ["x, 0", "0, y"], [x, y]).H
    assert ((x,), (x**2,)) == Map("x/2", ["x", "x^2"]).H


def test_copies_leave_the_original_alone():
    model = Rossler()
    assert model.with_parameters(c=9, sigma=2) == Rossler(c=9, sigma=2)
    assert pickle.loads(pickle.dumps(model)) == model == Rossler()


def test_jacobians_of_piecewise_smooth_functions():
    vector = [sympy.Max(x, y), sympy.Abs(x * y), sympy.floor(x) + sympy.Mod(3 * y, 1)]
    assert jacobian(vector, [x, y]).subs({x: 2.5, y: -1}).tolist() == [[1, 0], [1, -2.5], [0, 3]]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Map("a*x", "x"), "name the variables"),
        (lambda: Map("x"), "H, pair, group or several"),
        (lambda: Map("x", pair="x_j - x"), "write x_i"),
        (lambda: Map("x", pair="x_k"), "'x_k' is in pair"),
        (lambda: Map("x", pair="x_j", parameters={"x_j": 1}), "both a variable and a parameter"),
        (lambda: Map("x", "x", coupling="diffusive"), "'laplacian' or 'adjacency'"),
        (lambda: Map({"a": "x"}, "x"), "node_types"),
        (lambda: Map({"a": "x"}, "x", node_types={0: "b"}), "no F for the node type 'b'"),
        (lambda: Map("a*x", "x", "x"), "'a' is in F or H"),
        (lambda: Map("x", "x", parameters={"b": 1}), "in neither F nor H"),
        (lambda: Map("x", "x", parameters=[1]), "dictionary"),
        (lambda: Map("sigma*x", "x", "x"), "coupling strength"),
        (lambda: Flow("y", "x, 0", "x, y"), "one formula for each variable"),
        (lambda: Flow("x, x", "x, 0", "x, x"), "different names"),
        (lambda: Map(sympy.I * x, x), "not a real elementary"),
        (lambda: Map(sympy.Function("f")(x), x), "not a real elementary"),
        (lambda: Map(lambda s: s, x), "must hold SymPy expressions"),
        (lambda: Map(x, x, period=-1), "period must be positive"),
        (lambda: Map(x, x, initial_range=(2, 1)), "initial_range"),
        (lambda: Map(x, x, initial_range="01"), "initial_range"),
        (lambda: Map(x, x, period="2*p"), "period must be a finite real number"),
        (lambda: Map(x, x, sigma="1, 2"), "sigma must be a finite real number"),
        (lambda: Optoelectronic(beta=math.nan), "finite real number"),
        (lambda: Rossler().with_parameters(beta=1), "no parameter 'beta'"),
    ],
)
def test_bad_models(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_formulas_keep_precedence_and_treat_reserved_words_as_names():
    lam, gamma = sympy.symbols("lambda gamma")
    assert parse_formulas("-x^2^3, 1/2*x, 1e-2*lambda + gamma", "F") == [-(x**8), x / 2, lam / 100 + gamma]


def test_formulas_are_written_as_entries_are():
    assert parse_formulas("[2x (1 − y), √a·z, ∛(-8)]", "F") == [2 * x * (1 - y), sympy.sqrt(a) * z, -2]


@pytest.mark.parametrize("text", ["[x, y]", "(x, y)", "x, y,", "([x, (y),])", "(x), (y)"])
def test_a_list_of_formulas_may_stand_in_brackets(text):
    assert parse_formulas(text, "F") == [x, y]


def test_a_function_may_stand_in_brackets():
    found = parse_formulas("(sin)(x) + 2*((cos))(y), (x)(y)", "F")
    assert found == [sympy.sin(x) + 2 * sympy.cos(y), x * y]


def test_brackets_nest_deeper_than_operations():
    assert parse_formulas("2*" + "(" * 200 + "x" + ")" * 200, "F") == [2 * x]
    assert parse_formulas("-(" * 100 + "x" + ")" * 100, "F") == [x]
    with pytest.raises(InputError, match="nested too deeply"):
        parse_formulas("sin(" * 130 + "x" + ")" * 130, "F")


def test_a_subtracted_product_keeps_its_factors():
    assert parse_formulas("x - (y + z)*a", "F") == [x - (y + z) * a]


def test_every_number_of_a_model_may_be_text():
    written = Map("a*x", "x", parameters={"a": "1/4"}, sigma="√4", period="2*pi", initial_range=("-pi", "1"))
    built = Map("a*x", "x", parameters={"a": 0.25}, sigma=2, period=math.tau, initial_range=(-math.pi, 1))
    assert written == built
    assert Rossler().with_parameters(c="2^3") == Rossler(c="16/2") == Rossler(c=8)


@pytest.mark.parametrize(
    "text",
    [
        *("", "2d-3", "2i", "x +", "x.real", "x[0]", "1/2x", "f(x)", "sin(x, y)", "x = 1", "print('a')"),
        *("9**9**9**9", "1e999", "1/0", "x/0", "sqrt(-1)", "exp(exp(exp(99)))", "-" * 500 + "x", "x+" * 3000),
    ],
    ids=lambda text: text[:20],
)
def test_what_is_not_a_formula_gets_one_line(text):
    with pytest.raises(InputError, match=r"^F[^\n]*$"):
        Map(text, "x", "x")
