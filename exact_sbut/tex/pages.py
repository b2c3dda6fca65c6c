"""Paragraphs and boxes that keep inside the margins, and whole documents."""

from collections.abc import Iterable


def fitted(body: str) -> str:
    """TeX that sets the body at its own size, or shrinks it to the line if it is wider."""
    return (
        f"\\begingroup\\sbox0{{%\n{body}}}%\n"
        "\\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth\\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi\n"
        "\\noindent\\usebox0\\endgroup"
    )


def ragged(paragraphs: Iterable[str]) -> str:
    """Paragraphs that can break anywhere between their formulas without running into the margin."""
    text = "\\par\n".join(paragraphs)
    return f"\\par{{\\raggedright\n{text}\\par}}" if text else ""


def document(kind: str, packages: Iterable[str], body: str) -> str:
    """A document of this class. Each package is given with its brackets."""
    preamble = "".join(f"\\usepackage{package}\n" for package in packages)
    return f"\\documentclass{{{kind}}}\n{preamble}\\begin{{document}}\n{body}\n\\end{{document}}\n"
