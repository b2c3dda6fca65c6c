import re

import pytest
import sympy

import exact_sbut as sbut
from exact_sbut import figures
from tests.tex.reading import read_tex

CLASSES = [r"\documentclass{article}", r"\documentclass[aps,reprint]{revtex4-2}"]


def arrays(text):
    """Each array's layout, and its rows of formulas."""
    for layout, body in re.findall(r"\\left[(.]\\begin\{array\}\{([c|]+)\}(.*?)\\end\{array\}", text, re.S):
        yield layout, [row.replace(r"\hline", "").split("&") for row in body.split("\\\\")]


@pytest.mark.parametrize("documentclass", CLASSES)
def test_fragments_compile_and_fit_the_line(case, pdflatex, documentclass):
    names = [
        "hostile",
        "pecora",
        "layers",
        "symbolic",
        "radicals",
        "degree-7",
        "real",
        "huge",
        "tree-30",
        "chain",
    ]
    parts = [figures.latex(case(name), kind="matrices") for name in names]
    parts += [
        figures.latex(case(name), kind="classes") for name in ["hostile", "tree-200", "degree-7", "chain"]
    ]
    parts.append(figures.latex(case("hypergraph"), kind="transverse", style=figures.Style(first=1)))
    parts.append(figures.latex(case("master-slave"), model=sbut.models.Optoelectronic()))
    parts.append(figures.latex(case("layers"), model=sbut.models.Rossler()))
    body = "\n".join(parts)
    log = pdflatex(
        f"{documentclass}\\usepackage{{amsmath,graphicx}}\\begin{{document}}\n{body}\\end{{document}}"
    )
    assert "Overfull" not in log


def test_a_document_compiles_past_ten_columns(case, pdflatex):
    text = figures.latex(case("tree-14"), standalone=True)
    assert [layout.count("c") for layout, _ in arrays(text)] == [14, 14]
    assert "Overfull" not in pdflatex(text)


def test_rules_part_the_blocks(case):
    text = figures.latex(case("circular-flow"))
    assert [layout for layout, _ in arrays(text)] == ["cccc|c|c|c|c"] * 2
    rows = text.split("T^{-1}LT")[1].split(r"\end{array}")[0].split("\\\\")
    assert [r"\hline" in row for row in rows] == [False] * 4 + [True] * 4


def test_a_wide_matrix_is_continued_and_loses_no_column(case):
    form, text = case("tree-30").decomposition, figures.latex(case("tree-30"), kind="matrices")
    parts = [
        sympy.Matrix([[read_tex(x) if x.strip() != "0" else 0 for x in row] for row in rows])
        for _, rows in arrays(text)
    ]
    both = sympy.Matrix.hstack(*parts)
    assert len(parts) > 2 and both.shape == (30, 60)
    assert both[:, :30] == form.T and form.matrices[0] * form.T == form.T * both[:, 30:]


def test_a_large_matrix_is_listed(case):
    listing = figures.latex(case("chain"), kind="matrices").split("of $T^{-1}BT$")[1]
    assert re.findall(r"\((\d+),(\d+)\)\\colon (\S+)\$", listing) == [
        (str(k), str(k + 1), "1") for k in range(59)
    ]


@pytest.mark.parametrize("name", ["cubic", "degree-5"])
def test_a_reader_can_rebuild_algebraic_matrices_from_the_legend(case, name):
    text, x = figures.latex(case(name), width=2000), sympy.Symbol("x")
    polynomial = read_tex(re.search(r"roots of \$(.*?)\$", text, re.S)[1])
    roots = sympy.Poly(polynomial, x).nroots(60)
    names = {
        f"alpha_{k}": min(roots, key=lambda root: abs(complex(root) - complex(decimal.replace("i", "j"))))
        for k, decimal in re.findall(r"\\alpha_\{(\d)\}\\approx\{(.*?)\}", text)
    }
    for k, body in re.findall(r"\$p_\{(\d+)\}\(x\)=(.*?)\$", text, re.S):
        names[f"p_{k}"] = sympy.Lambda(x, read_tex(body))
    T, F = (
        sympy.Matrix([[read_tex(entry, names) for entry in row] for row in rows]).expand()
        for _, rows in arrays(text)
    )
    assert len(set(F.diagonal())) == F.rows and all(T[:, c].norm() > 1e-9 for c in range(T.cols))
    assert (case(name).matrices[0] * T - T * F).expand().norm() < 1e-30


