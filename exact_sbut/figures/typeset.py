"""Results as LaTeX for a manuscript, and as mathematics in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING

from exact_sbut.errors import InputError
from exact_sbut.figures.catalogue import in_points
from exact_sbut.figures.escaping import tex_text
from exact_sbut.phrases import listed, shown

if TYPE_CHECKING:
    from exact_sbut.figures.arrays import Array
    from exact_sbut.figures.notation import Notation
    from exact_sbut.figures.subject import Subject
    from exact_sbut.models.model import Model
    from exact_sbut.networks.analysis import NetworkAnalysis

_MOST_IN_NOTEBOOK = 20


def latex(
    result: object,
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
    from exact_sbut.figures.arrays import displayed, ragged
    from exact_sbut.figures.notation import Notation
    from exact_sbut.figures.subject import Subject
    from exact_sbut.models.model import Model

    subject = Subject.of(result, matrices)
    points = in_points(width, "double" if standalone else "single")
    if model is not None and not (subject.net and isinstance(model, Model)):
        raise InputError("model must be a Map or a Flow, and goes only with the result of analyze_network")
    notation = Notation([*subject.form.symbols, *([*model.variables, *model.parameters] if model else [])])
    parts = [ragged(map(tex_text, _description(subject)))]
    parts += [displayed(array, points) for array in _arrays(subject, notation)]
    if subject.net:
        from exact_sbut.figures.equations import variational

        parts.append("\\begingroup\\raggedright\\allowdisplaybreaks")
        parts += ["\n\n".join(variational(subject.net, model, notation, points)), "\\par\\endgroup"]
    parts.append(ragged(map(_definition, notation.legend())))
    body = "\n".join(filter(None, parts)) + "\n"
    if not standalone:
        return "% Needs \\usepackage{amsmath,graphicx}.\n" + body
    paper = f"paperwidth={points + 108:g}bp, paperheight=792bp, margin=54bp"
    preamble = (
        f"\\documentclass{{article}}\n\\usepackage{{amsmath,graphicx}}\n\\usepackage[{paper}]{{geometry}}"
    )
    return f"{preamble}\n\\begin{{document}}\n{body}\\end{{document}}\n"


def _definition(paragraph: Sequence[str]) -> str:
    """Adjacent formulas become one, which may break where they met."""
    text = "".join(paragraph).replace("$$", "\\allowbreak\n")
    return "\\smallskip " + text.replace(", ", ",\n").strip()


def _arrays(subject: Subject, notation: Notation) -> list[Array]:
    from exact_sbut.figures.arrays import Array

    form = subject.form
    arrays = [Array.of("T", form.size, form.basis_entries(), notation, (), form.offsets)]
    for k, entries in subject.forms.items():
        arrays.append(
            Array.of(subject.transformed(k), form.size, entries, notation, form.offsets, form.offsets)
        )
    return arrays


def _network_description(net: NetworkAnalysis) -> list[str]:
    sentences = []
    for k, (name, nodes) in enumerate(zip(net.cluster_names, net.clusters)):
        title = f"Cluster {k}" + f" ({shown(name)})" * (name != f"C{k}")
        sentences.append(f"{title}: {', '.join(map(shown, nodes))}.")
    if net.nodes != tuple(range(len(net.nodes))):
        sentences.append(f"In the order of the rows, the nodes are {', '.join(map(shown, net.nodes))}.")
    if len(net.layer_names) > 1:
        sentences.append(f"The layers are, from 0: {', '.join(map(shown, net.layer_names))}.")
    return sentences


def _description(subject: Subject) -> list[str]:
    """Plain sentences on the clusters, the blocks and what is proved."""
    form, net = subject.form, subject.net
    sentences = _network_description(net) if net else []
    sizes = f"Block sizes: {_sizes(form.block_sizes)}."
    if net:
        sizes = f"Block sizes: {_sizes(net.parallel_sizes)} (parallel); "
        sizes += f"{_sizes(net.transverse_sizes)} (transverse)."
    claims = {
        "finest blocks": form.finest,
        "fewest dependencies": form.minimal_dependencies,
        "fewest links for those dependencies": form.minimal_links,
    }
    proved = ["the triangular form", *(claim for claim, holds in claims.items() if holds)]
    scope = ", for the whole family" * bool(form.symbols)
    sentences.append(f"{sizes} Links: {len(form.links):,}.")
    sentences.append(f"Proved over the {form.field} numbers{scope}: {listed(proved)}.")
    if unproved := [claim for claim, holds in claims.items() if not holds]:
        sentences[-1] += f" Not proved: {listed(unproved)}."
    return sentences


def _sizes(sizes: Sequence[int]) -> str:
    runs = [(size, len(list(run))) for size, run in groupby(sizes)]
    parts = [
        f"{size} ({count:,} times)" if count > 5 else ", ".join([str(size)] * count) for size, count in runs
    ]
    return ", ".join(parts) or "none"


def notebook_math(result: object) -> str | None:
    """A result as one formula for MathJax, or None if it is so large that its summary reads better."""
    from exact_sbut.figures.notation import Notation
    from exact_sbut.figures.notebook import prose, verification_formula, whole_formula
    from exact_sbut.figures.subject import Subject
    from exact_sbut.verifier.verdicts import Verification

    if isinstance(result, Verification):
        return verification_formula(result) if sum(result.block_sizes) <= _MOST_IN_NOTEBOOK else None
    subject = Subject.of(result)
    if max(subject.form.size, len(subject.shown)) > _MOST_IN_NOTEBOOK:
        return None
    notation = Notation(subject.form.symbols)
    rows = prose([*_description(subject), *subject.form.notes])
    rows += [f"{array.name} = {array.body()}" for array in _arrays(subject, notation)]
    return whole_formula(rows, notation)
