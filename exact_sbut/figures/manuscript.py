"""Results as LaTeX for a manuscript."""

from collections.abc import Sequence

from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.errors import InputError
from exact_sbut.figures.catalogue import in_points
from exact_sbut.models.model import Model
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.tex.escaping import tex_text
from exact_sbut.tex.pages import document, ragged


def latex(
    result: Decomposition | NetworkAnalysis,
    *,
    standalone: bool = False,
    model: Model | None = None,
    width: str | float | None = None,
    matrices: Sequence[int] | None = None,
) -> str:
    r"""Return T, the forms with rules between their blocks and, for a network, its variational equations.

    Args:
        result: What ``decompose`` or ``analyze_network`` returned.
        standalone: Make a whole document. A fragment needs amsmath, and graphicx to shrink wide matrices.
        model: Write out this model's Jacobians in the equations.
        width: The line to fit: "single" or "double" column, or a number of points. The default is
            "single" for a fragment and "double" for a document.
        matrices: The numbers of the matrices or layers to show. By default, all.

    >>> from exact_sbut import decompose
    >>> print(latex(decompose([[[1, 2], [0, 1]], [[3, 0], [0, 4]]]), matrices=[1]))
    % Needs ...
    T^{-1}B_{1}T = \left(\begin{array}{c|c}
    3 & 0 \\
    \hline 0 & 4
    \end{array}\right)
    ...
    """
    from exact_sbut.figures.views.equations import variational
    from exact_sbut.figures.views.subject import Subject
    from exact_sbut.results.latex import arrays
    from exact_sbut.tex.arrays import displayed
    from exact_sbut.tex.notation import Notation

    subject = Subject.of(result, matrices)
    points = in_points(width, "double" if standalone else "single")
    if model is not None and not (subject.net and isinstance(model, Model)):
        raise InputError("model must be a Map or a Flow, and goes only with the result of analyze_network")
    notation = Notation([*subject.form.symbols, *([*model.variables, *model.parameters] if model else [])])
    parts = [ragged(map(tex_text, subject.description))]
    parts += [displayed(array, points) for array in arrays(subject.form, subject.letters, notation)]
    if subject.net:
        parts.append("\\begingroup\\raggedright\\allowdisplaybreaks")
        parts += ["\n\n".join(variational(subject.net, model, notation, points)), "\\par\\endgroup"]
    parts.append(ragged(map(_definition, notation.legend())))
    body = "\n".join(filter(None, parts))
    if not standalone:
        return f"% Needs \\usepackage{{amsmath,graphicx}}.\n{body}\n"
    paper = f"paperwidth={points + 108:g}bp, paperheight=792bp, margin=54bp"
    return document("article", ["{amsmath,graphicx}", f"[{paper}]{{geometry}}"], body)


def _definition(paragraph: Sequence[str]) -> str:
    """Adjacent formulas become one, which may break where they met."""
    text = "".join(paragraph).replace("$$", "\\allowbreak\n")
    return "\\smallskip " + text.replace(", ", ",\n").strip()
