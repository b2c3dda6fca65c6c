"""Users' names as TeX that prints them, and can do nothing else."""

import re
import unicodedata
from collections.abc import Callable

_LETTERS = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon "
    "phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK = dict(zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _LETTERS.split()))
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc")
)
_SPECIAL = (
    {c: "\\" + c for c in "#$%&_{}"}
    | {c: "{" + c + "}" for c in "[]*"}
    | {c: c + "{}" for c in "-'`!?,"}
    | {c: rf"\ensuremath{{\{name}}}" for c, name in (_GREEK | {"×": "times", "→": "to", "±": "pm"}).items()}
    | {c: rf"\{name}{{}}" for c, name in zip("ßøØæÆœŒłŁı", "ss o O ae AE oe OE l L i".split())}  # noqa: SIM905
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "−": r"\ensuremath{-}",
        "–": r"\textendash{}",
        "—": r"\textemdash{}",
        "’": "'{}",
        "…": r"\ldots{}",
    }
)


def tex_can_print(character: str) -> bool:
    """Whether pdfLaTeX has the character with no package loaded."""
    return _in_tex(character) is not None


def spelled(value: object, can_print: Callable[[str], bool]) -> str:
    """A name on one line, with a code point for each character that the fonts lack.

    >>> spelled("né\\n中", tex_can_print)
    'né [U+4E2D]'
    """
    text = " ".join(unicodedata.normalize("NFC", str(value)).split())
    return "".join(c if c.isprintable() and can_print(c) else f"[U+{ord(c):04X}]" for c in text)


def tex_text(text: str) -> str:
    r"""Literal text for TeX's text mode.

    >>> print(tex_text("50% of a_b"))
    50\% of a\_b
    """
    escaped = "".join(_in_tex(c) or "" for c in spelled(text, tex_can_print))
    return re.sub(r"(?<=[-'`!?,])\{\}(?=[\w ]|$)", "", escaped)


def _in_tex(character: str) -> str | None:
    if character in _SPECIAL:
        return _SPECIAL[character]
    base, *marks = list(unicodedata.normalize("NFD", character))
    if not (base.isascii() and base.isprintable()):
        return None
    if not marks:
        return base if base == character else None
    if len(marks) == 1 and marks[0] in _ACCENTS and base.isalpha():
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return None


def math_symbol(name: str) -> str:
    r"""A symbol's name for math mode, in TeX, Matplotlib and MathJax alike.

    >>> print(math_symbol("beta_1"), math_symbol("k2"), math_symbol("rate"), math_symbol("a%"))
    \beta_{1} \mathit{k2} \mathit{rate} \mathit{a\%}
    """
    parts = re.fullmatch(r"([^\W_]+)(?:_([^\W_]+))?(?:__([^\W_]+))?", name)
    if not parts:
        return _math_word(name)
    base, lower, upper = parts.groups()
    scripts = [f"{mark}{{{_math_word(word)}}}" for mark, word in (("_", lower), ("^", upper)) if word]
    return _math_word(base) + "".join(scripts)


def _math_word(word: str) -> str:
    word = _GREEK.get(word, word)
    if word in _GREEK.values():
        return "\\" + word
    if re.fullmatch(r"[a-zA-Z]|[0-9]+", word):
        return word
    return rf"\mathit{{{''.join(map(_math_character, word))}}}"


def _math_character(character: str) -> str:
    if character.isascii() and character.isalnum():
        return character
    if character in _GREEK:
        return rf"{{\{_GREEK[character]}}}"
    return "\\" + character if character in "_%# " else f"[U{{+}}{ord(character):04X}]"