def test_the_equations_are_those_of_the_paper(case):
    """Each is a row of  JF(s_k) - sigma T⁻¹LT JH(s_k)."""
    net = case("circular-flow")
    T = net.decomposition.T
    F = T.inv() * net.decomposition.matrices[0] * T
    cluster = [
        next(k for k, nodes in enumerate(net.clusters) if any(T[i, c] for i in nodes)) for c in range(8)
    ]
    JF, JH, sigma = sympy.Function("JF"), sympy.Function("JH"), sympy.Symbol("sigma")
    eta, s = sympy.symbols("eta_:8"), sympy.symbols("s_:4")
    body = " ".join(re.findall(r"\\begin\{align\*\}(.*?)\\end\{align\*\}", figures.latex(net), re.S))
    _, *found = re.split(r"\\dot\{\\eta\}_\{(\d)\} &=", re.sub(r"\\\\|&\\quad\{\}|\n", " ", body))
    assert found[::2] == list("01234567")
    for a, right in enumerate(found[1::2]):
        expected = JF(s[cluster[a]]) * eta[a] - sigma * sum(
            F[a, b] * JH(s[cluster[b]]) * eta[b] for b in range(8)
        )
        assert sympy.expand(read_tex(right, {"JF": JF, "JH": JH}) - expected) == 0


def test_only_what_is_proved_is_called_proved():
    twins = [sympy.diag(block, block) for block in (sympy.Matrix([[0, 1], [1, 0]]), sympy.diag(1, 2))]
    proved, unproved = figures.latex(sbut.decompose(twins, method="jordan")).split("Not proved")
    assert "finest" not in proved and "finest" in unproved
    assert "Not proved" not in figures.latex(sbut.decompose(twins))


def test_the_claims_on_a_network_are_not_narrowed_to_its_clusters(case):
    claims = "the triangular form, finest blocks, fewest dependencies and fewest links for those dependencies"
    # An undirected network has no links, and no basis at all can do better.
    assert f"Proved over the complex numbers: {claims}." in figures.latex(case("pecora"))


@pytest.mark.parametrize("name", ["hostile", "cubic", "symbolic"])
def test_a_notebook_gets_one_formula_with_nothing_that_reads_as_html(case, name):
    text = case(name)._repr_latex_()
    bare = re.sub(r"\\[\\${}]", "", text)
    assert bare[0] == bare[-1] == "$" and bare.count("$") == 2 and bare.count("{") == bare.count("}")
    assert "<" not in text and r"\input" not in text
    assert len(list(arrays(text))) == 2 and "Proved over the complex numbers" in text


def test_a_large_result_is_left_to_its_summary(case):
    assert case("tree-200")._repr_latex_() is None


def test_a_verification_shows_its_verdicts_and_a_better_basis_that_is_better():
    matrices = [sympy.diag(1, 2), sympy.diag(3, 5)]
    text = sbut.verify(matrices, [[1, 1], [0, 1]])._repr_latex_()
    assert "Finest: proved" in text and "Fewest dependencies: refuted" in text
    ((_, rows),) = arrays(text)
    better = sympy.Matrix([[read_tex(entry) for entry in row] for row in rows])
    assert all((better.inv() * matrix * better).is_diagonal() for matrix in matrices)


def test_a_verification_shows_the_vector_that_a_singular_basis_loses():
    text = sbut.verify([sympy.eye(2)], [[1, 2], [2, 4]])._repr_latex_()
    x, y = map(read_tex, re.search(r"T\\,\((.*?)\)\^", text)[1].split(",\\ "))
    assert x == -2 * y != 0
