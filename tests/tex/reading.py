import re

import sympy


def read_tex(formula, names=None):
    """Read a formula as a person would, given values for its names and definitions for its functions."""
    text = re.sub(r"\\allowbreak\s*|\\,|\\left|\\right|\\big[lr]|\\mathrm", "", formula)
    text = re.sub(
        r"\\?(JF|JH|[a-zA-Z]|alpha|beta|gamma|eta)_\{(\d+)\}", r" \1_\2 ", text.replace("{J}", " J")
    )
    for _ in range(4):
        text = re.sub(r"\\sqrt\{([^{}]*)\}", r" sqrt(\1)", text)
        text = re.sub(r"\^\{([^{}]*)\}", r"**(\1)", text)
        text = re.sub(r"\\[dt]?frac\{([^{}]*)\}\{([^{}]*)\}", r" ((\1)/(\2))", text)
    text = (
        text.replace(r"\cdot", "*")
        .replace("\\", " ")
        .replace("−", "-")
        .translate(str.maketrans("[]{}", "()()"))
    )
    parser = sympy.parsing.sympy_parser
    rules = (*parser.standard_transformations, parser.implicit_multiplication)
    known = {"i": sympy.I, "e": sympy.E, "beta": sympy.Symbol("beta"), **(names or {})}
    return parser.parse_expr(text.strip(), known, rules)
