"""Doubles printed in full, as by ``savetxt`` or ``%.17g``, turned back into the decimals that they mean."""

import re
from decimal import Decimal
from math import isfinite

from exact_sbut.phrases import counted, shown

# 17 digits tell any two doubles apart, and a decimal of 15 is the shortest for its double.
_FULL, _SAFE = 17, 15
_EXPONENT = r"(?:[eE][-+]?|[dD][-+])[0-9]{1,3}(?![0-9])"
_COMMENT = r"^[ \t]*(?:#|%|//).*"
# Before a power of ten or Mathematica's mark of precision, the digits are not those of a whole double.
_MANTISSA = r"`[0-9]|`?\*\^|\s*(?:\\times|\\cdot|[*×·])\s*10\s*(?:\^|\*\*)"
_WITH_POINT = rf"(?<![\w.])(?P<number>(?=[0-9.]{{17}})[0-9]*\.[0-9]++(?!{_MANTISSA})(?:{_EXPONENT})?)"
_WITH_COMMA = rf'(?<![^\s;"+-])(?P<comma>(?=[0-9,]{{17}})[0-9]+,[0-9]+(?:{_EXPONENT})?)(?![^\s;"])'


def as_doubles(text: str) -> tuple[str, list[str]]:
    """The text with each printed double as its shortest decimal, which is what a float means, and a note.

    Whole numbers with no point stay as they are. So does the whole text if it has a long number that no
    double prints as, since its digits then come from somewhere else.

    >>> as_doubles("1.000000000000000056e-01 0.29999999999999999 0.30000000000000004")[0]
    '0.1 0.3 0.30000000000000004'
    """
    if not re.search("[0-9]{8}", text):
        return text, []
    decimal_commas = "[" not in text and re.search(r'[0-9]"?[;\t]"?[-+]?[0-9]', text)
    pattern = re.compile(
        "|".join([_COMMENT, _WITH_POINT, *([_WITH_COMMA] if decimal_commas else [])]), re.MULTILINE
    )
    shorter: dict[str, str] = {}
    foreign, in_full = None, False
    for number in dict.fromkeys(match[0] for match in pattern.finditer(text) if match.lastgroup):
        plain = number.lower().replace("d", "e").replace(",", ".")
        digits = len(plain.partition("e")[0].replace(".", "").strip("0"))
        value, double = Decimal(plain), float(plain)
        if digits <= _SAFE or value == Decimal(repr(double)):
            continue
        if isfinite(double) and value == Decimal(f"{double:.{digits - 1}e}"):
            shorter[number] = _spelled(double, "," if "," in number else ".")
            in_full |= digits >= _FULL or value == Decimal(f"{double:.{_FULL}g}")
        else:
            foreign = foreign or number
    if not in_full:
        return text, []
    if foreign:
        return text, [f"long decimals taken as written, since no double prints as {shown(foreign)}"]
    long, short = next(iter(shorter.items()))
    note = (
        f"{counted(len(shorter), 'number')} of 17 or more digits taken as printed doubles, so that "
        f"{shown(long)} is {short} (--as-written keeps every digit)"
    )
    return pattern.sub(lambda match: shorter.get(match[0], match[0]), text), [note]


def _spelled(double: float, mark: str) -> str:
    """With a fourth decimal place where three would look like a thousands separator."""
    text = repr(double)
    return text.replace(".", mark) + "0" * bool(re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", text))
